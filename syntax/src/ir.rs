//! Core forms: what the expander leaves of a program, with every name resolved.
//!
//! The forms of a unit sit in one table and refer to each other by index, so dropping or scanning
//! a deep program needs no recursion. They form a tree: each is the child of one other.

use crate::Name;
use crate::datum::Datum;
use crate::source::Span;

/// An index into [`Unit::exprs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

/// An index into [`Unit::locals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalId(pub u32);

/// A variable of a library or a top level. Ids are dense, and builtin number `n` has id `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub u32);

/// One top-level form of a program or library.
#[derive(Clone, Debug)]
pub struct Unit {
    pub exprs: Vec<Expr>,
    pub locals: Vec<Local>,
    pub root: ExprId,
    /// Whether a call that returns several values where one is wanted gives the first, as in Guile.
    pub takes_first_value: bool,
}

impl std::ops::Index<ExprId> for Unit {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl std::ops::Index<LocalId> for Unit {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Local {
    pub name: Name,
    /// The identifier that binds it.
    pub span: Span,
    /// Whether it is the target of a `set!`.
    pub assigned: bool,
    /// Whether a derived form or a bundled macro made it up, so that tools should not show it.
    pub synthetic: bool,
    /// The [`Expr::expansion`] whose template introduced the name. Only that template can refer to it.
    pub expansion: u16,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// The text to show for this form. What a derived form or a bundled macro made up has the span
    /// of the user's form that it came from.
    pub span: Span,
    /// The outermost macro use that this form came from, if a template of the user's wrote it.
    pub macro_use: Option<Span>,
    /// Whether a derived form or a bundled macro made it up, so that stepping should pass it by.
    /// The outermost form of such an expansion stands for the user's form and is not synthetic.
    pub synthetic: bool,
    /// Tells apart the macro expansions of one unit, if a template wrote this form, and is otherwise 0.
    pub expansion: u16,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Constant(Datum),
    Unspecified,
    Local(LocalId),
    Global(GlobalId),
    /// An imported variable seen from a top level, which may yet define or assign the name for
    /// itself. It means `library` until a `Define` or `SetGlobal` of `own` is compiled, and `own`
    /// from then on, in code that is already compiled too.
    Imported {
        library: GlobalId,
        own: GlobalId,
    },
    SetLocal(LocalId, ExprId),
    SetGlobal(GlobalId, ExprId),
    Define(GlobalId, ExprId),
    If(ExprId, ExprId, ExprId),
    /// At least one form.
    Sequence(Vec<ExprId>),
    Lambda(Lambda),
    /// `let`, or if `sequential` then `let*`. The values are evaluated in order.
    Let {
        bindings: Vec<(LocalId, ExprId)>,
        sequential: bool,
        body: ExprId,
    },
    /// `letrec*`, and so internal definitions. A named `let` or a `do` is
    /// `Call(Letrec { [(name, Lambda)], body: Local(name) }, inits)`.
    Letrec {
        bindings: Vec<(LocalId, ExprId)>,
        body: ExprId,
    },
    Call(ExprId, Vec<ExprId>),
    /// A form that did not expand, with those of its parts that did. A diagnostic says why.
    Invalid(Vec<ExprId>),
}

#[derive(Clone, Debug)]
pub struct Lambda {
    /// The variable that it is defined as or bound to.
    pub name: Option<Name>,
    /// One for `lambda`, any number for `case-lambda`.
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub required: Vec<LocalId>,
    pub rest: Option<LocalId>,
    pub body: ExprId,
}

impl ExprKind {
    /// Calls `visit` on each direct part, in the order of evaluation.
    pub fn for_each_child(&self, mut visit: impl FnMut(ExprId)) {
        use ExprKind::*;
        match self {
            Constant(_) | Unspecified | Local(_) | Global(_) | Imported { .. } => {}
            SetLocal(_, value) | SetGlobal(_, value) | Define(_, value) => visit(*value),
            If(test, then, otherwise) => [*test, *then, *otherwise].into_iter().for_each(visit),
            Sequence(forms) | Invalid(forms) => forms.iter().copied().for_each(visit),
            Lambda(lambda) => lambda.clauses.iter().for_each(|clause| visit(clause.body)),
            Let { bindings, body, .. } | Letrec { bindings, body } => {
                bindings.iter().for_each(|&(_, init)| visit(init));
                visit(*body);
            }
            Call(operator, operands) => {
                visit(*operator);
                operands.iter().copied().for_each(visit);
            }
        }
    }
}
