//! Adds core forms and local variables to the unit under construction.

use super::Expander;
use crate::datum::Node;
use crate::hygiene::Env;
use crate::ir::{Clause, Expr, ExprId, ExprKind, GlobalId, Lambda, Local, LocalId, Unit};
use crate::number::{Number, Real};
use crate::tree::Provenance;
use crate::{EnvId, Name};
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Builder {
    pub serial: u64,
    pub exprs: Vec<Expr>,
    pub locals: Vec<Local>,
    /// How many written procedures surround the form being expanded.
    pub procedure_depth: u32,
    /// The variable that is getting its first value from the form being expanded.
    pub defining: Option<GlobalId>,
    /// For a transformer expression, the environment around it.
    pub transformer_env: Option<Env>,
}

impl Expander<'_> {
    /// Makes a unit in `top` of what `build` returns, and then goes back to the unit it interrupted.
    pub fn unit(&mut self, top: EnvId, build: impl FnOnce(&mut Self) -> ExprId) -> Arc<Unit> {
        let fresh = Builder { serial: self.frontend.next_serial(), ..Builder::default() };
        let outer = std::mem::replace(&mut self.builder, fresh);
        let root = build(self);
        let Builder { exprs, locals, .. } = std::mem::replace(&mut self.builder, outer);
        Arc::new(Unit { exprs, locals, root, takes_first_value: self.frontend.is_guile(top) })
    }

    pub fn emit(&mut self, kind: ExprKind, place: Provenance) -> ExprId {
        let Provenance { span, macro_use, synthetic, expansion } = place;
        self.builder.exprs.push(Expr { kind, span, macro_use, synthetic, expansion });
        ExprId(self.builder.exprs.len() as u32 - 1)
    }

    /// Makes the made-up form `expr` stand for the user's form at `place`.
    pub fn standing_for(&mut self, expr: ExprId, place: Provenance) -> ExprId {
        let outermost = &mut self.builder.exprs[expr.0 as usize];
        if outermost.synthetic {
            (outermost.span, outermost.macro_use) = (place.span, place.macro_use);
            (outermost.synthetic, outermost.expansion) = (place.synthetic, place.expansion);
        }
        expr
    }

    pub fn add_local(&mut self, name: Name, place: Provenance) -> LocalId {
        let Provenance { span, synthetic, .. } = place;
        self.builder.locals.push(Local { name, span, assigned: false, synthetic, expansion: 0 });
        LocalId(self.builder.locals.len() as u32 - 1)
    }

    /// A variable that no identifier can refer to.
    pub fn temporary(&mut self, name: &str, place: Provenance) -> LocalId {
        self.add_local(Name::new(name), place.as_synthetic())
    }

    pub fn local(&mut self, local: LocalId, place: Provenance) -> ExprId {
        self.emit(ExprKind::Local(local), place.as_synthetic())
    }

    pub fn constant(&mut self, node: Node, place: Provenance) -> ExprId {
        self.emit(ExprKind::Constant(node.into()), place.as_synthetic())
    }

    pub fn boolean(&mut self, value: bool, place: Provenance) -> ExprId {
        self.constant(Node::Boolean(value), place)
    }

    pub fn integer(&mut self, value: usize, place: Provenance) -> ExprId {
        self.constant(Node::Number(Number::Real(Real::Small(value as i64))), place)
    }

    pub fn unspecified(&mut self, place: Provenance) -> ExprId {
        self.emit(ExprKind::Unspecified, place.as_synthetic())
    }

    pub fn invalid(&mut self, parts: Vec<ExprId>, place: Provenance) -> ExprId {
        self.emit(ExprKind::Invalid(parts), place)
    }

    pub fn sequence(&mut self, forms: Vec<ExprId>, place: Provenance) -> ExprId {
        match forms[..] {
            [] => self.unspecified(place),
            [only] => only,
            _ => self.emit(ExprKind::Sequence(forms), place),
        }
    }

    pub fn let_one(
        &mut self,
        local: LocalId,
        value: ExprId,
        body: ExprId,
        place: Provenance,
    ) -> ExprId {
        self.emit(ExprKind::Let { bindings: vec![(local, value)], sequential: false, body }, place)
    }

    pub fn procedure(&mut self, clause: Clause, place: Provenance) -> ExprId {
        self.emit(ExprKind::Lambda(Lambda { name: None, clauses: vec![clause] }), place)
    }

    pub fn fixed_procedure(
        &mut self,
        required: Vec<LocalId>,
        body: ExprId,
        at: Provenance,
    ) -> ExprId {
        self.procedure(Clause { required, rest: None, body }, at)
    }

    pub fn thunk(&mut self, body: ExprId, place: Provenance) -> ExprId {
        self.fixed_procedure(Vec::new(), body, place.as_synthetic())
    }

    /// Gives `value` the name of its variable, if it is a procedure without one.
    pub fn named(&mut self, value: ExprId, name: &Name) -> ExprId {
        if let ExprKind::Lambda(lambda) = &mut self.builder.exprs[value.0 as usize].kind {
            lambda.name.get_or_insert_with(|| name.clone());
        }
        value
    }

    /// The variable that the bundled `library` exports as `name`.
    pub fn bundled_variable(&mut self, library: &str, name: &str, place: Provenance) -> ExprId {
        let Some(global) = self.bundled_global(library, name) else {
            self.report(
                "library",
                place,
                format!("this form needs `{name}`, which is not built in"),
            );
            return self.invalid(Vec::new(), place);
        };
        self.emit(ExprKind::Global(global), place.as_synthetic())
    }

    pub fn call_bundled(
        &mut self,
        library: &str,
        name: &str,
        arguments: Vec<ExprId>,
        place: Provenance,
    ) -> ExprId {
        let operator = self.bundled_variable(library, name, place);
        self.emit(ExprKind::Call(operator, arguments), place)
    }

    /// Calls run-time support, which is out of reach of the program's own definitions.
    pub fn call_runtime(
        &mut self,
        name: &str,
        arguments: Vec<ExprId>,
        place: Provenance,
    ) -> ExprId {
        let is_in_runtime = self.bundled_global("segue runtime", name).is_some();
        let library = if is_in_runtime { "segue runtime" } else { "segue builtins" };
        self.call_bundled(library, name, arguments, place)
    }
}
