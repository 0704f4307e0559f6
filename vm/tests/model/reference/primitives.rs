//! Applying procedures, and the primitive ones.

use super::continuation::{Frame, Prompt, Status, Winder};
use super::control::Cut;
use super::value::{Place, Value};
use super::{Ending, Evaluator, Next, Step};
use std::rc::Rc;

const PRIMITIVES: &str = "+ - * remainder abs = < > zero? not eq? null? pair? number? symbol? \
    procedure? cons car cdr cadr list values show error make-parameter continuation-status \
    apply call-with-values call/cc call/1cc call/ec call-with-prompt abort-to-prompt %suspend \
    %suspend-multi-shot dynamic-wind with-parameter with-exception-handler raise raise-continuable";

impl Value {
    pub fn primitive(name: &Rc<str>) -> Option<Value> {
        PRIMITIVES.split(' ').any(|it| it == &**name).then(|| Value::Primitive(name.clone()))
    }

    fn status(&self) -> Option<&'static str> {
        let status = match self {
            Value::Full(top) | Value::OneShotSlice(top, _) => top.record().status.get(),
            Value::Escape(prompt) => prompt.status.get(),
            Value::MultiShotSlice(_) => Status::MultiShot,
            _ => return None,
        };
        Some(["one-shot", "promoted", "multi-shot", "shot"][status as usize])
    }
}

impl Evaluator {
    pub(super) fn apply(&mut self, procedure: Value, values: Vec<Value>) -> Next {
        match procedure {
            Value::Closure(closure) => self.enter(&closure, values),
            Value::Primitive(name) => self.control(&name, &values),
            Value::Parameter(parameter) => match &values[..] {
                [] => Ok(Step::Return(self.binding(&parameter).borrow().clone())),
                [value] => {
                    self.binding(&parameter).replace(value.clone());
                    Ok(Step::Return(Value::Uninitialised))
                }
                _ => self.fail("arity"),
            },
            Value::Full(target) => self.jump(target, Value::several(values), false),
            Value::Escape(prompt) => match Frame::Record(prompt).prompt() {
                Some(Prompt::Escape(token)) => self.cut(Cut::Escape(token.clone()), values, false),
                _ => unreachable!("an escape has its prompt"),
            },
            Value::MultiShotSlice(it) => self.resume_copy(&it.0, &it.1, Value::several(values)),
            Value::OneShotSlice(top, prompt) => self.resume(top, prompt, Value::several(values)),
            _ => self.fail("type"),
        }
    }

    fn binding(&self, wanted: &Place) -> Place {
        let bound = self.k.in_effect().find_map(|it| match it.at.frame() {
            Frame::Parameter { parameter, value } if Rc::ptr_eq(parameter, wanted) => {
                Some(value.clone())
            }
            _ => None,
        });
        bound.unwrap_or(wanted.clone())
    }

    /// The primitives that call a procedure or leave their continuation.
    fn control(&mut self, name: &str, values: &[Value]) -> Next {
        use Value::{Closure, Symbol};
        let call = |procedure: &Value, values| Ok(Step::Apply(procedure.clone(), values));
        match (name, values) {
            ("call/cc", [f @ Closure(_)]) => call(f, vec![self.capture(Status::MultiShot)]),
            ("call/1cc", [f @ Closure(_)]) => call(f, vec![self.capture(Status::OneShot)]),
            ("call/ec", [f @ Closure(_)]) => {
                self.push_prompt(Prompt::Escape(Rc::new(())));
                call(f, self.k.records().take(1).map(Value::Escape).collect())
            }
            ("call-with-prompt", [Symbol(tag), thunk @ Closure(_), handler @ Closure(_)]) => {
                self.push_prompt(Prompt::Tagged { tag: tag.clone(), handler: handler.clone() });
                call(thunk, Vec::new())
            }
            ("abort-to-prompt" | "%suspend-multi-shot", [Symbol(tag), values @ ..]) => {
                let with_prompt = name != "abort-to-prompt";
                self.cut(Cut::Abort { tag: tag.clone(), with_prompt }, values.to_vec(), false)
            }
            ("%suspend", [Symbol(tag), values @ ..]) => {
                self.cut(Cut::Suspend(tag.clone()), values.to_vec(), false)
            }
            ("dynamic-wind", [before @ Closure(_), thunk @ Closure(_), after @ Closure(_)]) => {
                let (first, thunk, after) = (before.clone(), thunk.clone(), after.clone());
                self.then(move |this, _| {
                    let winder = Winder { before: first.clone(), after: after.clone() };
                    let after = after.clone();
                    this.then(move |this, result| {
                        this.then(move |_, _| Ok(Step::Return(result.clone())));
                        call(&after, Vec::new())
                    });
                    this.push(Frame::Wind(winder.into()));
                    call(&thunk, Vec::new())
                });
                call(before, Vec::new())
            }
            ("with-parameter", [Value::Parameter(parameter), value, thunk]) => {
                let value = Rc::new(value.clone().into());
                self.push(Frame::Parameter { parameter: parameter.clone(), value });
                call(thunk, Vec::new())
            }
            ("with-exception-handler", [handler @ Closure(_), thunk @ Closure(_)]) => {
                self.push(Frame::Handler(handler.clone()));
                call(thunk, Vec::new())
            }
            ("call-with-values", [producer @ Closure(_), consumer]) if consumer.is_procedure() => {
                let consumer = consumer.clone();
                self.then(move |_, produced| match produced {
                    Value::Values(values) => call(&consumer, values),
                    value => call(&consumer, vec![value.single()?]),
                });
                call(producer, Vec::new())
            }
            ("apply", [procedure, list]) if procedure.is_procedure() => {
                let (mut values, mut rest) = (Vec::new(), list);
                while let Value::Pair(pair) = rest {
                    values.push(pair.0.clone());
                    rest = &pair.1;
                }
                if rest.is("()") { call(procedure, values) } else { self.fail("type") }
            }
            ("raise", [raised]) => self.raise(raised.clone(), false),
            ("raise-continuable", [raised]) => self.raise(raised.clone(), true),
            ("error", [Symbol(_)]) => self.fail("oops"),
            _ => match self.compute(name, values)? {
                Some(value) => Ok(Step::Return(value)),
                None => self.fail("type"),
            },
        }
    }

    /// The other primitives. There is no value if an argument has the wrong type.
    fn compute(&mut self, name: &str, values: &[Value]) -> Result<Option<Value>, Ending> {
        use Value::{Integer, Pair, Symbol};
        let integer = |n: Option<i64>| n.map(Integer).ok_or(Ending::Rejected);
        Ok(Some(match (name, values) {
            ("+", [Integer(a), Integer(b)]) => integer(a.checked_add(*b))?,
            ("-", [Integer(a), Integer(b)]) => integer(a.checked_sub(*b))?,
            ("*", [Integer(a), Integer(b)]) => integer(a.checked_mul(*b))?,
            ("remainder", [Integer(a), Integer(b)]) => integer(a.checked_rem(*b))?,
            ("abs", [Integer(a)]) => integer(a.checked_abs())?,
            ("=", [Integer(a), Integer(b)]) => Value::boolean(a == b),
            ("<", [Integer(a), Integer(b)]) => Value::boolean(a < b),
            (">", [Integer(a), Integer(b)]) => Value::boolean(a > b),
            ("zero?", [Integer(a)]) => Value::boolean(*a == 0),
            ("not", [a]) => Value::boolean(a.is("#f")),
            ("null?", [a]) => Value::boolean(a.is("()")),
            ("pair?", [a]) => Value::boolean(matches!(a, Pair(_))),
            ("number?", [a]) => Value::boolean(matches!(a, Integer(_))),
            ("symbol?", [a]) => {
                Value::boolean(matches!(a, Symbol(it) if !it.starts_with(['#', '('])))
            }
            ("procedure?", [a]) => Value::boolean(a.is_procedure()),
            ("eq?", [Value::Full(a), Value::Full(b)]) => Value::boolean(a.same(b)),
            ("eq?", [a, Symbol(b)]) => Value::boolean(a.is(b)),
            ("cons", [a, b]) => Pair((a.clone(), b.clone()).into()),
            ("car", [Pair(pair)]) => pair.0.clone(),
            ("cdr", [Pair(pair)]) => pair.1.clone(),
            ("cadr", [Pair(pair)]) => return self.compute("car", std::slice::from_ref(&pair.1)),
            ("list", _) => Value::list(values),
            ("values", _) => Value::several(values.to_vec()),
            ("make-parameter", [a]) => Value::Parameter(Rc::new(a.clone().into())),
            ("continuation-status", [k]) => return Ok(k.status().map(Value::symbol)),
            ("show", [a]) => {
                self.print(a)?;
                self.output += " ";
                a.clone()
            }
            ("+" | "-" | "*" | "=" | "<" | ">", [_, _]) => return Ok(None),
            ("abs" | "zero?" | "car" | "cdr" | "cadr", [_]) => return Ok(None),
            _ => return Err(Ending::Rejected),
        }))
    }

    fn print(&mut self, value: &Value) -> Result<(), Ending> {
        self.spend()?;
        match value {
            Value::Integer(n) => self.output += &n.to_string(),
            Value::Symbol(name) => self.output += name,
            Value::Error(sort) => self.output += &format!("<{sort}>"),
            Value::Pair(pair) => {
                self.output += "(";
                self.print(&pair.0)?;
                self.output += ".";
                self.print(&pair.1)?;
                self.output += ")";
            }
            _ => self.output += "procedure",
        }
        Ok(())
    }
}
