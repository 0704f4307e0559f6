//! The child's side of a trial: it runs the program within the budget, and describes a failure.

use super::isolation::{IsolatedHost, SourceLoader, UsedWorld};
use super::sites::{SiteCounter, UserFiles};
use super::{Failure, Outcome, Request};
use segue_syntax::diagnostic::Cause;
use segue_syntax::source::Span;
use segue_vm::{FailureKind, Machine, NativeOptions, Options, Stop};
use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// The calls and loop turns that a trial may take. This limit is the same on every computer.
const TICKS: u64 = 50_000_000;

/// The limit for a program whose ticks are slow, as they are on large numbers.
const TIME: Duration = Duration::from_secs(5);

/// How long a machine may take to notice that its time is up before the process ends without it.
const GRACE: Duration = Duration::from_secs(1);

const MEMORY_MIB: usize = 256;

/// How many callers of a failure are listed, and how many frames are searched for them.
const CALLERS: usize = 6;
const SEARCHED_FRAMES: usize = 10_000;

/// Takes one request from standard input, and writes its outcome to standard output.
pub fn run_trial() -> io::Result<()> {
    let mut line = String::new();
    io::stdin().lock().read_line(&mut line)?;
    let request: Request = serde_json::from_str(&line)?;
    let (used_world, launch) = (UsedWorld::default(), &request.launch);
    let crate::Flags { library_paths, dialect } = launch.flags.clone();
    let native = NativeOptions::OFF;
    let options =
        Options { max_memory: MEMORY_MIB, native, library_paths, dialect, ..Options::default() };
    let mut machine = Machine::new(&options, Box::new(IsolatedHost(used_world.clone())))?;
    machine.set_loader(Arc::new(SourceLoader::new(&request, used_world.clone())));
    machine.open(&launch.program)?;
    machine.set_deadline(Some(machine.time() + TICKS));
    let pause = machine.pause_flag();
    start_watchdogs(pause.clone())?;

    let mut counter = SiteCounter::default();
    machine.watch_events(SiteCounter::EVENTS);
    let stop = loop {
        match machine.run() {
            // The machine reports pending events before any other reason to stop, and a busy
            // program always has some. So the limits must be checked here too.
            Stop::Events(_)
                if machine.has_met_memory_limit()
                    || used_world.load(Relaxed)
                    || pause.load(Relaxed) =>
            {
                break Stop::Paused;
            }
            Stop::Events(_) if machine.time() > TICKS => break Stop::Deadline,
            Stop::Events(events) => counter.count(&machine, &events),
            stop => break stop,
        }
    };
    let last = machine.take_events();
    counter.count(&machine, &last);

    let files = UserFiles::new(&machine, &launch.cwd);
    // A pause that comes while a macro runs shows as a failure of that macro.
    let is_complete =
        !(used_world.load(Relaxed) || pause.load(Relaxed) || machine.has_met_memory_limit())
            && match &stop {
                Stop::Finished | Stop::Exited(_) => true,
                // Running out of memory proves nothing, because a real run has more memory.
                Stop::Failed(failure) => failure.kind != FailureKind::OutOfMemory,
                _ => false,
            };
    let failure = match stop {
        Stop::Failed(it) if request.has_static_errors && is_static(&it) => None,
        Stop::Failed(it) if is_complete => describe(&machine, &it, &counter, &files),
        _ => None,
    };
    let sites = counter.into_sites(&files);
    let outcome = Outcome { files: files.into_texts(), is_complete, failure, sites };
    io::stdout().write_all(&serde_json::to_vec(&outcome)?)?;
    io::stdout().flush()
}

/// Whether `failure` is of a kind that the static checks report.
fn is_static(failure: &segue_vm::Failure) -> bool {
    failure.kind == FailureKind::Invalid || failure.diagnostics[0].cause == Cause::UnboundVariable
}

/// Ends the run when its time is up, and the process when its parent has gone.
fn start_watchdogs(pause: Arc<AtomicBool>) -> io::Result<()> {
    std::thread::Builder::new().spawn(move || {
        std::thread::sleep(TIME);
        pause.store(true, Relaxed);
        std::thread::sleep(GRACE);
        std::process::exit(1);
    })?;
    std::thread::Builder::new().spawn(|| {
        // Whether the input ends or breaks, nobody is left to answer.
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(1);
    })?;
    Ok(())
}

fn describe(
    machine: &Machine,
    failure: &segue_vm::Failure,
    counter: &SiteCounter,
    files: &UserFiles,
) -> Option<Failure> {
    let diagnostic = failure.diagnostics.iter().min_by_key(|it| it.severity)?;
    let ran = if failure.kind == FailureKind::Invalid { 0 } else { SEARCHED_FRAMES };
    let calls = machine.frames().take(ran).flat_map(|frame| {
        let (procedure, span) = (frame.procedure(), frame.span());
        let expression = procedure.expressions.iter().find(|it| it.span == span);
        let macro_use = expression.and_then(|it| it.macro_use).map(|it| (it, "in this macro use"));
        [(span, "called from here")].into_iter().chain(macro_use)
    });
    let calls: Vec<_> = calls.filter_map(|it| Some((files.file_span(it.0)?, it.1))).collect();
    let place = files.file_span(diagnostic.span).or(calls.first().map(|call| call.0));
    let place = place.unwrap_or(files.program_start());

    let mut related: Vec<(Span, String)> = diagnostic.related.clone();
    if let FailureKind::SecondShot(id) = failure.kind {
        // The machine's own history may lie in a bundled library, as it does for an effect.
        let records = machine.live_records();
        let record = records.iter().find(|record| record.id() == id);
        let shot = record.and_then(|it| machine.written_span_at(it.history()[2]?));
        let captured = counter.site_of(id).or_else(|| record?.captured_at());
        let history = [(captured, "it is captured here"), (shot, "it is first entered here")];
        related = history.into_iter().filter_map(|it| Some((it.0?, it.1.into()))).collect();
    }
    let mut related: Vec<_> =
        related.into_iter().filter_map(|it| Some((files.file_span(it.0)?, it.1))).collect();
    let mut listed = vec![place];
    for &(call, label) in &calls {
        if listed.len() <= CALLERS && !listed.contains(&call) {
            listed.push(call);
            related.push((call, label.into()));
        }
    }
    Some(Failure {
        is_second_shot: matches!(failure.kind, FailureKind::SecondShot(_)),
        message: files.shorten_paths(&diagnostic.message),
        place,
        related,
        in_program: calls.iter().map(|call| call.0).find(|call| call.file == 0),
    })
}
