//! Carries a pending call or a return through to the next instruction that can run.

use super::{Exit, Flow};
use crate::code::Instruction;
use crate::execution::Vm;
use crate::execution::builtins::Body;
use crate::library::condition::{Result, Signal};
use crate::memory::roots::Hook;
use crate::memory::value::{Closure, Value};
use crate::stack::{Origin, ParameterObject, SliceKind, StackRecord, copy_few};

/// What becomes of the pending call.
#[derive(Clone, Copy)]
pub(crate) enum Transfer {
    /// It is made, with the procedure and arguments that are in its frame.
    Call,
    Return(Value),
}

impl Vm {
    /// Carries out `outcome`, the answer to the pending call, up to the next instruction that can
    /// run. An error is blamed on the builtin `who`.
    ///
    /// # Safety
    /// It may collect, so the caller must keep no value across the call.
    pub unsafe fn continue_with(&mut self, outcome: Result<Transfer>, who: Value) -> Flow {
        assert!(self.stack.is_call_pending(), "there is no call to answer");
        match outcome {
            Ok(transfer) => self.proceed(transfer),
            Err(signal) => self.fail(signal, who),
        }
    }

    /// Acts on `signal` in place of the pending call.
    #[cold]
    #[inline(never)]
    pub(super) fn fail(&mut self, signal: Box<Signal>, who: Value) -> Flow {
        match self.signal(signal, who) {
            Ok(transfer) => self.proceed(transfer),
            Err(request) => Some(Exit::Request(request).into()),
        }
    }

    /// A call must be pending.
    pub(super) fn proceed(&mut self, mut transfer: Transfer) -> Flow {
        loop {
            transfer = match transfer {
                Transfer::Call => {
                    let callee = self.stack.pending_call()[0];
                    let next = match callee.as_closure() {
                        Some(closure) => match self.start_closure(closure) {
                            Ok(()) => return self.settle(),
                            Err(signal) => Err(signal),
                        },
                        None => self.apply(callee),
                    };
                    match next {
                        Ok(transfer) => transfer,
                        Err(signal) => return self.fail(signal, callee),
                    }
                }
                Transfer::Return(value) if self.stack.occupied() > 0 => {
                    return self.return_now(value);
                }
                Transfer::Return(value) => {
                    let link = self.stack.link();
                    if link.origin() == Origin::Root {
                        return Some(Exit::Returned(value).into());
                    }
                    if let Err(signal) = self.stack.reinstate(&mut self.heap, link) {
                        // Raising is a call, and the stack never grows without a tick.
                        self.clock.fuel -= 1;
                        return self.fail(signal.into(), Value::FALSE);
                    }
                    transfer
                }
            };
        }
    }

    #[inline(always)]
    fn start_closure(&mut self, closure: Closure) -> Result<()> {
        let count = self.stack.pending_call().len() - 1;
        self.stack.reserve_call(&mut self.heap, 1);
        let entry = if closure.arity() as usize == count && closure.arity() != Closure::VARIADIC {
            closure.entry() as *const Instruction
        } else {
            self.gather_rest(closure)?
        };
        // SAFETY: the frame holds the closure, and the arguments that the clause at `entry` takes.
        unsafe { self.stack.set_running(entry, self.stack.fp()) };
        Ok(())
    }

    /// Picks the clause for the pending call, and makes the list of its rest argument.
    fn gather_rest(&mut self, closure: Closure) -> Result<*const Instruction> {
        let count = self.stack.pending_call().len() - 1;
        let clause = self.clauses(closure).find(|clause| clause.accepts(count));
        let clause = clause.ok_or_else(|| self.wrong_count(closure.into(), count))?;
        if clause.rest {
            // SAFETY: the arguments are in the frame, with room for one more.
            unsafe {
                let rest = self.stack.fp().add(2 + clause.required);
                let values = std::slice::from_raw_parts(rest, count - clause.required);
                *rest =
                    values.iter().rfold(Value::NULL, |list, &value| self.heap.cons(value, list));
            }
        }
        Ok(clause.body)
    }

    #[inline(always)]
    pub(crate) fn clauses(&self, closure: Closure) -> impl Iterator<Item = Signature> + use<> {
        let entry = closure.entry() as *const Instruction;
        let fixed = Signature { required: closure.arity() as usize, rest: false, body: entry };
        let variadic = closure.arity() == Closure::VARIADIC;
        (0..).map_while(move |index| {
            if !variadic {
                return (index == 0).then_some(fixed);
            }
            // SAFETY: a variadic procedure's entry is a table of clauses with an end mark.
            let Instruction::Clause { rest, required, body } = (unsafe { *entry.add(index) })
            else {
                return None;
            };
            let body = entry.wrapping_add(index + 1 + body.0 as usize);
            Some(Signature { required: required as usize, rest, body })
        })
    }

    /// The least and the most arguments that each clause of `procedure` takes.
    pub(crate) fn argument_counts(&self, procedure: Value) -> Vec<(usize, usize)> {
        if let Some(closure) = procedure.as_closure() {
            let most = |it: &Signature| if it.rest { usize::MAX } else { it.required };
            self.clauses(closure).map(|it| (it.required, most(&it))).collect()
        } else if let Some(id) = procedure.as_builtin() {
            let builtin = &self.builtins[id.0 as usize];
            vec![(builtin.least, builtin.most)]
        } else {
            vec![(0, if procedure.as_parameter().is_some() { 1 } else { usize::MAX })]
        }
    }

    /// Whether `callee` can be called with `count` arguments.
    #[inline(always)]
    pub(super) fn check_call(&mut self, callee: Value, count: usize) -> Result<()> {
        let accepted = if let Some(id) = callee.as_builtin() {
            self.builtins[id.0 as usize].accepts(count)
        } else if let Some(record) = record_to_enter(callee) {
            return Ok(record.check_unshot()?);
        } else if let Some(closure) = callee.as_closure() {
            self.clauses(closure).any(|clause| clause.accepts(count))
        } else if callee.is_procedure() {
            callee.as_parameter().is_none() || count <= 1
        } else {
            return Err(Signal::error("expected a procedure to call, got", &[callee]));
        };
        if accepted { Ok(()) } else { Err(self.wrong_count(callee, count)) }
    }

    /// Makes the pending call of anything but a closure.
    #[inline(always)]
    fn apply(&mut self, callee: Value) -> Result<Transfer> {
        let count = self.stack.pending_call().len() - 1;
        self.check_call(callee, count)?;
        if let Some(id) = callee.as_builtin() {
            return self.apply_builtin(self.builtins[id.0 as usize].body);
        }
        self.stack.reserve_call(&mut self.heap, 0);
        let arguments = &self.stack.pending_call()[1..];
        if let Some(parameter) = callee.as_parameter() {
            return Ok(self.call_parameter(parameter, arguments.first().copied()));
        }
        let value = self.heap.values(arguments);
        self.invoke(callee, value)
    }

    /// As in Chez Scheme and Guile, a parameter that is called with a value is assigned.
    fn call_parameter(&mut self, parameter: ParameterObject, value: Option<Value>) -> Transfer {
        match value {
            None => Transfer::Return(self.stack.parameter_value(&mut self.heap, parameter)),
            Some(value) => {
                self.tail_call(self.roots.hook(Hook::Assign), &[parameter.into(), value])
            }
        }
    }

    #[inline(always)]
    pub(super) fn apply_builtin(&mut self, body: Body) -> Result<Transfer> {
        self.stack.reserve_call(&mut self.heap, 0);
        let count = self.stack.pending_call().len() - 1;
        // SAFETY: the arguments are in the frame. A plain builtin cannot move it, and an operator,
        // which can, gets a copy of them.
        let arguments = unsafe { std::slice::from_raw_parts(self.stack.fp().add(2), count) };
        match (body, arguments) {
            (Body::Plain(body), _) => body(&mut self.context(), arguments).map(Transfer::Return),
            (Body::Operator(body), &[a]) => body(self, &[a]),
            (Body::Operator(body), [_, _] | [_, _, _]) => {
                let mut copy = [Value::FALSE; 3];
                // SAFETY: each has that many words.
                unsafe { copy_few(arguments.as_ptr(), copy.as_mut_ptr(), count) };
                body(self, &copy[..count])
            }
            (Body::Operator(body), _) => body(self, &Vec::from(arguments)),
        }
    }
}

/// The record that calling `callee` enters. An escape is checked by looking for its prompt instead.
#[inline(always)]
fn record_to_enter(callee: Value) -> Option<StackRecord> {
    match callee.as_slice() {
        Some(slice) => (slice.kind() != SliceKind::Escape).then(|| slice.top()),
        None => callee.as_record(),
    }
}

/// One way to call a closure.
#[derive(Clone, Copy)]
pub(crate) struct Signature {
    pub required: usize,
    pub rest: bool,
    pub body: *const Instruction,
}

impl Signature {
    #[inline(always)]
    pub fn accepts(self, count: usize) -> bool {
        count == self.required || (self.rest && count > self.required)
    }
}
