//! The user's libraries, each expanded once for all the files that import it.
//!
//! They accumulate in one shared front end, from which nothing can be removed. So a library that
//! changes is only made unreachable, with all that import it. Once that front end holds more outdated
//! libraries than current ones, it is replaced by a fresh one.

use super::files::Files;
use crate::analysis::Analysis;
use crate::analysis::bundled::{BUNDLED, FrontendSnapshot};
use rustc_hash::{FxHashMap, FxHashSet};
use segue_syntax::Dialect;
use segue_syntax::source::FileKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The bytes of outdated source that are always tolerated.
const LEFTOVER_BYTES: usize = 1 << 20;

/// What any file costs to keep, counted as bytes of source.
const FILE_OVERHEAD: usize = 2048;

#[derive(Clone)]
struct ExpandedLibrary {
    /// The paths that its expansion asked for.
    inputs: Vec<PathBuf>,
    bytes: usize,
}

#[derive(Clone)]
pub(super) struct Libraries {
    pub snapshot: FrontendSnapshot,
    /// The snapshot before any of the user's files.
    fresh: FrontendSnapshot,
    files: Arc<Files>,
    kept: FxHashMap<PathBuf, ExpandedLibrary>,
    leftover_bytes: usize,
}

impl Libraries {
    pub fn new(
        files: Arc<Files>,
        library_paths: &[PathBuf],
        dialect: Option<Dialect>,
    ) -> Libraries {
        let mut fresh = BUNDLED.snapshot.clone();
        fresh.frontend.set_loader(files.clone());
        fresh.frontend.set_dialect(dialect);
        library_paths.iter().rev().for_each(|folder| fresh.frontend.add_library_path(folder));
        files.state().expanded.clear();
        let kept = FxHashMap::default();
        Libraries { snapshot: fresh.clone(), fresh, files, kept, leftover_bytes: 0 }
    }

    pub fn has(&self, path: &Path) -> bool {
        self.kept.contains_key(path)
    }

    /// Keeps the libraries of `analysis`, which must have started from the present snapshot. One that
    /// had to expand another library for itself is not kept, so no library is ever here twice.
    pub fn keep(&mut self, path: &Path, analysis: &Analysis, inputs: &[PathBuf]) {
        let (libraries, root) = (&analysis.index.libraries, analysis.files[0]);
        if self.has(path)
            || libraries.is_empty()
            || libraries.iter().any(|library| library.1.file != root)
            || analysis.sources().file(root).kind() != FileKind::Disk
        {
            return;
        }
        self.snapshot = analysis.snapshot.clone();
        let defined = self.snapshot.frontend.set_aside(root, &self.fresh.frontend);
        self.files.state().expanded.insert(path.into(), defined);
        let size = |&file| analysis.sources().file(file).text().len() + FILE_OVERHEAD;
        let bytes = analysis.files.iter().map(size).sum();
        self.kept.insert(path.into(), ExpandedLibrary { inputs: inputs.to_vec(), bytes });
    }

    /// Forgets all that depends on the file at `path`. Returns their paths, and `path`.
    pub fn forget(&mut self, path: &Path) -> FxHashSet<PathBuf> {
        let mut stale = FxHashSet::from_iter([path.to_path_buf()]);
        loop {
            let is_stale = |path: &PathBuf, kept: &mut ExpandedLibrary| {
                stale.contains(path) || kept.inputs.iter().any(|input| stale.contains(input))
            };
            let dropped: Vec<_> = self.kept.extract_if(is_stale).collect();
            if dropped.is_empty() {
                break;
            }
            for (path, kept) in dropped {
                self.files.state().expanded.remove(&path);
                self.leftover_bytes += kept.bytes;
                stale.insert(path);
            }
        }
        let live_bytes: usize = self.kept.values().map(|kept| kept.bytes).sum();
        if self.leftover_bytes > LEFTOVER_BYTES + live_bytes {
            stale.extend(self.kept.drain().map(|kept| kept.0));
            self.files.state().expanded.clear();
            (self.snapshot, self.leftover_bytes) = (self.fresh.clone(), 0);
        }
        stale
    }
}
