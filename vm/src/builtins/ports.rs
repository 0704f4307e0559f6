//! Opening, telling apart and closing ports.

use super::{Outcome, arguments, builtins};
use crate::condition::{Result, Signal};
use crate::host::OpenMode;
use crate::ports::Capability::{self, Binary, Input, Output, Textual};
use crate::ports::Port;
use crate::state::Vm;
use crate::value::{Bytevector, Symbol, Text, Value};
use std::cell::Cell;

arguments! {
    Port, "a port", |value| value.as_port();
}

impl Outcome for Port {
    fn into_result(self, _: &mut Vm) -> Result<Value> {
        Ok(self.into())
    }
}

fn is_port_that_can(value: Value, capability: Capability) -> bool {
    value.as_port().is_some_and(|port| port.can(capability))
}

fn close_if_able(vm: &mut Vm, port: Value, direction: Capability, expected: &str) -> Result<()> {
    let able = port.as_port().filter(|port| port.can(direction));
    able.ok_or_else(|| Signal::wrong_type(expected, port))?.close(vm)
}

fn contents(port: Value, content: Capability, expected: &str) -> Result<Vec<u8>> {
    let able = port.as_port().filter(|port| port.can(Output) && port.can(content));
    able.and_then(Port::contents).ok_or_else(|| Signal::wrong_type(expected, port))
}

/// Chez's option for opening an output file.
fn output_mode(vm: &Vm, option: Option<Symbol>) -> Result<OpenMode> {
    let Some(option) = option else { return Ok(OpenMode::Replace) };
    match vm.symbols.name(option).as_str() {
        "replace" | "truncate" => Ok(OpenMode::Replace),
        "append" => Ok(OpenMode::Append),
        _ => Err(Signal::wrong_type("replace, truncate or append", option.into())),
    }
}

builtins! {
    library "scheme base" {
        /// Returns true if `obj` is a port.
        "port?" fn is_port(_, obj: Value) -> bool {
            obj.as_port().is_some()
        }

        /// Returns true if `obj` is an input port.
        "input-port?" fn is_input_port(_, obj: Value) -> bool {
            is_port_that_can(obj, Input)
        }

        /// Returns true if `obj` is an output port.
        "output-port?" fn is_output_port(_, obj: Value) -> bool {
            is_port_that_can(obj, Output)
        }

        /// Returns true if `obj` is a port for characters.
        "textual-port?" fn is_textual_port(_, obj: Value) -> bool {
            is_port_that_can(obj, Textual)
        }

        /// Returns true if `obj` is a port for bytes. The three standard ports are both binary and
        /// textual.
        "binary-port?" fn is_binary_port(_, obj: Value) -> bool {
            is_port_that_can(obj, Binary)
        }

        /// Returns true if `port` is an input port that has not been closed.
        "input-port-open?" fn is_input_port_open(_, port: Port) -> bool {
            port.can(Input) && port.is_open()
        }

        /// Returns true if `port` is an output port that has not been closed.
        "output-port-open?" fn is_output_port_open(_, port: Port) -> bool {
            port.can(Output) && port.is_open()
        }

        /// Closes `port`, writing out what it has buffered. Closing it again does nothing.
        "close-port" fn close_port(vm, port: Port) -> Result<()> {
            port.close(vm)
        }

        /// Closes the input port `port`.
        "close-input-port" fn close_input_port(vm, port: Value) -> Result<()> {
            close_if_able(vm, port, Input, "an input port")
        }

        /// Closes the output port `port`, writing out what it has buffered.
        "close-output-port" fn close_output_port(vm, port: Value) -> Result<()> {
            close_if_able(vm, port, Output, "an output port")
        }

        /// Returns a port that reads the characters of `string`.
        "open-input-string" fn open_input_string(vm, string: Text) -> Port {
            Port::in_memory(&mut vm.heap, &[Input, Textual], string.to_string().as_bytes())
        }

        /// Returns a port that gathers characters for `get-output-string`.
        "open-output-string" fn open_output_string(vm) -> Port {
            Port::in_memory(&mut vm.heap, &[Output, Textual], &[])
        }

        /// Returns all the characters written so far to a port from `open-output-string`.
        "get-output-string" fn get_output_string(vm, port: Value) -> Result<Value> {
            let bytes = contents(port, Textual, "a string output port")?;
            Ok(vm.heap.string(&String::from_utf8_lossy(&bytes)))
        }

        /// Returns a port that reads the bytes of `bytevector`.
        "open-input-bytevector" fn open_input_bytevector(vm, bytevector: Bytevector) -> Port {
            let bytes: Vec<u8> = bytevector.cells().iter().map(Cell::get).collect();
            Port::in_memory(&mut vm.heap, &[Input, Binary], &bytes)
        }

        /// Returns a port that gathers bytes for `get-output-bytevector`.
        "open-output-bytevector" fn open_output_bytevector(vm) -> Port {
            Port::in_memory(&mut vm.heap, &[Output, Binary], &[])
        }

        /// Returns all the bytes written so far to a port from `open-output-bytevector`.
        "get-output-bytevector" fn get_output_bytevector(vm, port: Value) -> Result<Value> {
            Ok(vm.heap.bytevector(&contents(port, Binary, "a bytevector output port")?))
        }
    }

    library "scheme file" {
        /// Returns a port that reads `file` as UTF-8 text.
        "open-input-file" fn open_input_file(vm, file: Text) -> Result<Port> {
            Port::open_file(vm, file, OpenMode::Read, Textual)
        }

        /// Returns a port that reads the bytes of `file`.
        "open-binary-input-file" fn open_binary_input_file(vm, file: Text) -> Result<Port> {
            Port::open_file(vm, file, OpenMode::Read, Binary)
        }

        /// Returns a port that writes UTF-8 text to `file`, replacing what it held unless `option`
        /// is the symbol `append`.
        "open-output-file" fn open_output_file(vm, file: Text, option: Option<Symbol>)
            -> Result<Port>
        {
            Port::open_file(vm, file, output_mode(vm, option)?, Textual)
        }

        /// Returns a port that writes bytes to `file`, replacing what it held unless `option` is
        /// the symbol `append`.
        "open-binary-output-file" fn open_binary_output_file(vm, file: Text, option: Option<Symbol>)
            -> Result<Port>
        {
            Port::open_file(vm, file, output_mode(vm, option)?, Binary)
        }
    }

    library "segue extras" {
        /// Returns true if `port` has been closed.
        "port-closed?" fn is_port_closed(_, port: Port) -> bool {
            !port.is_open()
        }
    }

    library "segue builtins" {
        /// Returns the parameter for the current input (0), output (1) or error (2) port.
        "%port-parameter" fn port_parameter(vm, index: usize) -> Option<Value> {
            vm.port_parameters.get(index).copied()
        }
    }
}
