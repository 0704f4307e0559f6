//! Hover: a name's signature and documentation, and a capture's context and invocations.

use super::describe::Kind;
use crate::analysis::bundled::BUNDLED;
use crate::analysis::control::{Capture, CaptureKind, Uses};
use crate::analysis::{Analysis, View};
use crate::tree::Tree;
use segue_syntax::index::{Role, Target};
use segue_syntax::source::Span;
use segue_vm::inspect::context_text;

/// How many invocations of a continuation are listed.
const INVOCATIONS: usize = 8;

/// A definition longer than this is not shown.
const LONGEST_DEFINITION: usize = 100;

/// The identifier at `offset`, and paragraphs of Markdown about it.
pub(crate) fn hover(view: View, offset: u32) -> Option<(Span, Vec<String>)> {
    let analysis = view.analysis;
    let occurrence = view.occurrences_at(offset).first()?;
    let mut paragraphs = about(analysis, occurrence.target, analysis.text(occurrence.span));
    let code = analysis.code.iter().filter(|code| code.root().site().contains(occurrence.span));
    let mut captures = code.flat_map(|code| analysis.captures_in(code));
    if let Some(capture) = captures.find(|it| analysis.capture_site(it.call) == occurrence.span) {
        paragraphs.push("---".into());
        paragraphs.extend(context(view, capture));
        paragraphs.extend(invocations(analysis, capture));
    }
    (!paragraphs.is_empty()).then_some((occurrence.span, paragraphs))
}

fn code_block(code: &str) -> String {
    format!("```scheme\n{code}\n```")
}

fn about(analysis: &Analysis, target: Target, name: &str) -> Vec<String> {
    let binder = analysis.binder_of(target);
    if binder.is_none() && !analysis.is_standard(target) {
        return Vec::new();
    }
    let description = analysis.describe(target, name);
    let mut shown: Vec<_> = description.signatures.iter().map(ToString::to_string).collect();
    if shown.is_empty() {
        let form = analysis.definition_of(target).map_or("", |it| analysis.text(it.form));
        let is_brief = form.len() <= LONGEST_DEFINITION && !form.contains(['\n', '\r']);
        shown.push(match analysis.kind_of(target) {
            Kind::Parameter => format!("{name} ; a parameter"),
            _ if is_brief && form.starts_with("(define") => form.into(),
            _ if matches!(target, Target::Local(_)) => format!("{name} ; a local variable"),
            _ => name.into(),
        });
    }
    let mut paragraphs = vec![code_block(&shown.join("\n")), description.documentation];
    paragraphs.extend(origin(analysis, target, binder));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs
}

fn origin(analysis: &Analysis, target: Target, binder: Option<Span>) -> Option<String> {
    if analysis.is_standard(target) {
        let libraries = BUNDLED.exports().get(analysis.name_of(target))?;
        return Some(format!("From `({})`.", libraries.iter().find(|it| it.1 == target)?.0));
    }
    let file = analysis.sources().file(binder.filter(|it| !analysis.owns(*it))?.file);
    Some(format!("From `{}`.", file.path().file_name()?.display()))
}

fn context(view: View, capture: Capture) -> Option<String> {
    let analysis = view.analysis;
    let hole = capture.call.site();
    let tree = Tree::new(view.text());
    let is_delimited = capture.kind == CaptureKind::Delimited;
    let is_boundary = |&list: &usize| match tree.head(list) {
        Some("reset" | "prompt") => is_delimited,
        Some("lambda" | "case-lambda") => true,
        Some("define") => tree.children(Some(list)).nth(1).is_some_and(|it| tree.is_list(it)),
        _ => false,
    };
    let is_library = |&list: &usize| {
        let around = tree.items[list].parent.and_then(|it| tree.head(it));
        matches!(tree.head(list), Some("library" | "define-library"))
            || around == Some("define-library")
    };
    let lists: Vec<_> = tree.lists_around(hole.start).filter(|it| !is_library(it)).collect();
    let boundary = lists.iter().copied().find(is_boundary);
    let outer = boundary.or(lists.last().copied()).map(|it| &tree.items[it].range);
    let outer = outer.map_or(hole.range(), |it| it.start as usize..it.end as usize);
    let context = context_text(view.text(), outer, hole.range());
    let rest = match boundary.and_then(|it| tree.head(it)) {
        Some("reset" | "prompt") => "up to the prompt",
        Some(_) if is_delimited => "and then the callers, up to the nearest prompt",
        Some(_) => "and then the callers of this procedure",
        None => "and then the forms that are still to be read",
    };
    let word = analysis.text(analysis.capture_site(capture.call));
    Some(format!("This `{word}` captures\n{}\n{rest}.", code_block(&context)))
}

fn invocations(analysis: &Analysis, capture: Capture) -> Option<String> {
    let holders = analysis.holders(capture, &Uses::new(capture.call.code));
    let text_of = |span: Span| analysis.sources().file(span.file).text();
    let uses = analysis
        .occurrences()
        .iter()
        .filter(|it| it.role == Some(Role::Use) && holders.contains(&it.target));
    let (calls, others): (Vec<_>, Vec<_>) = uses
        .map(|it| it.span)
        .partition(|&span| text_of(span)[..span.start as usize].ends_with(['(', '[']));
    if calls.is_empty() {
        let unused = "The continuation is never used.";
        let passed = "The continuation is passed on, and not invoked by name.";
        return holders.first().map(|_| if others.is_empty() { unused } else { passed }.into());
    }
    let line = |&span: &Span| {
        let (text, start) = (text_of(span), span.start as usize - 1);
        let call = Tree::of_datum(text, start as u32).text_of(0);
        let call = call.split(['\n', '\r']).next().unwrap_or(call);
        let file = analysis.sources().file(span.file).path().file_name().unwrap_or_default();
        format!("\n- `{call}` at {}:{}", file.display(), analysis.sources().start(span).line)
    };
    let listed: String = calls.iter().take(INVOCATIONS).map(line).collect();
    let more =
        calls.len().checked_sub(INVOCATIONS + 1).map(|it| format!("\n- and {} more", it + 1));
    Some(format!("The continuation is invoked by:{listed}{}", more.unwrap_or_default()))
}
