//! Exact integers as endless strings of bits in two's complement, under the names of R6RS and of
//! Common Lisp, both of which Chez and Guile have.

use super::{Argument, Outcome, builtins};
use crate::condition::Result;
use crate::number::check_bits;
use crate::state::Vm;
use crate::value::Value;
use dashu::base::{BitTest, Signed, UnsignedAbs};
use dashu::integer::{IBig, UBig};

#[inline(always)]
fn fold(
    vm: &mut Vm,
    ns: &[Value],
    identity: i64,
    small: fn(i64, i64) -> i64,
    big: fn(IBig, IBig) -> IBig,
) -> Result<Value> {
    if let Some(n) = ns.iter().try_fold(identity, |a, b| Some(small(a, b.as_fixnum()?))) {
        return Ok(Value::fixnum(n));
    }
    let step = |a, &b| IBig::check(b).map(|b| big(a, b));
    ns.iter().try_fold(IBig::from(identity), step).into_result(vm)
}

/// The bits of `n` that differ from its sign.
fn significant(n: IBig) -> UBig {
    if n.is_negative() { !n } else { n }.unsigned_abs()
}

/// Shifts left by `count`, or right if that is negative.
pub(super) fn shift(vm: &mut Vm, n: Value, count: i64) -> Result<Value> {
    let distance = count.unsigned_abs() as usize;
    match n.as_fixnum() {
        Some(0) => Ok(n),
        Some(n) if count <= 0 => Ok(Value::fixnum(n >> distance.min(63))),
        Some(n) if distance < 64 && (n << distance) >> distance == n => {
            (n << distance).into_result(vm)
        }
        _ if count <= 0 => (IBig::check(n)? >> distance).into_result(vm),
        _ => {
            let n = IBig::check(n)?;
            check_bits(distance)?;
            (n << distance).into_result(vm)
        }
    }
}

builtins! {
    library "segue extras" {
        /// Returns the bits that are set in all of the integers.
        "bitwise-and" fn and(vm, ns: &[Value]) -> Result<Value> {
            fold(vm, ns, -1, |a, b| a & b, |a, b| a & b)
        }

        /// Returns the bits that are set in any of the integers.
        "bitwise-ior" fn ior(vm, ns: &[Value]) -> Result<Value> {
            fold(vm, ns, 0, |a, b| a | b, |a, b| a | b)
        }

        /// Returns the bits that are set in an odd number of the integers.
        "bitwise-xor" fn xor(vm, ns: &[Value]) -> Result<Value> {
            fold(vm, ns, 0, |a, b| a ^ b, |a, b| a ^ b)
        }

        /// Returns `n` with every bit flipped.
        "bitwise-not" fn not(_, n: IBig) -> IBig { !n }

        /// The same as `bitwise-and`: the bits that are set in all of the integers.
        "logand" fn logand(vm, ns: &[Value]) -> Result<Value> { and(vm, ns) }

        /// The same as `bitwise-ior`: the bits that are set in any of the integers.
        "logior" fn logior(vm, ns: &[Value]) -> Result<Value> { ior(vm, ns) }

        /// The same as `bitwise-ior`: the bits that are set in any of the integers.
        "logor" fn logor(vm, ns: &[Value]) -> Result<Value> { ior(vm, ns) }

        /// The same as `bitwise-xor`: the bits that are set in an odd number of the integers.
        "logxor" fn logxor(vm, ns: &[Value]) -> Result<Value> { xor(vm, ns) }

        /// The same as `bitwise-not`: `n` with every bit flipped.
        "lognot" fn lognot(_, n: IBig) -> IBig { !n }

        /// Returns true if some bit is set in both integers.
        "logtest" fn logtest(_, a: IBig, b: IBig) -> bool { !(a & b).is_zero() }

        /// Returns true if bit `index` of `n` is set, counting from the least significant.
        "logbit?" fn is_logbit(_, index: usize, n: IBig) -> bool { (n >> index).bit(0) }

        /// Returns true if bit `index` of `n` is set, counting from the least significant.
        "bitwise-bit-set?" fn is_bit_set(vm, n: IBig, index: usize) -> bool {
            is_logbit(vm, index, n)
        }

        /// Returns `n` shifted left by `count` bits, or right if `count` is negative.
        "ash" fn ash(vm, n: Value, count: i64) -> Result<Value> { shift(vm, n, count) }

        /// Returns `n` shifted left by `count` bits, or right if `count` is negative.
        "arithmetic-shift" fn arithmetic_shift(vm, n: Value, count: i64) -> Result<Value> {
            shift(vm, n, count)
        }

        /// Returns `n` shifted left by `count` bits, or right if `count` is negative.
        "bitwise-arithmetic-shift" fn bitwise_shift(vm, n: Value, count: i64) -> Result<Value> {
            shift(vm, n, count)
        }

        /// Returns `n` shifted left by `count` bits.
        "bitwise-arithmetic-shift-left" fn shift_left(vm, n: Value, count: usize) -> Result<Value> {
            shift(vm, n, count as i64)
        }

        /// Returns `n` shifted right by `count` bits, keeping its sign.
        "bitwise-arithmetic-shift-right" fn shift_right(vm, n: Value, count: usize)
            -> Result<Value>
        {
            shift(vm, n, -(count as i64))
        }

        /// Returns the number of ones in `n`, or of zeros if it is negative.
        "logcount" fn logcount(_, n: IBig) -> usize { significant(n).count_ones() }

        /// Returns the number of ones in `n`. For a negative `n`, returns the complement of the
        /// number of zeros.
        "bitwise-bit-count" fn bit_count(vm, n: IBig) -> i64 {
            if n.is_negative() { !(logcount(vm, n) as i64) } else { logcount(vm, n) as i64 }
        }

        /// Returns the number of bits that `n` needs beside its sign.
        "integer-length" fn integer_length(_, n: IBig) -> usize { significant(n).bit_len() }

        /// Returns the number of bits that `n` needs beside its sign.
        "bitwise-length" fn bitwise_length(vm, n: IBig) -> usize { integer_length(vm, n) }
    }
}
