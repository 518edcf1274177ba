//! Arithmetic. Fixnums and flonums take a short way, and all else goes through the whole tower.

use std::cmp::Ordering;

use number::Rounding::{self, Ceiling, Floor, Nearest, Truncate};
use number::{Error, MAX_BITS, Number};

use super::body::chain;
use crate::concrete::fault::Fault;
use crate::concrete::machine::Concrete;
use crate::concrete::value::Value;
use crate::concrete::value::Value::{Fixnum, Flonum};

bodies! { machine;
    "number?" [object] => is_number(object);
    "complex?" [object] => is_number(object);
    "real?" [object] => is_number(object) && machine.heap.number(object)?.is_real();
    "rational?" [object] => is_number(object) && machine.heap.number(object)?.is_rational();
    "integer?" [object] => is_number(object) && machine.heap.number(object)?.is_integer();
    "exact-integer?" [object] => machine.kind(object) == standard::Kinds::INTEGER;
    "exact?" [number] => machine.heap.number(number)?.is_exact();
    "inexact?" [number] => !machine.heap.number(number)?.is_exact();
    "finite?" [number] => !machine.heap.number(number)?.has_flonum(|part| !part.is_finite());
    "infinite?" [number] => machine.heap.number(number)?.has_flonum(f64::is_infinite);
    "nan?" [number] => machine.heap.number(number)?.has_flonum(f64::is_nan);

    "=" [ref numbers @ ..] => chain(numbers, |left, right| machine.numbers_equal(left, right))?;
    "<" [ref reals @ ..] =>
        chain(reals, |left, right| machine.ordered(left, right, Ordering::is_lt))?;
    ">" [ref reals @ ..] =>
        chain(reals, |left, right| machine.ordered(left, right, Ordering::is_gt))?;
    "<=" [ref reals @ ..] =>
        chain(reals, |left, right| machine.ordered(left, right, Ordering::is_le))?;
    ">=" [ref reals @ ..] =>
        chain(reals, |left, right| machine.ordered(left, right, Ordering::is_ge))?;
    "zero?" [number] => machine.numbers_equal(number, Fixnum(0))?;
    "positive?" [real] => machine.ordered(real, Fixnum(0), Ordering::is_gt)?;
    "negative?" [real] => machine.ordered(real, Fixnum(0), Ordering::is_lt)?;
    "even?" [integer] => machine.is_even(integer)?;
    "odd?" [integer] => !machine.is_even(integer)?;
    "max" [first, ref others @ ..] => machine.extreme(first, others, Ordering::is_gt)?;
    "min" [first, ref others @ ..] => machine.extreme(first, others, Ordering::is_lt)?;

    "+" [ref numbers @ ..] => machine.reduce(numbers, 0, Concrete::add)?;
    "*" [ref numbers @ ..] => machine.reduce(numbers, 1, Concrete::multiply)?;
    "-" [ref numbers @ ..] => machine.reduce(numbers, 0, Concrete::subtract)?;
    "/" [ref numbers @ ..] => machine.reduce(numbers, 1, Concrete::divide)?;
    "square" [number] => machine.multiply(number, number)?;
    "abs" [real] => machine.unary(machine.real(real)?, Number::magnitude)?;
    "quotient" [left, right] => machine.divide_integers(left, right, Truncate)?.0;
    "remainder" [left, right] => machine.divide_integers(left, right, Truncate)?.1;
    "modulo" [left, right] => machine.divide_integers(left, right, Floor)?.1;
    "truncate-quotient" [left, right] => machine.divide_integers(left, right, Truncate)?.0;
    "truncate-remainder" [left, right] => machine.divide_integers(left, right, Truncate)?.1;
    "floor-quotient" [left, right] => machine.divide_integers(left, right, Floor)?.0;
    "floor-remainder" [left, right] => machine.divide_integers(left, right, Floor)?.1;
    "gcd" [ref integers @ ..] => machine.reduce(integers, 0, |machine, left, right| {
        machine.binary(left, right, Number::gcd)
    })?;
    "lcm" [ref integers @ ..] => machine.reduce(integers, 1, |machine, left, right| {
        machine.binary(left, right, Number::lcm)
    })?;
    "numerator" [rational] => machine.unary(rational, Number::numerator)?;
    "denominator" [rational] => machine.unary(rational, Number::denominator)?;
    "floor" [real] => machine.unary(real, |real| real.round(Floor))?;
    "ceiling" [real] => machine.unary(real, |real| real.round(Ceiling))?;
    "truncate" [real] => machine.unary(real, |real| real.round(Truncate))?;
    "round" [real] => machine.unary(real, |real| real.round(Nearest))?;
    "rationalize" [real, tolerance] => machine.binary(real, tolerance, Number::rationalize)?;
    "exact" [number] => machine.unary(number, Number::to_exact)?;
    "inexact" [number] => machine.total(number, Number::to_inexact)?;

    "expt" [base, exponent] => {
        let bits = machine.heap.number(base)?.bits_of_power(&*machine.heap.number(exponent)?);
        // A power that is too large is refused at once, with an error that can be handled.
        machine.spend_on_bits(if bits > MAX_BITS { 0 } else { bits })?;
        machine.binary(base, exponent, Number::expt)?
    };
    "sqrt" [number] => machine.unary(number, Number::sqrt)?;
    "%integer-sqrt" [integer] => {
        let is_integer = machine.kind(integer) == standard::Kinds::INTEGER;
        if !is_integer || machine.heap.number(integer)?.is_negative() {
            return Err(Fault::expected("a non-negative exact integer", integer));
        }
        machine.unary(integer, |integer| Ok(integer.integer_sqrt().ok_or(Error::NotAnInteger)?.0))?
    };
    "exp" [number] => machine.total(number, Number::exp)?;
    "log" [number, ref base @ ..] => match *base {
        [base, ..] =>
            machine.binary(number, base, |number, base| number.log().divide(&base.log()))?,
        [] => machine.total(number, Number::log)?,
    };
    "sin" [number] => machine.total(number, Number::sin)?;
    "cos" [number] => machine.total(number, Number::cos)?;
    "tan" [number] => machine.total(number, Number::tan)?;
    "asin" [number] => machine.total(number, Number::asin)?;
    "acos" [number] => machine.total(number, Number::acos)?;
    "atan" [number, ref abscissa @ ..] => match *abscissa {
        [abscissa, ..] => machine.of_reals(number, abscissa, Number::atan2)?,
        [] => machine.total(number, Number::atan)?,
    };

    "make-rectangular" [real, imaginary] => machine.of_reals(real, imaginary, |real, imaginary| {
        Number::rectangular(real.clone(), imaginary.clone())
    })?;
    "make-polar" [magnitude, angle] => machine.of_reals(magnitude, angle, |magnitude, angle| {
        Number::polar(magnitude.clone(), angle)
    })?;
    "real-part" [number] => machine.total(number, |number| number.parts().0.clone())?;
    "imag-part" [number] => machine.total(number, |number| number.parts().1.clone())?;
    "magnitude" [number] => machine.unary(number, Number::magnitude)?;
    "angle" [number] => machine.total(number, Number::angle)?;

    "number->string" [number, ref options @ ..] => {
        machine.spend_on_bits(machine.heap.number(number)?.bits())?;
        let text = machine.heap.number(number)?.to_string_in(radix(options)?);
        machine.heap.string(&text)
    };
    "string->number" [string, ref options @ ..] => {
        let text = machine.text(string)?;
        let number = machine.parse_number(&text, radix(options)?)?;
        number.map_or(Value::False, |number| machine.heap.number_value(number))
    };
}

fn is_number(value: Value) -> bool {
    matches!(value, Fixnum(_) | Flonum(_) | Value::Number(_))
}

fn radix(options: &[Value]) -> Result<u32, Fault> {
    match *options {
        [] => Ok(10),
        [Fixnum(radix @ 2..=36), ..] => Ok(radix as u32),
        [other, ..] => Err(Fault::expected("a radix from 2 to 36", other)),
    }
}

impl Concrete {
    /// Arithmetic on numbers of this size takes up to quadratic time.
    fn spend_on_bits(&mut self, bits: u64) -> Result<(), Fault> {
        let words = (bits / 128) as usize;
        self.spend(words.saturating_mul(words))
    }

    pub(super) fn parse_number(&mut self, text: &str, radix: u32) -> Result<Option<Number>, Fault> {
        match Number::parse(text, radix) {
            Ok(number) => self
                .spend_on_bits(number.bits().max(text.len() as u64))
                .map(|()| Some(number)),
            Err(Error::TooLarge) => Err(Error::TooLarge.into()),
            Err(_) => Ok(None),
        }
    }

    fn real(&self, value: Value) -> Result<Value, Fault> {
        if self.heap.number(value)?.is_real() {
            Ok(value)
        } else {
            Err(Fault::expected("a real number", value))
        }
    }

    #[inline(never)]
    fn on_numbers<T>(
        &mut self,
        left: Value,
        right: Value,
        operation: impl Fn(&Number, &Number) -> Result<T, Error>,
    ) -> Result<T, Fault> {
        // Fuel is taken first, since an operation cannot be stopped half-way.
        self.spend_on_bits(self.heap.number(left)?.bits() + self.heap.number(right)?.bits())?;
        Ok(operation(
            &*self.heap.number(left)?,
            &*self.heap.number(right)?,
        )?)
    }

    pub(super) fn binary(
        &mut self,
        left: Value,
        right: Value,
        operation: impl Fn(&Number, &Number) -> Result<Number, Error>,
    ) -> Result<Value, Fault> {
        let result = self.on_numbers(left, right, operation)?;
        self.spend(result.bits() as usize / 512)?;
        Ok(self.heap.number_value(result))
    }

    pub(super) fn unary(
        &mut self,
        number: Value,
        operation: impl Fn(&Number) -> Result<Number, Error>,
    ) -> Result<Value, Fault> {
        self.binary(number, Fixnum(0), |number, _| operation(number))
    }

    fn total(&mut self, number: Value, operation: fn(&Number) -> Number) -> Result<Value, Fault> {
        self.unary(number, |number| Ok(operation(number)))
    }

    fn of_reals(
        &mut self,
        left: Value,
        right: Value,
        operation: fn(&Number, &Number) -> Number,
    ) -> Result<Value, Fault> {
        self.binary(self.real(left)?, self.real(right)?, |left, right| {
            Ok(operation(left, right))
        })
    }

    /// Combines numbers from the left. A sole one is combined with `identity`, as `(- x)` requires.
    #[inline]
    pub(super) fn reduce(
        &mut self,
        numbers: &[Value],
        identity: i64,
        combine: impl Fn(&mut Self, Value, Value) -> Result<Value, Fault>,
    ) -> Result<Value, Fault> {
        let (first, others) = match numbers {
            &[left, right] => return combine(self, left, right),
            [first, others @ ..] if !others.is_empty() => (*first, others),
            _ => (Fixnum(identity), numbers),
        };
        others
            .iter()
            .try_fold(first, |so_far, &next| combine(self, so_far, next))
    }

    #[inline]
    fn arithmetic(
        &mut self,
        (left, right): (Value, Value),
        on_fixnums: impl Fn(i64, i64) -> Option<i64>,
        on_flonums: impl Fn(f64, f64) -> f64,
        on_any: fn(&Number, &Number) -> Result<Number, Error>,
    ) -> Result<Value, Fault> {
        let short = match (left, right) {
            // On overflow there is no short answer, and the tower makes a bignum.
            (Fixnum(left), Fixnum(right)) => on_fixnums(left, right).map(Fixnum),
            (Flonum(left), Flonum(right)) => Some(on_flonums(left.get(), right.get()).into()),
            // An exact zero is left to the tower: it keeps the sign of `-0.0`, and is no divisor.
            (Fixnum(left), Flonum(right)) if left != 0 => {
                Some(on_flonums(left as f64, right.get()).into())
            }
            (Flonum(left), Fixnum(right)) if right != 0 => {
                Some(on_flonums(left.get(), right as f64).into())
            }
            _ => None,
        };
        short.map_or_else(|| self.binary(left, right, on_any), Ok)
    }

    #[inline]
    pub(super) fn add(&mut self, left: Value, right: Value) -> Result<Value, Fault> {
        self.arithmetic(
            (left, right),
            i64::checked_add,
            |left, right| left + right,
            Number::add,
        )
    }

    #[inline]
    fn subtract(&mut self, left: Value, right: Value) -> Result<Value, Fault> {
        self.arithmetic(
            (left, right),
            i64::checked_sub,
            |left, right| left - right,
            Number::subtract,
        )
    }

    #[inline]
    pub(super) fn multiply(&mut self, left: Value, right: Value) -> Result<Value, Fault> {
        self.arithmetic(
            (left, right),
            i64::checked_mul,
            |left, right| left * right,
            Number::multiply,
        )
    }

    #[inline]
    fn divide(&mut self, left: Value, right: Value) -> Result<Value, Fault> {
        // A remainder calls for a ratio, and a zero divisor for an error. The tower gives both.
        let whole = |left: i64, right| match left.checked_rem(right) {
            Some(0) => Some(left / right),
            _ => None,
        };
        self.arithmetic(
            (left, right),
            whole,
            |left, right| left / right,
            Number::divide,
        )
    }

    #[inline]
    fn divide_integers(
        &mut self,
        left: Value,
        right: Value,
        rounding: Rounding,
    ) -> Result<(Value, Value), Fault> {
        match (left, right, rounding) {
            // A positive divisor cannot overflow, and makes Euclid's division round down.
            (Fixnum(left), Fixnum(right @ 1..), Truncate) => {
                Ok((Fixnum(left / right), Fixnum(left % right)))
            }
            (Fixnum(left), Fixnum(right @ 1..), Floor) => Ok((
                Fixnum(left.div_euclid(right)),
                Fixnum(left.rem_euclid(right)),
            )),
            _ => {
                let (quotient, remainder) = self.on_numbers(left, right, |left, right| {
                    left.divide_integers(right, rounding)
                })?;
                Ok((
                    self.heap.number_value(quotient),
                    self.heap.number_value(remainder),
                ))
            }
        }
    }

    fn is_even(&mut self, integer: Value) -> Result<bool, Fault> {
        if let Fixnum(integer) = integer {
            Ok(integer % 2 == 0)
        } else {
            Ok(self.heap.number(integer)?.is_even()?)
        }
    }

    #[inline]
    fn numbers_equal(&mut self, left: Value, right: Value) -> Result<bool, Fault> {
        match (left, right) {
            (Fixnum(left), Fixnum(right)) => Ok(left == right),
            (Flonum(left), Flonum(right)) => Ok(left.get() == right.get()),
            _ => self.on_numbers(left, right, |left, right| Ok(left.equals(right))),
        }
    }

    #[inline]
    fn ordered(
        &mut self,
        left: Value,
        right: Value,
        accepts: impl Fn(Ordering) -> bool,
    ) -> Result<bool, Fault> {
        let order = match (left, right) {
            (Fixnum(left), Fixnum(right)) => Some(left.cmp(&right)),
            (Flonum(left), Flonum(right)) => left.get().partial_cmp(&right.get()),
            // A large fixnum would be rounded as a flonum, so a mixed pair has no short way.
            _ => self.on_numbers(left, right, Number::compare)?,
        };
        // Every comparison with a NaN is false.
        Ok(order.is_some_and(accepts))
    }

    /// The real that beats all the others, inexact if any of them is. A NaN beats everything.
    fn extreme(
        &mut self,
        first: Value,
        others: &[Value],
        beats: fn(Ordering) -> bool,
    ) -> Result<Value, Fault> {
        others.iter().try_fold(self.real(first)?, |best, &next| {
            self.binary(best, next, |best, next| {
                let wins = next
                    .compare(best)?
                    .map_or(next.has_flonum(f64::is_nan), beats);
                let winner = if wins { next } else { best };
                Ok(if best.is_exact() && next.is_exact() {
                    winner.clone()
                } else {
                    winner.to_inexact()
                })
            })
        })
    }
}
