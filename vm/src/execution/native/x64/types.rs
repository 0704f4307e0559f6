//! Templates that test what a value is.

use super::assembler::{At, Condition, Register, Source};
use super::cache::{Location, Type};
use super::convention::{RAX, RCX};
use super::emitter::Emitter;
use super::objects::field_at;
use super::templates::Test;
use crate::code::Slot;
use crate::library::record::Property;
use crate::memory::value::layout::*;
use crate::memory::value::{Header, Kind, Value};

impl Emitter<'_> {
    /// Sets `Equal` if the value in `register` has `tag`. It uses `rax`.
    pub fn test_tag(&mut self, register: Register, tag: u64) {
        self.asm.address(RAX, At(register, -(tag as i32)));
        self.asm.test_byte(RAX, TAG_MASK as u8);
    }

    /// Sets `Equal` if the value in `register` is of type `wanted`. It uses `rax`.
    fn test_type(&mut self, register: Register, wanted: Type) {
        match wanted {
            Type::Unknown => self.asm.compare(register, register),
            Type::Fixnum => self.asm.test_byte(register, FIXNUM_MASK as u8),
            Type::Flonum => unreachable!("`require_flonum` tests for a flonum, and decodes it"),
            Type::Char => self.asm.compare_byte(register, CHAR_BYTE as u8),
            Type::Pair => self.test_tag(register, PAIR_TAG),
            Type::Object(kind) => {
                let done = self.asm.label();
                self.test_tag(register, OBJECT_TAG);
                self.asm.jump_if(Condition::NotEqual, done);
                self.asm.compare_8(header_at(register, Header::KIND_OFFSET), kind as u8);
                self.asm.place(done);
            }
        }
    }

    /// Declines unless the value in `register` is of type `wanted`. Returns false if that was known
    /// already. It uses `rax`.
    pub fn require(&mut self, register: Register, wanted: Type) -> bool {
        if self.cache.facts(register).known == wanted {
            return false;
        }
        if let Type::Object(kind) = wanted {
            self.test_tag(register, OBJECT_TAG);
            self.decline_if(Condition::NotEqual);
            self.asm.compare_8(header_at(register, Header::KIND_OFFSET), kind as u8);
        } else {
            self.test_type(register, wanted);
        }
        self.decline_if(Condition::NotEqual);
        self.cache.facts(register).known = wanted;
        true
    }

    /// A register with the value of `slot`, which must be of type `wanted`.
    pub fn read_as(&mut self, slot: Slot, wanted: Type) -> Register {
        let register = self.read(slot);
        self.require(register, wanted);
        register
    }

    /// The value of `slot`, which must not be several values.
    pub fn single_value(&mut self, slot: Slot) -> Location {
        let register = self.read(slot);
        let (object, done, declined) = (self.asm.label(), self.asm.label(), self.decline_label());
        self.test_tag(register, OBJECT_TAG);
        self.asm.jump_if(Condition::Equal, object);
        self.asm.place(done);
        self.cold.push(Box::new(move |Emitter { asm, .. }| {
            asm.place(object);
            asm.compare_8(header_at(register, Header::KIND_OFFSET), Kind::Values as u8);
            asm.jump_if(Condition::Equal, declined);
            asm.jump(done);
        }));
        Location::Register(register)
    }

    pub fn has_type(&mut self, slot: Slot, wanted: Type) -> Test {
        let register = self.read(slot);
        self.test_type(register, wanted);
        Test { is_true: Condition::Equal, proves: Some((register, wanted)) }
    }

    pub fn is_symbol(&mut self, slot: Slot) -> Test {
        let register = self.read(slot);
        self.asm.compare_byte(register, SYMBOL_BYTE as u8);
        Condition::Equal.into()
    }

    /// Whether `slot` holds `value`, whose bits must fit 32.
    pub fn is(&mut self, slot: Slot, value: Value) -> Test {
        let register = self.read(slot);
        self.asm.compare(register, value.bits() as i32);
        Condition::Equal.into()
    }

    pub fn is_eq(&mut self, a: Slot, b: Slot) -> Test {
        let (a, b) = (self.read(a), self.source(b));
        self.asm.compare(a, b);
        Condition::Equal.into()
    }

    /// Two different objects may be equal numbers, which only the builtin can tell.
    pub fn is_eqv(&mut self, a: Slot, b: Slot) -> Test {
        let (a, b) = (self.read(a), self.source(b));
        let done = self.asm.label();
        self.asm.compare(a, b);
        if let Source::Register(b) = b {
            self.asm.jump_if(Condition::Equal, done);
            self.test_tag(a, OBJECT_TAG);
            self.asm.jump_if(Condition::NotEqual, done);
            self.test_tag(b, OBJECT_TAG);
            self.decline_if(Condition::Equal);
        }
        self.asm.place(done);
        Condition::Equal.into()
    }

    /// Whether `a` is a record of type `of`, or of a type that extends it.
    pub fn is_instance(&mut self, a: Slot, of: Slot) -> Test {
        let (a, of) = (self.read(a), self.read(of));
        let (next, done) = (self.asm.label(), self.asm.label());
        if self.cache.facts(a).known != Type::Object(Kind::Instance) {
            self.test_type(a, Type::Object(Kind::Instance));
            self.asm.jump_if(Condition::NotEqual, done);
        }
        self.asm.load(RCX, field_at(a, 0));
        self.asm.place(next);
        self.asm.compare(RCX, of);
        self.asm.jump_if(Condition::Equal, done);
        self.asm.load(RCX, field_at(RCX, Property::Parent as usize));
        // A type with no parent has false there, which is no pointer. That leaves `NotEqual` set.
        self.test_tag(RCX, OBJECT_TAG);
        self.asm.jump_if(Condition::Equal, next);
        self.asm.place(done);
        Test { is_true: Condition::Equal, proves: Some((a, Type::Object(Kind::Instance))) }
    }
}

/// A part of the header of the object in `register`.
pub(super) fn header_at(register: Register, offset: usize) -> At {
    At(register, offset as i32 - OBJECT_TAG as i32)
}
