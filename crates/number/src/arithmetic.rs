//! The four operations and comparison, on any numbers.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::Number::{Bignum, Complex, Fixnum, Flonum, Ratio};
use crate::integer::reduced;
use crate::{Error, MAX_BITS, Number};

/// Two operands, brought to the first level of the tower that holds both.
enum Level<'a> {
    Integers(Cow<'a, BigInt>, Cow<'a, BigInt>),
    /// Each as a numerator and a positive denominator.
    Ratios((BigInt, BigInt), (BigInt, BigInt)),
    Flonums(f64, f64),
    Complexes((&'a Number, &'a Number), (&'a Number, &'a Number)),
}

fn level<'a>(left: &'a Number, right: &'a Number) -> Result<Level<'a>, Error> {
    Ok(match (left, right) {
        // The order of these arms is that of the tower, from the top.
        (Complex(_), _) | (_, Complex(_)) => Level::Complexes(left.parts(), right.parts()),
        (Flonum(_), _) | (_, Flonum(_)) => Level::Flonums(left.to_f64(), right.to_f64()),
        (Ratio(_), _) | (_, Ratio(_)) => Level::Ratios(left.fraction()?, right.fraction()?),
        _ => Level::Integers(left.integer()?, right.integer()?),
    })
}

fn check_product(left: &Number, right: &Number) -> Result<(), Error> {
    // A product has at most the bits of both factors, so it is refused before it is made.
    if left.bits() + right.bits() > MAX_BITS {
        Err(Error::TooLarge)
    } else {
        Ok(())
    }
}

impl Number {
    pub fn add(&self, other: &Number) -> Result<Number, Error> {
        Ok(match level(self, other)? {
            Level::Integers(left, right) => (&*left + &*right).into(),
            Level::Ratios(left, right) => {
                // A sum of ratios multiplies their denominators.
                check_product(self, other)?;
                reduced(left.0 * &right.1 + right.0 * &left.1, left.1 * right.1)
            }
            // An exact zero changes nothing, where `0.0` would lose the sign of `-0.0`.
            Level::Flonums(..) if *self == Fixnum(0) => other.clone(),
            Level::Flonums(..) if *other == Fixnum(0) => self.clone(),
            Level::Flonums(left, right) => Flonum(left + right),
            Level::Complexes(left, right) => {
                Number::rectangular(left.0.add(right.0)?, left.1.add(right.1)?)
            }
        })
    }

    pub fn subtract(&self, other: &Number) -> Result<Number, Error> {
        self.add(&other.negate())
    }

    pub fn negate(&self) -> Number {
        match self {
            // The most negative fixnum has no fixnum as its opposite.
            Fixnum(integer) => integer
                .checked_neg()
                .map_or_else(|| (-BigInt::from(*integer)).into(), Fixnum),
            Bignum(integer) => (-&**integer).into(),
            Ratio(ratio) => (-&**ratio).into(),
            Flonum(real) => Flonum(-real),
            Complex(parts) => Number::rectangular(parts.0.negate(), parts.1.negate()),
        }
    }

    pub fn multiply(&self, other: &Number) -> Result<Number, Error> {
        check_product(self, other)?;
        Ok(match level(self, other)? {
            Level::Integers(left, right) => (&*left * &*right).into(),
            Level::Ratios(left, right) => reduced(left.0 * right.0, left.1 * right.1),
            Level::Flonums(left, right) => Flonum(left * right),
            // The general rule would multiply an infinite part by zero, and make a NaN.
            Level::Complexes(left, _) if other.is_real() => {
                Number::rectangular(left.0.multiply(other)?, left.1.multiply(other)?)
            }
            Level::Complexes(..) if self.is_real() => other.multiply(self)?,
            Level::Complexes(left, right) => Number::rectangular(
                left.0
                    .multiply(right.0)?
                    .subtract(&left.1.multiply(right.1)?)?,
                left.0.multiply(right.1)?.add(&left.1.multiply(right.0)?)?,
            ),
        })
    }

    /// Only an exact zero is an error as a divisor.
    pub fn divide(&self, other: &Number) -> Result<Number, Error> {
        if *other == Fixnum(0) {
            return Err(Error::DivisionByZero);
        }
        check_product(self, other)?;
        Ok(match level(self, other)? {
            Level::Integers(left, right) => reduced(left.into_owned(), right.into_owned()),
            Level::Ratios(left, right) => reduced(left.0 * right.1, left.1 * right.0),
            Level::Flonums(left, right) => Flonum(left / right),
            Level::Complexes(left, _) if other.is_real() => {
                Number::rectangular(left.0.divide(other)?, left.1.divide(other)?)
            }
            Level::Complexes(_, (real, imaginary)) => {
                // Multiplying above and below by the conjugate leaves a real divisor.
                let conjugate = Number::rectangular(real.clone(), imaginary.negate());
                self.multiply(&conjugate)?.divide(&other.norm()?)?
            }
        })
    }

    /// The square of the magnitude.
    pub(crate) fn norm(&self) -> Result<Number, Error> {
        let (real, imaginary) = self.parts();
        real.multiply(real)?.add(&imaginary.multiply(imaginary)?)
    }

    /// Scheme's `=`.
    pub fn equals(&self, other: &Number) -> bool {
        // Parts are real, so comparing them cannot fail.
        let (left, right) = (self.parts(), other.parts());
        let same = |left: &Number, right| left.compare(right) == Ok(Some(Ordering::Equal));
        same(left.0, right.0) && same(left.1, right.1)
    }

    /// The order of two reals, or `None` if either is a NaN. Nothing is rounded, so it is
    /// transitive.
    pub fn compare(&self, other: &Number) -> Result<Option<Ordering>, Error> {
        // A flonum holds any integer of up to 53 bits exactly.
        let is_exact_flonum = |number: &Number| {
            matches!(number, Flonum(_)) || (number.is_integer() && number.bits() <= 53)
        };
        if let (Fixnum(left), Fixnum(right)) = (self, other) {
            return Ok(Some(left.cmp(right)));
        }
        Ok(match level(self, other)? {
            Level::Integers(left, right) => Some(left.cmp(&right)),
            // Denominators are positive, so multiplying across keeps the order.
            Level::Ratios(left, right) => Some((left.0 * right.1).cmp(&(right.0 * left.1))),
            Level::Flonums(left, right) if is_exact_flonum(self) && is_exact_flonum(other) => {
                left.partial_cmp(&right)
            }
            // An infinity or a NaN compares with every finite number as it does with zero.
            Level::Flonums(left, _) if !self.is_rational() => left.partial_cmp(&0.0),
            Level::Flonums(_, right) if !other.is_rational() => 0.0.partial_cmp(&right),
            // Making the flonum exact loses nothing, where making the other inexact might.
            Level::Flonums(..) => self.to_exact()?.compare(&other.to_exact()?)?,
            Level::Complexes(..) => return Err(Error::NotReal),
        })
    }

    pub fn is_negative(&self) -> bool {
        self.compare(&Fixnum(0)) == Ok(Some(Ordering::Less))
    }
}
