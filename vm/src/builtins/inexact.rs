//! The libraries `(scheme inexact)` and `(scheme complex)`.

use super::{Argument, builtins};
use crate::condition::Result;
use crate::number::{Number, Real, complex, transcendental};
use crate::value::Value;

fn has_part(z: &Number, test: fn(f64) -> bool) -> bool {
    complex::parts(z).into_iter().any(|part| matches!(part, Real::Float(x) if test(*x)))
}

builtins! {
    library "scheme inexact" {
        /// Returns true if no part of `z` is infinite or NaN.
        "finite?" fn is_finite(_, z: Number) -> bool { !has_part(&z, |x| !x.is_finite()) }

        /// Returns true if a part of `z` is infinite.
        "infinite?" fn is_infinite(_, z: Number) -> bool { has_part(&z, f64::is_infinite) }

        /// Returns true if a part of `z` is NaN.
        "nan?" fn is_nan(_, z: Number) -> bool { has_part(&z, f64::is_nan) }

        /// Returns the principal square root of `z`. It is exact if `z` is an exact square.
        "sqrt" fn sqrt(_, z: Number) -> Number { transcendental::sqrt(z) }

        /// Returns e raised to `z`.
        "exp" fn exp(_, z: Number) -> Number { transcendental::EXP.of(&z) }

        /// Returns the logarithm of `z` to `base`, which is e unless given.
        "log" fn log(_, z: Number, base: Option<Number>) -> Result<Number> {
            match base {
                Some(base) => transcendental::log_to_base(&z, &base),
                None => Ok(transcendental::log(&z)),
            }
        }

        /// Returns the sine of `z` radians.
        "sin" fn sin(_, z: Number) -> Number { transcendental::SIN.of(&z) }

        /// Returns the cosine of `z` radians.
        "cos" fn cos(_, z: Number) -> Number { transcendental::COS.of(&z) }

        /// Returns the tangent of `z` radians.
        "tan" fn tan(_, z: Number) -> Number { transcendental::TAN.of(&z) }

        /// Returns the arcsine of `z`, in radians.
        "asin" fn asin(_, z: Number) -> Number { transcendental::ASIN.of(&z) }

        /// Returns the arccosine of `z`, in radians.
        "acos" fn acos(_, z: Number) -> Number { transcendental::ACOS.of(&z) }

        /// Returns the arctangent of `y`, in radians. Given `x`, returns the angle of the point
        /// (`x`, `y`), from -π to π.
        "atan" fn atan(_, y: Value, x: Option<Real>) -> Result<Number> {
            Ok(match x {
                Some(x) => Number::Real(transcendental::angle(&Real::check(y)?, &x)),
                None => transcendental::ATAN.of(&Number::check(y)?),
            })
        }
    }

    library "scheme complex" {
        /// Returns the complex number with these real and imaginary parts.
        "make-rectangular" fn make_rectangular(_, re: Real, im: Real) -> Number {
            complex::from_parts(re, im)
        }

        /// Returns the complex number with this magnitude and this angle in radians.
        "make-polar" fn make_polar(_, magnitude: Real, angle: Real) -> Number {
            transcendental::polar(magnitude, angle)
        }

        /// Returns the real part of `z`.
        "real-part" fn real_part(_, z: Number) -> Real { complex::parts(&z)[0].clone() }

        /// Returns the imaginary part of `z`.
        "imag-part" fn imag_part(_, z: Number) -> Real { complex::parts(&z)[1].clone() }

        /// Returns the distance of `z` from zero.
        "magnitude" fn magnitude(_, z: Number) -> Real { transcendental::magnitude(z) }

        /// Returns the angle of `z` from the positive real axis, from -π to π.
        "angle" fn angle(_, z: Number) -> Real {
            let [re, im] = complex::parts(&z);
            transcendental::angle(im, re)
        }
    }

    library "segue extras" {
        /// Returns the hyperbolic sine of `z`.
        "sinh" fn sinh(_, z: Number) -> Number { transcendental::SINH.of(&z) }

        /// Returns the hyperbolic cosine of `z`.
        "cosh" fn cosh(_, z: Number) -> Number { transcendental::COSH.of(&z) }

        /// Returns the hyperbolic tangent of `z`.
        "tanh" fn tanh(_, z: Number) -> Number { transcendental::TANH.of(&z) }

        /// Returns the flonum nearest to `x`.
        "real->flonum" fn real_to_flonum(_, x: Real) -> f64 { x.to_float() }
    }
}
