//! Writing to ports.

use super::sequence::{Bound, range};
use super::{Argument, builtins};
use crate::library::Context;
use crate::library::condition::{Result, Signal};
use crate::library::ports::{Capability, Port};
use crate::library::printer::{self, Printer, Settings, Style};
use crate::memory::value::{Bytevector, Text, Value};
use std::cell::Cell;

fn textual(cx: &mut Context, port: Option<Value>) -> Result<Port> {
    Port::choose(cx, port, Capability::Output, Some(Capability::Textual))
}

fn binary(cx: &mut Context, port: Option<Value>) -> Result<Port> {
    Port::choose(cx, port, Capability::Output, Some(Capability::Binary))
}

/// The port and the printer for printing `obj`.
pub(super) fn prepare(
    cx: &mut Context,
    obj: Value,
    style: Style,
    port: Option<Value>,
) -> Result<(Port, Printer)> {
    Ok((textual(cx, port)?, Settings::current(cx).printer(obj, style)?))
}

fn print(cx: &mut Context, obj: Value, style: Style, port: Option<Value>) -> Result<()> {
    let (port, printer) = prepare(cx, obj, style, port)?;
    port.print(cx, printer)
}

fn formatted(cx: &mut Context, control: Text, objs: &[Value], column: usize) -> Result<String> {
    let settings = Settings::current(cx);
    printer::format(cx.memory(), &settings, control, objs, column)
}

fn format_to(cx: &mut Context, port: Option<Value>, control: Text, objs: &[Value]) -> Result<()> {
    let port = textual(cx, port)?;
    let text = formatted(cx, control, objs, port.column())?;
    port.write_text(cx, &text)
}

builtins! {
    library "scheme base" {
        /// Ends the line.
        "newline" impure fn newline(cx, port: Option<Value>) -> Result<()> {
            textual(cx, port)?.write_text(cx, "\n")
        }

        /// Writes the character `char` itself.
        "write-char" impure fn write_char(cx, char: char, port: Option<Value>) -> Result<()> {
            textual(cx, port)?.write_text(cx, char.encode_utf8(&mut [0; 4]))
        }

        /// Writes the characters of `string` from `start` to `end`.
        "write-string" impure fn write_string(
            cx, string: Text, port: Option<Value>, start: Option<Bound>, end: Option<Bound>,
        ) -> Result<()> {
            let cells = &string.cells()[range(string.cells().len(), start, end)?];
            textual(cx, port)?.write_text(cx, &cells.iter().map(Cell::get).collect::<String>())
        }

        /// Writes one byte.
        "write-u8" impure fn write_u8(cx, byte: u8, port: Option<Value>) -> Result<()> {
            binary(cx, port)?.write_bytes(cx, &[byte])
        }

        /// Writes the bytes of `bytevector` from `start` to `end`.
        "write-bytevector" impure fn write_bytevector(
            cx, bytevector: Bytevector, port: Option<Value>, start: Option<Bound>,
            end: Option<Bound>,
        ) -> Result<()> {
            let cells = &bytevector.cells()[range(bytevector.cells().len(), start, end)?];
            binary(cx, port)?.write_bytes(cx, &cells.iter().map(Cell::get).collect::<Vec<u8>>())
        }

        /// Writes out what `port` has buffered.
        "flush-output-port" impure fn flush_output_port(cx, port: Option<Value>) -> Result<()> {
            Port::choose(cx, port, Capability::Output, None)?.flush(cx)
        }
    }

    library "scheme write" {
        /// Writes `obj` for people to read: strings and characters stand as they are.
        "display" impure fn display(cx, obj: Value, port: Option<Value>) -> Result<()> {
            print(cx, obj, Style::Display, port)
        }

        /// Writes `obj` so that `read` can read it back, with datum labels only on cycles.
        "write" impure fn write(cx, obj: Value, port: Option<Value>) -> Result<()> {
            print(cx, obj, Style::Write, port)
        }

        /// Writes `obj` as `write` does, with a datum label on every part that occurs twice.
        "write-shared" impure fn write_shared(cx, obj: Value, port: Option<Value>) -> Result<()> {
            print(cx, obj, Style::WriteShared, port)
        }

        /// Writes `obj` as `write` does, but never with datum labels, so a cycle is an error.
        "write-simple" impure fn write_simple(cx, obj: Value, port: Option<Value>) -> Result<()> {
            let printer = Settings::current(cx).labelling_only_cycles().printer(obj, Style::Write)?;
            if printer.has_labels() {
                return Err(Signal::wrong_type("data without cycles", obj));
            }
            textual(cx, port)?.print(cx, printer)
        }
    }

    library "segue extras" {
        /// Writes `obj` as `write` does, indented to fit 79 columns, and ends the line.
        "pretty-print" impure fn pretty_print(cx, obj: Value, port: Option<Value>) -> Result<()> {
            let port = textual(cx, port)?;
            let settings = Settings::current(cx);
            let lines = printer::pretty(cx.memory(), &settings, obj)?;
            port.write_text(cx, &(lines + "\n"))
        }

        /// Ends the line, unless nothing has been written on it.
        "fresh-line" impure fn fresh_line(cx, port: Option<Value>) -> Result<()> {
            textual(cx, port)?.fresh_line(cx)
        }

        /// Writes out what `port` has buffered, as `flush-output-port` does.
        "force-output" impure fn force_output(cx, port: Option<Value>) -> Result<()> {
            flush_output_port(cx, port)
        }

        /// Writes the characters of `string` to `port`.
        "put-string" impure fn put_string(cx, port: Value, string: Text) -> Result<()> {
            write_string(cx, string, Some(port), None, None)
        }

        /// Fills in the directives of a control string, such as `~a`, `~s` and `~%`, from the
        /// arguments after it. Returns the text, unless the string follows a port or `#t`, for the
        /// current output port, to write it to.
        "format" impure fn format(cx, destination: Value, objs: &[Value]) -> Result<Value> {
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
                format_to(cx, destination.as_port().map(Value::from), control, objs)?;
                return Ok(Value::UNSPECIFIED);
            }
            let text = formatted(cx, control, objs, 0)?;
            Ok(cx.heap.string(&text))
        }

        /// Writes to the current output port what `format` makes of `control` and `objs`.
        "printf" impure fn printf(cx, control: Text, objs: &[Value]) -> Result<()> {
            format_to(cx, None, control, objs)
        }

        /// Writes to `port` what `format` makes of `control` and `objs`.
        "fprintf" impure fn fprintf(cx, port: Value, control: Text, objs: &[Value]) -> Result<()> {
            format_to(cx, Some(port), control, objs)
        }
    }

    library "segue builtins" {
        /// Has printing consult the parameters of `(segue internal printing)`. They follow the
        /// procedure that prepares the texts of records, or false, in the order that `Settings` reads them.
        "%print-settings!" impure fn set_print_settings(cx, settings: &[Value]) -> () {
            cx.roots.print_settings = cx.heap.list(settings.iter().copied())
        }

        /// Returns a list of the records in `obj` whose writers must run before it can be printed.
        "%records-awaiting-text" pure fn records_awaiting_text(cx, obj: Value, is_displayed: Value) -> Value {
            let records = Settings::current(cx).awaiting_text(obj, is_displayed.is_true());
            cx.heap.list(records)
        }

        /// Returns what `write` would write, cut to `limit` characters and an ellipsis.
        "%abridge" pure fn abridge(cx, obj: Value, limit: usize) -> String {
            printer::print_limited(cx.memory(), obj, Style::Write, limit.min(u16::MAX.into()))
        }
    }
}
