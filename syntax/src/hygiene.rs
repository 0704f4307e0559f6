//! Identifiers.

use crate::Name;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identifier {
    pub name: Name,
    pub(crate) marks: Marks,
}

/// The macro uses that introduced an identifier. One that was read has none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Marks {}
