//! The operations on syntax objects that running code asks for through the builtin `%syntax`.
//!
//! A syntax object crosses to the machine as an opaque node. Constants, and lists that
//! were made up and so have no place to lose, cross as themselves with syntax objects inside.

use super::Step;
use super::pattern::Pattern;
use super::template::{Input, Template};
use crate::datum::{Datum, Node, SyntaxObject};
use crate::expand::{Expanded, Expander, Reported};
use crate::host::MacroError;
use crate::hygiene::{Env, Identifier};
use crate::source::{FileId, Span};
use crate::tree::{Kind, Provenance, Syntax};
use crate::{EnvId, Name};
use std::path::{Path, PathBuf};

pub(super) struct StoredPattern {
    pub pattern: Pattern,
    pub env: Env,
}

pub(super) struct StoredTemplate {
    pub template: Template,
    pub inputs: Vec<Input>,
    pub env: Env,
    pub place: Provenance,
}

/// How many of a request's forms count as one form built. They take time, but no memory that lasts,
/// and a transformer that walks a long list sends the rest of it again for each clause at each step.
const READS_PER_FORM_BUILT: usize = 8;

/// The pattern or template that a request names.
fn stored<T: 'static>(operand: &Syntax) -> Expanded<&T> {
    operand.atom().and_then(SyntaxObject::contents).ok_or(Reported)
}

impl Expander<'_> {
    fn export(&mut self, form: &Syntax, step: Step) -> Expanded<Datum> {
        let (mut nodes, mut pending) = (Vec::new(), vec![form]);
        while let Some(next) = pending.pop() {
            self.charge(1, step.place)?;
            let is_plain = match next.kind {
                Kind::Identifier(_) | Kind::Labelled(..) | Kind::Invalid => false,
                _ => next.place.synthetic || next.parts().is_empty(),
            };
            if is_plain {
                nodes.push(next.node());
                pending.extend(next.parts().iter().rev());
            } else {
                nodes.push(self.wrap(next.clone(), next.parts().len(), step));
            }
        }
        Ok(Datum(nodes.into()))
    }

    pub(crate) fn answer(&mut self, request: &Datum) -> Result<Datum, MacroError> {
        let nowhere = Span { file: FileId(0), start: 0, end: 0 };
        let at_run_time =
            Step { number: Step::AT_RUN_TIME, place: nowhere.into(), env: EnvId(0).into() };
        let (step, known) = (self.step.unwrap_or(at_run_time), self.diagnostics.len());
        self.perform(request, step).map_err(|Reported| {
            let is_spent = self.charge(0, step.place).is_err();
            match self.diagnostics.get(known).cloned() {
                Some(error) => {
                    // The error goes to the code that asked, which may catch it.
                    self.diagnostics.truncate(if is_spent { known + 1 } else { known });
                    let span = Some(error.span).filter(|span| *span != nowhere);
                    MacroError::Failed { message: error.message, span }
                }
                None => MacroError::Unavailable,
            }
        })
    }

    fn perform(&mut self, datum: &Datum, step: Step) -> Expanded<Datum> {
        self.charge(datum.0.len().div_ceil(READS_PER_FORM_BUILT), step.place)?;
        let place = step.place.as_synthetic();
        let request = self.import_datum(datum, step);
        let truth = |value| Ok(Node::Boolean(value).into());
        let answer = match request.tagged().unwrap_or_default() {
            ("match", [pattern, form]) => {
                let stored = stored::<StoredPattern>(pattern)?;
                return match self.matches(&stored.pattern, stored.env, form, step.env) {
                    Some(found) => {
                        Ok(self.wrap(Syntax::from_items(found, place), datum.0.len(), step).into())
                    }
                    None => truth(false),
                };
            }
            ("no-match", [form]) => {
                return self.fail(form.place, format!("no pattern matches `{}`", form.excerpt()));
            }
            ("fill", [template, arguments @ ..]) => self.fill_stored(template, arguments, step)?,
            ("identifier?", [form]) => {
                // A plain symbol would have become an identifier on the way in.
                return truth(form.identifier().is_some() && self.unwrap(&datum.0[2]).is_some());
            }
            (who @ "bound-identifier=?", [a, b]) => {
                return truth(self.identifier(who, a)? == self.identifier(who, b)?);
            }
            (who @ "free-identifier=?", [a, b]) => {
                let (a, b) = (self.identifier(who, a)?, self.identifier(who, b)?);
                return truth(self.same_meaning((a, step.env), (b, step.env)));
            }
            ("syntax->datum", [form]) => return self.quoted(form),
            (who @ "datum->syntax", [context, _]) => {
                let context =
                    context.descendants().find(|it| it.identifier().is_some()).unwrap_or(context);
                let marks = &self.identifier(who, context)?.marks;
                let request = Syntax::from_datum(datum, place, |nodes| match &nodes[0] {
                    Node::Symbol(name) => {
                        let identifier = Identifier { name: name.clone(), marks: marks.clone() };
                        Some((Syntax::new(Kind::Identifier(identifier), context.place), 1))
                    }
                    node => self.unwrap_for(node, step),
                });
                self.in_context_of(&datum.0[2], request.parts()[2].clone(), step)
            }
            (who @ "syntax->list", [form]) => {
                Syntax::from_items(self.elements(who, form)?.to_vec(), place)
            }
            (who @ "generate-temporaries", [form]) => {
                let temporaries: Vec<_> =
                    self.elements(who, form)?.iter().map(|_| self.fresh_identifier(step)).collect();
                Syntax::from_items(temporaries, place)
            }
            ("syntax-violation", [who, message, form, subform @ ..]) => {
                return self.violation(who, message, subform.first().unwrap_or(form));
            }
            ("compile-time-value", []) => return Ok(self.keep_value()),
            (who @ "lookup", [name, key @ ..]) => {
                let key = key.first().map(|key| self.identifier(who, key)).transpose()?;
                let name = self.identifier(who, name)?;
                return self.look_up_value(name, key, step);
            }
            ("unavailable", []) => return Err(Reported),
            ("library-path", []) => {
                let paths = &self.frontend.libraries.paths;
                let folder =
                    |it: &PathBuf| Node::String(Path::new(".").join(it).to_string_lossy().into());
                let head = Node::List(paths.len() as u32);
                return Ok(Datum(std::iter::once(head).chain(paths.iter().map(folder)).collect()));
            }
            _ => return self.expected("an operation on syntax", &request),
        };
        self.export(&answer, step)
    }

    fn fill_stored(
        &mut self,
        template: &Syntax,
        arguments: &[Syntax],
        mut step: Step,
    ) -> Expanded<Syntax> {
        let stored = stored::<StoredTemplate>(template)?;
        if !step.is_expanding() {
            step.place = stored.place;
        }
        let mut slots = vec![Syntax::new(Kind::Invalid, step.place); stored.template.slots];
        for &Input { slot, argument, variable } in &stored.inputs {
            let argument = arguments.get(argument).ok_or(Reported)?;
            slots[slot] = variable
                .map_or(Some(argument), |it| argument.parts().get(it))
                .ok_or(Reported)?
                .clone();
        }
        self.fill(&stored.template, stored.env, slots, step)
    }

    fn fresh_identifier(&mut self, step: Step) -> Syntax {
        let number = self.frontend.next_serial();
        let mut identifier = Identifier::from(Name::new(&format!("t{number}")));
        identifier.marks = identifier.marks.marked(number, step.env);
        Syntax::new(Kind::Identifier(identifier), step.place.as_synthetic())
    }

    fn violation(&mut self, who: &Syntax, message: &Syntax, form: &Syntax) -> Expanded<Datum> {
        let text = |part: &Syntax| match part.atom() {
            Some(Node::String(text)) => text.to_string(),
            _ => part.excerpt(),
        };
        let who = if who.atom() == Some(&Node::Boolean(false)) {
            String::new()
        } else {
            text(who) + ": "
        };
        self.fail(form.place, format!("{who}{}: {}", text(message), form.excerpt()))
    }

    fn identifier<'s>(&mut self, who: &str, form: &'s Syntax) -> Expanded<&'s Identifier> {
        let wrong = || format!("{who}: expected an identifier, got {}", form.excerpt());
        form.identifier().map_or_else(|| self.fail(form.place, wrong()), Ok)
    }

    fn elements<'s>(&mut self, who: &str, form: &'s Syntax) -> Expanded<&'s [Syntax]> {
        let wrong = || format!("{who}: expected a list, got {}", form.excerpt());
        form.list().map_or_else(|| self.fail(form.place, wrong()), Ok)
    }
}
