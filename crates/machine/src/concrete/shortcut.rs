//! The commonest cases of the commonest primitives, computed without a call.

use super::heap::Heap;
use super::value::Value::{self, Fixnum, Pair};

#[derive(Clone, Copy)]
pub enum Shortcut {
    None,
    Car,
    Cdr,
    Cons,
    IsPair,
    IsNull,
    Not,
    IsEq,
    Add,
    Subtract,
    Equal,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Increment,
    Decrement,
    BitwiseAnd,
    IsEqv,
    VectorRef,
    False,
}

impl Shortcut {
    /// The shortcut for the body that has this key.
    pub fn for_key(key: &str) -> Shortcut {
        match key {
            "car" => Shortcut::Car,
            "cdr" => Shortcut::Cdr,
            "cons" => Shortcut::Cons,
            "pair?" => Shortcut::IsPair,
            "null?" => Shortcut::IsNull,
            "not" => Shortcut::Not,
            "eq?" => Shortcut::IsEq,
            "+" => Shortcut::Add,
            "-" => Shortcut::Subtract,
            "=" => Shortcut::Equal,
            "<" => Shortcut::Less,
            ">" => Shortcut::Greater,
            "<=" => Shortcut::LessOrEqual,
            ">=" => Shortcut::GreaterOrEqual,
            "1+" => Shortcut::Increment,
            "1-" => Shortcut::Decrement,
            "bitwise-and" => Shortcut::BitwiseAnd,
            "eqv?" => Shortcut::IsEqv,
            "vector-ref" => Shortcut::VectorRef,
            "%perhaps?" => Shortcut::False,
            _ => Shortcut::None,
        }
    }

    /// What the body would give. Errors, overflow and all other cases are left to the body.
    #[inline(always)]
    pub fn take(self, heap: &mut Heap, arguments: &[Value]) -> Option<Value> {
        Some(match (self, arguments) {
            (Shortcut::Car, &[Pair(address)]) => heap.cells[address],
            (Shortcut::Cdr, &[Pair(address)]) => heap.cells[address + 1],
            (Shortcut::Cons, &[car, cdr]) => heap.cons(car, cdr),
            (Shortcut::IsPair, &[object]) => matches!(object, Pair(_)).into(),
            (Shortcut::IsNull, &[object]) => matches!(object, Value::Null).into(),
            (Shortcut::Not, &[object]) => matches!(object, Value::False).into(),
            (Shortcut::IsEq, &[left, right]) => (left == right).into(),
            (Shortcut::Add, &[Fixnum(left), Fixnum(right)]) => Fixnum(left.checked_add(right)?),
            (Shortcut::Subtract, &[Fixnum(left), Fixnum(right)]) => {
                Fixnum(left.checked_sub(right)?)
            }
            (Shortcut::Equal, &[Fixnum(left), Fixnum(right)]) => (left == right).into(),
            (Shortcut::Less, &[Fixnum(left), Fixnum(right)]) => (left < right).into(),
            (Shortcut::Greater, &[Fixnum(left), Fixnum(right)]) => (left > right).into(),
            (Shortcut::LessOrEqual, &[Fixnum(left), Fixnum(right)]) => (left <= right).into(),
            (Shortcut::GreaterOrEqual, &[Fixnum(left), Fixnum(right)]) => (left >= right).into(),
            (Shortcut::Increment, &[Fixnum(integer)]) => Fixnum(integer.checked_add(1)?),
            (Shortcut::Decrement, &[Fixnum(integer)]) => Fixnum(integer.checked_sub(1)?),
            (Shortcut::BitwiseAnd, &[Fixnum(left), Fixnum(right)]) => Fixnum(left & right),
            // Only flonums and numbers in the store can be `eqv?` without being `eq?`.
            (Shortcut::IsEqv, &[left, right])
                if !matches!(left, Value::Flonum(_) | Value::Number(_)) =>
            {
                (left == right).into()
            }
            (Shortcut::VectorRef, &[Value::Vector(address), Fixnum(index)]) => {
                *heap.fields(address).get(usize::try_from(index).ok()?)?
            }
            (Shortcut::False, &[]) => Value::False,
            _ => return None,
        })
    }
}
