//! What `(segue threads)` needs beyond `call/1cc`: a switch that is not a jump, and source places.

use crate::builtins::{Procedure, arguments, builtins};
use crate::condition::{Request, Result, Signal};
use crate::dispatch::Transfer;
use crate::events::EventKind;
use crate::stack::Record;
use crate::value::Value;

arguments! {
    Record, "a full continuation", |value| value.as_record();
}

builtins! {
    library "segue builtins" {
        /// Returns to `k` without running a winder, so each thread stays inside its own extents.
        "%switch" fn switch(vm, k: Record) -> Transfer {
            vm.note(EventKind::Invoke, k);
            vm.switch_to(k);
            Transfer::Return(Value::UNSPECIFIED)
        }

        /// Calls `thunk` with `k` as its continuation, without entering `k` or running a winder.
        "%start-on" fn start_on(vm, k: Record, thunk: Procedure) -> Transfer {
            vm.switch_to(k);
            vm.tail_call(thunk.0, &[])
        }

        /// Returns the innermost place in the user's own text at which `k` waits, above `base`. If
        /// tail calls have left none, it is the place of `thunk`, or else false.
        "%waiting-place" fn waiting_place(_, k: Record, base: Record, thunk: Value)
            -> Result<Transfer>
        {
            Err(Box::new(Signal::Request(Request::WaitingPlace { top: k, base, thunk })))
        }
    }
}
