//! The reference evaluator: a CEK machine whose continuation is a linked list of frames.
//!
//! It has no segments and no separate dynamic environment. A record is a mark between two frames,
//! and winders, handlers and parameter bindings are frames, found by walking the list.

mod continuation;
mod control;
mod forms;
mod primitives;
mod value;

use super::sexp::Sexp;
use continuation::{Continuation, Frame};
use std::collections::HashMap;
use std::rc::Rc;
use value::{Env, Value};

pub const PRELUDE: &str = include_str!("../prelude.scm");

const MOST_STEPS: usize = 60_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Finished,
    Uncaught,
    /// It did what neither R7RS nor the rules of the stack give a meaning.
    Unspecified,
    /// It is malformed, or takes too long.
    Rejected,
}

pub struct Verdict {
    pub output: String,
    pub ending: Ending,
    /// Whether a shot record was entered, even if the error was caught.
    pub shot_twice: bool,
}

enum Step {
    Eval(Sexp, Env),
    Apply(Value, Vec<Value>),
    Return(Value),
}

type Next = Result<Step, Ending>;

#[derive(Default)]
struct Evaluator {
    k: Continuation,
    globals: HashMap<Rc<str>, Value>,
    output: String,
    steps: usize,
    /// How many one-shot slices have been resumed away from their prompt.
    moves: usize,
    shot_twice: bool,
}

/// Runs the forms one at a time, so that re-entering one goes on with the next unread one.
pub fn evaluate(program: &[Sexp]) -> Verdict {
    let mut evaluator = Evaluator::default();
    let result = Sexp::parse(PRELUDE).iter().chain(program).try_for_each(|it| evaluator.run(it));
    let Evaluator { output, shot_twice, .. } = evaluator;
    Verdict { output, ending: result.err().unwrap_or(Ending::Finished), shot_twice }
}

impl Evaluator {
    fn run(&mut self, form: &Sexp) -> Result<(), Ending> {
        let mut step = Step::Eval(form.clone(), Env::default());
        loop {
            self.spend()?;
            step = match step {
                Step::Eval(form, env) => self.eval(&form, env)?,
                Step::Apply(procedure, arguments) => self.apply(procedure, arguments)?,
                Step::Return(value) => match self.k.top() {
                    Some(frame) => self.give(frame, value)?,
                    None => return Ok(()),
                },
            };
        }
    }

    fn spend(&mut self) -> Result<(), Ending> {
        self.steps += 1;
        if self.steps > MOST_STEPS { Err(Ending::Rejected) } else { Ok(()) }
    }

    fn push(&mut self, frame: Frame) {
        self.k = self.k.with(frame);
    }

    /// Returns `value` to `frame`, the top of the continuation.
    fn give(&mut self, frame: Frame, value: Value) -> Next {
        match frame {
            Frame::Record(record) if !record.enter() => return self.fail("shot"),
            Frame::Handling { continuable: false } => return self.fail("returned"),
            _ => self.k = self.k.rest(),
        }
        match frame {
            Frame::Form(waiting, env) => self.continue_form(waiting, env, value),
            Frame::Then(action) => action(self, value),
            _ => Ok(Step::Return(value)),
        }
    }

    /// Has `action` take the next value that is returned.
    fn then(&mut self, action: impl Fn(&mut Evaluator, Value) -> Next + 'static) {
        self.push(Frame::Then(Rc::new(action)));
    }
}
