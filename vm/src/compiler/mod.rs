//! Compiles core forms to register bytecode.
//!
//! Slots are handed out like a stack, and a variable keeps its slot for its whole scope, so a
//! debugger can always read it. Each expression is compiled for a [`Destination`], which says what
//! becomes of its value. Inner lambdas are compiled first, so that their addresses are known.

mod analysis;
mod assembler;
mod bindings;
mod calls;
mod expression;
mod primitives;

use crate::code::{
    Address, Code, ConstantId, Far, Home, Instruction, MAX_INSTRUCTIONS, Procedure, ProcedureKind,
    Slot,
};
use crate::memory::heap::Heap;
use crate::memory::roots::Roots;
use crate::memory::symbols::Symbols;
use crate::memory::value::{Closure, Value};
use analysis::{Analysis, ClosureFacts};
use assembler::{Assembler, Label, MAX_SLOTS, Needs};
use rustc_hash::{FxHashMap, FxHashSet};
use segue_syntax::datum::Datum;
use segue_syntax::diagnostic::Diagnostic;
use segue_syntax::ir::{ExprId, ExprKind, GlobalId, Lambda, LocalId, Unit};
use segue_syntax::source::Span;
use segue_syntax::{Frontend, Name};

type Destination = crate::code::Destination<Label>;

/// Whether a unit's last call is a tail call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum UnitPosition {
    /// The last call is a tail call, as R7RS requires of `eval`.
    Tail,
    /// Keeps a frame for the form, so that every backtrace reaches the program's own text.
    TopLevel,
}

/// Where the compiler puts its code and its constants.
pub(crate) struct Target<'a> {
    pub heap: &'a mut Heap,
    pub symbols: &'a mut Symbols,
    pub roots: &'a mut Roots,
    pub code: &'a mut Code,
}

impl Target<'_> {
    fn value_of(&mut self, datum: &Datum) -> Value {
        crate::library::datum::to_value(self.heap, self.symbols, self.roots, datum)
    }

    /// A closure for the procedure that was just compiled at `entry`, which has no free variables.
    #[allow(unsafe_code)]
    fn closure(&mut self, entry: Address, arity: u16) -> Value {
        // SAFETY: the compiler passes only the entry and arity of such a procedure.
        unsafe { self.heap.closure(self.code.pointer(entry) as usize, arity) }
    }
}

/// Compiles `unit` to a procedure of no arguments. This never collects.
pub(crate) fn compile(
    target: Target,
    frontend: &Frontend,
    unit: &Unit,
    position: UnitPosition,
    is_collectable: bool,
) -> Result<Value, Diagnostic> {
    target.roots.add_globals(frontend);
    let taken = take_over_imports(target.code, frontend, unit);
    let analysis = Analysis::of(unit);
    let span = unit[unit.root].span;
    let mut compiler = Compiler {
        code: Assembler::new(target.code.end(), span, Needs::default()),
        target,
        frontend,
        is_collectable,
        unit,
        analysis: &analysis,
        closure: None,
        form_results: FxHashSet::default(),
        slots: vec![None; unit.locals.len()],
        loops: FxHashMap::default(),
        constants: FxHashMap::default(),
        lambdas: FxHashMap::default(),
    };
    for closure in &analysis.closures {
        compiler.lambda(closure)?;
    }
    compiler.closure = None;
    compiler.find_form_results();
    let entry = compiler.procedure(None, ProcedureKind::TopLevel, span, |this| {
        this.code.reserve();
        for &(library, own) in &taken {
            this.scope(|this| {
                this.code.emit(Instruction::LoadGlobal { dst: this.code.top(), global: library });
                let src = this.code.claim();
                this.code.emit(Instruction::DefineGlobal { src, global: own });
            });
        }
        if position == UnitPosition::Tail {
            return this.expression(unit.root, Destination::Return);
        }
        let src = this.push(unit.root);
        this.code.emit(Instruction::Return { src });
    })?;
    Ok(compiler.target.closure(entry, 0))
}

/// Gives the program a variable of its own for each imported name that `unit` defines or assigns.
/// Returns each such import with its new variable, which must start out with the import's value.
fn take_over_imports(
    code: &mut Code,
    frontend: &Frontend,
    unit: &Unit,
) -> Vec<(GlobalId, GlobalId)> {
    let mut taken = Vec::new();
    for expr in &unit.exprs {
        if let ExprKind::Define(own, _) | ExprKind::SetGlobal(own, _) = expr.kind
            && let Some(library) = frontend.global(own).shadows
            && !code.is_taken(own)
        {
            code.take_over(own);
            taken.push((library, own));
        }
    }
    taken
}

/// Runs `body`, on a new piece of Rust stack if little is left, since the compiler recurses over a
/// program's nesting.
fn with_stack_room<T>(body: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, body)
}

struct Compiler<'a> {
    target: Target<'a>,
    frontend: &'a Frontend,
    is_collectable: bool,
    unit: &'a Unit,
    analysis: &'a Analysis<'a>,
    /// The procedure being compiled, and what it captures.
    code: Assembler,
    closure: Option<&'a ClosureFacts>,
    /// In code that takes first values, the expressions whose values are those of the whole form.
    form_results: FxHashSet<ExprId>,
    /// Where each local is, in the frame of the procedure that binds it.
    slots: Vec<Option<Slot>>,
    loops: FxHashMap<LocalId, bindings::Loop<'a>>,
    constants: FxHashMap<ExprId, ConstantId>,
    lambdas: FxHashMap<ExprId, CompiledLambda<'a>>,
}

#[derive(Clone, Copy)]
struct CompiledLambda<'a> {
    entry: Address,
    arity: u16,
    free: &'a [LocalId],
}

impl<'a> Compiler<'a> {
    fn procedure(
        &mut self,
        name: Option<Name>,
        kind: ProcedureKind,
        span: Span,
        body: impl Fn(&mut Self),
    ) -> Result<Address, Diagnostic> {
        let (mut start, mut needs) = (self.target.code.next_address(), Needs::default());
        // The first try assumes a small frame, short jumps and enough room at `start`.
        loop {
            self.code = Assembler::new(start, span, needs);
            body(self);
            if self.code.is_outgrown() {
                needs.reserve = true;
                continue;
            }
            let found = (self.target.code.make_room(self.code.len()), self.code.resolve());
            if found == (start, needs) {
                break;
            }
            (start, needs) = found;
        }
        let frame_size = self.code.frame_size();
        let captures = self.closure.map_or(0, |closure| closure.free.len());
        if frame_size > MAX_SLOTS || captures > MAX_SLOTS as usize {
            let message =
                format!("this needs more than {MAX_SLOTS} variables and arguments at once");
            return Err(Diagnostic::error("syntax", span, message));
        }
        if self.code.here().index() > MAX_INSTRUCTIONS {
            let message = format!("the program has over {MAX_INSTRUCTIONS} instructions of code");
            return Err(Diagnostic::error("syntax", span, message));
        }
        let code = start..self.code.here();
        let procedure = Procedure {
            variables: std::mem::take(&mut self.code.variables),
            expressions: std::mem::take(&mut self.code.expressions),
            scopes: std::mem::take(&mut self.code.scopes),
            traits: self.frontend.library_traits(span.file),
            is_collectable: self.is_collectable,
            ..Procedure::new(name, kind, span, code.clone(), frame_size)
        };
        self.code.install(self.target.code, procedure);
        self.target.code.verify_operands(code, self.target.roots);
        Ok(start)
    }

    fn lambda(&mut self, closure: &'a ClosureFacts) -> Result<(), Diagnostic> {
        let expr = &self.unit[closure.lambda];
        let ExprKind::Lambda(lambda) = &expr.kind else { unreachable!("only lambdas are closed") };
        let arity = match &lambda.clauses[..] {
            [clause] if clause.rest.is_none() => clause.required.len() as u16,
            _ => Closure::VARIADIC,
        };
        let made_up = expr.synthetic && lambda.name.is_none();
        let kind = if made_up { ProcedureKind::Synthetic } else { ProcedureKind::Lambda };
        let name = if made_up { closure.written_in.clone() } else { lambda.name.clone() };
        self.closure = Some(closure);
        let entry = self.procedure(name, kind, expr.span, |this| {
            let captured = closure.free.iter().zip(0..=u16::MAX);
            let captured = captured.map(|(&local, index)| (local, Home::Free(index)));
            captured.for_each(|(local, home)| this.describe(local, home, false));
            this.clauses(lambda, arity == Closure::VARIADIC);
            this.end_scopes(0);
        })?;
        self.lambdas.insert(closure.lambda, CompiledLambda { entry, arity, free: &closure.free });
        Ok(())
    }

    fn clauses(&mut self, lambda: &Lambda, variadic: bool) {
        let bodies: Vec<Label> = lambda.clauses.iter().map(|_| self.code.label()).collect();
        if variadic {
            for (clause, &label) in lambda.clauses.iter().zip(&bodies) {
                let (rest, required) = (clause.rest.is_some(), clause.required.len() as u16);
                self.code.emit_to(Instruction::Clause { rest, required, body: Far(0) }, label);
            }
            self.code.emit(Instruction::EndClauses {});
        }
        for (clause, label) in lambda.clauses.iter().zip(bodies) {
            self.scope(|this| {
                this.code.place(label);
                let parameters = || clause.required.iter().chain(&clause.rest).copied();
                let slots: Vec<Slot> = parameters().map(|_| this.code.claim()).collect();
                this.bind_all(parameters().zip(slots), true);
                this.expression(clause.body, Destination::Return);
            });
        }
    }
}
