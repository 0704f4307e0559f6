//! Turning a signal from Rust code into a raise.

use crate::condition::{Condition, ErrorKind, Signal};
use crate::dispatch::{Exit, Flow, Transfer};
use crate::events::EventKind;
use crate::roots::Hook;
use crate::stack::Record;
use crate::state::Vm;
use crate::value::Value;

impl Vm {
    /// Acts on `signal` in place of the pending call. An error is blamed on the builtin `who`.
    #[cold]
    #[inline(never)]
    #[expect(clippy::boxed_local, reason = "unboxing at each hot caller would cost it stack space")]
    pub fn fail(&mut self, signal: Box<Signal>, who: Value) -> Flow {
        self.unwound = false;
        let raised = match *signal {
            Signal::Request(request) => return Some(Exit::Request(request).into()),
            Signal::Raise(raised) => raised,
            Signal::Shot(record) => self.shot_condition(record),
            Signal::Error { kind, message, irritants } => {
                let name = who.as_builtin().map(|id| crate::builtins::builtin(id).name);
                let name = name.map(|name| self.symbols.intern(name.trim_start_matches('%')));
                self.condition(kind, name.map_or(Value::FALSE, Value::from), &message, &irritants)
                    .into()
            }
        };
        if !self.roots.hook(Hook::Raise).is_true() {
            let site = self.code.address(self.site);
            return Some(
                Exit::Request(crate::condition::Request::Uncaught { raised, site }).into(),
            );
        }
        let transfer = self.raise(raised, false);
        self.proceed(transfer)
    }

    pub(super) fn raise(&mut self, raised: Value, continuable: bool) -> Transfer {
        self.note(EventKind::Raise, None);
        let arguments = [raised, Value::boolean(continuable), self.site_value()];
        self.tail_call(self.roots.hook(Hook::Raise), &arguments)
    }

    pub fn condition(
        &mut self,
        kind: ErrorKind,
        who: Value,
        message: &str,
        irritants: &[Value],
    ) -> Condition {
        let (message, irritants) =
            (self.heap.string(message), self.heap.list(irritants.iter().copied()));
        Condition::new(self, kind, who, message, irritants)
    }

    fn shot_condition(&mut self, record: Record) -> Value {
        let message = if record.origin.is_prompt() {
            "attempt to return through a prompt that is already shot"
        } else {
            "attempt to enter a one-shot continuation that is already shot"
        };
        let condition = self.condition(ErrorKind::General, Value::FALSE, message, &[]);
        condition.set_culprit(self, record.into());
        condition.into()
    }

    /// The error for calling `callee` with `count` arguments.
    #[cold]
    pub fn wrong_count(&mut self, callee: Value, count: usize) -> Box<Signal> {
        let ranges: Vec<(usize, usize)> = if let Some(closure) = callee.as_closure() {
            let most = |required, rest| if rest { usize::MAX } else { required };
            self.clauses(closure).map(|it| (it.required, most(it.required, it.rest))).collect()
        } else {
            let builtin = callee.as_builtin().map(crate::builtins::builtin);
            vec![builtin.map_or((0, 1), |builtin| (builtin.least, builtin.most))]
        };
        let message = format!("expected {}, got {count}", describe_counts(&ranges));
        let unnamed = if callee.as_parameter().is_some() { "parameter" } else { "lambda" };
        let name = self.procedure_name(callee).unwrap_or(unnamed).to_owned();
        let who = self.symbols.intern(&name).into();
        Box::new(Signal::Raise(self.condition(ErrorKind::General, who, &message, &[]).into()))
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
        [] => "no call, having no clauses".into(),
        [(1, 1 | usize::MAX)] => describe(&ranges[0]) + " argument",
        _ => ranges.iter().map(describe).collect::<Vec<_>>().join(" or ") + " arguments",
    }
}
