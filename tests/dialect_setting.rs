//! `--dialect`, and the same setting in a project's manifest.

use crate::projects::{folder, run};

/// Only Chez Scheme's `case` compares strings, and only its engines run twice.
const CHEZ: (&str, &str) = (
    "main.ss",
    "(import (rnrs lists))
(define rest ((make-engine (lambda () (do ((i 0 (+ i 1))) ((= i 200) i)))) 20 list values))
(define (finish) (rest 1000 (lambda (left value) value) list))
(set! undefined-so-far (case (string #\\a) ((\"a\") 'chez) (else 'other)))
(write (list undefined-so-far (finish) (finish) (error? (make-assertion-violation))))",
);
const CHEZ_OUTPUT: &str = "(chez 200 200 #f)";

const GUILE: (&str, &str) = (
    "main.scm",
    "(define-record-type point (make-point x) point? (x point-x))
(write (list (cond-expand (guile 'guile) (else 'other))
             (string-split \"a1b\" char-set:digit)
             (equal? (make-point 1) (make-point 1))
             (+ 1 (floor/ 7 2))))",
);
const GUILE_OUTPUT: &str = "(guile (\"a\" \"b\") #t 4)";

#[test]
fn every_command_takes_the_dialect_from_the_flag_or_the_manifest() {
    for (name, program, output) in [("chez", CHEZ, CHEZ_OUTPUT), ("guile", GUILE, GUILE_OUTPUT)] {
        let manifest = format!("dialect = \"{name}\"");
        for (manifest, flags) in [(&*manifest, &[][..]), ("", &["--dialect", name][..])] {
            let project = folder(&[("segue.toml", manifest), program]);
            let command = |rest: &[&str]| run(&project, &[flags, rest].concat());
            assert_eq!(command(&[program.0]).stdout, output);
            assert!(command(&["debug", program.0, "-x", "run"]).stdout.contains(output));
            let checked = command(&["check", "--run", program.0]);
            assert_eq!(checked.stderr, "checked 1 file: no problems\n", "{checked:?}");
        }
    }
}

#[test]
fn a_manifest_may_be_in_any_encoding_that_source_may() {
    let utf16 =
        "\u{feff}dialect = \"chez\"\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [utf16, b"# caf\xe9\ndialect = \"chez\"".to_vec()] {
        let project = folder(&[CHEZ]);
        std::fs::write(project.path().join("segue.toml"), bytes).unwrap();
        assert_eq!(run(&project, &[CHEZ.0]).stdout, CHEZ_OUTPUT);
    }
}

#[test]
fn the_flag_overrides_the_manifest() {
    let project = folder(&[("segue.toml", "dialect = \"chez\""), CHEZ]);
    let outcome = run(&project, &["--dialect", "segue", CHEZ.0]);
    assert!(outcome.stderr.contains("unbound variable: undefined-so-far"), "{outcome:?}");
}

#[test]
fn a_library_sees_only_its_imports_in_any_dialect() {
    let library =
        ("two.sls", "(library (two) (export two) (import (scheme base)) (define two (add1 1)))");
    let project = folder(&[library, ("main.ss", "(import (two)) (write two)")]);
    let outcome = run(&project, &["--dialect", "chez", "main.ss"]);
    assert!(outcome.stderr.contains("unbound variable: add1"), "{outcome:?}");
}

#[test]
fn a_guile_module_is_the_same_in_any_dialect() {
    let module =
        "(define-module (main)) (write (case (string #\\a) ((\"a\") 'chez) (else 'guile)))";
    let outcome = run(&folder(&[("main.scm", module)]), &["--dialect", "chez", "main.scm"]);
    assert_eq!(outcome.stdout, "guile");
}

#[test]
fn the_repl_takes_the_settings_of_the_project_that_it_starts_in() {
    let library = ("lib/two.sls", "(library (two) (export two) (import (rnrs)) (define two 2))");
    let input = ("input", "(import (two)) (display (cond-expand (guile two) (else 0)))");
    let project = folder(&[("segue.toml", "dialect = \"guile\""), library, input]);
    let input = std::fs::File::open(project.path().join(input.0)).unwrap();
    let output = crate::support::segue().current_dir(project.path()).stdin(input).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), "2");
}

#[test]
fn an_unknown_dialect_is_refused_with_the_known_ones() {
    let project = folder(&[("segue.toml", "\ndialect = \"racket\""), ("main.scm", "(display 1)")]);
    let outcome = run(&project, &["main.scm"]);
    let problem = "segue.toml:2: expected a dialect, one of \"segue\", \"chez\", \"guile\"";
    assert!(outcome.stdout == "1" && outcome.stderr.contains(problem), "{outcome:?}");
    assert!(run(&project, &["repl"]).stderr.contains(problem));
    let outcome = run(&project, &["--dialect", "racket", "main.scm"]);
    assert!(
        outcome.code == Some(2) && outcome.stderr.contains("segue, chez, guile"),
        "{outcome:?}"
    );
}
