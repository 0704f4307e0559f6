//! What is done between instructions: collecting, preempting an engine, and stopping.

use super::{Exit, Flow};
use crate::clock::NEVER;
use crate::roots::Hook;
use crate::state::Vm;
use std::sync::atomic::Ordering;

/// Under stress, a collection follows every few ticks, plus one for each so many live words. The
/// verifier walks the whole heap each time, and this keeps its share of the run bounded.
const STRESS_TICKS: u64 = 7;
const STRESS_WORDS_PER_TICK: u64 = 128;

impl Vm {
    /// Polls if anything is due.
    #[inline(always)]
    pub(super) fn settle(&mut self) -> Flow {
        if self.clock.fuel <= 0 || self.heap.is_due() { self.poll() } else { None }
    }

    #[cold]
    #[inline(never)]
    pub fn poll(&mut self) -> Flow {
        let now = self.clock.now();
        // This comes before any stop, so that there is one state for each time.
        if now >= self.clock.alarm {
            self.clock.alarm = NEVER;
            self.site = self.pc;
            self.interrupt_frame();
            let transfer = self.tail_call(self.roots.hook(Hook::Alarm), &[]);
            return self.proceed(transfer);
        }
        let stressed = now >= self.clock.stress;
        if stressed || self.heap.is_due() {
            self.collect(stressed && self.stats.collections % 4 == 3);
        }
        if stressed {
            let live = self.heap.old_words() as u64;
            self.clock.stress = now + STRESS_TICKS + live / STRESS_WORDS_PER_TICK;
        }
        let exit = if self.heap.is_over_limit(self.symbols.bytes()) {
            Some(Exit::OutOfMemory)
        } else if !self.events.pending.is_empty() {
            Some(Exit::Event)
        } else if now >= self.clock.deadline {
            Some(Exit::Deadline)
        } else if self.pause.load(Ordering::Relaxed) {
            Some(Exit::Paused)
        } else {
            None
        };
        self.clock.refuel();
        exit.map(Box::new)
    }
}
