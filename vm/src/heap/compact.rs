//! The major collection: it marks the old generation and slides what is live down, in place.
//!
//! Marking notes every live word, and every word that points into the heap. Sliding then needs to
//! know nothing of objects or frames: a word's new address is the count of live words below it.

use super::bitmap::Bitmap;
use crate::code::Code;
use crate::stack::{Piece, Record};
use crate::state::Vm;
use crate::value::{Header, Value};

struct Marker<'a> {
    start: *mut Value,
    live: Bitmap,
    pointers: Bitmap,
    /// Reached, but not yet looked into.
    pending: Vec<Value>,
    code: &'a Code,
    stack_words: usize,
}

impl Vm {
    /// The nursery must be empty.
    pub(super) fn compact(&mut self) {
        let (start, words) = (self.heap.old.start, self.heap.old.used());
        let (live, pointers) = (Bitmap::new(words), Bitmap::new(words));
        let mut marker =
            Marker { start, live, pointers, pending: Vec::new(), code: &self.code, stack_words: 0 };
        marker.keep_frames(self.stack.piece());
        for frame in self.segment_frames() {
            // SAFETY: a live slot holds a value, and the running segment is old.
            frame.for_each_live_slot(&self.code, |slot| unsafe { marker.follow(slot) });
        }
        let (stack, ports) = (&mut self.stack, &mut self.port_parameters);
        self.roots.for_each(true, stack, ports, |root| marker.reach(*root));
        marker.finish();

        let Marker { live, pointers, stack_words, .. } = marker;
        let below = live.counts_below();
        let index = |bits: u64| (bits as usize - start as usize) / 8;
        let moved =
            |bits: u64| start as u64 + 8 * live.rank(&below, index(bits)) as u64 + (bits & 7);
        // SAFETY: both bitmaps index the old generation, and `moved` gives what a word points at
        // once each live word has gone down to its rank.
        let kept = unsafe {
            let words = start.cast::<u64>();
            pointers.for_each_one(|word| *words.add(word) = moved(*words.add(word)));
            self.roots.for_each(true, stack, ports, |root| {
                if root.is_pointer() {
                    *root = Value::from_bits(moved(root.bits()));
                }
            });
            let mut kept = 0;
            live.for_each_run(|run| {
                if run.start != kept {
                    words.add(kept).copy_from(words.add(run.start), run.len());
                }
                kept += run.len();
            });
            kept
        };
        for register in [&mut stack.base, &mut stack.fp, &mut stack.limit] {
            *register = moved(*register as u64) as *mut Value;
        }
        stack.cache.clear();

        let heap = &mut self.heap;
        heap.sweep_weak_tables(true, |bits| live.get(index(bits)).then(|| moved(bits)));
        (heap.live, heap.live_stack) = (kept, stack_words);
        let grown = kept + (kept / 2).max(4 * heap.nursery_size);
        heap.major_due = grown.min(heap.limit + heap.limit / 16);
        heap.reservation.shrink(&mut heap.old, kept, heap.major_due);
        self.stats.major_collections += 1;
    }
}

impl Marker<'_> {
    #[inline(always)]
    fn index(&self, address: *mut Value) -> usize {
        (address as usize - self.start as usize) / 8
    }

    #[inline(always)]
    fn reach(&mut self, value: Value) {
        if value.is_pointer() && self.live.insert(self.index(value.address())) {
            self.pending.push(value);
        }
    }

    /// # Safety
    /// `slot` must be a word of the old generation that holds a value.
    #[inline(always)]
    unsafe fn follow(&mut self, slot: *mut Value) {
        // SAFETY: by the caller's promise.
        let value = unsafe { *slot };
        if value.is_pointer() {
            self.pointers.insert(self.index(slot));
            self.reach(value);
        }
    }

    fn keep_frames(&mut self, piece: Piece) {
        self.live.insert_range(self.index(piece.start), piece.words);
        self.stack_words += piece.words;
    }

    fn finish(&mut self) {
        while let Some(value) = self.pending.pop() {
            let address = value.address();
            // SAFETY: a pair is two values. Anything else has a header that says what follows it.
            unsafe {
                if value.as_pair().is_some() {
                    self.live.insert(self.index(address) + 1);
                    self.follow(address.add(1));
                    self.follow(address);
                    continue;
                }
                let header = *address.cast::<Header>();
                self.live.insert_range(self.index(address) + 1, header.length as usize);
                if header.kind.holds_values() {
                    (1..=header.length as usize).for_each(|field| self.follow(address.add(field)));
                } else if let Some(record) = value.as_record() {
                    self.trace_record(record);
                }
            }
        }
    }

    /// Only a record's own words of its segment are kept, which frees whatever else was in it.
    fn trace_record(&mut self, record: Record) {
        // SAFETY: these fields hold values.
        record.references().for_each(|field| unsafe { self.follow(field.as_ptr()) });
        if record.size.get() == 0 {
            return;
        }
        self.pointers.insert(self.index(record.base.as_ptr().cast()));
        self.keep_frames(record.trim());
        let code = self.code;
        for frame in record.frames() {
            // SAFETY: a live slot holds a value.
            frame.for_each_live_slot(code, |slot| unsafe { self.follow(slot) });
        }
    }
}
