//! Scheme's numeric tower: reading, writing and arithmetic. Knows nothing of any other value.

mod grammar;
mod read;
mod write;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

pub use grammar::is_number;

/// The most digits an exact literal may have, counting the zeros that its exponent stands for.
pub const MAX_DIGITS: usize = 100_000;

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
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Error::NotANumber => "not a number",
            Error::TooLarge => "exact number too large",
            Error::DivisionByZero => "division by zero",
            Error::NotFinite => "an infinity or a NaN has no exact value",
        })
    }
}

impl std::error::Error for Error {}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Number {
        integer.to_i64().map_or_else(|| Number::Bignum(Box::new(integer)), Number::Fixnum)
    }
}

impl From<BigRational> for Number {
    fn from(ratio: BigRational) -> Number {
        if ratio.denom().is_one() { ratio.into_raw().0.into() } else { Number::Ratio(Box::new(ratio)) }
    }
}

impl Number {
    /// The number with these two real parts. It is real only if `imaginary` is an exact zero.
    pub fn rectangular(real: Number, imaginary: Number) -> Number {
        if imaginary == Number::Fixnum(0) { real } else { Number::Complex(Box::new((real, imaginary))) }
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
}

/// The greatest common divisor, by Euclid's method while the operands differ much in size.
fn gcd(left: &BigInt, right: &BigInt) -> BigInt {
    let (mut left, mut right) = (left.clone(), right.clone());
    while right.bits() > 64 {
        (left, right) = (right.clone(), left % right);
    }
    if right.bits() == 0 { left.gcd(&right) } else { right.gcd(&(left % &right)) }
}

/// `numerator / denominator` in lowest terms. The denominator is positive.
fn reduced(numerator: BigInt, denominator: BigInt) -> Number {
    let divisor = gcd(&numerator, &denominator);
    BigRational::new_raw(numerator / &divisor, denominator / divisor).into()
}
