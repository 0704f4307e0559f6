//! Booleans, symbols, and the few procedures that apply to any value.

use super::{Argument, builtins, chain};
use crate::condition::{Result, Signal};
use crate::value::{Symbol, Text, Value};

builtins! {
    library "scheme base" {
        /// Returns true if `obj` is false, and false otherwise.
        "not" fn not(_, obj: Value) -> bool { !obj.is_true() }

        /// Returns true if `obj` is `#t` or `#f`.
        "boolean?" fn is_boolean(_, obj: Value) -> bool { obj.as_boolean().is_some() }

        /// Returns true if the booleans are all true or all false.
        "boolean=?" fn booleans_equal(_, boolean: bool, booleans: &[Value]) -> Result<bool> {
            chain(boolean, booleans, bool::eq)
        }

        /// Returns true if `obj` is a symbol.
        "symbol?" fn is_symbol(_, obj: Value) -> bool { obj.as_symbol().is_some() }

        /// Returns true if the symbols are all the same.
        "symbol=?" fn symbols_equal(_, symbol: Symbol, symbols: &[Value]) -> Result<bool> {
            chain(symbol, symbols, Symbol::eq)
        }

        /// Returns the name of `symbol` as a new string.
        "symbol->string" fn symbol_to_string(vm, symbol: Symbol) -> Value {
            vm.heap.string(vm.symbols.name(symbol).as_str())
        }

        /// Returns the symbol whose name is `string`.
        "string->symbol" fn string_to_symbol(vm, string: Text) -> Symbol {
            vm.symbols.intern(&string.to_string())
        }

        /// Returns true if `obj` can be called, as continuations and parameters can.
        "procedure?" fn is_procedure(_, obj: Value) -> bool { obj.is_procedure() }

        /// Returns each of its arguments as a value of its own.
        "values" fn values(vm, objs: &[Value]) -> Value { vm.heap.values(objs) }
    }

    library "segue extras" {
        /// Returns the unspecified value, which the REPL does not print.
        "void" fn void(_, _ignored: &[Value]) {}

        /// Returns a new symbol that is `eq?` to no other. Its name is `prefix`, or "g", and a
        /// serial number.
        "gensym" fn gensym(vm, prefix: Option<Value>) -> Result<Symbol> {
            let prefix = prefix.map_or(Ok("g".to_owned()), |prefix| {
                let name = prefix.as_symbol().map(|name| vm.symbols.name(name).as_str().to_owned());
                name.or_else(|| prefix.as_text().map(|text| text.to_string()))
                    .ok_or_else(|| Signal::wrong_type("a string or symbol", prefix))
            })?;
            vm.gensym_counter += 1;
            Ok(vm.symbols.uninterned(&format!("{prefix}{}", vm.gensym_counter)))
        }

        /// Returns a new symbol with the name `string` that is `eq?` to no other.
        "string->uninterned-symbol" fn string_to_uninterned(vm, string: Text) -> Symbol {
            vm.symbols.uninterned(&string.to_string())
        }

        /// Returns the symbol whose name is the names of the symbols, joined.
        "symbol-append" fn symbol_append(vm, symbols: &[Value]) -> Result<Symbol> {
            let name_of = |&symbol| Ok(vm.symbols.name(Symbol::check(symbol)?).as_str());
            let name = symbols.iter().map(name_of).collect::<Result<String>>()?;
            Ok(vm.symbols.intern(&name))
        }
    }
}
