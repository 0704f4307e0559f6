//! Values as text. The printer keeps its own stack, so depth costs nothing but time.

mod atoms;
mod format;
mod pretty;
mod settings;
mod sharing;

pub(crate) use atoms::{procedure_name, type_name};
pub(crate) use format::format;
pub(crate) use pretty::pretty;
pub(crate) use settings::Settings;
pub(crate) use sharing::{Label, Labels, Sharing};

use crate::library::condition::{Result, Signal};
use crate::library::record::instance_of;
use crate::memory::value::{Kind, Object, Value};
use crate::stack::Memory;
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// For people: strings, characters and symbols stand bare. Cycles are labelled.
    Display,
    /// For `read`. Cycles are labelled.
    Write,
    /// For `read`, with a label on whatever occurs twice.
    WriteShared,
}

/// The most characters that one value takes in an error message.
const IRRITANT_LIMIT: usize = 400;

/// The whole text of `value`. Shared parts can make that larger than memory, which is an error.
fn print(memory: Memory, settings: &Settings, value: Value, style: Style) -> Result<String> {
    let mut printer = settings.printer(value, style)?;
    let mut text = String::new();
    while printer.step(memory, &mut text).is_some() {
        check_room(memory, text.len())?;
    }
    Ok(text)
}

/// Fails if `bytes` of text would exceed the program's memory limit. The text is built outside the
/// heap, so the heap does not count it.
fn check_room(memory: Memory, bytes: usize) -> Result<()> {
    let fits = memory.heap.has_room_for(bytes);
    fits.then_some(()).ok_or_else(|| Signal::error("the text is too long for memory", &[]))
}

/// The column after writing `text`, starting from `column`.
pub(crate) fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| if c == '\n' { 0 } else { column + 1 })
}

/// The text of `value`, cut to `limit` characters and an ellipsis. The limit bounds the cost too.
pub(crate) fn print_limited(memory: Memory, value: Value, style: Style, limit: usize) -> String {
    let mut printer = Printer::with(Settings::DEFAULT, value, style, limit);
    let (mut text, mut length) = (String::new(), 0);
    while length <= limit {
        let start = text.len();
        if printer.step(memory, &mut text).is_none() {
            break;
        }
        length += text[start..].chars().count();
    }
    if let Some((cut, _)) = text.char_indices().nth(limit) {
        text.replace_range(cut.., "…");
    }
    text
}

/// What to tell the user of an object that nothing caught: "car: expected a pair, got 5".
pub(crate) fn describe_raised(memory: Memory, raised: Value) -> String {
    let write = |value| print_limited(memory, value, Style::Write, IRRITANT_LIMIT);
    let display = |value| print_limited(memory, value, Style::Display, 25 * IRRITANT_LIMIT);
    let Some(condition) = raised.as_condition().filter(|it| it.has_message()) else {
        return format!("raised {}, which nothing caught", write(raised));
    };
    let mut text = String::new();
    if condition.who().is_true() {
        text = display(condition.who()) + ": ";
    }
    text += &display(condition.message());
    let mut irritants = condition.irritants().elements();
    for irritant in irritants.by_ref().take(25) {
        text.extend(text.ends_with(|c: char| !c.is_whitespace()).then_some(' '));
        text += &write(irritant);
    }
    text.extend(irritants.next().map(|_| " …"));
    condition.details().take(25).for_each(|part| text += &format!(" {}", write(part)));
    text
}

/// What one step of printing wrote, as far as laying it out is concerned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Piece {
    Open,
    Close,
    /// One space, which could as well be a line break.
    Gap,
    Text,
}

#[derive(Clone, Copy)]
enum Task {
    Value(Value),
    /// A value that stands bare in any style.
    Bare(Value),
    /// Changes the style for the tasks after it.
    Style(Style),
    TypeName(Object),
    Gap,
    Text(&'static str),
    Close(&'static str),
    /// What follows so many elements of a list.
    Tail(Value, usize),
    /// The fields from `index` on, each after its name while `names` lasts.
    Fields {
        object: Object,
        index: usize,
        names: Value,
    },
}

/// Printing in progress. It borrows nothing, so a port can pass its text on as it comes, but it
/// must not outlive a collection.
pub(crate) struct Printer {
    tasks: Vec<Task>,
    labels: Labels,
    style: Style,
    /// Whether the whole value is displayed, which decides the texts of its records. `style` changes
    /// for a condition's irritants.
    is_displayed: bool,
    settings: Settings,
    /// How many lists and their like are open.
    depth: usize,
    /// No more than this many characters are wanted.
    limit: usize,
    /// Whether `(quote x)` is written `'x`.
    abbreviates: bool,
    /// Whether bytevectors and characters are written as R6RS has them, and boxes as Chez Scheme does.
    is_r6rs: bool,
}

impl Printer {
    fn with(mut settings: Settings, value: Value, style: Style, limit: usize) -> Printer {
        let sharing = match style {
            Style::WriteShared => Sharing::All,
            Style::Write if settings.labels_sharing => Sharing::All,
            _ => Sharing::Cycles,
        };
        if style == Style::Display {
            (settings.length, settings.level) = (usize::MAX, usize::MAX);
        }
        // Each character accounts for at most one value and the pair that holds it.
        let labels = Labels::find(value, sharing, limit.saturating_mul(2), settings.shows_parts());
        Printer {
            tasks: vec![Task::Value(value)],
            labels,
            style,
            is_displayed: style == Style::Display,
            settings,
            depth: 0,
            limit,
            abbreviates: false,
            is_r6rs: false,
        }
    }

    pub fn in_r6rs_notation(self) -> Printer {
        Printer { is_r6rs: true, ..self }
    }

    pub fn has_labels(&self) -> bool {
        !self.labels.is_empty()
    }

    /// Adds a little more text to `out`, or returns `None` at the end.
    pub fn step(&mut self, memory: Memory, out: &mut String) -> Option<Piece> {
        let (text, piece) = match self.tasks.pop()? {
            Task::Value(value) => self.start(memory, value, self.style, out),
            Task::Bare(value) => self.start(memory, value, Style::Display, out),
            Task::TypeName(record_type) => (atoms::type_name(memory, record_type), Piece::Text),
            Task::Style(style) => {
                self.style = style;
                ("", Piece::Text)
            }
            Task::Gap => (" ", Piece::Gap),
            Task::Text(text) => (text, Piece::Text),
            Task::Close(text) => {
                self.depth -= 1;
                (text, Piece::Close)
            }
            Task::Tail(rest, _) if rest.is_null() => ("", Piece::Text),
            Task::Tail(rest, count) => {
                match rest.as_pair().filter(|_| !self.labels.contains(rest)) {
                    Some(pair) => self.then_elements(pair.car(), pair.cdr(), count),
                    None => self.then([Task::Text(". "), Task::Value(rest)]),
                }
                (" ", Piece::Gap)
            }
            Task::Fields { object, index, .. }
                if index >= self.settings.length && object.kind() == Kind::Vector =>
            {
                ("...", Piece::Text)
            }
            Task::Fields { object, index, names } => {
                if index + 1 < object.len() {
                    let names = names.as_pair().map_or(Value::NULL, |names| names.cdr());
                    self.then([Task::Gap, Task::Fields { object, index: index + 1, names }]);
                }
                self.then([Task::Value(object.field(index))]);
                if let Some(names) = names.as_pair() {
                    self.then([Task::Bare(names.car()), Task::Text(": ")]);
                }
                ("", Piece::Text)
            }
        };
        out.push_str(text);
        Some(piece)
    }

    /// Puts `tasks`, in order, ahead of the others.
    #[inline(always)]
    fn then<const N: usize>(&mut self, mut tasks: [Task; N]) {
        tasks.reverse();
        self.tasks.extend_from_slice(&tasks);
    }

    /// Plans what is left of a list after `count` elements.
    #[inline(always)]
    fn then_elements(&mut self, next: Value, rest: Value, count: usize) {
        match count < self.settings.length {
            true => self.then([Task::Value(next), Task::Tail(rest, count + 1)]),
            false => self.then([Task::Text("...")]),
        }
    }

    /// Writes `value` if it has no parts, and otherwise plans them and returns its opening.
    fn start(
        &mut self,
        memory: Memory,
        value: Value,
        style: Style,
        out: &mut String,
    ) -> (&'static str, Piece) {
        // Writing to a string cannot fail.
        match self.labels.meet(value) {
            Some(Label::Definition(number)) => _ = write!(out, "#{number}="),
            Some(Label::Reference(number)) => {
                _ = write!(out, "#{number}");
                return ("#", Piece::Text);
            }
            None => {}
        }
        if let Some(text) = self.settings.text_of(value, self.is_displayed) {
            out.extend(text.chars());
            return ("", Piece::Text);
        }
        if self.depth >= self.settings.level
            && let Some(elided) = elided(value)
        {
            return (elided, Piece::Text);
        }
        if let Some((prefix, operand)) = self.abbreviation(memory, value) {
            self.then([Task::Value(operand)]);
            return (prefix, Piece::Text);
        }
        if self.is_r6rs
            && let Some(boxed) = instance_of(value, memory.roots.box_type)
        {
            self.then([Task::Value(boxed.field(1))]);
            return ("#&", Piece::Text);
        }
        if let Some(pair) = value.as_pair() {
            self.then([Task::Close(")")]);
            self.then_elements(pair.car(), pair.cdr(), 0);
            self.depth += 1;
            return ("(", Piece::Open);
        }
        if let Some(opening) = value.as_object().and_then(|object| self.open(object)) {
            self.depth += 1;
            return (opening, Piece::Open);
        }
        if self.settings.radix != 10
            && atoms::write_in_radix(value, self.settings.radix, style, out)
        {
            return ("", Piece::Text);
        }
        let write = if self.is_r6rs { atoms::write_r6rs } else { atoms::write };
        _ = write(memory, value, style, self.limit, out);
        ("", Piece::Text)
    }

    /// Plans the parts of `object`, if it shows any.
    fn open(&mut self, object: Object) -> Option<&'static str> {
        let fields = |index, names| Task::Fields { object, index, names };
        let (opening, closing) = match object.kind() {
            _ if object.len() == 0 => return None,
            Kind::Vector => ("#(", ")"),
            Kind::Values => ("#<values ", ">"),
            Kind::Cell => ("#<cell ", ">"),
            Kind::Instance => {
                let record_type = object.field(0).as_object()?;
                self.then([Task::Close(">")]);
                if object.len() > 1 {
                    self.then([Task::Gap, fields(1, record_type.field(1))]);
                }
                self.then([Task::TypeName(record_type)]);
                return Some("#<");
            }
            Kind::Condition => {
                let condition = Value::from(object).as_condition()?;
                if condition.kind().is_none() {
                    self.then([Task::Tail(object.field(3), 0), Task::Close(">")]);
                    return Some("#<condition");
                }
                let (message, irritants) = (condition.message(), condition.irritants());
                self.then([Task::Tail(irritants, 0), Task::Style(self.style), Task::Close(">")]);
                self.then([Task::Bare(message), Task::Style(Style::Write)]);
                if condition.who().is_true() {
                    self.then([Task::Bare(condition.who()), Task::Text(": ")]);
                }
                return Some("#<condition ");
            }
            _ => return None,
        };
        self.then([fields(0, Value::NULL), Task::Close(closing)]);
        Some(opening)
    }

    fn abbreviation(&self, memory: Memory, value: Value) -> Option<(&'static str, Value)> {
        let form = value.as_pair().filter(|_| self.abbreviates)?;
        let rest = form.cdr().as_pair().filter(|rest| rest.cdr().is_null())?;
        let prefix = match memory.symbols.name(form.car().as_symbol()?).as_str() {
            _ if self.labels.contains(rest.into()) => return None,
            "quote" => "'",
            "quasiquote" => "`",
            "unquote" => ",",
            "unquote-splicing" => ",@",
            _ => return None,
        };
        Some((prefix, rest.car()))
    }
}

/// What stands for `value` where it lies too deep to be shown, if it is a list or a vector.
fn elided(value: Value) -> Option<&'static str> {
    match value.as_vector() {
        Some(vector) => (vector.len() > 0).then_some("#(...)"),
        None => value.as_pair().map(|_| "(...)"),
    }
}
