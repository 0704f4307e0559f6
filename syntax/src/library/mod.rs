//! Libraries: finding, defining and importing them.
//!
//! A user's library is expanded when it is defined. A bundled one gives up only its export names
//! until one of its own definitions is needed.

mod bundled;
mod define;
mod import;
mod search;

use crate::Name;
use crate::environment::{EnvId, Exports};
use crate::source::FileId;
use crate::table::Table;
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LibraryId(u32);

#[derive(Clone)]
struct Library {
    /// Its parts with spaces between, such as `scheme base`.
    name: Name,
    env: EnvId,
    /// A library that is only builtins has none.
    file: Option<FileId>,
    exports: Arc<Exports>,
    /// What is still to be done for a bundled library.
    unexpanded: Option<Arc<bundled::Unexpanded>>,
    imports_loaded: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Libraries {
    all: Table<Library>,
    by_name: Arc<FxHashMap<Name, LibraryId>>,
    /// The exports of `(segue builtins)`.
    pub builtins: Arc<Exports>,
    pub paths: Arc<Vec<PathBuf>>,
}

impl Libraries {
    /// Replaces any library of the same name for those who import it from now on.
    fn add(&mut self, library: Library) -> LibraryId {
        let name = library.name.clone();
        let id = LibraryId(self.all.push(library));
        Arc::make_mut(&mut self.by_name).insert(name, id);
        id
    }

    pub fn names(&self) -> Vec<Name> {
        let mut names: Vec<_> = self.by_name.keys().cloned().collect();
        names.sort();
        names
    }

    pub fn exports_of(&self, name: &str) -> Option<Arc<Exports>> {
        self.by_name.get(name).map(|id| self.all[id.0].exports.clone())
    }
}
