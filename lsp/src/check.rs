//! The editor's diagnostics for many files at once, as `segue check` reports them.

use crate::workspace::{Analysed, Workspace, normal};
use rustc_hash::FxHashMap;
use segue_syntax::diagnostic::Diagnostic;
use segue_syntax::source::{FileId, SourceFile, Sources, Span};
use std::io;
use std::path::{Path, PathBuf};

/// What is wrong in one file.
pub struct Report {
    /// The files that the diagnostics speak of, the checked one under the path that was given.
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

/// A report for each of `files`, in their order.
pub fn check(files: &[PathBuf], library_paths: &[PathBuf]) -> Vec<io::Result<Report>> {
    let here = std::env::current_dir().unwrap_or_default();
    let absolute = |paths: &[PathBuf]| paths.iter().map(|it| normal(&here.join(it))).collect();
    let paths: Vec<_> = absolute(files);
    let mut workspace = Workspace::new(absolute(library_paths));
    let shown: FxHashMap<_, _> = paths.iter().zip(files).collect();
    let show = |path: &Path| match shown.get(&normal(path)) {
        Some(given) => given.to_path_buf(),
        None => path.strip_prefix(&here).unwrap_or(path).to_path_buf(),
    };
    let mut reports = FxHashMap::default();
    let mut batch = workspace.batch(&paths);
    while let Some((path, analysed)) = batch.next(&mut workspace) {
        reports.insert(path, analysed.map(|analysed| report(&analysed, show)));
    }
    // The process is about to end, and freeing every library piece by piece takes a tenth of its time.
    std::mem::forget(workspace);
    paths.iter().filter_map(|path| reports.remove(path)).collect()
}

fn report(analysed: &Analysed, show: impl Fn(&Path) -> PathBuf) -> Report {
    let (mut sources, mut copies) = (Sources::default(), FxHashMap::<FileId, FileId>::default());
    let mut copy = |span: &mut Span| {
        span.file = *copies.entry(span.file).or_insert_with(|| {
            let file = analysed.analysis.sources().file(span.file);
            sources.add(SourceFile::new(show(file.path()), file.kind(), file.text()))
        });
    };
    let mut diagnostics: Vec<_> =
        analysed.view().findings().map(|it| it.diagnostic.clone()).collect();
    for diagnostic in &mut diagnostics {
        copy(&mut diagnostic.span);
        diagnostic.related.iter_mut().for_each(|(span, _)| copy(span));
    }
    Report { sources, diagnostics }
}
