//! The project that a file belongs to, whose folders are searched for libraries, and its settings.

use crate::Dialect;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};
use toml::de::DeTable;

/// The file that marks a project's root and holds its settings.
pub const MANIFEST: &str = "segue.toml";

/// The manifest's key for the folders that hold libraries.
const LIBRARY_PATHS: &str = "library-paths";

/// The manifest's key for the dialect of the project's programs.
const DIALECT: &str = "dialect";

/// The folders under the root that are searched whether or not the manifest names them.
const USUAL_FOLDERS: [&str; 2] = ["lib", "src"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Project {
    /// The nearest folder above the file that has a manifest or `.git`.
    pub root: PathBuf,
    /// The folders that the manifest names, then the root, then its `lib` and `src` if they exist.
    pub library_paths: Vec<PathBuf>,
    pub dialect: Option<Dialect>,
    /// A warning that the manifest is ignored, with the place and what is wrong there.
    pub problem: Option<String>,
}

impl Project {
    /// The project that holds `file`, which need not exist. Where `file` is relative and the root
    /// is in the working folder, the project's paths are relative too, so that messages are short.
    pub fn of(file: &Path) -> Option<Project> {
        let absolute = normal(&std::path::absolute(file).ok()?);
        let is_root = |it: &&Path| it.join(MANIFEST).is_file() || it.join(".git").exists();
        let root = absolute.ancestors().skip(1).find(is_root)?;
        let here = std::env::current_dir().ok().filter(|_| file.is_relative());
        let root = here.and_then(|here| root.strip_prefix(here).ok()).unwrap_or(root).to_owned();
        let (manifest, problem) = match Manifest::read(&root.join(MANIFEST)) {
            Ok(manifest) => (manifest, None),
            Err(problem) => (
                Manifest::default(),
                Some(format!("the project's settings are ignored: {problem}")),
            ),
        };
        let named = manifest.library_paths.iter().map(|folder| normal(&root.join(folder)));
        let usual = USUAL_FOLDERS.iter().map(|it| root.join(it)).filter(|it| it.is_dir());
        let mut library_paths = Vec::new();
        for folder in named.chain([root.clone()]).chain(usual) {
            if !library_paths.contains(&folder) {
                library_paths.push(folder);
            }
        }
        Some(Project { root, library_paths, dialect: manifest.dialect, problem })
    }
}

/// What a manifest says.
#[derive(Default)]
struct Manifest {
    library_paths: Vec<String>,
    dialect: Option<Dialect>,
}

impl Manifest {
    /// A manifest that does not exist says nothing. The error starts with the place of the mistake.
    fn read(path: &Path) -> Result<Manifest, String> {
        let mut manifest = Manifest::default();
        let text = match crate::encoding::read_file(path).map(|it| it.text) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(manifest),
            read => read.map_err(|error| format!("cannot read {}: {error}", path.display()))?,
        };
        let at = |offset: usize, message: &str| {
            let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
            format!("{}:{line}: {message}", path.display())
        };
        let table = DeTable::parse(&text)
            .map_err(|error| at(error.span().map_or(0, |span| span.start), error.message()))?;
        for (key, value) in table.get_ref() {
            let (start, value) = (value.span().start, value.get_ref());
            match key.get_ref().as_ref() {
                LIBRARY_PATHS => {
                    let wrong = || at(start, "expected a list of folders, such as [\"src\"]");
                    for folder in value.as_array().ok_or_else(wrong)? {
                        let folder = folder.get_ref().as_str().ok_or_else(wrong)?;
                        manifest.library_paths.push(folder.to_owned());
                    }
                }
                DIALECT => {
                    let dialect = value.as_str().unwrap_or_default().parse::<Dialect>();
                    manifest.dialect = Some(dialect.map_err(|wrong| at(start, &wrong))?);
                }
                unknown => {
                    let expected = format!("expected `{LIBRARY_PATHS}` or `{DIALECT}`");
                    return Err(at(
                        key.span().start,
                        &format!("unknown key `{unknown}`: {expected}"),
                    ));
                }
            }
        }
        Ok(manifest)
    }
}

/// The text of a manifest with `folder` put first among its library paths, if that text is valid.
pub fn with_library_path(manifest: &str, folder: &str) -> Option<String> {
    let table = DeTable::parse(manifest).ok()?;
    let entry = format!("\"{}\"", folder.replace('\\', "/").replace('"', "\\\""));
    let Some((_, value)) = table.get_ref().iter().find(|it| it.0.get_ref() == LIBRARY_PATHS) else {
        return Some(format!("{LIBRARY_PATHS} = [{entry}]\n{manifest}"));
    };
    let comma = if value.get_ref().as_array()?.is_empty() { "" } else { ", " };
    let (before, after) = manifest.split_at(value.span().start + "[".len());
    Some([before, &entry, comma, after].concat())
}

/// `path` without `.` and `..`. Links are not followed, so a path stays as its user spells it.
pub fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}
