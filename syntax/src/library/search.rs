//! From a library's name to the library.

use super::LibraryId;
use super::spelling::{self, LIBRARY_ENDINGS, SOURCE_ENDINGS, bundled_spelling, library_root};
use crate::datum::Node;
use crate::diagnostic::Cause;
use crate::expand::{Expanded, Expander, Reported};
use crate::number::{Number, Real};
use crate::project::MANIFEST;
use crate::read::lexer::{Token, TokenKind, code_tokens};
use crate::source::{FileId, FileKind};
use crate::tree::Syntax;
use crate::{Foreign, Keyword, Name};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// Why a search gave no library, for tools and as a message.
type NotFound = (Cause, String);

impl Expander<'_> {
    pub(super) fn library_name(&mut self, written: &Syntax) -> Expanded<Name> {
        let parts = match written.list() {
            // R6RS allows a version at the end.
            Some([parts @ .., version]) if version.list().is_some() => parts,
            parts => parts.unwrap_or_default(),
        };
        let spelling = |part: &Syntax| match part.atom() {
            Some(Node::Number(Number::Real(Real::Small(number @ 0..)))) => Some(number.to_string()),
            _ => part.name().map(String::from),
        };
        match parts.iter().map(spelling).collect::<Option<Vec<_>>>() {
            Some(parts) if !parts.is_empty() => Ok(Name::new(&parts.join(" "))),
            _ => self.expected("a library name such as `(scheme base)`", written),
        }
    }

    /// The files with these endings in which the library `name` is sought, in order.
    fn candidates(&self, name: &Name, endings: &[&str]) -> Vec<PathBuf> {
        let within = |folder: &PathBuf| spelling::files(folder, name.as_str(), endings);
        let paths = &self.frontend.libraries.paths;
        paths.iter().chain(&akku_folders(paths)).flat_map(within).collect()
    }

    /// The library `name` if the program has defined it or it is one that no file replaces.
    fn known_library(&mut self, name: &str) -> Option<LibraryId> {
        let own = self.frontend.libraries.by_name.get(name).copied();
        own.or_else(|| spelling::is_reserved(name).then(|| self.bundled_library(name))?)
    }

    /// The bundled library `name`, under any dialect's spelling.
    fn bundled_as(&mut self, name: &str) -> Option<LibraryId> {
        self.bundled_library(name).or_else(|| {
            let name = bundled_spelling(name)?;
            self.known_library(&name).or_else(|| self.bundled_library(&name))
        })
    }

    /// The first `.scm` file or its like that could hold the library `name` and is no program.
    fn source_file_of(&self, name: &Name) -> Option<PathBuf> {
        let holds_library = |path: &PathBuf| {
            self.candidate_text(path, name).is_ok_and(|text| after_library_keyword(&text).is_some())
        };
        self.candidates(name, &SOURCE_ENDINGS).into_iter().find(holds_library)
    }

    /// The text at `path`, where the library `name` is sought. A file whose library's name only ends in
    /// `name` counts as absent: a search for `(rnrs)` that starts in the folder `a` leads to
    /// `a/rnrs.sls`, which is there for `(a rnrs)`.
    fn candidate_text(&self, path: &Path, name: &Name) -> std::io::Result<String> {
        let text = self.frontend.config.loader.load(path)?.text;
        let is_longer = |held: String| held.ends_with(&format!(" {name}"));
        match first_library_name(&text).is_some_and(is_longer) {
            true => Err(ErrorKind::NotFound.into()),
            false => Ok(text),
        }
    }

    /// If `file` is where the library `name` would be sought under some folder, seeks its imports
    /// there too. An editor that opens a library has no program to say where they are.
    pub(super) fn search_beside(&mut self, name: &Name, file: FileId) {
        let source = self.frontend.sources.file(file).clone();
        if source.kind() == FileKind::Disk
            && let Some(root) = library_root(source.path(), name.as_str())
        {
            self.frontend.add_library_path(root);
        }
    }

    pub(crate) fn library_exists(&mut self, written: &Syntax) -> Expanded<bool> {
        let name = self.library_name(written)?;
        let is_found = self.known_library(name.as_str()).or_else(|| self.bundled_as(name.as_str()));
        let exists = |path: &PathBuf| self.candidate_text(path, &name).is_ok();
        Ok(is_found.is_some()
            || self.candidates(&name, &LIBRARY_ENDINGS).iter().any(exists)
            || self.source_file_of(&name).is_some())
    }

    pub(super) fn find_library(&mut self, written: &Syntax) -> Expanded<LibraryId> {
        let name = self.library_name(written)?;
        let id = self.seek_library(&name, written).map_err(|(cause, message)| {
            self.report("library", written.place, message);
            if let Some(reported) = self.diagnostics.last_mut() {
                reported.cause = cause;
            }
            Reported
        })?;
        if let Some(file) = self.frontend.libraries.all[id.0].file {
            self.note_link(written.span(), file);
        }
        Ok(id)
    }

    fn seek_library(&mut self, name: &Name, written: &Syntax) -> Result<LibraryId, NotFound> {
        let known = match self.is_bundled_text(written) {
            true => self.bundled_library(name.as_str()),
            false => self.known_library(name.as_str()),
        };
        if let Some(id) = known {
            return Ok(id);
        }
        if let Some(start) = self.loading.iter().position(|loading| loading == name) {
            let mut circle: Vec<_> =
                self.loading[start..].iter().map(|it| format!("({it})")).collect();
            circle.dedup();
            let message = format!("circular import: {} imports ({name})", circle.join(" imports "));
            return Err((Cause::CircularImport, message));
        }
        let importer = self.frontend.sources.file(written.span().file).path();
        for path in self.candidates(name, &spelling::endings_for(importer)) {
            if !self.candidate_text(&path, name).is_err_and(|it| it.kind() == ErrorKind::NotFound)
                && let Some(id) = self.library_in(name, &path)?
            {
                return Ok(id);
            }
        }
        if let Some(id) = self.bundled_as(name.as_str()) {
            return Ok(id);
        }
        let found = self.source_file_of(name).map(|path| self.library_in(name, &path));
        found.transpose()?.flatten().ok_or_else(|| {
            if let Some(foreign) = Foreign::library(name.as_str()) {
                let message = format!("unknown library ({name}): {}", foreign.explanation());
                return (Cause::Other, message);
            }
            let file = name.as_str().replace(' ', "/");
            let message = format!(
                "unknown library {}: there is no `{file}.sld` {}. \
                 Name its folder in `library-paths` in the project's `{MANIFEST}`, or with `-L`",
                written.excerpt(),
                self.searched_folders(),
            );
            (Cause::UnknownLibrary(name.clone()), message)
        })
    }

    /// The searched folders as a phrase for an error message, such as
    /// ``in `tests`, `.` or `lib` ``.
    fn searched_folders(&self) -> String {
        let quoted = |folder: &PathBuf| match folder.as_os_str().is_empty() {
            true => "`.`".into(),
            false => format!("`{}`", folder.display()),
        };
        let mut folders: Vec<String> = self.frontend.libraries.paths.iter().map(quoted).collect();
        folders.dedup();
        match &folders[..] {
            [] => "on the library path, which is empty".into(),
            [only] => format!("in {only}"),
            [others @ .., last] => format!("in {} or {last}", others.join(", ")),
        }
    }

    /// The library `name`, which the file at `path` must define if there is such a file.
    fn library_in(&mut self, name: &Name, path: &Path) -> Result<Option<LibraryId>, NotFound> {
        let fail = |message| Err((Cause::Other, message));
        match self.learn_libraries(name, path) {
            Ok(()) => match self.known_library(name.as_str()) {
                None => fail(format!("`{}` does not define the library ({name})", path.display())),
                found => Ok(found),
            },
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                Ok(None)
            }
            Err(error) => fail(format!("cannot read `{}`: {error}", path.display())),
        }
    }

    /// Makes the libraries in the file at `path` known, while `name` is being sought.
    fn learn_libraries(&mut self, name: &Name, path: &Path) -> std::io::Result<()> {
        let expanded = self.frontend.config.loader.expanded(path);
        if expanded.is_empty() {
            let file = self.load_file(path)?;
            self.loading.push(name.clone());
            self.with_fresh_state(|it| it.define_libraries(file));
            self.loading.pop();
        }
        expanded.into_iter().for_each(|id| self.frontend.libraries.recall(id));
        Ok(())
    }

    fn define_libraries(&mut self, file: FileId) {
        let forms = self.read_file(file, false);
        if forms.iter().any(|form| matches!(form.tagged(), Some(("define-module", _)))) {
            return self.module_file(&forms);
        }
        for form in forms {
            // Each error is reported, and the caller finds out whether its library came of it.
            let _ = match form.tagged() {
                Some(("define-library", _)) => self.define_library(Keyword::DefineLibrary, &form),
                Some(("library", _)) => self.define_library(Keyword::Library, &form),
                _ => self.expected("`define-library`", &form),
            };
        }
    }
}

/// Where the package manager Akku has installed the libraries of the projects that hold `paths`.
fn akku_folders(paths: &[PathBuf]) -> Vec<PathBuf> {
    let installed = |path: &PathBuf| {
        let path = std::path::absolute(Path::new(".").join(path)).ok()?;
        path.ancestors().map(|project| project.join(".akku/lib")).find(|folder| folder.is_dir())
    };
    let mut folders: Vec<_> = paths.iter().filter_map(installed).collect();
    folders.dedup();
    folders
}

/// The tokens after the keyword of the first form in `text` that defines a library or a Guile module.
fn after_library_keyword(text: &str) -> Option<impl Iterator<Item = Token>> {
    let (mut tokens, mut at_head) = (code_tokens(text, 0), false);
    let is_found = tokens.any(|token| {
        std::mem::replace(&mut at_head, token.kind == TokenKind::Open)
            && matches!(token.text(text), "define-library" | "library" | "define-module")
    });
    is_found.then_some(tokens)
}

/// The name of that library, with spaces between its parts.
fn first_library_name(text: &str) -> Option<String> {
    let is_part = |token: &Token| matches!(token.kind, TokenKind::Symbol | TokenKind::Number);
    let parts = after_library_keyword(text)?.skip(1).take_while(is_part);
    Some(parts.map(|token| token.text(text)).collect::<Vec<_>>().join(" "))
}
