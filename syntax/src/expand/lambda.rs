//! Procedures and their parameter lists.

use super::{Expanded, Expander, Use};
use crate::Name;
use crate::datum::Node;
use crate::hygiene::Env;
use crate::index::DefinitionKind;
use crate::ir::{Clause, ExprId, ExprKind, Lambda, LocalId};
use crate::source::Span;
use crate::tree::{Provenance, Syntax};

impl Expander<'_> {
    /// Binds a parameter list in the innermost scope of `env`.
    pub(super) fn parameters(
        &mut self,
        formals: &Syntax,
        kind: DefinitionKind,
        env: Env,
    ) -> (Vec<LocalId>, Option<LocalId>) {
        let (required, rest) = formals.elements();
        let required = required.iter().map(|name| self.bind_local(name, kind, env)).collect();
        (required, rest.map(|name| self.bind_local(name, kind, env)))
    }

    fn clause(
        &mut self,
        formals: &Syntax,
        place: Provenance,
        env: Env,
        body: impl FnOnce(&mut Self, Env) -> ExprId,
    ) -> Clause {
        let env = self.enter(env, place.span);
        let (required, rest) = self.parameters(formals, DefinitionKind::Parameter, env);
        self.builder.procedure_depth += 1;
        let body = body(self, env);
        self.builder.procedure_depth -= 1;
        Clause { required, rest, body }
    }

    /// A procedure for each of `formals`, outermost first, around one body.
    pub fn curried(
        &mut self,
        formals: &[Syntax],
        body: &[Syntax],
        place: Provenance,
        env: Env,
    ) -> ExprId {
        let Some((outermost, inner)) = formals.split_first() else {
            return self.body(body, place, env);
        };
        let clause = self.clause(outermost, place, env, |it, env| {
            super::with_stack(|| it.curried(inner, body, place, env))
        });
        self.procedure(clause, place)
    }

    pub(super) fn lambda(&mut self, it: Use) -> Expanded<ExprId> {
        let Some((formals, body)) = it.operands.split_at_checked(1) else {
            return it.malformed(self);
        };
        Ok(self.curried(formals, body, it.place(), it.env))
    }

    pub(super) fn case_lambda(&mut self, it: Use) -> Expanded<ExprId> {
        let mut clauses = Vec::new();
        // Guile allows a documentation string before the clauses.
        let is_text = |form: &&Syntax| matches!(form.atom(), Some(Node::String(_)));
        let documented = usize::from(it.operands.first().filter(is_text).is_some());
        for clause in &it.operands[documented..] {
            let Some([formals, body @ ..]) = clause.list() else {
                return self.expected("a clause such as `((x y) body)`", clause);
            };
            let place = clause.place;
            clauses.push(self.clause(formals, place, it.env, |it, env| it.body(body, place, env)));
        }
        Ok(self.emit(ExprKind::Lambda(Lambda { name: None, clauses }), it.place()))
    }

    /// A procedure whose parameters are given as bare names, which may repeat.
    pub fn procedure_over(
        &mut self,
        names: &[Name],
        body: &[Syntax],
        span: Span,
        env: Env,
    ) -> ExprId {
        let (place, env) = (Provenance::from(span).as_synthetic(), self.enter(env, span));
        let bind = |name: &Name| {
            self.rebind_local(&Syntax::symbol(name.clone(), place), DefinitionKind::Parameter, env)
        };
        let required = names.iter().map(bind).collect();
        let body = self.body(body, place, env);
        self.fixed_procedure(required, body, place)
    }
}
