//! Data with no spans or scopes: quoted constants, and what `read` and `eval` pass around.

use crate::Name;
use crate::number::Number;
use std::sync::Arc;

/// One datum, flattened in prefix order so that nothing recurs over its depth.
#[derive(Clone, Debug, PartialEq)]
pub struct Datum(pub Arc<[Node]>);

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Boolean(bool),
    Number(Number),
    Char(char),
    String(Arc<str>),
    Symbol(Name),
    Bytevector(Arc<[u8]>),
    /// A proper list of the next so many data. `List(0)` is the empty list.
    List(u32),
    /// The next so many data, at least one, and then one more for the tail.
    DottedList(u32),
    Vector(u32),
    /// `#n=` before the next datum.
    Label(u32),
    /// `#n#`, which always follows its label.
    Reference(u32),
    /// A value with no written form that `eval` or a macro put into code. The machine knows it by
    /// this number.
    Opaque(u32),
}
