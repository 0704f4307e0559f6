//! The instruction set. This one table gives the encoding, the disassembler, the reference in the
//! manual, and what the compiler, the collector and the debugger know of each instruction.
//!
//! An entry has operands, then after `else` the [`SlowPath`] for the cases that its handler declines,
//! if there are any, and last its [`Behaviour`]. The interpreter does not compile unless each entry
//! has a handler, and each handler that can decline has a slow path.

use super::Primitive;
use super::behaviour::{
    Behaviour, Callee, Control, SlowPath, call, control, reads, reads_with, tail_call,
};
use super::operand::{
    Address, ConstantId, Far, Holes, Immediate, Near, Operand, OperandValue, ShortSymbol, Slot,
};
use crate::memory::value::Kind;
use segue_syntax::ir::GlobalId;

macro_rules! instructions {
    ($($(#[doc = $doc:literal])+ $name:ident { $($field:ident: $type:ty),* }
        $(else $slow_path:expr)? => $behaviour:expr,)*) => {
        /// One word of code: an opcode byte, and its operands in the order written.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8, align(8))]
        pub(crate) enum Instruction {
            $($(#[doc = $doc])+ $name { $($field: $type),* },)*
        }

        /// The first byte of an instruction.
        #[derive(Clone, Copy)]
        pub(crate) enum Opcode { $($name,)* }

        impl Opcode {
            pub const fn slow_path(self) -> Option<SlowPath> {
                use {Primitive as P, SlowPath::*};
                match self {
                    $(Opcode::$name => [$(Some($slow_path),)? None][0],)*
                }
            }
        }

        impl Instruction {
            pub const COUNT: usize = [$(Opcode::$name),*].len();

            /// Each instruction's name, operand names and description.
            #[cfg(test)]
            pub const REFERENCE: &[(&str, &[&str], &str)] =
                &[$((stringify!($name), &[$(stringify!($field)),*], concat!($($doc),+)),)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Instruction::$name { .. } => stringify!($name),)*
                }
            }

            pub fn opcode(self) -> Opcode {
                match self {
                    $(Instruction::$name { .. } => Opcode::$name,)*
                }
            }

            #[allow(unused_variables)]
            pub fn behaviour(self) -> Behaviour {
                match self {
                    $(Instruction::$name { $($field),* } => $behaviour,)*
                }
            }

            pub fn for_each_operand(&mut self, mut visit: impl FnMut(&'static str, &mut dyn Operand)) {
                match self {
                    $(Instruction::$name { $($field),* } => { $(visit(stringify!($field), $field);)* })*
                }
            }
        }
    };
}

instructions! {
    /// Not run: the frame-size word. It stands just before each return point and gives the size
    /// of the frame that waits there, and which of its slots hold no value.
    Frame { size: u16, holes: Holes } => control(Control::Data),
    /// Not run: one clause of a variadic procedure, whose entry is a table of these.
    Clause { rest: bool, required: u16, body: Far } => control(Control::Data),
    /// Not run: ends a table of clauses.
    EndClauses {} => control(Control::Data),
    /// Not run: follows `Closure`, and is followed by `count` captures.
    Shape { arity: u16, count: u32 } => control(Control::Data),
    /// Not run: a free variable comes from this slot, or from the running closure.
    Capture { from_closure: bool, index: u16 } => control(Control::Data),

    /// Copies `src` to `dst`.
    Move { dst: Slot, src: Slot } => reads([src]).writes(dst),
    /// Stores a small value in `dst`.
    LoadImmediate { dst: Slot, value: Immediate<i32> } => reads([]).writes(dst),
    /// Stores a constant in `dst`.
    LoadConstant { dst: Slot, constant: ConstantId } => reads([]).writes(dst),
    /// Stores the value of a defined global in `dst`.
    LoadGlobal { dst: Slot, global: GlobalId } else Unbound => reads([]).writes(dst),
    /// Assigns `src` to a defined global.
    SetGlobal { src: Slot, global: GlobalId } else Unbound => reads([src]).mutates(),
    /// Defines a global as `src`.
    DefineGlobal { src: Slot, global: GlobalId } => reads([src]).mutates(),
    /// Stores a free variable of the running closure in `dst`.
    LoadFree { dst: Slot, index: u16 } => reads([Slot::CLOSURE]).writes(dst),
    /// Completes a closure that `letrec` made before the value of one of its free variables.
    SetFree { closure: Slot, index: u16, src: Slot } => reads([closure, src]),
    /// Stores a new box that holds `src` in `dst`.
    Box { dst: Slot, src: Slot } else Allocate => reads([src]).writes(dst),
    /// Stores the contents of the box in `cell` into `dst`.
    Unbox { dst: Slot, cell: Slot } => reads([cell]).writes(dst),
    /// Stores the contents of a box that is a free variable into `dst`.
    UnboxFree { dst: Slot, index: u16 } => reads([Slot::CLOSURE]).writes(dst),
    /// Stores `src` in the box in `cell`.
    SetBox { cell: Slot, src: Slot } => reads([cell, src]).mutates(),
    /// Raises an error if the variable `name`, boxed in `cell`, has no value yet.
    CheckDefined { cell: Slot, name: ConstantId } else Undefined => reads([cell]),
    /// Stores a new closure in `dst`.
    Closure { dst: Slot, entry: Address } else Allocate => control(Control::Captures).writes(dst),

    /// Goes on at `to`.
    Jump { to: Far } => control(Control::Jump(to.0)),
    /// Jumps if the truth of `a` is `when`.
    If { when: bool, a: Slot, to: Far } => reads([a]).branches(when, to.0),
    /// A loop's back edge. It ticks the clock.
    Loop { to: Far } => control(Control::Loop(to.0)),
    /// `Move`, then `Loop`.
    MoveLoop { dst: Slot, src: Slot, to: Near }
        => reads([src]).writes(dst).then(Control::Loop(to.0.into())),
    /// Calls `callee` with a frame at `base`, where the arguments are in place and the result lands.
    Call { base: Slot, count: u16, callee: Slot } => call(Callee::Slot(callee), base, count),
    /// `Call` of a global.
    CallGlobal { count: u8, base: Slot, global: GlobalId }
        => call(Callee::Global(global), base, count.into()),
    /// Moves the frame at `base` down over the current one and calls `callee` in it.
    TailCall { base: Slot, count: u16, callee: Slot }
        => tail_call(Callee::Slot(callee), base, count),
    /// `TailCall` of a global.
    TailCallGlobal { count: u8, base: Slot, global: GlobalId }
        => tail_call(Callee::Global(global), base, count.into()),
    /// Returns `src`.
    Return { src: Slot } => reads([src]).then(Control::Return),
    /// Returns a small value.
    ReturnImmediate { value: Immediate<i32> } => control(Control::Return),
    /// Makes sure that a frame larger than the slop has room for `size` slots.
    Reserve { size: u16 } => reads([]),
    /// The return point of the lowest frame of a segment. It enters the next record.
    Underflow {} => control(Control::Trap),
    /// Stops for the debugger, which has patched it over another instruction.
    Break {} => control(Control::Trap),

    /// `+`
    Add { dst: Slot, a: Slot, b: Slot } else Builtin(P::Add) => reads([a, b]).writes(dst),
    /// `+` of a fixnum literal.
    AddImmediate { dst: Slot, a: Slot, b: Immediate<i16> } else Builtin(P::Add)
        => reads_with(a, b).writes(dst),
    /// `-`
    Subtract { dst: Slot, a: Slot, b: Slot } else Builtin(P::Subtract)
        => reads([a, b]).writes(dst),
    /// `-` of a fixnum literal.
    SubtractImmediate { dst: Slot, a: Slot, b: Immediate<i16> } else Builtin(P::Subtract)
        => reads_with(a, b).writes(dst),
    /// `*`
    Multiply { dst: Slot, a: Slot, b: Slot } else Builtin(P::Multiply)
        => reads([a, b]).writes(dst),
    /// `/`
    Divide { dst: Slot, a: Slot, b: Slot } else Builtin(P::Divide) => reads([a, b]).writes(dst),
    /// `quotient`
    Quotient { dst: Slot, a: Slot, b: Slot } else Builtin(P::Quotient)
        => reads([a, b]).writes(dst),
    /// `remainder`
    Remainder { dst: Slot, a: Slot, b: Slot } else Builtin(P::Remainder)
        => reads([a, b]).writes(dst),
    /// `modulo`
    Modulo { dst: Slot, a: Slot, b: Slot } else Builtin(P::Modulo) => reads([a, b]).writes(dst),
    /// `abs`
    Abs { dst: Slot, a: Slot } else Builtin(P::Abs) => reads([a]).writes(dst),
    /// `cons`
    Cons { dst: Slot, a: Slot, b: Slot } else Allocate => reads([a, b]).writes(dst),
    /// `car`
    Car { dst: Slot, a: Slot } else Builtin(P::Car) => reads([a]).writes(dst),
    /// `cdr`
    Cdr { dst: Slot, a: Slot } else Builtin(P::Cdr) => reads([a]).writes(dst),
    /// `cadr`
    Cadr { dst: Slot, a: Slot } else Builtin(P::Cadr) => reads([a]).writes(dst),
    /// `cddr`
    Cddr { dst: Slot, a: Slot } else Builtin(P::Cddr) => reads([a]).writes(dst),
    /// `set-car!`
    SetCar { a: Slot, b: Slot } else Builtin(P::SetCar) => reads([a, b]).mutates(),
    /// `set-cdr!`
    SetCdr { a: Slot, b: Slot } else Builtin(P::SetCdr) => reads([a, b]).mutates(),
    /// `vector-length`
    VectorLength { dst: Slot, a: Slot } else Builtin(P::VectorLength) => reads([a]).writes(dst),
    /// `vector-ref`
    VectorRef { dst: Slot, a: Slot, b: Slot } else Builtin(P::VectorRef)
        => reads([a, b]).writes(dst),
    /// `vector-set!`
    VectorSet { a: Slot, b: Slot, c: Slot } else Builtin(P::VectorSet)
        => reads([a, b, c]).mutates(),
    /// `string-ref`
    StringRef { dst: Slot, a: Slot, b: Slot } else Builtin(P::StringRef)
        => reads([a, b]).writes(dst),
    /// Returns a field of `a` if that is a record of type `of`. If not, it goes on to a call that
    /// reports the error.
    FieldRef { index: u8, a: Slot, of: Slot } => reads([a, of]).then(Control::ReturnOrNext),
    /// Like `FieldRef`, but stores `src` in the field.
    FieldSet { index: u8, a: Slot, of: Slot, src: Slot }
        => reads([a, of, src]).mutates().then(Control::ReturnOrNext),

    /// Jumps if `(= a b)` is `when`.
    IfEqual { when: bool, a: Slot, b: Slot, to: Near } else Builtin(P::Equal)
        => reads([a, b]).branches(when, to.0),
    /// Jumps if `(< a b)` is `when`.
    IfLess { when: bool, a: Slot, b: Slot, to: Near } else Builtin(P::Less)
        => reads([a, b]).branches(when, to.0),
    /// Jumps if `(> a b)` is `when`.
    IfGreater { when: bool, a: Slot, b: Slot, to: Near } else Builtin(P::Greater)
        => reads([a, b]).branches(when, to.0),
    /// Jumps if `(<= a b)` is `when`.
    IfAtMost { when: bool, a: Slot, b: Slot, to: Near } else Builtin(P::AtMost)
        => reads([a, b]).branches(when, to.0),
    /// Jumps if `(>= a b)` is `when`.
    IfAtLeast { when: bool, a: Slot, b: Slot, to: Near } else Builtin(P::AtLeast)
        => reads([a, b]).branches(when, to.0),
    /// `IfEqual` with a fixnum literal.
    IfEqualImmediate { when: bool, a: Slot, b: Immediate<i16>, to: Near } else Builtin(P::Equal)
        => reads_with(a, b).branches(when, to.0),
    /// `IfLess` with a fixnum literal.
    IfLessImmediate { when: bool, a: Slot, b: Immediate<i16>, to: Near } else Builtin(P::Less)
        => reads_with(a, b).branches(when, to.0),
    /// `IfGreater` with a fixnum literal.
    IfGreaterImmediate { when: bool, a: Slot, b: Immediate<i16>, to: Near } else Builtin(P::Greater)
        => reads_with(a, b).branches(when, to.0),
    /// `IfAtMost` with a fixnum literal.
    IfAtMostImmediate { when: bool, a: Slot, b: Immediate<i16>, to: Near } else Builtin(P::AtMost)
        => reads_with(a, b).branches(when, to.0),
    /// `IfAtLeast` with a fixnum literal.
    IfAtLeastImmediate { when: bool, a: Slot, b: Immediate<i16>, to: Near } else Builtin(P::AtLeast)
        => reads_with(a, b).branches(when, to.0),
    /// Jumps if `(zero? a)` is `when`.
    IfZero { when: bool, a: Slot, to: Near } else Builtin(P::IsZero)
        => reads([a]).branches(when, to.0),
    /// Jumps if `(eq? a b)` is `when`.
    IfEq { when: bool, a: Slot, b: Slot, to: Near } => reads([a, b]).branches(when, to.0),
    /// `IfEq` with a small literal. It serves `null?` too.
    IfEqImmediate { when: bool, a: Slot, b: Immediate<i16>, to: Near }
        => reads([a]).branches(when, to.0),
    /// `IfEq` with a quoted symbol.
    IfEqSymbol { when: bool, a: Slot, b: ShortSymbol, to: Near }
        => reads([a]).branches(when, to.0),
    /// Jumps if `(eqv? a b)` is `when`.
    IfEqv { when: bool, a: Slot, b: Slot, to: Near } else Builtin(P::Eqv)
        => reads([a, b]).branches(when, to.0),
    /// Jumps if `(char=? a b)` is `when`.
    IfCharEqual { when: bool, a: Slot, b: Slot, to: Near } else Builtin(P::CharEqual)
        => reads([a, b]).branches(when, to.0),
    /// Jumps if `(pair? a)` is `when`.
    IfPair { when: bool, a: Slot, to: Near } => reads([a]).branches(when, to.0),
    /// Jumps if `(symbol? a)` is `when`.
    IfSymbol { when: bool, a: Slot, to: Near } => reads([a]).branches(when, to.0),
    /// Jumps if whether `a` is an object of this kind is `when`. It serves `vector?` and `string?`.
    IfKind { when: bool, a: Slot, kind: Kind, to: Near } => reads([a]).branches(when, to.0),
    /// Jumps if whether `a` is a record of type `b` is `when`.
    IfRecord { when: bool, a: Slot, b: Slot, to: Near } => reads([a, b]).branches(when, to.0),

    /// Replaces several values in `slot` by the first of them, for Guile's code.
    FirstValue { slot: Slot } else Builtin(P::FirstValue) => reads([slot]).writes(slot),
}

const _: () = assert!(size_of::<Instruction>() == 8);

impl Instruction {
    /// The bytes from the start of a frame-size word to its size, which follows the opcode.
    pub const FRAME_SIZE_OFFSET: i32 = 2;

    /// Points a jump `distance` instructions past the next one, and says whether that fits.
    pub fn aim(&mut self, distance: i32) -> bool {
        let mut fits = true;
        self.for_each_operand(|_, operand| fits &= operand.aim(distance));
        fits
    }

    /// The word as it lies in memory, with zeros for its padding.
    pub fn to_bytes(mut self) -> [u8; 8] {
        let (mut bytes, mut end) = ([0; 8], 1usize);
        bytes[0] = self.opcode() as u8;
        self.for_each_operand(|_, operand| {
            let (start, size) = (end.next_multiple_of(align_of_val(operand)), size_of_val(operand));
            end = start + size;
            bytes[start..end].copy_from_slice(&operand.encoding().to_le_bytes()[..size]);
        });
        bytes
    }

    pub fn operands(mut self) -> Vec<(&'static str, OperandValue)> {
        let mut operands = Vec::new();
        self.for_each_operand(|name, operand| operands.push((name, operand.decode())));
        operands
    }

    /// Whether this word is data for another instruction, and is never run.
    pub fn is_data(self) -> bool {
        self.behaviour().control == Control::Data
    }
}
