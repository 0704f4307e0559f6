//! Checkpoints. All that a program can see is plain words, so a checkpoint is a copy of them.

use super::{Agenda, Machine};
use crate::clock::{Clock, NEVER};
use crate::code::{Instruction, Tables};
use crate::heap::HeapImage;
use crate::ports::Io;
use crate::roots::Roots;
use crate::stack::Stack;
use crate::stats::Stats;
use crate::symbols::Symbols;
use crate::value::Value;
use segue_syntax::Frontend;
use std::sync::Arc;

/// A machine's state at one moment, without its host and its breakpoints.
pub struct Checkpoint {
    heap: HeapImage,
    code: Arc<Tables>,
    registers: [*const Instruction; 2],
    clock: Clock,
    stack: Stack,
    roots: Roots,
    symbols: Symbols,
    io: Io,
    port_parameters: [Value; 3],
    gensym_counter: u64,
    stats: Stats,
    frontend: Frontend,
    agenda: Agenda,
}

impl Checkpoint {
    /// About the memory that it alone holds.
    pub fn bytes(&self) -> usize {
        self.heap.bytes() + (self.roots.globals.len() + self.roots.constants.len()) * 8
    }
}

impl Machine {
    /// About what a checkpoint would hold if it were taken now.
    pub fn checkpoint_bytes(&self) -> usize {
        self.vm.heap.old_words() * 8
    }

    pub fn checkpoint(&mut self) -> Checkpoint {
        self.vm.collect(false);
        let vm = &self.vm;
        Checkpoint {
            heap: vm.heap.image(),
            code: vm.code.snapshot(),
            registers: [vm.pc, vm.site],
            clock: vm.clock,
            stack: vm.stack.clone(),
            roots: vm.roots.clone(),
            symbols: vm.symbols.clone(),
            io: vm.io.clone(),
            port_parameters: vm.port_parameters,
            gensym_counter: vm.gensym_counter,
            stats: vm.stats,
            frontend: self.frontend.clone(),
            agenda: self.agenda.clone(),
        }
    }

    /// Goes to a checkpoint of this machine's, with no breakpoints and no deadline.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        let vm = &mut self.vm;
        vm.heap.restore(&checkpoint.heap);
        vm.code.restore(&checkpoint.code);
        [vm.pc, vm.site] = checkpoint.registers;
        vm.clock = checkpoint.clock;
        vm.clock.deadline = NEVER;
        vm.stack.clone_from(&checkpoint.stack);
        vm.roots.clone_from(&checkpoint.roots);
        vm.symbols = checkpoint.symbols.clone();
        vm.io = checkpoint.io.clone();
        vm.port_parameters = checkpoint.port_parameters;
        (vm.gensym_counter, vm.stats) = (checkpoint.gensym_counter, checkpoint.stats);
        vm.events.pending.clear();
        self.glances.clear();
        self.frontend = checkpoint.frontend.clone();
        self.agenda = checkpoint.agenda.clone();
    }
}
