//! Writing to ports.

use super::sequence::{Bound, range};
use super::{Argument, builtins};
use crate::condition::{Result, Signal};
use crate::ports::{Capability, Port};
use crate::printer::{self, Printer, Style};
use crate::state::Vm;
use crate::value::{Bytevector, Text, Value};
use std::cell::Cell;

fn textual(vm: &Vm, port: Option<Value>) -> Result<Port> {
    Port::choose(vm, port, Capability::Output, Some(Capability::Textual))
}

fn binary(vm: &Vm, port: Option<Value>) -> Result<Port> {
    Port::choose(vm, port, Capability::Output, Some(Capability::Binary))
}

fn print(vm: &mut Vm, obj: Value, style: Style, port: Option<Value>) -> Result<()> {
    textual(vm, port)?.print(vm, Printer::new(obj, style, usize::MAX))
}

fn format_to(vm: &mut Vm, port: Option<Value>, control: Text, objs: &[Value]) -> Result<()> {
    let port = textual(vm, port)?;
    let text = printer::format(vm, control, objs, port.column())?;
    port.write_text(vm, &text)
}

builtins! {
    library "scheme base" {
        /// Ends the line.
        "newline" fn newline(vm, port: Option<Value>) -> Result<()> {
            textual(vm, port)?.write_text(vm, "\n")
        }

        /// Writes the character `char` itself.
        "write-char" fn write_char(vm, char: char, port: Option<Value>) -> Result<()> {
            textual(vm, port)?.write_text(vm, char.encode_utf8(&mut [0; 4]))
        }

        /// Writes the characters of `string` from `start` to `end`.
        "write-string" fn write_string(
            vm, string: Text, port: Option<Value>, start: Option<Bound>, end: Option<Bound>,
        ) -> Result<()> {
            let cells = &string.cells()[range(string.cells().len(), start, end)?];
            textual(vm, port)?.write_text(vm, &cells.iter().map(Cell::get).collect::<String>())
        }

        /// Writes one byte.
        "write-u8" fn write_u8(vm, byte: u8, port: Option<Value>) -> Result<()> {
            binary(vm, port)?.write_bytes(vm, &[byte])
        }

        /// Writes the bytes of `bytevector` from `start` to `end`.
        "write-bytevector" fn write_bytevector(
            vm, bytevector: Bytevector, port: Option<Value>, start: Option<Bound>,
            end: Option<Bound>,
        ) -> Result<()> {
            let cells = &bytevector.cells()[range(bytevector.cells().len(), start, end)?];
            binary(vm, port)?.write_bytes(vm, &cells.iter().map(Cell::get).collect::<Vec<u8>>())
        }

        /// Writes out what `port` has buffered.
        "flush-output-port" fn flush_output_port(vm, port: Option<Value>) -> Result<()> {
            Port::choose(vm, port, Capability::Output, None)?.flush(vm)
        }
    }

    library "scheme write" {
        /// Writes `obj` for people to read: strings and characters stand as they are.
        "display" fn display(vm, obj: Value, port: Option<Value>) -> Result<()> {
            print(vm, obj, Style::Display, port)
        }

        /// Writes `obj` so that `read` can read it back, with datum labels only on cycles.
        "write" fn write(vm, obj: Value, port: Option<Value>) -> Result<()> {
            print(vm, obj, Style::Write, port)
        }

        /// Writes `obj` as `write` does, with a datum label on every part that occurs twice.
        "write-shared" fn write_shared(vm, obj: Value, port: Option<Value>) -> Result<()> {
            print(vm, obj, Style::WriteShared, port)
        }

        /// Writes `obj` as `write` does, but never with datum labels, so a cycle is an error.
        "write-simple" fn write_simple(vm, obj: Value, port: Option<Value>) -> Result<()> {
            let printer = Printer::new(obj, Style::Write, usize::MAX);
            if printer.has_labels() {
                return Err(Signal::wrong_type("data without cycles", obj));
            }
            textual(vm, port)?.print(vm, printer)
        }
    }

    library "segue extras" {
        /// Writes `obj` as `write` does, indented to fit 79 columns, and ends the line.
        "pretty-print" fn pretty_print(vm, obj: Value, port: Option<Value>) -> Result<()> {
            let port = textual(vm, port)?;
            let lines = printer::pretty(vm, obj)?;
            port.write_text(vm, &(lines + "\n"))
        }

        /// Ends the line, unless nothing has been written on it.
        "fresh-line" fn fresh_line(vm, port: Option<Value>) -> Result<()> {
            textual(vm, port)?.fresh_line(vm)
        }

        /// Writes out what `port` has buffered, as `flush-output-port` does.
        "force-output" fn force_output(vm, port: Option<Value>) -> Result<()> {
            flush_output_port(vm, port)
        }

        /// Writes the characters of `string` to `port`.
        "put-string" fn put_string(vm, port: Value, string: Text) -> Result<()> {
            write_string(vm, string, Some(port), None, None)
        }

        /// Fills in the directives of a control string, such as `~a`, `~s` and `~%`, from the
        /// arguments after it. Returns the text, unless the string follows a port or `#t`, for the
        /// current output port, to write it to.
        "format" fn format(vm, destination: Value, objs: &[Value]) -> Result<Value> {
            let (control, objs) = match (destination.as_text(), objs) {
                (Some(control), _) => (control, objs),
                _ if destination.as_boolean().is_none() && destination.as_port().is_none() => {
                    return Err(Signal::wrong_type("a string, a port, #t or #f", destination));
                }
                (None, [control, objs @ ..]) => (Text::check(*control)?, objs),
                (None, []) => {
                    return Err(Signal::error("expected a control string after", &[destination]));
                }
            };
            if destination == Value::TRUE || destination.as_port().is_some() {
                format_to(vm, destination.as_port().map(Value::from), control, objs)?;
                return Ok(Value::UNSPECIFIED);
            }
            let text = printer::format(vm, control, objs, 0)?;
            Ok(vm.heap.string(&text))
        }

        /// Writes to the current output port what `format` makes of `control` and `objs`.
        "printf" fn printf(vm, control: Text, objs: &[Value]) -> Result<()> {
            format_to(vm, None, control, objs)
        }

        /// Writes to `port` what `format` makes of `control` and `objs`.
        "fprintf" fn fprintf(vm, port: Value, control: Text, objs: &[Value]) -> Result<()> {
            format_to(vm, Some(port), control, objs)
        }
    }

    library "segue builtins" {
        /// Returns what `write` would write, cut to `limit` characters and an ellipsis.
        "%abridge" fn abridge(vm, obj: Value, limit: usize) -> String {
            printer::print_limited(vm, obj, Style::Write, limit.min(u16::MAX.into()))
        }
    }
}
