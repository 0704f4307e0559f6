//! Evaluating text among the variables of a frame.
//!
//! The text becomes the body of a procedure of those variables, which runs behind a continuation
//! barrier. The clock, the counters and the random numbers are left as they were found.

use super::variables::Binding;
use super::{FrameId, FrameView};
use crate::code::{Address, ConstantId, Instruction};
use crate::compiler::{Position, compile};
use crate::condition::Request;
use crate::dispatch::Exit;
use crate::machine::Machine;
use crate::machine::nested::{Abandoned, refuse};
use crate::state::Vm;
use crate::value::Value;
use rustc_hash::FxHashMap;
use segue_syntax::diagnostic::{Diagnostic, Severity};
use segue_syntax::host::NoHost;
use segue_syntax::ir::{Expr, ExprId, ExprKind, GlobalId, Unit};
use segue_syntax::read::lexer::Lexer;
use segue_syntax::source::{FileKind, SourceFile};
use segue_syntax::{EnvId, Form, Name};

/// A value that an evaluation gave, kept until `Machine::release`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Held(pub(super) usize);

/// The procedures made for glances, by their text and by the instruction whose scope they see. A
/// breakpoint's condition is thus compiled once.
pub(crate) type Glances = FxHashMap<(String, Option<Address>, usize), Option<ConstantId>>;

/// The most instructions that a glance runs, one at a time.
const GLANCE_STEPS: usize = 5000;

/// The records that evaluations make take ids from here on, so many to each.
const FIRST_ID: u64 = 2_000_000_000_000;
const IDS_EACH: u64 = 1_000_000_000;

/// Builtins that change nothing, beside the predicates and `caddr` with its kin.
const HARMLESS: &str = "+ - * / = < > <= >= abs min max quotient remainder modulo gcd lcm expt sqrt \
    square floor ceiling round truncate exact inexact not cons list vector values length list-ref \
    list-tail append reverse memq memv assq assv vector-length vector-ref vector->list \
    string-length string-ref substring string-append string->symbol symbol->string number->string \
    char->integer bytevector-length bytevector-u8-ref hash-table-size continuation-status \
    condition-message error-object-message error-object-irritants error raise %fail %record \
    %record-ref %nearest-handler %uncaught";

fn is_harmless(builtin: &str) -> bool {
    let asks_host = ["char-ready?", "u8-ready?", "file-exists?"].contains(&builtin);
    let path = builtin.strip_prefix('c').and_then(|rest| rest.strip_suffix('r'));
    (builtin.ends_with('?') && !asks_host)
        || path.is_some_and(|path| path.chars().all(|step| "ad".contains(step)))
        || HARMLESS.split_ascii_whitespace().any(|name| name == builtin)
}

fn scratch(text: &str) -> SourceFile {
    SourceFile::new("<debugger>", FileKind::Scratch, text)
}

fn first_error(diagnostics: &[Diagnostic]) -> Option<String> {
    diagnostics.iter().find(|it| it.severity == Severity::Error).map(|it| it.message.clone())
}

/// Whether `text` starts with a form that belongs at a top level.
fn is_definition(text: &str) -> bool {
    let head = Lexer::new(text).nth(1).map_or("", |token| token.text(text));
    text.trim_start().starts_with('(') && (head.starts_with("define") || head == "import")
}

impl Vm {
    /// Whether the next instruction could change anything that existed before it.
    fn is_about_to_change(&self) -> bool {
        use Instruction::*;
        let instruction = self.next_instruction();
        match self.called_by(instruction) {
            Some((callee, count)) => match callee.as_builtin() {
                Some(id) => !is_harmless(self.builtins[id.0 as usize].name),
                None if callee.as_parameter().is_some() => count > 0,
                None => callee.is_procedure() && callee.as_closure().is_none(),
            },
            None => matches!(
                instruction,
                SetGlobal { .. }
                    | DefineGlobal { .. }
                    | SetBox { .. }
                    | SetCar { .. }
                    | SetCdr { .. }
                    | VectorSet { .. }
                    | FieldSet { .. }
            ),
        }
    }

    /// Calls `procedure` for as long as it changes nothing. `Paused` says that it was about to.
    fn call_harmlessly(&mut self, procedure: Value, with: &[Value]) -> Result<Value, Abandoned> {
        self.nest(None, |vm| {
            let transfer = vm.tail_call(procedure, with);
            let mut exit = vm.proceed(transfer).map(|exit| *exit);
            for _ in 0..GLANCE_STEPS {
                match exit {
                    Some(Exit::Returned(value)) => return Ok(value),
                    Some(Exit::Request(Request::Uncaught { raised, site })) => {
                        return Err(Abandoned::Raised { raised, site });
                    }
                    // Memory that has run out is the program's, and a glance takes little more.
                    None | Some(Exit::Stepped | Exit::OutOfMemory) if !vm.is_about_to_change() => {}
                    _ => break,
                }
                exit = Some(vm.step());
            }
            Err(Abandoned::Paused)
        })
    }
}

impl Machine {
    /// Evaluates `text` if that is quick and changes nothing. If not, it gives `None`, having still
    /// changed nothing.
    pub fn glance(&mut self, text: &str, frame: Option<FrameId>) -> Option<Result<Held, String>> {
        let ids = self.vm.stack.next_ids;
        let result = self.unobserved(0, |this| {
            let (bindings, environment, address) = match this.scope(frame) {
                Ok(scope) => scope,
                Err(message) => return Some(Err(message)),
            };
            let key = (text.to_owned(), address, bindings.len());
            let (procedure, bindings) = match this.glances.get(&key) {
                Some(&known) => (known, bindings),
                None => match this.compile_glance(text, &bindings, environment) {
                    // Making the procedure may have moved the values.
                    Ok(made) => {
                        (*this.glances.entry(key).or_insert(made), this.scope(frame).ok()?.0)
                    }
                    Err(message) => return Some(Err(message)),
                },
            };
            let arguments: Vec<Value> = bindings.iter().map(|binding| binding.value).collect();
            match this.vm.call_harmlessly(this.vm.constant(procedure?), &arguments) {
                Err(Abandoned::Paused) => None,
                result => Some(this.explain(result, 0).map(|value| this.hold(value))),
            }
        });
        self.vm.stack.next_ids = ids;
        result
    }

    /// Evaluates `text` for at most `ticks` ticks, and keeps its effects, assignments to the frame's
    /// variables included. Evaluations whose effects are to coexist must differ in `serial`.
    pub fn evaluate(
        &mut self,
        text: &str,
        frame: Option<FrameId>,
        ticks: u64,
        serial: u64,
    ) -> Result<Held, String> {
        self.glances.clear();
        self.unobserved(serial, |this| {
            let (bindings, environment, _) = this.scope(frame)?;
            if is_definition(text) {
                return this.define(text, environment, ticks);
            }
            let names = names_of(&bindings);
            let form = this.expand(|frontend, host| {
                frontend.expand_procedure(scratch(text), &names, environment, host)
            });
            let unit = this.prepare(form, ticks)?.ok_or("there is nothing to evaluate")?;
            let (unit, assigned) = returning_assignments(&unit);
            let procedure = this.run_unit(&unit, ticks)?;
            let values: Vec<Value> = this.scope(frame)?.0.iter().map(|it| it.value).collect();
            let results = this.vm.call_nested(procedure, &values, Some(ticks), &mut refuse);
            let mut results = this.explain(results, ticks)?.elements();
            let held = this.hold(results.next().unwrap_or(Value::UNSPECIFIED));
            let bindings = this.scope(frame)?.0;
            for (index, value) in assigned.into_iter().zip(results) {
                let Binding { local, cell, .. } = &bindings[index];
                this.vm
                    .store_in(cell.ok_or(format!("{} cannot be changed", local.name))?, value)?;
            }
            Ok(held)
        })
    }

    pub fn is_true(&self, held: Held) -> bool {
        self.vm.roots.handles[held.0].is_true()
    }

    /// The text that `display` would write for `held`, cut to `limit` characters.
    pub fn display(&self, held: Held, limit: usize) -> String {
        let value = self.vm.roots.handles[held.0];
        crate::printer::print_limited(&self.vm, value, crate::printer::Style::Display, limit)
    }

    /// Lets go of every held value.
    pub fn release(&mut self) {
        self.vm.roots.handles.clear();
    }

    fn hold(&mut self, value: Value) -> Held {
        self.vm.roots.handles.push(value);
        Held(self.vm.roots.handles.len() - 1)
    }

    fn unobserved<T>(&mut self, serial: u64, work: impl FnOnce(&mut Machine) -> T) -> T {
        let vm = &mut *self.vm;
        let next_id = std::mem::replace(&mut vm.stack.next_ids[0], FIRST_ID + serial * IDS_EACH);
        let saved = (vm.stats, vm.gensym_counter, vm.heap.hash_counter, vm.io.clone());
        let result = work(self);
        let vm = &mut *self.vm;
        (vm.stats, vm.gensym_counter, vm.heap.hash_counter, vm.io) = saved;
        vm.stack.next_ids[0] = next_id;
        result
    }

    /// The variables of `frame` that have values, what lies around them, and where the frame is.
    fn scope(
        &self,
        frame: Option<FrameId>,
    ) -> Result<(Vec<Binding>, EnvId, Option<Address>), String> {
        let frame = frame.map(|id| self.frame(id).ok_or("that frame is gone")).transpose()?;
        let mut bindings = frame.map_or(Vec::new(), FrameView::bindings);
        bindings.retain(|binding| binding.value != Value::UNDEFINED);
        let environment = self.environment_of(frame).ok_or("no program is open")?;
        Ok((bindings, environment, frame.map(|frame| frame.address())))
    }

    /// The procedure for `text`, unless making it would take a macro or a library to be run.
    fn compile_glance(
        &mut self,
        text: &str,
        bindings: &[Binding],
        environment: EnvId,
    ) -> Result<Option<ConstantId>, String> {
        if is_definition(text) {
            return Ok(None);
        }
        let mut frontend = self.frontend.clone();
        let form =
            frontend.expand_procedure(scratch(text), &names_of(bindings), environment, &mut NoHost);
        if let Some(error) = first_error(&form.diagnostics) {
            return Err(error);
        }
        let changes = |expr: &Expr| {
            use ExprKind::*;
            matches!(expr.kind, Invalid(_) | SetLocal(..) | SetGlobal(..) | Define(..))
        };
        let is_ready = |unit: &&Unit| form.needed.is_empty() && !unit.exprs.iter().any(changes);
        let Some(unit) = form.unit.as_deref().filter(is_ready) else { return Ok(None) };
        self.frontend = frontend;
        let thunk = compile(&mut self.vm, &self.frontend, unit, Position::Tail);
        let procedure = self.vm.call_harmlessly(thunk.map_err(|error| error.message)?, &[]);
        Ok(procedure.ok().map(|procedure| self.vm.roots.add_constant(procedure)))
    }

    fn define(&mut self, text: &str, environment: EnvId, ticks: u64) -> Result<Held, String> {
        let mut program = self.frontend.open_text(scratch(text), Some(environment));
        let mut value = Value::UNSPECIFIED;
        while let Some(form) = self.expand(|frontend, host| frontend.next_form(&mut program, host))
        {
            let unit = self.prepare(form, ticks)?;
            value = unit.map_or(Ok(Value::UNSPECIFIED), |unit| self.run_unit(&unit, ticks))?;
        }
        Ok(self.hold(value))
    }

    /// Runs the libraries that `form` needs, and gives what is left to run.
    fn prepare(&mut self, form: Form, ticks: u64) -> Result<Option<std::sync::Arc<Unit>>, String> {
        if let Some(error) = first_error(&form.diagnostics) {
            self.reject(form);
            return Err(error);
        }
        form.needed.iter().try_for_each(|unit| self.run_unit(unit, ticks).map(drop))?;
        Ok(form.unit)
    }

    fn run_unit(&mut self, unit: &Unit, ticks: u64) -> Result<Value, String> {
        let thunk = compile(&mut self.vm, &self.frontend, unit, Position::Tail);
        let thunk = thunk.map_err(|error| error.message)?;
        let result = self.vm.call_nested(thunk, &[], Some(ticks), &mut refuse);
        self.explain(result, ticks)
    }

    fn explain(&self, result: Result<Value, Abandoned>, ticks: u64) -> Result<Value, String> {
        result.map_err(|why| match why {
            Abandoned::Raised { raised, .. } => crate::printer::describe_raised(&self.vm, raised),
            Abandoned::Exited => "an evaluation cannot end the program".into(),
            Abandoned::OutOfTicks => format!("gave up after {ticks} calls: it may never end"),
            Abandoned::OutOfMemory => "the evaluation ran out of memory".into(),
            Abandoned::Paused => "the evaluation was interrupted".into(),
        })
    }
}

fn names_of(bindings: &[Binding]) -> Vec<Name> {
    bindings.iter().map(|binding| Name::new(&binding.local.name)).collect()
}

/// Makes the procedure that `unit` is return a list: its result, then each parameter that it
/// assigns. The positions of those parameters come with it.
fn returning_assignments(unit: &Unit) -> (Unit, Vec<usize>) {
    let mut unit = unit.clone();
    let root = unit[unit.root].clone();
    let ExprKind::Lambda(mut lambda) = root.kind.clone() else {
        unreachable!("`expand_procedure` makes a procedure")
    };
    let clause = &mut lambda.clauses[0];
    let assigned: Vec<usize> =
        (0..clause.required.len()).filter(|&at| unit[clause.required[at]].assigned).collect();
    let mut add = |kind| {
        unit.exprs.push(Expr { kind, ..root.clone() });
        ExprId(unit.exprs.len() as u32 - 1)
    };
    let list = crate::builtins::find("list");
    let list = add(ExprKind::Global(GlobalId(list.expect("`list` is a builtin").0)));
    let mut operands = vec![clause.body];
    operands.extend(assigned.iter().map(|&at| add(ExprKind::Local(clause.required[at]))));
    clause.body = add(ExprKind::Call(list, operands));
    unit.exprs[unit.root.0 as usize].kind = ExprKind::Lambda(lambda);
    (unit, assigned)
}
