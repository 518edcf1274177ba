//! Roots, powers, logarithms and trigonometry. A result is exact where that is cheap to know, and
//! is complex only where no real one exists.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use num_complex::Complex64;

use crate::Number::{Bignum, Complex, Fixnum, Flonum, Ratio};
use crate::{Error, MAX_BITS, Number};

impl From<Complex64> for Number {
    fn from(number: Complex64) -> Number {
        Number::rectangular(Flonum(number.re), Flonum(number.im))
    }
}

impl Number {
    fn to_complex(&self) -> Complex64 {
        let (real, imaginary) = self.parts();
        Complex64::new(real.to_f64(), imaginary.to_f64())
    }

    /// Applies a function that is real on all reals, and is `at_zero` at an exact zero.
    fn entire(
        &self,
        at_zero: i64,
        on_real: fn(f64) -> f64,
        on_complex: fn(Complex64) -> Complex64,
    ) -> Number {
        match self {
            Fixnum(0) => Fixnum(at_zero),
            Complex(_) => on_complex(self.to_complex()).into(),
            _ => Flonum(on_real(self.to_f64())),
        }
    }

    pub fn exp(&self) -> Number {
        self.entire(1, f64::exp, Complex64::exp)
    }

    pub fn sin(&self) -> Number {
        self.entire(0, f64::sin, Complex64::sin)
    }

    pub fn cos(&self) -> Number {
        self.entire(1, f64::cos, Complex64::cos)
    }

    pub fn tan(&self) -> Number {
        self.entire(0, f64::tan, Complex64::tan)
    }

    pub fn atan(&self) -> Number {
        self.entire(0, f64::atan, Complex64::atan)
    }

    pub fn asin(&self) -> Number {
        // Beyond 1 there is no real answer.
        if self.to_f64().abs() > 1.0 {
            self.to_complex().asin().into()
        } else {
            self.entire(0, f64::asin, Complex64::asin)
        }
    }

    pub fn acos(&self) -> Number {
        match self {
            Fixnum(1) => Fixnum(0),
            _ if !self.is_real() || self.to_f64().abs() > 1.0 => {
                (FRAC_PI_2 - self.to_complex().asin()).into()
            }
            _ => Flonum(self.to_f64().acos()),
        }
    }

    pub fn log(&self) -> Number {
        match self {
            Fixnum(1) => Fixnum(0),
            Complex(_) => self.to_complex().ln().into(),
            // log(-x) = log(x) + πi.
            _ if self.is_negative() => {
                Number::rectangular(self.negate().log().to_inexact(), Flonum(PI))
            }
            // A bignum can be far beyond the largest flonum.
            Bignum(integer) => {
                let excess = integer.bits().saturating_sub(1000);
                Flonum(Number::from(&**integer >> excess).to_f64().ln() + excess as f64 * LN_2)
            }
            _ => Flonum(self.to_f64().ln()),
        }
    }

    pub fn magnitude(&self) -> Result<Number, Error> {
        Ok(match self {
            Complex(_) if self.is_exact() => self.norm()?.sqrt()?,
            Complex(_) => Flonum(self.to_complex().norm()),
            Flonum(real) => Flonum(real.abs()),
            _ if self.is_negative() => self.negate(),
            _ => self.clone(),
        })
    }

    pub fn angle(&self) -> Number {
        let (real, imaginary) = self.parts();
        imaginary.atan2(real)
    }

    /// The angle of the point whose ordinate this real is.
    pub fn atan2(&self, abscissa: &Number) -> Number {
        if *self == Fixnum(0) && abscissa.is_exact() && !abscissa.is_negative() {
            return Fixnum(0);
        }
        Flonum(self.to_f64().atan2(abscissa.to_f64()))
    }

    pub fn sqrt(&self) -> Result<Number, Error> {
        Ok(match self {
            // A root with no real part has a non-negative imaginary one, whatever the sign of the
            // zero.
            Complex(parts) if parts.1.is_zero() && parts.0.is_negative() => {
                Complex64::new(0.0, (-parts.0.to_f64()).sqrt()).into()
            }
            Complex(_) => self
                .exact_complex_sqrt()?
                .unwrap_or_else(|| self.to_complex().sqrt().into()),
            _ if self.is_negative() => Number::rectangular(Fixnum(0), self.negate().sqrt()?),
            Flonum(real) => Flonum(real.sqrt()),
            // The roots of the two parts give an exact answer if there is one, and work where the
            // ratio is beyond the range of flonums.
            Ratio(_) => match self
                .numerator()?
                .sqrt()?
                .divide(&self.denominator()?.sqrt()?)?
            {
                root if root.is_exact() || !self.to_f64().is_normal() => root,
                _ => Flonum(self.to_f64().sqrt()),
            },
            Fixnum(_) | Bignum(_) => match self.integer_sqrt() {
                Some((root, Fixnum(0))) => root,
                // The root can fit in a flonum when the number does not.
                Some((root, _)) if self.to_f64().is_infinite() => root.to_inexact(),
                _ => Flonum(self.to_f64().sqrt()),
            },
        })
    }

    fn exact_complex_sqrt(&self) -> Result<Option<Number>, Error> {
        let (magnitude, (real, imaginary)) = (self.magnitude()?, self.parts());
        if !magnitude.is_exact() {
            return Ok(None);
        }
        // If (a + bi)² = z, then a² = (|z| + Re z) / 2 and b = Im z / 2a.
        let root = magnitude.add(real)?.divide(&Fixnum(2))?.sqrt()?;
        let other = imaginary.divide(&root.add(&root)?)?;
        if !root.is_exact() {
            return Ok(None);
        }
        Ok(Some(Number::rectangular(root, other)))
    }

    /// An upper bound on the bits in [`Number::expt`], to weigh before computing it.
    pub fn bits_of_power(&self, exponent: &Number) -> u64 {
        match exponent {
            // Powers of 0, 1, -1 and flonums do not grow.
            Fixnum(_) | Bignum(_) if self.bits() > 1 => {
                (self.bits() as f64 * exponent.to_f64().abs()) as u64
            }
            _ => 0,
        }
    }

    pub fn expt(&self, exponent: &Number) -> Result<Number, Error> {
        match (self, exponent) {
            (_, Fixnum(0)) => Ok(Fixnum(1).infected_by(&[self])),
            (Flonum(base), Fixnum(_) | Bignum(_)) => Ok(Flonum(base.powf(exponent.to_f64()))),
            (_, Fixnum(_) | Bignum(_)) => self.integer_power(exponent),
            // Going by the square root keeps `(expt 4 1/2)` exact.
            (_, Ratio(ratio)) if *ratio.denom() == 2.into() => {
                self.sqrt()?.expt(&exponent.numerator()?)
            }
            _ if self.is_real()
                && exponent.is_real()
                && (!self.is_negative() || exponent.is_integer()) =>
            {
                Ok(Flonum(self.to_f64().powf(exponent.to_f64())))
            }
            _ if !self.is_zero() => Ok(self.log().multiply(exponent)?.exp()),
            // The base is zero, which has no logarithm.
            _ if exponent.to_f64() > 0.0 => Ok(Fixnum(0).infected_by(&[self, exponent])),
            _ => Err(Error::DivisionByZero),
        }
    }

    fn integer_power(&self, exponent: &Number) -> Result<Number, Error> {
        // A power that fits in a word needs no bignum on the way.
        if let (&Fixnum(base), &Fixnum(exponent)) = (self, exponent)
            && let Ok(exponent) = u32::try_from(exponent)
            && let Some(power) = base.checked_pow(exponent)
        {
            return Ok(Fixnum(power));
        }
        if self.bits_of_power(exponent) > MAX_BITS {
            return Err(Error::TooLarge);
        }
        let count = exponent.integer()?;
        let mut power = Fixnum(1);
        // Square and multiply, from the highest bit of the exponent.
        for bit in (0..count.bits()).rev() {
            power = power.multiply(&power)?;
            if count.magnitude().bit(bit) {
                power = power.multiply(self)?;
            }
        }
        if exponent.is_negative() {
            Fixnum(1).divide(&power)
        } else {
            Ok(power)
        }
    }
}
