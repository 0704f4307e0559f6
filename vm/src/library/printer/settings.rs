//! How a program has asked for values to be printed: by Chez Scheme's `print-` parameters, and by
//! procedures that write the records of a type.
//!
//! No builtin can call such a procedure. So one that is about to print signals first, and
//! `(segue internal printing)` has each record written to a string, binds those texts, and makes
//! the same call again.

use super::sharing::shown_fields;
use super::{Printer, Style};
use crate::library::Context;
use crate::library::builtins::Argument;
use crate::library::condition::{Result, Signal};
use crate::library::record::Property;
use crate::memory::value::{Text, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The texts of records, by the record's bits and whether it is displayed rather than written.
type Texts = FxHashMap<(u64, bool), Text>;

/// Like a [`Printer`], these must not outlive a collection.
#[derive(Clone)]
pub(crate) struct Settings {
    /// Whether `write` labels all that occurs twice.
    pub(super) labels_sharing: bool,
    /// The most elements that `write` shows of one list or vector, and how deep it goes.
    pub(super) length: usize,
    pub(super) level: usize,
    pub(super) radix: u32,
    pub(super) line_width: usize,
    /// The procedure that prepares texts, and those that it has prepared. There is none until the
    /// program gives some type a writer.
    writers: Option<(Value, Rc<Texts>)>,
}

impl Settings {
    pub const DEFAULT: Settings = Settings {
        labels_sharing: false,
        length: usize::MAX,
        level: usize::MAX,
        radix: 10,
        line_width: 79,
        writers: None,
    };

    /// The settings in the current dynamic environment.
    #[inline]
    pub fn current(cx: &mut Context) -> Settings {
        let Some(given) = cx.roots.print_settings.as_pair() else { return Settings::DEFAULT };
        let mut values = given.cdr().elements().map(|parameter| cx.parameter_value(parameter));
        let [texts, graph, length, level, radix, line_width] =
            std::array::from_fn(|_| values.next().unwrap_or(Value::FALSE));
        let entry = |entry: Value| {
            let mut parts = entry.elements();
            let key = (parts.next()?.bits(), parts.next()?.is_true());
            Some((key, parts.next()?.as_text()?))
        };
        let count = |value, default| usize::from_value(value).unwrap_or(default);
        Settings {
            labels_sharing: graph.is_true(),
            length: count(length, usize::MAX),
            level: count(level, usize::MAX),
            radix: count(radix, 10).clamp(2, 36) as u32,
            line_width: count(line_width, Settings::DEFAULT.line_width),
            writers: given
                .car()
                .is_true()
                .then(|| (given.car(), Rc::new(texts.elements().filter_map(entry).collect()))),
        }
    }

    /// The same settings, except that only cycles are labelled.
    pub fn labelling_only_cycles(self) -> Settings {
        Settings { labels_sharing: false, ..self }
    }

    /// A printer for the whole of `value`, or else the signal to prepare the texts that it needs.
    #[inline]
    pub fn printer(&self, value: Value, style: Style) -> Result<Printer> {
        let is_displayed = style == Style::Display;
        match self.writers {
            Some((after, _)) if !self.awaiting_text(value, is_displayed).is_empty() => {
                let arguments = [Value::boolean(is_displayed), Value::FALSE];
                Err(Box::new(Signal::Retry { after, arguments }))
            }
            _ => Ok(Printer::with(self.clone(), value, style, usize::MAX)),
        }
    }

    /// The records in `root` that have a writer and no text yet, in the order of printing. What is
    /// inside such a record is its writer's business.
    pub fn awaiting_text(&self, root: Value, is_displayed: bool) -> Vec<Value> {
        let (mut found, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(value) = waiting.pop() {
            if !value.is_pointer() || !seen.insert(value.bits()) {
                continue;
            } else if has_writer(value) {
                found.extend(self.text_of(value, is_displayed).is_none().then_some(value));
            } else if let Some(pair) = value.as_pair() {
                waiting.extend([pair.cdr(), pair.car()]);
            } else if let Some((object, range)) = shown_fields(value) {
                waiting.extend(range.rev().map(|index| object.field(index)));
            }
        }
        found
    }

    #[inline]
    pub(super) fn text_of(&self, record: Value, is_displayed: bool) -> Option<Text> {
        self.writers.as_ref()?.1.get(&(record.bits(), is_displayed)).copied()
    }

    /// Whether the printer itself shows the parts of a value.
    pub(super) fn shows_parts(&self) -> fn(Value) -> bool {
        if self.writers.is_some() { |value| !has_writer(value) } else { |_| true }
    }
}

fn has_writer(value: Value) -> bool {
    value.record_type().is_some_and(|it| it.nearest(Property::Writer).is_true())
}
