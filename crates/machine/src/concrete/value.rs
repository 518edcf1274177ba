//! The values of the concrete machine.

use ir::{LambdaId, Symbol};
use standard::Primitive;

use super::address::{Chain, Env, Halves, Kont};

/// A value, or another cell of the store. Rust's equality on values is Scheme's `eq?`.
///
/// Every payload is one whole word, so that a value travels in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Unspecified,
    Eof,
    Null,
    False,
    True,
    Fixnum(i64),
    Flonum(Flonum),
    Char(Char),
    Symbol(Symbol),
    Keyword(Symbol),
    Foreign(u64),
    Primitive(&'static Primitive),
    /// The lambda, and the address of its environment.
    Closure(Halves),
    Continuation(Kont),

    /// The address of two cells.
    Pair(usize),
    // The addresses of blocks: a header and then the fields.
    Vector(usize),
    /// Its type, and then its fields.
    Record(usize),
    /// Its name, its parent or `#f`, and the names of its fields.
    RecordType(usize),
    /// Its message, its irritants and its class.
    Condition(usize),
    Promise(usize),
    Box(usize),
    /// The list of its import sets, or `#f` for the program's own top level.
    Environment(usize),
    /// No values or several.
    Values(usize),

    // The indices of objects whose contents are not cells.
    String(usize),
    Bytevector(usize),
    /// Any number that is neither a fixnum nor a flonum.
    Number(usize),
    Port(usize),
    Table(usize),

    // What no program can see.
    Unassigned,
    /// The number of fields in a block, and a label.
    Header(Halves),
    /// Where the collector has put the object that started here.
    Moved(usize),
    Env(Env),
    Chain(Chain),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Flonum(u64);

impl Flonum {
    #[inline]
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Char(u64);

impl Char {
    #[inline]
    pub fn get(self) -> char {
        char::from_u32(self.0 as u32).unwrap_or_default()
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Value {
        if truth { Value::True } else { Value::False }
    }
}

impl From<f64> for Value {
    #[inline]
    fn from(real: f64) -> Value {
        Value::Flonum(Flonum(real.to_bits()))
    }
}

impl From<char> for Value {
    #[inline]
    fn from(character: char) -> Value {
        Value::Char(Char(character.into()))
    }
}

impl From<u8> for Value {
    #[inline]
    fn from(byte: u8) -> Value {
        Value::Fixnum(byte.into())
    }
}

impl From<usize> for Value {
    #[inline]
    fn from(count: usize) -> Value {
        Value::Fixnum(count as i64)
    }
}

impl From<()> for Value {
    #[inline]
    fn from((): ()) -> Value {
        Value::Unspecified
    }
}

impl Value {
    /// Whether it is all in the word, and so the same wherever the collector puts things.
    #[inline]
    pub(super) fn is_immediate(self) -> bool {
        use Value::*;
        matches!(
            self,
            Unspecified | Eof | Null | False | True | Fixnum(_) | Flonum(_) | Char(_)
        ) || matches!(self, Symbol(_) | Keyword(_) | Foreign(_) | Primitive(_))
    }

    pub fn lambda(self) -> Option<LambdaId> {
        if let Value::Closure(closure) = self {
            Some(LambdaId(closure.high()))
        } else {
            None
        }
    }
}
