//! A run inside a run, for a procedural macro or a debugger's evaluation.
//!
//! The outer chain is set aside and the inner one has a root of its own, which is a continuation
//! barrier. So nothing that runs inside can promote, enter or unwind what is outside.

use super::within_memory;
use crate::clock::NEVER;
use crate::code::Address;
use crate::condition::{Request, Result, Signal};
use crate::dispatch::{Exit, Transfer};
use crate::state::Vm;
use crate::value::Value;

/// Why a nested run has no value.
pub(crate) enum Abandoned {
    Raised {
        raised: Value,
        site: Address,
    },
    Exited,
    OutOfTicks,
    OutOfMemory,
    /// The pause flag is left set, for the outer run to see too.
    Paused,
}

/// Deals with a request that a nested run makes. The requesting call is pending.
pub(crate) type Answer<'a> = dyn FnMut(&mut Vm, Request) -> Result<Transfer> + 'a;

/// An [`Answer`] for a run that has no front end to turn to.
pub(crate) fn refuse(_: &mut Vm, _: Request) -> Result<Transfer> {
    Err(Signal::error("not available in a macro or a debugger's evaluation", &[]))
}

impl Vm {
    /// Calls `procedure` for at most `ticks` ticks. It passes breakpoints, reports no events and
    /// leaves the clock as it was. It may collect, so the caller's values must be in `roots`.
    pub fn call_nested(
        &mut self,
        procedure: Value,
        arguments: &[Value],
        ticks: Option<u64>,
        answer: &mut Answer,
    ) -> std::result::Result<Value, Abandoned> {
        self.nest(ticks, |vm| vm.run_nested(procedure, arguments, answer))
    }

    /// Sets the running computation aside while `run` makes a call of its own.
    pub fn nest(
        &mut self,
        ticks: Option<u64>,
        run: impl FnOnce(&mut Vm) -> std::result::Result<Value, Abandoned>,
    ) -> std::result::Result<Value, Abandoned> {
        let (pc, site, clock) = (self.pc, self.site, self.clock);
        let events = std::mem::take(&mut self.events);
        let interrupted = self.running_frame().is_some();
        if interrupted {
            self.interrupt_frame();
        }
        let outer = self.suspend_chain();
        self.roots.held.push(outer.into());
        let depth = self.roots.held.len();
        self.start_chain();
        self.clock.alarm = NEVER;
        self.clock.deadline = ticks.map_or(NEVER, |ticks| clock.now().saturating_add(ticks));
        self.clock.refuel();

        let result = within_memory(|| run(self));
        let result = result.unwrap_or(Err(Abandoned::OutOfMemory));

        self.roots.held.truncate(depth);
        let outer = self.roots.held.pop().and_then(Value::as_record).expect("it was held");
        self.pc = self.underflow_handler();
        let _ = self.reinstate(outer);
        if interrupted {
            self.resume_frame(pc);
        }
        if matches!(result, Err(Abandoned::OutOfMemory)) {
            self.collect(true);
        }
        (self.site, self.clock, self.events, self.unwound) = (site, clock, events, false);
        result
    }

    fn run_nested(
        &mut self,
        procedure: Value,
        arguments: &[Value],
        answer: &mut Answer,
    ) -> std::result::Result<Value, Abandoned> {
        let transfer = self.tail_call(procedure, arguments);
        let mut flow = self.proceed(transfer);
        loop {
            flow = match flow.map_or_else(|| self.interpret(), |exit| *exit) {
                Exit::Returned(value) => return Ok(value),
                Exit::Breakpoint => Some(self.step().into()),
                Exit::Stepped | Exit::Event => None,
                Exit::Deadline => return Err(Abandoned::OutOfTicks),
                Exit::Paused => return Err(Abandoned::Paused),
                Exit::OutOfMemory => return Err(Abandoned::OutOfMemory),
                Exit::Request(Request::Exit(_)) => return Err(Abandoned::Exited),
                Exit::Request(Request::Uncaught { raised, site }) => {
                    return Err(Abandoned::Raised { raised, site });
                }
                Exit::Request(request) => {
                    let who = self.stack.pending_call()[0];
                    match answer(self, request) {
                        Ok(transfer) => self.proceed(transfer),
                        Err(signal) => self.fail(signal, who),
                    }
                }
            };
        }
    }
}
