//! The flags of the command line that change what a program means.

use segue_syntax::Dialect;
use segue_syntax::project::normal;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::{Path, PathBuf};

/// In JSON these are the debug adapter's launch arguments of the same names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Flags {
    pub library_paths: Vec<PathBuf>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dialect: Option<Dialect>,
}

impl Flags {
    /// The same flags with absolute paths, if the relative ones start in `folder`.
    pub(crate) fn starting_in(mut self, folder: &Path) -> Flags {
        self.library_paths.iter_mut().for_each(|path| *path = normal(&folder.join(&*path)));
        self
    }
}

/// As they are typed, each after a space.
impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.library_paths.iter().try_for_each(|path| write!(f, " -L '{}'", path.display()))?;
        self.dialect.map_or(Ok(()), |dialect| write!(f, " --dialect {}", dialect.name()))
    }
}
