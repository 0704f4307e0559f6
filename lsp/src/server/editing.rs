//! Diagnostics, and the requests whose answers are edits.

use super::capabilities::SHOW_EXPANSION;
use super::convert::{Lines, markdown};
use super::state::State;
use crate::analysis::View;
use crate::checks::{Finding, Fix, silencing_fix};
use crate::features::completion::{Completion, complete};
use crate::features::describe::Kind;
use crate::features::{IsCancelled, expansion, rename};
use segue_syntax::diagnostic::{self, Severity};
use serde_json::json;
use std::collections::HashMap;
use tower_lsp::lsp_types::*;

/// How many findings in one range get their fixes offered.
const FIXED_AT_ONCE: usize = 20;

fn workspace_edit<'a>(edits: impl Iterator<Item = (Location, &'a str)>) -> WorkspaceEdit {
    let mut changes: HashMap<_, Vec<_>> = HashMap::new();
    for (Location { uri, range }, text) in edits {
        changes.entry(uri).or_default().push(TextEdit::new(range, text.into()));
    }
    WorkspaceEdit::new(changes)
}

impl State {
    pub fn diagnostic(
        &self,
        view: View,
        lines: &Lines,
        found: &diagnostic::Diagnostic,
    ) -> Diagnostic {
        let related = found.related.iter().filter_map(|(span, message)| {
            let location = self.documents.location(&view.analysis.place(*span))?;
            Some(DiagnosticRelatedInformation { location, message: message.clone() })
        });
        let related: Vec<_> = related.collect();
        let is_idle = matches!(found.code, "unused" | "unreachable");
        Diagnostic {
            range: lines.span(found.span),
            severity: Some(match found.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Hint => DiagnosticSeverity::HINT,
            }),
            code: Some(NumberOrString::String(found.code.into())),
            source: Some("segue".into()),
            message: found.message.clone(),
            related_information: (!related.is_empty()).then_some(related),
            tags: is_idle.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Diagnostic::default()
        }
    }

    fn locate_fix(&self, view: View, fix: &Fix) -> WorkspaceEdit {
        workspace_edit(fix.edits.iter().filter_map(|(span, text)| {
            Some((self.documents.location(&view.analysis.place(*span))?, text.as_str()))
        }))
    }

    pub fn code_actions(&mut self, params: CodeActionParams) -> Option<CodeActionResponse> {
        let analysed = self.analyse(&params.text_document.uri)?;
        let view = analysed.view();
        let lines = self.documents.lines(view.source());
        let asked = lines.offsets(params.range);
        let is_here = |it: &&Finding| {
            it.diagnostic.span.start <= asked.end && asked.start <= it.diagnostic.span.end
        };
        let findings: Vec<_> = view.findings().filter(is_here).take(FIXED_AT_ONCE).collect();
        let action = |finding: &Finding, fix: &Fix, is_preferred: bool| CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![self.diagnostic(view, &lines, &finding.diagnostic)]),
            edit: Some(self.locate_fix(view, fix)),
            is_preferred: is_preferred.then_some(true),
            ..CodeAction::default()
        };
        let mut actions = Vec::new();
        for finding in &findings {
            actions.extend(
                finding.fixes.iter().map(|fix| action(finding, fix, finding.fixes.len() == 1)),
            );
        }
        for finding in &findings {
            actions.extend(silencing_fix(view, finding).map(|fix| action(finding, &fix, false)));
        }
        if let Some(found) = expansion::macro_use_at(view, asked.start) {
            let title = format!("Show the expansion of `{}`", found.name);
            let at = TextDocumentPositionParams::new(params.text_document, params.range.start);
            let command = Command::new(title.clone(), SHOW_EXPANSION.into(), Some(vec![json!(at)]));
            actions.push(CodeAction { title, command: Some(command), ..CodeAction::default() });
        }
        if let Some(kinds) = params.context.only {
            actions.retain(|action| action.kind.as_ref().is_some_and(|it| kinds.contains(it)));
        }
        Some(actions.into_iter().map(Into::into).collect())
    }

    pub fn completion(&mut self, params: CompletionParams) -> Option<CompletionResponse> {
        let (analysed, offset) = self.locate(&params.text_document_position)?;
        let (word, completions) = complete(analysed.view(), &self.workspace.catalog, offset)?;
        let lines = self.documents.lines(analysed.view().source());
        let range = lines.span(word);
        let item = |(rank, Completion { label, kind, description, import }): (usize, _)| {
            let signature = description.as_ref().and_then(|it| it.signatures.first());
            let signature = signature.map(ToString::to_string);
            let origin = import.as_ref().map(|(library, _)| format!("import ({library})"));
            let detail: Vec<_> = signature.into_iter().chain(origin).collect();
            let documentation = description.map(|it| it.documentation).filter(|it| !it.is_empty());
            CompletionItem {
                kind: Some(match kind {
                    Kind::Keyword | Kind::Macro => CompletionItemKind::KEYWORD,
                    Kind::Procedure => CompletionItemKind::FUNCTION,
                    Kind::Variable | Kind::Parameter => CompletionItemKind::VARIABLE,
                    Kind::RecordType => CompletionItemKind::STRUCT,
                    Kind::Library => CompletionItemKind::MODULE,
                }),
                detail: (!detail.is_empty()).then(|| detail.join(", ")),
                documentation: documentation.map(|it| Documentation::MarkupContent(markdown(it))),
                sort_text: Some(format!("{rank:05}")),
                text_edit: Some(TextEdit::new(range, label.clone()).into()),
                additional_text_edits: import
                    .map(|(_, (span, text))| vec![TextEdit::new(lines.span(span), text)]),
                label,
                ..CompletionItem::default()
            }
        };
        let items = completions.into_iter().enumerate().map(item).collect();
        Some(CompletionList { is_incomplete: true, items }.into())
    }

    pub fn prepare_rename(
        &mut self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>, String> {
        let Some((analysed, offset)) = self.locate(&params) else { return Ok(None) };
        let span = rename::prepare(analysed.view(), offset)?;
        Ok(Some(PrepareRenameResponse::Range(
            self.documents.lines(analysed.view().source()).span(span),
        )))
    }

    pub fn rename(
        &mut self,
        params: RenameParams,
        is_cancelled: IsCancelled,
    ) -> Result<Option<WorkspaceEdit>, String> {
        let Some((analysed, offset)) = self.locate(&params.text_document_position) else {
            return Ok(None);
        };
        let new = params.new_name;
        let renaming = rename::rename(&mut self.workspace, &analysed, offset, &new, is_cancelled)?;
        let locations = renaming.values().flat_map(|places| self.documents.locations(places));
        Ok(Some(workspace_edit(locations.map(|location| (location, new.as_str())))))
    }

    /// Indents the line that has just been started.
    pub fn indent_line(&mut self, at: TextDocumentPositionParams) -> Option<Vec<TextEdit>> {
        let source = self.source(&at.text_document.uri)?;
        let start = *source.line_starts().get(at.position.line as usize)?;
        let (blank, spaces) = crate::format::new_line(source.text(), start as usize)?;
        let range = self.documents.lines(&source).range(start..blank.end as u32);
        Some(vec![TextEdit::new(range, " ".repeat(spaces))])
    }

    /// Indents the lines of `range`, or all. A text whose brackets do not pair up is left alone.
    pub fn format(&mut self, uri: &Url, range: Option<Range>) -> Option<Vec<TextEdit>> {
        let source = self.source(uri)?;
        let lines = self.documents.lines(&source);
        let edits =
            crate::format::respacings(source.text()).ok()?.into_iter().map(|(blank, spaces)| {
                TextEdit::new(lines.range(blank.start as u32..blank.end as u32), " ".repeat(spaces))
            });
        let is_asked = |edit: &TextEdit| {
            let start = edit.range.start;
            range.is_none_or(|it| {
                it.start.line <= start.line
                    && (start < it.end || it.start == it.end && start.line == it.end.line)
            })
        };
        Some(edits.filter(is_asked).collect())
    }
}
