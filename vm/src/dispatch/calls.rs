//! The slow paths of calls and returns, entered from an instruction.
//!
//! Whatever can be found wrong with a call is found here, before a tail call has overwritten its
//! caller's frame. So the error's backtrace starts at the call, with the caller's variables.

use super::registers::Registers;
use super::{Flow, Transfer};
use crate::code::{Instruction, Slot};
use crate::condition::Signal;
use crate::state::Vm;
use crate::value::Value;

impl Vm {
    /// Calls anything but a closure of just `count` parameters, from the instruction at `pc`.
    #[inline(never)]
    pub(super) fn call<const TAIL: bool>(
        &mut self,
        callee: Value,
        base: Slot,
        count: usize,
    ) -> Flow {
        self.site = self.pc;
        let plain = |id: crate::value::BuiltinId| {
            Some(self.builtins[id.0 as usize]).filter(|it| !it.transfers && it.accepts(count))
        };
        let Some(builtin) = callee.as_builtin().and_then(plain) else {
            return self.transfer(callee, base, count, TAIL);
        };
        let mut r = Registers::load(self);
        // SAFETY: the arguments are in place, and a plain builtin leaves the stack alone.
        let arguments = unsafe { std::slice::from_raw_parts(r.fp.add(base.0 as usize + 2), count) };
        match (builtin.body)(self, arguments) {
            Ok(value) if TAIL => return self.proceed(Transfer::Return(value)),
            Ok(value) => r.set(base, value),
            Err(signal) if matches!(*signal, Signal::Request(_)) => {
                self.commit(callee, base, count, TAIL);
                return self.fail(signal, callee);
            }
            Err(signal) => return self.fail_here(signal, callee),
        }
        r.advance(2);
        r.save(self);
        if self.heap.is_due() { self.poll() } else { None }
    }

    #[inline(never)]
    fn transfer(&mut self, callee: Value, base: Slot, count: usize, tail: bool) -> Flow {
        if let Err(signal) = self.check_call(callee, count) {
            let unbound = (callee == Value::UNDEFINED).then(|| self.unbound_operand());
            return self.fail_here(unbound.unwrap_or(signal), Value::FALSE);
        }
        self.clock.fuel -= 1;
        self.commit(callee, base, count, tail);
        self.proceed(Transfer::Call)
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

    /// Follows the entry of a procedure that is past the limit, or out of fuel.
    #[inline(never)]
    pub(super) fn entered(&mut self) -> Flow {
        if self.stack.fp > self.stack.limit {
            self.site = self.pc;
            self.ensure_room(self.running_slots(), 0);
        }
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
        self.empty_segment();
        self.proceed(Transfer::Return(value))
    }
}
