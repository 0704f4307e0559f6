//! What happens to continuations, for a debugger or a trace to stop on.

use crate::code::Address;
use crate::stack::Record;
use crate::state::Vm;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Capture,
    /// A continuation was called.
    Invoke,
    Promote,
    /// A one-shot record was entered, by a call or by a return.
    Shot,
    Overflow,
    Raise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub kind: EventKind,
    /// The id of the record concerned, or 0 for a raise.
    pub record: u64,
    /// The instruction that caused it.
    pub site: Address,
}

#[derive(Default)]
pub(crate) struct Events {
    /// One bit for each kind that is wanted.
    watched: u8,
    pub pending: Vec<Event>,
}

impl Events {
    pub fn watch(&mut self, kinds: &[EventKind]) {
        self.watched = kinds.iter().fold(0, |mask, &kind| mask | 1 << kind as u8);
    }
}

impl Vm {
    #[inline(always)]
    pub(crate) fn note(&mut self, kind: EventKind, record: Record) {
        self.note_id(kind, record.id);
    }

    #[inline(always)]
    pub(crate) fn note_id(&mut self, kind: EventKind, record: u64) {
        if self.events.watched & 1 << kind as u8 != 0 {
            self.report(kind, record);
        }
    }

    #[cold]
    #[inline(never)]
    fn report(&mut self, kind: EventKind, record: u64) {
        self.events.pending.push(Event { kind, record, site: self.code.address(self.site) });
        self.clock.drain();
    }
}
