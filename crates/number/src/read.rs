//! The value of a numeric literal.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::grammar::{Literal, Magnitude, Real, Shape};
use crate::integer::reduced;
use crate::{Error, MAX_DIGITS, Number};

impl Number {
    /// Reads `text` in `radix` (2 to 36), unless a prefix names another.
    /// An exact literal of more than [`MAX_DIGITS`] digits is [`Error::TooLarge`].
    pub fn parse(text: &str, radix: u32) -> Result<Number, Error> {
        if !(2..=36).contains(&radix) {
            return Err(Error::NotANumber);
        }
        // Most literals are small integers, and need no grammar.
        if let Ok(integer) = i64::from_str_radix(text, radix) {
            return Ok(Number::Fixnum(integer));
        }
        let literal = Literal::scan(text, radix).ok_or(Error::NotANumber)?;
        match literal.shape {
            Shape::Real(real) => literal.value(real),
            Shape::Rectangular(real, imaginary) => Ok(Number::rectangular(
                literal.value(real)?,
                literal.value(imaginary)?,
            )),
            Shape::Polar(magnitude, angle) => {
                // Sines are inexact, so `#e` must be applied to the result too.
                let number = Number::polar(literal.value(magnitude)?, &literal.value(angle)?);
                if literal.exact == Some(true) {
                    number.to_exact()
                } else {
                    Ok(number)
                }
            }
        }
    }
}

impl Literal<'_> {
    fn value(&self, real: Real) -> Result<Number, Error> {
        // A `#` stands for an unknown digit, and so makes the number inexact.
        let written_exactly = match real.magnitude {
            Magnitude::Integer(digits) => !digits.ends_with('#'),
            Magnitude::Ratio(above, below) => !above.ends_with('#') && !below.ends_with('#'),
            _ => false,
        };
        if self.exact.unwrap_or(written_exactly) {
            let (numerator, denominator) = self.fraction(real.magnitude)?;
            if denominator.is_zero() {
                return Err(Error::DivisionByZero);
            }
            return Ok(reduced(
                if real.negative { -numerator } else { numerator },
                denominator,
            ));
        }
        let size = self.flonum(real.magnitude)?;
        // The sign is applied last, so that `-0.0` keeps it.
        Ok(Number::Flonum(if real.negative && !size.is_nan() {
            -size
        } else {
            size
        }))
    }

    fn flonum(&self, magnitude: Magnitude) -> Result<f64, Error> {
        match magnitude {
            Magnitude::Infinity => Ok(f64::INFINITY),
            Magnitude::NotANumber => Ok(f64::NAN),
            Magnitude::Decimal {
                whole,
                fraction,
                exponent,
            } => {
                let exponent = if exponent.is_empty() { "0" } else { exponent };
                // Rust's parser rounds correctly, and takes any exponent.
                format!("{whole}.{fraction}e{exponent}")
                    .replace('#', "0")
                    .parse()
                    .map_err(|_| Error::NotANumber)
            }
            Magnitude::Integer(_) | Magnitude::Ratio(..) => Ok(match self.fraction(magnitude)? {
                // `#i1/0` is an infinity, and `#i0/0` a NaN.
                (above, below) if below.is_zero() => Number::from(above).to_f64() / 0.0,
                (above, below) => reduced(above, below).to_f64(),
            }),
        }
    }

    /// The numerator and the denominator, as written.
    fn fraction(&self, magnitude: Magnitude) -> Result<(BigInt, BigInt), Error> {
        match magnitude {
            Magnitude::Infinity | Magnitude::NotANumber => Err(Error::NotFinite),
            Magnitude::Integer(digits) => Ok((self.integer(digits)?, 1.into())),
            Magnitude::Ratio(above, below) => Ok((self.integer(above)?, self.integer(below)?)),
            Magnitude::Decimal {
                whole,
                fraction,
                exponent,
            } => {
                let digits = self.integer(&format!("{whole}{fraction}"))?;
                let exponent: i32 = if exponent.is_empty() {
                    0
                } else {
                    exponent.parse().map_err(|_| Error::TooLarge)?
                };
                // A short text such as `#e1e999999999` must be refused before the power is
                // computed.
                if whole.len() + fraction.len() + exponent.unsigned_abs() as usize > MAX_DIGITS {
                    return Err(Error::TooLarge);
                }
                let shift = exponent - fraction.len() as i32;
                let scale = BigInt::from(10).pow(shift.unsigned_abs());
                Ok(if shift < 0 {
                    (digits, scale)
                } else {
                    (digits * scale, 1.into())
                })
            }
        }
    }

    fn integer(&self, digits: &str) -> Result<BigInt, Error> {
        if digits.len() > MAX_DIGITS {
            return Err(Error::TooLarge);
        }
        BigInt::parse_bytes(digits.replace('#', "0").as_bytes(), self.radix)
            .ok_or(Error::NotANumber)
    }
}
