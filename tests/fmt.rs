//! `segue fmt`: what happens to files. The rules of indentation are tested in the `lsp` crate.

use crate::support::{Outcome, finish, segue};
use std::path::Path;

const BEFORE: &str = "(list \"é\"\r\n2)";
const AFTER: &str = "(list \"é\"\r\n      2)";

fn fmt(folder: &Path, arguments: &[&str]) -> Outcome {
    finish(segue().current_dir(folder).arg("fmt").args(arguments))
}

fn folder_with(bytes: impl AsRef<[u8]>) -> (tempfile::TempDir, std::path::PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a b.scm");
    std::fs::write(&file, bytes).unwrap();
    (folder, file)
}

#[test]
fn each_encoding_is_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|char| char as u8).collect(),
    ];
    for encode in encodings {
        let (folder, file) = folder_with(encode(BEFORE));
        assert_eq!(fmt(folder.path(), &["."]).code, Some(0));
        assert_eq!(std::fs::read(file).unwrap(), encode(AFTER));
    }
}

#[test]
fn checking_changes_nothing() {
    let (folder, file) = folder_with(BEFORE);
    let outcome = fmt(folder.path(), &["--check", "a b.scm"]);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(1), "a b.scm:2: not formatted\n"));
    assert_eq!(std::fs::read_to_string(&file).unwrap(), BEFORE);
    std::fs::write(&file, AFTER).unwrap();
    assert_eq!(fmt(folder.path(), &["--check", "."]).code, Some(0));
}

#[test]
fn a_broken_file_is_left_alone() {
    let (folder, file) = folder_with("  (list 1");
    let outcome = fmt(folder.path(), &["a b.scm"]);
    assert!(outcome.stderr.starts_with("error[syntax]: this `(` is never closed"), "{outcome:?}");
    assert_eq!((outcome.code, &*std::fs::read_to_string(file).unwrap()), (Some(1), "  (list 1"));
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_the_mode_is_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (folder, file) = folder_with(BEFORE);
    std::fs::set_permissions(&file, PermissionsExt::from_mode(0o751)).unwrap();
    symlink(&file, folder.path().join("link")).unwrap();
    assert_eq!(fmt(folder.path(), &["link"]).code, Some(0));
    assert!(folder.path().join("link").is_symlink());
    assert_eq!(std::fs::read_to_string(&file).unwrap(), AFTER);
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o751);
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_file_and_no_other() {
    let (folder, file) = folder_with(BEFORE);
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" fmt .";
    let mut shell = std::process::Command::new("sh");
    let outcome =
        finish(shell.current_dir(folder.path()).args(["-c", script, env!("CARGO_BIN_EXE_segue")]));
    assert!(
        outcome.stderr.starts_with("error: cannot format ./a b.scm: File too large"),
        "{outcome:?}"
    );
    assert_eq!((outcome.code, &*std::fs::read_to_string(file).unwrap()), (Some(2), BEFORE));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
