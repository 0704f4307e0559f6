//! Values and lexical environments.

use super::Ending;
use super::continuation::{Continuation, Frame, Record};
use crate::model::sexp::Sexp;
use std::cell::RefCell;
use std::rc::Rc;

pub type Place = Rc<RefCell<Value>>;

#[derive(Clone)]
pub enum Value {
    Integer(i64),
    /// Also the booleans and the empty list, by their written names.
    Symbol(Rc<str>),
    Pair(Rc<(Value, Value)>),
    /// The sort of error, such as "shot".
    Error(&'static str),
    /// Any number of values but one.
    Values(Vec<Value>),
    Uninitialised,
    Primitive(Rc<str>),
    Closure(Rc<(Sexp, Vec<Sexp>, Env)>),
    Parameter(Place),
    /// It starts with the record that was captured.
    Full(Continuation),
    /// The prompt of a `call/ec`.
    Escape(Rc<Record>),
    /// Frames from the top down, and the prompt to run them under.
    MultiShotSlice(Rc<(Vec<Frame>, super::continuation::Prompt)>),
    /// Its top record, and the prompt that it ends with.
    OneShotSlice(Continuation, Continuation),
}

impl Value {
    pub fn symbol(name: &str) -> Value {
        Value::Symbol(name.into())
    }

    pub fn boolean(truth: bool) -> Value {
        Value::symbol(if truth { "#t" } else { "#f" })
    }

    pub fn is(&self, name: &str) -> bool {
        matches!(self, Value::Symbol(it) if &**it == name)
    }

    pub fn list(items: &[Value]) -> Value {
        items.iter().rfold(Value::symbol("()"), |rest, it| Value::Pair((it.clone(), rest).into()))
    }

    pub fn several(mut values: Vec<Value>) -> Value {
        if values.len() == 1 { values.remove(0) } else { Value::Values(values) }
    }

    pub fn single(self) -> Result<Value, Ending> {
        match self {
            Value::Values(_) | Value::Uninitialised => Err(Ending::Unspecified),
            value => Ok(value),
        }
    }

    pub fn is_procedure(&self) -> bool {
        !matches!(self, Value::Integer(_) | Value::Symbol(_) | Value::Pair(_) | Value::Error(_))
    }
}

#[derive(Clone, Default)]
pub struct Env(Option<Rc<(Rc<str>, Place, Env)>>);

impl Env {
    pub fn bind(&self, name: &Sexp, value: Value) -> Result<Env, Ending> {
        let name = name.name().ok_or(Ending::Rejected)?.clone();
        Ok(Env(Some(Rc::new((name, Rc::new(value.into()), self.clone())))))
    }

    pub fn place(&self, name: &str) -> Option<&Place> {
        let mut bindings = std::iter::successors(self.0.as_ref(), |it| it.2.0.as_ref());
        bindings.find(|it| &*it.0 == name).map(|it| &it.1)
    }
}
