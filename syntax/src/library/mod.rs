//! Libraries: finding, defining and importing them.
//!
//! A user's library is expanded when it is defined. A bundled one gives up only its export names
//! until one of its own definitions is needed.

mod bundled;
mod define;
mod import;
mod layers;
mod load_path;
mod modules;
mod qualified;
mod search;
mod spelling;
mod traits;

pub(crate) use layers::{Layer, strongest};
pub use spelling::{bundled_spelling, library_files, library_root};
pub use traits::LibraryTraits;

use crate::environment::{EnvId, Exports};
use crate::source::FileId;
use crate::table::Table;
use crate::{Dialect, Frontend, Name};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;
use std::sync::Arc;

/// A library that a front end has expanded. It holds in every later snapshot too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LibraryId(u32);

#[derive(Clone)]
struct Library {
    /// Its parts with spaces between, such as `scheme base`.
    name: Name,
    env: EnvId,
    /// A library that is only builtins has none.
    file: Option<FileId>,
    exports: Arc<Exports>,
    /// The bundled library whose other names stay visible to a program that imports this one.
    over: Option<Name>,
    /// What is still to be done for a bundled library.
    unexpanded: Option<Arc<bundled::Unexpanded>>,
    imports_loaded: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Libraries {
    all: Table<Library>,
    /// The program's own libraries, which hide bundled ones from it.
    by_name: Arc<FxHashMap<Name, LibraryId>>,
    bundled: Arc<FxHashMap<Name, LibraryId>>,
    /// The exports of `(segue builtins)`.
    pub builtins: Arc<Exports>,
    traits: Arc<FxHashMap<FileId, LibraryTraits>>,
    /// The top levels that are Guile modules.
    modules: Arc<FxHashMap<EnvId, modules::Module>>,
    /// The Guile modules, and the top levels of the scripts that have used `use-modules`.
    guile_top_levels: Arc<FxHashSet<EnvId>>,
    pub paths: Arc<Vec<PathBuf>>,
    /// The dialect of programs, once a flag or a project has chosen one.
    pub dialect: Option<Dialect>,
    /// Whether the program's macros have made code or compile-time values that hold objects of the
    /// machine that ran them. Such libraries are of no use with another machine.
    pub holds_objects: bool,
}

impl Libraries {
    /// Replaces any library of the same name for those who import it from now on.
    fn add(&mut self, library: Library) -> LibraryId {
        let name = library.name.clone();
        let id = LibraryId(self.all.push(library));
        Arc::make_mut(&mut self.by_name).insert(name, id);
        id
    }

    /// Makes a library that was expanded earlier known by its name again.
    fn recall(&mut self, id: LibraryId) {
        Arc::make_mut(&mut self.by_name).insert(self.all[id.0].name.clone(), id);
    }

    pub fn names(&self) -> Vec<Name> {
        let mut names: Vec<_> = self.by_name.keys().chain(self.bundled.keys()).cloned().collect();
        names.sort();
        names.dedup();
        names
    }

    pub fn exports_of(&self, name: &str) -> Option<Arc<Exports>> {
        let id = self.by_name.get(name).or(self.bundled.get(name))?;
        Some(self.all[id.0].exports.clone())
    }
}

impl Frontend {
    /// Goes back to the library names, the library path and the dialect of the snapshot `earlier`,
    /// so that another program can follow. Returns the libraries that `file` defined, which
    /// [`crate::host::FileLoader::expanded`] can offer to that program.
    pub fn set_aside(&mut self, file: FileId, earlier: &Frontend) -> Vec<LibraryId> {
        let Libraries { all, by_name, paths, holds_objects, .. } = &mut self.libraries;
        let is_reusable = !std::mem::take(holds_objects);
        let defined = by_name
            .values()
            .filter(|id| is_reusable && all[id.0].file == Some(file))
            .copied()
            .collect();
        (*by_name, *paths) = (earlier.libraries.by_name.clone(), earlier.libraries.paths.clone());
        self.libraries.dialect = earlier.libraries.dialect;
        defined
    }
}
