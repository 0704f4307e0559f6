//! What the server knows, how notifications change it, and the work that it does unasked.

use super::capabilities::Editor;
use super::diagnostics::Published;
use super::documents::{Document, Documents};
use super::outbox::{ClientRequest, Event, Outbox};
use super::settings::{self, Settings};
use super::trials::Trials;
use crate::Flags;
use crate::features::outline::SymbolIndex;
use crate::workspace::{Analysed, Workspace, is_source};
use rustc_hash::{FxHashMap, FxHashSet};
use segue_syntax::project::{MANIFEST, normal};
use segue_syntax::source::{FileKind, SourceFile};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tower_lsp::lsp_types::*;

pub(super) struct State {
    pub workspace: Workspace,
    pub documents: Documents,
    pub symbols: SymbolIndex,
    pub editor: Editor,
    pub live: segue_tools::live::Reader,
    pub trials: Trials,
    outbox: Outbox,
    pub folders: Vec<PathBuf>,
    /// The folder that the server was started in, and the flags of its command line.
    started_in: PathBuf,
    given: Flags,
    /// As `initializationOptions` gave them, and as they are now.
    initial_settings: Settings,
    pub settings: Settings,
    /// No trial starts before the editor has said what its settings are, which may forbid it.
    awaits_settings: bool,
    /// The files whose diagnostics may be out of date, the most urgent last.
    pub unchecked: Vec<PathBuf>,
    /// The files that have changed since the closed files that depend on them were checked.
    pub changed: FxHashSet<PathBuf>,
    /// The closed files that a change or a trial has reached, with what the editor was told.
    pub watched_closed: FxHashMap<PathBuf, Vec<Diagnostic>>,
    /// The background work that is being done, to be done again if a message interrupts it.
    pub in_progress: Option<Task>,
    /// An analysis that has been replaced. Freeing it takes a while, which would hold up the completion
    /// that follows a keystroke. So that waits for a pause or for the next edit.
    pub outdated: Option<Published>,
    /// How many files the indexing that is under way began with.
    indexing: Option<usize>,
}

pub(super) enum Task {
    Diagnostics(PathBuf),
    Trial(PathBuf),
}

impl State {
    pub fn new(flags: Flags, outbox: Outbox) -> State {
        let home = std::env::current_dir().unwrap_or_else(|_| std::env::temp_dir());
        let given = flags.starting_in(&home);
        State {
            workspace: Workspace::new(given.clone()),
            documents: Documents { home: home.clone(), ..Documents::default() },
            symbols: SymbolIndex::default(),
            editor: Editor::default(),
            live: segue_tools::live::Reader::default(),
            trials: Trials::default(),
            outbox,
            folders: Vec::new(),
            started_in: home,
            given,
            initial_settings: Settings::default(),
            settings: Settings::default(),
            awaits_settings: false,
            unchecked: Vec::new(),
            changed: FxHashSet::default(),
            watched_closed: FxHashMap::default(),
            in_progress: None,
            outdated: None,
            indexing: None,
        }
    }

    pub fn log(&self, message: String) {
        self.send(Event::Log(message));
    }

    pub fn send(&self, event: Event) {
        // The outbox closes only as the server ends.
        let _ = self.outbox.send(event);
    }

    pub fn request(&self, is_understood: bool, request: ClientRequest) {
        if is_understood {
            self.send(Event::Request(request));
        }
    }

    pub fn initialize(&mut self, params: InitializeParams, editor: Editor) {
        (self.editor, self.documents.encoding) = (editor, editor.encoding);
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        self.folders = folders.chain(params.root_uri).filter_map(|it| folder_path(&it)).collect();
        self.folders.dedup();
        if let Some(first) = self.folders.first() {
            self.documents.home = first.clone();
        }
        self.initial_settings =
            Settings::initial(&params.initialization_options.unwrap_or_default());
        self.configure(&Value::Null);
        self.awaits_settings = editor.has_settings;
    }

    pub fn start(&mut self) {
        self.request(self.editor.watches_files, ClientRequest::WatchFiles);
        self.request(self.editor.has_settings, ClientRequest::Settings);
        self.index_folders();
    }

    pub fn shut_down(&mut self) {
        self.trials = Trials::default();
    }

    pub fn change_settings(&mut self, settings: &Value) {
        let is_ours = settings::are_given(settings) || settings.get("segue").is_some();
        match self.editor.has_settings {
            true if !settings::are_given(settings) => self.request(true, ClientRequest::Settings),
            _ if is_ours => self.configure(settings),
            // An editor that cannot be asked has sent all that it has, and none of it is ours.
            _ => self.configure(&Value::Null),
        }
    }

    /// Takes the settings, with or without their section `segue` around them.
    pub fn configure(&mut self, settings: &Value) {
        let new = self.initial_settings.overridden(settings::section(settings));
        let old = std::mem::replace(&mut self.settings, new);
        self.awaits_settings = false;
        self.update_library_paths();
        if old.allows_trials() != self.settings.allows_trials() {
            self.restart_trials();
        }
        if old.status != self.settings.status {
            self.refresh_status();
        }
    }

    /// Those of the command line, with the library paths of the settings put first.
    pub fn flags(&self) -> Flags {
        let absolute = |path: &String| {
            let in_home =
                path.strip_prefix("~/").and_then(|it| Some(std::env::home_dir()?.join(it)));
            let first_folder = self.folders.first().unwrap_or(&self.started_in);
            normal(&in_home.unwrap_or_else(|| first_folder.join(path)))
        };
        let paths = self.settings.library_paths.iter().map(absolute);
        Flags {
            library_paths: paths.chain(self.given.library_paths.clone()).collect(),
            ..self.given
        }
    }

    fn update_library_paths(&mut self) {
        let paths = self.flags().library_paths;
        if paths != self.workspace.catalog.library_paths {
            self.workspace.set_library_paths(paths);
            self.search_path_changed();
        }
    }

    /// Rechecks the files and restarts the trials, since any import may now resolve to another
    /// file.
    fn search_path_changed(&mut self) {
        self.check_all();
        self.unchecked.splice(..0, self.watched_closed.keys().cloned());
        self.restart_trials();
    }

    pub fn change_folders(&mut self, change: WorkspaceFoldersChangeEvent) {
        for removed in change.removed.iter().filter_map(|folder| folder_path(&folder.uri)) {
            self.folders.retain(|folder| *folder != removed);
            self.workspace.remove_folder(&removed);
        }
        self.folders.extend(change.added.iter().filter_map(|folder| folder_path(&folder.uri)));
        self.update_library_paths();
        self.index_folders();
    }

    fn index_folders(&mut self) {
        let paths: Vec<_> =
            self.folders.iter().flat_map(|it| self.workspace.add_folder(it)).collect();
        self.symbols.rebuild(&mut self.workspace, &paths);
        self.documents.open.keys().for_each(|path| self.symbols.note_change(path));
        if !paths.is_empty() && self.indexing.replace(paths.len()).is_none() {
            let (title, percentage) = ("Indexing".into(), Some(0));
            let begin = WorkDoneProgressBegin { title, percentage, ..Default::default() };
            self.report(WorkDoneProgress::Begin(begin));
        }
        self.check_all();
    }

    fn report(&self, step: WorkDoneProgress) {
        if self.editor.shows_progress {
            self.send(Event::Progress(step));
        }
    }

    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let path = self.documents.path(&uri);
        let source = Arc::new(SourceFile::new(&path, FileKind::Disk, text));
        self.documents
            .open
            .insert(path.clone(), Document { uri, version, source, published: None });
        // An editor keeps what it was told of a closed file until it is told otherwise.
        self.watched_closed.entry(path.clone()).and_modify(Vec::clear);
        self.look_for_changes();
        self.take_text(&path);
        self.schedule_trials(&path);
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let path = self.documents.path(&params.text_document.uri);
        let Some(document) = self.documents.open.get_mut(&path) else { return };
        self.outdated = None;
        document.version = params.text_document.version;
        for change in params.content_changes {
            document.apply(change, self.documents.encoding);
        }
        self.cancel_trials(&path);
        self.take_text(&path);
        self.changed.insert(path);
    }

    pub fn save(&mut self, uri: &Url) {
        self.look_for_changes();
        self.schedule_trials(&self.documents.path(uri));
    }

    pub fn close(&mut self, uri: Url) {
        let path = self.documents.path(&uri);
        let closed = self.documents.open.remove(&path);
        self.send(Event::Diagnostics(PublishDiagnosticsParams::new(uri, Vec::new(), None)));
        self.cancel_trials(&path);
        self.take_text(&path);
        if self.watched_closed.contains_key(&path) {
            self.recheck(&path);
        }
        if closed.is_some_and(|it| {
            !self.workspace.text(&path).is_ok_and(|saved| saved == it.source.text())
        }) {
            self.changed.insert(path);
        }
    }

    fn take_text(&mut self, path: &Path) {
        let text = self.documents.open.get(path).map(|document| document.source.text().into());
        self.workspace.set_text(path, text);
        self.reindex(path);
        self.review_results(path);
        self.check_all();
        self.unchecked.sort_by_key(|unchecked| unchecked == path);
    }

    fn reindex(&mut self, path: &Path) {
        let is_ours = is_source(path) && self.folders.iter().any(|it| path.starts_with(it));
        match is_ours || self.documents.open.contains_key(path) {
            true => self.symbols.note_change(path),
            false => self.symbols.remove(path),
        }
    }

    pub fn change_files(&mut self, changes: Vec<FileEvent>) {
        for change in changes {
            let path = self.documents.path(&change.uri);
            if path.ends_with(MANIFEST) {
                self.review_projects();
                continue;
            }
            // Of a folder that is moved, editors report only the folder.
            let known = self.workspace.catalog.paths().filter(|known| known.starts_with(&path));
            let mut paths: Vec<_> = known.cloned().collect();
            paths.extend(if path.is_dir() { crate::source_files(&path) } else { vec![path] });
            paths.dedup();
            for path in paths {
                self.workspace.note_change(&path);
                self.follow_change_on_disk(path);
            }
        }
        self.check_all();
    }

    pub fn look_for_changes(&mut self) {
        self.review_projects();
        for path in self.workspace.look_for_changes() {
            self.follow_change_on_disk(path);
        }
        self.check_all();
    }

    fn follow_change_on_disk(&mut self, path: PathBuf) {
        self.reindex(&path);
        self.review_results(&path);
        self.changed.insert(path);
    }

    fn review_projects(&mut self) {
        if self.workspace.review_projects() {
            self.search_path_changed();
        }
    }

    fn check_all(&mut self) {
        self.unchecked.retain(|path| !self.documents.open.contains_key(path));
        self.unchecked.extend(self.documents.open.keys().cloned());
    }

    pub fn analyse(&mut self, uri: &Url) -> Option<Analysed> {
        self.workspace.analyse(&self.documents.path(uri)).ok()
    }

    /// The analysis of a document, and the offset of a position in it.
    pub fn locate(&mut self, at: &TextDocumentPositionParams) -> Option<(Analysed, u32)> {
        let analysed = self.analyse(&at.text_document.uri)?;
        let offset = self.documents.lines(analysed.view().source()).offset(at.position);
        Some((analysed, offset))
    }

    /// The text of a document, whether or not it is open.
    pub fn source(&self, uri: &Url) -> Option<Arc<SourceFile>> {
        let path = self.documents.path(uri);
        let saved =
            || Some(SourceFile::new(&path, FileKind::Disk, self.workspace.text(&path).ok()?));
        self.documents.open.get(&path).map(|it| it.source.clone()).or_else(|| saved().map(Arc::new))
    }

    fn has_trial_work(&self) -> bool {
        !self.awaits_settings && self.trials.has_work()
    }

    pub fn has_background_work(&self) -> bool {
        !self.unchecked.is_empty() || self.has_trial_work() || self.indexing.is_some()
    }

    /// Does one short piece of the work that no message waits for.
    pub fn work_in_background(&mut self) {
        if let Some(path) = self.unchecked.pop() {
            self.in_progress = Some(Task::Diagnostics(path.clone()));
            self.publish(&path);
        } else if self.has_trial_work() {
            self.advance_trials();
        } else if let Some(total) = self.indexing {
            self.index_one(total);
        }
    }

    /// Puts back the background work that a message has interrupted.
    pub fn resume_later(&mut self) {
        match self.in_progress.take() {
            Some(Task::Diagnostics(path)) => self.recheck(&path),
            Some(Task::Trial(program)) => self.trials.put_back(program),
            None => {}
        }
    }

    /// What is done when no message has come for a while.
    pub fn idle(&mut self) {
        self.outdated = None;
        self.poll_live();
        self.recheck_dependents();
    }

    fn index_one(&mut self, total: usize) {
        let percentage = |remaining: usize| (100 - 100 * remaining / total) as u32;
        let before = percentage(self.symbols.remaining().min(total));
        self.symbols.index_one(&mut self.workspace);
        let remaining = self.symbols.remaining().min(total);
        if remaining == 0 {
            self.indexing = None;
            self.report(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
        } else if percentage(remaining) / 5 != before / 5 {
            self.report(WorkDoneProgress::Report(WorkDoneProgressReport {
                message: Some(format!("{} of {total} files", total - remaining)),
                percentage: Some(percentage(remaining)),
                cancellable: None,
            }));
        }
    }
}

fn folder_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().map(|path| normal(&path))
}
