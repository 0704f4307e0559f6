//! Prompts: one-shot records that mark a place in the chain. Roots are prompts too.

use super::{Origin, Record, SLOP, Status};
use crate::state::Vm;
use crate::value::{Kind, Value};

/// What a prompt answers to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Delimiter {
    /// One tag, or a `Values` object of several.
    pub tag: Value,
    /// What an abort calls, a `guard`'s selector, or false.
    pub handler: Value,
}

impl Delimiter {
    /// For a prompt that only keeps a resumed slice's dynamic environment apart from its caller's.
    pub const NONE: Delimiter = Delimiter { tag: Value::UNDEFINED, handler: Value::FALSE };

    #[inline(always)]
    pub fn answers(self, tag: Value) -> bool {
        self.tag == tag
            || self.tag.as_kind(Kind::Values).is_some_and(|tags| tags.fields().any(|it| it == tag))
    }
}

impl Record {
    /// The record must be a prompt.
    #[inline(always)]
    pub fn delimiter(self) -> Delimiter {
        let fields = self.prompt_fields();
        Delimiter { tag: fields[0].get(), handler: fields[1].get() }
    }
}

impl Vm {
    #[inline(always)]
    fn new_prompt(&mut self, origin: Origin, status: Status, delimiter: Delimiter) -> Record {
        let prompt = self.new_record(origin, status, 2);
        prompt.prompt_fields()[0].set(delimiter.tag);
        prompt.prompt_fields()[1].set(delimiter.handler);
        prompt
    }

    /// Puts a prompt under the pending call.
    #[inline(always)]
    pub fn push_prompt(&mut self, origin: Origin, delimiter: Delimiter) {
        let prompt = self.new_prompt(origin, Status::OneShot, delimiter);
        self.encapsulate(prompt);
        self.return_to(prompt);
    }

    /// Puts a prompt under the pending call, unless one that does as well is right there. That
    /// keeps a loop through `reset` or a resumed slice in constant space.
    #[inline(always)]
    pub fn delimit(&mut self, delimiter: Delimiter) {
        let stack = &self.stack;
        let on_prompt =
            stack.occupied() == 0 && stack.link == stack.prompt && stack.dynamic.is_null();
        let redundant = on_prompt
            && !delimiter.handler.is_true()
            && (delimiter == Delimiter::NONE || delimiter == stack.link().delimiter());
        if !redundant {
            self.push_prompt(Origin::Prompt, delimiter);
        }
    }

    /// Drops everything above `prompt`, so that the pending call runs just inside it.
    #[inline(always)]
    pub fn return_to(&mut self, prompt: Record) {
        self.stack.link = prompt.into();
        self.stack.prompt = prompt.into();
        self.stack.dynamic = Value::NULL;
        self.empty_segment();
    }

    /// Starts a chain of its own in a new segment. It sees the parameters of the one it leaves.
    pub fn start_chain(&mut self) -> Record {
        self.stack.link = Value::FALSE;
        let root = self.new_prompt(Origin::Root, Status::MultiShot, Delimiter::NONE);
        root.covered.set(true);
        self.fresh_segment(SLOP);
        self.return_to(root);
        root
    }

    /// Sets the whole chain aside, under its pending call, for `start_chain` to begin another.
    /// Nothing links to the record, so nothing that then runs can promote or enter it.
    pub fn suspend_chain(&mut self) -> Record {
        let record = self.new_record(Origin::Suspended, Status::OneShot, 0);
        self.fill(record, self.stack.piece().words);
        record
    }
}
