//! Literal data.

use number::Number;
use standard::Kinds;

use crate::Symbol;

crate::id!(pub DatumId);

/// Parts are ids, so data may be shared or cyclic, and no depth of nesting overflows a drop.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Unspecified,
    Eof,
    Null,
    Boolean(bool),
    Number(Number),
    Char(char),
    Symbol(Symbol),
    Keyword(Symbol),
    String(Box<str>),
    Bytevector(Box<[u8]>),
    /// At least one item; the tail of a proper list is [`Datum::Null`].
    List {
        items: Box<[DatumId]>,
        tail: DatumId,
    },
    Vector(Box<[DatumId]>),
    /// A value that only the machine's host understands, such as an identifier in a macro.
    Foreign(u32),
}

impl Datum {
    pub fn kind(&self) -> Kinds {
        match self {
            Datum::Unspecified => Kinds::UNSPECIFIED,
            Datum::Eof => Kinds::EOF,
            Datum::Null => Kinds::NULL,
            Datum::Boolean(false) => Kinds::FALSE,
            Datum::Boolean(true) => Kinds::TRUE,
            Datum::Number(Number::Fixnum(_) | Number::Bignum(_)) => Kinds::INTEGER,
            Datum::Number(_) => Kinds::FRACTION,
            Datum::Char(_) => Kinds::CHAR,
            Datum::Symbol(_) => Kinds::SYMBOL,
            Datum::Keyword(_) => Kinds::KEYWORD,
            Datum::String(_) => Kinds::STRING,
            Datum::Bytevector(_) => Kinds::BYTEVECTOR,
            Datum::List { .. } => Kinds::PAIR,
            Datum::Vector(_) => Kinds::VECTOR,
            Datum::Foreign(_) => Kinds::OTHER,
        }
    }
}
