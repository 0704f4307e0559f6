//! Calls of the builtins that have instructions of their own.

use super::assembler::PendingCall;
use super::{Compiler, Destination, Label};
use crate::code::{
    Few, GlobalRef, Immediate, Input, Instruction as I, Near, Primitive, ShortSymbol, Slot,
};
use crate::memory::value::{BuiltinId, Kind, Value};
use segue_syntax::ir::{ExprId, ExprKind};

/// How a primitive's result is used by its instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Value,
    Effect,
    Test,
}

/// The role of `primitive`, if it has an instruction for `count` arguments.
fn role(primitive: Primitive, count: usize) -> Option<Role> {
    use Primitive::*;
    match (primitive, count) {
        (Add | Subtract | Multiply | Divide, 2..=8)
        | (Quotient | Remainder | Modulo | Cons | VectorRef | StringRef, 2)
        | (Abs | Car | Cdr | Cadr | Cddr | VectorLength, 1) => Some(Role::Value),
        (SetCar | SetCdr, 2) | (VectorSet, 3) => Some(Role::Effect),
        (Equal | Less | Greater | AtMost | AtLeast | Eq | Eqv | CharEqual | IsRecord, 2)
        | (Not | IsZero | IsNull | IsPair | IsSymbol | IsVector | IsString, 1) => Some(Role::Test),
        _ => None,
    }
}

/// Whether `primitive` has an instruction that holds `literal` as its second argument.
fn takes_literal(primitive: Primitive, literal: Value) -> bool {
    use Primitive::*;
    let short = Immediate::<i16>::new(literal).is_some();
    match primitive {
        Add | Subtract | Equal | Less | Greater | AtMost | AtLeast => short && literal.is_fixnum(),
        Eq | Eqv => short || ShortSymbol::new(literal).is_some(),
        _ => false,
    }
}

fn short(literal: Value) -> Immediate<i16> {
    Immediate::new(literal).expect("`takes_literal` checked its size")
}

fn operation(primitive: Primitive, dst: Slot, inputs: &[Input]) -> I {
    use {Input::Literal, Input::Slot as S, Primitive as P};
    match (primitive, inputs) {
        (P::Add, &[S(a), S(b)]) => I::Add { dst, a, b },
        (P::Add, &[S(a), Literal(b)] | &[Literal(b), S(a)]) => {
            I::AddImmediate { dst, a, b: short(b) }
        }
        (P::Subtract, &[S(a), S(b)]) => I::Subtract { dst, a, b },
        (P::Subtract, &[S(a), Literal(b)]) => I::SubtractImmediate { dst, a, b: short(b) },
        (P::Multiply, &[S(a), S(b)]) => I::Multiply { dst, a, b },
        (P::Divide, &[S(a), S(b)]) => I::Divide { dst, a, b },
        (P::Quotient, &[S(a), S(b)]) => I::Quotient { dst, a, b },
        (P::Remainder, &[S(a), S(b)]) => I::Remainder { dst, a, b },
        (P::Modulo, &[S(a), S(b)]) => I::Modulo { dst, a, b },
        (P::Abs, &[S(a)]) => I::Abs { dst, a },
        (P::Cons, &[S(a), S(b)]) => I::Cons { dst, a, b },
        (P::Car, &[S(a)]) => I::Car { dst, a },
        (P::Cdr, &[S(a)]) => I::Cdr { dst, a },
        (P::Cadr, &[S(a)]) => I::Cadr { dst, a },
        (P::Cddr, &[S(a)]) => I::Cddr { dst, a },
        (P::VectorLength, &[S(a)]) => I::VectorLength { dst, a },
        (P::VectorRef, &[S(a), S(b)]) => I::VectorRef { dst, a, b },
        (P::StringRef, &[S(a), S(b)]) => I::StringRef { dst, a, b },
        (P::SetCar, &[S(a), S(b)]) => I::SetCar { a, b },
        (P::SetCdr, &[S(a), S(b)]) => I::SetCdr { a, b },
        (P::VectorSet, &[S(a), S(b), S(c)]) => I::VectorSet { a, b, c },
        _ => unreachable!("{primitive:?} has no instruction for {inputs:?}"),
    }
}

fn comparison(primitive: Primitive, when: bool, inputs: &[Input]) -> I {
    use {Input::Literal as L, Input::Slot as S, Primitive as P};
    let to = Near(0);
    match (primitive, inputs) {
        (P::Equal, &[S(a), S(b)]) => I::IfEqual { when, a, b, to },
        (P::Less, &[S(a), S(b)]) => I::IfLess { when, a, b, to },
        (P::Greater, &[S(a), S(b)]) => I::IfGreater { when, a, b, to },
        (P::AtMost, &[S(a), S(b)]) => I::IfAtMost { when, a, b, to },
        (P::AtLeast, &[S(a), S(b)]) => I::IfAtLeast { when, a, b, to },
        (P::Equal, &[S(a), L(b)]) => I::IfEqualImmediate { when, a, b: short(b), to },
        (P::Less, &[S(a), L(b)]) => I::IfLessImmediate { when, a, b: short(b), to },
        (P::Greater, &[S(a), L(b)]) => I::IfGreaterImmediate { when, a, b: short(b), to },
        (P::AtMost, &[S(a), L(b)]) => I::IfAtMostImmediate { when, a, b: short(b), to },
        (P::AtLeast, &[S(a), L(b)]) => I::IfAtLeastImmediate { when, a, b: short(b), to },
        (P::IsZero, &[S(a)]) => I::IfZero { when, a, to },
        (P::Eq, &[S(a), S(b)]) => I::IfEq { when, a, b, to },
        (P::Eqv, &[S(a), S(b)]) => I::IfEqv { when, a, b, to },
        (P::Eq | P::Eqv, &[S(a), L(b)]) => match ShortSymbol::new(b) {
            Some(b) => I::IfEqSymbol { when, a, b, to },
            None => I::IfEqImmediate { when, a, b: short(b), to },
        },
        (P::CharEqual, &[S(a), S(b)]) => I::IfCharEqual { when, a, b, to },
        (P::IsNull, &[S(a)]) => I::IfEqImmediate { when, a, b: short(Value::NULL), to },
        (P::Not, &[S(a)]) => I::IfEqImmediate { when, a, b: short(Value::FALSE), to },
        (P::IsPair, &[S(a)]) => I::IfPair { when, a, to },
        (P::IsSymbol, &[S(a)]) => I::IfSymbol { when, a, to },
        (P::IsVector, &[S(a)]) => I::IfKind { when, a, kind: Kind::Vector, to },
        (P::IsString, &[S(a)]) => I::IfKind { when, a, kind: Kind::String, to },
        (P::IsRecord, &[S(a), S(b)]) => I::IfRecord { when, a, b, to },
        _ => unreachable!("{primitive:?} has no test for {inputs:?}"),
    }
}

impl<'a> Compiler<'a> {
    fn as_primitive(&self, operator: ExprId) -> Option<(Primitive, GlobalRef)> {
        let callee = self.global(operator)?;
        Some((crate::library::builtins::as_primitive(BuiltinId(callee.global.0))?, callee))
    }

    /// Compiles a call as a primitive's instruction, if there is one for it.
    pub(super) fn primitive(
        &mut self,
        operator: ExprId,
        operands: &[ExprId],
        destination: Destination,
    ) -> bool {
        let Some((primitive, callee)) = self.as_primitive(operator) else { return false };
        if matches!(primitive, Primitive::FieldRef | Primitive::FieldSet) {
            return callee.own.is_none() && self.field(primitive, operator, operands, destination);
        }
        let Some(role) = role(primitive, operands.len()) else { return false };
        match (primitive, self.as_test(operands[0])) {
            (Primitive::Not, Some((inner, inner_callee, inner_operands))) => {
                self.within(operands[0], |this| {
                    this.inline_call(
                        inner,
                        role,
                        [inner_callee, callee].into(),
                        inner_operands,
                        destination,
                    );
                });
            }
            _ => {
                self.inline_call(primitive, role, Few::from_slice(&[callee]), operands, destination)
            }
        }
        true
    }

    fn as_test(&self, id: ExprId) -> Option<(Primitive, GlobalRef, &'a [ExprId])> {
        let ExprKind::Call(operator, operands) = &self.unit[id].kind else { return None };
        let (primitive, callee) = self.as_primitive(*operator)?;
        (role(primitive, operands.len()) == Some(Role::Test))
            .then_some((primitive, callee, operands))
    }

    fn inputs(&mut self, primitive: Primitive, operands: &[ExprId]) -> Few<Input> {
        let mut inputs = Few::new();
        for (index, &operand) in operands.iter().enumerate() {
            let fits_here = match inputs[..] {
                [] => primitive == Primitive::Add,
                [Input::Literal(_)] => false,
                _ => index > 0,
            };
            let literal = if fits_here { self.literal(operand) } else { None };
            let literal = literal.filter(|&it| takes_literal(primitive, it));
            inputs.push(literal.map_or_else(|| Input::Slot(self.operand(operand)), Input::Literal));
        }
        inputs
    }

    /// Compiles a call of a primitive in line, and notes it in case the program redefines the name.
    /// If there is a second callee, it is a `not` around the first.
    fn inline_call(
        &mut self,
        primitive: Primitive,
        role: Role,
        callees: Few<GlobalRef>,
        operands: &[ExprId],
        destination: Destination,
    ) {
        let inputs = self.inputs(primitive, operands);
        let start = self.code.here();
        match role {
            Role::Effect => self.effect(operation(primitive, Slot(0), &inputs), destination),
            Role::Value => self.fold(primitive, &inputs, destination),
            Role::Test => self.decide(destination, |this, when, to| {
                let negated = callees.len() == 2;
                this.code.branch(|when| comparison(primitive, when, &inputs), when != negated, to);
            }),
        }
        if callees.iter().any(|callee| callee.own.is_some()) {
            let end = self.code.here();
            self.code.inlined_calls.push(PendingCall { start, end, callees, inputs, destination });
        }
    }

    /// Applies an operation to its inputs, from the left if there are more than two.
    fn fold(&mut self, primitive: Primitive, inputs: &[Input], destination: Destination) {
        let (first, rest) = inputs.split_at(inputs.len().min(2));
        let mut pair = Few::from_slice(first);
        for &input in rest {
            self.code.emit(operation(primitive, self.code.top(), &pair));
            pair = [Input::Slot(self.code.claim()), input].into();
        }
        self.produce(destination, |dst| operation(primitive, dst, &pair));
    }

    /// Compiles a predicate for `destination`. `branch` emits the conditional jump that tests it.
    fn decide(&mut self, destination: Destination, branch: impl FnOnce(&mut Self, bool, Label)) {
        if let Destination::Jump { when, to } = destination {
            return branch(self, when, to);
        }
        let (no, end) = (self.code.label(), self.code.label());
        branch(self, false, no);
        self.immediate(Value::TRUE, destination);
        self.code.jump(end, destination);
        self.code.place(no);
        self.immediate(Value::FALSE, destination);
        self.code.place(end);
    }

    /// The body of a record's accessor or modifier. Its operands have no effects, so the call that
    /// reports an error may evaluate them again.
    fn field(
        &mut self,
        primitive: Primitive,
        operator: ExprId,
        operands: &[ExprId],
        destination: Destination,
    ) -> bool {
        let is_atom = |&id: &ExprId| {
            matches!(self.unit[id].kind, ExprKind::Local(_) | ExprKind::Constant(_))
                || self.global(id).is_some()
        };
        let count = if primitive == Primitive::FieldRef { 4 } else { 5 };
        if operands.len() != count || !operands.iter().all(is_atom) {
            return false;
        }
        let index = self.literal(operands[2]).and_then(Value::as_fixnum);
        let (Some(Ok(index)), Destination::Return) = (index.map(u8::try_from), destination) else {
            return false;
        };
        let (a, of) = (self.operand(operands[0]), self.operand(operands[1]));
        let access = match primitive {
            Primitive::FieldRef => I::FieldRef { index, a, of },
            _ => I::FieldSet { index, a, of, src: self.operand(operands[3]) },
        };
        self.code.emit(access);
        self.plain_call(operator, operands, destination, false);
        true
    }
}
