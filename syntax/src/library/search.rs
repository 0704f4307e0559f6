//! From a library's name to the library.

use super::LibraryId;
use crate::datum::Node;
use crate::expand::{Expanded, Expander, Reported};
use crate::number::{Number, Real};
use crate::source::{FileId, FileKind};
use crate::tree::Syntax;
use crate::{Keyword, Name};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// R7RS's, and then R6RS's.
const EXTENSIONS: [&str; 2] = ["sld", "sls"];

/// Where the library `name`, such as `"a b"`, is sought under `folder`.
pub fn library_files(folder: &Path, name: &str) -> [PathBuf; 2] {
    let stem = name.replace(' ', "/");
    EXTENSIONS.map(|extension| folder.join(format!("{stem}.{extension}")))
}

/// The folder under which a search for the library `name` would lead to `file`.
pub fn library_root<'a>(file: &'a Path, name: &str) -> Option<&'a Path> {
    let relative = name.replace(' ', "/");
    let root = file.ancestors().nth(relative.split('/').count());
    root.filter(|_| file.with_extension("").ends_with(&relative))
}

/// The bundled library that stands in for one of another Scheme.
fn stand_in(name: &str) -> Option<String> {
    let parts: Vec<_> = name.split(' ').collect();
    match parts[..] {
        ["srfi", "srfi-13"] | ["ice-9", "rdelim" | "textual-ports"] => Some("segue".into()),
        ["srfi", number, ..] => {
            Some(format!("srfi {}", number.strip_prefix(':').or(number.strip_prefix("srfi-"))?))
        }
        ["chezscheme" | "scheme" | "guile"]
        | ["rnrs", ..]
        | ["ice-9", "control" | "format" | "pretty-print" | "receive"] => Some("segue".into()),
        _ => None,
    }
}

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

    fn candidates(&self, name: &Name) -> Vec<PathBuf> {
        let within = |folder: &PathBuf| library_files(folder, name.as_str());
        self.frontend.libraries.paths.iter().flat_map(within).collect()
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
        Ok(self.known_library(name.as_str()).is_some()
            || stand_in(name.as_str()).is_some_and(|other| self.known_library(&other).is_some())
            || self
                .candidates(&name)
                .iter()
                .any(|path| self.frontend.config.loader.load(path).is_ok()))
    }

    pub(super) fn find_library(&mut self, written: &Syntax) -> Expanded<LibraryId> {
        let name = self.library_name(written)?;
        let id = self.seek_library(&name, written).map_err(|message| {
            self.report("library", written.place, message);
            Reported
        })?;
        if let Some(file) = self.frontend.libraries.all[id.0].file {
            self.note_link(written.span(), file);
        }
        Ok(id)
    }

    fn seek_library(&mut self, name: &Name, written: &Syntax) -> Result<LibraryId, String> {
        if let Some(id) = self.known_library(name.as_str()) {
            return Ok(id);
        }
        if let Some(start) = self.loading.iter().position(|loading| loading == name) {
            let mut circle: Vec<_> =
                self.loading[start..].iter().map(|it| format!("({it})")).collect();
            circle.dedup();
            return Err(format!("circular import: {} imports ({name})", circle.join(" imports ")));
        }
        for path in self.candidates(name) {
            match self.learn_libraries(name, &path) {
                Ok(()) => {
                    let missing =
                        || format!("`{}` does not define the library ({name})", path.display());
                    return self.known_library(name.as_str()).ok_or_else(missing);
                }
                Err(error)
                    if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                Err(error) => return Err(format!("cannot read `{}`: {error}", path.display())),
            }
        }
        stand_in(name.as_str()).and_then(|other| self.known_library(&other)).ok_or_else(|| {
            let file = name.as_str().replace(' ', "/");
            format!("unknown library {}: there is no `{file}.sld` beside the program or on the library path", written.excerpt())
        })
    }

    /// Makes the libraries in the file at `path` known, while `name` is being sought.
    fn learn_libraries(&mut self, name: &Name, path: &Path) -> std::io::Result<()> {
        let expanded = self.frontend.config.loader.expanded(path);
        if expanded.is_empty() {
            let file = self.load_file(path)?;
            self.loading.push(name.clone());
            self.apart(|it| it.define_libraries(file));
            self.loading.pop();
        }
        expanded.into_iter().for_each(|id| self.frontend.libraries.recall(id));
        Ok(())
    }

    fn define_libraries(&mut self, file: FileId) {
        for form in self.read_file(file, false) {
            // Each error is reported, and the caller finds out whether its library came of it.
            let _ = match form.tagged() {
                Some(("define-library", _)) => self.define_library(Keyword::DefineLibrary, &form),
                Some(("library", _)) => self.define_library(Keyword::Library, &form),
                _ => self.expected("`define-library`", &form),
            };
        }
    }
}
