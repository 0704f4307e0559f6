//! Segue against a reference evaluator, on generated programs. See `tests/README.md`.

mod chez;
mod compare;
mod generate;
mod reference;
mod sexp;
mod shrink;
mod subject;

use crate::seeds::seeds;
use fastrand::Rng;
use generate::Dialect;
use reference::{Ending, evaluate};
use segue_vm::Options;
use sexp::{Sexp, join};
use std::panic::{AssertUnwindSafe, catch_unwind};
use subject::{Manner, Subject, random_options};

/// So many seeds in a row share their options, and so a machine.
const BATCH: u64 = 16;

/// The reference evaluator's continuations are dropped recursively.
fn on_large_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(256 << 20).spawn(test).expect("a thread");
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

/// How Segue's run of `program` differs from the model's, if both take it for a program.
fn difference(
    subject: &mut Subject,
    options: &Options,
    program: &[Sexp],
    manner: Manner,
) -> Option<String> {
    let verdict = evaluate(program);
    if verdict.ending == Ending::Rejected {
        return None;
    }
    let Ok((output, ending)) = catch_unwind(AssertUnwindSafe(|| subject.run(program, manner)))
    else {
        *subject = Subject::new(options);
        return Some("Segue panicked".into());
    };
    (ending != Ending::Rejected && !verdict.allows(&output, ending)).then(|| {
        format!(
            "model: {:.2000}{:?}\nSegue: {output:.2000}{ending:?}",
            verdict.output, verdict.ending
        )
    })
}

#[test]
fn generated_programs_do_what_the_model_says() {
    on_large_stack(|| {
        let (seeds, mut endings) = (seeds(320), [0; 4]);
        for batch in seeds.start / BATCH..seeds.end.div_ceil(BATCH) {
            let options = random_options(&mut Rng::with_seed(batch));
            let mut subject = Subject::new(&options);
            for seed in (batch * BATCH..(batch + 1) * BATCH).filter(|it| seeds.contains(it)) {
                let program = generate::program(seed, Dialect::Segue);
                let verdict = evaluate(&program);
                endings[verdict.ending as usize] += 1;
                if verdict.ending == Ending::Rejected {
                    continue;
                }
                // A program that has gone past what is specified may never end.
                let manners = [Manner::Plain, Manner::random(&mut Rng::with_seed(!seed))];
                let count = if verdict.ending == Ending::Unspecified { 1 } else { 2 };
                for manner in manners.into_iter().take(count) {
                    let run = catch_unwind(AssertUnwindSafe(|| subject.run(&program, manner)));
                    if !run.is_ok_and(|(output, ending)| verdict.allows(&output, ending)) {
                        eprintln!("FIRST_SEED={seed} fails when run {manner:?} with {options:?}");
                        panic!("{}", explain(&options, &program, manner));
                    }
                }
            }
        }
        let [finished, uncaught, unspecified, rejected] = endings;
        println!(
            "{finished} finished, {uncaught} failed, {unspecified} unspecified, {rejected} too long"
        );
        assert!(unspecified + rejected <= 1 + (finished + uncaught) / 5, "too few are judged");
    });
}

fn explain(options: &Options, program: &[Sexp], manner: Manner) -> String {
    let mut subject = Subject::new(options);
    let mut differs = |program: &[Sexp]| difference(&mut subject, options, program, manner);
    let small = shrink::shrink(program, |it| differs(it).is_some());
    let difference =
        differs(&small).unwrap_or("Segue refuses it, or it fails only after others".into());
    format!("after vm/tests/model/prelude.scm:\n{}\n{difference}", join(&small, "\n"))
}
