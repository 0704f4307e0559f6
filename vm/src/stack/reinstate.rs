//! Entering a record (section 3.2, figures 3 and 4), by a call or by underflow.

use super::{Record, SLOP, Status, copy_few};
use crate::condition::{Result, Signal};
use crate::events::EventKind;
use crate::state::Vm;

impl Record {
    /// Comes before any winder runs, so that the error is raised where the mistake is.
    #[inline(always)]
    pub fn check_unshot(self) -> Result<()> {
        if self.is(Status::Shot) { Err(Signal::shot(self)) } else { Ok(()) }
    }
}

impl Vm {
    /// Makes `record` the continuation of the pending call, without entering it yet.
    #[inline(always)]
    pub fn switch_to(&mut self, record: Record) {
        self.stack.link = record.into();
        self.stack.dynamic = record.dynamic.get();
        self.stack.prompt = record.prompt.get();
        self.empty_segment();
    }

    /// Drops the running frames for those of `record`, which is no root. A call is left pending
    /// on top of them.
    #[inline(always)]
    pub fn reinstate(&mut self, record: Record) -> Result<()> {
        if record.is(Status::Shot) {
            return Err(Signal::shot(record));
        }
        self.enter_record(record);
        Ok(())
    }

    /// `reinstate`, for a record that is known not to be shot.
    #[inline(always)]
    pub fn enter_record(&mut self, record: Record) {
        debug_assert!(!record.is(Status::Shot));
        if record.is(Status::OneShot) {
            self.shoot(record)
        } else {
            self.copy_in(record)
        }
        record.invocations.set(record.invocations.get().saturating_add(1));
        self.stack.link = record.link.get();
        if !record.origin.is_incidental() {
            self.stack.dynamic = record.dynamic.get();
            self.stack.prompt = record.prompt.get();
        }
    }

    /// Runs in the record's own memory, and marks it shot.
    #[inline(always)]
    fn shoot(&mut self, record: Record) {
        let (base, size) = (record.base.get(), record.size.replace(0) as usize);
        let capacity = record.capacity.replace(0) as usize;
        record.status.set(Status::Shot);
        record.shot_at.set(self.code.address(self.site));
        self.stats.shots += 1;
        self.note(EventKind::Shot, record);
        if size == 0 {
            return self.empty_segment();
        }
        // If the running segment is what was carved off this one, the two are one again. They stay
        // within a segment's size, which bounds what a minor collection has to walk.
        let rejoins = base.wrapping_add(capacity) == self.stack.base
            && capacity + self.stack.piece().words <= self.stack.sizes.options.segment_size;
        if !rejoins {
            self.release_segment();
            self.stack.limit = base.wrapping_add(capacity - SLOP);
        }
        self.stack.base = base;
        self.stack.fp = base.wrapping_add(size);
        self.stack.set_return_address(record.return_address.get());
    }

    /// Copies the record's frames, or as many as the bound allows, over the running segment.
    #[inline(always)]
    fn copy_in(&mut self, record: Record) {
        if record.size.get() as usize > self.stack.sizes.options.copy_bound {
            self.split(record);
        }
        let size = record.size.get() as usize;
        if self.stack.base.wrapping_add(size) > self.stack.limit {
            self.fresh_segment(size + SLOP);
        }
        // SAFETY: the running segment has room for `size` words, and no record owns any of it.
        unsafe { copy_few(record.base.get(), self.stack.base, size) };
        self.empty_segment();
        self.stack.fp = self.stack.base.wrapping_add(size);
        self.stack.set_return_address(record.return_address.get());
        self.note(EventKind::Copy, record);
        self.stats.words_copied += size as u64;
        self.stats.largest_copy = self.stats.largest_copy.max(size as u64);
    }
}
