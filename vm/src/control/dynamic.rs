//! The dynamic environment as `(segue runtime)` uses it: extents, handlers and parameters.

use crate::builtins::{Procedure, arguments, builtins};
use crate::condition::{Request, Result, Signal};
use crate::dispatch::Transfer;
use crate::roots::Hook;
use crate::stack::{Binding, Delimiter, Origin, ParameterObject};
use crate::state::Vm;
use crate::value::Value;

arguments! {
    ParameterObject, "a parameter object", |value| value.as_parameter();
}

impl Vm {
    /// As in Chez Scheme and Guile, a parameter that is called with a value is assigned.
    pub fn call_parameter(&mut self, parameter: ParameterObject, value: Option<Value>) -> Transfer {
        match value {
            None => Transfer::Return(parameter.get(self)),
            Some(value) => {
                self.tail_call(self.roots.hook(Hook::Assign), &[parameter.into(), value])
            }
        }
    }

    fn binding_at(&self, distance: usize) -> Option<Binding> {
        let entry = self.extents().until_root().find(|entry| entry.distance >= distance)?;
        (entry.distance == distance).then_some(entry.binding)
    }
}

builtins! {
    library "scheme base" {
        /// Raises `obj`. If a handler returns, that is the result of this call.
        "raise-continuable" fn raise_continuable(vm, obj: Value) -> Transfer {
            vm.raise(obj, true)
        }
    }

    library "segue builtins" {
        /// Tells the machine the procedures that run handlers, winders and converters for it.
        "%install-hooks!" fn install_hooks(
            vm, raise: Procedure, leave: Procedure, enter: Procedure, assign: Procedure,
            run: Procedure,
        ) -> Result<()> {
            if vm.roots.hook(Hook::Raise).is_true() {
                return Err(Signal::error("the hooks are already installed", &[]));
            }
            vm.roots.hooks[..5].copy_from_slice(&[raise.0, leave.0, enter.0, assign.0, run.0]);
            Ok(())
        }

        /// Enters the extent of a `dynamic-wind`.
        "%push-winder!" fn push_winder(vm, before: Value, after: Value) {
            vm.push_extent(Binding::Wind { before, after });
        }

        /// Enters the extent of an exception handler.
        "%push-handler!" fn push_handler(vm, handler: Value) {
            vm.push_extent(Binding::Handler(handler));
        }

        /// Enters an extent in which the current handler is running, and so is not in effect.
        "%push-handling!" fn push_handling(vm) {
            vm.push_extent(Binding::Handling);
        }

        /// Enters an extent that is outside the one at `distance`.
        "%push-outside!" fn push_outside(vm, distance: usize) {
            vm.push_extent(Binding::Outside((distance + 1).min(u32::MAX as usize)));
        }

        /// Enters an extent that no continuation may leave or enter.
        "%push-barrier!" fn push_barrier(vm) {
            vm.push_extent(Binding::Barrier);
        }

        /// Enters an extent in which `parameter` is bound to `value`.
        "%push-parameter!" fn push_parameter(vm, parameter: ParameterObject, value: Value) {
            vm.push_extent(Binding::Parameter { parameter: parameter.into(), value });
        }

        /// Leaves the innermost extent.
        "%pop-extent!" fn pop_extent(vm) {
            vm.pop_extent();
        }

        /// Returns the winders nearer than `distance`, or all of them, in the order to leave them.
        "%leaving" fn leaving(vm, distance: Option<usize>) -> Value {
            vm.winders_within(distance.unwrap_or(usize::MAX), false)
        }

        /// Returns the winders nearer than `distance`, in the order to enter them.
        "%entering" fn entering(vm, distance: usize) -> Value {
            vm.winders_within(distance, true)
        }

        /// Returns the distance to the handler or `guard` that a raise goes to, or false.
        "%nearest-handler" fn nearest_handler(vm) -> Option<usize> {
            vm.extents().handlers().next().map(|entry| entry.distance)
        }

        /// Returns the handler at `distance`, or false if something else is there.
        "%handler-at" fn handler_at(vm, distance: usize) -> Option<Value> {
            let Binding::Handler(handler) = vm.binding_at(distance)? else { return None };
            Some(handler)
        }

        /// Returns the selector of the `guard` at `distance`.
        "%selector-at" fn selector_at(vm, distance: usize) -> Option<Value> {
            let Binding::Prompt(prompt) = vm.binding_at(distance)? else { return None };
            Some(prompt.delimiter().handler)
        }

        /// What `guard` expands into. `selector` runs the tests on a raised object, and returns
        /// false or a thunk for the clause that they chose.
        "%guard" fn guard(vm, body: Procedure, selector: Procedure) -> Transfer {
            vm.push_prompt(Origin::Guard, Delimiter { handler: selector.0, ..Delimiter::NONE });
            vm.tail_call(body.0, &[])
        }

        /// Calls `clause` in place of the `guard` at `distance`, whose winders have been left.
        "%catch" fn catch(vm, site: usize, distance: usize, clause: Procedure) -> Result<Transfer> {
            vm.restore_site(site)?;
            match vm.binding_at(distance) {
                Some(Binding::Prompt(prompt)) if prompt.origin == Origin::Guard => {
                    // If the guard is shot, that error must not come back to it.
                    vm.reinstate(prompt)
                        .inspect_err(|_| vm.push_extent(Binding::Outside(distance + 1)))?;
                    vm.note(crate::events::EventKind::Unwind, prompt);
                    Ok(vm.tail_call(clause.0, &[]))
                }
                _ => Err(Signal::error("there is no guard at that distance", &[])),
            }
        }

        /// Stops the program, leaving its stack as it is for a backtrace.
        "%uncaught" fn uncaught(vm, site: usize, raised: Value) -> Result<()> {
            let site = vm.restore_site(site)?;
            Err(Box::new(Signal::Request(Request::Uncaught { raised, site })))
        }

        /// Returns a parameter object. `converter` is a procedure or false.
        "%make-parameter" fn make_parameter(vm, value: Value, converter: Value) -> Value {
            ParameterObject::new(vm, value, converter).into()
        }

        /// Returns the converter of a parameter object, or false.
        "%parameter-converter" fn parameter_converter(_, parameter: ParameterObject) -> Value {
            parameter.converter()
        }

        /// Stores into the current binding of a parameter object.
        "%set-parameter!" fn set_parameter(vm, parameter: ParameterObject, value: Value) {
            parameter.set(vm, value);
        }
    }

    library "segue extras" {
        /// Returns true if `obj` is a parameter object.
        "parameter?" fn is_parameter(_, obj: Value) -> bool {
            obj.as_parameter().is_some()
        }
    }
}
