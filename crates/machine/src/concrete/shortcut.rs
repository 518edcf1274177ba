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
            _ => return None,
        })
    }
}
