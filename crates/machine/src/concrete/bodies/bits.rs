//! Exact integers as strings of bits, in two's complement.

use number::Bitwise::{self, And, Or, Xor};

use crate::concrete::fault::Fault;
use crate::concrete::machine::Concrete;
use crate::concrete::value::Value;
use crate::concrete::value::Value::Fixnum;

bodies! { machine;
    "bitwise-and" [ref integers @ ..] => machine.bitwise(integers, And)?;
    "bitwise-ior" [ref integers @ ..] => machine.bitwise(integers, Or)?;
    "bitwise-xor" [ref integers @ ..] => machine.bitwise(integers, Xor)?;
    "bitwise-not" [integer] => machine.invert(integer)?;
    "bitwise-if" [mask, ones, zeros] => {
        // Flipping the bits of `zeros` that differ and are in the mask gives those of `ones` there.
        let differences = machine.bitwise(&[ones, zeros], Xor)?;
        let taken = machine.bitwise(&[mask, differences], And)?;
        machine.bitwise(&[zeros, taken], Xor)?
    };
    "bitwise-length" [integer] => {
        // A negative integer needs as many bits as its complement.
        let positive = if machine.heap.number(integer)?.is_negative() {
            machine.invert(integer)?
        } else {
            // The empty shift only checks that it is an exact integer.
            machine.shift(integer, 0)?
        };
        machine.heap.number(positive)?.bits() as usize
    };
    "bitwise-arithmetic-shift" [integer, count] => {
        let Fixnum(count) = count else { return Err(Fault::expected("a fixnum", count)) };
        machine.shift(integer, count)?
    };
    "bitwise-arithmetic-shift-left" [integer, count] =>
        machine.shift(integer, count.index()? as i64)?;
    "bitwise-arithmetic-shift-right" [integer, count] =>
        machine.shift(integer, -(count.index()? as i64))?;
    "bitwise-bit-set?" [integer, position] => machine.has_bit(integer, position)?;
    "logbit?" [position, integer] => machine.has_bit(integer, position)?;
    "logtest" [left, right] => machine.bitwise(&[left, right], And)? != Fixnum(0);
    "bitwise-bit-field" [integer, start, end] => {
        let beyond = machine.shift(Fixnum(-1), end.index()? as i64)?;
        let mask = machine.invert(beyond)?;
        let kept = machine.bitwise(&[integer, mask], And)?;
        machine.shift(kept, -(start.index()? as i64))?
    };
}

impl Concrete {
    fn bitwise(&mut self, integers: &[Value], operation: Bitwise) -> Result<Value, Fault> {
        self.reduce(
            integers,
            // -1 has every bit set, and so changes nothing under `and`.
            if operation == And { -1 } else { 0 },
            |machine, left, right| match (left, right, operation) {
                (Fixnum(left), Fixnum(right), And) => Ok(Fixnum(left & right)),
                (Fixnum(left), Fixnum(right), Or) => Ok(Fixnum(left | right)),
                (Fixnum(left), Fixnum(right), Xor) => Ok(Fixnum(left ^ right)),
                _ => machine.binary(left, right, |left, right| left.bitwise(right, operation)),
            },
        )
    }

    fn invert(&mut self, integer: Value) -> Result<Value, Fault> {
        self.bitwise(&[integer, Fixnum(-1)], Xor)
    }

    fn shift(&mut self, integer: Value, count: i64) -> Result<Value, Fault> {
        match (integer, count) {
            (Fixnum(integer), -63..=0) => Ok(Fixnum(integer >> -count)),
            // If shifting back restores it, no bit was lost.
            (Fixnum(integer), 1..=63) if integer << count >> count == integer => {
                Ok(Fixnum(integer << count))
            }
            _ => self.unary(integer, |integer| integer.shift(count)),
        }
    }

    fn has_bit(&mut self, integer: Value, position: Value) -> Result<bool, Fault> {
        let shifted = self.shift(integer, -(position.index()? as i64))?;
        Ok(self.bitwise(&[shifted, Fixnum(1)], And)? == Fixnum(1))
    }
}
