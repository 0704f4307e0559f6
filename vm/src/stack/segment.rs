//! Segments, their sizes, and the segment cache (section 3.2).

use super::SLOP;
use crate::state::Vm;
use crate::value::Value;

/// How a full segment is left behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    OneShot,
    /// As by `call/cc`, which promotes. It is there to measure against.
    MultiShot,
}

#[derive(Clone, Copy, Debug)]
pub struct StackOptions {
    /// The words in a new segment.
    pub segment_size: usize,
    /// The most words copied at once when a multi-shot record is entered, one frame aside.
    pub copy_bound: usize,
    pub overflow: Overflow,
    pub segment_cache: bool,
}

impl StackOptions {
    pub const SEGMENT_SIZES: std::ops::RangeInclusive<usize> = 64..=1 << 24;
}

impl Default for StackOptions {
    fn default() -> StackOptions {
        let overflow = Overflow::OneShot;
        StackOptions { segment_size: 8192, copy_bound: 32, overflow, segment_cache: true }
    }
}

/// The options, and the other sizes that follow from them. All are in words.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub options: StackOptions,
    /// The free space that a carved one-shot record keeps above its frames.
    pub headroom: usize,
    /// The least that is worth running in, carving off or caching.
    pub least_piece: usize,
    /// How much of a full segment overflow moves to the next.
    pub copy_up: usize,
}

impl Sizes {
    pub fn new(options: &StackOptions) -> Sizes {
        let range = StackOptions::SEGMENT_SIZES;
        let segment_size = options.segment_size.clamp(*range.start(), *range.end());
        Sizes {
            options: StackOptions { segment_size, ..*options },
            headroom: SLOP + (segment_size / 16).min(12),
            least_piece: SLOP + (segment_size / 8).min(108),
            copy_up: (segment_size / 4).min(128),
        }
    }
}

/// A segment, or what sealing and carving have left of one.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub start: *mut Value,
    pub words: usize,
}

impl Vm {
    /// At least `words` words to run in, from the cache if it has them. A `lasting` segment, as
    /// deep recursion needs, is made in the old generation so that it is not copied there.
    #[inline(always)]
    pub(super) fn take_piece(&mut self, words: usize, lasting: bool) -> Piece {
        while let Some(piece) = self.stack.cache.pop() {
            if piece.words >= words {
                self.stats.cache_hits += 1;
                return piece;
            }
        }
        self.new_segment(words, lasting)
    }

    #[cold]
    fn new_segment(&mut self, words: usize, lasting: bool) -> Piece {
        let words = words.max(self.stack.sizes.options.segment_size);
        self.stats.segments += 1;
        let start = if lasting { self.heap.allocate_old(words) } else { self.heap.allocate(words) };
        Piece { start, words }
    }

    /// Gives the running segment to the cache. The caller must move to another.
    #[inline(always)]
    pub(super) fn release_segment(&mut self) {
        let (piece, sizes) = (self.stack.piece(), &self.stack.sizes);
        if sizes.options.segment_cache && piece.words >= sizes.least_piece {
            self.stack.cache.push(piece);
        }
    }

    /// Moves to an empty segment of at least `words` words, leaving the old one to its new owner.
    #[inline(always)]
    pub(super) fn fresh_segment(&mut self, words: usize) {
        let piece = self.take_piece(words.max(self.stack.sizes.least_piece), false);
        self.run_in(piece);
    }
}
