//! The console's language. One table gives each command's name, arguments and help.

use crate::engine::{EVENTS, Granularity, Hits, Milestone};
use segue_vm::EventKind;

/// The name, an abbreviation, the arguments and what it does. A heading has only the last.
pub(super) const COMMANDS: &[[&str; 4]] = &[
    ["", "", "", "Stopping"],
    ["break", "b", "PLACE [hits N] [if EXPR]", "Stop at [FILE:]LINE[:COLUMN], or in a procedure"],
    ["log", "", "PLACE \"TEXT {EXPR}\"", "Print a message there, and go on"],
    ["watch", "", "NAME [hits N] [if EXPR]", "Stop after a variable is assigned"],
    ["catch", "", "EVENT [hits N] [if EXPR]", "Stop on raised, capture, invoke, promote, overflow"],
    ["catch", "", "invoke|promote K", "Stop when continuation K is entered or promoted"],
    ["commands", "", "[N]", "Run the lines up to `end` at each stop at breakpoint N"],
    ["breakpoints", "", "", "List the breakpoints"],
    ["delete", "d", "[N]", "Remove breakpoint N, or all"],
    ["", "", "", "Going forward"],
    ["run", "r", "", "Run the program from its start"],
    ["start", "", "", "The same, but stop at the first expression"],
    ["continue", "c", "", "Run on"],
    ["step", "s", "[UNIT|N]", "Step into calls, or into call N of `targets`"],
    ["next", "n", "[UNIT]", "Step over calls. UNIT is line, expression or instruction"],
    ["finish", "", "", "Run until this frame returns"],
    ["targets", "", "", "List the calls that this line has yet to make"],
    ["libraries", "", "on|off", "Step into the bundled libraries, or over them"],
    ["", "", "", "Going back"],
    ["back", "", "[UNIT]", "Undo the last step, or else do a reverse step"],
    ["reverse-step", "rs", "[UNIT]", "Go to where `step` would last have stopped"],
    ["reverse-continue", "rc", "", "Go back to the last breakpoint"],
    ["restart-frame", "", "", "Go back to the start of this frame"],
    ["goto", "", "captured|promoted|shot [K]", "Go to just before that happened to K"],
    ["history", "", "", "Show the time, and how much is recorded"],
    ["", "", "", "Continuations (K is an id or an expression)"],
    ["chain", "", "", "Draw the chain of stack records"],
    ["continuations", "", "[FROM]", "List every record that the program can reach"],
    ["continuation", "k", "K", "Show one: its history, context and frames"],
    ["extents", "", "", "Show the winders, handlers, prompts and parameters"],
    ["threads", "", "", "List the suspended continuations"],
    ["thread", "", "[K]", "Look at the frames of K, or at the running ones"],
    ["", "", "", "Looking and changing"],
    ["backtrace", "bt", "[N]", "Show N lines of the call stack"],
    ["frame", "f", "[N]", "Look at frame N of the backtrace"],
    ["locals", "", "", "Show this frame's variables"],
    ["globals", "", "", "Show the variables of its top level or library"],
    ["list", "l", "", "Show the source around it"],
    ["disassemble", "", "", "Show its bytecode"],
    ["sources", "", "", "List the files that are loaded"],
    ["print", "p", "EXPR", "Show a value. Whatever evaluating it changes is undone"],
    ["inspect", "", "EXPR [from N]", "Show a value's parts"],
    ["eval", "", "EXPR", "Evaluate, and keep the effects"],
    ["set", "", "NAME EXPR", "Assign a variable"],
    ["assert", "", "EXPR", "Exit with 1 unless EXPR is true"],
    ["assert-line", "", "N", "Exit with 1 unless this frame is at line N"],
    ["help", "h", "[COMMAND]", "Show this"],
    ["quit", "q", "", "Leave"],
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Where {
    Line {
        file: Option<String>,
        line: u32,
        column: Option<u32>,
    },
    Procedure(String),
    Variable(String),
    Event(EventKind),
    /// An event of the continuation that the text names.
    EventOf(EventKind, String),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Command {
    Break { at: Where, hits: Option<Hits>, condition: Option<String>, log: Option<String> },
    Commands(Option<u32>, Vec<Line>),
    Breakpoints,
    Delete(Option<u32>),
    Run,
    Start,
    Continue,
    Step(Granularity),
    StepInto(usize),
    Next(Granularity),
    Finish,
    Targets,
    Libraries(bool),
    Back(Granularity),
    ReverseStep(Granularity),
    ReverseContinue,
    RestartFrame,
    Goto(Milestone, Option<String>),
    History,
    Chain,
    Continuations(usize),
    Continuation(String),
    Extents,
    Threads,
    Thread(Option<String>),
    Backtrace(Option<usize>),
    Frame(Option<usize>),
    Locals,
    Globals,
    List,
    Disassemble,
    Sources,
    Print(String),
    Inspect(String, usize),
    Eval(String),
    Set(String, String),
    Assert(String),
    AssertLine(u32),
    Help(Option<&'static str>),
    Quit,
}

/// A command with its text, and where that is for messages.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Line {
    pub command: Command,
    pub text: String,
    pub origin: String,
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim())
}

fn full_name(word: &str) -> Result<&'static str, String> {
    let entry = COMMANDS.iter().find(|entry| !word.is_empty() && entry[..2].contains(&word));
    entry.map(|entry| entry[0]).ok_or_else(|| format!("`{word}` is no command: try `help`"))
}

fn unit(text: &str) -> Option<Granularity> {
    match text {
        "" | "line" => Some(Granularity::Line),
        "expression" => Some(Granularity::Expression),
        "instruction" => Some(Granularity::Instruction),
        _ => None,
    }
}

/// A number that may be left out.
fn optional<T: std::str::FromStr>(text: &str) -> Option<Option<T>> {
    if text.is_empty() { Some(None) } else { text.parse().ok().map(Some) }
}

fn place(text: &str) -> Option<Where> {
    /// What lies before the number that `text` ends with, and that number.
    fn split(text: &str) -> Option<(&str, u32)> {
        let (rest, number) = text.rsplit_once(':').unwrap_or(("", text));
        Some((rest, number.parse().ok()?))
    }
    let Some((rest, last)) = split(text) else {
        let is_name = !text.is_empty() && !text.contains(char::is_whitespace);
        return is_name.then(|| Where::Procedure(text.into()));
    };
    let (file, line, column) =
        split(rest).map_or((rest, last, None), |it| (it.0, it.1, Some(last)));
    let file = (!file.is_empty()).then(|| file.into());
    (line > 0).then_some(Where::Line { file, line, column })
}

fn event(text: &str) -> Option<Where> {
    let (name, subject) = first_word(text);
    let kind = EVENTS.iter().find(|event| event.0 == name)?.1;
    match kind {
        _ if subject.is_empty() => Some(Where::Event(kind)),
        EventKind::Invoke | EventKind::Promote => Some(Where::EventOf(kind, subject.into())),
        _ => None,
    }
}

fn breakpoint(text: &str, at: fn(&str) -> Option<Where>) -> Result<Option<Command>, String> {
    let (text, condition) = text.split_once(" if ").map_or((text, None), |it| (it.0, Some(it.1)));
    let (text, hits) = text.rsplit_once(" hits ").map_or((text, None), |it| (it.0, Some(it.1)));
    let (hits, condition) =
        (hits.map(str::parse).transpose()?, condition.map(|it| it.trim().into()));
    Ok(at(text.trim()).map(|at| Command::Break { at, hits, condition, log: None }))
}

fn logpoint(text: &str) -> Option<Command> {
    let (at, message) = text.strip_suffix('"')?.split_once(" \"")?;
    let log = Some(message.into());
    Some(Command::Break { at: place(at.trim())?, hits: None, condition: None, log })
}

fn goto(text: &str) -> Option<Command> {
    let (name, subject) = first_word(text);
    let all = [Milestone::Captured, Milestone::Promoted, Milestone::Shot];
    let milestone = all.into_iter().find(|milestone| milestone.name() == name)?;
    Some(Command::Goto(milestone, (!subject.is_empty()).then(|| subject.into())))
}

fn parse(text: &str) -> Result<Command, String> {
    use Command::*;
    let (word, rest) = first_word(text);
    let name = full_name(word)?;
    let (bare, given) =
        (|it| rest.is_empty().then_some(it), (!rest.is_empty()).then(|| rest.into()));
    let command = match name {
        "break" => breakpoint(rest, place)?,
        "log" => logpoint(rest),
        "watch" => breakpoint(rest, |name| {
            (!name.is_empty() && first_word(name).1.is_empty())
                .then(|| Where::Variable(name.into()))
        })?,
        "catch" => breakpoint(rest, event)?,
        "commands" => optional(rest).map(|id| Commands(id, Vec::new())),
        "breakpoints" => bare(Breakpoints),
        "delete" => optional(rest).map(Delete),
        "run" => bare(Run),
        "start" => bare(Start),
        "continue" => bare(Continue),
        "step" => unit(rest).map(Step).or(rest.parse().ok().map(StepInto)),
        "next" => unit(rest).map(Next),
        "finish" => bare(Finish),
        "targets" => bare(Targets),
        "libraries" => ["on", "off"].contains(&rest).then_some(Libraries(rest == "on")),
        "back" => unit(rest).map(Back),
        "reverse-step" => unit(rest).map(ReverseStep),
        "reverse-continue" => bare(ReverseContinue),
        "restart-frame" => bare(RestartFrame),
        "goto" => goto(rest),
        "history" => bare(History),
        "chain" => bare(Chain),
        "continuations" => optional(rest).map(|from| Continuations(from.unwrap_or(0))),
        "continuation" => given.map(Continuation),
        "extents" => bare(Extents),
        "threads" => bare(Threads),
        "thread" => Some(Thread(given)),
        "backtrace" => optional(rest).map(Backtrace),
        "frame" => optional(rest).map(Frame),
        "locals" => bare(Locals),
        "globals" => bare(Globals),
        "list" => bare(List),
        "disassemble" => bare(Disassemble),
        "sources" => bare(Sources),
        "print" => given.map(Print),
        "inspect" => {
            let paged = rest.rsplit_once(" from ").and_then(|it| Some((it.0, it.1.parse().ok()?)));
            paged.map(|(text, from)| Inspect(text.into(), from)).or(given.map(|it| Inspect(it, 0)))
        }
        "eval" => given.map(Eval),
        "set" => Some(first_word(rest))
            .filter(|it| !it.1.is_empty())
            .map(|it| Set(it.0.into(), it.1.into())),
        "assert" => given.map(Assert),
        "assert-line" => rest.parse().ok().map(AssertLine),
        "help" => Some(Help(given.map(|word: String| full_name(&word)).transpose()?)),
        _ => bare(Quit),
    };
    command.ok_or_else(|| {
        let forms = COMMANDS.iter().filter(|entry| entry[0] == name);
        let forms = forms.map(|entry| format!("`{}`", format!("{name} {}", entry[2]).trim_end()));
        format!("write {}", forms.collect::<Vec<_>>().join(" or "))
    })
}

/// Takes lines one at a time, and gives each command once it is whole.
#[derive(Default)]
pub(super) struct Parser {
    /// A command whose expression is still open, and where it began.
    unfinished: Option<(String, String)>,
    /// A `commands` that is waiting for its `end`.
    block: Option<Line>,
}

impl Parser {
    pub fn is_midway(&self) -> bool {
        self.unfinished.is_some() || self.block.is_some()
    }

    pub fn feed(&mut self, text: &str, origin: &str) -> Result<Option<Line>, String> {
        let (text, origin) = match self.unfinished.take() {
            Some((start, origin)) => (format!("{start}\n{text}"), origin),
            None => (text.trim().to_owned(), origin.to_owned()),
        };
        if text.is_empty() || text.starts_with(['#', ';']) {
            return Ok(None);
        }
        if text.contains('(') && segue_syntax::read::is_incomplete(&text) {
            self.unfinished = Some((text, origin));
            return Ok(None);
        }
        if text == "end" && self.block.is_some() {
            return Ok(self.block.take());
        }
        let command = parse(&text).map_err(|why| format!("{origin}{why}"))?;
        let line = Line { command, text, origin };
        match (&mut self.block, &line.command) {
            (Some(_), Command::Commands(..)) => {
                return Err(format!("{}`commands` cannot be nested", line.origin));
            }
            (Some(Line { command: Command::Commands(_, body), .. }), _) => body.push(line),
            (_, Command::Commands(..)) => self.block = Some(line),
            _ => return Ok(Some(line)),
        }
        Ok(None)
    }

    /// Says what is wrong if the text ends here.
    pub fn finish(&mut self) -> Result<(), String> {
        match (self.unfinished.take(), self.block.take()) {
            (Some((_, origin)), _) => Err(format!("{origin}this expression is never closed")),
            (_, Some(block)) => Err(format!("{}`commands` has no `end`", block.origin)),
            (None, None) => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(text: &str) -> Where {
        let Ok(Command::Break { at, .. }) = parse(text) else { panic!("{text} is no breakpoint") };
        at
    }

    #[test]
    fn a_place_is_a_line_a_file_and_line_or_a_name() {
        let line = |file: Option<&str>, line, column| Where::Line {
            file: file.map(Into::into),
            line,
            column,
        };
        assert_eq!(at("break 3"), line(None, 3, None));
        assert_eq!(at("b 3:7 if (= n 1)"), line(None, 3, Some(7)));
        assert_eq!(at("break my déjà.scm:3 hits >2"), line(Some("my déjà.scm"), 3, None));
        assert_eq!(at("break list->tree"), Where::Procedure("list->tree".into()));
    }

    #[test]
    fn a_mistake_gets_the_form_of_the_command() {
        assert_eq!(parse("next 3"), Err("write `next [UNIT]`".into()));
        assert_eq!(parse("nxt"), Err("`nxt` is no command: try `help`".into()));
    }

    #[test]
    fn random_scripts_give_commands_or_placed_errors() {
        let names = COMMANDS.iter().flat_map(|entry| [entry[0], entry[1]]);
        let pieces =
            ["end", "if", "hits", "from", "(", ")", "\"", ":", "0", "7", "é", "%", "#\\", ""];
        let (names, mut random): (Vec<&str>, _) = (names.collect(), fastrand::Rng::with_seed(2));
        let (mut parser, mut commands) = (Parser::default(), 0);
        for round in 0..20_000 {
            let mut text = names[random.usize(..names.len())].to_owned();
            for _ in 0..random.usize(..5) {
                text =
                    text + [" ", " ", ""][random.usize(..3)] + pieces[random.usize(..pieces.len())];
            }
            let finished = if round % 5 == 0 { parser.finish() } else { Ok(()) };
            match finished.and_then(|()| parser.feed(&text, "here: ")) {
                Ok(line) => commands += line.into_iter().count(),
                Err(why) => assert!(why.starts_with("here: "), "{text}: {why}"),
            }
        }
        assert!(commands > 1000, "only {commands} lines were commands");
    }
}
