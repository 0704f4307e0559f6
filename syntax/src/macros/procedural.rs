//! Macros whose transformers are procedures, which a host runs.

use super::Step;
use crate::datum::{Datum, Node, Opaque};
use crate::diagnostic::Severity;
use crate::expand::{Expanded, Expander, Reported};
use crate::host::{MacroContext, MacroError, MacroHost, Transformer};
use crate::hygiene::{Env, Identifier};
use crate::ir::ExprId;
use crate::source::{FileKind, Span};
use crate::tree::{Kind, Provenance, Syntax};

/// The work that a trip through the host counts for.
const HOST_WORK: usize = 100;

/// How many parts of a `define-macro` use are looked for in its expansion.
const PARTS_TRACED: usize = 64;

impl Expander<'_> {
    pub(super) fn ask_host<T>(
        &mut self,
        step: Step,
        ask: impl FnOnce(&mut dyn MacroHost, &mut MacroContext) -> Result<T, MacroError>,
    ) -> Expanded<T> {
        self.charge(HOST_WORK, step.place)?;
        self.hand_over_wanted();
        let host = self.host.take().ok_or(Reported)?;
        self.kept_value = None;
        let outer = self.step.replace(step);
        let answer = ask(host, &mut MacroContext(self));
        (self.host, self.step) = (Some(host), outer);
        // Running out of budget inside the transformer has been reported already.
        self.charge(0, step.place)?;
        answer.map_err(|error| match error {
            MacroError::Failed { message, span } => {
                let user = step.place.macro_use.unwrap_or(step.place.span);
                let inside = span.filter(|span| user.contains(*span));
                self.error(inside.map_or(step.place, Provenance::from), message);
                let is_users =
                    |span: &Span| self.frontend.sources.file(span.file).kind() != FileKind::Bundled;
                if let Some(span) = span.filter(|span| inside.is_none() && is_users(span)) {
                    self.relate(span, "the error arose here");
                }
                Reported
            }
            MacroError::Unavailable => Reported,
        })
    }

    /// Evaluates the transformer that `build` makes for the keyword `name`, in a unit of its own.
    pub(super) fn evaluate(
        &mut self,
        name: &Syntax,
        place: Provenance,
        env: Env,
        build: impl FnOnce(&mut Self) -> ExprId,
    ) -> Expanded<Transformer> {
        let known = self.diagnostics.len();
        let unit = self.unit(env.top, |it| {
            it.builder.transformer_env = Some(env);
            let value = build(it);
            name.identifier().map_or(value, |keyword| it.named(value, &keyword.name))
        });
        if self.diagnostics[known..].iter().any(|it| it.severity == Severity::Error) {
            return Err(Reported);
        }
        if let Some(index) = &mut self.index {
            index.transformers.push(unit.clone());
        }
        self.want_globals(&unit);
        let step = Step { number: self.frontend.next_serial(), place, env };
        self.ask_host(step, |host, context| host.evaluate(&unit, context))
    }

    pub(super) fn apply_procedure(
        &mut self,
        transformer: Transformer,
        form: &Syntax,
        step: Step,
    ) -> Expanded<Syntax> {
        let arguments =
            Datum([Node::List(1), self.wrap(form.clone(), form.parts().len(), step)].into());
        let mut output =
            self.ask_host(step, |host, context| host.apply(transformer, &arguments, context))?;
        if let [procedure @ Node::Opaque(Opaque::Value { .. })] = &output.0[..] {
            output = self.supply_lookup(procedure, form, step)?;
        }
        self.charge(output.0.len(), step.place)?;
        self.frontend.libraries.holds_objects |=
            output.0.iter().any(|it| matches!(it, Node::Opaque(Opaque::Value { .. })));
        Ok(self.import_datum(&output, step))
    }

    /// Expands a use of a `define-macro` macro, whose transformer sees plain data. Operands that it
    /// returns unchanged get their source locations back. Every other name in the output is
    /// resolved as if it were written beside `keyword`.
    pub(super) fn apply_unhygienic(
        &mut self,
        transformer: Transformer,
        keyword: &Syntax,
        form: &Syntax,
        step: Step,
    ) -> Expanded<Syntax> {
        let Some([_, operands @ ..]) = form.list() else {
            return self.fail(form.place, "a use of this macro cannot have a dot in it");
        };
        let arguments = self.quoted(&form.skip(1))?;
        let output =
            self.ask_host(step, |host, context| host.apply(transformer, &arguments, context))?;
        self.charge(output.0.len(), step.place)?;
        let parts = operands.iter().chain(operands.iter().flat_map(Syntax::parts));
        let traced: Vec<_> = parts.take(PARTS_TRACED).map(|part| (part, part.to_datum())).collect();
        let marks = keyword.identifier().map(|it| it.marks.clone()).unwrap_or_default();
        Ok(Syntax::from_datum(&output, step.place.as_synthetic(), |nodes| {
            if let Some((part, datum)) =
                traced.iter().find(|(_, datum)| nodes.starts_with(&datum.0))
            {
                return Some((Syntax::clone(part), datum.0.len()));
            }
            let Node::Symbol(name) = &nodes[0] else { return None };
            let identifier = Identifier { name: name.clone(), marks: marks.clone() };
            Some((Syntax::new(Kind::Identifier(identifier), step.place), 1))
        }))
    }
}
