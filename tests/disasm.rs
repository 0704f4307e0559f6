//! `segue disasm`.

use crate::support::run_source;

#[test]
fn a_frame_size_word_names_its_live_slots_under_its_source_line() {
    let outcome = run_source(&["disasm"], "(define (f g n)\n  (g 1 (g n))\n  n)");
    let lines =
        outcome.stdout.lines().map(|it| it.split_whitespace().collect::<Vec<_>>().join(" "));
    let lines: Vec<String> = lines.collect();
    assert!(lines[0].starts_with("f at main.scm:1:1, "), "{outcome:?}");
    assert_eq!(lines[1], "; 2: (g 1 (g n))");
    let word = "Frame size=7, live: s1 s2=g s3=n s6";
    assert!(lines.iter().any(|line| line.ends_with(word)), "{outcome:?}");
}

#[test]
fn macros_run_and_the_program_does_not() {
    let source = "(define (answer) (* 6 7))
                  (define-syntax m (lambda (form) (answer)))
                  (display (string-append \"ran\" \"!\"))
                  (exit (m))";
    let outcome = run_source(&["disasm"], source);
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
    assert!(outcome.stdout.contains(", 42\n") && !outcome.stdout.contains("ran!"), "{outcome:?}");
}

#[test]
fn a_macro_that_needs_the_program_to_run_is_an_error() {
    let source = "(define-syntax m (lambda (form) (read (open-input-file \"main.scm\")))) (m)";
    let outcome = run_source(&["disasm"], source);
    assert_eq!(outcome.code, Some(70));
    assert!(outcome.stderr.contains("without running the program"), "{outcome:?}");
}

#[test]
fn a_broken_form_is_reported_and_the_rest_is_listed() {
    let outcome = run_source(&["disasm"], "(if)\n(define (f) 1)");
    assert_eq!(outcome.code, Some(70));
    assert!(outcome.stderr.contains("main.scm:1:1"), "{outcome:?}");
    assert!(outcome.stdout.starts_with("f at main.scm:2:1"), "{outcome:?}");
}

#[test]
fn the_output_may_not_replace_the_program() {
    for command in [["disasm", "--elf", "./main.scm"], ["trace", "--html", "./main.scm"]] {
        let outcome = run_source(&command, "1");
        let expected = "error: cannot write ./main.scm: it is the program\n";
        assert_eq!((outcome.code, &*outcome.stderr), (Some(2), expected));
    }
}
