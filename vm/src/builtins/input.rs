//! Reading from ports.

use super::sequence::{Bound, range};
use super::{Outcome, builtins};
use crate::condition::Result;
use crate::ports::{Capability, Port};
use crate::state::Vm;
use crate::value::{Bytevector, Value};

fn textual(vm: &Vm, port: Option<Value>) -> Result<Port> {
    Port::choose(vm, port, Capability::Input, Some(Capability::Textual))
}

fn binary(vm: &Vm, port: Option<Value>) -> Result<Port> {
    Port::choose(vm, port, Capability::Input, Some(Capability::Binary))
}

/// An outcome whose `None` is the end-of-file object.
pub(crate) struct OrEof<T>(Option<T>);

impl<T: Outcome> Outcome for OrEof<T> {
    fn into_result(self, vm: &mut Vm) -> Result<Value> {
        self.0.map_or(Ok(Value::EOF), |outcome| outcome.into_result(vm))
    }
}

builtins! {
    library "scheme base" {
        /// Returns the object that reading gives at the end of a file.
        "eof-object" fn eof_object(_) -> Value {
            Value::EOF
        }

        /// Returns true if `obj` is the end-of-file object.
        "eof-object?" fn is_eof_object(_, obj: Value) -> bool {
            obj == Value::EOF
        }

        /// Reads one character, or returns the end-of-file object.
        "read-char" fn read_char(vm, port: Option<Value>) -> Result<OrEof<char>> {
            textual(vm, port)?.read_char(vm).map(OrEof)
        }

        /// Returns what `read-char` would, and leaves it to be read.
        "peek-char" fn peek_char(vm, port: Option<Value>) -> Result<OrEof<char>> {
            Ok(OrEof(textual(vm, port)?.peek_char(vm, 0)?.map(|(c, _)| c)))
        }

        /// Returns true if `read-char` would not have to wait.
        "char-ready?" fn is_char_ready(vm, port: Option<Value>) -> Result<bool> {
            textual(vm, port)?.is_ready(vm)
        }

        /// Reads a line and returns it without its LF, CRLF or CR, or returns the end-of-file
        /// object.
        "read-line" fn read_line(vm, port: Option<Value>) -> Result<OrEof<String>> {
            textual(vm, port)?.read_line(vm).map(OrEof)
        }

        /// Reads `k` characters, or as many as are left. If none is, returns the end-of-file
        /// object.
        "read-string" fn read_string(vm, k: usize, port: Option<Value>) -> Result<OrEof<String>> {
            textual(vm, port)?.read_string(vm, k).map(OrEof)
        }

        /// Reads one byte, or returns the end-of-file object.
        "read-u8" fn read_u8(vm, port: Option<Value>) -> Result<OrEof<u8>> {
            binary(vm, port)?.read_byte(vm).map(OrEof)
        }

        /// Returns what `read-u8` would, and leaves it to be read.
        "peek-u8" fn peek_u8(vm, port: Option<Value>) -> Result<OrEof<u8>> {
            binary(vm, port)?.peek_byte(vm, 0).map(OrEof)
        }

        /// Returns true if `read-u8` would not have to wait.
        "u8-ready?" fn is_u8_ready(vm, port: Option<Value>) -> Result<bool> {
            binary(vm, port)?.is_ready(vm)
        }

        /// Reads `k` bytes, or as many as are left. If none is, returns the end-of-file object.
        "read-bytevector" fn read_bytevector(vm, k: usize, port: Option<Value>)
            -> Result<OrEof<Value>>
        {
            let bytes = binary(vm, port)?.read_bytes(vm, k)?;
            Ok(OrEof(bytes.map(|bytes| vm.heap.bytevector(&bytes))))
        }

        /// Reads bytes into `bytevector` from `start` to `end`, and returns how many it read, or
        /// the end-of-file object.
        "read-bytevector!" fn read_bytevector_into(
            vm, bytevector: Bytevector, port: Option<Value>, start: Option<Bound>,
            end: Option<Bound>,
        ) -> Result<OrEof<usize>> {
            let cells = &bytevector.cells()[range(bytevector.cells().len(), start, end)?];
            let bytes = binary(vm, port)?.read_bytes(vm, cells.len())?;
            cells.iter().zip(bytes.iter().flatten()).for_each(|(cell, &byte)| cell.set(byte));
            Ok(OrEof(bytes.map(|bytes| bytes.len())))
        }
    }

    library "scheme read" {
        /// Reads one datum, or returns the end-of-file object. Bad syntax raises an error that
        /// satisfies `read-error?`.
        "read" fn read(vm, port: Option<Value>) -> Result<Value> {
            textual(vm, port)?.read_datum(vm)
        }
    }

    library "segue extras" {
        /// Reads a line, as `read-line` does.
        "get-line" fn get_line(vm, port: Value) -> Result<OrEof<String>> {
            read_line(vm, Some(port))
        }

        /// Reads all the characters that are left, or returns the end-of-file object if none is.
        "get-string-all" fn get_string_all(vm, port: Value) -> Result<OrEof<String>> {
            read_string(vm, usize::MAX, Some(port))
        }
    }
}
