//! Holds Chez Scheme, Segue and the reference evaluator against each other. See `tests/chez/run`.

use super::compare::rename_errors;
use super::generate::{Dialect, program};
use super::on_large_stack;
use super::reference::{Ending, PRELUDE, evaluate};
use super::sexp::join;
use super::subject::{Manner, Subject};
use crate::seeds::seeds;
use std::process::Command;

/// Runs each program's forms one at a time, and prints a line for it. Chez Scheme's handler for
/// uncaught errors is set without a winder, which would get between a program and its one-shots.
const DRIVER: &str = r#"
(define error-object? condition?)
(define (error-object-message condition) "error")
(define forms '())
;; Its collector promotes one-shot continuations, so it runs only between programs.
(collect-request-handler void)
(define (run program)
  (collect)
  (set! forms (append prelude program))
  (display (call/cc (lambda (end)
                      (base-exception-handler (lambda (raised) (end "Uncaught\n")))
                      (let next ()
                        (if (null? forms)
                            "Finished\n"
                            (let ((form (car forms)))
                              (set! forms (cdr forms))
                              (interpret form)
                              (next))))))))
"#;

#[test]
#[ignore = "needs Chez Scheme: tests/chez/run"]
fn chez_scheme_agrees_on_the_shared_subset() {
    on_large_stack(|| {
        let mut subject = Subject::new(&segue_vm::Options::default());
        let mut script =
            format!("{}{DRIVER}(define prelude '({PRELUDE})) (begin ", include_str!("show.scm"));
        let mut cases = Vec::new();
        for seed in seeds(2000) {
            let dialect = if seed % 3 == 0 { Dialect::Bare } else { Dialect::Portable };
            let program = program(seed, dialect);
            let verdict = evaluate(&program);
            // Elsewhere Chez Scheme's `guard` promotes, and its winders run before it refuses.
            let comparable = match dialect {
                Dialect::Bare => matches!(verdict.ending, Ending::Finished | Ending::Uncaught),
                _ => verdict.ending == Ending::Finished && !verdict.shot_twice,
            };
            if comparable {
                let (output, ending) = subject.run(&program, Manner::Plain);
                let text = join(&program, "\n");
                assert!(verdict.allows(&output, ending), "Segue and the model differ on\n{text}");
                script += &format!("(run '({text}))\n");
                cases.push((
                    seed,
                    text,
                    format!("{}{ending:?}", rename_errors(&output, |_| "error")),
                ));
            }
        }
        let file = tempfile::NamedTempFile::new().expect("a temporary file");
        // One form holds them all, since a second shot makes Chez Scheme close the script.
        std::fs::write(&file, script + "(exit))").expect("the script is written");
        let chez = Command::new("chezscheme").arg("--script").arg(file.path()).output();
        let chez = chez.expect("chezscheme is installed");
        let printed = String::from_utf8_lossy(&chez.stdout);
        let mut lines = printed.lines();
        for (seed, text, line) in &cases {
            let errors = String::from_utf8_lossy(&chez.stderr);
            assert_eq!(
                lines.next(),
                Some(&**line),
                "Chez is on the left, seed {seed}:\n{text}\n{errors}"
            );
        }
        let refusals = cases.iter().filter(|it| it.2.ends_with("Uncaught")).count();
        println!("{} programs agree, of which {refusals} end in a second shot", cases.len());
    });
}
