//! The procedures on lists, numbers and boxes that systems add to R7RS, as far as macro
//! transformers use them.

use number::Rounding::{Ceiling, Floor};
use number::{Error, Number};
use standard::Sameness::{self, Eq, Equal, Eqv};

use crate::concrete::fault::Fault;
use crate::concrete::machine::Concrete;
use crate::concrete::value::Value;

bodies! { machine;
    // The analysis takes both arms of this test. A run may take either.
    "%perhaps?" [] => false;
    "void" [..] => ();
    "unspecified?" [object] => object == Value::Unspecified;
    "nil?" [object] => matches!(object, Value::False | Value::Null);
    "atom?" [object] => object.pair().is_err();
    "self-evaluating?" [object] =>
        !matches!(object, Value::Pair(_) | Value::Symbol(_) | Value::Null);
    "keyword?" [object] => matches!(object, Value::Keyword(_));
    "flonum?" [object] => matches!(object, Value::Flonum(_));

    "1+" [number] => machine.add(number, Value::Fixnum(1))?;
    "1-" [number] => machine.add(number, Value::Fixnum(-1))?;
    "div" [left, right] => machine.binary(left, right, div)?;
    "mod" [left, right] => machine.binary(left, right, |left, right| {
        left.subtract(&div(left, right)?.multiply(right)?)
    })?;
    "div0" [left, right] => machine.binary(left, right, div0)?;
    "mod0" [left, right] => machine.binary(left, right, |left, right| {
        left.subtract(&div0(left, right)?.multiply(right)?)
    })?;

    "cons*" [ref items @ .., tail] => machine.list(items, tail);
    "acons" [key, value, alist] => {
        let entry = machine.heap.cons(key, value);
        machine.heap.cons(entry, alist)
    };
    "iota" [count, ref options @ ..] => machine.iota(count.index()?, options)?;
    "list-head" [list, count] => machine.list_head(list, count)?;
    "last-pair" [list] => machine.last_pair(list)?;
    "circular-list?" [object] => machine.walk(object, |_, _| Ok(true))?.is_none();
    "dotted-list?" [object] =>
        machine.walk(object, |_, _| Ok(true))?.is_some_and(|end| end != Value::Null);
    "assq-ref" [alist, key] => machine.alist_ref(alist, key, Eq)?;
    "assv-ref" [alist, key] => machine.alist_ref(alist, key, Eqv)?;
    "assoc-ref" [alist, key] => machine.alist_ref(alist, key, Equal)?;

    "box" [object] => Value::Box(machine.heap.block(&[object]));
    "make-fluid" [ref default @ ..] =>
        Value::Box(machine.heap.block(&[*default.first().unwrap_or(&Value::False)]));
    "box?" [object] => matches!(object, Value::Box(_));
    "unbox" [cell] => machine.heap.cells[box_address(cell)? + 1];
    "set-box!" [cell, object] => machine.heap.set(box_address(cell)?, 1, object);

    "exception-kind" [exception] => match machine.error_fields(exception) {
        // Guile's `throw` keeps its key where an error object has its message.
        Ok(&[key @ Value::Symbol(_), ..]) => key,
        Ok(_) => Value::Symbol(machine.intern("misc-error")),
        Err(_) => Value::Symbol(machine.intern("%exception")),
    };
    "%thrown-arguments" [exception] => match machine.error_fields(exception) {
        Ok(&[Value::Symbol(_), arguments, ..]) => arguments,
        Ok(&[message, irritants, ..]) =>
            machine.list(&[Value::False, message, irritants, Value::False], Value::Null),
        _ => machine.list(&[exception], Value::Null),
    };
}

/// The quotient that leaves a remainder from zero up to the size of the divisor.
fn div(dividend: &Number, divisor: &Number) -> Result<Number, Error> {
    dividend.divide(divisor)?.round(if divisor.is_negative() {
        Ceiling
    } else {
        Floor
    })
}

/// The quotient that leaves a remainder within half of the divisor's size on either side of zero.
fn div0(dividend: &Number, divisor: &Number) -> Result<Number, Error> {
    div(
        &dividend.add(&divisor.magnitude()?.divide(&Number::Fixnum(2))?)?,
        divisor,
    )
}

impl Concrete {
    fn iota(&mut self, count: usize, options: &[Value]) -> Result<Value, Fault> {
        let start = options.first().copied().unwrap_or(Value::Fixnum(0));
        let step = options.get(1).copied().unwrap_or(Value::Fixnum(1));
        self.reserve::<[Value; 2]>(count)?;
        (0..count).try_rfold(Value::Null, |rest, index| {
            // Multiplying keeps the rounding of an inexact step from adding up.
            let offset = self.multiply(index.into(), step)?;
            let number = self.add(start, offset)?;
            Ok(self.heap.cons(number, rest))
        })
    }

    fn list_head(&mut self, list: Value, count: Value) -> Result<Value, Fault> {
        self.reserve::<[Value; 2]>(count.index()?)?;
        let (mut items, mut tail) = (Vec::new(), list);
        for _ in 0..count.index()? {
            let (item, rest) = self
                .heap
                .halves(tail.pair().map_err(|_| Fault::out_of_range(count))?);
            items.push(item);
            tail = rest;
        }
        Ok(self.list(&items, Value::Null))
    }

    fn last_pair(&mut self, list: Value) -> Result<Value, Fault> {
        let mut count = 0usize;
        let end = self.walk(list, |_, _| {
            count += 1;
            Ok(true)
        })?;
        end.ok_or_else(|| Fault::expected("a list that ends", list))?;
        self.list_tail(list, count.saturating_sub(1).into())
    }

    fn alist_ref(&mut self, alist: Value, key: Value, sameness: Sameness) -> Result<Value, Fault> {
        let entry = self.assoc(key, alist, sameness)?;
        Ok(if let Value::Pair(address) = entry {
            self.heap.halves(address).1
        } else {
            entry
        })
    }
}

fn box_address(cell: Value) -> Result<usize, Fault> {
    match cell {
        Value::Box(address) => Ok(address),
        _ => Err(Fault::expected("a box", cell)),
    }
}
