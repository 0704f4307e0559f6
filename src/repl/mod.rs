//! `segue repl`: reads, evaluates and prints, at a terminal or from a pipe.

mod brackets;
mod editor;
mod host;
mod piped;

use crate::UNCAUGHT;
use crate::arguments::MachineFlags;
use crate::terminal::{self, fail};
use segue_dap::Repl;
use segue_syntax::Name;
use segue_vm::Stop;
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const BANNER: &str =
    concat!("Segue ", env!("CARGO_PKG_VERSION"), ". Tab completes, Ctrl-C stops, Ctrl-D leaves.\n");

/// The entry that opens the debugger. No form can start so, since it would unquote nothing.
const DEBUG: &str = ",debug";

/// Where both the forms and the program's own input come from. `None` is the end of it, and
/// Ctrl-C is [`io::ErrorKind::Interrupted`].
trait Input: Send {
    /// Whole forms, unless the input ends first. `names` gives the words to complete from.
    fn entry(&mut self, names: &mut dyn FnMut() -> Vec<Name>) -> io::Result<Option<String>>;

    /// A line for the program, with its ending. `prompt` is already on the screen.
    fn line(&mut self, prompt: &str) -> io::Result<Option<Vec<u8>>>;
}

type SharedInput = Arc<Mutex<dyn Input>>;

fn lock(input: &SharedInput) -> MutexGuard<'_, dyn Input + 'static> {
    input.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn run(flags: &MachineFlags) -> u8 {
    let at_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    session(flags, at_terminal).unwrap_or_else(|error| fail(UNCAUGHT, error))
}

fn session(flags: &MachineFlags, at_terminal: bool) -> io::Result<u8> {
    let input: SharedInput = match at_terminal {
        true => Arc::new(Mutex::new(editor::LineEditor::new()?)),
        false => Arc::new(Mutex::new(piped::Piped)),
    };
    let host = host::ReplHost::new(input.clone());
    let interrupted_read = host.interrupted.clone();
    let pause = Arc::<AtomicBool>::default();
    let mut options = flags.options();
    if let Some(problem) = options.add_working_project() {
        terminal::report(format_args!("warning: {problem}\n"));
    }
    let mut repl = Repl::new(options, host, pause.clone()).map_err(io::Error::other)?;
    if at_terminal {
        // The editor takes this signal for itself when it is made, so this must come after.
        let pause = pause.clone();
        ctrlc::set_handler(move || pause.store(true, Ordering::Relaxed))
            .map_err(io::Error::other)?;
        terminal::print(BANNER.as_bytes());
    }
    let (mut entries, mut has_failed) = (0, false);
    let ending = loop {
        let text = match lock(&input).entry(&mut || repl.machine().bound_names()) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            text => text?,
        };
        let Some(text) = text else {
            break Stop::Exited(if has_failed && !at_terminal { UNCAUGHT.into() } else { 0 });
        };
        if text.trim() == DEBUG {
            match entries {
                0 => terminal::report("error: there is no entry to debug yet\n"),
                _ => repl.debug(terminal::colour(io::stdout()), &mut |it| lock(&input).line(it)),
            }
            continue;
        }
        entries += 1;
        pause.store(false, Ordering::Relaxed);
        let stop = repl.run(&format!("<entry {entries}>"), &text, at_terminal);
        if let Err(lost) = repl.flush() {
            fail(UNCAUGHT, lost);
            has_failed = true;
        }
        match (stop, interrupted_read.swap(false, Ordering::Relaxed)) {
            (stop @ Stop::Exited(_), _) => break stop,
            (Stop::Paused, _) => terminal::report(" interrupted\n"),
            (Stop::Failed(_), true) => terminal::report("interrupted\n"),
            (Stop::Failed(failure), false) => {
                terminal::report(repl.machine().report(&failure, terminal::colour(io::stderr())));
                if at_terminal && failure.kind != segue_vm::FailureKind::Invalid {
                    terminal::report(format_args!("Type {DEBUG} to open the debugger here.\n"));
                }
                has_failed = true;
            }
            _ => {}
        }
    };
    Ok(crate::run::finish(flags, repl.machine(), &ending))
}
