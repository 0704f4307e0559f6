//! Code actions, and the commands that they and the code lenses run.

use super::diagnostics::Problem;
use super::outbox::{ClientRequest, Event};
use super::state::State;
use crate::analysis::View;
use crate::checks::{Fix, silencing_fix};
use crate::features::manifest::{self, ManifestChange};
use crate::features::{expansion, meanings};
use crate::trial::TrialResult;
use crate::workspace::Analysed;
use segue_syntax::diagnostic::Cause;
use segue_syntax::project::normal;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::path::PathBuf;
use tower_lsp::lsp_types::*;

const SHOW_EXPANSION: &str = "segue.server.showExpansion";
pub(super) const SHOW_CHAINS: &str = "segue.server.showChains";
const SHOW_TRIAL: &str = "segue.server.showTrial";
const APPLY_EDIT: &str = "segue.server.applyEdit";
const FIND_LIBRARY: &str = "segue.server.findLibrary";

/// The server's own commands. Each takes one argument.
pub(super) const COMMANDS: [&str; 5] =
    [SHOW_EXPANSION, SHOW_CHAINS, SHOW_TRIAL, APPLY_EDIT, FIND_LIBRARY];

/// The editor's command that starts its debugger on the launch arguments of a trial.
const DEBUG_TRIAL: &str = "segue.debugTrial";

/// How many diagnostics in one range get their fixes offered.
const FIXED_AT_ONCE: usize = 20;

fn command_action(title: &str, command: &str, argument: Value) -> CodeAction {
    let command = Command::new(title.into(), command.into(), Some(vec![argument]));
    CodeAction { title: title.into(), command: Some(command), ..CodeAction::default() }
}

fn argument<T: DeserializeOwned>(params: &mut ExecuteCommandParams) -> Result<T, String> {
    serde_json::from_value(params.arguments.pop().unwrap_or_default())
        .map_err(|error| format!("the argument of `{}` is wrong: {error}", params.command))
}

impl State {
    pub fn code_actions(&mut self, params: CodeActionParams) -> Option<CodeActionResponse> {
        let analysed = self.analyse(&params.text_document.uri)?;
        let view = analysed.view();
        let asked = self.documents.lines(view.source()).offsets(params.range);
        let mut problems = self.problems(view);
        problems.retain(|it| it.range.start <= asked.end && asked.start <= it.range.end);
        problems.truncate(FIXED_AT_ONCE);

        let quick_fix = |problem: &Problem, action| CodeAction {
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![problem.diagnostic.clone()]),
            ..action
        };
        let mut actions = Vec::new();
        for problem in &problems {
            let remedies = self.remedies(&analysed, problem, &params.text_document);
            actions.extend(remedies.into_iter().map(|action| quick_fix(problem, action)));
        }
        for problem in &problems {
            let Some(NumberOrString::String(code)) = &problem.diagnostic.code else { continue };
            let fix = silencing_fix(view, code, problem.range.start);
            actions.extend(fix.map(|fix| quick_fix(problem, self.edit_action(view, &fix))));
        }
        if let Some(found) = expansion::macro_use_at(view, asked.start) {
            let title = format!("Show the expansion of `{}`", found.name);
            let at = TextDocumentPositionParams::new(params.text_document, params.range.start);
            actions.push(command_action(&title, SHOW_EXPANSION, json!(at)));
        }
        if let Some(kinds) = params.context.only {
            actions.retain(|action| action.kind.as_ref().is_some_and(|it| kinds.contains(it)));
        }
        Some(actions.into_iter().filter_map(|action| self.in_editors_terms(action)).collect())
    }

    /// The ways to put `problem` right or to look into it.
    fn remedies(
        &mut self,
        analysed: &Analysed,
        problem: &Problem,
        document: &TextDocumentIdentifier,
    ) -> Vec<CodeAction> {
        let mut actions = Vec::from_iter(problem.trial.as_ref().map(|it| self.trial_action(it)));
        let Some(finding) = problem.finding else { return actions };
        for fix in &finding.fixes {
            if meanings::is_safe(&mut self.workspace, analysed, finding, fix) {
                let is_preferred = (finding.fixes.len() == 1).then_some(true);
                actions.push(CodeAction { is_preferred, ..self.edit_action(analysed.view(), fix) });
            }
        }
        if let Cause::UnknownLibrary(name) = &finding.diagnostic.cause
            && let Some(change) = self.manifest_change(analysed, name.as_str())
        {
            let argument = json!({ "textDocument": document, "library": name.as_str() });
            let action = match self.manifest_edit(&change) {
                Some(edit) => CodeAction { edit: Some(edit), ..CodeAction::default() },
                None => command_action(&change.title, FIND_LIBRARY, argument),
            };
            actions.push(CodeAction { title: change.title, is_preferred: Some(true), ..action });
        }
        actions
    }

    fn trial_action(&self, trial: &TrialResult) -> CodeAction {
        match self.settings.client_commands.iter().any(|command| command == DEBUG_TRIAL) {
            true => command_action("Debug this failure", DEBUG_TRIAL, json!(trial.launch)),
            false => command_action("Show how this fails", SHOW_TRIAL, json!(trial.launch.program)),
        }
    }

    fn edit_action(&self, view: View, fix: &Fix) -> CodeAction {
        let edits = fix.edits.iter().filter_map(|(span, text)| {
            Some((self.documents.location(&view.analysis.place(*span))?, text.as_str()))
        });
        let edit = Some(self.workspace_edit(edits));
        CodeAction { title: fix.title.clone(), edit, ..CodeAction::default() }
    }

    fn manifest_change(&self, importer: &Analysed, library: &str) -> Option<ManifestChange> {
        manifest::change_to_find(&self.workspace, &normal(importer.analysis.root_path()), library)
    }

    /// `change` as an edit, unless it needs a new file and the editor cannot make one.
    fn manifest_edit(&self, change: &ManifestChange) -> Option<WorkspaceEdit> {
        let uri = Url::from_file_path(&change.path).ok()?;
        let old = self.source(&uri);
        let whole = |old| self.documents.lines(old).range(0..old.text().len() as u32);
        let location = Location::new(uri.clone(), old.as_deref().map(whole).unwrap_or_default());
        let mut edit = self.workspace_edit([(location, change.text.as_str())].into_iter());
        if old.is_none() {
            let edits = edit.document_changes.take().filter(|_| self.editor.creates_files)?;
            let DocumentChanges::Edits(edits) = edits else { return None };
            let create = ResourceOp::Create(CreateFile { uri, options: None, annotation_id: None });
            let edits = edits.into_iter().map(DocumentChangeOperation::Edit);
            let all = [DocumentChangeOperation::Op(create)].into_iter().chain(edits);
            edit.document_changes = Some(DocumentChanges::Operations(all.collect()));
        }
        Some(edit)
    }

    /// An editor that knows only commands gets one that sends it the edit.
    fn in_editors_terms(&self, action: CodeAction) -> Option<CodeActionOrCommand> {
        if self.editor.takes_action_literals {
            return Some(action.into());
        }
        let edit = action.edit.filter(|_| self.editor.applies_edits);
        let applying =
            edit.and_then(|it| command_action(&action.title, APPLY_EDIT, json!(it)).command);
        action.command.or(applying).map(Into::into)
    }

    /// The error says what is wrong with the request.
    pub fn execute_command(
        &mut self,
        mut params: ExecuteCommandParams,
    ) -> Result<Option<Value>, String> {
        let text = match params.command.as_str() {
            SHOW_EXPANSION => self
                .locate(&argument(&mut params)?)
                .and_then(|(analysed, offset)| expansion::expand(analysed.view(), offset))
                .map(|found| found.step),
            SHOW_CHAINS => self.chains_at(&argument(&mut params)?),
            SHOW_TRIAL => self.trial_report(&argument(&mut params)?),
            FIND_LIBRARY => Some(self.find_library(&argument(&mut params)?)?),
            APPLY_EDIT => {
                self.send(Event::Request(ClientRequest::ApplyEdit(argument(&mut params)?)));
                None
            }
            unknown => return Err(format!("there is no command `{unknown}`")),
        };
        text.iter().for_each(|text| self.send(Event::Message(text.clone())));
        Ok(text.map(Value::from))
    }

    fn trial_report(&self, program: &PathBuf) -> Option<String> {
        let result = self.trials.results().find(|it| it.launch.program == *program)?;
        let report = result.failure.as_ref()?.render(&result.sources, false);
        let (flags, program) = (&result.launch.flags, program.display());
        Some(format!("{report}To stop there: segue debug{flags} '{program}' -x run -i"))
    }

    /// Writes the manifest, for an editor that cannot be asked to make a file.
    fn find_library(&mut self, argument: &Value) -> Result<String, String> {
        let uri = argument["textDocument"]["uri"].as_str().and_then(|it| Url::parse(it).ok());
        let importer = uri.and_then(|uri| self.analyse(&uri)).zip(argument["library"].as_str());
        let change = importer.and_then(|(importer, name)| self.manifest_change(&importer, name));
        let ManifestChange { path, text, .. } = change.ok_or("that library cannot be found")?;
        let written = std::fs::write(&path, text);
        written.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        self.look_for_changes();
        Ok(format!("Wrote {}", path.display()))
    }
}
