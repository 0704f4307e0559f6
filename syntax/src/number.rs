//! Numbers as they are written.

use dashu::integer::IBig;
use dashu::rational::RBig;

/// A real number in its narrowest form: a `Big` does not fit `i64`, and a `Ratio` is no integer.
#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Small(i64),
    Big(IBig),
    Ratio(RBig),
    Float(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Real(Real),
    /// The imaginary part is never an exact zero.
    Complex(Box<(Real, Real)>),
}
