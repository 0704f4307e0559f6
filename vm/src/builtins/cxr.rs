//! The compositions of `car` and `cdr`.

use super::builtins;
use crate::condition::{Result, Signal};
use crate::value::Value;

/// Follows the letters between the `c` and the `r` of a name, from the right.
#[inline(always)]
fn follow(path: &str, start: Value) -> Result<Value> {
    let mut value = start;
    for (index, letter) in path.bytes().enumerate().rev() {
        let pair = value.as_pair().ok_or_else(|| dead_end(&path[index + 1..], start))?;
        value = if letter == b'a' { pair.car() } else { pair.cdr() };
    }
    Ok(value)
}

#[cold]
fn dead_end(followed: &str, start: Value) -> Box<Signal> {
    match followed {
        "" => Signal::wrong_type("a pair", start),
        _ => Signal::wrong_type(&format!("a pair whose c{followed}r is a pair"), start),
    }
}

builtins! {
    library "scheme base" {
        /// Returns `(car (car pair))`.
        "caar" fn caar(_, pair: Value) -> Result<Value> { follow("aa", pair) }

        /// Returns `(car (cdr pair))`, the second element of a list.
        "cadr" fn cadr(_, pair: Value) -> Result<Value> { follow("ad", pair) }

        /// Returns `(cdr (car pair))`.
        "cdar" fn cdar(_, pair: Value) -> Result<Value> { follow("da", pair) }

        /// Returns `(cdr (cdr pair))`.
        "cddr" fn cddr(_, pair: Value) -> Result<Value> { follow("dd", pair) }
    }

    library "scheme cxr" {
        /// Returns `(car (car (car pair)))`.
        "caaar" fn caaar(_, pair: Value) -> Result<Value> { follow("aaa", pair) }

        /// Returns `(car (car (cdr pair)))`.
        "caadr" fn caadr(_, pair: Value) -> Result<Value> { follow("aad", pair) }

        /// Returns `(car (cdr (car pair)))`.
        "cadar" fn cadar(_, pair: Value) -> Result<Value> { follow("ada", pair) }

        /// Returns `(car (cdr (cdr pair)))`, the third element of a list.
        "caddr" fn caddr(_, pair: Value) -> Result<Value> { follow("add", pair) }

        /// Returns `(cdr (car (car pair)))`.
        "cdaar" fn cdaar(_, pair: Value) -> Result<Value> { follow("daa", pair) }

        /// Returns `(cdr (car (cdr pair)))`.
        "cdadr" fn cdadr(_, pair: Value) -> Result<Value> { follow("dad", pair) }

        /// Returns `(cdr (cdr (car pair)))`.
        "cddar" fn cddar(_, pair: Value) -> Result<Value> { follow("dda", pair) }

        /// Returns `(cdr (cdr (cdr pair)))`.
        "cdddr" fn cdddr(_, pair: Value) -> Result<Value> { follow("ddd", pair) }

        /// Returns `(car (car (car (car pair))))`.
        "caaaar" fn caaaar(_, pair: Value) -> Result<Value> { follow("aaaa", pair) }

        /// Returns `(car (car (car (cdr pair))))`.
        "caaadr" fn caaadr(_, pair: Value) -> Result<Value> { follow("aaad", pair) }

        /// Returns `(car (car (cdr (car pair))))`.
        "caadar" fn caadar(_, pair: Value) -> Result<Value> { follow("aada", pair) }

        /// Returns `(car (car (cdr (cdr pair))))`.
        "caaddr" fn caaddr(_, pair: Value) -> Result<Value> { follow("aadd", pair) }

        /// Returns `(car (cdr (car (car pair))))`.
        "cadaar" fn cadaar(_, pair: Value) -> Result<Value> { follow("adaa", pair) }

        /// Returns `(car (cdr (car (cdr pair))))`.
        "cadadr" fn cadadr(_, pair: Value) -> Result<Value> { follow("adad", pair) }

        /// Returns `(car (cdr (cdr (car pair))))`.
        "caddar" fn caddar(_, pair: Value) -> Result<Value> { follow("adda", pair) }

        /// Returns `(car (cdr (cdr (cdr pair))))`, the fourth element of a list.
        "cadddr" fn cadddr(_, pair: Value) -> Result<Value> { follow("addd", pair) }

        /// Returns `(cdr (car (car (car pair))))`.
        "cdaaar" fn cdaaar(_, pair: Value) -> Result<Value> { follow("daaa", pair) }

        /// Returns `(cdr (car (car (cdr pair))))`.
        "cdaadr" fn cdaadr(_, pair: Value) -> Result<Value> { follow("daad", pair) }

        /// Returns `(cdr (car (cdr (car pair))))`.
        "cdadar" fn cdadar(_, pair: Value) -> Result<Value> { follow("dada", pair) }

        /// Returns `(cdr (car (cdr (cdr pair))))`.
        "cdaddr" fn cdaddr(_, pair: Value) -> Result<Value> { follow("dadd", pair) }

        /// Returns `(cdr (cdr (car (car pair))))`.
        "cddaar" fn cddaar(_, pair: Value) -> Result<Value> { follow("ddaa", pair) }

        /// Returns `(cdr (cdr (car (cdr pair))))`.
        "cddadr" fn cddadr(_, pair: Value) -> Result<Value> { follow("ddad", pair) }

        /// Returns `(cdr (cdr (cdr (car pair))))`.
        "cdddar" fn cdddar(_, pair: Value) -> Result<Value> { follow("ddda", pair) }

        /// Returns `(cdr (cdr (cdr (cdr pair))))`.
        "cddddr" fn cddddr(_, pair: Value) -> Result<Value> { follow("dddd", pair) }
    }
}
