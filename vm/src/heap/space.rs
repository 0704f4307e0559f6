//! A range of reserved addresses that is filled from the bottom up.

use crate::value::Value;
use memmap2::{MmapMut, MmapOptions};

/// Address space that the system backs with memory only where it is touched. It never moves, so a
/// checkpoint is restored by copying words back with no pointer to adjust.
pub(crate) struct Reservation {
    mapping: MmapMut,
    start: *mut Value,
}

impl Reservation {
    pub fn new(words: usize) -> std::io::Result<Reservation> {
        let mut mapping = MmapOptions::new().len(words * 8).no_reserve_swap().map_anon()?;
        let start = mapping.as_mut_ptr().cast();
        Ok(Reservation { mapping, start })
    }

    /// The `words` words from `offset` on.
    pub fn space(&self, offset: usize, words: usize) -> Space {
        assert!((offset + words) * 8 <= self.mapping.len());
        let start = self.start.wrapping_add(offset);
        Space { start, next: start, end: start.wrapping_add(words) }
    }

    /// Empties `space`, and gives the memory past its first `keep` words back to the system.
    pub fn clear(&self, space: &mut Space, keep: usize) {
        #[cfg(unix)]
        if space.used() > keep {
            let offset = space.start as usize - self.start as usize + keep * 8;
            let length = (space.used() - keep) * 8;
            // SAFETY: nothing refers to these words any more. If the system declines, they stay.
            let _ = unsafe {
                use memmap2::UncheckedAdvice::DontNeed;
                self.mapping.unchecked_advise_range(DontNeed, offset, length)
            };
        }
        #[cfg(not(unix))]
        let _ = keep;
        space.next = space.start;
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Space {
    pub start: *mut Value,
    pub next: *mut Value,
    pub end: *mut Value,
}

impl Space {
    #[inline(always)]
    pub fn bump(&mut self, words: usize) -> Option<*mut Value> {
        let address = self.next;
        let next = address.wrapping_add(words);
        if next > self.end {
            return None;
        }
        self.next = next;
        Some(address)
    }

    #[inline(always)]
    pub fn used(&self) -> usize {
        (self.next as usize - self.start as usize) / 8
    }

    #[inline(always)]
    pub fn contains(&self, address: *mut Value) -> bool {
        self.start <= address && address < self.end
    }
}
