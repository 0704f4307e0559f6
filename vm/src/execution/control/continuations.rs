//! Full continuations, and application.

use super::jump::Arrival;
use crate::execution::Transfer;
use crate::execution::builtins::operators;
use crate::library::builtins::{Argument, List, Procedure};
use crate::library::condition::{Result, Signal};
use crate::memory::value::{CallSite, Kind, Value};
use crate::stack::Progress;

operators! {
    library "scheme base" {
        /// Calls `proc` with the current continuation, which may be entered any number of times.
        /// This promotes the one-shot continuations below it.
        "call-with-current-continuation" control fn call_with_current_continuation(vm, proc: Procedure)
            -> Transfer
        {
            call_cc(vm, proc)
        }

        /// Calls `proc` with the current continuation, which may be entered any number of times.
        /// This promotes the one-shot continuations below it.
        "call/cc" control fn call_cc(vm, proc: Procedure) -> Transfer {
            let continuation = vm.stack.capture_multi_shot(&mut vm.heap);
            vm.tail_call(proc.0, &[continuation.into()])
        }

        /// Calls `proc` with the arguments, the last of which is a list of further ones.
        "apply" control fn apply(vm, proc: Procedure, arguments: &[Value]) -> Result<Transfer> {
            let missing = || Signal::error("expected a list of arguments after", &[proc.0]);
            let (&last, leading) = arguments.split_last().ok_or_else(missing)?;
            let list = List::check(last)?;
            let arguments = leading.iter().copied().chain(list.head.elements());
            Ok(vm.tail_call_with(proc.0, leading.len() + list.length, arguments))
        }
    }

    library "segue control" {
        /// Calls `proc` with the current continuation, which may be entered once, by calling it or
        /// by returning from `proc`. Neither capturing nor entering it copies a frame.
        "call/1cc" control fn call_one_shot(vm, proc: Procedure) -> Transfer {
            let continuation = vm.stack.capture_one_shot(&mut vm.heap);
            vm.tail_call(proc.0, &[continuation.into()])
        }

        /// Calls `proc` with a procedure that returns from this call at once. It works only while
        /// `proc` is running, and promotes nothing.
        "call/ec" control fn call_escape(vm, proc: Procedure) -> Transfer {
            let escape = vm.stack.push_escape(&mut vm.heap);
            vm.tail_call(proc.0, &[escape.into()])
        }

        /// The same as `call/ec`.
        "call-with-escape-continuation" control fn call_with_escape(vm, proc: Procedure) -> Transfer {
            call_escape(vm, proc)
        }
    }

    library "segue builtins" {
        /// Calls `consumer` with what a producer returned, which may be multiple values.
        "%spread" control fn spread(vm, consumer: Procedure, produced: Value) -> Transfer {
            match produced.as_kind(Kind::Values) {
                Some(values) => vm.tail_call_with(consumer.0, values.len(), values.fields()),
                None => vm.tail_call(consumer.0, &[produced]),
            }
        }

        /// Calls `receiver` with a list that has a pair for each clause of `procedure`: the least
        /// arguments that it takes, and the most or else false.
        "%with-argument-counts" control fn with_argument_counts(vm, procedure: Procedure, receiver: Procedure)
            -> Transfer
        {
            let count = |it| if it == usize::MAX { Value::FALSE } else { Value::fixnum(it as i64) };
            let ranges = vm.argument_counts(procedure.0).into_iter();
            let pairs: Vec<_> = ranges.map(|(least, most)| vm.heap.cons(count(least), count(most))).collect();
            let list = vm.heap.list(pairs);
            vm.tail_call(receiver.0, &[list])
        }

        /// Makes `call`, a list of a procedure and its arguments, again. Its winders have now run:
        /// all of them, or those up to the distance `left` if that is a number.
        "%retry" control fn retry(vm, site: CallSite, call: List, left: Value) -> Result<Transfer> {
            let pair = call.head.as_pair().ok_or_else(|| Signal::wrong_type("a call", call.head))?;
            vm.context().restore_site(site)?;
            vm.progress = usize::from_value(left).map_or(Progress::Finished, Progress::LeftUpTo);
            let transfer = vm.tail_call_with(pair.car(), call.length - 1, pair.cdr().elements());
            if vm.progress == Progress::Finished || pair.car().top_record().is_none() {
                return Ok(transfer);
            }
            // A winder may have shot the continuation, but the others must run before that error.
            let value = vm.heap.values(&vm.stack.pending_call()[1..]);
            vm.invoke(pair.car(), value)
        }

        /// Returns `value` on behalf of the jump at `site`. If `is-call`, it is a list of a
        /// procedure and arguments to call it with instead.
        "%return" control fn return_from(vm, site: CallSite, value: Value, is_call: bool)
            -> Result<Transfer>
        {
            vm.context().restore_site(site)?;
            vm.arrive(match value.as_pair() {
                Some(call) if is_call => Arrival::Call(call),
                _ => Arrival::Return(value),
            })
        }
    }
}
