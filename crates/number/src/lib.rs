//! Scheme's numeric tower: reading, writing and arithmetic. Knows nothing of any other value.

use num_bigint::BigInt;
use num_rational::BigRational;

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
