//! Full continuations, and application.

use crate::builtins::{Argument, List, Procedure, arguments, builtins};
use crate::condition::{Result, Signal};
use crate::dispatch::Transfer;
use crate::stack::Record;
use crate::value::{Kind, Symbol, Value};

/// A continuation of any sort, as the record that calling it enters.
#[derive(Clone, Copy)]
pub(crate) struct Continuation(pub Record);

arguments! {
    Continuation, "a continuation", |value| {
        value.top_record().map(Continuation)
    };
}

builtins! {
    library "scheme base" {
        /// Calls `proc` with the current continuation, which may be entered any number of times.
        /// This promotes the one-shot continuations below it.
        "call-with-current-continuation" fn call_with_current_continuation(vm, proc: Procedure)
            -> Transfer
        {
            call_cc(vm, proc)
        }

        /// Calls `proc` with the current continuation, which may be entered any number of times.
        /// This promotes the one-shot continuations below it.
        "call/cc" fn call_cc(vm, proc: Procedure) -> Transfer {
            let continuation = vm.capture_multi_shot();
            vm.tail_call(proc.0, &[continuation.into()])
        }

        /// Calls `proc` with the arguments, the last of which is a list of further ones.
        "apply" fn apply(vm, proc: Procedure, arguments: &[Value]) -> Result<Transfer> {
            let missing = || Signal::error("expected a list of arguments after", &[proc.0]);
            let (&last, leading) = arguments.split_last().ok_or_else(missing)?;
            let list = List::check(last)?;
            vm.prepare_call_with(proc.0, leading.len() + list.length, {
                leading.iter().copied().chain(list.head.elements())
            });
            Ok(Transfer::Call)
        }
    }

    library "segue control" {
        /// Calls `proc` with the current continuation, which may be entered once, by calling it or
        /// by returning from `proc`. Neither capturing nor entering it copies a frame.
        "call/1cc" fn call_one_shot(vm, proc: Procedure) -> Transfer {
            let continuation = vm.capture_one_shot();
            vm.tail_call(proc.0, &[continuation.into()])
        }

        /// Calls `proc` with a procedure that returns from this call at once. It works only while
        /// `proc` is running, and promotes nothing.
        "call/ec" fn call_escape(vm, proc: Procedure) -> Transfer {
            let escape = vm.push_escape();
            vm.tail_call(proc.0, &[escape.into()])
        }

        /// The same as `call/ec`.
        "call-with-escape-continuation" fn call_with_escape(vm, proc: Procedure) -> Transfer {
            call_escape(vm, proc)
        }

        /// Returns true if `obj` is a continuation: full, delimited or escape-only.
        "continuation?" fn is_continuation(_, obj: Value) -> bool {
            Continuation::from_value(obj).is_some()
        }

        /// Returns one of the symbols `one-shot`, `promoted`, `multi-shot` and `shot`.
        "continuation-status" fn continuation_status(vm, k: Continuation) -> Symbol {
            vm.symbols.intern(k.0.status.get().name())
        }
    }

    library "segue builtins" {
        /// Calls `consumer` with what a producer returned, which may be multiple values.
        "%spread" fn spread(vm, consumer: Procedure, produced: Value) -> Transfer {
            match produced.as_kind(Kind::Values) {
                Some(values) => vm.prepare_call_with(consumer.0, values.len(), values.fields()),
                None => vm.prepare_call(consumer.0, &[produced]),
            }
            Transfer::Call
        }

        /// Makes `call`, a list of a procedure and its arguments, again: its winders have now run.
        "%retry" fn retry(vm, site: usize, call: List) -> Result<Transfer> {
            let pair = call.head.as_pair().ok_or_else(|| Signal::wrong_type("a call", call.head))?;
            vm.restore_site(site)?;
            vm.prepare_call_with(pair.car(), call.length - 1, pair.cdr().elements());
            vm.unwound = true;
            Ok(Transfer::Call)
        }

        /// Returns `value` on behalf of the jump at `site`.
        "%return" fn return_from(vm, site: usize, value: Value) -> Result<Transfer> {
            vm.restore_site(site)?;
            Ok(Transfer::Return(value))
        }
    }
}
