//! The patterns of `syntax-rules` and `syntax-case`.
//!
//! A match is one piece of syntax for each variable. Under an ellipsis that is a list of matches.

use crate::datum::Datum;
use crate::expand::{Expanded, Expander, with_stack};
use crate::hygiene::{Env, Identifier};
use crate::tree::{Kind, Syntax};
use std::ops::Range;

/// Its parts sit in one table, with the whole last.
#[derive(Debug)]
pub(super) struct Pattern {
    parts: Vec<Part>,
    /// Each variable, with the number of ellipses that it is under.
    pub variables: Vec<(Syntax, u32)>,
}

#[derive(Debug)]
enum Part {
    Anything,
    /// The next variable: they are numbered in the order that matching meets them.
    Variable,
    Literal(Identifier),
    Constant(Datum),
    Sequence(Sequence),
}

#[derive(Debug, Default)]
struct Sequence {
    is_vector: bool,
    before: Vec<usize>,
    /// The part before an ellipsis, and its variables.
    repeated: Option<(usize, Range<usize>)>,
    after: Vec<usize>,
    tail: Option<usize>,
}

/// The identifiers that are special in some patterns and templates.
#[derive(Clone, Copy, Default)]
pub(super) struct Vocabulary<'a> {
    pub literals: &'a [Syntax],
    /// What stands for `...`, if something else does.
    pub ellipsis: Option<&'a Identifier>,
}

impl Vocabulary<'_> {
    fn is_literal(&self, identifier: &Identifier) -> bool {
        self.literals.iter().any(|literal| literal.identifier() == Some(identifier))
    }

    pub fn is_ellipsis(&self, form: &Syntax) -> bool {
        form.identifier().is_some_and(|identifier| {
            self.ellipsis.map_or(identifier.name.as_str() == "...", |it| it == identifier)
                && !self.is_literal(identifier)
        })
    }
}

impl Expander<'_> {
    pub(super) fn vocabulary<'s>(
        &mut self,
        literals: &'s Syntax,
        env: Env,
    ) -> Expanded<Vocabulary<'s>> {
        match literals.list() {
            Some(names) if names.iter().all(|name| name.identifier().is_some()) => {
                self.note_mentions(literals, env);
                Ok(Vocabulary { literals: names, ellipsis: None })
            }
            _ => self.expected("a list of literal names", literals),
        }
    }

    pub(super) fn pattern(&mut self, form: &Syntax, words: Vocabulary) -> Expanded<Pattern> {
        let mut pattern = Pattern { parts: Vec::new(), variables: Vec::new() };
        self.pattern_part(form, 0, words, &mut pattern)?;
        Ok(pattern)
    }

    fn pattern_part(
        &mut self,
        form: &Syntax,
        depth: u32,
        words: Vocabulary,
        into: &mut Pattern,
    ) -> Expanded<usize> {
        let part = match &form.kind {
            Kind::Identifier(name) if words.is_literal(name) => Part::Literal(name.clone()),
            Kind::Identifier(_) if words.is_ellipsis(form) => {
                return self
                    .fail(form.place, "an ellipsis must follow the pattern that it repeats");
            }
            Kind::Identifier(name) if name.name.as_str() == "_" => Part::Anything,
            Kind::Identifier(name) => {
                if let Some((first, _)) =
                    into.variables.iter().find(|it| it.0.identifier() == Some(name))
                {
                    self.duplicate(form, Some(first.span()));
                }
                into.variables.push((form.clone(), depth));
                Part::Variable
            }
            Kind::Atom(datum) => Part::Constant(datum.clone()),
            Kind::List(_) | Kind::Dotted(_) | Kind::Vector(_) => Part::Sequence(
                self.nested(form.place, |it| it.pattern_sequence(form, depth, words, into))?,
            ),
            Kind::Labelled(..) | Kind::Invalid => return self.expected("a pattern", form),
        };
        into.parts.push(part);
        Ok(into.parts.len() - 1)
    }

    fn pattern_sequence(
        &mut self,
        form: &Syntax,
        depth: u32,
        words: Vocabulary,
        into: &mut Pattern,
    ) -> Expanded<Sequence> {
        let is_vector = matches!(form.kind, Kind::Vector(_));
        let (items, tail) = if is_vector { (form.parts(), None) } else { form.elements() };
        let mut sequence = Sequence { is_vector, ..Sequence::default() };
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            let first = into.variables.len();
            let ellipsis = items.next_if(|next| words.is_ellipsis(next));
            let part =
                self.pattern_part(item, depth + u32::from(ellipsis.is_some()), words, into)?;
            match (ellipsis, &sequence.repeated) {
                (Some(second), Some(_)) => {
                    return self
                        .fail(second.place, "a list in a pattern may have only one ellipsis");
                }
                (Some(_), None) => sequence.repeated = Some((part, first..into.variables.len())),
                (None, None) => sequence.before.push(part),
                (None, Some(_)) => sequence.after.push(part),
            }
        }
        sequence.tail = tail.map(|tail| self.pattern_part(tail, depth, words, into)).transpose()?;
        Ok(sequence)
    }

    /// Matches `form`, which is in `env`, against a pattern that was written in `pattern_env`.
    pub(super) fn matches(
        &mut self,
        pattern: &Pattern,
        pattern_env: Env,
        form: &Syntax,
        env: Env,
    ) -> Option<Vec<Syntax>> {
        let mut matcher = Matcher { expander: self, pattern, pattern_env, env, found: Vec::new() };
        matcher.part(pattern.parts.len() - 1, form).then_some(matcher.found)
    }
}

struct Matcher<'a, 'run> {
    expander: &'a mut Expander<'run>,
    pattern: &'a Pattern,
    pattern_env: Env,
    env: Env,
    found: Vec<Syntax>,
}

impl Matcher<'_, '_> {
    fn part(&mut self, part: usize, form: &Syntax) -> bool {
        match (&self.pattern.parts[part], &form.kind) {
            (Part::Anything, _) => true,
            (Part::Variable, _) => {
                self.found.push(form.clone());
                true
            }
            (Part::Literal(literal), Kind::Identifier(name)) => {
                self.expander.same_meaning((literal, self.pattern_env), (name, self.env))
            }
            (Part::Constant(constant), Kind::Atom(datum)) => constant == datum,
            (Part::Sequence(sequence), _) => with_stack(|| self.sequence(sequence, form)),
            _ => false,
        }
    }

    fn each(&mut self, parts: &[usize], forms: &[Syntax]) -> bool {
        parts.iter().zip(forms).all(|(&part, form)| self.part(part, form))
    }

    fn sequence(&mut self, sequence: &Sequence, form: &Syntax) -> bool {
        let (items, tail) = match (&form.kind, sequence.is_vector) {
            (Kind::Vector(items), true) => (&items[..], None),
            (_, true) => return false,
            (_, false) => form.elements(),
        };
        let fixed = sequence.before.len() + sequence.after.len();
        let taken = if sequence.repeated.is_some() { items.len() } else { fixed };
        let has_rest = taken < items.len() || tail.is_some();
        if items.len() < fixed
            || (has_rest && sequence.tail.is_none())
            || !self.each(&sequence.before, items)
        {
            return false;
        }
        if let Some((part, variables)) = &sequence.repeated {
            let range = sequence.before.len()..items.len() - sequence.after.len();
            let is_variable = matches!(self.pattern.parts[*part], Part::Variable);
            if is_variable && range.end == items.len() && form.list().is_some() {
                self.found.push(form.skip(range.start));
            } else if !self.repeat(*part, variables.len(), &items[range.clone()], form)
                || !self.each(&sequence.after, &items[range.end..])
            {
                return false;
            }
        }
        sequence.tail.is_none_or(|part| self.part(part, &form.skip(taken)))
    }

    fn repeat(&mut self, part: usize, variables: usize, items: &[Syntax], whole: &Syntax) -> bool {
        let first = self.found.len();
        if self.expander.charge(items.len(), whole.place).is_err()
            || !items.iter().all(|item| self.part(part, item))
        {
            return false;
        }
        let rows = self.found.split_off(first);
        let column = |variable| rows.iter().skip(variable).step_by(variables).cloned();
        self.found.extend((0..variables).map(|it| Syntax::from_items(column(it), whole.place)));
        true
    }
}
