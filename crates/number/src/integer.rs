//! Operations on integers and ratios: rounding, division with remainder, divisors and bits.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{FromPrimitive, Signed, Zero};

use crate::Number::{Bignum, Complex, Fixnum, Flonum, Ratio};
use crate::{Error, MAX_BITS, Number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// To the nearest integer, and to the even one from half-way.
    Nearest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

impl Number {
    fn exact_integer(&self) -> Result<Cow<'_, BigInt>, Error> {
        if self.is_exact() {
            self.integer()
        } else {
            Err(Error::NotAnInteger)
        }
    }

    /// The value of an integer, exact or not.
    pub(crate) fn integer(&self) -> Result<Cow<'_, BigInt>, Error> {
        match self {
            Fixnum(integer) => Ok(Cow::Owned((*integer).into())),
            Bignum(integer) => Ok(Cow::Borrowed(integer)),
            Flonum(real) if self.is_integer() => BigInt::from_f64(*real)
                .map(Cow::Owned)
                .ok_or(Error::NotAnInteger),
            _ => Err(Error::NotAnInteger),
        }
    }

    /// The numerator and the positive denominator of a rational, exact or not.
    pub(crate) fn fraction(&self) -> Result<(BigInt, BigInt), Error> {
        match self {
            Ratio(ratio) => Ok((ratio.numer().clone(), ratio.denom().clone())),
            Flonum(_) => self.to_exact()?.fraction(),
            Complex(_) => Err(Error::NotReal),
            _ => Ok((self.integer()?.into_owned(), 1.into())),
        }
    }

    pub fn numerator(&self) -> Result<Number, Error> {
        Ok(Number::from(self.fraction()?.0).infected_by(&[self]))
    }

    pub fn denominator(&self) -> Result<Number, Error> {
        Ok(Number::from(self.fraction()?.1).infected_by(&[self]))
    }

    pub fn is_even(&self) -> Result<bool, Error> {
        Ok(self.integer()?.is_even())
    }

    pub fn round(&self, rounding: Rounding) -> Result<Number, Error> {
        Ok(match self {
            Fixnum(_) | Bignum(_) => self.clone(),
            Ratio(ratio) => divide(ratio.numer(), ratio.denom(), rounding).0.into(),
            Flonum(real) => Flonum(match rounding {
                Rounding::Floor => real.floor(),
                Rounding::Ceiling => real.ceil(),
                Rounding::Truncate => real.trunc(),
                Rounding::Nearest => real.round_ties_even(),
            }),
            Complex(_) => return Err(Error::NotReal),
        })
    }

    /// The rounded quotient of two integers, and the remainder.
    pub fn divide_integers(
        &self,
        divisor: &Number,
        rounding: Rounding,
    ) -> Result<(Number, Number), Error> {
        let (above, below) = (self.integer()?, divisor.integer()?);
        if below.is_zero() {
            return Err(Error::DivisionByZero);
        }
        let (quotient, remainder) = divide(&above, &below, rounding);
        let result = |integer| Number::from(integer).infected_by(&[self, divisor]);
        Ok((result(quotient), result(remainder)))
    }

    pub fn gcd(&self, other: &Number) -> Result<Number, Error> {
        Ok(Number::from(gcd(&*self.integer()?, &*other.integer()?)).infected_by(&[self, other]))
    }

    pub fn lcm(&self, other: &Number) -> Result<Number, Error> {
        let divisor = self.gcd(other)?;
        // Both numbers are zero.
        if divisor.is_zero() {
            Ok(divisor)
        } else {
            self.divide(&divisor)?.multiply(other)?.magnitude()
        }
    }

    /// The greatest integer whose square is at most this non-negative integer, and what is left
    /// over.
    pub fn integer_sqrt(&self) -> Option<(Number, Number)> {
        let integer = self
            .integer()
            .ok()
            .filter(|integer| !integer.is_negative())?;
        let root = integer.sqrt();
        let left_over = &*integer - &root * &root;
        Some((root.into(), left_over.into()))
    }

    /// The simplest rational that differs from this real by no more than `tolerance`.
    pub fn rationalize(&self, tolerance: &Number) -> Result<Number, Error> {
        if !self.is_real() || !tolerance.is_real() {
            return Err(Error::NotReal);
        }
        // As in R6RS: an infinite tolerance gives 0, unless the number is infinite too.
        if !self.is_rational() || !tolerance.is_rational() {
            let (centre, width) = (self.to_f64(), tolerance.to_f64());
            return Ok(Flonum(if tolerance.is_rational() {
                centre
            } else {
                (centre / width).abs()
            }));
        }
        // Simplicity ignores the sign, so the search is among positive numbers.
        let (centre, width) = (
            self.to_exact()?.magnitude()?,
            tolerance.to_exact()?.magnitude()?,
        );
        let size = simplest(
            centre.subtract(&width)?.fraction()?,
            centre.add(&width)?.fraction()?,
        );
        Ok(if self.is_negative() {
            size.negate()
        } else {
            size
        }
        .infected_by(&[self, tolerance]))
    }

    pub fn bitwise(&self, other: &Number, operation: Bitwise) -> Result<Number, Error> {
        let (left, right) = (self.exact_integer()?, other.exact_integer()?);
        Ok(Number::from(match operation {
            Bitwise::And => &*left & &*right,
            Bitwise::Or => &*left | &*right,
            Bitwise::Xor => &*left ^ &*right,
        }))
    }

    /// Shifts left, or right for a negative `count`.
    pub fn shift(&self, count: i64) -> Result<Number, Error> {
        let (integer, distance) = (self.exact_integer()?, count.unsigned_abs());
        if count < 0 {
            // A longer shift gives the same 0 or -1.
            Ok((&*integer >> distance.min(integer.bits())).into())
        } else if integer.bits() + distance > MAX_BITS {
            Err(Error::TooLarge)
        } else {
            Ok((&*integer << distance).into())
        }
    }
}

fn divide(above: &BigInt, below: &BigInt, rounding: Rounding) -> (BigInt, BigInt) {
    if rounding == Rounding::Truncate {
        return above.div_rem(below);
    }
    // Each other rounding is the floor, or one more.
    let (quotient, remainder) = above.div_mod_floor(below);
    let upward = match rounding {
        Rounding::Ceiling => !remainder.is_zero(),
        Rounding::Nearest => match (remainder.magnitude() * 2u8).cmp(below.magnitude()) {
            Ordering::Equal => quotient.is_odd(),
            side => side.is_gt(),
        },
        Rounding::Floor | Rounding::Truncate => false,
    };
    if upward {
        (quotient + 1, remainder - below)
    } else {
        (quotient, remainder)
    }
}

/// Euclid's method: the library's binary one takes a pass over the larger operand for each of its
/// bits.
fn gcd(left: &BigInt, right: &BigInt) -> BigInt {
    let (mut left, mut right) = (left.abs(), right.abs());
    while !right.is_zero() {
        left %= &right;
        std::mem::swap(&mut left, &mut right);
    }
    left
}

/// `numerator / denominator` in lowest terms. The denominator is not zero.
pub(crate) fn reduced(numerator: BigInt, denominator: BigInt) -> Number {
    // The sign moves to the numerator.
    let divisor = gcd(&numerator, &denominator) * denominator.signum();
    BigRational::new_raw(numerator / &divisor, denominator / divisor).into()
}

/// The simplest rational between two fractions, of which `high` is not negative: the continued
/// fraction that they share, ended as early as possible.
fn simplest(mut low: (BigInt, BigInt), mut high: (BigInt, BigInt)) -> Number {
    // The interval holds 0, which is the simplest of all.
    if !low.0.is_positive() {
        return Fixnum(0);
    }
    let (mut previous, mut current) = (
        (BigInt::ZERO, BigInt::from(1)),
        (BigInt::from(1), BigInt::ZERO),
    );
    loop {
        let (whole, remainder) = low.0.div_rem(&low.1);
        // An integer lies in the interval, and the least such ends the fraction.
        let is_last = remainder.is_zero() || whole < &high.0 / &high.1;
        let term = if is_last && !remainder.is_zero() {
            whole + 1
        } else {
            whole
        };
        let next = (
            &term * &current.0 + previous.0,
            &term * &current.1 + previous.1,
        );
        if is_last {
            return reduced(next.0, next.1);
        }
        (previous, current) = (current, next);
        // Taking reciprocals of what is left swaps the two ends.
        (low, high) = ((high.1.clone(), high.0 - term * high.1), (low.1, remainder));
    }
}
