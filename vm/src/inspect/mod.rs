//! The safe view of a stopped machine that every tool uses.
//!
//! A view borrows the machine, so nothing can run or be collected while one exists. Only what a
//! debugger does on request takes the machine mutably: evaluating, assigning and marking a call.

mod backtrace;
mod context;
mod evaluate;
mod frame;
mod progress;
mod record;
mod tree;
mod variables;

pub use context::context_text;
pub(crate) use evaluate::Glances;
pub use evaluate::Held;
pub use frame::FrameView;
pub use progress::{Callee, Operation};
pub use record::RecordView;
pub use tree::{Path, Root, Summary};
pub use variables::{Assignment, FrameId};

use crate::code::{Address, Procedure};
use crate::machine::Machine;
use segue_syntax::source::{FileId, FileKind, Span};
use std::path::PathBuf;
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

    /// Each top-level variable whose value is a continuation, with the record that calling it enters.
    pub(crate) fn named_records(&self) -> impl Iterator<Item = (&str, RecordView<'_>)> {
        let roots = &self.vm.roots;
        roots.global_names.iter().zip(&roots.globals).filter_map(|(name, value)| {
            Some((name.as_str(), RecordView::new(self, value.top_record()?)))
        })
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

    /// `span_at`, unless that lies in the template of a bundled macro: then the macro's use.
    pub fn written_span_at(&self, address: Address) -> Option<Span> {
        let span = self.span_at(address)?;
        if !self.is_bundled(span) {
            return Some(span);
        }
        let origin = self.vm.code.site(address).origin;
        let expressions = &self.vm.code.procedure_at(address)?.expressions;
        let begun = &expressions[..expressions.partition_point(|it| it.address <= origin)];
        let expression = begun.iter().rfind(|it| it.span == span);
        Some(expression.and_then(|it| it.macro_use).unwrap_or(span))
    }

    /// The path of a file on disk, made absolute, or the name of any other.
    pub fn absolute_path(&self, file: FileId) -> PathBuf {
        let file = self.sources().file(file);
        let absolute = (file.kind() == FileKind::Disk).then(|| std::path::absolute(file.path()));
        absolute.and_then(Result::ok).unwrap_or_else(|| file.path().to_owned())
    }

    /// The line that `span` starts on. Unlike a column, it takes no time to find on a long line.
    pub(crate) fn line_of(&self, span: Span) -> u32 {
        let starts = self.sources().file(span.file).line_starts();
        starts.partition_point(|&start| start <= span.start) as u32
    }

    /// That line without its indentation, cut to `width` characters.
    pub(crate) fn line_text(&self, span: Span, width: usize) -> String {
        let file = self.sources().file(span.file);
        let start = file.line_starts()[self.line_of(span) as usize - 1] as usize;
        let line = file.text()[start..].trim_start_matches([' ', '\t']).chars();
        let line = line.take_while(|char| !matches!(char, '\n' | '\r'));
        let mut line = line.map(|char| if char.is_control() { ' ' } else { char });
        let text: String = line.by_ref().take(width).collect();
        text + if line.next().is_some() { "…" } else { "" }
    }

    /// The source that waits for the value of the instruction at `address`, with a hole in it.
    pub(crate) fn context_at(&self, address: Address) -> Option<String> {
        let (hole, procedure) =
            (self.written_span_at(address)?, self.vm.code.procedure_at(address)?);
        // A lambda that a macro wrote does not enclose the forms that were passed to the macro.
        let expressions = procedure.expressions.iter().map(|expression| expression.span);
        let mut spans = std::iter::once(procedure.span).chain(expressions);
        let outer = spans.find(|span| span.contains(hole)).unwrap_or(hole);
        Some(context_text(self.sources().file(hole.file).text(), outer.range(), hole.range()))
    }

    /// The start of `span` as `path:line:column`.
    pub fn place(&self, span: Span) -> String {
        let (file, start) = (self.sources().file(span.file), self.sources().start(span));
        format!("{}:{}:{}", file.path().display(), start.line, start.column)
    }
}
