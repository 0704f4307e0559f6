//! The front end as its users see it: open a program, and take one form at a time.

mod editing;

use crate::announced::ForwardDefinitions;
use crate::datum::Datum;
use crate::diagnostic::{Diagnostic, Severity};
use crate::encoding::Decoded;
use crate::environment::{Binding, Environment, Exports, Global};
use crate::expand::Expander;
use crate::host::{Disk, FileLoader, MacroError, MacroHost, NoHost};
use crate::index::{Index, Target};
use crate::ir::{GlobalId, Unit};
use crate::library::Libraries;
use crate::macros::Property;
use crate::project::Project;
use crate::read::Reader;
use crate::release::Released;
use crate::source::{FileId, FileKind, SourceFile, Sources, Span};
use crate::table::Table;
use crate::tree::Syntax;
use crate::{EnvId, Keyword, Name};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub struct Config {
    /// Each builtin's name and its library, such as `"scheme base"`. Number `n` is `GlobalId(n)`.
    pub builtins: Vec<(&'static str, &'static str)>,
    /// The path, such as `"scheme/base.sld"`, and the text of each file inside the binary.
    pub bundled: &'static [(&'static str, &'static str)],
    /// Where to look for libraries, after the program's own folder.
    pub library_paths: Vec<PathBuf>,
    /// What `cond-expand` takes to be present.
    pub features: Vec<&'static str>,
    pub loader: Arc<dyn FileLoader>,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            builtins: Vec::new(),
            bundled: &[],
            library_paths: Vec::new(),
            features: Vec::new(),
            loader: Arc::new(Disk),
        }
    }
}

/// Every file, library, macro and global seen so far. A clone is a snapshot, in constant time.
#[derive(Clone)]
pub struct Frontend {
    pub(crate) config: Arc<Config>,
    pub(crate) sources: Sources,
    pub(crate) globals: Table<Global>,
    pub(crate) environments: Table<Arc<Environment>>,
    /// The text that each environment covers. Inner regions come after outer ones.
    pub(crate) regions: Table<(Span, EnvId)>,
    pub(crate) libraries: Libraries,
    pub(crate) properties: Table<Property>,
    pub(crate) released: Released,
    pub(crate) recording: bool,
    /// Numbers runs, units and macro steps.
    serial: u64,
}

/// What came of one top-level form.
#[derive(Debug, Default)]
pub struct Form {
    /// What must run first, in order: chiefly the bodies of newly needed libraries. They are
    /// handed over only once, so a driver that goes on after an error in `unit` still runs them.
    pub needed: Vec<Arc<Unit>>,
    /// The form itself, unless it leaves nothing to run.
    pub unit: Option<Arc<Unit>>,
    pub diagnostics: Vec<Diagnostic>,
    /// Empty unless [`Frontend::set_recording`] asked for it.
    pub index: Index,
}

impl Form {
    /// Everything to run, in order.
    pub fn units(&self) -> impl Iterator<Item = &Arc<Unit>> {
        self.needed.iter().chain(&self.unit)
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

/// A file that is being expanded form by form.
#[derive(Clone, Debug)]
pub struct Program {
    reader: Reader,
    env: EnvId,
    /// True until the first form that is not a library definition. That is when the program gets
    /// the names of its dialect.
    awaits_first_import: bool,
    /// Warnings about the file as a whole, which are returned with its first form.
    warnings: Vec<Diagnostic>,
}

impl Program {
    pub fn file(&self) -> FileId {
        self.reader.file()
    }

    pub fn environment(&self) -> EnvId {
        self.env
    }
}

impl Frontend {
    pub fn new(config: Config) -> Frontend {
        let config = Arc::new(config);
        let mut frontend = Frontend {
            config: config.clone(),
            sources: Sources::default(),
            globals: Table::default(),
            environments: Table::default(),
            regions: Table::default(),
            libraries: Libraries::default(),
            properties: Table::default(),
            released: Released::default(),
            recording: false,
            serial: 0,
        };
        let mut builtins = Exports::default();
        builtins.reserve(config.builtins.len() + Keyword::ALL.len());
        builtins
            .extend(Keyword::ALL.iter().map(|&it| (Name::new(it.name()), Binding::Keyword(it))));
        for (name, _) in &config.builtins {
            let name = Name::new(name);
            let global = frontend.add_global(&name, None);
            builtins.insert(name, Binding::Global(global));
        }
        frontend.libraries.builtins = Arc::new(builtins);
        frontend.libraries.paths = Arc::new(config.library_paths.clone());
        frontend
    }

    pub(crate) fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Says whether each [`Form`] from now on should come with its [`Index`].
    pub fn set_recording(&mut self, recording: bool) {
        self.recording = recording;
    }

    /// Replaces the loader, as a server does on a snapshot when its buffers have changed.
    pub fn set_loader(&mut self, loader: Arc<dyn FileLoader>) {
        Arc::make_mut(&mut self.config).loader = loader;
    }

    /// Adds a folder to search for libraries, ahead of the others.
    pub fn add_library_path(&mut self, folder: &Path) {
        if !self.libraries.paths.iter().any(|known| known == folder) {
            Arc::make_mut(&mut self.libraries.paths).insert(0, folder.into());
        }
    }

    /// Opens the file at `path` as a program of its own, or in `env` as `load` does.
    pub fn open(&mut self, path: &Path, env: Option<EnvId>) -> io::Result<Program> {
        let (file, warning) = self.load_file(path)?;
        let mut program = self.start(file, env);
        program.warnings.extend(warning);
        Ok(program)
    }

    /// As [`Frontend::open`], for text that is already at hand.
    pub fn open_text(&mut self, file: SourceFile, env: Option<EnvId>) -> Program {
        let file = self.sources.add(file);
        self.start(file, env)
    }

    pub(crate) fn load_file(&mut self, path: &Path) -> io::Result<(FileId, Option<Diagnostic>)> {
        let decoded: Decoded = self.config.loader.load(path)?;
        let file = self.sources.add(SourceFile::new(path, FileKind::Disk, decoded.text.as_str()));
        Ok((file, decoded.warning(file)))
    }

    fn start(&mut self, file: FileId, env: Option<EnvId>) -> Program {
        let (awaits_first_import, mut warnings) = (env.is_none(), Vec::new());
        let env = env.unwrap_or_else(|| {
            let source = self.sources.file(file).clone();
            if let (FileKind::Disk, Some(folder)) = (source.kind(), source.path().parent()) {
                self.add_library_path(folder);
                warnings.extend(self.search_project_of(file));
            }
            let announced =
                Some(Arc::new(ForwardDefinitions::new(source, self.config.loader.clone())));
            self.add_environment(Environment { announced, ..Environment::default() })
        });
        self.regions.push((self.sources.whole(file), env));
        Program { reader: self.sources.reader(file), env, awaits_first_import, warnings }
    }

    /// Adds the folders of the project that holds `file` to the end of the library path, and takes
    /// its dialect unless one has been chosen. Returns a warning if its manifest is at fault.
    fn search_project_of(&mut self, file: FileId) -> Option<Diagnostic> {
        let Project { mut library_paths, dialect, problem, .. } =
            Project::of(self.sources.file(file).path())?;
        self.libraries.dialect = self.libraries.dialect.or(dialect);
        library_paths.retain(|folder| !self.libraries.paths.contains(folder));
        Arc::make_mut(&mut self.libraries.paths).extend(library_paths);
        let error = Diagnostic::error("library", Span { file, start: 0, end: 0 }, problem?);
        Some(Diagnostic { severity: Severity::Warning, ..error })
    }

    /// A new top level that sees its dialect's names whatever it goes on to import, as a REPL's does.
    pub fn new_top_level(&mut self) -> EnvId {
        let env = self.add_environment(Environment::default());
        Expander::new(self, &mut NoHost).import_dialect(env, false);
        env
    }

    /// Reads and expands the next form of `program`. `None` is the end of the file.
    pub fn next_form(&mut self, program: &mut Program, host: &mut dyn MacroHost) -> Option<Form> {
        let mut read_errors = Vec::new();
        let syntax = program.reader.read(&mut read_errors);
        let mut expander = Expander::new(self, host);
        let head = syntax.as_ref().and_then(Syntax::tagged).map(|(head, _)| head);
        // A module ends at the next one or with its file.
        let next_module = syntax.as_ref().filter(|it| expander.starts_module(it, program.env));
        let has_exports = (next_module.is_some() || syntax.is_none())
            && expander.finish_module(program.env, program.reader.file());
        if let (Some(form), false) = (next_module, program.awaits_first_import) {
            program.env = expander.top_level_from(form);
        }
        if !matches!(head, Some("define-library" | "library"))
            && std::mem::take(&mut program.awaits_first_import)
        {
            match next_module {
                Some(_) => expander.import_default(program.env),
                None => expander.import_dialect(program.env, head == Some("import")),
            }
        }
        let unit = syntax.as_ref().and_then(|syntax| expander.top_level(syntax, program.env));
        let mut form = expander.finish(unit);
        // A form that holds a reader's error is malformed because of it.
        form.diagnostics.retain(|it| !read_errors.iter().any(|error| it.span.contains(error.span)));
        form.diagnostics.splice(..0, program.warnings.drain(..).chain(read_errors));
        (syntax.is_some() || has_exports || !form.diagnostics.is_empty()).then_some(form)
    }

    /// A new top level that sees only the import sets in the list `sets`, for `environment`.
    pub fn new_environment(
        &mut self,
        sets: &Datum,
        span: Span,
        host: &mut dyn MacroHost,
    ) -> (EnvId, Form) {
        let env = self.add_releasable_environment();
        let mut expander = Expander::new(self, host);
        expander.import(Syntax::from_datum(sets, span.into(), |_| None).parts(), env);
        (env, expander.finish(None))
    }

    /// Expands the one form of `file` in `env` as the body of a procedure with these parameters, which
    /// is how a debugger evaluates text among a frame's variables. Of two equal names the later wins.
    pub fn expand_procedure(
        &mut self,
        file: SourceFile,
        parameters: &[Name],
        env: EnvId,
        host: &mut dyn MacroHost,
    ) -> Form {
        let file = self.sources.add(file);
        let whole = self.sources.whole(file);
        let mut expander = Expander::new(self, host);
        let forms = expander.read_file(file, false);
        let unit =
            expander.unit(env, |it| it.procedure_over(parameters, &forms, whole, env.into()));
        let mut form = expander.finish(Some(unit));
        // Several expressions are an error. If only the last one counted, a debugger's
        // `assert total = 99` would pass, because `99` is true.
        if let [_, second, ..] = &forms[..] {
            let message = format!("expected one expression, got {}", forms.len());
            form.diagnostics.insert(0, Diagnostic::error("syntax", second.place.span, message));
        }
        form
    }

    /// The variable that a bundled library, such as `"segue runtime"`, exports as `name`. The form
    /// holds what must run before it has a value.
    pub fn bundled_global(
        &mut self,
        library: &str,
        name: &str,
        host: &mut dyn MacroHost,
    ) -> (Option<GlobalId>, Form) {
        let mut expander = Expander::new(self, host);
        let global = expander.bundled_global(library, name);
        (global, expander.finish(None))
    }

    /// Expands the body of every bundled library now, as a server does once before its snapshots.
    pub fn load_bundled(&mut self, host: &mut dyn MacroHost) -> Form {
        let mut expander = Expander::new(self, host);
        expander.load_all_bundled();
        expander.finish(None)
    }

    /// Carries out an operation on syntax objects for a running program. `request` is the list of
    /// arguments that the builtin `%syntax` was given.
    pub fn syntax_request(&mut self, request: &Datum) -> Result<Datum, MacroError> {
        let mut host = NoHost;
        let mut expander = Expander::new(self, &mut host);
        expander.allow_for(request.0.len());
        expander.answer(request)
    }

    /// The names that are bound in `env` outside any local scope, sorted.
    pub fn visible(&mut self, env: EnvId) -> Vec<(Name, Target)> {
        let top = self.outermost(env);
        let mut all = match self.env(top).sees_additions {
            true => Exports::clone(&Expander::new(self, &mut NoHost).additions()),
            false => Exports::default(),
        };
        let environment = self.env(top);
        let imported = environment.imports.iter().flat_map(|exports| exports.keys());
        all.extend(
            imported
                .filter_map(|it| Some((it.clone(), environment.imported(it.as_str())?.clone()))),
        );
        let modules: Vec<_> = std::iter::successors(Some(env), |&it| self.env(it).outer).collect();
        let defined = modules.into_iter().rev().flat_map(|it| &self.env(it).defined);
        let written = defined.filter(|(it, _)| it.marks.latest().is_none());
        all.extend(written.map(|(it, binding)| (it.name.clone(), binding.clone())));
        self.targets(&all)
    }

    /// The name, such as `"scheme base"`, of each library that has been imported or defined.
    pub fn library_names(&self) -> Vec<Name> {
        self.libraries.names()
    }

    /// The sorted exports of one of [`Frontend::library_names`].
    pub fn library_exports(&mut self, library: &str) -> Option<Vec<(Name, Target)>> {
        let exports = self.libraries.exports_of(library)?;
        Some(self.targets(&exports))
    }

    fn targets(&mut self, bindings: &Exports) -> Vec<(Name, Target)> {
        let mut host = NoHost;
        let mut expander = Expander::new(self, &mut host);
        let target = |(name, binding): (&Name, &Binding)| {
            let binding = expander.follow(binding.clone());
            (name.clone(), expander.target(name, &binding))
        };
        let mut targets: Vec<_> = bindings.iter().map(target).collect();
        targets.sort_by(|a, b| a.0.cmp(&b.0));
        targets
    }
}
