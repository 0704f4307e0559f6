//! The slow paths of calls and returns, entered from an instruction.
//!
//! Whatever can be found wrong with a call is found here, before a tail call has overwritten its
//! caller's frame. So the error's backtrace starts at the call, with the caller's variables.

use super::registers::Registers;
use super::{Flow, Transfer};
use crate::builtins::Builtin;
use crate::code::{Instruction, Slot};
use crate::condition::Signal;
use crate::events::EventKind;
use crate::stack::{Origin, Record, SLOP, Status};
use crate::state::Vm;
use crate::value::{Closure, Value};

impl Vm {
    /// Calls anything but a closure of just `count` parameters, from the instruction at `pc`. The
    /// last case is the general one, and the others are shortcuts through it.
    #[inline(always)]
    pub(super) fn call<const TAIL: bool>(
        &mut self,
        callee: Value,
        base: Slot,
        count: usize,
    ) -> Flow {
        self.site = self.pc;
        if let Some(id) = callee.as_builtin() {
            match self.builtins.get(id.0 as usize).filter(|it| it.accepts(count)) {
                Some(it) if it.transfers => self.call_control::<TAIL>(callee, base, count, it),
                Some(it) => self.call_plain::<TAIL>(callee, base, count, it),
                None => self.call_any(callee, base, count, TAIL),
            }
        } else if let Some(record) = callee.as_record().filter(|_| count == 1) {
            self.call_record(record, base, TAIL)
        } else if let Some(closure) = callee.as_closure() {
            self.call_clause::<TAIL>(closure, base, count)
        } else {
            self.call_any(callee, base, count, TAIL)
        }
    }

    /// A plain builtin runs on the arguments where they are, with no frame of its own.
    #[inline(never)]
    fn call_plain<const TAIL: bool>(
        &mut self,
        callee: Value,
        base: Slot,
        count: usize,
        builtin: &Builtin,
    ) -> Flow {
        let frame = self.stack.fp.wrapping_add(base.0 as usize);
        // SAFETY: the arguments are in place, and a plain builtin leaves the stack alone.
        let arguments = unsafe { std::slice::from_raw_parts(frame.add(2), count) };
        match (builtin.body)(self, arguments) {
            Ok(value) if TAIL => self.return_now(value),
            Ok(value) => {
                // SAFETY: the result's slot is inside the caller's frame.
                unsafe { frame.write(value) };
                self.pc = self.pc.wrapping_add(2);
                if self.heap.is_due() { self.poll() } else { None }
            }
            Err(signal) if matches!(*signal, Signal::Request(_)) => {
                self.commit(callee, base, count, TAIL);
                self.fail(signal, callee)
            }
            Err(signal) => self.fail_here(signal, callee),
        }
    }

    #[inline(never)]
    fn call_control<const TAIL: bool>(
        &mut self,
        callee: Value,
        base: Slot,
        count: usize,
        builtin: &Builtin,
    ) -> Flow {
        self.clock.fuel -= 1;
        self.commit(callee, base, count, TAIL);
        match self.apply_builtin(builtin) {
            Ok(Transfer::Call) => self.call_now(),
            Ok(transfer) => self.proceed(transfer),
            Err(signal) => self.fail(signal, callee),
        }
    }

    /// A clause of `case-lambda` with no rest argument is entered as any closure is.
    #[inline(never)]
    fn call_clause<const TAIL: bool>(
        &mut self,
        closure: Closure,
        base: Slot,
        count: usize,
    ) -> Flow {
        let clause = self.clauses(closure).find(|clause| clause.accepts(count));
        let Some(clause) = clause.filter(|clause| !clause.rest) else {
            return self.call_any(closure.into(), base, count, TAIL);
        };
        self.clock.fuel -= 1;
        self.commit(closure.into(), base, count, TAIL);
        self.pc = clause.body;
        if self.stack.fp > self.stack.limit { self.overflowed() } else { self.settle() }
    }

    /// A jump within one dynamic environment has no winders to look for.
    #[inline(never)]
    fn call_record(&mut self, record: Record, base: Slot, tail: bool) -> Flow {
        if record.is(Status::Shot) || !self.shares_extents_with(record) {
            return self.call_any(record.into(), base, 1, tail);
        }
        let value = Registers::load(self).get(base.plus(2));
        self.clock.fuel -= 1;
        self.note(EventKind::Invoke, record);
        self.enter_record(record);
        self.return_now(value)
    }

    #[inline(never)]
    fn call_any(&mut self, callee: Value, base: Slot, count: usize, tail: bool) -> Flow {
        if let Err(signal) = self.check_call(callee, count) {
            let unbound = (callee == Value::UNDEFINED).then(|| self.unbound_operand());
            return self.fail_here(unbound.unwrap_or(signal), Value::FALSE);
        }
        self.clock.fuel -= 1;
        self.commit(callee, base, count, tail);
        self.proceed(Transfer::Call)
    }

    /// `proceed` with a call, its commonest case inlined.
    #[inline(always)]
    fn call_now(&mut self) -> Flow {
        let (callee, count) = (self.stack.pending_call()[0], self.stack.pending);
        match callee.as_closure() {
            Some(closure) if closure.arity() as usize == count && count < SLOP - 2 => {
                self.pc = closure.entry() as *const Instruction;
                self.settle()
            }
            _ => self.proceed(Transfer::Call),
        }
    }

    /// `proceed` with a return, its commonest case inlined.
    #[inline(always)]
    pub(super) fn return_now(&mut self, value: Value) -> Flow {
        if self.stack.occupied() == 0 {
            return self.proceed(Transfer::Return(value));
        }
        let mut registers = Registers::load(self);
        registers.return_value(value);
        registers.save(self);
        self.settle()
    }

    /// Makes the call at `pc` the pending one.
    #[inline(always)]
    fn commit(&mut self, callee: Value, base: Slot, count: usize, tail: bool) {
        let mut r = Registers::load(self);
        if tail {
            r.shift_arguments(base, count);
        } else {
            // SAFETY: the frame is inside the caller's, and its return point is two words on.
            unsafe {
                r.fp = r.fp.add(base.0 as usize);
                r.fp.cast::<*const Instruction>().write(r.pc.add(2));
            }
        }
        r.set(Slot::CLOSURE, callee);
        (self.stack.fp, self.stack.pending) = (r.fp, count);
        self.pc = self.underflow_handler();
    }

    /// Raises an error on top of the running frame, at the instruction at `pc`.
    #[cold]
    pub(super) fn fail_here(&mut self, signal: Box<Signal>, who: Value) -> Flow {
        self.site = self.pc;
        self.clock.fuel -= 1;
        self.interrupt_frame();
        self.fail(signal, who)
    }

    /// Follows the entry of a procedure that has used up the fuel.
    #[cold]
    #[inline(never)]
    pub(super) fn entered(&mut self) -> Flow {
        if self.stack.fp > self.stack.limit { self.overflowed() } else { self.poll() }
    }

    /// Follows the entry of a procedure whose frame is past the limit.
    #[cold]
    #[inline(never)]
    pub(super) fn overflowed(&mut self) -> Flow {
        self.site = self.pc;
        self.ensure_room(self.running_slots(), 0);
        self.settle()
    }

    #[cold]
    pub(super) fn reserve(&mut self, size: u16) -> Flow {
        self.site = self.pc;
        self.ensure_room(self.running_slots(), size as usize);
        self.pc = self.pc.wrapping_add(1);
        None
    }

    fn running_slots(&self) -> usize {
        self.running_frame().map_or(1, |frame| frame.size as usize)
    }

    /// Passes on the value that the lowest frame of a segment has returned.
    #[inline(never)]
    pub(super) fn underflow(&mut self) -> Flow {
        let value = Registers::load(self).get(Slot(0));
        let link = self.stack.link();
        if link.origin == Origin::Root || link.is(Status::Shot) {
            self.empty_segment();
            return self.proceed(Transfer::Return(value));
        }
        self.enter_record(link);
        self.return_now(value)
    }
}
