//! Guile's keywords, and the little else of its core that Scheme cannot express.

use super::{Argument, Procedure, builtins};
use crate::library::condition::{Result, Signal};
use crate::library::ports::{Capability, Port};
use crate::library::printer::procedure_name;
use crate::memory::value::{Kind, Symbol, Text, Value};

builtins! {
    library "segue internal keywords" {
        /// Returns true if `obj` is a keyword, such as `#:name`.
        "keyword?" pure fn is_keyword(_, obj: Value) -> bool { obj.as_keyword().is_some() }

        /// Returns the keyword with the name of `symbol`.
        "symbol->keyword" pure fn symbol_to_keyword(cx, symbol: Symbol) -> Value {
            let name = cx.symbols.name(symbol).clone();
            Value::keyword(cx.symbols.intern(name.as_str()))
        }

        /// Returns the symbol with the name of `keyword`.
        "keyword->symbol" pure fn keyword_to_symbol(_, keyword: Value) -> Result<Symbol> {
            keyword.as_keyword().ok_or_else(|| Signal::wrong_type("a keyword", keyword))
        }
    }

    library "segue internal guile ports" {
        /// Returns true if `obj` is a port on a file or on a standard stream.
        "file-port?" pure fn is_file_port(_, obj: Value) -> bool {
            obj.as_port().is_some_and(Port::is_on_stream)
        }

        /// Returns the name of the file that `port` is on, or false.
        "port-filename" pure fn port_filename(_, port: Port) -> Value { port.file_name() }

        /// Returns the number of the line that `port` has reached, counting from 0.
        "port-line" impure fn port_line(cx, port: Port) -> usize { port.line_and_column(cx.heap)[0] }

        /// Returns the column that `port` has reached, counting from 0.
        "port-column" impure fn port_column(cx, port: Port) -> usize { port.line_and_column(cx.heap)[1] }

        /// Has `port` count its lines on from `line`.
        "set-port-line!" impure fn set_port_line(cx, port: Port, line: usize) {
            let [_, column] = port.line_and_column(cx.heap);
            port.set_line_and_column(cx.heap, [line.min(u32::MAX as usize), column])
        }

        /// Has `port` count its columns on from `column`.
        "set-port-column!" impure fn set_port_column(cx, port: Port, column: usize) {
            let [line, _] = port.line_and_column(cx.heap);
            port.set_line_and_column(cx.heap, [line, column.min(u32::MAX as usize)])
        }

        /// Puts `string` back into `port`, or the current input port, to be read next.
        "unread-string" impure fn unread_string(cx, string: Text, port: Option<Value>) -> Result<Text> {
            let port = Port::choose(cx, port, Capability::Input, Some(Capability::Textual))?;
            port.unread(cx.heap, &string.to_string()).map(|()| string)
        }
    }

    library "segue builtins" {
        /// Returns the name of `procedure` as a symbol, or false if it has none.
        "%procedure-name" pure fn name_of(cx, procedure: Value) -> Result<Option<Symbol>> {
            let name = procedure_name(cx.memory(), Procedure::check(procedure)?.0).map(String::from);
            Ok(name.map(|name| cx.symbols.intern(&name)))
        }

        /// Returns the record type of bit vectors, which the reader also makes.
        "%bitvector-type" pure fn bitvector_type(cx) -> Value {
            crate::library::datum::bitvector_type(cx.heap, cx.symbols, cx.roots)
        }

        /// Returns the record type of boxes, which the reader also makes.
        "%box-type" pure fn box_type(cx) -> Value {
            crate::library::datum::box_type(cx.heap, cx.symbols, cx.roots)
        }

        /// Returns the first of several values, and anything else as it is.
        "%first-value" pure fn first_value(_, obj: Value) -> Value {
            obj.as_kind(Kind::Values).and_then(|values| values.fields().next()).unwrap_or(obj)
        }
    }
}
