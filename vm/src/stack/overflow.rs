//! Overflow as an implicit `call/1cc` (section 3.2).
//!
//! The top few frames move up to the new segment. Without that, a loop that calls across the
//! boundary would overflow and underflow on every turn.

use super::{Origin, Overflow, SLOP, Status, words_between};
use crate::events::EventKind;
use crate::state::Vm;

impl Vm {
    /// Makes room for `size` slots at `fp`, and for the slop. If the frame has to move, its first
    /// `used` slots go with it.
    #[inline(always)]
    pub fn ensure_room(&mut self, used: usize, size: usize) {
        if self.stack.fp.wrapping_add(size.max(SLOP)) > self.stack.end() {
            self.overflow(used, size.max(SLOP));
        }
    }

    #[cold]
    #[inline(never)]
    fn overflow(&mut self, used: usize, size: usize) {
        let sizes = self.stack.sizes;
        let multi_shot = sizes.options.overflow == Overflow::MultiShot;
        let (cut, _) = self.waiting_frames().cut(if multi_shot { 0 } else { sizes.copy_up }, 0);
        let moved = words_between(cut, self.stack.fp);
        let deep = self.stack.occupied() > sizes.options.segment_size / 2;
        let piece = self.take_piece(moved + size + sizes.copy_up, deep && !multi_shot);
        // SAFETY: the new piece has room for these words, and is no part of the running segment.
        unsafe { piece.start.copy_from_nonoverlapping(cut, moved + used) };
        self.stats.overflows += 1;
        self.stats.words_copied += (moved + used) as u64;

        if cut == self.stack.base {
            // Everything has moved, and an overflow record is never empty.
            self.release_segment();
        } else {
            self.stack.fp = cut;
            let status = if multi_shot { Status::MultiShot } else { Status::OneShot };
            let record = self.new_record(Origin::Overflow, status, 0);
            let capacity =
                if multi_shot { self.stack.occupied() } else { self.stack.piece().words };
            self.fill(record, capacity);
            if multi_shot {
                self.promote_chain(record);
            }
            self.note(EventKind::Overflow, record);
        }
        self.run_in(piece);
        self.stack.fp = piece.start.wrapping_add(moved);
    }
}
