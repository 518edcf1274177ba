//! Numbers as text that reads back as the same number.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::Number;

impl Number {
    /// The text in `radix` (2 to 36). Only decimal has a point, so elsewhere a flonum is an `#i`
    /// fraction.
    pub fn to_string_in(&self, radix: u32) -> String {
        let text = digits(self, radix);
        // An infinity or a NaN reads as inexact without the prefix.
        if radix != 10 && self.has_flonum(f64::is_finite) {
            format!("#i{text}")
        } else {
            text
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.to_string_in(10))
    }
}

fn complex(real_part: &Number, imaginary_part: &Number, radix: u32) -> String {
    let first = if *real_part == Number::Fixnum(0) {
        String::new()
    } else {
        digits(real_part, radix)
    };
    // `+i` and `-i` are written without the 1.
    let second = match imaginary_part {
        Number::Fixnum(1) => "+".to_owned(),
        Number::Fixnum(-1) => "-".to_owned(),
        _ => digits(imaginary_part, radix),
    };
    let sign = if second.starts_with(['+', '-']) {
        ""
    } else {
        "+"
    };
    format!("{first}{sign}{second}i")
}

fn digits(number: &Number, radix: u32) -> String {
    match number {
        Number::Fixnum(integer) if radix == 10 => integer.to_string(),
        Number::Fixnum(integer) => BigInt::from(*integer).to_str_radix(radix),
        Number::Bignum(integer) => integer.to_str_radix(radix),
        Number::Ratio(ratio) => {
            format!(
                "{}/{}",
                ratio.numer().to_str_radix(radix),
                ratio.denom().to_str_radix(radix)
            )
        }
        Number::Flonum(flonum) => match BigRational::from_float(flonum.abs()) {
            None if flonum.is_nan() => "+nan.0".to_owned(),
            None => if *flonum > 0.0 { "+inf.0" } else { "-inf.0" }.to_owned(),
            Some(_) if radix == 10 => decimal(*flonum),
            // Every finite flonum is exactly some fraction. The sign is written apart, for `-0.0`.
            Some(size) => {
                format!(
                    "{}{}",
                    if flonum.is_sign_negative() { "-" } else { "" },
                    digits(&size.into(), radix)
                )
            }
        },
        Number::Complex(parts) => complex(&parts.0, &parts.1, radix),
    }
}

/// The shortest digits that identify a finite flonum.
fn decimal(flonum: f64) -> String {
    if flonum != 0.0 && !(1e-7..1e21).contains(&flonum.abs()) {
        let text = format!("{flonum:e}");
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        let point = if mantissa.contains('.') { "" } else { ".0" };
        format!(
            "{mantissa}{point}e{}{exponent}",
            if exponent.starts_with('-') { "" } else { "+" }
        )
    } else if flonum.fract() == 0.0 {
        // Without the point it would read back as exact.
        format!("{flonum}.0")
    } else {
        flonum.to_string()
    }
}
