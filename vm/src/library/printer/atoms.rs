//! The text of values that show no parts.

use super::Style;
use crate::library::number;
use crate::memory::value::{Kind, Object, Value};
use crate::stack::{Memory, SliceKind};
use segue_syntax::read::literal;
use std::fmt::{Result, Write};

/// Appends the text of `value` to `out`. It may cut the text short after `limit` characters.
pub(super) fn write(
    memory: Memory,
    value: Value,
    style: Style,
    limit: usize,
    out: &mut String,
) -> Result {
    let bare = style == Style::Display;
    let enough = limit.saturating_add(1);
    if let Some(n) = value.as_fixnum() {
        write!(out, "{n}")
    } else if let Some(text) = value.as_text() {
        let chars = text.chars().take(enough);
        if !bare {
            return literal::write_quoted(&chars.collect::<String>(), '"', out);
        }
        out.extend(chars);
        Ok(())
    } else if let Some(symbol) = value.as_symbol() {
        let name = memory.symbols.name(symbol).as_str();
        let name = name.char_indices().nth(enough).map_or(name, |(end, _)| &name[..end]);
        if bare { out.write_str(name) } else { literal::write_symbol(name, out) }
    } else if let Some(name) = value.as_keyword() {
        write!(out, "#:{}", memory.symbols.name(name))
    } else if let Some(c) = value.as_char() {
        if bare { out.write_char(c) } else { literal::write_char(c, out) }
    } else if let Some(bytevector) = value.as_bytevector() {
        out.push_str("#u8(");
        for (index, byte) in bytevector.cells().iter().take(enough).enumerate() {
            write!(out, "{}{}", if index == 0 { "" } else { " " }, byte.get())?;
        }
        out.write_char(')')
    } else if number::is_number(value) {
        match rough_digits(value) {
            digits if digits > limit.max(ALWAYS_PRINTED_DIGITS) => {
                write!(out, "#<number of about {digits} digits>")
            }
            _ => out.write_str(&number::to_string(value, 10)),
        }
    } else if let Some(object) = value.as_object() {
        write_opaque(memory, object, out)
    } else if value.is_procedure() {
        match procedure_name(memory, value) {
            Some(name) => write!(out, "#<procedure {name}>"),
            None => out.write_str("#<procedure>"),
        }
    } else {
        out.write_str(match value {
            Value::FALSE => "#f",
            Value::TRUE => "#t",
            Value::NULL => "()",
            Value::EOF => "#<eof>",
            Value::UNSPECIFIED => "#<unspecified>",
            Value::RESET_TAG => "#<continuation-prompt-tag default>",
            _ => "#<undefined>",
        })
    }
}

/// As [`write`], but for the spellings that R6RS does not share with R7RS.
pub(super) fn write_r6rs(
    memory: Memory,
    value: Value,
    style: Style,
    limit: usize,
    out: &mut String,
) -> Result {
    match value.as_char().filter(|_| style != Style::Display) {
        Some('\0') => return out.write_str("#\\nul"),
        Some('\u{b}') => return out.write_str("#\\vtab"),
        Some('\u{c}') => return out.write_str("#\\page"),
        Some('\u{1b}') => return out.write_str("#\\esc"),
        _ => {}
    }
    let start = out.len();
    write(memory, value, style, limit, out)?;
    if value.as_bytevector().is_some() {
        out.insert(start + "#".len(), 'v');
    }
    Ok(())
}

/// Appends `value` in `radix` if it is an exact rational, and says whether it was. `write` marks it
/// with the radix, so that it reads back.
pub(super) fn write_in_radix(value: Value, radix: u32, style: Style, out: &mut String) -> bool {
    if !number::is_exact_integer(value) && value.as_kind(Kind::Ratio).is_none() {
        return false;
    }
    match radix {
        _ if style == Style::Display => {}
        2 => out.push_str("#b"),
        8 => out.push_str("#o"),
        16 => out.push_str("#x"),
        _ => out.push_str(&format!("#{radix}r")),
    }
    out.push_str(&number::to_string(value, radix).to_uppercase());
    true
}

/// A number with up to this many digits is converted in full, whatever the limit on the text. The
/// cutoff exists because finding a number's first digits costs as much as finding them all.
const ALWAYS_PRINTED_DIGITS: usize = 10_000;

fn rough_digits(number: Value) -> usize {
    number.as_object().map_or(0, |object| match object.kind() {
        Kind::Bignum => object.len() * 19_266 / 1000,
        Kind::Ratio | Kind::Complex => object.fields().map(rough_digits).sum(),
        _ => 0,
    })
}

fn write_opaque(memory: Memory, object: Object, out: &mut String) -> Result {
    let value = Value::from(object);
    if let Some(port) = value.as_port() {
        return write!(out, "{port}");
    }
    match object.kind() {
        Kind::StackRecord | Kind::Slice => out.write_str(&describe_continuation(value)),
        Kind::RecordType => write!(out, "#<record-type {}>", type_name(memory, object)),
        Kind::Vector => out.write_str("#()"),
        Kind::HashTable => out.write_str("#<hash-table>"),
        kind => write!(out, "#<{}>", format!("{kind:?}").to_lowercase()),
    }
}

/// The name of a record type, without the angle brackets of a name such as `<point>`.
pub(crate) fn type_name(memory: Memory<'_>, record_type: Object) -> &str {
    let name =
        record_type.field(0).as_symbol().map_or("", |name| memory.symbols.name(name).as_str());
    name.strip_prefix('<').and_then(|name| name.strip_suffix('>')).unwrap_or(name)
}

fn describe_continuation(continuation: Value) -> String {
    let Some(record) = continuation.top_record() else {
        return "#<continuation>".into();
    };
    let reach = match continuation.as_slice().map(|slice| slice.kind()) {
        None => "",
        Some(SliceKind::Escape) => "escape ",
        Some(_) => "delimited ",
    };
    format!("#<{reach}continuation {} {}>", record.id(), record.status().name())
}

/// The name of a closure or builtin, if it has one.
pub(crate) fn procedure_name(memory: Memory<'_>, procedure: Value) -> Option<&str> {
    let name = match procedure.as_builtin() {
        // The first globals are the builtins.
        Some(id) => memory.roots.global_names().get(id.0 as usize),
        None => memory.code.procedure_of(procedure.as_closure()?)?.name.as_ref(),
    };
    name.map(|name| name.as_str())
}
