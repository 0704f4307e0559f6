//! What each instruction does: a table of contents for [`Registers`], which has the details.
//!
//! An arm that gives `()` goes on to the next instruction. So does `Some(())`, while `None` leaves
//! the instruction to the slow path that its declaration names. An arm that leaves the interpreter
//! by itself gives a [`Next`].

use super::registers::{ArmResult, Next, Registers, constant, defined, global as variable, unbox};
use super::registers::{string_ref, vector_length, vector_ref};
use super::{Exit, Handler, Table};
use crate::code::{Instruction, Opcode};
use crate::execution::Vm;
use crate::memory::value::{Kind, Value};

macro_rules! handlers {
    (|$vm:ident, $r:ident| $($name:ident { $($fields:tt)* } => $arm:expr,)*) => {
        // The `match` proves that no instruction is left without a handler.
        const _: fn(Opcode) = |opcode| match opcode { $(Opcode::$name => {})* };

        pub(super) static HANDLERS: Table = {
            let mut table: [Handler; _] = [|_, _, _, _, _| None; _];
            $(table[Opcode::$name as usize] = {
                #[allow(non_snake_case, unused_mut, unreachable_code)]
                fn $name(
                    $vm: &mut Vm, pc: *const Instruction, fp: *mut Value, fuel: i64, table: &Table,
                ) -> super::Flow {
                    // SAFETY: this is the handler for the opcode at the program counter.
                    let Instruction::$name { $($fields)* } = *(unsafe { &*pc }) else {
                        // SAFETY: as above.
                        unsafe { std::hint::unreachable_unchecked() }
                    };
                    let mut $r = Registers { pc: pc.wrapping_add(1), fp, fuel };
                    const HAS_SLOW_PATH: bool = Opcode::$name.slow_path().is_some();
                    match ArmResult::<HAS_SLOW_PATH>::next($arm) {
                        Next::Continue => table.dispatch($vm, $r, table),
                        Next::FallBack => $r.redo($vm, Vm::fall_back),
                        Next::Leave(flow) => flow,
                    }
                }
                $name
            };)*
            Table(table)
        };
    };
}

fn data() {
    unreachable!("each instruction that has data after it passes over that")
}

handlers! {
    |vm, r|
    Frame { .. } => data(),
    Clause { .. } => data(),
    EndClauses {} => data(),
    Shape { .. } => data(),
    Capture { .. } => data(),

    Move { dst, src } => r.set(dst, r.get(src)),
    LoadImmediate { dst, value } => r.set(dst, value.value()),
    LoadConstant { dst, constant: id } => r.set(dst, constant(vm, id)),
    LoadGlobal { dst, global } => r.store(dst, defined(vm, global).copied()),
    SetGlobal { src, global } => defined(vm, global).map(|variable| *variable = r.get(src)),
    DefineGlobal { src, global } => *variable(vm, global) = r.get(src),
    LoadFree { dst, index } => r.set(dst, r.free(index)),
    SetFree { closure, index, src } => r.set_free(vm, closure, index, src),
    Box { dst, src } => r.store(dst, vm.heap.try_box(r.get(src))),
    Unbox { dst, cell } => r.set(dst, unbox(r.get(cell))),
    UnboxFree { dst, index } => r.set(dst, unbox(r.free(index))),
    SetBox { cell, src } => r.set_box(vm, cell, src),
    CheckDefined { cell, .. } => (unbox(r.get(cell)) != Value::UNDEFINED).then_some(()),
    Closure { dst, entry } => r.close(vm, dst, entry),

    Jump { to } => r.advance(to.0),
    If { when, a, to } => r.jump_if(r.get(a).is_true() == when, to.0),
    Loop { to } => r.repeat(vm, to.0),
    MoveLoop { dst, src, to } => {
        r.set(dst, r.get(src));
        r.repeat(vm, to.0.into())
    },
    Call { base, count, callee } => r.call::<false>(vm, r.get(callee), base, count),
    CallGlobal { count, base, global } => r.call_global::<false>(vm, global, base, count),
    TailCall { base, count, callee } => r.call::<true>(vm, r.get(callee), base, count),
    TailCallGlobal { count, base, global } => r.call_global::<true>(vm, global, base, count),
    Return { src } => r.leave(vm, r.get(src)),
    ReturnImmediate { value } => r.leave(vm, value.value()),
    Reserve { size } => r.reserve(vm, size),
    Underflow {} => Next::Leave(r.exit(vm, Vm::underflow)),
    Break {} => Next::Leave(r.redo(vm, |_| Some(Exit::Breakpoint.into()))),

    Add { dst, a, b } => r.binary(dst, a, b, Value::plus),
    Subtract { dst, a, b } => r.binary(dst, a, b, Value::minus),
    Multiply { dst, a, b } => r.binary(dst, a, b, Value::times),
    Divide { dst, a, b } => r.binary(dst, a, b, Value::over),
    Quotient { dst, a, b } => r.binary(dst, a, b, Value::quotient),
    Remainder { dst, a, b } => r.binary(dst, a, b, Value::remainder),
    Modulo { dst, a, b } => r.binary(dst, a, b, Value::modulo),
    Abs { dst, a } => r.store(dst, r.get(a).magnitude()),
    AddImmediate { dst, a, b } => r.store(dst, r.get(a).plus_literal(b.bits())),
    SubtractImmediate { dst, a, b } => r.store(dst, r.get(a).plus_literal(-b.bits())),
    Cons { dst, a, b } => r.store(dst, vm.heap.try_cons(r.get(a), r.get(b))),
    Car { dst, a } => r.store(dst, r.get(a).car()),
    Cdr { dst, a } => r.store(dst, r.get(a).cdr()),
    Cadr { dst, a } => r.store(dst, r.get(a).cdr().and_then(Value::car)),
    Cddr { dst, a } => r.store(dst, r.get(a).cdr().and_then(Value::cdr)),
    SetCar { a, b } => r.get(a).as_pair().map(|pair| vm.heap.set_car(pair, r.get(b))),
    SetCdr { a, b } => r.get(a).as_pair().map(|pair| vm.heap.set_cdr(pair, r.get(b))),
    VectorLength { dst, a } => r.store(dst, vector_length(r.get(a))),
    VectorRef { dst, a, b } => r.binary(dst, a, b, vector_ref),
    VectorSet { a, b, c } => r.vector_set(vm, a, b, c),
    StringRef { dst, a, b } => r.binary(dst, a, b, string_ref),
    FieldRef { index, a, of } => r.return_field(vm, index, a, of),
    FieldSet { index, a, of, src } => r.set_field(vm, index, a, of, src),

    IfEqual { when, a, b, to } => r.test(r.get(a).equals(r.get(b)), when, to),
    IfLess { when, a, b, to } => r.test(r.get(a).less(r.get(b)), when, to),
    IfGreater { when, a, b, to } => r.test(r.get(a).greater(r.get(b)), when, to),
    IfAtMost { when, a, b, to } => r.test(r.get(a).at_most(r.get(b)), when, to),
    IfAtLeast { when, a, b, to } => r.test(r.get(a).at_least(r.get(b)), when, to),
    IfEqualImmediate { when, a, b, to } => r.order(a, b, when, to, i64::eq),
    IfLessImmediate { when, a, b, to } => r.order(a, b, when, to, i64::lt),
    IfGreaterImmediate { when, a, b, to } => r.order(a, b, when, to, i64::gt),
    IfAtMostImmediate { when, a, b, to } => r.order(a, b, when, to, i64::le),
    IfAtLeastImmediate { when, a, b, to } => r.order(a, b, when, to, i64::ge),
    IfZero { when, a, to } => r.test(r.get(a).with_literal(0, |a, zero| a == zero), when, to),
    IfEqv { when, a, b, to } => r.test(r.get(a).same(r.get(b)), when, to),
    IfCharEqual { when, a, b, to } => r.test(r.same_char(a, b), when, to),
    IfEq { when, a, b, to } => r.branch(r.get(a) == r.get(b), when, to),
    IfEqImmediate { when, a, b, to } => r.branch(r.get(a) == b.value(), when, to),
    IfEqSymbol { when, a, b, to } => r.branch(r.get(a) == b.value(), when, to),
    IfPair { when, a, to } => r.branch(r.get(a).as_pair().is_some(), when, to),
    IfSymbol { when, a, to } => r.branch(r.get(a).as_symbol().is_some(), when, to),
    IfKind { when, a, kind, to } => r.branch(r.get(a).as_kind(kind).is_some(), when, to),
    IfRecord { when, a, b, to } => r.branch(r.instance(a, b).is_some(), when, to),

    FirstValue { slot } => r.store(slot, Some(r.get(slot)).filter(|it| it.as_kind(Kind::Values).is_none())),
}
