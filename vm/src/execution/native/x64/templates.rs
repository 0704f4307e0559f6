//! The template of each instruction, in the order of their declaration.

use super::arithmetic::{Comparison, Division, Operand, Operator};
use super::assembler::{At, Condition, Register};
use super::cache::{Location, Type};
use super::convention::{CONSTANTS, GLOBALS};
use super::emitter::Emitter;
use super::objects::Half::{Car, Cdr};
use crate::code::{ConstantId, Control, Instruction, Slot};
use crate::memory::value::{Kind, Value};
use segue_syntax::ir::GlobalId;

/// The outcome of a test, in the flags.
pub(super) struct Test {
    pub is_true: Condition,
    /// What is known of a register if the test is true.
    pub proves: Option<(Register, Type)>,
}

impl From<Condition> for Test {
    fn from(is_true: Condition) -> Test {
        Test { is_true, proves: None }
    }
}

/// What a template leaves for `instruction` to do.
enum Outcome {
    /// It goes to the instruction's output.
    Value(Location),
    /// The instruction branches on it.
    Test(Test),
    Done,
}

impl From<Location> for Outcome {
    fn from(value: Location) -> Outcome {
        Outcome::Value(value)
    }
}

impl From<Test> for Outcome {
    fn from(test: Test) -> Outcome {
        Outcome::Test(test)
    }
}

impl From<()> for Outcome {
    fn from((): ()) -> Outcome {
        Outcome::Done
    }
}

macro_rules! templates {
    ($instruction:expr; $($($name:ident { $($fields:tt)* })|+ => $template:expr,)*) => {
        match $instruction {
            $($(Instruction::$name { $($fields)* })|+ => Outcome::from($template),)*
        }
    };
}

impl Emitter<'_> {
    pub fn instruction(&mut self, instruction: Instruction) {
        let behaviour = instruction.behaviour();
        let target = behaviour.control.target(self.address);
        if let (Control::Branch { .. }, Some(target)) = (behaviour.control, target) {
            self.prepare_branch(target);
        }
        match (self.template(instruction), behaviour.output, behaviour.control, target) {
            (Outcome::Value(value), Some(dst), ..) => self.write(dst, value),
            (Outcome::Test(test), _, Control::Branch { when, .. }, Some(target)) => {
                // What the test proves holds only on the path where it is true.
                let prove = |this: &mut Self, holds: bool| {
                    if let Some((register, known)) = test.proves {
                        this.cache.facts(register).known =
                            if holds { known } else { Type::Unknown };
                    }
                };
                prove(self, when);
                self.branch(if when { test.is_true } else { test.is_true.opposite() }, target);
                prove(self, !when);
            }
            (Outcome::Done, ..) => {}
            _ => unreachable!("the template of {instruction:?} does not fit its declaration"),
        }
        match (behaviour.control, target) {
            (Control::Jump(_), Some(target)) => self.jump(target),
            (Control::Loop(_), Some(target)) => self.repeat(target),
            _ => {}
        }
    }

    fn template(&mut self, instruction: Instruction) -> Outcome {
        use {Comparison as C, Operand::Literal, Operand::Slot as S, Operator as O};
        templates! {
            instruction;
            Frame { .. } | Clause { .. } | EndClauses {} | Shape { .. } | Capture { .. } => (),

            Move { src, .. } | MoveLoop { src, .. } => self.location(src),
            LoadImmediate { value, .. } => Location::Constant(value.value()),
            LoadConstant { constant, .. } => self.constant(constant),
            LoadGlobal { global, .. } => Location::Register(self.defined_global(global)),
            SetGlobal { src, global } => {
                self.defined_global(global);
                self.store_from(global_at(global), src)
            },
            DefineGlobal { src, global } => self.store_from(global_at(global), src),
            LoadFree { index, .. } => Location::Register(self.free_variable(index)),
            SetFree { closure, index, src } => self.set_free_variable(closure, index, src),
            Box { src, .. } => self.new_object(Kind::Cell, &[src]),
            Unbox { cell, .. } => {
                let cell = self.read(cell);
                self.unbox(cell)
            },
            UnboxFree { index, .. } => {
                let cell = self.free_variable(index);
                self.unbox(cell)
            },
            SetBox { cell, src } => self.set_box(cell, src),
            CheckDefined { cell, .. } => self.check_defined(cell),
            Closure { entry, .. } => self.new_closure(entry),

            Jump { .. } | Loop { .. } => (),
            If { a, .. } => Test::from(self.is(a, Value::FALSE).is_true.opposite()),
            Call { .. } | CallGlobal { .. } | TailCall { .. } | TailCallGlobal { .. } => self.call(),
            Return { src } => {
                let value = self.location(src);
                self.leave(value)
            },
            ReturnImmediate { value } => self.leave(Location::Constant(value.value())),
            Reserve { size } => self.reserve(size),
            Underflow {} | Break {} => self.interpret(),

            Add { a, b, .. } => self.arithmetic(O::Add, S(a), S(b)),
            AddImmediate { a, b, .. } => self.arithmetic(O::Add, S(a), Literal(b.value())),
            Subtract { a, b, .. } => self.arithmetic(O::Subtract, S(a), S(b)),
            SubtractImmediate { a, b, .. } => self.arithmetic(O::Subtract, S(a), Literal(b.value())),
            Multiply { a, b, .. } => self.arithmetic(O::Multiply, S(a), S(b)),
            Divide { a, b, .. } => self.arithmetic(O::Divide, S(a), S(b)),
            Quotient { a, b, .. } => self.divide(Division::Quotient, a, b),
            Remainder { a, b, .. } => self.divide(Division::Remainder, a, b),
            Modulo { a, b, .. } => self.divide(Division::Modulo, a, b),
            Abs { a, .. } => self.magnitude(a),
            Cons { a, b, .. } => self.cons(a, b),
            Car { a, .. } => self.follow(a, &[Car]),
            Cdr { a, .. } => self.follow(a, &[Cdr]),
            Cadr { a, .. } => self.follow(a, &[Cdr, Car]),
            Cddr { a, .. } => self.follow(a, &[Cdr, Cdr]),
            SetCar { a, b } => self.set_half(a, Car, b),
            SetCdr { a, b } => self.set_half(a, Cdr, b),
            VectorLength { a, .. } => self.vector_length(a),
            VectorRef { a, b, .. } => self.vector_ref(a, b),
            VectorSet { a, b, c } => self.vector_set(a, b, c),
            StringRef { a, b, .. } => self.string_ref(a, b),
            FieldRef { index, a, of } => self.return_field(index, a, of),
            FieldSet { index, a, of, src } => self.set_field(index, a, of, src),

            IfEqual { a, b, .. } => self.compare(C::Equal, S(a), S(b)),
            IfLess { a, b, .. } => self.compare(C::Less, S(a), S(b)),
            IfGreater { a, b, .. } => self.compare(C::Greater, S(a), S(b)),
            IfAtMost { a, b, .. } => self.compare(C::AtMost, S(a), S(b)),
            IfAtLeast { a, b, .. } => self.compare(C::AtLeast, S(a), S(b)),
            IfEqualImmediate { a, b, .. } => self.compare(C::Equal, S(a), Literal(b.value())),
            IfLessImmediate { a, b, .. } => self.compare(C::Less, S(a), Literal(b.value())),
            IfGreaterImmediate { a, b, .. } => self.compare(C::Greater, S(a), Literal(b.value())),
            IfAtMostImmediate { a, b, .. } => self.compare(C::AtMost, S(a), Literal(b.value())),
            IfAtLeastImmediate { a, b, .. } => self.compare(C::AtLeast, S(a), Literal(b.value())),
            IfZero { a, .. } => self.compare(C::Equal, S(a), Literal(Value::fixnum(0))),
            IfEq { a, b, .. } => self.is_eq(a, b),
            IfEqImmediate { a, b, .. } => self.is(a, b.value()),
            IfEqSymbol { a, b, .. } => self.is(a, b.value()),
            IfEqv { a, b, .. } => self.is_eqv(a, b),
            IfCharEqual { a, b, .. } => self.compare_chars(C::Equal, a, b),
            IfPair { a, .. } => self.has_type(a, Type::Pair),
            IfSymbol { a, .. } => self.is_symbol(a),
            IfKind { a, kind, .. } => self.has_type(a, Type::Object(kind)),
            IfRecord { a, b, .. } => self.is_instance(a, b),

            FirstValue { slot } => self.single_value(slot),
        }
    }

    /// The value of `slot`, without making a register for a constant.
    pub fn location(&mut self, slot: Slot) -> Location {
        let constant = self.constant_in(slot).map(Location::Constant);
        constant.unwrap_or_else(|| Location::Register(self.read(slot)))
    }

    fn constant(&mut self, id: ConstantId) -> Location {
        let value = self.vm.roots.constant(id);
        if !value.is_pointer() {
            return Location::Constant(value);
        }
        let register = self.allocate();
        self.asm.load(register, CONSTANTS);
        self.asm.load(register, At(register, 8 * id.0 as i32));
        self.cache.facts(register).likely = Some(value);
        Location::Register(register)
    }

    /// The value of a global, which may be `UNDEFINED`.
    pub fn global(&mut self, id: GlobalId) -> Register {
        let register = self.allocate();
        self.asm.load(register, global_at(id));
        self.cache.facts(register).likely = Some(self.vm.roots.globals()[id.0 as usize]);
        register
    }

    fn defined_global(&mut self, id: GlobalId) -> Register {
        let register = self.global(id);
        self.asm.compare(register, Value::UNDEFINED.bits() as i32);
        self.interpret_if(Condition::Equal);
        register
    }
}

fn global_at(id: GlobalId) -> At {
    At(GLOBALS, 8 * id.0 as i32)
}
