//! Everything that a running program can change.

use crate::builtins::{self, Builtin};
use crate::clock::Clock;
use crate::code::{Address, Code, ConstantId, Instruction};
use crate::events::Events;
use crate::heap::Heap;
use crate::host::Host;
use crate::ports::{self, Io};
use crate::roots::Roots;
use crate::stack::{ParameterObject, SliceKind, Stack, StackOptions};
use crate::stats::Stats;
use crate::symbols::Symbols;
use crate::value::Value;
use segue_syntax::datum::Datum;
use segue_syntax::host::SyntaxId;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(crate) struct Vm {
    /// The next instruction. While a call is pending it is the underflow handler instead.
    pub pc: *const Instruction,
    /// The call or return that is being carried out, for the history of the records that it touches.
    pub site: *const Instruction,
    pub clock: Clock,
    pub stack: Stack,
    pub heap: Heap,
    pub roots: Roots,
    pub code: Code,
    pub builtins: &'static [&'static Builtin],
    pub symbols: Symbols,
    pub host: Box<dyn Host>,
    pub io: Io,
    /// The parameter objects for the current input, output and error port.
    pub port_parameters: [Value; 3],
    /// The number in the name of the last `gensym`.
    pub gensym_counter: u64,
    /// Set while a jump is retried, whose winders have now been left.
    pub unwound: bool,
    pub stats: Stats,
    pub events: Events,
    /// Another thread, or a signal handler, sets this to stop the interpreter.
    pub pause: Arc<AtomicBool>,
}

impl Vm {
    pub fn new(heap: Heap, stack: &StackOptions, stress: bool, host: Box<dyn Host>) -> Vm {
        let code = Code::new();
        let nowhere = code.pointer(Address::UNDERFLOW);
        let mut vm = Vm {
            pc: nowhere,
            site: nowhere,
            clock: Clock::new(stress),
            stack: Stack::new(stack),
            heap,
            roots: Roots::new(),
            code,
            builtins: builtins::all(),
            symbols: Symbols::default(),
            host,
            io: Io::default(),
            port_parameters: [Value::FALSE; 3],
            gensym_counter: 0,
            unwound: false,
            stats: Stats::default(),
            events: Events::default(),
            pause: Arc::default(),
        };
        vm.start_chain();
        ports::initialise(&mut vm);
        vm
    }

    /// Builds `datum` in the heap. An opaque node stands for a syntax object or a constant.
    pub fn value_of(&mut self, datum: &Datum) -> Value {
        crate::datum::to_value(self, datum, |vm, number| match SyntaxId::from_opaque(number) {
            Some(id) => vm.syntax_value(id),
            None => vm.roots.constants[number as usize],
        })
    }

    /// The datum for `value`, in which whatever has no written form becomes a constant.
    pub fn datum_of(&mut self, value: Value) -> Datum {
        let (first, mut opaque) = (self.roots.constants.len(), Vec::new());
        let datum =
            crate::datum::from_value(self, value, crate::printer::Sharing::Cycles, |value| {
                if let Some(id) = value.as_syntax() {
                    return id.to_opaque();
                }
                opaque.push(value);
                (first + opaque.len() - 1) as u32
            });
        self.roots.constants.extend(opaque);
        datum
    }

    pub fn constant(&self, constant: ConstantId) -> Value {
        self.roots.constants[constant.0 as usize]
    }

    /// A parameter object with no converter.
    pub fn make_parameter(&mut self, value: Value) -> Value {
        ParameterObject::new(self, value, Value::FALSE).into()
    }

    /// What `parameter` is bound to in the current dynamic environment.
    pub fn parameter_value(&self, parameter: Value) -> Value {
        parameter.as_parameter().map_or(Value::FALSE, |parameter| parameter.get(self))
    }

    /// How a stack record or slice is printed.
    pub fn describe_continuation(&self, continuation: Value) -> String {
        let slice = continuation.as_slice();
        let Some(record) = continuation.top_record() else {
            return "#<continuation>".into();
        };
        let reach = match slice.map(|slice| slice.kind()) {
            None => "",
            Some(SliceKind::Escape) => "escape ",
            Some(_) => "delimited ",
        };
        format!("#<{reach}continuation {} {}>", record.id, record.status.get().name())
    }

    /// The name of a closure or builtin, for the printer.
    pub fn procedure_name(&self, procedure: Value) -> Option<&str> {
        if let Some(id) = procedure.as_builtin() {
            return Some(builtins::builtin(id).name);
        }
        let entry = self.code.address(procedure.as_closure()?.entry() as *const Instruction);
        Some(self.code.procedure_at(entry)?.name.as_ref()?.as_str())
    }
}
