//! The heap: a nursery, and an old generation in two semispaces.
//!
//! Allocating never collects. The nursery has room far past the size at which a collection is due,
//! and the interpreter collects at its next chance. So a builtin needs to root nothing.

mod allocate;
mod space;
mod weak;

pub(crate) use space::{Reservation, Space};
pub(crate) use weak::WeakTable;

use crate::value::{Object, Pair, Value};

const WORDS_PER_MIB: usize = 1 << 17;

/// Unwinds out of whatever filled the nursery to its very end, up to the loop that runs the program.
pub(crate) struct OutOfMemory;

pub(crate) struct Heap {
    /// Lies above both semispaces, so that one comparison tells young from old.
    nursery: Space,
    old: Space,
    spare: Space,
    /// A collection is due once the nursery is filled to here.
    due: *mut Value,
    /// The most words that may be live.
    limit: usize,
    /// Old slots that may hold young values.
    remembered: Vec<*mut Value>,
    hash_codes: WeakTable,
    /// The last code that `identity_hash` gave out.
    pub hash_counter: u32,
    /// Objects that stand for a host resource, with the resource's number.
    resources: WeakTable,
    /// The numbers of the resources whose objects have been collected.
    pub dead_resources: Vec<u32>,
    reservation: Reservation,
}

impl Heap {
    pub fn new(limit_mib: usize) -> std::io::Result<Heap> {
        let limit = limit_mib * WORDS_PER_MIB;
        let reservation = Reservation::new(5 * limit)?;
        let nursery = reservation.space(4 * limit, limit);
        Ok(Heap {
            nursery,
            old: reservation.space(0, 2 * limit),
            spare: reservation.space(2 * limit, 2 * limit),
            due: nursery.start,
            limit,
            remembered: Vec::new(),
            hash_codes: WeakTable::default(),
            hash_counter: 0,
            resources: WeakTable::default(),
            dead_resources: Vec::new(),
            reservation,
        })
    }

    #[inline(always)]
    pub fn is_young(&self, address: *mut Value) -> bool {
        address >= self.nursery.start
    }

    #[inline(always)]
    fn points_young(&self, value: Value) -> bool {
        value.is_pointer() && value.bits() >= self.nursery.start as u64
    }

    /// Stores through the write barrier.
    ///
    /// # Safety
    /// `slot` must be a word of a live object that holds a value.
    #[inline(always)]
    pub unsafe fn store(&mut self, slot: *mut Value, value: Value) {
        // SAFETY: by the caller's promise.
        let previous = unsafe { slot.replace(value) };
        // An old slot that held a young value is remembered already.
        if self.points_young(value) && !self.is_young(slot) && !self.points_young(previous) {
            self.remember(slot);
        }
    }

    #[cold]
    #[inline(never)]
    fn remember(&mut self, slot: *mut Value) {
        self.remembered.push(slot);
        self.charge(1);
    }

    /// Brings the next collection nearer, for memory that was taken outside the nursery.
    pub fn charge(&mut self, words: usize) {
        let left = (self.due as usize - self.nursery.start as usize) / 8;
        self.due = self.nursery.start.wrapping_add(left.saturating_sub(words));
    }

    #[inline(always)]
    pub fn set_car(&mut self, pair: Pair, value: Value) {
        // SAFETY: a pair is two values.
        unsafe { self.store(pair.address(), value) }
    }

    #[inline(always)]
    pub fn set_cdr(&mut self, pair: Pair, value: Value) {
        // SAFETY: a pair is two values.
        unsafe { self.store(pair.address().add(1), value) }
    }

    #[inline(always)]
    pub fn set_field(&mut self, object: Object, index: usize, value: Value) {
        // SAFETY: `slot` checks that this word is a value inside the object.
        unsafe { self.store(object.slot(index), value) }
    }

    /// A hash code for the identity of the heap value `value`. Codes are counted out, so they depend
    /// on neither its address nor when the collector ran.
    pub fn identity_hash(&mut self, value: Value) -> u32 {
        let young = self.points_young(value);
        self.hash_codes.get(value, young).unwrap_or_else(|| {
            self.hash_counter = self.hash_counter.wrapping_add(1);
            self.hash_codes.insert(value, young, self.hash_counter);
            self.hash_counter
        })
    }

    /// Asks for `resource` to be put in `dead_resources` once `object` is unreachable.
    pub fn own_resource(&mut self, object: Object, resource: u32) {
        self.resources.insert(object.into(), self.points_young(object.into()), resource);
    }
}
