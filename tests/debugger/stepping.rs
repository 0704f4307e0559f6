//! The rules of stepping, from tables. Each row gives commands and the lines that they stop at.

use super::{check, digest, folder_with, objects_in};

/// Frames move and split differently under these, which no step may notice.
const LAYOUTS: [&[&str]; 2] = [&[], &["--segment-size", "64", "--copy-bound", "8", "--gc-stress"]];

#[track_caller]
fn check_table(source: &str, rows: &[(&str, &str)]) {
    let folder = folder_with(source);
    let script = rows.iter().map(|(commands, _)| format!("delete | {commands}\n"));
    let expected: Vec<&str> = rows.iter().map(|row| row.1).collect();
    for flags in LAYOUTS {
        let objects = objects_in(&folder, flags, &script.clone().collect::<String>());
        assert_eq!(digest(&objects), expected.join(" "), "with {flags:?}");
    }
}

#[test]
fn calls_are_entered_passed_and_finished() {
    let source = "\
(define (square x)
  (* x x))
(define (sum a b)
  (let ((first (square a)))
    (+ first (square b) (square 1))))
(define total (sum 2 3))
(define done #t)";
    check_table(
        source,
        &[
            ("start | next | next | next", "1 3 6 7"),
            ("break 6 | run | step | step | step | step | step", "6 4 2 5 2 5"),
            ("break 4 | run | next | next | next", "4 5 6 7"),
            ("break 2 | run | delete | finish | finish", "2 5 6"),
            ("break 5 | run | step 2 | print x", "5 2 =1"),
            ("break 2 | break 6 | run | next", "6 2"),
            ("break 5 | run | next expression | step expression | print x", "5 5 2 =1"),
        ],
    );
}

#[test]
fn a_recursive_call_is_passed_whole() {
    let source = "\
(define (depth n)
  (let ((below (if (= n 0) 0 (depth (- n 1)))))
    (+ below 1)))
(depth 100)";
    check_table(
        source,
        &[
            ("break 2 if (= n 60) | run | next | print (list n below)", "2 3 =(60 60)"),
            ("break 2 if (= n 60) | run | finish | print n", "2 3 =61"),
            ("break 2 if (= n 60) | run | frame 5 | finish | print n", "2 3 =66"),
        ],
    );
}

#[test]
fn loops_stop_at_each_turn_however_they_are_written() {
    let source = "\
(define (count n)
  (unless (= n 0)
    (count (- n 1))))
(count 2)
(do ((i 0 (+ i 1))) ((= i 2)) (count 0))
(define done #t)";
    check_table(
        source,
        &[
            ("break 4 | run | step | next | next | print n", "4 2 3 2 =1"),
            ("break 5 | run | next | print i | next | next", "5 5 =1 5 6"),
        ],
    );
}

#[test]
fn stepping_into_a_jump_goes_through_the_winders() {
    let source = "\
(define k #f)
(define n 0)
(dynamic-wind
  (lambda ()
    (set! n (+ n 1)))
  (lambda ()
    (list (call/cc (lambda (c) (set! k c)))))
  (lambda () #f))
(when (= n 1)
  (dynamic-wind
    (lambda () #f)
    (lambda ()
      (k 'again))
    (lambda ()
      (set! n 10))))";
    check_table(
        source,
        &[
            ("break 13 | run | step | step | step", "13 15 5 7"),
            ("break 13 | run | next | print n", "13 7 =11"),
        ],
    );
}

#[test]
fn stepping_over_an_escape_stops_where_it_lands() {
    let source = "\
(define (search k)
  (for-each k '(1 2))
  'never)
(define (fail)
  (dynamic-wind list (lambda () (car 0))
    (lambda () 'passed)))
(list (call/cc search))
(list (call/1cc search))
(list (call/ec search))
(guard (e (#t
           (list e)))
  (fail)
  'never)";
    check_table(
        source,
        &[
            ("break 2 | run | next | c | next | c | next", "2 7 2 8 2 9"),
            ("break 5 | run | delete | next | next", "5 6 11"),
            ("break 5:33 | run | next", "5 11"),
            ("break 10 | run | delete | next | next", "10 12 11"),
        ],
    );
}

#[test]
fn stepping_over_a_switch_stops_when_this_thread_goes_on() {
    let by_hand = "\
(define ready '()) (define (enqueue k) (set! ready (append ready (list k))))
(define (work name)
  (yield)
  (list name))
(define (next) (let ((k (car ready))) (set! ready (cdr ready)) (k #f)))
(define (yield) (CAPTURE (lambda (k) (enqueue k) (next))))
(for-each (lambda (name) (enqueue (lambda (_) (work name) (next)))) '(a b c))
(CAPTURE (lambda (k) (enqueue (lambda (_) (yield) (k 0))) (next)))";
    let bundled = "\
(import (segue) (segue threads))
(define (work name)
  (yield)
  (list name))
(run-threads (lambda () (for-each (lambda (name) (spawn (lambda () (work name)))) '(a b c))))";
    let row = ("break 3 if (eq? name 'b) | run | next | print name", "3 4 =b");
    let restart = ("break 4 if (eq? name 'b) | run | restart-frame | print name", "4 3 =b");
    for source in
        [&by_hand.replace("CAPTURE", "call/cc"), &by_hand.replace("CAPTURE", "call/1cc"), bundled]
    {
        check_table(source, &[row, restart]);
    }
}

#[test]
fn libraries_and_templates_are_passed_unless_asked_for() {
    let source = "\
(define-syntax twice
  (syntax-rules ()
    ((_ e) (begin (list 1) e e))))
(define (double x)
  (* x 2))
(define all (map double '(1 2)))
(twice (double 3))
(define done #t)";
    check_table(
        source,
        &[
            ("break 6 | run | step | step | step", "6 5 5 6"),
            ("break 7 | run | next", "7 8"),
            ("break 3 | run", "3"),
        ],
    );
    let objects = objects_in(&folder_with(source), &[], "break 6 | run | libraries on | step");
    assert_eq!(objects.last().unwrap()["name"], "map");
}

#[test]
fn a_return_shows_its_value() {
    let folder = folder_with("(define (f)\n  (list 1 2))\n(length (f))");
    assert_eq!(objects_in(&folder, &[], "break f | run | finish")[2]["returned"], "(1 2)");
}

#[test]
fn tail_calls_are_remembered_in_constant_space() {
    let source = "\
(define (ping n) (if (= n 0) (car n) (pong (- n 1))))
(define (pong n) (ping n))
(list (ping 1000000))";
    let objects = objects_in(&folder_with(source), &["--max-memory", "8"], "run | backtrace");
    let rows = objects[1]["frames"].as_array().unwrap().iter();
    let rows: Vec<String> = rows.map(|it| format!("{} {}", it["kind"], it["line"])).collect();
    let expected = "frame 1,tail call 2,tail call 1,tail call 2,tail call 1,tail call 2,frame 3";
    assert_eq!(rows.join(",").replace('"', ""), expected);
}

#[test]
fn a_loop_at_the_start_of_a_procedure_is_no_call_of_it() {
    let source =
        "(define n 0)\n(define (f) (let loop () (set! n (+ n 1)) (if (odd? n) (loop))))\n(f) (f)";
    check(source, "break f | run | c | print n | c", "2 2 =2 exit:0");
}
