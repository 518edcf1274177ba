//! The values of the concrete machine.

use ir::{LambdaId, Symbol};
use standard::Kinds;

use super::bodies::Builtin;
use super::fault::Fault;
use super::stack::{Chain, Env, Kont};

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
    Primitive(&'static Builtin),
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

/// Two numbers in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Halves(u64);

impl Halves {
    #[inline]
    pub(super) const fn new(low: usize, high: u32) -> Halves {
        Halves(low as u64 | (high as u64) << 32)
    }

    #[inline]
    pub(super) fn low(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    pub(super) fn high(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub(super) fn with_low(self, low: usize) -> Halves {
        Halves::new(low, self.high())
    }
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

    /// A count or a position.
    #[inline]
    pub(super) fn index(self) -> Result<usize, Fault> {
        match self {
            Value::Fixnum(index) if index >= 0 => Ok(index as usize),
            _ => Err(Fault::expected("a non-negative exact integer", self)),
        }
    }

    #[inline]
    pub(super) fn char(self) -> Result<char, Fault> {
        if let Value::Char(character) = self {
            Ok(character.get())
        } else {
            Err(Fault::expected("a character", self))
        }
    }

    pub(super) fn symbol(self) -> Result<Symbol, Fault> {
        if let Value::Symbol(symbol) = self {
            Ok(symbol)
        } else {
            Err(Fault::expected("a symbol", self))
        }
    }

    /// The address of a pair.
    #[inline]
    pub(super) fn pair(self) -> Result<usize, Fault> {
        if let Value::Pair(address) = self {
            Ok(address)
        } else {
            Err(Fault::expected("a pair", self))
        }
    }
}

impl super::Concrete {
    pub fn kind(&self, value: Value) -> Kinds {
        match value {
            Value::Unspecified => Kinds::UNSPECIFIED,
            Value::Eof => Kinds::EOF,
            Value::Null => Kinds::NULL,
            Value::False => Kinds::FALSE,
            Value::True => Kinds::TRUE,
            Value::Fixnum(_) => Kinds::INTEGER,
            Value::Number(_)
                if self
                    .heap
                    .number(value)
                    .is_ok_and(|number| number.is_integer()) =>
            {
                Kinds::INTEGER
            }
            Value::Flonum(_) | Value::Number(_) => Kinds::FRACTION,
            Value::Char(_) => Kinds::CHAR,
            Value::Symbol(_) => Kinds::SYMBOL,
            Value::Keyword(_) => Kinds::KEYWORD,
            Value::Primitive(_) | Value::Closure(_) | Value::Continuation(_) => Kinds::PROCEDURE,
            Value::Pair(_) => Kinds::PAIR,
            Value::Vector(_) => Kinds::VECTOR,
            Value::Record(_) => Kinds::RECORD,
            Value::RecordType(_) => Kinds::RECORD_TYPE,
            Value::Condition(_) => Kinds::CONDITION,
            Value::Promise(_) => Kinds::PROMISE,
            Value::Box(_) => Kinds::BOX,
            Value::Values(_) => Kinds::VALUES,
            Value::String(_) => Kinds::STRING,
            Value::Bytevector(_) => Kinds::BYTEVECTOR,
            Value::Port(_) => Kinds::PORT,
            Value::Table(_) => Kinds::TABLE,
            Value::Foreign(_) | Value::Environment(_) => Kinds::OTHER,
            Value::Unassigned
            | Value::Header(_)
            | Value::Moved(_)
            | Value::Env(_)
            | Value::Chain(_) => Kinds::empty(),
        }
    }
}
