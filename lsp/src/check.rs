//! The editor's diagnostics for many files at once, as `segue check` reports them.

use crate::Flags;
use crate::checks::{self, Finding};
use crate::trial::{Launch, Overlap, Request, Trial, TrialResult, overlap};
use crate::workspace::Workspace;
use rustc_hash::FxHashMap;
use segue_syntax::diagnostic::Diagnostic;
use segue_syntax::project::normal;
use segue_syntax::source::{FileId, SourceFile, Sources, Span};
use std::collections::VecDeque;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// What is wrong in one file.
#[derive(Default)]
pub struct Report {
    /// The files that the diagnostics speak of, the checked one under the path that was given.
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Checked {
    /// One for each file, in their order, and only one for a file that is named twice.
    pub reports: Vec<(PathBuf, io::Result<Report>)>,
    /// How many programs were run, and how many of those were stopped before their end.
    pub trials: usize,
    pub incomplete_trials: usize,
}

/// How paths are shown: as they were given, or else from the working folder.
struct Spelling {
    here: PathBuf,
    given: FxHashMap<PathBuf, PathBuf>,
}

impl Spelling {
    fn show(&self, path: &Path) -> PathBuf {
        match self.given.get(&normal(path)) {
            Some(given) => given.clone(),
            None => path.strip_prefix(&self.here).unwrap_or(path).to_path_buf(),
        }
    }
}

fn absolute(here: &Path, paths: &[PathBuf]) -> Vec<PathBuf> {
    paths.iter().map(|path| normal(&here.join(path))).collect()
}

/// Checks `files`, and with `runs` gives each program among them a trial run. The error is that of
/// a trial that could not be started.
pub fn check(files: &[PathBuf], flags: Flags, runs: bool) -> io::Result<Checked> {
    let here = std::env::current_dir().unwrap_or_default();
    let (paths, flags) = (absolute(&here, files), flags.starting_in(&here));
    let given = paths.iter().cloned().zip(files.iter().cloned()).collect();
    let spelling = Spelling { here: here.clone(), given };
    let mut workspace = Workspace::new(flags.clone());
    let (mut reports, mut requests) = (FxHashMap::default(), Vec::new());
    let mut batch = workspace.batch(&paths);
    while let Some((path, analysed)) = batch.next(&mut workspace) {
        let report = analysed.map(|analysed| {
            if runs && analysed.is_runnable() {
                requests.push(Request {
                    launch: Launch {
                        program: path.clone(),
                        cwd: here.clone(),
                        flags: flags.clone(),
                    },
                    buffers: Vec::new(),
                    has_static_errors: analysed.analysis.has_errors(),
                });
            }
            let found = analysed.view().findings().map(|it| it.diagnostic.clone());
            let mut report = Report::default();
            report.add(found, analysed.analysis.sources(), &spelling);
            report
        });
        reports.insert(path, report);
    }
    // The process is about to end, and freeing every library piece by piece takes a tenth of its time.
    std::mem::forget(workspace);

    let results = run_trials(requests)?;
    let mut failures = Vec::new();
    for result in &results {
        let Some(failure) = &result.failure else { continue };
        let path = result.path_of(failure.span);
        // Several programs may fail at the same place in a library.
        let identity = (path, failure.span.range(), &failure.message);
        if !failures.contains(&identity) {
            failures.push(identity);
            add_failure(&mut reports, result, failure, &spelling);
        }
    }
    let in_order = paths.iter().zip(files);
    let reports = in_order.filter_map(|(path, file)| Some((file.clone(), reports.remove(path)?)));
    let incomplete_trials = results.iter().filter(|result| !result.is_complete).count();
    Ok(Checked { reports: reports.collect(), trials: results.len(), incomplete_trials })
}

/// Runs as many at once as there are processors.
fn run_trials(requests: Vec<Request>) -> io::Result<Vec<TrialResult>> {
    let at_once = std::thread::available_parallelism().map_or(1, usize::from);
    let (mut running, mut results) = (VecDeque::new(), Vec::new());
    for request in requests {
        if running.len() == at_once {
            results.extend(running.pop_front().map(Trial::finish));
        }
        running.push_back(Trial::start(request)?);
    }
    results.extend(running.into_iter().map(Trial::finish));
    Ok(results)
}

/// Puts `failure` in the report of its own file if that was checked, and else in the program's.
fn add_failure(
    reports: &mut FxHashMap<PathBuf, io::Result<Report>>,
    result: &TrialResult,
    failure: &Diagnostic,
    spelling: &Spelling,
) {
    let path = result.path_of(failure.span);
    let is_checked = reports.contains_key(path);
    let home = if is_checked { path } else { &result.launch.program };
    let Some(Ok(report)) = reports.get_mut(home) else { return };
    if checks::is_allowed(result.sources.file(failure.span.file).text(), failure) {
        return;
    }
    if is_checked {
        if report.diagnostics.iter().any(|it| overlap(it, failure) == Overlap::Explains) {
            return;
        }
        report.diagnostics.retain(|it| overlap(it, failure) != Overlap::Predicts);
    }
    report.add([failure.clone()], &result.sources, spelling);
}

impl Report {
    /// Adds diagnostics whose spans are in `from`, with a copy of each file that they speak of.
    fn add(
        &mut self,
        diagnostics: impl IntoIterator<Item = Diagnostic>,
        from: &Sources,
        spelling: &Spelling,
    ) {
        let mut copies = FxHashMap::<FileId, FileId>::default();
        let mut copy = |span: &mut Span| {
            span.file = *copies.entry(span.file).or_insert_with(|| {
                let file = from.file(span.file);
                let path = spelling.show(file.path());
                self.sources.add(SourceFile::new(path, file.kind(), file.text()))
            });
        };
        for mut diagnostic in diagnostics {
            copy(&mut diagnostic.span);
            diagnostic.related.iter_mut().for_each(|(span, _)| copy(span));
            self.diagnostics.push(diagnostic);
        }
    }
}

/// What the editor knows of the unbound names that may have made a run fail at `place` in `file`:
/// those there, and the first of its top-level form, which may have been meant as a macro.
pub fn explain_unbound(file: &Path, place: Range<u32>, flags: Flags) -> Vec<String> {
    let here = std::env::current_dir().unwrap_or_default();
    let mut workspace = Workspace::new(flags.starting_in(&here));
    let Ok(analysed) = workspace.analyse(&normal(&here.join(file))) else { return Vec::new() };
    let (view, sources) = (analysed.view(), analysed.analysis.sources());
    if let Some(note) = view.findings().find(|it| it.diagnostic.code == "load-order") {
        return vec![note.diagnostic.message.clone()];
    }
    let mut reader = sources.reader(view.file);
    let forms = std::iter::from_fn(|| reader.read(&mut Vec::new()));
    let form = forms.map(|form| form.span()).find(|span| span.end >= place.end);
    let is_relevant = |Finding { diagnostic: it, .. }: &&Finding| {
        it.code == "unbound"
            && form.is_some_and(|form| form.contains(it.span))
            && it.span.start < place.end
    };
    let adds_something = |(index, it): &(usize, &Finding)| {
        if place.contains(&it.diagnostic.span.start) { it.has_advice } else { *index == 0 }
    };
    let explanation = |(_, Finding { diagnostic: it, .. }): (usize, &Finding)| {
        format!("on line {}, {}", sources.start(it.span).line, it.message)
    };
    let relevant = view.findings().filter(is_relevant).enumerate();
    relevant.filter(adds_something).take(3).map(explanation).collect()
}
