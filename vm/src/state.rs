//! Everything that a running program can change.

use crate::heap::Heap;
use crate::symbols::Symbols;
use crate::value::Value;

pub(crate) struct Vm {
    pub heap: Heap,
    pub symbols: Symbols,
    pub host: Box<dyn crate::host::Host>,
    pub io: crate::ports::Io,
    /// The parameter objects for the current input, output and error port.
    pub port_parameters: [Value; 3],
    /// The number in the name of the last `gensym`.
    pub gensym_counter: u64,
}

impl Vm {
    /// A parameter object with no converter.
    pub fn make_parameter(&mut self, value: Value) -> Value {
        self.heap.object(crate::value::Kind::Parameter, &[value]).into()
    }

    /// What `parameter` is bound to in the current dynamic environment.
    pub fn parameter_value(&self, parameter: Value) -> Value {
        parameter.as_object().map_or(Value::FALSE, |object| object.field(0))
    }

    /// How a stack record or slice is printed.
    pub fn describe_continuation(&self, _continuation: Value) -> String {
        "#<continuation>".into()
    }

    /// The name of a closure or builtin, for the printer.
    pub fn procedure_name(&self, procedure: Value) -> Option<&str> {
        procedure.as_builtin().map(|id| crate::builtins::builtin(id).name)
    }
}
