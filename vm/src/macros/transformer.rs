//! Runs code for an expansion that is waiting, and answers the requests that it makes.

use super::{ProgramHost, syntax_reply};
use crate::compiler::{Position, compile};
use crate::condition::{Condition, ErrorKind, Request, Signal};
use crate::dispatch::Transfer;
use crate::machine::nested::{Abandoned, refuse};
use crate::printer::describe_raised;
use crate::roots::Hook;
use crate::state::Vm;
use crate::value::Value;
use segue_syntax::datum::{Datum, Node};
use segue_syntax::diagnostic::{Diagnostic, Severity};
use segue_syntax::host::{MacroContext, MacroError, Transformer};
use segue_syntax::ir::Unit;
use segue_syntax::source::Span;
use segue_syntax::{EnvId, Name};

pub(super) struct Runner<'a> {
    pub vm: &'a mut Vm,
    pub ticks: Option<u64>,
    pub top_level: Option<EnvId>,
}

pub(super) struct Fault {
    message: String,
    span: Option<Span>,
    /// Whether it is an ordinary error, and not a verdict on some syntax or a spent budget.
    pub is_raised: bool,
}

impl From<Fault> for MacroError {
    fn from(Fault { message, span, .. }: Fault) -> MacroError {
        MacroError::Failed { message, span }
    }
}

impl From<Diagnostic> for Fault {
    fn from(Diagnostic { message, span, .. }: Diagnostic) -> Fault {
        Fault { message, span: Some(span), is_raised: true }
    }
}

impl Fault {
    fn verdict(message: impl Into<String>, span: Option<Span>) -> Fault {
        Fault { message: message.into(), span, is_raised: false }
    }
}

impl Runner<'_> {
    pub fn run(&mut self, unit: &Unit, context: &mut MacroContext) -> Result<Value, Fault> {
        let thunk = compile(self.vm, context.frontend(), unit, Position::TopLevel)?;
        self.call(thunk, &[], context)
    }

    /// The transformer is kept as a constant, whose number is its id.
    pub fn evaluate(
        &mut self,
        unit: &Unit,
        context: &mut MacroContext,
    ) -> Result<Transformer, Fault> {
        let value = self.run(unit, context)?;
        let tag = self.vm.symbols.intern("variable-transformer").into();
        let tagged = value.as_pair().filter(|pair| pair.car() == tag);
        let procedure = tagged.map_or(value, |pair| pair.cdr());
        if !procedure.is_procedure() {
            return Err(Fault::verdict(
                "a transformer must be a procedure or `syntax-rules`",
                None,
            ));
        }
        let id = self.vm.roots.add_constant(procedure).0;
        Ok(Transformer { id, handles_assignment: tagged.is_some() })
    }

    pub fn apply(
        &mut self,
        transformer: Transformer,
        arguments: &Datum,
        context: &mut MacroContext,
    ) -> Result<Datum, Fault> {
        let arguments: Vec<Value> = self.vm.value_of(arguments).elements().collect();
        let output =
            self.call(self.vm.roots.constants[transformer.id as usize], &arguments, context)?;
        Ok(self.vm.datum_of(output))
    }

    fn call(
        &mut self,
        procedure: Value,
        arguments: &[Value],
        context: &mut MacroContext,
    ) -> Result<Value, Fault> {
        // A pause would fail the macro, so it waits for a run that is sure to end.
        let pause = self.ticks.map(|_| std::mem::take(&mut self.vm.pause));
        let (top_level, mut refusal) = (self.top_level, None);
        let result =
            self.vm.call_nested(procedure, arguments, self.ticks, &mut |vm, request| match (
                request, top_level,
            ) {
                (Request::Syntax(request), _) => {
                    let answer = context.syntax_request(&vm.datum_of(request));
                    refusal = answer.as_ref().err().cloned().or(refusal.take());
                    syntax_reply(vm, answer)
                }
                (Request::TopLevel, Some(env)) => Ok(Transfer::Return(vm.environment_value(env))),
                (Request::Eval { expression, environment }, Some(env)) => {
                    eval(vm, expression, environment.unwrap_or(env), context)
                }
                (request, _) => refuse(vm, request),
            });
        if let Some(pause) = pause {
            self.vm.pause = pause;
        }
        result.map_err(|abandoned| match abandoned {
            Abandoned::Raised { raised, site } => match (self.describe(raised, context), refusal) {
                (text, Some(MacroError::Failed { message, span })) if text == message => {
                    Fault::verdict(message, span)
                }
                (message, _) => {
                    Fault { message, span: Some(self.vm.code.site(site).span), is_raised: true }
                }
            },
            Abandoned::OutOfTicks => {
                Fault::verdict("this macro runs for too long: does it loop for ever?", None)
            }
            Abandoned::OutOfMemory => Fault::verdict("this macro ran out of memory", None),
            Abandoned::Exited => {
                Fault::verdict("`exit` was called while a macro was expanding", None)
            }
            Abandoned::Paused => Fault::verdict("interrupted while a macro was expanding", None),
        })
    }

    /// The message for `raised`, with the syntax among its irritants written out.
    fn describe(&mut self, mut raised: Value, context: &mut MacroContext) -> String {
        if let Some(condition) = raised.as_condition() {
            let head = [Node::List(2), Node::Symbol(Name::new("syntax->datum"))];
            let irritants = self.vm.datum_of(condition.irritants());
            let request = Datum(head.into_iter().chain(irritants.0.iter().cloned()).collect());
            if let Ok(irritants) = context.syntax_request(&request) {
                let (who, message, irritants) =
                    (condition.who(), condition.message(), self.vm.value_of(&irritants));
                raised =
                    Condition::new(self.vm, ErrorKind::General, who, message, irritants).into();
            }
        }
        describe_raised(self.vm, raised)
    }
}

fn eval(
    vm: &mut Vm,
    expression: Value,
    env: EnvId,
    context: &mut MacroContext,
) -> crate::condition::Result<Transfer> {
    let (datum, span) = (vm.datum_of(expression), vm.code.site(vm.code.address(vm.site)).span);
    let frontend = context.frontend();
    let form =
        frontend.expand_datum(&datum, env, span, &mut ProgramHost { vm, top_level: Some(env) });
    let error = form.diagnostics.iter().find(|it| it.severity == Severity::Error);
    let thunks: Result<Vec<_>, _> = match error {
        Some(error) => Err(error.clone()),
        None => form.units().map(|unit| compile(vm, frontend, unit, Position::Tail)).collect(),
    };
    let mut thunks = thunks.map_err(|error| {
        context.put_back(form.needed.clone());
        Signal::error(error.message, &[])
    })?;
    let last = thunks.pop_if(|_| form.unit.is_some()).unwrap_or(Value::FALSE);
    let thunks = vm.heap.list(thunks);
    Ok(vm.tail_call(vm.roots.hook(Hook::Run), &[thunks, last, Value::FALSE, Value::UNSPECIFIED]))
}
