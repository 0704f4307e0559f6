//! Opening, telling apart and closing ports.

use super::{Argument, Outcome, arguments, builtins};
use crate::host::OpenMode;
use crate::library::Context;
use crate::library::condition::{Result, Signal};
use crate::library::ports::Capability::{self, Binary, Input, Output, Textual};
use crate::library::ports::Port;
use crate::memory::value::{Bytevector, Symbol, Text, Value};
use std::cell::Cell;

arguments! {
    Port, "a port", |value| value.as_port();
}

impl Outcome for Port {
    fn into_result(self, _: &mut Context) -> Result<Value> {
        Ok(self.into())
    }
}

fn is_port_that_can(value: Value, capability: Capability) -> bool {
    value.as_port().is_some_and(|port| port.can(capability))
}

fn close_if_able(
    cx: &mut Context,
    port: Value,
    direction: Capability,
    expected: &str,
) -> Result<()> {
    let able = port.as_port().filter(|port| port.can(direction));
    able.ok_or_else(|| Signal::wrong_type(expected, port))?.close(cx)
}

fn contents(port: Value, content: Capability, expected: &str) -> Result<Vec<u8>> {
    let able = port.as_port().filter(|port| port.can(Output) && port.can(content));
    able.and_then(Port::contents).ok_or_else(|| Signal::wrong_type(expected, port))
}

/// Chez's option for opening an output file: a symbol, or a list of them.
fn output_mode(cx: &Context, given: Option<Value>) -> Result<OpenMode> {
    let options: Vec<Value> = match given {
        Some(list) if list.list_length().is_some() => list.elements().collect(),
        _ => given.into_iter().collect(),
    };
    options.into_iter().try_fold(OpenMode::Replace, |mode, option| {
        match cx.symbols.name(Symbol::check(option)?).as_str() {
            "replace" | "truncate" => Ok(OpenMode::Replace),
            "append" => Ok(OpenMode::Append),
            // These name what every file has anyway.
            "buffered" | "uncompressed" | "nonexclusive" => Ok(mode),
            _ => Err(Signal::wrong_type("replace, truncate or append", option)),
        }
    })
}

builtins! {
    library "scheme base" {
        /// Returns true if `obj` is a port.
        "port?" pure fn is_port(_, obj: Value) -> bool {
            obj.as_port().is_some()
        }

        /// Returns true if `obj` is an input port.
        "input-port?" pure fn is_input_port(_, obj: Value) -> bool {
            is_port_that_can(obj, Input)
        }

        /// Returns true if `obj` is an output port.
        "output-port?" pure fn is_output_port(_, obj: Value) -> bool {
            is_port_that_can(obj, Output)
        }

        /// Returns true if `obj` is a port for characters.
        "textual-port?" pure fn is_textual_port(_, obj: Value) -> bool {
            is_port_that_can(obj, Textual)
        }

        /// Returns true if `obj` is a port for bytes. The three standard ports are both binary and
        /// textual.
        "binary-port?" pure fn is_binary_port(_, obj: Value) -> bool {
            is_port_that_can(obj, Binary)
        }

        /// Returns true if `port` is an input port that has not been closed.
        "input-port-open?" pure fn is_input_port_open(_, port: Port) -> bool {
            port.can(Input) && port.is_open()
        }

        /// Returns true if `port` is an output port that has not been closed.
        "output-port-open?" pure fn is_output_port_open(_, port: Port) -> bool {
            port.can(Output) && port.is_open()
        }

        /// Closes `port`, writing out what it has buffered. Closing it again does nothing.
        "close-port" impure fn close_port(cx, port: Port) -> Result<()> {
            port.close(cx)
        }

        /// Closes the input port `port`.
        "close-input-port" impure fn close_input_port(cx, port: Value) -> Result<()> {
            close_if_able(cx, port, Input, "an input port")
        }

        /// Closes the output port `port`, writing out what it has buffered.
        "close-output-port" impure fn close_output_port(cx, port: Value) -> Result<()> {
            close_if_able(cx, port, Output, "an output port")
        }

        /// Returns a port that reads the characters of `string`.
        "open-input-string" impure fn open_input_string(cx, string: Text) -> Port {
            Port::in_memory(cx.heap, &[Input, Textual], string.to_string().as_bytes())
        }

        /// Returns a port that gathers characters for `get-output-string`.
        "open-output-string" impure fn open_output_string(cx) -> Port {
            Port::in_memory(cx.heap, &[Output, Textual], &[])
        }

        /// Returns all the characters written so far to a port from `open-output-string`.
        "get-output-string" pure fn get_output_string(cx, port: Value) -> Result<Value> {
            let bytes = contents(port, Textual, "a string output port")?;
            Ok(cx.heap.string(&String::from_utf8_lossy(&bytes)))
        }

        /// Returns a port that reads the bytes of `bytevector`.
        "open-input-bytevector" impure fn open_input_bytevector(cx, bytevector: Bytevector) -> Port {
            let bytes: Vec<u8> = bytevector.cells().iter().map(Cell::get).collect();
            Port::in_memory(cx.heap, &[Input, Binary], &bytes)
        }

        /// Returns a port that gathers bytes for `get-output-bytevector`.
        "open-output-bytevector" impure fn open_output_bytevector(cx) -> Port {
            Port::in_memory(cx.heap, &[Output, Binary], &[])
        }

        /// Returns all the bytes written so far to a port from `open-output-bytevector`.
        "get-output-bytevector" pure fn get_output_bytevector(cx, port: Value) -> Result<Value> {
            Ok(cx.heap.bytevector(&contents(port, Binary, "a bytevector output port")?))
        }
    }

    library "scheme file" {
        /// Returns a port that reads `file` as UTF-8 text.
        "open-input-file" impure fn open_input_file(cx, file: Text) -> Result<Port> {
            Port::open_file(cx, file, OpenMode::Read, Textual)
        }

        /// Returns a port that reads the bytes of `file`.
        "open-binary-input-file" impure fn open_binary_input_file(cx, file: Text) -> Result<Port> {
            Port::open_file(cx, file, OpenMode::Read, Binary)
        }

        /// Returns a port that writes UTF-8 text to `file`, replacing what it held unless `option`
        /// is the symbol `append`.
        "open-output-file" impure fn open_output_file(cx, file: Text, option: Option<Value>)
            -> Result<Port>
        {
            Port::open_file(cx, file, output_mode(cx, option)?, Textual)
        }

        /// Returns a port that writes bytes to `file`, replacing what it held unless `option` is
        /// the symbol `append`.
        "open-binary-output-file" impure fn open_binary_output_file(cx, file: Text, option: Option<Value>)
            -> Result<Port>
        {
            Port::open_file(cx, file, output_mode(cx, option)?, Binary)
        }
    }

    library "segue extras" {
        /// Returns true if `port` has been closed.
        "port-closed?" pure fn is_port_closed(_, port: Port) -> bool {
            !port.is_open()
        }
    }

    library "segue builtins" {
        /// Returns the parameter for the current input (0), output (1) or error (2) port.
        "%port-parameter" pure fn port_parameter(cx, index: usize) -> Option<Value> {
            cx.roots.port_parameters.get(index).copied()
        }
    }
}
