//! The minor collection: Cheney's copying, from the nursery to the old generation.
//!
//! What survives is old at once. Frames are traced through the record that owns
//! them, so a minor collection walks the running segment and the new records, however deep the
//! rest of the stack is.

use super::Space;
use crate::code::Code;
use crate::stack::{Piece, Record, SLOP};
use crate::state::Vm;
use crate::value::{Header, Kind, Object, Value};
use rustc_hash::FxHashMap;

/// In a pair's car, says that its cdr is its new self. Any other object's header is replaced.
const MOVED_PAIR: Header = Header::new(Kind::Frames, 0, 0);

/// Fewer frames than this are quicker to copy again than to look up.
const LEAST_SHARED_WORDS: usize = 64;

/// The most free space that the running segment takes along. A program that seals segment after
/// segment would otherwise leave a whole one in the old generation at each collection.
const RUNNING_ROOM_WORDS: usize = 1024;

struct Collector<'a> {
    to: Space,
    /// Whatever lies at this address or above has to move.
    nursery: *mut Value,
    code: &'a Code,
    /// Where frames have been copied to. The copies of a slice read the same ones.
    moved_frames: FxHashMap<*mut Value, Piece>,
}

impl Vm {
    pub(super) fn evacuate(&mut self) {
        let (to, nursery) = (self.heap.old, self.heap.nursery.start);
        let mut collector =
            Collector { to, nursery, code: &self.code, moved_frames: FxHashMap::default() };

        // SAFETY: each root is a value, and the collector runs between instructions, where the
        // running frames are as their sites and frame-size words say.
        unsafe {
            let (mut running, occupied) = (self.stack.piece(), self.stack.occupied());
            if running.start >= nursery {
                let top = self.running_frame().map_or(1, |frame| frame.size);
                let procedure = self.code.procedure_at(self.code.address(self.pc));
                let reserved = procedure.map_or(0, |procedure| procedure.frame_size) as usize;
                running.words = running.words.min(occupied + reserved + RUNNING_ROOM_WORDS);
                let base = collector.copy_frames(running, occupied + top as usize);
                (self.stack.base, self.stack.fp) = (base, base.add(occupied));
                self.stack.limit = base.add(running.words - SLOP);
            }
            for frame in self.segment_frames() {
                frame.for_each_live_slot(&self.code, |slot| collector.forward(slot));
            }
            let (stack, ports) = (&mut self.stack, &mut self.port_parameters);
            self.roots.for_each(false, stack, ports, |root| collector.forward(root));
            self.heap.remembered.drain(..).for_each(|slot| collector.forward(slot));
            self.heap.remembered_records.drain(..).for_each(|it| collector.trace_record(it));
            collector.scan(to.next);
        }

        self.stack.cache.retain(|piece| piece.start < nursery);
        let heap = &mut self.heap;
        heap.old = collector.to;
        heap.sweep_weak_tables(false, |key| {
            // SAFETY: each young key was an object when the collection began, and is not yet cleared.
            unsafe { new_self(Value::from_bits(key)) }.map(Value::bits)
        });
        heap.allocated += heap.nursery.used() as u64;
        heap.reservation.shrink(&mut heap.nursery, 0, 2 * heap.nursery_size);
        heap.due = nursery.wrapping_add(heap.nursery_size);
    }
}

/// Where `value` has been copied to, if it has.
///
/// # Safety
/// `value` must point at an object or pair in the nursery.
#[inline(always)]
unsafe fn new_self(value: Value) -> Option<Value> {
    // SAFETY: by the caller's promise.
    let (first, address) = unsafe { (*value.address(), value.address()) };
    match value.as_pair() {
        // SAFETY: a pair has two words.
        Some(_) => Header::is_header(first).then(|| unsafe { *address.add(1) }),
        None => (!Header::is_header(first)).then_some(first),
    }
}

impl Collector<'_> {
    #[inline(always)]
    fn allocate(&mut self, words: usize) -> *mut Value {
        self.to.bump(words).expect("the old generation has room for a full nursery")
    }

    /// Makes `slot` point into the old generation, copying what it points at if need be.
    ///
    /// # Safety
    /// `slot` must hold a value.
    #[inline(always)]
    unsafe fn forward(&mut self, slot: *mut Value) {
        // SAFETY: a pointer into the nursery is to an object that is whole or has been moved.
        unsafe {
            let value = *slot;
            let from = value.address();
            if !value.is_pointer() || from < self.nursery {
                return;
            }
            if let Some(moved) = new_self(value) {
                return *slot = moved;
            }
            let relocated =
                |to: *mut Value| Value::from_bits(value.bits() - from as u64 + to as u64);
            if value.as_pair().is_some() {
                let to = self.allocate(2);
                to.copy_from_nonoverlapping(from, 2);
                from.cast::<Header>().write(MOVED_PAIR);
                (*from.add(1), *slot) = (relocated(to), relocated(to));
            } else {
                let words = 1 + (*from.cast::<Header>()).length as usize;
                let to = self.allocate(words);
                to.copy_from_nonoverlapping(from, words);
                (*from, *slot) = (relocated(to), relocated(to));
            }
        }
    }

    /// Traces everything copied from `next` on, and what that copies in turn.
    ///
    /// # Safety
    /// `next` must be where this collection began to fill the old generation.
    unsafe fn scan(&mut self, mut next: *mut Value) {
        while next < self.to.next {
            // SAFETY: below `to.next` lie whole objects, and every word that is not a header or
            // raw data is a value. A closure's code address passes for a fixnum.
            unsafe {
                if !Header::is_header(*next) {
                    self.forward(next);
                    next = next.add(1);
                    continue;
                }
                let header = *next.cast::<Header>();
                if header.kind == Kind::Record {
                    self.trace_record(Record::from_value(Object::at(next).into()));
                }
                next = next.add(if header.kind.holds_values() {
                    1
                } else {
                    1 + header.length as usize
                });
            }
        }
    }

    /// A new home the size of `piece`, with its first `used` words.
    ///
    /// # Safety
    /// `piece` must have that many words.
    unsafe fn copy_frames(&mut self, piece: Piece, used: usize) -> *mut Value {
        let to = self.allocate(1 + piece.words);
        // SAFETY: the words were just allocated.
        unsafe {
            to.cast::<Header>().write(Header::new(Kind::Frames, 0, piece.words as u32));
            to.add(1).copy_from_nonoverlapping(piece.start, used);
            to.add(1)
        }
    }

    /// # Safety
    /// `record` must be old.
    unsafe fn trace_record(&mut self, record: Record) {
        record.remembered.set(false);
        // SAFETY: these fields and the live slots hold values, and a record has `size` words.
        unsafe {
            record.references().for_each(|field| self.forward(field.as_ptr()));
            if record.size.get() > 0 && record.base.get() >= self.nursery {
                self.move_frames(record);
            }
            let code = self.code;
            for frame in record.frames() {
                frame.for_each_live_slot(code, |slot| self.forward(slot));
            }
        }
    }

    /// Copies a record's frames out of their segment, which frees whatever else was in it.
    ///
    /// # Safety
    /// As for `trace_record`.
    unsafe fn move_frames(&mut self, record: Record) {
        let (piece, size) = (record.trim(), record.size.get() as usize);
        let large = size >= LEAST_SHARED_WORDS;
        let copied = if large { self.moved_frames.get(&piece.start) } else { None };
        if let Some(copy) = copied.filter(|copy| copy.words >= piece.words) {
            return record.base.set(copy.start);
        }
        // SAFETY: a record's capacity is at least its size.
        record.base.set(unsafe { self.copy_frames(piece, size) });
        if large {
            self.moved_frames.insert(piece.start, Piece { start: record.base.get(), ..piece });
        }
    }
}
