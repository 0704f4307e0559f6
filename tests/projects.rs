//! Projects: where their libraries are found, and `segue test`.

use crate::support::{Outcome, finish, segue};
use serde_json::{Value, json};
use tempfile::TempDir;

const LIBRARY: &str = "(define-library (app two) (export two) (import (scheme base))
  (begin (define two 2)))";

pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

pub fn run(folder: &TempDir, arguments: &[&str]) -> Outcome {
    finish(segue().current_dir(folder.path()).args(arguments))
}

const MAIN: (&str, &str) = ("tests/main.scm", "(import (scheme write) (app two)) (display two)");

#[test]
fn each_command_finds_libraries_from_the_root() {
    for (marker, library) in [
        ((".git/HEAD", ""), "app/two.sld"),
        (("segue.toml", ""), "src/app/two.sld"),
        (("segue.toml", "library-paths = [\"vendor\"]"), "vendor/app/two.sld"),
    ] {
        let project = folder(&[marker, (library, LIBRARY), MAIN]);
        assert_eq!(run(&project, &[MAIN.0]).stdout, "2");
        assert!(run(&project, &["debug", MAIN.0, "-x", "run"]).stdout.contains("run\n2\n"));
        assert_eq!(run(&project, &["check", MAIN.0]).stderr, "checked 1 file: no problems\n");
    }
}

#[test]
fn an_unknown_library_says_where_it_was_sought() {
    let project = folder(&[("segue.toml", ""), ("lib/other.scm", ""), MAIN]);
    let message =
        "there is no `app/two.sld` in `tests`, `.` or `lib`. Name its folder in `library-paths`";
    let outcome = run(&project, &[MAIN.0]);
    assert!(outcome.stderr.contains(message), "{outcome:?}");
}

#[test]
fn a_neighbour_does_not_hide_the_library_that_its_name_ends_in() {
    let project = folder(&[
        ("segue.toml", ""),
        ("app/rnrs.sls", "(library (app rnrs) (export one) (import (rnrs)) (define one 1))"),
        ("app/util.scm", "(define-module (app util) #:export (two)) (define two 0)"),
        ("util.scm", "(define-module (util) #:export (two)) (define two 2)"),
        ("app/main.sps", "(import (rnrs) (app rnrs) (util)) (write (list one two))"),
    ]);
    assert_eq!(run(&project, &["app/main.sps"]).stdout, "(1 2)");
    assert_eq!(run(&project, &["check", "app"]).stderr, "checked 3 files: no problems\n");
}

#[test]
fn a_faulty_manifest_is_reported_with_its_line() {
    for (manifest, problem) in [
        ("\nlibrary-paths = \"src\"", "segue.toml:2: expected a list of folders"),
        ("library_paths = []", "segue.toml:1: unknown key `library_paths`"),
        ("library-paths = [", "segue.toml:1: "),
    ] {
        let outcome =
            run(&folder(&[("segue.toml", manifest), ("app/two.sld", LIBRARY), MAIN]), &[MAIN.0]);
        assert!(outcome.stdout == "2" && outcome.stderr.contains(problem), "{outcome:?}");
    }
}

const SUITE: &str = "(import (scheme base) (scheme write) (srfi 64) (app two))
(define-syntax check (syntax-rules () ((_ a b) (test-equal a b))))
(define (last-in-body) (test-assert \"raises\" (raise 'oops)))
(test-begin \"all\")
(test-equal \"right\" 2 two)
(display \"hello\")
(test-group \"inner\"
  (check 3 two))
(last-in-body)
(test-skip 1)
(test-assert #f)
(test-end \"all\")";

#[test]
fn a_failed_test_is_given_with_its_file_and_line() {
    let files = [("segue.toml", ""), ("app/two.sld", LIBRARY), MAIN, ("tests/suite.scm", SUITE)];
    let outcome = run(&folder(&files), &["test", "tests"]);
    let report = "hello
tests/suite.scm:8:3: FAIL all: inner: (test-equal 3 two)
  expected: 3
  got:      2
tests/suite.scm:3:24: FAIL all: raises
  raised:   oops
1 passed, 2 failed, 1 skipped
";
    assert_eq!((outcome.code, &*outcome.stdout), (Some(1), report));
}

#[test]
fn an_error_outside_a_test_fails_its_file_and_no_other() {
    let passes = "(import (srfi 64)) (test-begin \"b\") (test-eqv 1 1) (test-end)";
    let files = [("a.scm", "(import (scheme base) (srfi 64))\n(car 1)"), ("b.scm", passes)];
    let project = folder(&files);
    let outcome = run(&project, &["test", "--format", "json"]);
    let events: Vec<Value> =
        outcome.stdout.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    let kinds: Vec<_> = events.iter().map(|it| it["event"].as_str().unwrap()).collect();
    assert_eq!((kinds, outcome.code), (vec!["file", "error", "file", "test", "summary"], Some(1)));
    assert_eq!((&events[1]["line"], &events[3]["result"]), (&json!(2), &json!("pass")));
    assert_eq!(run(&project, &["test", "b.scm"]).code, Some(0));
    assert_eq!(run(&project, &["test", "absent.scm"]).code, Some(2));
}
