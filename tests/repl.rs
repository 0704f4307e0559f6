//! `segue repl` on piped input.

use crate::support::{Outcome, finish, segue};
use std::io::{Seek, Write};

fn session(arguments: &[&str], text: &str) -> Outcome {
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(text.as_bytes()).unwrap();
    input.rewind().unwrap();
    finish(segue().args(arguments).stdin(input))
}

#[track_caller]
fn check(text: &str, expected: &str) {
    let outcome = session(&["repl"], text);
    assert_eq!((outcome.code, &*outcome.stdout, &*outcome.stderr), (Some(0), expected, ""));
}

#[test]
fn segue_alone_is_the_loop() {
    assert_eq!(session(&[], "(+ 1 2)").stdout, "3\n");
}

#[test]
fn each_value_is_written_on_a_line_of_its_own() {
    check(
        "(define x \"a\") x (values 1 2) (values)\n(begin (display x) 3)\n",
        "\"a\"\n1\n2\na\n3\n",
    );
}

#[test]
fn a_form_may_take_several_lines() {
    check("(list 1 ; )\n #\\( \"a\n)\")\n'\nb #|\n|#\n", "(1 #\\( \"a\\n)\")\nb\n");
}

#[test]
fn an_import_adds_to_the_names() {
    check("(import (only (srfi 64) test-runner?))\n(list (test-runner? 1) (add1 1))", "(#f 2)\n");
}

#[test]
fn an_earlier_line_can_be_entered_again() {
    check(
        "(define k #f)\n(+ 1 (call/cc (lambda (c) (set! k c) 1)))\n(k 5)\n(k 6) 'on\n",
        "2\n6\n7\non\n",
    );
}

#[test]
fn the_program_reads_the_lines_after_its_form() {
    check("(read-line)\nnot (code\n(+ 1 2)\n", "\"not (code\"\n3\n");
}

#[test]
fn errors_keep_the_session_and_set_the_exit_code() {
    let text = "(define x 1)\n(with-output-to-string (lambda () (car x))) 'dropped\n(if)\n)\nx\n(x";
    let outcome = session(&["repl"], text);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(70), "1\n"));
    let errors: Vec<_> = outcome.stderr.lines().filter(|line| line.starts_with("error")).collect();
    assert_eq!((errors.len(), errors[0]), (4, "error: car: expected a pair, got 1"));
    assert!(outcome.stderr.contains("<entry 2>:1:35"), "{}", outcome.stderr);
}

#[test]
fn the_session_outlives_endless_recursion() {
    let outcome = session(&["--max-memory", "8"], "(define (f) (+ 1 (f)))\n(f)\n(make-list 2 0)\n");
    assert!(outcome.stderr.starts_with("error: recursion too deep"), "{}", outcome.stderr);
    assert_eq!(outcome.stdout, "(0 0)\n");
}

#[test]
fn exit_ends_the_session() {
    let outcome = session(&["repl"], "(display 1) (exit 4)\n(display 2)\n");
    assert_eq!((outcome.code, &*outcome.stdout), (Some(4), "1"));
}
