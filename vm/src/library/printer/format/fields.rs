//! The directives that turn one argument into text: `~a`, `~d`, `~f` and their kin.

use super::Parameters;
use super::parse::Directive;
use crate::library::condition::{Result, Signal};
use crate::library::number::{self, Number, Real, real};
use crate::library::printer::{Settings, Style, print};
use crate::memory::value::Value;
use crate::stack::Memory;
use dashu_base::{Sign, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

pub(super) const LETTERS: &str = "aswcdboxrfe$";

pub(super) fn field(
    memory: Memory,
    settings: &Settings,
    it: &Directive,
    given: &Parameters,
    value: Value,
) -> Result<String> {
    let expected = |what| Signal::wrong_type(&format!("{what} for ~{}", it.letter), value);
    Ok(match it.letter {
        'a' | 's' | 'w' => {
            let text = print(
                memory,
                settings,
                value,
                if it.letter == 'a' { Style::Display } else { Style::Write },
            )?;
            let width = given.count(0)?.unwrap_or(0);
            pad(text, width, given.char(3)?.unwrap_or(' '), it.at)
        }
        'c' if value.as_char().is_none() => return Err(expected("a character")),
        'c' => print(memory, settings, value, if it.at { Style::Write } else { Style::Display })?,
        'f' | 'e' | '$' => match number::to_literal(value) {
            Some(Number::Real(x)) => inexact(it, given, value, &x)?,
            _ => return Err(expected("a real number")),
        },
        letter => {
            let (radix, first) = match letter {
                'b' => (2, 0),
                'o' => (8, 0),
                'd' => (10, 0),
                'x' => (16, 0),
                _ => match given.count(0)? {
                    Some(radix @ 2..=36) => (radix as u32, 1),
                    _ => {
                        return Err(Signal::error("~r needs a radix from 2 to 36, as in ~3r", &[]));
                    }
                },
            };
            let mut text = if number::is_number(value) {
                number::to_string(value, radix)
            } else {
                print(memory, settings, value, Style::Display)?
            };
            if it.colon && number::is_exact_integer(value) {
                let size = given.count(first + 3)?.unwrap_or(3).max(1);
                text = group(&text, size, given.char(first + 2)?.unwrap_or(','));
            }
            let text = signed(text, it.at && number::is_real(value));
            pad(text, given.count(first)?.unwrap_or(0), given.char(first + 1)?.unwrap_or(' '), true)
        }
    })
}

fn inexact(it: &Directive, given: &Parameters, value: Value, x: &Real) -> Result<String> {
    // The places of the width, the digits after the point and the padding among the parameters.
    let (width, digits, padding) = match it.letter {
        'f' => (0, 1, 4),
        'e' => (0, 1, 5),
        _ => (2, 0, 3),
    };
    let digits = given.count(digits)?.or((it.letter == '$').then_some(2));
    let float = x.to_float();
    let text = match (it.letter, digits, real::to_rational(x)) {
        ('f' | '$', Some(digits), Some(exact)) => fixed_point(exact, digits),
        _ if !float.is_finite() => number::to_string(value, 10),
        ('e', ..) => {
            let text = digits.map_or(format!("{float:e}"), |digits| format!("{float:.digits$e}"));
            let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            format!("{}e{}", with_point(mantissa.into()), signed(exponent.into(), true))
        }
        _ => with_point(float.to_string()),
    };
    let width = given.count(width)?.unwrap_or(0);
    Ok(pad(signed(text, it.at), width, given.char(padding)?.unwrap_or(' '), true))
}

/// A half rounds away from zero, as in Chez and Guile.
fn fixed_point(x: RBig, digits: usize) -> String {
    let sign = if x.sign() == Sign::Negative { "-" } else { "" };
    let scaled = (x * IBig::from(10).pow(digits)).round().unsigned_abs();
    let mut text = pad(scaled.to_string(), digits + 1, '0', true);
    text.insert(text.len() - digits, '.');
    format!("{sign}{text}")
}

fn with_point(text: String) -> String {
    if text.contains('.') { text } else { text + ".0" }
}

fn signed(text: String, always: bool) -> String {
    if always && !text.starts_with(['+', '-']) { format!("+{text}") } else { text }
}

fn group(integer: &str, size: usize, separator: char) -> String {
    let mut text = String::new();
    for (index, c) in integer.char_indices() {
        let left = integer.len() - index - 1;
        text.push(c);
        text.extend((c != '-' && left > 0 && left.is_multiple_of(size)).then_some(separator));
    }
    text
}

fn pad(text: String, width: usize, padding: char, on_left: bool) -> String {
    let missing = width.saturating_sub(text.chars().take(width).count());
    let padding: String = std::iter::repeat_n(padding, missing).collect();
    if on_left { padding + &text } else { text + &padding }
}
