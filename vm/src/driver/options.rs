//! How a machine is set up, and what its front end is told of it.

use super::{Machine, library_files};
use crate::execution::{NativeOptions, builtins};
use crate::stack::StackOptions;
use segue_syntax::project::Project;
use segue_syntax::{Config, Dialect};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// The path and text of each file under `lib/`.
const BUNDLED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/bundled.rs"));

#[derive(Clone, Debug)]
pub struct Options {
    pub stack: StackOptions,
    /// The most live data, stack included, in MiB.
    pub max_memory: usize,
    /// Collects as often as is bearable, to bring out faults in the machine.
    pub gc_stress: bool,
    pub native: NativeOptions,
    /// Where to look for libraries, after the program's own folder.
    pub library_paths: Vec<PathBuf>,
    /// Without one, the program's project chooses.
    pub dialect: Option<Dialect>,
}

impl Options {
    pub const MEMORY_LIMITS: std::ops::RangeInclusive<usize> = 8..=1 << 20;

    /// Adds the settings of the project around the working folder, for a REPL, which has no file
    /// from which to find its project. Returns what is wrong with its manifest, if anything.
    pub fn add_working_project(&mut self) -> Option<String> {
        let project = Project::of(Path::new("repl"))?;
        self.library_paths.extend(project.library_paths);
        self.dialect = self.dialect.or(project.dialect);
        project.problem
    }
}

impl Machine {
    /// Whether the program has been told that an object is too large for `max_memory`. It can catch
    /// that error, so with another limit it might have gone another way from there.
    pub fn has_met_memory_limit(&self) -> bool {
        self.vm.heap.has_refused.get()
    }
}

impl Default for Options {
    fn default() -> Options {
        let stack = StackOptions::default();
        Options {
            stack,
            max_memory: 1024,
            gc_stress: false,
            native: NativeOptions::default(),
            library_paths: Vec::new(),
            dialect: None,
        }
    }
}

/// A debug build reads the libraries from the folder that `SEGUE_BUNDLED` names, if it is set, so
/// that a change to one can be tried without compiling anything.
fn bundled() -> &'static [(&'static str, &'static str)] {
    static FROM_DISK: LazyLock<Option<Vec<(&str, &str)>>> = LazyLock::new(|| {
        let root = PathBuf::from(std::env::var_os("SEGUE_BUNDLED")?);
        let load = |(name, path): (String, PathBuf)| {
            Ok((&*name.leak(), &*std::fs::read_to_string(path)?.leak()))
        };
        let files = library_files::list(&root).and_then(|it| it.into_iter().map(load).collect());
        Some(files.expect("SEGUE_BUNDLED names a folder of libraries"))
    });
    if cfg!(debug_assertions) { FROM_DISK.as_deref().unwrap_or(BUNDLED) } else { BUNDLED }
}

/// The configuration under which a front end agrees with this machine.
pub fn frontend_config(library_paths: Vec<PathBuf>) -> Config {
    Config {
        builtins: builtins::all().iter().map(|builtin| (builtin.name, builtin.library)).collect(),
        bundled: bundled(),
        library_paths,
        features: crate::library::builtins::feature_names(),
        ..Config::default()
    }
}
