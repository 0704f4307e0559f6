//! `format`: the directives that Chez and Guile both take from Common Lisp.

mod fields;
mod parse;

use super::{Settings, check_room};
use crate::library::builtins::{Argument, List};
use crate::library::condition::{Result, Signal};
use crate::memory::value::{Text, Value};
use crate::stack::Memory;
use parse::{Directive, Item, Parameter};
use std::ops::ControlFlow::{self, Break, Continue};

/// The largest width, count or number of digits.
const LARGEST_PARAMETER: usize = 60_000;

/// The text for `control` and `values`, which will follow `column` characters on its line.
pub(crate) fn format(
    memory: Memory,
    settings: &Settings,
    control: Text,
    values: &[Value],
    column: usize,
) -> Result<String> {
    let mut formatter =
        Formatter { memory, settings, out: String::new(), column, depth: 0, skips: false };
    let mut arguments = Arguments { values, next: 0 };
    _ = formatter.run(&parse::parse(control.chars())?, &mut arguments)?;
    if arguments.left() > 0 && !formatter.skips {
        let message = format!("got {} too many arguments for the control string", arguments.left());
        return Err(Signal::error(message, &[control.into()]));
    }
    Ok(formatter.out)
}

struct Arguments<'a> {
    values: &'a [Value],
    next: usize,
}

impl Arguments<'_> {
    fn left(&self) -> usize {
        self.values.len() - self.next
    }

    fn take(&mut self, it: &Directive) -> Result<Value> {
        let missing = || Signal::error(format!("no argument is left for ~{}", it.letter), &[]);
        let value = *self.values.get(self.next).ok_or_else(missing)?;
        self.next += 1;
        Ok(value)
    }

    fn take_list(&mut self, it: &Directive) -> Result<Vec<Value>> {
        Ok(List::check(self.take(it)?)?.head.elements().collect())
    }

    fn seek(&mut self, it: &Directive, target: Option<usize>) -> Result<()> {
        let outside = || Signal::error(format!("~{} moves outside the arguments", it.letter), &[]);
        self.next = target.filter(|&target| target <= self.values.len()).ok_or_else(outside)?;
        Ok(())
    }
}

/// The values of a directive's parameters. An omitted one is false.
struct Parameters(Vec<Value>);

impl Parameters {
    fn of(it: &Directive, arguments: &mut Arguments<'_>) -> Result<Parameters> {
        let values = it.parameters.iter().map(|&parameter| match parameter {
            Parameter::Omitted => Ok(Value::FALSE),
            Parameter::Number(n) => {
                Ok(Value::fixnum(n.clamp(Value::FIXNUM_MIN, Value::FIXNUM_MAX)))
            }
            Parameter::Char(c) => Ok(Value::char(c)),
            Parameter::NextArgument => arguments.take(it),
            Parameter::ArgumentsLeft => Ok(Value::fixnum(arguments.left() as i64)),
        });
        values.collect::<Result<_>>().map(Parameters)
    }

    fn get(&self, index: usize) -> Option<Value> {
        self.0.get(index).copied().filter(|value| value.is_true())
    }

    fn count(&self, index: usize) -> Result<Option<usize>> {
        let Some(value) = self.get(index) else { return Ok(None) };
        let count = usize::from_value(value).filter(|&count| count <= LARGEST_PARAMETER);
        let expected = || format!("a parameter from 0 to {LARGEST_PARAMETER}");
        count.map(Some).ok_or_else(|| Signal::wrong_type(&expected(), value))
    }

    fn char(&self, index: usize) -> Result<Option<char>> {
        self.get(index).map(char::check).transpose()
    }
}

struct Formatter<'a> {
    memory: Memory<'a>,
    settings: &'a Settings,
    out: String,
    column: usize,
    depth: usize,
    /// Whether a directive has run that may leave arguments unused on purpose.
    skips: bool,
}

impl Formatter<'_> {
    fn put(&mut self, text: &str) -> Result<()> {
        self.column = super::column_after(self.column, text);
        self.out += text;
        check_room(self.memory, self.out.len())
    }

    /// Breaks at a `~^` that finds no arguments left.
    fn run(&mut self, items: &[Item], arguments: &mut Arguments<'_>) -> Result<ControlFlow<()>> {
        if self.depth > parse::MAX_NESTING {
            return Err(parse::too_deep());
        }
        self.depth += 1;
        let mut flow = Continue(());
        for item in items {
            match item {
                Item::Text(text) => self.put(text)?,
                Item::Directive(it) => flow = self.directive(it, arguments)?,
            }
            if flow.is_break() {
                break;
            }
        }
        self.depth -= 1;
        Ok(flow)
    }

    fn directive(&mut self, it: &Directive, arguments: &mut Arguments) -> Result<ControlFlow<()>> {
        let given = Parameters::of(it, arguments)?;
        let repeated = |text: &str| given.count(0).map(|count| text.repeat(count.unwrap_or(1)));
        self.skips |= "*[{".contains(it.letter);
        match it.letter {
            letter if fields::LETTERS.contains(letter) => self.put(&fields::field(
                self.memory,
                self.settings,
                it,
                &given,
                arguments.take(it)?,
            )?)?,
            '%' | 'n' => self.put(&repeated("\n")?)?,
            '&' => self.put(&repeated("\n")?.replacen('\n', "", usize::from(self.column == 0)))?,
            '~' => self.put(&repeated("~")?)?,
            '_' => self.put(&repeated(" ")?)?,
            '/' => self.put(&repeated("\t")?)?,
            't' => self.tabulate(it, &given)?,
            'p' => {
                arguments.seek(it, arguments.next.checked_sub(usize::from(it.colon)))?;
                let is_one = arguments.take(it)? == Value::fixnum(1);
                self.put([["s", ""], ["ies", "y"]][usize::from(it.at)][usize::from(is_one)])?
            }
            '*' => {
                let (next, count) = (arguments.next, given.count(0)?);
                let target = match (it.at, it.colon) {
                    (true, _) => count.or(Some(0)),
                    (_, true) => next.checked_sub(count.unwrap_or(1)),
                    _ => Some(next + count.unwrap_or(1)),
                };
                arguments.seek(it, target)?
            }
            '?' => {
                let items = parse::parse(Text::check(arguments.take(it)?)?.chars())?;
                self.with_operands(it, !it.at, arguments, |this, it| {
                    this.run(&items, it).map(drop)
                })?
            }
            '{' => self.with_operands(it, !it.at, arguments, |this, operands| {
                this.iterate(it, given.count(0)?.unwrap_or(usize::MAX), operands)
            })?,
            '[' => {
                let clause = choose(it, &given, arguments)?;
                return self.run(clause.map_or(&[], Vec::as_slice), arguments);
            }
            '(' => return self.convert_case(it, arguments),
            '^' if arguments.left() == 0 => return Ok(Break(())),
            '^' => {}
            letter => return Err(Signal::error(format!("there is no directive ~{letter}"), &[])),
        }
        Ok(Continue(()))
    }

    /// Calls `work` on the elements of the next argument if `listed`, and else on the arguments.
    fn with_operands(
        &mut self,
        it: &Directive,
        listed: bool,
        arguments: &mut Arguments,
        work: impl FnOnce(&mut Self, &mut Arguments) -> Result<()>,
    ) -> Result<()> {
        if !listed {
            return work(self, arguments);
        }
        work(self, &mut Arguments { values: &arguments.take_list(it)?, next: 0 })
    }

    fn iterate(&mut self, it: &Directive, most: usize, operands: &mut Arguments) -> Result<()> {
        for _ in 0..most {
            let left = operands.left();
            if left == 0 {
                break;
            }
            let body = &it.clauses[0];
            self.with_operands(it, it.colon, operands, |this, it| this.run(body, it).map(drop))?;
            if operands.left() >= left {
                return Err(Signal::error("the body of ~{ must use an argument", &[]));
            }
        }
        Ok(())
    }

    fn tabulate(&mut self, it: &Directive, given: &Parameters) -> Result<()> {
        let target = given.count(0)?.unwrap_or(1);
        let step = given.count(1)?.unwrap_or(1);
        let column = match step {
            _ if it.at => (self.column + target).next_multiple_of(step.max(1)),
            _ if self.column < target => target,
            0 => self.column,
            _ => target + (self.column + 1 - target).next_multiple_of(step),
        };
        self.put(&" ".repeat(column - self.column))
    }

    fn convert_case(
        &mut self,
        it: &Directive,
        arguments: &mut Arguments,
    ) -> Result<ControlFlow<()>> {
        let start = self.out.len();
        let flow = self.run(&it.clauses[0], arguments)?;
        let (mut in_word, mut past_first_word) = (false, false);
        for c in self.out.split_off(start).chars() {
            let is_capital = match (it.colon, it.at) {
                (true, false) => !in_word,
                (false, true) => !past_first_word,
                (both, _) => both,
            };
            if is_capital {
                self.out.extend(c.to_uppercase())
            } else {
                self.out.extend(c.to_lowercase())
            }
            in_word = c.is_alphanumeric();
            past_first_word |= in_word;
        }
        Ok(flow)
    }
}

/// The clause of a `~[` to run, if any.
fn choose<'a>(
    it: &'a Directive,
    given: &Parameters,
    arguments: &mut Arguments,
) -> Result<Option<&'a Vec<Item>>> {
    let selector = given.get(0).map_or_else(|| arguments.take(it), Ok)?;
    if it.colon {
        return Ok(it.clauses.get(usize::from(selector.is_true())));
    }
    if it.at {
        arguments.seek(it, arguments.next.checked_sub(usize::from(selector.is_true())))?;
        return Ok(it.clauses.first().filter(|_| selector.is_true()));
    }
    let index =
        selector.as_fixnum().ok_or_else(|| Signal::wrong_type("an index for ~[", selector))?;
    let clause = usize::try_from(index).ok().and_then(|index| it.clauses.get(index));
    Ok(clause.or(it.clauses.last().filter(|_| it.has_default)))
}
