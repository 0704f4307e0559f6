//! How a machine is set up, and what its front end is told of it.

use crate::builtins;
use crate::stack::StackOptions;
use segue_syntax::Config;
use std::path::PathBuf;

/// The path and text of each file under `lib/`.
const BUNDLED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/bundled.rs"));

#[derive(Clone, Debug)]
pub struct Options {
    pub stack: StackOptions,
    /// The most live data, stack included, in MiB.
    pub max_memory: usize,
    /// Collects as often as is bearable, to bring out faults in the machine.
    pub gc_stress: bool,
    /// Where to look for libraries, after the program's own folder.
    pub library_paths: Vec<PathBuf>,
}

impl Options {
    pub const MEMORY_LIMITS: std::ops::RangeInclusive<usize> = 8..=1 << 20;
}

impl Default for Options {
    fn default() -> Options {
        let stack = StackOptions::default();
        Options { stack, max_memory: 1024, gc_stress: false, library_paths: Vec::new() }
    }
}

/// The configuration under which a front end agrees with this machine.
pub fn frontend_config(library_paths: Vec<PathBuf>) -> Config {
    Config {
        builtins: builtins::all().iter().map(|builtin| (builtin.name, builtin.library)).collect(),
        bundled: BUNDLED,
        library_paths,
        features: features(),
        ..Config::default()
    }
}

pub(crate) fn features() -> Vec<&'static str> {
    use std::env::consts::{ARCH, FAMILY, OS};
    let language =
        ["r7rs", "exact-closed", "exact-complex", "ieee-float", "full-unicode", "ratios"];
    let architecture = if ARCH == "x86_64" { "x86-64" } else { ARCH };
    language.into_iter().chain(["segue", FAMILY, OS, architecture, "little-endian"]).collect()
}
