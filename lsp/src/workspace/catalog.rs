//! The header of every known file, to find a file's includer and a name's library.

use crate::analysis::header::Header;
use rustc_hash::FxHashMap;
use segue_syntax::{Name, library_root};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub(crate) struct Catalog {
    pub(super) library_paths: Vec<PathBuf>,
    headers: BTreeMap<PathBuf, Header>,
    includers: FxHashMap<PathBuf, BTreeSet<PathBuf>>,
}

impl Catalog {
    pub fn header(&self, path: &Path) -> Option<&Header> {
        self.headers.get(path)
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.headers.keys()
    }

    /// Replaces or removes a file's header. Returns whether what it exports has changed.
    pub(super) fn set(&mut self, path: &Path, header: Option<Header>) -> bool {
        let old = self.headers.remove(path).unwrap_or_default();
        for part in &old.parts {
            if self.includers.get_mut(part).is_some_and(|it| it.remove(path) && it.is_empty()) {
                self.includers.remove(part);
            }
        }
        let Some(header) = header else { return !old.libraries.is_empty() };
        for part in &header.parts {
            self.includers.entry(part.clone()).or_default().insert(path.into());
        }
        let changed = old.libraries != header.libraries;
        self.headers.insert(path.into(), header);
        changed
    }

    /// The outermost file that includes or loads `path`, or else `path` itself.
    pub fn root_of<'a>(&'a self, path: &'a Path) -> &'a Path {
        let mut chain = vec![path];
        while let Some(includers) = self.includers.get(chain[chain.len() - 1])
            && let Some(includer) = includers.iter().find(|it| !chain.contains(&it.as_path()))
        {
            chain.push(includer);
        }
        chain[chain.len() - 1]
    }

    /// Where the imports of the file at `path` are sought, in order.
    pub fn search_path<'a>(&'a self, path: &'a Path) -> Vec<&'a Path> {
        let own = self.header(path).into_iter().flat_map(|header| &header.libraries);
        let roots = own.filter_map(|(name, _)| library_root(path, name));
        roots.chain(path.parent()).chain(self.library_paths.iter().map(PathBuf::as_path)).collect()
    }

    /// The name and exports of each library in another file that `importer` would find.
    pub fn libraries<'a>(&'a self, importer: &'a Path) -> Vec<(&'a str, &'a [Name])> {
        let (folders, mut found) = (self.search_path(importer), Vec::new());
        for (path, header) in self.headers.iter().filter(|(path, _)| *path != importer) {
            let is_found = |name| library_root(path, name).is_some_and(|it| folders.contains(&it));
            let libraries = header.libraries.iter().map(|it| (it.0.as_str(), &it.1[..]));
            found.extend(libraries.filter(|library| is_found(library.0)));
        }
        found
    }
}
