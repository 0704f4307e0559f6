//! Turning a signal from Rust code into a raise.

use crate::execution::Transfer;
use crate::execution::Vm;
use crate::library::condition::{Condition, ErrorKind, Request, Signal};
use crate::memory::roots::Hook;
use crate::memory::value::Value;
use crate::stack::EventKind;
use crate::stack::{Progress, StackRecord};

impl Vm {
    /// Turns `signal` into a raise in place of the pending call, or into a request to the driver.
    /// An error is blamed on the builtin `who`.
    #[cold]
    #[inline(never)]
    #[expect(clippy::boxed_local, reason = "unboxing at each hot caller would cost it stack space")]
    pub(in crate::execution) fn signal(
        &mut self,
        signal: Box<Signal>,
        who: Value,
    ) -> Result<Transfer, Request> {
        self.progress = Progress::Starting;
        let raised = match *signal {
            Signal::Request(request) => return Err(request),
            Signal::Retry { after, arguments: [first, second] } => {
                let call = self.heap.list(self.stack.pending_call().iter().copied());
                return Ok(self.tail_call(after, &[first, second, call]));
            }
            Signal::Raise(raised) => raised,
            Signal::Shot(record) => self.shot_condition(record),
            Signal::Error { kind, message, irritants } => {
                let name = who.as_builtin().map(|id| crate::execution::builtins::builtin(id).name);
                let name = name.map(|name| self.symbols.intern(name.trim_start_matches('%')));
                Condition::build(
                    &mut self.heap,
                    kind,
                    name.map_or(Value::FALSE, Value::from),
                    &message,
                    &irritants,
                )
                .into()
            }
        };
        if !self.roots.hook(Hook::Raise).is_true() {
            return Err(Request::Uncaught { raised, site: self.stack.site() });
        }
        Ok(self.raise(raised, false))
    }

    pub(super) fn raise(&mut self, raised: Value, continuable: bool) -> Transfer {
        self.stack.note(EventKind::Raise, None);
        let arguments = [raised, Value::boolean(continuable), self.site_value()];
        self.tail_call(self.roots.hook(Hook::Raise), &arguments)
    }

    fn shot_condition(&mut self, record: StackRecord) -> Value {
        let message = if record.origin().is_prompt() {
            "attempt to return through a prompt that is already shot"
        } else {
            "attempt to enter a one-shot continuation that is already shot"
        };
        let condition =
            Condition::build(&mut self.heap, ErrorKind::General, Value::FALSE, message, &[]);
        condition.set_culprit(&mut self.heap, record.into());
        condition.into()
    }

    /// The error for calling `callee` with `count` arguments.
    #[cold]
    pub fn wrong_count(&mut self, callee: Value, count: usize) -> Box<Signal> {
        let ranges = self.argument_counts(callee);
        let message = match ranges.is_empty() {
            true => "this case-lambda has no clauses, so it cannot be called".into(),
            false => format!("expected {}, got {count}", describe_counts(&ranges)),
        };
        let unnamed = if callee.as_parameter().is_some() { "parameter" } else { "lambda" };
        let name = crate::library::printer::procedure_name(self.memory(), callee)
            .unwrap_or(unnamed)
            .to_owned();
        let who = self.symbols.intern(&name).into();
        Box::new(Signal::Raise(
            Condition::build(&mut self.heap, ErrorKind::WrongCount, who, &message, &[]).into(),
        ))
    }
}

/// Such as "1 argument" or "0 or at least 2 arguments".
fn describe_counts(ranges: &[(usize, usize)]) -> String {
    let describe = |&(least, most): &(usize, usize)| match most - least {
        0 => least.to_string(),
        1 => format!("{least} or {most}"),
        _ if most == usize::MAX => format!("at least {least}"),
        _ => format!("{least} to {most}"),
    };
    match ranges {
        [(1, 1 | usize::MAX)] => describe(&ranges[0]) + " argument",
        _ => ranges.iter().map(describe).collect::<Vec<_>>().join(" or ") + " arguments",
    }
}
