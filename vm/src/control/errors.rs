//! Raising, and error objects.
//!
//! `raise` and `error` are plain builtins, so even in tail position they leave their caller's
//! frame for the backtrace.

use crate::builtins::{arguments, builtins};
use crate::condition::{Condition, ErrorKind, Result, Signal};
use crate::state::Vm;
use crate::value::Value;

arguments! {
    Condition, "an error object", |value| value.as_condition();
}

fn raise_error(vm: &mut Vm, who: Value, message: Value, irritants: &[Value]) -> Result<()> {
    let irritants = vm.heap.list(irritants.iter().copied());
    let condition = Condition::new(vm, ErrorKind::General, who, message, irritants);
    raise(vm, condition.into())
}

builtins! {
    library "scheme base" {
        /// Raises `obj`. It is an error for a handler to return.
        "raise" fn raise(_, obj: Value) -> Result<()> {
            Err(Box::new(Signal::Raise(obj)))
        }

        /// Raises an error object with `message` and the irritants. As in Chez Scheme, a symbol or
        /// `#f` before the message says who is complaining.
        "error" fn error(vm, message: Value, irritants: &[Value]) -> Result<()> {
            let is_who = message.as_symbol().is_some() || !message.is_true();
            match irritants {
                [text, rest @ ..] if is_who && text.as_text().is_some() => {
                    raise_error(vm, message, *text, rest)
                }
                _ => raise_error(vm, Value::FALSE, message, irritants),
            }
        }

        /// Returns true if `obj` is what `error` or a failing builtin raises.
        "error-object?" fn is_error_object(_, obj: Value) -> bool {
            obj.as_condition().is_some()
        }

        /// Returns the message of an error object.
        "error-object-message" fn error_object_message(_, error: Condition) -> Value {
            error.message()
        }

        /// Returns the list of an error object's irritants.
        "error-object-irritants" fn error_object_irritants(_, error: Condition) -> Value {
            error.irritants()
        }

        /// Returns true if `obj` was raised because a file could not be used.
        "file-error?" fn is_file_error(_, obj: Value) -> bool {
            obj.as_condition().is_some_and(|condition| condition.is(ErrorKind::File))
        }

        /// Returns true if `obj` was raised by `read`.
        "read-error?" fn is_read_error(_, obj: Value) -> bool {
            obj.as_condition().is_some_and(|condition| condition.is(ErrorKind::Read))
        }
    }

    library "segue extras" {
        /// Raises an error object that blames `who`.
        "assertion-violation" fn assertion_violation(
            vm, who: Value, message: Value, irritants: &[Value],
        ) -> Result<()> {
            raise_error(vm, who, message, irritants)
        }

        /// The same as `error-object?`.
        "error?" fn is_error(vm, obj: Value) -> bool {
            is_error_object(vm, obj)
        }

        /// The same as `error-object?`.
        "condition?" fn is_condition(vm, obj: Value) -> bool {
            is_error_object(vm, obj)
        }

        /// The same as `error-object?`: every error object has a message.
        "message-condition?" fn has_message(vm, obj: Value) -> bool {
            is_error_object(vm, obj)
        }

        /// Returns who raised an error object, or false.
        "condition-who" fn condition_who(_, error: Condition) -> Value {
            error.who()
        }

        /// The same as `error-object-message`.
        "condition-message" fn condition_message(_, error: Condition) -> Value {
            error.message()
        }

        /// The same as `error-object-irritants`.
        "condition-irritants" fn condition_irritants(_, error: Condition) -> Value {
            error.irritants()
        }

        /// Returns the text that would be shown for `obj` if nothing caught it.
        "condition->string" fn condition_to_string(vm, obj: Value) -> String {
            crate::printer::describe_raised(vm, obj)
        }
    }

    library "segue builtins" {
        /// Raises an error on behalf of the library procedure `who`.
        "%fail" fn fail(vm, who: Value, message: Value, irritants: &[Value]) -> Result<()> {
            raise_error(vm, who, message, irritants)
        }
    }
}
