//! The procedures of R6RS and Chez Scheme that have the name of another builtin and a different
//! meaning. They are builtins too, so that a call costs no tick under either meaning.
//!
//! They come first in the table: of two builtins with one name, `(segue builtins)` exports the later.

use super::errors::{error, raise_error};
use super::input::OrEof;
use super::output::{prepare, write_string};
use super::sequence::{Bound, range};
use super::{Argument, Outcome, arguments, builtins, bytevectors, ports, strings, system};
use crate::library::condition::{ErrorKind, Result, Signal};
use crate::library::number::{Number, real};
use crate::library::ports::Capability::{Input, Textual};
use crate::library::ports::Port;
use crate::library::printer::Style;
use crate::memory::value::{Bytevector, Text, Value};
use std::cell::Cell;

/// A byte, which may be given as a signed one.
pub(crate) struct Fill(u8);

arguments! {
    Fill, "an integer from -128 to 255", |value| {
        value.as_fixnum().filter(|n| (-128..=255).contains(n)).map(|n| Fill(n as u8))
    };
}

/// The end of the `count` elements from `start` on.
fn end_of(start: Value, count: usize) -> Result<Bound> {
    let end = (usize::check(start)? + count).min(Value::FIXNUM_MAX as usize);
    Bound::check(Value::fixnum(end as i64))
}

/// What R7RS's copying procedures take: the target, an index there, the source, a start and an end.
type Copying<T> = (T, Bound, T, Option<Bound>, Option<Bound>);

/// Puts the arguments in R7RS's order. Without a `count` they are in that order already.
fn copy_order<T>(
    a: T,
    in_a: Value,
    b: T,
    in_b: Option<Bound>,
    count: Option<usize>,
) -> Result<Copying<T>> {
    Ok(match in_b.zip(count) {
        Some((at, count)) => (b, at, a, Some(Bound::check(in_a)?), Some(end_of(in_a, count)?)),
        None => (a, Bound::check(in_a)?, b, in_b, None),
    })
}

builtins! {
    library "rnrs base" {
        /// Raises an `&error` condition. `who` is a symbol, a string or `#f`. If no string follows
        /// it, it is taken to be the message, as in R7RS.
        "error" pure fn error_from(cx, who: Value, message_and_irritants: &[Value]) -> Result<()> {
            match message_and_irritants {
                [message, rest @ ..] if who.as_text().is_some() && message.as_text().is_some() => {
                    raise_error(cx, ErrorKind::Error, who, *message, rest)
                }
                _ => error(cx, who, message_and_irritants),
            }
        }

        /// Returns the logarithm of `z` to `base`, or else the natural one. An exact zero has none.
        "log" pure fn log_r6rs(cx, z: Number, base: Option<Number>) -> Result<Value> {
            if z == Number::Real(real::ZERO) {
                return Err(Signal::wrong_type("a number other than an exact zero", Value::fixnum(0)));
            }
            super::inexact::log(cx, z, base).into_result(cx)
        }
    }

    library "rnrs bytevectors" {
        /// Returns a new bytevector of `k` bytes, each of them `fill`, which is from -128 to 255.
        "make-bytevector" pure fn make_bytevector(cx, k: usize, fill: Option<Fill>) -> Result<Bytevector> {
            bytevectors::make_bytevector(cx, k, fill.map(|fill| fill.0))
        }

        /// Stores `fill`, which is from -128 to 255, in `bytevector` from `start` to `end`.
        "bytevector-fill!" impure fn fill_bytevector(
            cx, bytevector: Bytevector, fill: Fill, start: Option<Bound>, end: Option<Bound>,
        ) -> Result<()> {
            bytevectors::fill(cx, bytevector, fill.0, start, end)
        }

        /// Copies `count` bytes from `source` to `target`, which may overlap. With fewer than five
        /// arguments it is R7RS's procedure, which takes the target first.
        "bytevector-copy!" impure fn copy_bytes(
            cx, source: Bytevector, source_start: Value, target: Bytevector,
            target_start: Option<Bound>, count: Option<usize>,
        ) -> Result<()> {
            let (to, at, from, start, end) = copy_order(source, source_start, target, target_start, count)?;
            bytevectors::copy_into(cx, to, at, from, start, end)
        }

        /// Returns the string that `bytevector` encodes in UTF-8 from `start` to `end`, with U+FFFD
        /// for what is not valid.
        "utf8->string" pure fn decode_utf8(
            _, bytevector: Bytevector, start: Option<Bound>, end: Option<Bound>,
        ) -> Result<String> {
            let cells = &bytevector.cells()[range(bytevector.cells().len(), start, end)?];
            Ok(String::from_utf8_lossy(&cells.iter().map(Cell::get).collect::<Vec<_>>()).into())
        }
    }

    library "chezscheme" {
        /// Copies `count` characters from `source` to `target`, which may overlap. With fewer than
        /// five arguments it is R7RS's procedure, which takes the target first.
        "string-copy!" impure fn copy_characters(
            cx, source: Text, source_start: Value, target: Text,
            target_start: Option<Bound>, count: Option<usize>,
        ) -> Result<()> {
            let (to, at, from, start, end) = copy_order(source, source_start, target, target_start, count)?;
            strings::string_copy_into(cx, to, at, from, start, end)
        }

        /// Deletes `file`, and returns whether it could. If `must` is true, it raises an error
        /// instead of returning false.
        "delete-file" impure fn try_delete_file(cx, file: Text, must: Option<Value>) -> Result<bool> {
            match system::delete_file(cx, file) {
                Err(error) if must.is_some_and(Value::is_true) => Err(error),
                deleted => Ok(deleted.is_ok()),
            }
        }

        /// Removes and returns the characters written so far to a port from `open-output-string`.
        "get-output-string" impure fn take_output_string(cx, port: Value) -> Result<Value> {
            let text = ports::get_output_string(cx, port)?;
            Port::check(port)?.take_output(cx.heap);
            Ok(text)
        }
    }

    library "rnrs io simple" {
        /// Writes `obj` for people to read: strings and characters stand as they are.
        "display" impure fn display_r6rs(cx, obj: Value, port: Option<Value>) -> Result<()> {
            let (port, printer) = prepare(cx, obj, Style::Display, port)?;
            port.print(cx, printer.in_r6rs_notation())
        }

        /// Writes `obj` so that `read` can read it back, with a bytevector as `#vu8(1 2)`.
        "write" impure fn write_r6rs(cx, obj: Value, port: Option<Value>) -> Result<()> {
            let (port, printer) = prepare(cx, obj, Style::Write, port)?;
            port.print(cx, printer.in_r6rs_notation())
        }
    }

    library "rnrs io ports" {
        /// Returns true if `obj` is a port for bytes and not for characters.
        "binary-port?" pure fn is_binary_port(_, obj: Value) -> bool {
            obj.as_port().is_some_and(|port| !port.can(Textual))
        }

        /// Writes `count` characters of `string` from `start` on, or by default all of them.
        "put-string" impure fn put_string(
            cx, port: Value, string: Text, start: Option<Value>, count: Option<usize>,
        ) -> Result<()> {
            let end = start.zip(count).map(|(start, count)| end_of(start, count)).transpose()?;
            write_string(cx, string, Some(port), start.map(Bound::check).transpose()?, end)
        }

        /// Reads up to a linefeed and returns the text before it, or returns the end-of-file object.
        "get-line" impure fn get_line(cx, port: Value) -> Result<OrEof<String>> {
            Port::choose(cx, Some(port), Input, Some(Textual))?.read_to_linefeed(cx).map(OrEof)
        }
    }
}
