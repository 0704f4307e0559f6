//! Continuations up to a prompt.
//!
//! A multi-shot slice is a chain of its own. Resuming it links copies of its records, which share
//! their frames, onto the caller. A one-shot slice keeps its records, the prompt included, and is
//! resumed by giving that prompt the caller's frames. It copies nothing and walks no record.

use super::{Delimiter, Origin, Record, Status};
use crate::condition::{Result, Signal};
use crate::events::EventKind;
use crate::state::Vm;
use crate::value::{Kind, Object, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SliceKind {
    MultiShot,
    OneShot,
    /// One-shot, and invisible to the computation in it: no winder runs when it is cut off or
    /// resumed, and its prompt stands for whoever runs it now even if `call/cc` has promoted that.
    Engine,
    /// What `call/ec` makes: only a way out. It is the tag of its own prompt.
    Escape,
}

#[derive(Clone, Copy)]
pub(crate) struct Slice(Object);

impl Value {
    #[inline(always)]
    pub fn as_slice(self) -> Option<Slice> {
        self.as_kind(Kind::Slice).map(Slice)
    }

    /// The record that calling this enters, if it is a continuation of any sort.
    pub fn top_record(self) -> Option<Record> {
        self.as_record().or_else(|| Some(self.as_slice()?.top()))
    }
}

impl From<Slice> for Value {
    fn from(slice: Slice) -> Value {
        slice.0.into()
    }
}

impl Slice {
    #[inline(always)]
    pub fn kind(self) -> SliceKind {
        use SliceKind::*;
        [MultiShot, OneShot, Engine, Escape][self.0.field(0).bits() as usize >> 2 & 3]
    }

    /// The record that calling it enters, and whose status is its own.
    #[inline(always)]
    pub fn top(self) -> Record {
        self.0.field(1).as_record().expect("a slice has a top record")
    }

    /// The prompt that a one-shot slice ends with.
    pub fn prompt(self) -> Option<Record> {
        self.0.field(2).as_record()
    }

    /// The prompt that a multi-shot slice runs under.
    fn delimiter(self) -> Delimiter {
        Delimiter { tag: self.0.field(2), handler: self.0.field(3) }
    }
}

#[cold]
fn detached() -> Box<Signal> {
    Signal::error("the prompt is no longer under this computation", &[])
}

impl Vm {
    #[inline(always)]
    fn new_slice(&mut self, kind: SliceKind, top: Value, [first, second]: [Value; 2]) -> Slice {
        Slice(self.heap.object(Kind::Slice, &[Value::fixnum(kind as i64), top, first, second]))
    }

    /// Puts a prompt under the pending call, and returns the way out to it.
    pub fn push_escape(&mut self) -> Slice {
        let escape = self.new_slice(SliceKind::Escape, Value::FALSE, [Value::FALSE; 2]);
        self.push_prompt(Origin::Prompt, Delimiter { tag: escape.into(), handler: Value::FALSE });
        self.heap.set_field(escape.0, 1, self.stack.prompt);
        self.captured(escape.top());
        escape
    }

    /// The records from `top` down to `end`, without it. Give the vector back to `relink`.
    #[inline(always)]
    fn records_above(&mut self, top: Value, end: Value) -> Result<Vec<Record>> {
        let mut records = std::mem::take(&mut self.stack.records);
        let mut next = top;
        while next != end {
            let record = next.as_record().ok_or_else(detached)?;
            records.push(record);
            next = record.link.get();
        }
        Ok(records)
    }

    /// Stacks `records` on `link`, under `prompt`, and returns the top one and the prompt nearest
    /// it. A one-shot record is moved there, and any other is copied.
    #[inline(always)]
    fn relink(
        &mut self,
        mut records: Vec<Record>,
        mut link: Value,
        mut prompt: Value,
    ) -> [Value; 2] {
        while let Some(original) = records.pop() {
            let moves = original.is(Status::OneShot);
            let record = if moves { original } else { self.copy_record(original) };
            record.link.set(link);
            record.prompt.set(prompt);
            self.heap.remember_record(record);
            link = record.into();
            if record.origin.is_prompt() {
                prompt = link;
            }
        }
        self.stack.records = records;
        [link, prompt]
    }

    /// Captures what lies above `prompt`, promoting just that, and leaves the pending call just
    /// inside the prompt. The slice will run under a prompt with `delimiter`.
    #[inline(always)]
    pub fn cut_multi_shot(&mut self, prompt: Record, delimiter: Delimiter) -> Result<Slice> {
        let records = self.records_above(self.stack.link, prompt.into())?;
        records.iter().for_each(|&record| self.promote(record));
        let top = self.new_record(Origin::Slice, Status::MultiShot, 0);
        self.seal(top);
        // The originals stay as they are, for any continuation that holds them.
        let [link, nearest] = self.relink(records, Value::FALSE, Value::FALSE);
        top.link.set(link);
        top.prompt.set(nearest);
        self.return_to(prompt);
        self.captured(top);
        self.note(EventKind::Unwind, prompt);
        Ok(self.new_slice(SliceKind::MultiShot, top.into(), [delimiter.tag, delimiter.handler]))
    }

    /// Captures what lies above `prompt`, promoting nothing, and leaves the pending call outside it.
    #[inline(always)]
    pub fn cut_one_shot(&mut self, prompt: Record, kind: SliceKind) -> Result<Slice> {
        let top = self.new_record(Origin::Slice, Status::OneShot, 0);
        self.encapsulate(top);
        self.reinstate(prompt)?;
        self.captured(top);
        self.note(EventKind::Unwind, prompt);
        Ok(self.new_slice(kind, top.into(), [prompt.into(), Value::FALSE]))
    }

    /// Puts `slice` on top of the pending call's continuation, and returns the record to enter.
    #[inline(always)]
    pub fn splice(&mut self, slice: Slice) -> Result<Record> {
        let top = slice.top();
        if slice.kind() == SliceKind::MultiShot {
            let records = self.records_above(top.into(), Value::FALSE)?;
            self.delimit(slice.delimiter());
            top.invocations.set(top.invocations.get().saturating_add(1));
            return Ok(self.stack_up(records));
        }
        let prompt = slice.prompt().expect("a one-shot slice has its prompt");
        top.check_unshot()?;
        if prompt.is(Status::Shot) || slice.kind() == SliceKind::Engine {
            self.refuse_cycle(|record| record == prompt, false)?;
            self.rearm(prompt);
            return Ok(top);
        }
        // A `call/cc` has promoted the prompt, and still needs it as it is.
        let records = self.records_above(top.into(), prompt.into())?;
        let moving: rustc_hash::FxHashSet<u64> =
            records.iter().filter(|record| record.is(Status::OneShot)).map(|it| it.id).collect();
        self.refuse_cycle(|record| moving.contains(&record.id), true)?;
        self.push_prompt(Origin::Prompt, prompt.delimiter());
        Ok(self.stack_up(records))
    }

    #[inline(always)]
    fn stack_up(&mut self, records: Vec<Record>) -> Record {
        let [top, _] = self.relink(records, self.stack.link, self.stack.prompt);
        top.as_record().expect("a slice has a record")
    }

    /// A jump into a suspended slice can reach a call that resumes that same slice.
    #[inline(always)]
    fn refuse_cycle(&self, in_slice: impl Fn(Record) -> bool, by_links_too: bool) -> Result<()> {
        let nearest = self.stack.prompt.as_record();
        let mut prompts = std::iter::successors(nearest, |prompt| prompt.prompt.get().as_record());
        if prompts.any(&in_slice) || (by_links_too && self.stack.link().chain().any(&in_slice)) {
            return Err(Signal::error(
                "a one-shot continuation was resumed from inside itself",
                &[],
            ));
        }
        Ok(())
    }

    /// Makes `prompt` one-shot again, with the pending call's continuation. It stays the same
    /// record, so a coroutine that was suspended inside the slice comes along.
    #[inline(always)]
    fn rearm(&mut self, prompt: Record) {
        prompt.status.set(Status::OneShot);
        prompt.covered.set(false);
        prompt.link.set(self.stack.link);
        prompt.dynamic.set(self.stack.dynamic);
        prompt.prompt.set(self.stack.prompt);
        self.encapsulate(prompt);
        self.heap.remember_record(prompt);
    }
}
