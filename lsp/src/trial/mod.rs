//! Trial runs: a program runs with no effect outside, to see how it fails and what it captures.
//!
//! A trial is a child process, `segue trial-process`. So it can be ended at any moment, even inside one long
//! builtin, and neither its memory nor a crash is the server's. The parent writes a [`Request`] as
//! one line of JSON, and the child answers with an [`Outcome`].

mod child;
mod isolation;
mod sites;

pub use child::run_trial;

use crate::Flags;
use segue_syntax::diagnostic::{Diagnostic, Severity};
use segue_syntax::source::{FileId, FileKind, SourceFile, Sources, Span};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::JoinHandle;

/// How to start a program. A debugger that is launched with these repeats the trial exactly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Launch {
    pub program: PathBuf,
    pub cwd: PathBuf,
    #[serde(flatten)]
    pub flags: Flags,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Request {
    pub launch: Launch,
    /// The editor's texts, which stand in for the saved files.
    pub buffers: Vec<(PathBuf, String)>,
    /// Whether the static checks found an error. If so, the trial does not report a compile error
    /// or an unbound variable, since the checks report those.
    pub has_static_errors: bool,
}

/// A range of bytes in one of [`Outcome::files`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct FileSpan {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

#[derive(Default, Serialize, Deserialize)]
struct Outcome {
    /// The path and text of each of the user's files that the run read, the program's first.
    files: Vec<(PathBuf, String)>,
    is_complete: bool,
    failure: Option<Failure>,
    sites: Vec<TrialSite>,
}

#[derive(Serialize, Deserialize)]
struct Failure {
    is_second_shot: bool,
    message: String,
    place: FileSpan,
    related: Vec<(FileSpan, String)>,
    /// The innermost call in the program's own file that led to the failure.
    in_program: Option<FileSpan>,
}

/// An expression that captured continuations, or that called the bundled library which did.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TrialSite {
    pub place: FileSpan,
    pub counts: Counts,
    /// Each capture that promoted some of its continuations, with how many.
    pub promoted_by: Vec<(FileSpan, u64)>,
    /// The records of its first continuation, innermost first.
    pub chain: Vec<Link>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Counts {
    pub captures: u64,
    /// Entries into one-shot continuations.
    pub shots: u64,
    /// Entries into multi-shot continuations, each of which copies frames.
    pub reentries: u64,
}

/// One record of a continuation, as it was just after the capture.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Link {
    pub status: String,
    /// The source that waits for the value, with a hole in it.
    pub context: Option<String>,
    pub captured_at: Option<FileSpan>,
}

impl From<FileSpan> for Span {
    fn from(FileSpan { file, start, end }: FileSpan) -> Span {
        Span { file: FileId(file), start, end }
    }
}

/// What a trial found. Its spans are in its own `sources`.
pub(crate) struct TrialResult {
    pub launch: Launch,
    pub sources: Sources,
    /// Whether the run ended by itself, and not at its budget or at a use of the outside world.
    pub is_complete: bool,
    pub failure: Option<Diagnostic>,
    /// The innermost call in the program's own file that led to the failure.
    pub failing_call: Option<Span>,
    pub sites: Vec<TrialSite>,
}

impl TrialResult {
    fn new(launch: Launch, Outcome { files, is_complete, failure, sites }: Outcome) -> TrialResult {
        let mut sources = Sources::default();
        for (path, text) in files {
            sources.add(SourceFile::new(path, FileKind::Disk, text));
        }
        let failing_call = failure.as_ref().and_then(|it| it.in_program).map(Span::from);
        let failure = failure.map(|failure| {
            let code = if failure.is_second_shot { "one-shot-twice" } else { "fails" };
            let related = failure.related.into_iter().map(|(place, label)| (place.into(), label));
            let error = Diagnostic::error(code, failure.place.into(), failure.message);
            Diagnostic { related: related.collect(), ..error }
        });
        TrialResult { launch, sources, is_complete, failure, failing_call, sites }
    }

    pub fn path_of(&self, span: Span) -> &Path {
        self.sources.file(span.file).path()
    }
}

/// How a static finding bears on a trial's failure in the same file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overlap {
    /// They are two mistakes.
    None,
    /// The finding names the cause, such as a misspelt name, so the failure adds nothing.
    Explains,
    /// The finding predicted the failure, which takes its place.
    Predicts,
}

pub(crate) fn overlap(found: &Diagnostic, failure: &Diagnostic) -> Overlap {
    let (a, b) = (found.span, failure.span);
    let is_inside = b.start <= a.start && a.end <= b.end;
    let is_at_head = is_inside && a.start <= b.start + 1;
    match found.code {
        "unbound" if is_inside && found.severity == Severity::Error => Overlap::Explains,
        "arity" if is_at_head => Overlap::Explains,
        "one-shot-twice" | "no-prompt" | "no-handler" | "no-scheduler" | "ended-escape"
            if is_at_head =>
        {
            Overlap::Predicts
        }
        _ => Overlap::None,
    }
}

/// A trial that is running. Dropping it ends the run.
pub(crate) struct Trial {
    pub launch: Launch,
    child: Option<Child>,
    answer: Option<JoinHandle<Option<Outcome>>>,
}

impl Trial {
    pub fn start(request: Request) -> io::Result<Trial> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg("trial-process");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let mut trial = Trial { launch: request.launch.clone(), child: Some(child), answer: None };
        let converse = move || {
            // The input stays open until the answer has come: the child ends when it closes.
            let (mut input, output) = pipes?;
            writeln!(input, "{}", serde_json::to_string(&request).ok()?).ok()?;
            serde_json::from_reader(io::BufReader::new(output)).ok()
        };
        trial.answer = Some(std::thread::Builder::new().name("trial".into()).spawn(converse)?);
        Ok(trial)
    }

    pub fn has_ended(&self) -> bool {
        self.answer.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Waits for the end. A child that gave no answer found nothing.
    pub fn finish(mut self) -> TrialResult {
        let outcome = self.answer.take().and_then(|answer| answer.join().ok()?);
        TrialResult::new(self.launch.clone(), outcome.unwrap_or_default())
    }
}

impl Drop for Trial {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            // Each of these fails only if the child has gone already. Waiting takes as long as the
            // system needs to free its memory, which no keystroke should wait for.
            let _ = child.kill();
            let _ = std::thread::Builder::new().spawn(move || child.wait());
        }
    }
}
