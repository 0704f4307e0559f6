//! Semantic tokens: what each identifier is, with continuations and their captures marked.

use super::describe::Kind;
use crate::analysis::View;
use crate::analysis::control::Uses;
use rustc_hash::{FxHashMap, FxHashSet};
use segue_syntax::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Highlight {
    pub span: Span,
    pub kind: Kind,
    pub is_definition: bool,
    pub is_standard: bool,
    /// Whether it is a variable that holds a continuation.
    pub is_continuation: bool,
    /// Whether it is the word that captures one.
    pub is_capture: bool,
}

/// In the order of the text, and never overlapping.
pub(crate) fn highlight(view: View) -> Vec<Highlight> {
    let analysis = view.analysis;
    let (mut sites, mut holders) = (FxHashSet::default(), FxHashSet::default());
    for code in &analysis.code {
        let uses = std::cell::LazyCell::new(|| Uses::new(code));
        for capture in analysis.captures_in(code) {
            sites.insert(analysis.capture_site(capture.call));
            holders.extend(analysis.holders(capture, &uses));
        }
    }
    let (mut kinds, mut highlights) = (FxHashMap::default(), Vec::<Highlight>::new());
    for it in view.occurrences() {
        let is_standard = analysis.is_standard(it.target);
        if highlights.last().is_some_and(|last| it.span.start < last.span.end)
            || !is_standard && analysis.binder_of(it.target).is_none()
            || analysis.text(it.span).contains(['\n', '\r'])
        {
            continue;
        }
        highlights.push(Highlight {
            span: it.span,
            kind: *kinds.entry(it.target).or_insert_with(|| analysis.kind_of(it.target)),
            is_definition: it.role.is_none(),
            is_standard,
            is_continuation: holders.contains(&it.target),
            is_capture: sites.contains(&it.span),
        });
    }
    highlights
}
