//! Past a limit comes a clear refusal, and below one, large programs and data just work.
//!
//! Every run is capped in processor time and address space, so a missing limit fails its test and
//! does not take the machine down. No test here is timed.

use crate::support::{Outcome, finish};
use std::process::{Command, Stdio};

const SMALL_HEAP: &str = "16";
const LARGE_HEAP: &str = "160";

fn run_capped(max_memory: &str, source: &str) -> Outcome {
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join("main.scm"), source).expect("the program is written");
    let mut command = Command::new(env!("CARGO_BIN_EXE_segue"));
    if cfg!(target_os = "linux") {
        command = Command::new("sh");
        command.args(["-c", "ulimit -t 60 && ulimit -v 3000000 && exec \"$0\" \"$@\""]);
        command.arg(env!("CARGO_BIN_EXE_segue"));
    }
    command.current_dir(folder.path()).stdin(Stdio::null());
    finish(command.args(["--max-memory", max_memory, "main.scm"]))
}

/// Returns the whole report, which must be short and hold one error.
#[track_caller]
fn check_refused(source: &str, message: &str) -> String {
    let Outcome { code, stderr, .. } = run_capped(SMALL_HEAP, source);
    assert_eq!(code, Some(70), "{stderr:.2000}");
    assert!(stderr.lines().next().is_some_and(|line| line.contains(message)), "{stderr:.2000}");
    assert_eq!(stderr.lines().filter(|line| line.starts_with("error")).count(), 1, "{stderr}");
    assert!(stderr.len() < 2000, "{stderr:.4000}");
    stderr
}

#[track_caller]
fn check_prints(source: &str, expected: &str) {
    let outcome = run_capped(LARGE_HEAP, source);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), expected), "{:.2000}", outcome.stderr);
}

/// `template` for each number below `count`, with `N` for that number and `M` for the next.
fn each(count: usize, template: &str) -> String {
    let line = |n: usize| template.replace('N', &n.to_string()).replace('M', &(n + 1).to_string());
    (0..count).map(|n| line(n) + "\n").collect()
}

#[test]
fn a_macro_may_walk_a_long_list_and_try_many_clauses_at_each_step() {
    let source = format!(
        "(define-syntax count-forms
           (lambda (use)
             (let walk ((forms (cdr (syntax->list use))) (count 0))
               (syntax-case forms ()
                 {} (() count) ((_ . rest) (walk (cdr forms) (+ count 1)))))))
         (display (count-forms {}))",
        each(12, "((\"N\" . rest) #f)"),
        each(1000, "x"),
    );
    check_prints(&source, "1000");
}

#[test]
fn endless_recursion_is_refused_with_a_folded_backtrace() {
    for source in [
        "(define (f n) (+ 1 (f n))) (f 1)",
        "(define (f n) (+ 1 (g n))) (define (g n) (map f (list n))) (f 1)",
        "(define (f n) (+ 1 (call/1cc (lambda (k) (f n))))) (f 1)",
        "(define (f n) (guard (e (#t 0)) (+ 1 (f n)))) (f 1)",
        "(define (f e) (with-exception-handler f (lambda () (raise e)))) (f 1)",
    ] {
        let report = check_refused(source, "recursion too deep: the program needs over 16 MiB");
        assert!(report.contains("more times") && report.contains("top level at"), "{report}");
    }
}

#[test]
fn endless_allocation_is_refused() {
    for step in ["(cons 1 x)", "(append x x)", "(list (call/cc values) x)"] {
        check_refused(&format!("(let loop ((x '(1))) (loop {step}))"), "needs over 16 MiB");
    }
    let symbols = "(do ((n 0 (+ n 1)) (kept '() (cons (string->symbol (number->string n)) kept)))
                     (#f))";
    check_refused(symbols, "out of memory: the program needs over 16 MiB");
    let strings = "(let loop ((x \"a\")) (loop (string-append x x)))";
    check_refused(strings, "string-append: out of memory");
    let port = "(let ((port (open-output-string)) (text (make-string 9000)))
                  (do () (#f) (write-string text port)))";
    check_refused(port, "write-string: out of memory");
}

#[test]
fn one_huge_object_is_refused_and_the_error_can_be_caught() {
    for (call, message) in [
        ("(make-vector 100000000000)", "make-vector: out of memory"),
        ("(make-string 100000000000)", "make-string: out of memory"),
        ("(make-list 100000000000)", "make-list: out of memory"),
        ("(expt 7 (expt 10 12))", "expt: the result is too large"),
    ] {
        check_refused(call, message);
        check_prints(&format!("(display (guard (e (#t 'caught)) {call}))"), "caught");
    }
}

#[test]
fn a_macro_that_grows_without_end_is_refused() {
    for rule in ["(_ x ...) (grow x ... x ...)", "(_ x) (list (grow x))"] {
        let source = format!("(define-syntax grow (syntax-rules () ({rule}))) (grow 1)");
        check_refused(&source, "does a macro expand for ever?");
    }
}

#[test]
fn two_million_open_parentheses_are_refused() {
    for opener in ["(", "'"] {
        check_refused(&opener.repeat(2_000_000), "forms are nested more than 10000 deep");
    }
}

#[test]
fn a_source_file_over_the_limit_is_refused() {
    let outcome = run_capped(SMALL_HEAP, &" ".repeat(segue_syntax::limits::SOURCE_BYTES + 1));
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.contains("a source file is limited to 64 MiB"), "{}", outcome.stderr);
}

#[test]
fn a_call_wider_than_a_frame_is_refused() {
    check_refused(&format!("(list {})", "1 ".repeat(70_000)), "more than 65000 variables");
}

#[test]
fn data_nested_a_million_deep_is_written_read_compared_and_collected() {
    let source = "
        (define data (do ((n 0 (+ n 1)) (x '() (list x))) ((= n 1000000) x)))
        (define port (open-output-string))
        (write data port)
        (display (equal? data (read (open-input-string (get-output-string port)))))";
    check_prints(source, "#t");
}

#[test]
fn a_long_file_runs() {
    let definitions = each(5_000, "(define (fM x)\n  (if (< x 0) 'none (+ 1 (fN x))))");
    check_prints(&format!("(define (f0 x) x) {definitions} (display (f5000 0))"), "5000");
}

#[test]
fn ten_thousand_clauses_and_bindings_run() {
    let clauses = each(10_000, "((= x N) M)");
    check_prints(&format!("(define (f x) (cond {clauses})) (display (f 9999))"), "10000");
    let bindings = each(10_000, "(xM (+ xN 1))");
    check_prints(&format!("(define (f x0) (let* ({bindings}) x10000)) (display (f 0))"), "10000");
}

#[test]
fn huge_argument_lists_are_passed() {
    let (parameters, arguments) = (each(20_000, "xM"), each(20_000, "M"));
    check_prints(&format!("(define (f {parameters}) x20000) (display (f {arguments}))"), "20000");
    let source = "
        (define (count . all) (length all))
        (define many (make-list 1000000 1))
        (display (list (apply count many) (apply + many)
                       (call-with-values (lambda () (call/cc (lambda (k) (apply k many)))) count)))";
    check_prints(source, "(1000000 1000000 1000000)");
}
