//! The segmented stack: section 3 of Bruggeman, Waddell and Dybvig, "Representing Control in the
//! Presence of One-Shot Continuations", one operation to a file.
//!
//! ```text
//!  running segment                 link        link
//!  base         fp      limit       │           │
//!  │ frame frame │ frame  ┆ slop │  └▶ record ──┴▶ record ──▶ ... ──▶ root
//!  └ returns to the underflow handler   │ frame frame │ headroom │
//! ```
//!
//! A frame is its return address, its closure, its arguments, and then its other slots. There are
//! no dynamic links: the word before a return point gives the size of the frame that waits there.
//!
//! The operations here run while a call is *pending*: the frame at `fp` has its return address,
//! but no procedure is running in it. The continuation is everything below that frame.
//!
//! Stack memory is heap memory. Each word of it belongs to the running segment, to the cache, to
//! one one-shot record, or to multi-shot records, which only read it.

mod capture;
mod extent;
mod overflow;
mod promote;
mod prompt;
mod record;
mod reinstate;
mod segment;
mod slice;
mod split;
mod walker;
mod words;

pub(crate) use extent::{Binding, Crossing, Entry, Extents, ParameterObject};
pub(crate) use prompt::Delimiter;
pub use record::Status;
pub(crate) use record::{Origin, Record};
pub use segment::{Overflow, StackOptions};
pub(crate) use segment::{Piece, Sizes};
pub(crate) use slice::{Slice, SliceKind};
pub(crate) use walker::{Frame, Frames, frame_word};
pub(crate) use words::{copy_few, for_each_of_few};

use crate::code::{Address, Instruction};
use crate::state::Vm;
use crate::value::Value;

/// The words that are always free at a running frame. Procedure entry checks only the frame
/// pointer against the limit, and the rare larger frame reserves its own room.
pub(crate) const SLOP: usize = 20;

/// Records that the program did not make take ids from here on, so the ids of those that it did
/// make do not depend on segment size or copy bound.
const FIRST_INTERNAL_ID: u64 = 1_000_000_000_000;

/// The current stack record, kept in registers, with the cache of spare segments.
#[derive(Clone)]
pub(crate) struct Stack {
    pub fp: *mut Value,
    /// The last place at which a frame may start: `SLOP` words before the segment's end.
    pub limit: *mut Value,
    pub base: *mut Value,
    pub link: Value,
    /// The dynamic environment above the nearest prompt: see [`extent`].
    pub dynamic: Value,
    pub prompt: Value,
    /// How many arguments the pending call has.
    pub pending: usize,
    pub cache: Vec<Piece>,
    pub sizes: Sizes,
    /// The next ids for the program's records and for internal ones.
    pub next_ids: [u64; 2],
    /// Scratch space that is empty between operations.
    records: Vec<Record>,
    steps: [Vec<Entry>; 2],
}

impl Stack {
    /// A stack with no segment yet: `Vm::start_chain` gives it one.
    pub fn new(options: &StackOptions) -> Stack {
        let null = std::ptr::null_mut();
        Stack {
            fp: null,
            limit: null,
            base: null,
            link: Value::FALSE,
            dynamic: Value::NULL,
            prompt: Value::FALSE,
            pending: 0,
            cache: Vec::new(),
            sizes: Sizes::new(options),
            next_ids: [1, FIRST_INTERNAL_ID],
            records: Vec::new(),
            steps: Default::default(),
        }
    }

    #[inline(always)]
    pub fn end(&self) -> *mut Value {
        self.limit.wrapping_add(SLOP)
    }

    /// The words below the frame at `fp`.
    #[inline(always)]
    pub fn occupied(&self) -> usize {
        words_between(self.base, self.fp)
    }

    #[inline(always)]
    pub fn piece(&self) -> Piece {
        Piece { start: self.base, words: words_between(self.base, self.end()) }
    }

    #[inline(always)]
    pub fn link(&self) -> Record {
        // SAFETY: `start_chain` gave the stack a link, and every record but a root has one.
        unsafe { Record::from_value(self.link) }
    }

    /// Where the frame at `fp` returns to.
    #[inline(always)]
    pub fn return_address(&self) -> *const Instruction {
        // SAFETY: the first slot of a frame is its return address.
        unsafe { *self.fp.cast() }
    }

    #[inline(always)]
    fn set_return_address(&mut self, address: *const Instruction) {
        // SAFETY: `fp` lies inside the running segment.
        unsafe { *self.fp.cast() = address }
    }

    /// The procedure of the pending call, then its arguments.
    pub fn pending_call(&self) -> &[Value] {
        // SAFETY: whoever made the call pending stored that many values.
        unsafe { std::slice::from_raw_parts(self.fp.add(1), 1 + self.pending) }
    }
}

#[inline(always)]
fn words_between(low: *mut Value, high: *mut Value) -> usize {
    (high as usize - low as usize) / size_of::<Value>()
}

impl Vm {
    #[inline(always)]
    pub fn underflow_handler(&self) -> *const Instruction {
        self.code.pointer(Address::UNDERFLOW)
    }

    /// Drops the frames of the running segment, leaving a pending call that returns to the link.
    #[inline(always)]
    pub fn empty_segment(&mut self) {
        self.stack.fp = self.stack.base;
        self.stack.set_return_address(self.underflow_handler());
    }

    /// Makes `piece` the running segment, empty.
    #[inline(always)]
    fn run_in(&mut self, piece: Piece) {
        self.stack.base = piece.start;
        self.stack.limit = piece.start.wrapping_add(piece.words - SLOP);
        self.empty_segment();
    }

    /// Fills in the pending call.
    #[inline(always)]
    pub fn prepare_call(&mut self, procedure: Value, arguments: &[Value]) {
        self.prepare_call_with(procedure, arguments.len(), arguments.iter().copied());
    }

    /// Fills in the pending call with the first `count` of `arguments`.
    #[inline(always)]
    pub fn prepare_call_with(
        &mut self,
        procedure: Value,
        count: usize,
        arguments: impl Iterator<Item = Value>,
    ) {
        self.ensure_room(1, 2 + count);
        let mut filled = 0;
        // SAFETY: the room was just ensured.
        unsafe {
            self.stack.fp.add(1).write(procedure);
            for argument in arguments.take(count) {
                self.stack.fp.add(2 + filled).write(argument);
                filled += 1;
            }
        }
        self.stack.pending = filled;
    }

    /// Makes the running frame wait at the instruction that it was about to run, under a pending
    /// call that returns there.
    pub fn interrupt_frame(&mut self) {
        let address = self.code.address(self.pc);
        let top = self.code.site(address).top.0 as usize;
        let point = self.code.resume_point(address);
        self.ensure_room(top, top + 1);
        self.stack.fp = self.stack.fp.wrapping_add(top);
        self.stack.set_return_address(self.code.pointer(point));
        self.pc = self.underflow_handler();
    }

    /// Undoes `interrupt_frame`, for the frame that was at `pc`.
    pub fn resume_frame(&mut self, pc: *const Instruction) {
        let top = self.code.site(self.code.address(pc)).top.0 as usize;
        self.stack.fp = self.stack.fp.wrapping_sub(top);
        self.pc = pc;
    }
}
