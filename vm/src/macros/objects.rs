//! Syntax objects as values. Each holds only the number by which the front end knows it.

use crate::builtins::builtins;
use crate::condition::{ErrorKind, Request, Result, Signal};
use crate::dispatch::Transfer;
use crate::state::Vm;
use crate::value::{Kind, Value};
use segue_syntax::datum::Datum;
use segue_syntax::host::{MacroError, SyntaxId};

impl Value {
    pub fn as_syntax(self) -> Option<SyntaxId> {
        Some(SyntaxId(self.as_kind(Kind::Syntax)?.field(0).as_fixnum()? as u32))
    }
}

impl Vm {
    pub fn syntax_value(&mut self, id: SyntaxId) -> Value {
        self.heap.object(Kind::Syntax, &[Value::fixnum(id.0.into())]).into()
    }
}

/// Returns the front end's answer to the call of `%syntax` that is pending, or raises its error.
pub(crate) fn syntax_reply(
    vm: &mut Vm,
    answer: std::result::Result<Datum, MacroError>,
) -> Result<Transfer> {
    let message = match answer {
        Ok(datum) => return Ok(Transfer::Return(vm.value_of(&datum))),
        Err(MacroError::Failed { message, .. }) => message,
        Err(MacroError::Unavailable) => "this operation on syntax cannot be carried out".into(),
    };
    let condition = vm.condition(ErrorKind::General, Value::FALSE, &message, &[]);
    Err(Box::new(Signal::Raise(condition.into())))
}

builtins! {
    library "segue builtins" {
        /// Asks the front end for an operation on syntax objects, named by the first argument.
        "%syntax" fn syntax(vm, request: &[Value]) -> Result<Transfer> {
            Err(Box::new(Signal::Request(Request::Syntax(vm.heap.list(request.iter().copied())))))
        }
    }
}
