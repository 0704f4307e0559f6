//! Procedural macros as an editor runs them.

use segue_syntax::Frontend;
use segue_syntax::source::{FileKind, SourceFile};
use segue_vm::{Sandbox, frontend_config};

/// The expansion of the last form of `text`, and every diagnostic.
fn expand_in(frontend: &mut Frontend, sandbox: &mut Sandbox, text: &str) -> (String, Vec<String>) {
    let mut program = frontend.open_text(SourceFile::new("a.scm", FileKind::Disk, text), None);
    let forms: Vec<_> = std::iter::from_fn(|| frontend.next_form(&mut program, sandbox)).collect();
    let last = forms.last().and_then(|form| form.unit.as_ref()).unwrap();
    let messages = forms.iter().flat_map(|form| &form.diagnostics).map(|it| it.message.clone());
    (frontend.expansion(last, last.root).to_string(), messages.collect())
}

#[track_caller]
fn check(text: &str, expansion: &str, errors: &[&str]) {
    let mut frontend = Frontend::new(frontend_config(Vec::new()));
    let found = expand_in(&mut frontend, &mut Sandbox::default(), text);
    assert_eq!(found, (expansion.into(), errors.iter().map(|it| it.to_string()).collect()));
}

#[test]
fn only_the_definitions_that_a_macro_reaches_are_run() {
    check(
        "(define stuck (let loop () (loop)))
         (define-macro (m) (total))
         (define (total) (apply + (map abs '(-1 2))))
         (m)",
        "3",
        &[],
    );
}

#[test]
fn real_errors_are_reported() {
    check("(define-macro (m) (error \"no\" 1)) (m)", "(invalid)", &["no 1"]);
    let looping = "this macro runs for too long: does it loop for ever?";
    check("(define-macro (m) (let loop () (loop))) (m)", "(invalid)", &[looping]);
    let greedy =
        "(define-macro (m) (let loop ((all '())) (loop (cons (make-vector 9999) all)))) (m)";
    check(greedy, "(invalid)", &["this macro ran out of memory"]);
}

#[test]
fn errors_that_the_sandbox_may_have_caused_are_not() {
    check("(define-macro (m) (read (open-input-file \"Cargo.toml\"))) (m)", "(invalid)", &[]);
    check("(define a #f) (set! a '(1)) (define-macro (m) (car a)) (m)", "(invalid)", &[]);
    check("(define-macro (m) (elsewhere)) (m)", "(invalid)", &[]);
}

#[test]
fn a_snapshot_serves_a_warm_front_end() {
    let (mut frontend, mut sandbox) =
        (Frontend::new(frontend_config(Vec::new())), Sandbox::default());
    assert_eq!(frontend.load_bundled(&mut sandbox).diagnostics, []);
    let library = "(define-library (a) (export m) (import (segue))
                     (begin (define (f) (car (map - '(1)))) (define-macro (m) (f))))
                   1";
    expand_in(&mut frontend, &mut sandbox, library);
    let found =
        expand_in(&mut frontend.clone(), &mut sandbox.snapshot().into(), "(import (a)) (m)");
    assert_eq!(found, ("-1".into(), vec![]));
}
