//! What `segue run` says when a program or its command line is wrong.

use crate::support::{finish, run_source, segue};
use expect_test::{Expect, expect};

/// The report must be the same wherever segments end.
fn check(source: &str, report: Expect) {
    let outcome = run_source(&[], source);
    assert_eq!(outcome.code, Some(70));
    report.assert_eq(&outcome.stderr);
    assert_eq!(
        run_source(&["--segment-size", "64", "--copy-bound", "8"], source).stderr,
        outcome.stderr
    );
}

#[test]
fn an_error_shows_its_source_and_a_backtrace_across_records() {
    check(
        "(define (first-of x) (car x))\n(+ 1 (call/1cc (lambda (k) (* 2 (first-of 5)))))",
        expect![[r#"
            error: car: expected a pair, got 5
             --> main.scm:1:22
              |
            1 | (define (first-of x) (car x))
              |                      ^^^^^^^
            backtrace, innermost first:
              first-of at main.scm:1:22
              lambda at main.scm:2:33
              -- record 1, one-shot, from call/1cc at main.scm:2:6
              top level at main.scm:2:6
        "#]],
    );
}

#[test]
fn an_error_in_tail_position_keeps_its_frame() {
    check(
        "(define (f) (error \"no luck:\" 1 \"two\"))\n(f)",
        expect![[r#"
        error: no luck: 1 "two"
         --> main.scm:1:13
          |
        1 | (define (f) (error "no luck:" 1 "two"))
          |             ^^^^^^^^^^^^^^^^^^^^^^^^^^
        backtrace, innermost first:
          f at main.scm:1:13
          top level at main.scm:2:1
    "#]],
    );
    check(
        "(define (g x) x)\n(define (f) (g))\n(f)",
        expect![[r#"
        error: g: expected 1 argument, got 0
         --> main.scm:2:13
          |
        2 | (define (f) (g))
          |             ^^^
        backtrace, innermost first:
          f at main.scm:2:13
          top level at main.scm:3:1
    "#]],
    );
}

#[test]
fn an_error_inside_a_bundled_procedure_points_at_the_call() {
    let report = run_source(&[], "(define (f) (list (map car 5)))\n(f)").stderr;
    assert!(report.contains(" --> main.scm:1:19\n"), "{report}");
}

#[test]
fn recursion_is_folded() {
    check(
        "(define (ping n) (if (= n 0) (oops) (+ 1 (pong n))))\n\
         (define (pong n) (+ 1 (ping (- n 1))))\n\
         (ping 50000)",
        expect![[r#"
            error: unbound variable: oops
             --> main.scm:1:30
              |
            1 | (define (ping n) (if (= n 0) (oops) (+ 1 (pong n))))
              |                              ^^^^^^
            backtrace, innermost first:
              ping at main.scm:1:30
              pong at main.scm:2:23
              ping at main.scm:1:42
              ... the same 2 lines 49999 more times
              top level at main.scm:3:1
        "#]],
    );
}

#[test]
fn a_backtrace_with_no_cycle_is_cut_in_the_middle() {
    let source = "(define (f n) (cond ((= n 0) (oops))
                                      ((even? (modulo (* n n n) 1009)) (+ 1 (f (- n 1))))
                                      (else (+ 2 (f (- n 1))))))
                  (f 5000)";
    let report = run_source(&[], source).stderr;
    assert!(report.lines().count() < 70 && report.contains(" more lines\n"), "{report}");
    assert!(report.ends_with("top level at main.scm:4:19\n"), "{report}");
}

#[test]
fn a_second_shot_shows_all_three_places() {
    check(
        include_str!("debug/shot-twice.scm"),
        expect![[r#"
        error: attempt to enter a one-shot continuation that is already shot
          --> main.scm:12:5
           |
        12 |       (k #f)))
           |       ^^^^^^
           |       |
           |       first shot here
           |       entered again here
        ...
        15 | /   (call/1cc
        16 | |    (lambda (k)
        17 | |      (enqueue! k)
        18 | |      (enqueue! k)
        19 | |      (run-next))))
           | |_________________- captured here
        history of continuation 1:
          captured at main.scm:15:3
          first shot at main.scm:12:5
          entered again at main.scm:12:5
        backtrace, innermost first:
          run-next at main.scm:12:5
          worker at main.scm:26:5
          top level at main.scm:29:1
    "#]],
    );
}

#[test]
fn a_shot_by_returning_is_placed_at_the_return() {
    check(
        "(define k (call/1cc\n  (lambda (k)\n    k)))\n(k 1)",
        expect![[r#"
        error: attempt to enter a one-shot continuation that is already shot
         --> main.scm:4:1
          |
        1 |   (define k (call/1cc
          |  ___________-
        2 | |   (lambda (k)
        3 | |     k)))
          | |_____-_- captured here
          |       |
          |       first shot here
        4 |   (k 1)
          |   ^^^^^
          |   |
          |   entered again here
        history of continuation 1:
          captured at main.scm:1:11
          first shot at main.scm:3:5
          entered again at main.scm:4:1
        backtrace, innermost first:
          top level at main.scm:4:1
    "#]],
    );
}

#[test]
fn output_before_a_syntax_error_is_kept() {
    let outcome = run_source(&[], "(display 1)\n(if)");
    assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(70), "1"));
    assert!(outcome.stderr.starts_with("error[syntax]"), "{}", outcome.stderr);
}

#[test]
fn a_missing_file_is_wrong_usage() {
    let outcome = finish(segue().args(["run", "nowhere.scm"]));
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.starts_with("error: cannot read nowhere.scm: "), "{}", outcome.stderr);
}

#[test]
fn a_segment_under_64_words_is_wrong_usage() {
    let outcome = run_source(&["--segment-size", "63"], "1");
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.contains("63 is not in 64.."), "{}", outcome.stderr);
}

#[test]
fn flags_after_the_file_belong_to_the_program() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.scm"), "(write (command-line))").unwrap();
    for command in [&["a.scm"][..], &["run", "a.scm"], &["run", "-L", ".", "a.scm"]] {
        let outcome =
            finish(segue().current_dir(folder.path()).args(command).args(["--stats", "-h"]));
        assert_eq!(outcome.stdout, r#"("a.scm" "--stats" "-h")"#, "{outcome:?}");
    }
}

#[test]
fn completions_cover_the_flags() {
    let outcome = finish(segue().args(["completions", "bash"]));
    assert!(outcome.stdout.contains("--segment-size"), "{outcome:?}");
}

#[test]
fn an_unbound_name_gets_the_editors_advice() {
    for (source, advice) in [
        ("(lenght '(1))", "on line 1, `lenght` is not defined: did you mean `length`?"),
        (
            "(import (segue threads))\n(define (f) 1)",
            "on line 2, `define` is not defined: import it from (scheme base)",
        ),
        ("(zzzz 1\n  (qqqq 2))", "on line 1, `zzzz` is not defined"),
    ] {
        let report = run_source(&[], source).stderr;
        assert!(report.ends_with(&format!("help: {advice}\n")), "{report}");
    }
}

#[test]
fn a_debuggers_assertion_is_one_expression() {
    let arguments = ["debug", "-x", "break 2", "-x", "run", "-x", "assert n = 99"];
    let outcome = run_source(&arguments, "(define (f n)\n  (* n 2))\n(f 1)");
    assert_eq!(outcome.code, Some(1));
    assert!((outcome.stdout + &outcome.stderr).contains("expected one expression, got 3"));
}
