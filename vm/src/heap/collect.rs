//! The collector: Cheney's copying, of the nursery alone or of everything.
//!
//! What survives a minor collection is old at once. Frames are traced through the record that owns
//! them, so a minor collection walks the running segment and the new records, however deep the
//! rest of the stack is.

use super::{Heap, Space};
use crate::code::Code;
use crate::stack::{Origin, Piece, Record, SLOP, Status};
use crate::state::Vm;
use crate::value::{Header, Kind, Object, Value};
use rustc_hash::FxHashMap;

/// In a pair's car, says that its cdr is its new self. Any other object's header is replaced.
const MOVED_PAIR: Header = Header::new(Kind::Frames, 0, 0);

struct Collector<'a> {
    /// Whatever lies outside this space has to move into it.
    to: Space,
    code: &'a Code,
    headroom: usize,
    /// Where frames that several records read have been copied to, and how many words of them.
    shared_frames: FxHashMap<*mut Value, Piece>,
    stack_words: usize,
}

impl Vm {
    /// Collects the nursery, and the old generation too if it has grown enough or `major` is set.
    pub fn collect(&mut self, major: bool) {
        let heap = &mut self.heap;
        let major =
            major || heap.old.used() + self.stack.sizes.options.segment_size > heap.major_due;
        let to = if major { heap.spare } else { heap.old };
        let mut collector = Collector {
            to,
            code: &self.code,
            headroom: self.stack.sizes.headroom,
            shared_frames: FxHashMap::default(),
            stack_words: 0,
        };

        // SAFETY: each root is a value, and the collector runs between instructions, where the
        // running frames are as their sites and frame-size words say.
        unsafe {
            let (running, top) = (self.stack.piece(), self.running_frame().map_or(1, |it| it.size));
            if !collector.to.contains(running.start) {
                let occupied = self.stack.occupied();
                let base = collector.copy_frames(running, occupied + top as usize);
                (self.stack.base, self.stack.fp) = (base, base.add(occupied));
                self.stack.limit = base.add(running.words - SLOP);
            }
            for frame in self.segment_frames() {
                frame.for_each_live_slot(&self.code, |slot| collector.forward(slot));
            }
            let stack = &mut self.stack;
            let registers = [&mut stack.link, &mut stack.dynamic, &mut stack.prompt];
            registers.into_iter().for_each(|root| collector.forward(root));
            self.port_parameters.iter_mut().for_each(|root| collector.forward(root));
            self.roots.for_each(major, |root| collector.forward(root));
            for slot in self.heap.remembered.drain(..).filter(|_| !major) {
                collector.forward(slot);
            }
            for record in self.heap.remembered_records.drain(..).filter(|_| !major) {
                collector.trace_record(record);
            }
            collector.scan(to.next);
        }

        self.stack.cache.retain(|piece| collector.to.contains(piece.start));
        self.heap.finish(major, collector.to, collector.stack_words);
        self.stats.collections += 1;
        self.stats.major_collections += major as u64;
        #[cfg(debug_assertions)]
        self.verify_heap();
        crate::ports::release_unreachable(self);
    }
}

impl Heap {
    fn finish(&mut self, major: bool, to: Space, stack_words: usize) {
        let moved = |bits: u64| {
            // SAFETY: each key was an object when the collection began, and is not yet cleared.
            unsafe { new_self(Value::from_bits(bits)) }.map(Value::bits)
        };
        self.hash_codes.sweep(major, moved, drop);
        self.resources.sweep(major, moved, |resource| self.dead_resources.push(resource));

        self.allocated += self.nursery.used() as u64;
        self.reservation.clear(&mut self.nursery, self.nursery_size * 2);
        self.due = self.nursery.start.wrapping_add(self.nursery_size);
        if major {
            self.reservation.clear(&mut self.old, self.nursery_size * 2);
            self.spare = self.old;
            (self.live, self.live_stack) = (to.used(), stack_words);
            let grown = self.live + (self.live / 2).max(4 * self.nursery_size);
            self.major_due = grown.min(self.limit + self.limit / 4);
        }
        self.old = to;
    }
}

/// Where `value` has been copied to, if it has.
///
/// # Safety
/// `value` must point at an object or pair in the space being collected.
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
        self.to.bump(words).expect("a semispace holds more than the nursery and the memory limit")
    }

    /// Makes `slot` point into the to-space, copying what it points at if need be.
    ///
    /// # Safety
    /// `slot` must hold a value.
    #[inline(always)]
    unsafe fn forward(&mut self, slot: *mut Value) {
        // SAFETY: a pointer outside the to-space is to an object that is whole or has been moved.
        unsafe {
            let value = *slot;
            let from = value.address();
            if !value.is_pointer() || self.to.contains(from) {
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
    /// `next` must be where this collection began to fill the to-space.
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
        self.stack_words += piece.words;
        // SAFETY: the words were just allocated.
        unsafe {
            to.cast::<Header>().write(Header::new(Kind::Frames, 0, piece.words as u32));
            to.add(1).copy_from_nonoverlapping(piece.start, used);
            to.add(1)
        }
    }

    /// # Safety
    /// `record` must be in the to-space.
    unsafe fn trace_record(&mut self, record: Record) {
        record.remembered.set(false);
        // SAFETY: these fields and the live slots hold values, and a record has `size` words.
        unsafe {
            record.references().for_each(|field| self.forward(field.as_ptr()));
            if record.size.get() > 0 && !self.to.contains(record.base.get()) {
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
        let (start, size) = (record.base.get(), record.size.get() as usize);
        let copied = if record.shared.get() { self.shared_frames.get(&start) } else { None };
        if let Some(copy) = copied.filter(|copy| copy.words >= size) {
            return record.base.set(copy.start);
        }
        // A suspended run goes on in mid-procedure, with all the room that it had reserved.
        if record.is(Status::OneShot) && record.origin != Origin::Suspended {
            record.capacity.set(record.capacity.get().min((size + self.headroom) as u32));
        }
        let words = record.capacity.get() as usize;
        // SAFETY: a record's capacity is at least its size.
        record.base.set(unsafe { self.copy_frames(Piece { start, words }, size) });
        if record.shared.get() {
            self.shared_frames.insert(start, Piece { start: record.base.get(), words });
        }
    }
}
