//! Capture (section 3.2, figure 2): `call/cc` seals the running segment, and `call/1cc` takes it.
//! Neither copies a frame.

use super::{Origin, Piece, Record, SLOP, Status};
use crate::events::EventKind;
use crate::state::Vm;

impl Vm {
    #[inline(always)]
    pub fn capture_multi_shot(&mut self) -> Record {
        let record = self.reusable_link().unwrap_or_else(|| {
            let record = self.new_record(Origin::CallCc, Status::MultiShot, 0);
            self.seal(record);
            record
        });
        self.promote_chain(record);
        self.captured(record)
    }

    #[inline(always)]
    pub fn capture_one_shot(&mut self) -> Record {
        let record = self.reusable_link().unwrap_or_else(|| {
            let record = self.new_record(Origin::CallOneShot, Status::OneShot, 0);
            self.encapsulate(record);
            record
        });
        self.captured(record)
    }

    #[inline(always)]
    pub(super) fn captured(&mut self, record: Record) -> Record {
        self.stats.captures += 1;
        self.note(EventKind::Capture, record);
        record
    }

    /// On an empty segment the link is the continuation, which keeps tail calls in constant space.
    /// Only a captured record will do: whether any other is there depends on segment size.
    #[inline(always)]
    fn reusable_link(&self) -> Option<Record> {
        Some(self.stack.link())
            .filter(|link| self.stack.occupied() == 0 && link.origin.is_capture())
    }

    /// Gives `record` the frames below `fp` and `capacity` words, and makes it the link.
    #[inline(always)]
    pub(super) fn fill(&mut self, record: Record, capacity: usize) {
        record.base.set(self.stack.base);
        record.return_address.set(self.stack.return_address());
        record.size.set(self.stack.occupied() as u32);
        record.capacity.set(capacity as u32);
        self.stack.link = record.into();
    }

    /// Gives `record` the occupied part of the segment, and goes on in the rest.
    #[inline(always)]
    pub(super) fn seal(&mut self, record: Record) {
        self.fill(record, self.stack.occupied());
        self.stack.base = self.stack.fp;
        self.empty_segment();
    }

    /// Gives `record` the segment, with room to run in again. Against fragmentation (section 3.4)
    /// it is carved: the record keeps only some headroom, if what is left is worth going on in.
    #[inline(always)]
    pub(super) fn encapsulate(&mut self, record: Record) {
        let (occupied, whole, sizes) =
            (self.stack.occupied(), self.stack.piece(), &self.stack.sizes);
        let kept = occupied + sizes.headroom;
        if occupied == 0 {
            self.fill(record, 0);
        } else if whole.words >= kept + sizes.least_piece {
            self.fill(record, kept);
            self.run_in(Piece { start: whole.start.wrapping_add(kept), words: whole.words - kept });
        } else {
            self.fill(record, whole.words);
            self.fresh_segment(SLOP);
        }
    }
}
