//! The special forms. Derived ones are rewritten as R7RS section 7.3 describes.

use super::continuation::{Frame, Prompt};
use super::control::Cut;
use super::value::{Env, Value};
use super::{Ending, Evaluator, Next, Step};
use crate::model::sexp::Sexp;
use std::rc::Rc;

/// A form that waits for the value of one of its parts.
#[derive(Clone)]
pub enum Waiting {
    If(Sexp, Sexp),
    Or(Sexp),
    /// The forms, and the index of the next.
    Sequence(Rc<[Sexp]>, usize),
    Assign(Rc<str>),
    Define(Rc<str>),
    /// The call, and the values of its operands so far.
    Call(Rc<[Sexp]>, Vec<Value>),
}

fn list<'a>(items: impl IntoIterator<Item = &'a Sexp>) -> Sexp {
    Sexp::List(items.into_iter().cloned().collect())
}

fn form<'a>(keyword: &str, operands: impl IntoIterator<Item = &'a Sexp>) -> Sexp {
    let keyword = Sexp::Symbol(keyword.into());
    Sexp::List(std::iter::once(keyword).chain(operands.into_iter().cloned()).collect())
}

fn lambda(parameters: &Sexp, body: &[Sexp]) -> Sexp {
    form("lambda", std::iter::once(parameters).chain(body))
}

/// The list of names, and the expressions, of `((name expression) ...)`.
fn unzip(bindings: &[Sexp]) -> Result<(Sexp, Vec<Sexp>), Ending> {
    let split = |binding: &Sexp| match binding.items() {
        Some([name, value]) => Ok((name.clone(), value.clone())),
        _ => Err(Ending::Rejected),
    };
    let (names, values): (Vec<_>, _) = bindings.iter().map(split).collect::<Result<_, _>>()?;
    Ok((list(&names), values))
}

fn defined_name(definition: &Sexp) -> Option<&Sexp> {
    let target = definition.operands_of("define")?.first()?;
    target.items().map_or(Some(target), <[Sexp]>::first)
}

impl Evaluator {
    pub(super) fn eval(&mut self, expression: &Sexp, env: Env) -> Next {
        use Sexp::{List, Symbol};
        let items = match expression {
            Sexp::Integer(n) => return Ok(Step::Return(Value::Integer(*n))),
            Symbol(name) => return self.look_up(name, &env).map(Step::Return),
            List(items) => items,
        };
        let (head, operands) = items.split_first().ok_or(Ending::Rejected)?;
        let mut wait = |waiting, part: &Sexp| {
            self.push(Frame::Form(waiting, env.clone()));
            part.clone()
        };
        let next = match (head.name().map_or("", |it| it), operands) {
            ("quote", [datum]) => return Ok(Step::Return(Value::symbol(&datum.to_string()))),
            ("lambda", [parameters, body @ ..]) => {
                return Ok(Step::Return(Value::Closure(
                    (parameters.clone(), body.to_vec(), env).into(),
                )));
            }
            ("if", [test, yes, no]) => wait(Waiting::If(yes.clone(), no.clone()), test),
            ("and", [test, yes]) => form("if", [test, yes, &Symbol("#f".into())]),
            ("or", [test, no]) => wait(Waiting::Or(no.clone()), test),
            ("begin", [only]) => only.clone(),
            ("begin", [first, ..]) => wait(Waiting::Sequence(items.clone(), 2), first),
            ("set!", [Symbol(name), value]) => wait(Waiting::Assign(name.clone()), value),
            ("define", [Symbol(name), value]) => wait(Waiting::Define(name.clone()), value),
            ("define", [List(call), body @ ..]) if !call.is_empty() => {
                form("define", [&call[0], &lambda(&list(&call[1..]), body)])
            }
            ("let", [List(bindings), body @ ..]) => {
                let (names, values) = unzip(bindings)?;
                list(std::iter::once(&lambda(&names, body)).chain(&values))
            }
            ("let", [name @ Symbol(_), List(bindings), body @ ..]) => {
                let (names, values) = unzip(bindings)?;
                let definition = form("define", [name, &lambda(&names, body)]);
                let procedure = form("let", [&list([]), &definition, name]);
                list(std::iter::once(&procedure).chain(&values))
            }
            ("let*", [List(bindings), body @ ..]) => {
                let innermost = list([&lambda(&list([]), body)]);
                bindings.iter().rfold(innermost, |inner, it| form("let", [&list([it]), &inner]))
            }
            ("parameterize", [List(bindings), body]) if bindings.len() == 1 => {
                let binding = bindings[0].items().ok_or(Ending::Rejected)?;
                let thunk = lambda(&list([]), std::slice::from_ref(body));
                form("with-parameter", binding.iter().chain([&thunk]))
            }
            ("guard", [clauses, body]) => {
                self.push_prompt(Prompt::Guard((clauses.clone(), env.clone()).into()));
                body.clone()
            }
            ("reset" | "prompt", [body]) => {
                self.push_prompt(Prompt::Reset);
                body.clone()
            }
            (keyword @ ("shift" | "control"), [name, body @ ..]) => {
                let receiver = Value::Closure((list([name]), body.to_vec(), env).into());
                let under = if keyword == "shift" { Prompt::Reset } else { Prompt::Blank };
                return self.cut(Cut::ToReset { receiver, under }, Vec::new(), false);
            }
            ("", _) if head.operands_of("lambda").or(head.operands_of("let")).is_none() => {
                return Err(Ending::Rejected);
            }
            _ => return self.call(items.clone(), Vec::new(), env),
        };
        Ok(Step::Eval(next, env))
    }

    fn look_up(&self, name: &Rc<str>, env: &Env) -> Result<Value, Ending> {
        match (env.place(name), self.globals.get(name)) {
            (Some(place), _) => place.borrow().clone().single(),
            (_, Some(value)) => Ok(value.clone()),
            _ if name.starts_with('#') => Ok(Value::Symbol(name.clone())),
            _ => Value::primitive(name).ok_or(Ending::Rejected),
        }
    }

    /// Operands go left to right. The operator has no effects, and is last.
    fn call(&mut self, call: Rc<[Sexp]>, mut values: Vec<Value>, env: Env) -> Next {
        if values.len() == call.len() {
            return Ok(Step::Apply(values.pop().ok_or(Ending::Rejected)?, values));
        }
        let next = call[(values.len() + 1) % call.len()].clone();
        self.push(Frame::Form(Waiting::Call(call, values), env.clone()));
        Ok(Step::Eval(next, env))
    }

    pub(super) fn continue_form(&mut self, waiting: Waiting, env: Env, value: Value) -> Next {
        match waiting {
            Waiting::If(yes, no) => {
                Ok(Step::Eval(if value.single()?.is("#f") { no } else { yes }, env))
            }
            Waiting::Or(no) if value.is("#f") => Ok(Step::Eval(no, env)),
            Waiting::Or(_) => Ok(Step::Return(value.single()?)),
            Waiting::Sequence(forms, index) => {
                if index + 1 < forms.len() {
                    self.push(Frame::Form(
                        Waiting::Sequence(forms.clone(), index + 1),
                        env.clone(),
                    ));
                }
                Ok(Step::Eval(forms[index].clone(), env))
            }
            Waiting::Call(call, mut values) => {
                values.push(value.single()?);
                self.call(call, values, env)
            }
            // R7RS makes it an error to return twice from the init of an internal definition.
            Waiting::Define(name)
                if env.place(&name).is_some() && self.look_up(&name, &env).is_ok() =>
            {
                Err(Ending::Unspecified)
            }
            Waiting::Assign(name) if self.look_up(&name, &env).err() == Some(Ending::Rejected) => {
                Err(Ending::Rejected)
            }
            Waiting::Assign(name) | Waiting::Define(name) => {
                match env.place(&name) {
                    Some(place) => *place.borrow_mut() = value.single()?,
                    None => drop(self.globals.insert(name, value.single()?)),
                }
                Ok(Step::Return(Value::Uninitialised))
            }
        }
    }

    pub(super) fn enter(&mut self, closure: &(Sexp, Vec<Sexp>, Env), values: Vec<Value>) -> Next {
        let (parameters, body, mut env) = (&closure.0, &closure.1, closure.2.clone());
        let (required, rest) = match parameters.items() {
            None => (&[][..], Some(parameters)),
            Some([required @ .., dot, rest]) if dot.to_string() == "." => (required, Some(rest)),
            Some(required) => (required, None),
        };
        if values.len() < required.len() || (rest.is_none() && values.len() > required.len()) {
            return self.fail("arity");
        }
        if let Some(rest) = rest {
            env = env.bind(rest, Value::list(&values[required.len()..]))?;
        }
        for (name, value) in required.iter().zip(values) {
            env = env.bind(name, value)?;
        }
        for name in body.iter().filter_map(defined_name) {
            env = env.bind(name, Value::Uninitialised)?;
        }
        Ok(Step::Eval(form("begin", body), env))
    }

    /// Evaluates `(variable (test result) ...)` to a thunk for the first result whose test holds.
    pub(super) fn guard_tests(&self, clauses: &Sexp, env: &Env, raised: Value) -> Next {
        let (variable, clauses) =
            clauses.items().and_then(<[Sexp]>::split_first).ok_or(Ending::Rejected)?;
        let mut tests = Sexp::Symbol("#f".into());
        for clause in clauses.iter().rev() {
            let Some([test, result]) = clause.items() else { return Err(Ending::Rejected) };
            tests = form("if", [test, &lambda(&list([]), std::slice::from_ref(result)), &tests]);
        }
        Ok(Step::Eval(tests, env.bind(variable, raised)?))
    }
}
