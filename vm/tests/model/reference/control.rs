//! Capturing, jumping, winding and raising. The rules, which `docs/continuations.md` explains:
//!
//! 1. Entering a one-shot record shoots it, and entering it again is an error.
//! 2. `call/cc` promotes down to a shot record, or one that an earlier `call/cc` covered.
//! 3. A capture in tail position of another reuses its record.
//! 4. A multi-shot capture up to a prompt promotes what lies above it. Nothing else promotes.
//! 5. Calling a shot continuation fails at the call, before any winder runs.
//! 6. Winders, handlers and parameter bindings belong to the continuation.

use super::continuation::{Continuation, Found, Frame, Kind, Prompt, Record, Status, Winder};
use super::value::Value;
use super::{Ending, Evaluator, Next, Step};
use std::rc::Rc;

/// What is taken on the way to a prompt.
#[derive(Clone)]
pub enum Cut {
    /// `shift` and `control`, whose receiver runs inside the prompt.
    ToReset {
        receiver: Value,
        under: Prompt,
    },
    Escape(Rc<()>),
    Abort {
        tag: Rc<str>,
        with_prompt: bool,
    },
    Suspend(Rc<str>),
}

impl Cut {
    fn stops_at(&self, prompt: &Prompt) -> bool {
        match (self, prompt) {
            (Cut::ToReset { .. }, Prompt::Reset) => true,
            (Cut::Escape(a), Prompt::Escape(b)) => Rc::ptr_eq(a, b),
            (Cut::Abort { tag: a, .. } | Cut::Suspend(a), Prompt::Tagged { tag: b, .. }) => a == b,
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
enum Way {
    In,
    Out,
}

impl Evaluator {
    fn push_record(&mut self, kind: Kind, status: Status) {
        let (status, covered) = (status.into(), false.into());
        self.push(Frame::Record(Record { kind, status, covered, moves: self.moves }.into()));
    }

    /// A prompt is a one-shot record. In tail position of one that does as well, it is that one.
    pub(super) fn push_prompt(&mut self, prompt: Prompt) {
        match (&prompt, self.k.top().as_ref().and_then(Frame::prompt)) {
            (Prompt::Blank, Some(_)) | (Prompt::Reset, Some(Prompt::Reset)) => {}
            _ => self.push_record(Kind::Prompt(prompt), Status::OneShot),
        }
    }

    pub(super) fn capture(&mut self, status: Status) -> Value {
        if !matches!(self.k.top(), Some(Frame::Record(it)) if matches!(it.kind, Kind::Captured)) {
            self.push_record(Kind::Captured, status);
        }
        if status == Status::MultiShot {
            let open = |it: &Rc<Record>| !it.is(Status::Shot) && !it.covered.replace(true);
            self.k.records().take_while(open).for_each(|record| record.promote());
        }
        Value::Full(self.k.clone())
    }

    /// Runs the thunks of `winders`, which are innermost first, and then `finish`. Each runs on
    /// top of the current continuation, but outside its own extent.
    fn wind(
        &mut self,
        way: Way,
        winders: Vec<Found>,
        finish: impl Fn(&mut Evaluator) -> Next + 'static,
    ) -> Next {
        let mut winders: Vec<_> =
            winders.iter().map(|it| (it.depth, it.winder().clone())).collect();
        if let Way::Out = way {
            winders.reverse();
        }
        self.wind_last(way, winders, Rc::new(finish))
    }

    fn wind_last(
        &mut self,
        way: Way,
        mut winders: Vec<(usize, Rc<Winder>)>,
        finish: Rc<dyn Fn(&mut Evaluator) -> Next>,
    ) -> Next {
        let Some((depth, winder)) = winders.pop() else { return finish(self) };
        self.still_there(depth, |it| matches!(it, Frame::Wind(it) if Rc::ptr_eq(it, &winder)))?;
        self.then(move |this, _| this.wind_last(way, winders.clone(), finish.clone()));
        self.push(Frame::Outside(depth + 2));
        let thunk = if let Way::In = way { &winder.before } else { &winder.after };
        Ok(Step::Apply(thunk.clone(), Vec::new()))
    }

    /// A winder may cut a slice out of the middle of a jump and resume it somewhere else.
    fn still_there(
        &self,
        depth: usize,
        is_it: impl Fn(&Frame) -> bool,
    ) -> Result<Continuation, Ending> {
        self.k.tails().nth(depth).filter(|it| is_it(it.frame())).ok_or(Ending::Unspecified)
    }

    /// Runs the before-thunks on top of `target`, and only then enters it.
    fn land(&mut self, target: Continuation, entering: Vec<Found>, value: Value) -> Next {
        self.k = target;
        self.wind(Way::In, entering, move |_| Ok(Step::Return(value.clone())))
    }

    pub(super) fn jump(&mut self, target: Continuation, value: Value, unwound: bool) -> Next {
        if target.record().is(Status::Shot) {
            return self.fail("shot");
        }
        // It may have branched off a slice that has since moved away without it.
        if target.record().moves < self.moves && target.records().any(|it| it.is(Status::Shot)) {
            return Err(Ending::Unspecified);
        }
        let (mut leaving, mut entering) = (self.k.winders(usize::MAX), target.winders(usize::MAX));
        while leaving.last().zip(entering.last()).is_some_and(|(a, b)| a.same_extent(b)) {
            leaving.pop();
            entering.pop();
        }
        if unwound {
            return self.land(target, entering, value);
        }
        self.wind(Way::Out, leaving, move |this| this.jump(target.clone(), value.clone(), true))
    }

    pub(super) fn cut(&mut self, cut: Cut, mut values: Vec<Value>, unwound: bool) -> Next {
        let stops = |it: &Found| it.at.frame().prompt().is_some_and(|it| cut.stops_at(it));
        let Some(Found { depth, at: prompt }) = self.k.in_effect().find(stops) else {
            return self.fail(if let Cut::Escape(_) = cut { "extent" } else { "no-prompt" });
        };
        if prompt.record().is(Status::Shot) && !matches!(cut, Cut::ToReset { .. }) {
            return self.fail("shot");
        }
        if !unwound {
            let again = move |this: &mut Evaluator| this.cut(cut.clone(), values.clone(), true);
            return self.wind(Way::Out, self.k.winders(depth), again);
        }
        let found = prompt.frame().prompt().expect("a prompt was found").clone();
        let slice = match cut {
            Cut::Escape(_) => return self.land(prompt, Vec::new(), Value::several(values)),
            Cut::ToReset { receiver, under } => {
                let slice = self.copy_slice(depth, under);
                self.k = prompt;
                return Ok(Step::Apply(receiver, vec![slice]));
            }
            Cut::Abort { with_prompt: true, .. } => self.copy_slice(depth, found.clone()),
            Cut::Abort { .. } => self.copy_slice(depth, Prompt::Blank),
            Cut::Suspend(_) => {
                self.push_record(Kind::SliceTop, Status::OneShot);
                Value::OneShotSlice(self.k.clone(), prompt.clone())
            }
        };
        let Prompt::Tagged { handler, .. } = found else { unreachable!("it has a tag") };
        prompt.record().enter();
        self.k = prompt.rest();
        values.insert(0, slice);
        Ok(Step::Apply(handler, values))
    }

    fn copy_slice(&mut self, depth: usize, under: Prompt) -> Value {
        let frames: Vec<Frame> = self.k.tails().take(depth).map(|it| it.frame().clone()).collect();
        frames.iter().filter_map(Frame::record).for_each(|record| record.promote());
        Value::MultiShotSlice((frames.iter().map(Frame::copy).collect(), under).into())
    }

    pub(super) fn resume_copy(&mut self, frames: &[Frame], under: &Prompt, value: Value) -> Next {
        self.push_prompt(under.clone());
        frames.iter().rev().for_each(|frame| self.push(frame.copy()));
        self.push_record(Kind::SliceTop, Status::MultiShot);
        self.land(self.k.clone(), self.k.winders(frames.len() + 1), value)
    }

    pub(super) fn resume(&mut self, top: Continuation, prompt: Continuation, value: Value) -> Next {
        if top.record().is(Status::Shot) {
            return self.fail("shot");
        }
        let depth = top.tails().position(|it| it.same(&prompt)).ok_or(Ending::Unspecified)?;
        if prompt.record().is(Status::Shot) {
            if self.k.tails().any(|it| it.same(&prompt)) {
                return self.fail("inside");
            }
            prompt.record().status.set(Status::OneShot);
            prompt.record().covered.set(false);
            prompt.move_onto(&self.k);
            return self.land(top.clone(), top.winders(depth), value);
        }
        // Something still needs the prompt where it is. The slice gets a new one, to which its
        // one-shot records move.
        let slice: Vec<Continuation> = top.tails().take(depth).collect();
        let moves =
            |it: &Continuation| it.frame().record().is_some_and(|it| it.is(Status::OneShot));
        if self.k.tails().any(|it| moves(&it) && slice.iter().any(|part| part.same(&it))) {
            return self.fail("inside");
        }
        if self.k.records().any(|it| it.is(Status::Shot)) {
            return Err(Ending::Unspecified);
        }
        self.moves += 1;
        self.push_prompt(prompt.frame().prompt().expect("a slice ends with a prompt").clone());
        for part in slice.into_iter().rev() {
            if moves(&part) {
                part.move_onto(&self.k);
                self.k = part;
            } else {
                self.push(part.frame().copy());
            }
        }
        self.land(self.k.clone(), self.k.winders(depth), value)
    }

    pub(super) fn fail(&mut self, sort: &'static str) -> Next {
        self.shot_twice |= sort == "shot";
        self.raise(Value::Error(sort), false)
    }

    pub(super) fn raise(&mut self, raised: Value, continuable: bool) -> Next {
        let mut running = 0;
        for Found { depth, at } in self.k.in_effect() {
            match (at.frame(), at.frame().prompt()) {
                (Frame::Handling { .. }, _) => running += 1,
                (Frame::Handler(_), _) | (_, Some(Prompt::Guard(_))) if running > 0 => running -= 1,
                (Frame::Handler(handler), _) => {
                    self.push(Frame::Handling { continuable });
                    return Ok(Step::Apply(handler.clone(), vec![raised]));
                }
                (_, Some(Prompt::Guard(_))) => {
                    return self.try_guard(at, depth, raised, continuable);
                }
                _ => {}
            }
        }
        Err(Ending::Uncaught)
    }

    /// The tests run on top of the raise but outside the guard. If none matches, the guard is a
    /// handler that calls `raise-continuable` where the raise was.
    fn try_guard(&mut self, at: Continuation, depth: usize, raised: Value, goes_on: bool) -> Next {
        let Some(Prompt::Guard(guard)) = at.frame().prompt().cloned() else { unreachable!() };
        self.wind(Way::Out, self.k.winders(depth), move |this| {
            let is_guard = |it: &Frame| {
                matches!(it.prompt(), Some(Prompt::Guard(it)) if Rc::ptr_eq(it, &guard))
            };
            this.still_there(depth, is_guard)?;
            let tests = this.guard_tests(&guard.0, &guard.1, raised.clone());
            let raised = raised.clone();
            this.then(move |this, clause| {
                if clause.is("#f") {
                    let raised = raised.clone();
                    return this.wind(Way::In, this.k.winders(depth), move |this| {
                        this.push(Frame::Handling { continuable: goes_on });
                        this.raise(raised.clone(), true)
                    });
                }
                let prompt = this.k.tails().nth(depth).expect("the tests ran on top of the guard");
                if !prompt.record().enter() {
                    this.push(Frame::Outside(depth + 1));
                    return this.fail("shot");
                }
                this.k = prompt.rest();
                Ok(Step::Apply(clause, Vec::new()))
            });
            this.push(Frame::Outside(depth + 2));
            tests
        })
    }
}
