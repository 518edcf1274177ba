//! Scheme's numeric tower: reading, writing and arithmetic. Knows nothing of any other value.

mod arithmetic;
mod grammar;
mod integer;
mod read;
#[cfg(test)]
mod tests;
mod transcendental;
mod write;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

pub use grammar::is_number;
pub use integer::{Bitwise, Rounding};

/// The most digits an exact literal may have, counting the zeros that its exponent stands for.
pub const MAX_DIGITS: usize = 100_000;

/// The most bits that a product, a power or a shift may have: about five million digits.
pub const MAX_BITS: u64 = 1 << 24;

/// A number, always in the first variant that can hold it.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Fixnum(i64),
    Bignum(Box<BigInt>),
    Ratio(Box<BigRational>),
    Flonum(f64),
    /// The real and the imaginary part, neither of them complex.
    Complex(Box<(Number, Number)>),
}

/// Why there is no number to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    NotANumber,
    TooLarge,
    DivisionByZero,
    /// An infinity or a NaN was to be made exact.
    NotFinite,
    NotReal,
    NotAnInteger,
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Error::NotANumber => "not a number",
            Error::TooLarge => "exact number too large",
            Error::DivisionByZero => "division by zero",
            Error::NotFinite => "an infinity or a NaN has no exact value",
            Error::NotReal => "expected a real number",
            Error::NotAnInteger => "expected an integer",
        })
    }
}

impl std::error::Error for Error {}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Number {
        integer
            .to_i64()
            .map_or_else(|| Number::Bignum(Box::new(integer)), Number::Fixnum)
    }
}

impl From<BigRational> for Number {
    fn from(ratio: BigRational) -> Number {
        if ratio.denom().is_one() {
            // Each number has one form, so that equality of variants is equality of exact numbers.
            ratio.into_raw().0.into()
        } else {
            Number::Ratio(Box::new(ratio))
        }
    }
}

impl Number {
    /// The number with these two real parts. It is real only if `imaginary` is an exact zero.
    pub fn rectangular(real: Number, imaginary: Number) -> Number {
        if imaginary == Number::Fixnum(0) {
            real
        } else {
            Number::Complex(Box::new((real, imaginary)))
        }
    }

    /// The number with this real magnitude and angle.
    pub fn polar(magnitude: Number, angle: &Number) -> Number {
        if *angle == Number::Fixnum(0) {
            return magnitude;
        }
        let (magnitude, angle) = (magnitude.to_f64(), angle.to_f64());
        Number::rectangular(
            Number::Flonum(magnitude * angle.cos()),
            Number::Flonum(magnitude * angle.sin()),
        )
    }

    /// The real part and the imaginary part.
    pub fn parts(&self) -> (&Number, &Number) {
        match self {
            Number::Complex(parts) => (&parts.0, &parts.1),
            real => (real, &Number::Fixnum(0)),
        }
    }

    /// The nearest flonum to the real part.
    pub fn to_f64(&self) -> f64 {
        match self {
            Number::Fixnum(integer) => *integer as f64,
            Number::Bignum(integer) => integer.to_f64().unwrap_or(f64::NAN),
            Number::Ratio(ratio) => ratio.to_f64().unwrap_or(f64::NAN),
            Number::Flonum(real) => *real,
            Number::Complex(parts) => parts.0.to_f64(),
        }
    }

    pub fn is_real(&self) -> bool {
        !matches!(self, Number::Complex(_))
    }

    pub fn is_rational(&self) -> bool {
        self.is_real() && !self.has_flonum(|part| !part.is_finite())
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Number::Fixnum(_) | Number::Bignum(_) => true,
            // The fraction of an infinity is a NaN, so that is no integer.
            Number::Flonum(real) => real.fract() == 0.0,
            Number::Ratio(_) | Number::Complex(_) => false,
        }
    }

    pub fn is_exact(&self) -> bool {
        !self.has_flonum(|_| true)
    }

    pub fn is_zero(&self) -> bool {
        self.equals(&Number::Fixnum(0))
    }

    /// Whether either part is a flonum that passes `test`.
    pub fn has_flonum(&self, test: impl Fn(f64) -> bool) -> bool {
        let (real, imaginary) = self.parts();
        [real, imaginary]
            .into_iter()
            .any(|part| matches!(part, Number::Flonum(part) if test(*part)))
    }

    /// Scheme's `eqv?`, which tells `0.0` from `-0.0` and takes a NaN to be itself.
    pub fn is_eqv(&self, other: &Number) -> bool {
        match (self, other) {
            (Number::Flonum(left), Number::Flonum(right)) => {
                left.to_bits() == right.to_bits() || (left.is_nan() && right.is_nan())
            }
            (Number::Complex(left), Number::Complex(right)) => {
                left.0.is_eqv(&right.0) && left.1.is_eqv(&right.1)
            }
            _ => self == other,
        }
    }

    /// The size of its exact parts, on which the cost of arithmetic depends.
    pub fn bits(&self) -> u64 {
        match self {
            Number::Fixnum(integer) => (u64::BITS - integer.unsigned_abs().leading_zeros()).into(),
            Number::Bignum(integer) => integer.bits(),
            Number::Ratio(ratio) => ratio.numer().bits() + ratio.denom().bits(),
            Number::Flonum(_) => 0,
            Number::Complex(parts) => parts.0.bits() + parts.1.bits(),
        }
    }

    pub fn to_inexact(&self) -> Number {
        match self {
            Number::Complex(parts) => {
                Number::rectangular(parts.0.to_inexact(), parts.1.to_inexact())
            }
            real => Number::Flonum(real.to_f64()),
        }
    }

    pub fn to_exact(&self) -> Result<Number, Error> {
        match self {
            // Such a flonum fits in a fixnum, so the cast loses nothing.
            Number::Flonum(real) if real.fract() == 0.0 && real.abs() < 1e18 => {
                Ok(Number::Fixnum(*real as i64))
            }
            Number::Flonum(real) => BigRational::from_float(*real)
                .map(Number::from)
                .ok_or(Error::NotFinite),
            Number::Complex(parts) => Ok(Number::rectangular(
                parts.0.to_exact()?,
                parts.1.to_exact()?,
            )),
            exact => Ok(exact.clone()),
        }
    }

    /// The result of an exact computation, made inexact if any operand was.
    fn infected_by(self, operands: &[&Number]) -> Number {
        if operands.iter().all(|operand| operand.is_exact()) {
            self
        } else {
            self.to_inexact()
        }
    }
}
