//! Delimited control, and the timer that engines run on.

use crate::builtins::{List, Procedure, builtins};
use crate::clock::NEVER;
use crate::condition::{Result, Signal};
use crate::dispatch::Transfer;
use crate::roots::Hook;
use crate::stack::{Binding, Delimiter, Origin, Record, Slice, SliceKind};
use crate::state::Vm;
use crate::value::{Kind, Value};

/// The tag that `reset` and `prompt` share. No program can get hold of it.
const RESET: Delimiter = Delimiter { tag: Value::RESET_TAG, handler: Value::FALSE };

/// `shift` and `control`: the receiver runs inside the prompt.
#[inline(always)]
fn capture_to_reset(
    vm: &mut Vm,
    receiver: Value,
    under: Delimiter,
    missing: &str,
) -> Result<Transfer> {
    let (prompt, winders) =
        vm.find_prompt(RESET.tag)?.ok_or_else(|| Signal::error(missing, &[]))?;
    if let Some(transfer) = vm.leave_first(winders) {
        return Ok(transfer);
    }
    let slice = vm.cut_multi_shot(prompt, under)?;
    Ok(vm.tail_call(receiver, &[slice.into()]))
}

/// Preemption leaves no extent, so it has no winders to run and no barrier stops it.
fn find_unnoticed(vm: &Vm, tag: Value) -> Option<(Record, Value)> {
    vm.extents().until_root().find_map(|entry| match entry.binding {
        Binding::Prompt(prompt) if prompt.delimiter().answers(tag) => Some((prompt, Value::NULL)),
        _ => None,
    })
}

/// Takes a slice with `cut`, which leaves the prompt for `tag`, and calls that prompt's handler.
#[inline(always)]
fn abort(
    vm: &mut Vm,
    tag: Value,
    values: &[Value],
    unwind: bool,
    cut: impl FnOnce(&mut Vm, Record) -> Result<Slice>,
) -> Result<Transfer> {
    let missing = || Signal::error("no enclosing prompt has the tag", &[tag]);
    let found = if unwind { vm.find_prompt(tag)? } else { find_unnoticed(vm, tag) };
    let (prompt, winders) = found.ok_or_else(missing)?;
    prompt.check_unshot()?;
    if let Some(transfer) = vm.leave_first(winders) {
        return Ok(transfer);
    }
    let slice = cut(vm, prompt)?;
    let arguments = std::iter::once(slice.into()).chain(values.iter().copied());
    vm.prepare_call_with(prompt.delimiter().handler, 1 + values.len(), arguments);
    Ok(Transfer::Call)
}

fn cut_and_leave(vm: &mut Vm, prompt: Record, under: Delimiter) -> Result<Slice> {
    let slice = vm.cut_multi_shot(prompt, under)?;
    vm.reinstate(prompt)?;
    Ok(slice)
}

builtins! {
    library "segue control" {
        /// Calls `thunk` under a prompt. An abort to `tag` calls `handler` in place of this call,
        /// with the continuation up to the prompt and the abort's values.
        "call-with-prompt" fn call_with_prompt(vm, tag: Value, thunk: Procedure, handler: Procedure)
            -> Transfer
        {
            vm.push_prompt(Origin::Prompt, Delimiter { tag, handler: handler.0 });
            vm.tail_call(thunk.0, &[])
        }

        /// Leaves the nearest prompt for `tag` and calls its handler. The continuation that the
        /// handler gets is multi-shot, and does not include the prompt.
        "abort-to-prompt" fn abort_to_prompt(vm, tag: Value, values: &[Value]) -> Result<Transfer> {
            abort(vm, tag, values, true, |vm, prompt| cut_and_leave(vm, prompt, Delimiter::NONE))
        }
    }

    library "segue builtins" {
        /// Calls `thunk` under the prompt of `reset` and `prompt`.
        "%reset" fn reset(vm, thunk: Procedure) -> Transfer {
            vm.delimit(RESET);
            vm.tail_call(thunk.0, &[])
        }

        /// What `shift` expands into.
        "%shift" fn shift(vm, receiver: Procedure) -> Result<Transfer> {
            capture_to_reset(vm, receiver.0, RESET, "there is no enclosing reset")
        }

        /// What `control` expands into.
        "%control" fn control(vm, receiver: Procedure) -> Result<Transfer> {
            capture_to_reset(vm, receiver.0, Delimiter::NONE, "there is no enclosing prompt")
        }

        /// Returns a tag for a prompt that answers to each of `tags`.
        "%any-tag" fn any_tag(vm, tags: List) -> Value {
            let tags: Vec<Value> = tags.head.elements().collect();
            vm.heap.object(Kind::Values, &tags).into()
        }

        /// Returns true if an abort to `tag` would find a prompt.
        "%prompt-available?" fn is_prompt_available(vm, tag: Value) -> bool {
            vm.find_prompt(tag).is_ok_and(|found| found.is_some())
        }

        /// Like `abort-to-prompt`, but the continuation includes the prompt, and is one-shot.
        "%suspend" fn suspend(vm, tag: Value, values: &[Value]) -> Result<Transfer> {
            abort(vm, tag, values, true, |vm, prompt| vm.cut_one_shot(prompt, SliceKind::OneShot))
        }

        /// Like `abort-to-prompt`, but the continuation includes the prompt.
        "%suspend-multi-shot" fn suspend_multi_shot(vm, tag: Value, values: &[Value])
            -> Result<Transfer>
        {
            abort(vm, tag, values, true, |vm, prompt| cut_and_leave(vm, prompt, prompt.delimiter()))
        }

        /// Like `%suspend`, but the computation cannot tell: no winder runs, now or on resuming.
        "%preempt" fn preempt(vm, tag: Value, values: &[Value]) -> Result<Transfer> {
            abort(vm, tag, values, false, |vm, prompt| vm.cut_one_shot(prompt, SliceKind::Engine))
        }

        /// Has `handler` called on top of the running frame after `ticks` ticks, or stops the
        /// timer if `ticks` is 0. Returns the ticks that were left.
        "%set-timer!" fn set_timer(vm, ticks: usize, handler: Option<Procedure>) -> usize {
            let now = vm.clock.now();
            let left = if vm.clock.alarm == NEVER { 0 } else { vm.clock.alarm.saturating_sub(now) };
            vm.clock.alarm = if ticks == 0 { NEVER } else { now + ticks as u64 };
            if let Some(handler) = handler {
                vm.roots.hooks[Hook::Alarm as usize] = handler.0;
            }
            vm.clock.refuel();
            left as usize
        }
    }
}
