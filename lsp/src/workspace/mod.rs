//! The files that are known, and the analyses of those that are open.
//!
//! Every path here is absolute and normal. A file's analysis depends on the texts of the known files
//! alone, never on the order in which they were edited. Opening a file makes its neighbours known.

mod batch;
mod catalog;
mod files;
mod libraries;
#[cfg(test)]
mod tests;

pub(crate) use batch::Batch;
pub(crate) use catalog::Catalog;
pub(crate) use files::{EXTENSIONS, is_source};
pub use files::{is_test_file, source_files};

use crate::Flags;
use crate::analysis::bundled::BUNDLED;
use crate::analysis::header::Header;
use crate::analysis::{Analysis, View};
use crate::checks;
use catalog::Reach;
use files::Files;
use libraries::Libraries;
use rustc_hash::{FxHashMap, FxHashSet};
use segue_syntax::Dialect;
use segue_syntax::library_files;
use segue_syntax::project::{Project, normal};
use segue_syntax::source::{FileId, FileKind, SourceFile};
use std::collections::BTreeSet;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// How many files of one folder are looked at for the sake of a file in or just below it.
const NEIGHBOURS: usize = 1000;

pub(crate) struct Workspace {
    files: Arc<Files>,
    pub catalog: Catalog,
    libraries: Libraries,
    dialect: Option<Dialect>,
    /// The folders whose own files are in the catalog.
    listed: FxHashSet<PathBuf>,
    /// The cached analyses, keyed by the path of the root file.
    analyses: FxHashMap<PathBuf, CachedAnalysis>,
    /// Setting this stops a macro that is running, and unwinds the work with `Interrupted`.
    pub interrupt: Arc<AtomicBool>,
}

#[derive(Clone)]
struct CachedAnalysis {
    analysis: Rc<Analysis>,
    /// The paths that it depends on, beside its root.
    inputs: Vec<PathBuf>,
    /// False once the root's text has changed. Most of the analysis may then be used again.
    is_current: bool,
}

/// A file, and the analysis that covers it.
#[derive(Clone)]
pub(crate) struct Analysed {
    pub analysis: Rc<Analysis>,
    pub file: FileId,
}

impl Analysed {
    pub fn view(&self) -> View<'_> {
        View { analysis: &self.analysis, file: self.file }
    }

    /// Whether the file can be run by itself: it is not part of another, nor meant to follow one.
    pub fn is_runnable(&self) -> bool {
        self.file == self.analysis.files[0]
            && self.view().source().kind() == FileKind::Disk
            && self.analysis.loaded_after.is_empty()
    }
}

impl Workspace {
    pub fn new(Flags { library_paths, dialect }: Flags) -> Workspace {
        let files = Arc::new(Files::default());
        let mut workspace = Workspace {
            libraries: Libraries::new(files.clone(), &[], dialect),
            dialect,
            files,
            catalog: Catalog::default(),
            listed: FxHashSet::default(),
            analyses: FxHashMap::default(),
            interrupt: Arc::default(),
        };
        workspace.set_library_paths(library_paths);
        workspace
    }

    pub fn set_library_paths(&mut self, library_paths: Vec<PathBuf>) {
        self.catalog.library_paths = library_paths;
        self.forget_analyses();
        for folder in self.catalog.library_paths.clone() {
            self.add_folder(&folder);
        }
    }

    pub fn forget_analyses(&mut self) {
        self.libraries =
            Libraries::new(self.files.clone(), &self.catalog.library_paths, self.dialect);
        self.analyses.clear();
    }

    /// Makes the files under `folder` known, and returns them.
    pub fn add_folder(&mut self, folder: &Path) -> Vec<PathBuf> {
        let files = source_files(folder);
        files.iter().for_each(|path| self.add_file(path));
        files
    }

    /// Forgets the files under `folder`, but for those that are open.
    pub fn remove_folder(&mut self, folder: &Path) {
        let is_gone = |it: &&PathBuf| it.starts_with(folder) && !self.is_open(it);
        for path in self.catalog.paths().filter(is_gone).cloned().collect::<Vec<_>>() {
            self.catalog.set(&path, None);
        }
        self.listed.clear();
        self.forget_analyses();
    }

    pub fn add_file(&mut self, path: &Path) {
        if self.catalog.header(path).is_none() {
            self.rescan(path);
        }
    }

    fn rescan(&mut self, path: &Path) {
        let header = self.files.read(path).ok().map(|it| Header::scan(path, &it.text));
        if self.catalog.set(path, header) == Reach::UnboundNames {
            let affected = self.analyses.values_mut().filter(|it| it.analysis.has_unbound_names);
            affected.for_each(|remembered| remembered.is_current = false);
        }
        if let Some(folder) = path.parent().filter(|it| !self.catalog.projects.contains_key(*it)) {
            self.catalog.projects.insert(folder.into(), Project::of(path));
        }
    }

    /// Looks for new or changed manifests. Returns whether any file's project has changed.
    pub fn review_projects(&mut self) -> bool {
        let mut has_changed = false;
        for (folder, known) in &mut self.catalog.projects {
            let project = Project::of(&folder.join("any.scm"));
            has_changed |= std::mem::replace(known, project) != *known;
        }
        if has_changed {
            self.forget_analyses();
        }
        has_changed
    }

    /// Adds `path` to the catalog, with the source files in its folder and in the one above. A file
    /// outside any workspace folder has nowhere else to look for its includer.
    fn add_neighbours(&mut self, path: &Path) {
        self.add_file(path);
        for folder in path.ancestors().skip(1).take(2) {
            if self.listed.insert(folder.into()) {
                let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
                let sources = entries.map(|entry| entry.path()).filter(|path| is_source(path));
                sources.take(NEIGHBOURS).for_each(|path| self.add_file(&path));
            }
        }
    }

    fn is_open(&self, path: &Path) -> bool {
        self.files.state().buffers.contains_key(path)
    }

    /// Gives the editor's text for a file, or with `None` goes back to what is saved.
    pub fn set_text(&mut self, path: &Path, text: Option<Arc<str>>) {
        match text {
            Some(text) => self.files.state().buffers.insert(path.into(), text),
            None => self.files.state().buffers.remove(path),
        };
        self.note_change(path);
    }

    /// Does `work` as if some files had other texts. What was known before still holds afterwards.
    pub fn with_texts<T>(
        &mut self,
        texts: Vec<(PathBuf, String)>,
        work: impl FnOnce(&mut Workspace) -> T,
    ) -> T {
        let expanded = self.files.state().expanded.clone();
        let (libraries, analyses) = (self.libraries.clone(), self.analyses.clone());
        let mut earlier = Vec::new();
        for (path, text) in texts {
            earlier.push((self.files.state().buffers.get(&path).cloned(), path.clone()));
            self.set_text(&path, Some(text.into()));
        }
        let result = catch_unwind(AssertUnwindSafe(|| work(self)));
        earlier.into_iter().for_each(|(text, path)| self.set_text(&path, text));
        (self.libraries, self.analyses) = (libraries, analyses);
        self.files.state().expanded = expanded;
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Takes note that a file was changed, made or removed.
    pub fn note_change(&mut self, path: &Path) {
        self.rescan(path);
        let stale = self.libraries.forget(path);
        let is_open = self.is_open(path);
        self.analyses.retain(|root, remembered| {
            remembered.is_current &= root != path;
            (root != path || is_open) && !remembered.inputs.iter().any(|it| stale.contains(it))
        });
    }

    /// Looks for changes on the disk, for an editor that reports none. Returns the paths.
    pub fn look_for_changes(&mut self) -> Vec<PathBuf> {
        let mut changed = self.files.take_changed();
        let inputs = self.analyses.values().flat_map(|remembered| &remembered.inputs);
        let is_new = |it: &&PathBuf| self.catalog.header(it).is_none() && it.is_file();
        changed.extend(inputs.filter(is_new).cloned());
        changed.iter().for_each(|path| self.note_change(path));
        changed
    }

    pub fn text(&self, path: &Path) -> io::Result<String> {
        self.files.read(path).map(|decoded| decoded.text)
    }

    /// Analyses `path` in the scope of its includer, if it has one. The result is remembered for
    /// as long as it holds if the file is open.
    pub fn analyse(&mut self, path: &Path) -> io::Result<Analysed> {
        self.add_neighbours(path);
        let roots: Vec<_> = self.catalog.roots_of(path).into_iter().map(Path::to_owned).collect();
        let remember = self.is_open(path);
        for root in roots.iter().filter(|root| *root != path) {
            if let Ok(analysis) = self.analyse_root(root, remember)
                && let Some(file) = analysis.file_at(path)
                && !analysis.misplaced_files.contains(&file)
            {
                return Ok(Analysed { analysis, file });
            }
        }
        let analysis = self.analyse_root(path, remember)?;
        Ok(Analysed { file: analysis.files[0], analysis })
    }

    /// Every program and library that one of `paths` is, or is part of. Each follows its imports.
    pub fn roots_of(&mut self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let mut roots = BTreeSet::new();
        for path in paths {
            self.add_neighbours(path);
            let includers: Vec<_> =
                self.catalog.roots_of(path).into_iter().map(Path::to_owned).collect();
            if includers[0] != *path {
                roots.extend(self.analyse(path).map(|it| normal(it.analysis.root_path())));
            }
            roots.extend(includers);
        }
        let mut ordered = self.in_import_order(&Vec::from_iter(roots.iter().cloned()));
        ordered.retain(|path| roots.contains(path));
        ordered
    }

    /// Analyses `root` as a program or library of its own.
    pub fn analyse_root(&mut self, root: &Path, remember: bool) -> io::Result<Rc<Analysis>> {
        if let Some(CachedAnalysis { analysis, is_current, inputs }) = self.analyses.get(root) {
            if *is_current {
                return Ok(analysis.clone());
            }
            if let Some(mut updated) = analysis.after_edit(&self.text(root)?, &self.interrupt) {
                checks::run(&mut updated, &self.catalog);
                let (analysis, inputs) = (Rc::new(updated), inputs.clone());
                let remembered =
                    CachedAnalysis { analysis: analysis.clone(), inputs, is_current: true };
                self.analyses.insert(root.into(), remembered);
                return Ok(analysis);
            }
        }
        for library in self.in_import_order(&[root.into()]) {
            if library != root
                && let Ok((analysis, inputs)) = self.expand(&library)
            {
                self.libraries.keep(&library, &analysis, &inputs);
            }
        }
        let (mut analysis, inputs) = self.expand(root)?;
        checks::run(&mut analysis, &self.catalog);
        let analysis = Rc::new(analysis);
        if remember {
            let remembered =
                CachedAnalysis { analysis: analysis.clone(), inputs, is_current: true };
            self.analyses.insert(root.into(), remembered);
        } else {
            self.libraries.keep(root, &analysis, &inputs);
        }
        Ok(analysis)
    }

    fn expand(&mut self, root: &Path) -> io::Result<(Analysis, Vec<PathBuf>)> {
        let decoded = self.files.read(root)?;
        let is_bundled = BUNDLED.is_copy(root, &decoded.text);
        let kind = if is_bundled { FileKind::Bundled } else { FileKind::Disk };
        let source = SourceFile::new(root, kind, decoded.text.as_str());
        self.files.state().asked.clear();
        let mut analysis =
            Analysis::expand(self.libraries.snapshot.clone(), source, &self.interrupt);
        analysis.expansion_findings.extend(decoded.warning(analysis.files[0]).map(Into::into));
        let mut inputs = std::mem::take(&mut self.files.state().asked);
        inputs.dedup();
        Ok((analysis, inputs))
    }

    /// `paths` and the libraries that they import and that are not yet expanded, each after its own
    /// imports. Analysing files in this order expands each once.
    fn in_import_order(&mut self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<_> = paths.iter().rev().map(|path| (path.clone(), false)).collect();
        while let Some((path, is_ready)) = pending.pop() {
            if is_ready {
                order.push(path);
            } else if seen.insert(path.clone()) {
                self.add_file(&path);
                let imports = self.imported_files(&path);
                pending.push((path, true));
                let wanted = imports.into_iter().filter(|it| !self.libraries.has(it));
                pending.extend(wanted.map(|library| (library, false)));
            }
        }
        order
    }

    fn imported_files(&self, path: &Path) -> Vec<PathBuf> {
        let Some(header) = self.catalog.header(path) else { return Vec::new() };
        let folders = self.catalog.search_path(path);
        let find = |name: &String| {
            let mut candidates = folders.iter().flat_map(|folder| library_files(folder, name));
            candidates.find(|candidate| self.files.exists(candidate))
        };
        let names = header.imports.iter().filter(|name| !BUNDLED.has_library(name));
        names.filter_map(find).map(|path| normal(&path)).collect()
    }
}
