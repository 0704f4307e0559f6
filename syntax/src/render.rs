//! Diagnostics as text for a terminal, with excerpts of the source.

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{SourceFile, Sources, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::ops::Range;

/// A line longer than this many bytes is not shown: its place is given instead.
const LONGEST_LINE: usize = 4096;

/// A span over more lines than this is marked on its first line alone.
const TALLEST_SPAN: usize = 6;

impl Diagnostic {
    /// The message, an excerpt for each place, and a final newline. An empty code is left out.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Hint => Level::HELP.with_name("hint"),
        };
        let title = level.primary_title(self.message.as_str());
        let mut group =
            Group::with_title(if self.code.is_empty() { title } else { title.id(self.code) });
        for excerpt in self.excerpts(sources) {
            group = excerpt.add_to(group, sources);
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + "\n"
    }

    /// Gathers places that lie close together, so that one excerpt shows them.
    fn excerpts<'a>(&'a self, sources: &'a Sources) -> Vec<Excerpt<'a>> {
        let related = self.related.iter().map(|(span, label)| (*span, Some(label.as_str())));
        let mut excerpts: Vec<Excerpt> = Vec::new();
        for (span, label) in [(self.span, None)].into_iter().chain(related) {
            let next = Excerpt::new(sources.file(span.file), span, label);
            match excerpts.iter_mut().find(|excerpt| excerpt.is_near(&next)) {
                Some(near) => {
                    near.lines =
                        near.lines.start.min(next.lines.start)..near.lines.end.max(next.lines.end);
                    near.marks.extend(next.marks);
                }
                None => excerpts.push(next),
            }
        }
        excerpts
    }
}

struct Excerpt<'a> {
    file: &'a SourceFile,
    /// Counted from 0.
    lines: Range<usize>,
    /// The primary place has no label.
    marks: Vec<(Span, Option<&'a str>)>,
}

impl<'a> Excerpt<'a> {
    fn new(file: &'a SourceFile, mut span: Span, label: Option<&'a str>) -> Excerpt<'a> {
        let line_of = |offset| file.line_starts().partition_point(|&start| start <= offset) - 1;
        let first = line_of(span.start);
        let mut last = line_of(span.end.saturating_sub(1).max(span.start));
        if last - first >= TALLEST_SPAN {
            last = first;
        }
        let end = bytes_of(file, &(first..last + 1)).end as u32;
        (span.start, span.end) = (span.start.min(end), span.end.min(end));
        Excerpt { file, lines: first..last + 1, marks: vec![(span, label)] }
    }

    fn is_near(&self, other: &Excerpt) -> bool {
        let lines = self.lines.start.min(other.lines.start)..self.lines.end.max(other.lines.end);
        std::ptr::eq(self.file, other.file) && bytes_of(self.file, &lines).len() <= LONGEST_LINE
    }

    fn add_to(self, group: Group<'a>, sources: &Sources) -> Group<'a> {
        let path = self.file.path().to_string_lossy();
        let bytes = bytes_of(self.file, &self.lines);
        if bytes.len() > LONGEST_LINE {
            let (span, label) = self.marks[0];
            let at = sources.start(span);
            let origin = Origin::path(path).line(at.line as usize).char_column(at.column as usize);
            return group.element(origin).elements(label.map(|label| Level::NOTE.message(label)));
        }
        // Line ends become LF, with every offset kept.
        let text = self.file.text()[bytes.clone()].replace("\r\n", " \n").replace('\r', "\n");
        let annotations = self.marks.into_iter().map(|(span, label)| {
            let kind = label.map_or(AnnotationKind::Primary, |_| AnnotationKind::Context);
            let range = span.range();
            kind.span(range.start - bytes.start..range.end - bytes.start).label(label)
        });
        let snippet = Snippet::source(text).path(path).line_start(self.lines.start + 1);
        group.element(snippet.annotations(annotations))
    }
}

/// The bytes of `lines`, without the last line end.
fn bytes_of(file: &SourceFile, lines: &Range<usize>) -> Range<usize> {
    let starts = file.line_starts();
    let start = starts[lines.start] as usize;
    let end = starts.get(lines.end).map_or(file.text().len(), |&end| end as usize);
    start..start + file.text()[start..end].trim_end_matches(['\n', '\r']).len()
}
