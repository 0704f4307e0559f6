//! The safe, read-only view of a stopped machine that every tool uses.
//!
//! A view borrows the machine, so nothing can run or be collected while one exists.

mod backtrace;
mod frame;
mod record;

pub use frame::FrameView;
pub use record::RecordView;

use crate::code::{Address, Procedure};
use crate::machine::Machine;
use segue_syntax::source::{FileKind, Span};
use std::sync::Arc;

impl Machine {
    /// The records under the running segment, innermost first.
    pub fn chain(&self) -> impl Iterator<Item = RecordView<'_>> {
        RecordView::new(self, self.vm.stack.link()).chain()
    }

    /// The frames of the running segment, innermost first.
    pub fn running_frames(&self) -> impl Iterator<Item = FrameView<'_>> {
        self.vm.segment_frames().map(|frame| FrameView::new(self, frame, None))
    }

    /// Every frame of the running computation, innermost first. It walks only as far as it is read.
    pub fn frames(&self) -> impl Iterator<Item = FrameView<'_>> {
        self.running_frames().chain(self.chain().flat_map(RecordView::frames))
    }

    /// Every record that the program can still reach, in the order of their ids. This walks the heap.
    pub fn live_records(&self) -> Vec<RecordView<'_>> {
        let mut records = Vec::new();
        self.vm.for_each_live_record(|record| records.push(RecordView::new(self, record)));
        records.retain(|record| !record.is_root());
        records.sort_unstable_by_key(RecordView::id);
        records
    }

    /// Every procedure compiled so far, in the order of their addresses.
    pub fn procedures(&self) -> &[Arc<Procedure>] {
        self.vm.code.procedures()
    }

    /// The expression that the instruction at `address` completes.
    pub fn span_at(&self, address: Address) -> Option<Span> {
        self.vm.code.procedure_at(address).map(|_| self.vm.code.site(address).span)
    }

    pub fn is_bundled(&self, span: Span) -> bool {
        self.sources().file(span.file).kind() == FileKind::Bundled
    }

    /// The start of `span` as `path:line:column`.
    pub fn place(&self, span: Span) -> String {
        let (file, start) = (self.sources().file(span.file), self.sources().start(span));
        format!("{}:{}:{}", file.path().display(), start.line, start.column)
    }
}
