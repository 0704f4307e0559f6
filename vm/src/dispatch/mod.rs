//! The interpreter's loop.
//!
//! It keeps the program counter and the frame pointer in [`Registers`]. An arm either finishes in
//! them, or names a slow path: that saves them, runs a method of `Vm`, and loads them again.

mod apply;
mod calls;
mod fallback;
mod poll;
mod registers;

pub(crate) use apply::Transfer;

use crate::code::Instruction;
use crate::condition::Request;
use crate::state::Vm;
use crate::value::Value;
use registers::Registers;

/// Why the interpreter has stopped.
pub(crate) enum Exit {
    /// A value has been returned to the root.
    Returned(Value),
    /// The call that asks for this is still pending.
    Request(Request),
    Breakpoint,
    /// One instruction has run, as was asked.
    Stepped,
    /// Something that is watched has happened.
    Event,
    Deadline,
    Paused,
    OutOfMemory,
}

/// What a slow path returns: `None` to go on at the saved registers.
pub(crate) type Flow = Option<Box<Exit>>;

impl Vm {
    /// Runs from the saved registers. With `STEP` it runs one instruction, even one under a
    /// breakpoint.
    pub fn interpret<const STEP: bool>(&mut self) -> Exit {
        use Instruction::*;
        let mut r = Registers::load(self);
        let mut first = STEP;

        macro_rules! slow {
            ($path:expr) => {{
                r.save(self);
                if let Some(exit) = $path {
                    return *exit;
                }
                r = Registers::load(self);
            }};
        }
        // Goes on to the next instruction if the arm's fast case applies, and else takes `$path`.
        macro_rules! attempt {
            ($fast:expr) => {
                attempt!($fast, self.fall_back())
            };
            ($fast:expr, $path:expr) => {
                if $fast.is_none() {
                    r.back_up();
                    slow!($path)
                }
            };
        }
        macro_rules! tick {
            () => {
                self.clock.fuel -= 1;
                if self.clock.fuel <= 0 {
                    slow!(self.poll())
                }
            };
        }
        macro_rules! call {
            ($enter:ident, $callee:expr, $base:expr, $count:expr, $tail:expr) => {{
                let callee = $callee;
                if r.$enter(callee, $base, $count) {
                    self.clock.fuel -= 1;
                    if self.clock.fuel <= 0 || r.fp > self.stack.limit {
                        slow!(self.entered())
                    }
                } else {
                    r.back_up();
                    slow!(self.call(callee, $base, $count as usize, $tail))
                }
            }};
        }

        loop {
            let mut instruction = r.pc;
            if STEP {
                if std::mem::take(&mut first) {
                    instruction = self.code.instruction(self.code.address(r.pc));
                } else if r.pc != self.underflow_handler() {
                    r.save(self);
                    return Exit::Stepped;
                }
            }
            r.advance(1);
            // SAFETY: the program counter is always at an instruction.
            match *unsafe { &*instruction } {
                Move { dst, src } => r.set(dst, r.get(src)),
                LoadImmediate { dst, value } => r.set(dst, value.value()),
                LoadConstant { dst, constant } => r.set(dst, registers::constant(self, constant)),
                LoadGlobal { dst, global } => {
                    attempt!(r.store(dst, registers::defined(self, global).map(|it| *it)))
                }
                SetGlobal { src, global } => {
                    attempt!(registers::defined(self, global).map(|it| *it = r.get(src)))
                }
                DefineGlobal { src, global } => *registers::global(self, global) = r.get(src),
                LoadFree { dst, index } => r.set(dst, r.free(index)),
                SetFree { closure, index, src } => r.set_free(self, closure, index, src),
                Box { dst, src } => attempt!(r.store(dst, self.heap.try_box(r.get(src)))),
                Unbox { dst, cell } => r.set(dst, registers::unbox(r.get(cell))),
                UnboxFree { dst, index } => r.set(dst, registers::unbox(r.free(index))),
                SetBox { cell, src } => r.set_box(self, cell, src),
                CheckDefined { cell, .. } => {
                    attempt!((registers::unbox(r.get(cell)) != Value::UNDEFINED).then_some(()))
                }
                Closure { dst, entry } => attempt!(r.close(self, dst, entry)),

                Jump { to } => r.advance(to.0),
                If { when, a, to } => r.jump_if(r.get(a).is_true() == when, to.0),
                Loop { to } => {
                    r.advance(to.0);
                    tick!();
                }
                MoveLoop { dst, src, to } => {
                    r.set(dst, r.get(src));
                    r.advance(to.0.into());
                    tick!();
                }
                Call { base, count, callee } => call!(enter, r.get(callee), base, count, false),
                CallGlobal { count, base, global } => {
                    call!(enter, *registers::global(self, global), base, count as u16, false)
                }
                TailCall { base, count, callee } => {
                    call!(replace, r.get(callee), base, count, true)
                }
                TailCallGlobal { count, base, global } => {
                    call!(replace, *registers::global(self, global), base, count as u16, true)
                }
                Return { src } => r.leave(self, r.get(src)),
                ReturnImmediate { value } => r.leave(self, value.value()),
                Reserve { size } => attempt!(r.has_room(self, size), self.reserve(size)),
                Underflow {} => slow!(self.underflow()),
                Break {} => {
                    r.back_up();
                    r.save(self);
                    return Exit::Breakpoint;
                }

                Add { dst, a, b } => attempt!(r.binary(dst, a, b, Value::plus)),
                Subtract { dst, a, b } => attempt!(r.binary(dst, a, b, Value::minus)),
                Multiply { dst, a, b } => attempt!(r.binary(dst, a, b, Value::times)),
                Divide { dst, a, b } => attempt!(r.binary(dst, a, b, Value::over)),
                Quotient { dst, a, b } => attempt!(r.binary(dst, a, b, Value::quotient)),
                Remainder { dst, a, b } => attempt!(r.binary(dst, a, b, Value::remainder)),
                Modulo { dst, a, b } => attempt!(r.binary(dst, a, b, Value::modulo)),
                Abs { dst, a } => attempt!(r.store(dst, r.get(a).magnitude())),
                AddImmediate { dst, a, b } => {
                    attempt!(r.store(dst, r.get(a).plus_literal(b.bits())))
                }
                SubtractImmediate { dst, a, b } => {
                    attempt!(r.store(dst, r.get(a).plus_literal(-b.bits())))
                }
                Cons { dst, a, b } => {
                    attempt!(r.store(dst, self.heap.try_cons(r.get(a), r.get(b))))
                }
                Car { dst, a } => attempt!(r.store(dst, r.get(a).car())),
                Cdr { dst, a } => attempt!(r.store(dst, r.get(a).cdr())),
                Cadr { dst, a } => attempt!(r.store(dst, r.get(a).cdr().and_then(Value::car))),
                Cddr { dst, a } => attempt!(r.store(dst, r.get(a).cdr().and_then(Value::cdr))),
                SetCar { a, b } => {
                    attempt!(r.get(a).as_pair().map(|it| self.heap.set_car(it, r.get(b))))
                }
                SetCdr { a, b } => {
                    attempt!(r.get(a).as_pair().map(|it| self.heap.set_cdr(it, r.get(b))))
                }
                VectorLength { dst, a } => {
                    attempt!(r.store(dst, registers::vector_length(r.get(a))))
                }
                VectorRef { dst, a, b } => attempt!(r.binary(dst, a, b, registers::vector_ref)),
                VectorSet { a, b, c } => attempt!(r.vector_set(self, a, b, c)),
                StringRef { dst, a, b } => attempt!(r.binary(dst, a, b, registers::string_ref)),
                FieldRef { index, dst, a, of } => {
                    r.field(index, a, of, |r, it| r.load_from(dst, it))
                }
                FieldSet { index, src, a, of } => {
                    r.field(index, a, of, |r, it| r.store_in(self, it, src))
                }

                IfEqual { when, a, b, to } => attempt!(r.test(r.get(a).equals(r.get(b)), when, to)),
                IfLess { when, a, b, to } => attempt!(r.test(r.get(a).less(r.get(b)), when, to)),
                IfGreater { when, a, b, to } => {
                    attempt!(r.test(r.get(a).greater(r.get(b)), when, to))
                }
                IfAtMost { when, a, b, to } => {
                    attempt!(r.test(r.get(a).at_most(r.get(b)), when, to))
                }
                IfAtLeast { when, a, b, to } => {
                    attempt!(r.test(r.get(a).at_least(r.get(b)), when, to))
                }
                IfEqualImmediate { when, a, b, to } => attempt!(r.order(a, b, when, to, i64::eq)),
                IfLessImmediate { when, a, b, to } => attempt!(r.order(a, b, when, to, i64::lt)),
                IfGreaterImmediate { when, a, b, to } => attempt!(r.order(a, b, when, to, i64::gt)),
                IfAtMostImmediate { when, a, b, to } => attempt!(r.order(a, b, when, to, i64::le)),
                IfAtLeastImmediate { when, a, b, to } => attempt!(r.order(a, b, when, to, i64::ge)),
                IfZero { when, a, to } => {
                    attempt!(r.test(r.get(a).with_literal(0, |a, b| a == b), when, to))
                }
                IfEqv { when, a, b, to } => attempt!(r.test(r.get(a).same(r.get(b)), when, to)),
                IfCharEqual { when, a, b, to } => attempt!(r.test(r.same_char(a, b), when, to)),
                IfEq { when, a, b, to } => r.branch(r.get(a) == r.get(b), when, to),
                IfEqImmediate { when, a, b, to } => r.branch(r.get(a) == b.value(), when, to),
                IfEqSymbol { when, a, b, to } => r.branch(r.get(a) == b.value(), when, to),
                IfPair { when, a, to } => r.branch(r.get(a).as_pair().is_some(), when, to),
                IfSymbol { when, a, to } => r.branch(r.get(a).as_symbol().is_some(), when, to),
                IfRecord { when, a, b, to } => r.branch(r.instance(a, b).is_some(), when, to),

                Frame { .. } | Clause { .. } | EndClauses {} | Shape { .. } | Capture { .. } => {
                    // SAFETY: every instruction that has data after it passes over that.
                    unsafe { std::hint::unreachable_unchecked() }
                }
            }
        }
    }
}
