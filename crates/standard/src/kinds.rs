//! The disjoint kinds into which all values fall.

bitflags::bitflags! {
    /// A set of kinds. Every value has exactly one.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Kinds: u32 {
        const FALSE = 1;
        const TRUE = 1 << 1;
        const NULL = 1 << 2;
        const EOF = 1 << 3;
        /// A result that the standard leaves open. A system may use any value for it, so no test on
        /// it is ever decided.
        const UNSPECIFIED = 1 << 4;
        /// An exact integer.
        const INTEGER = 1 << 5;
        /// Any other number, `2.0` included.
        const FRACTION = 1 << 6;
        const CHAR = 1 << 7;
        const SYMBOL = 1 << 8;
        const KEYWORD = 1 << 9;
        const STRING = 1 << 10;
        const BYTEVECTOR = 1 << 11;
        const PORT = 1 << 12;
        const PROCEDURE = 1 << 13;
        const PAIR = 1 << 14;
        const VECTOR = 1 << 15;
        const RECORD = 1 << 16;
        const RECORD_TYPE = 1 << 17;
        /// An error object or a condition.
        const CONDITION = 1 << 18;
        const PROMISE = 1 << 19;
        /// A hash table: its keys are field 0 and its values field 1.
        const TABLE = 1 << 20;
        /// A cell with one field: a box, a fluid, a variable object.
        const BOX = 1 << 21;
        /// Whatever else a system has: environments, character sets, syntax objects.
        const OTHER = 1 << 22;
        /// No values or several, on their way to a continuation. Field 0 is the list of them.
        const VALUES = 1 << 23;
    }
}

impl Kinds {
    pub const BOOLEAN: Kinds = Kinds::FALSE.union(Kinds::TRUE);
    pub const NUMBER: Kinds = Kinds::INTEGER.union(Kinds::FRACTION);
    pub const LIST: Kinds = Kinds::NULL.union(Kinds::PAIR);
    /// What a variable can hold.
    pub const ANY: Kinds = Kinds::all().difference(Kinds::VALUES);
    /// The kinds whose values hold other values.
    pub const CONTAINER: Kinds = Kinds::PAIR
        .union(Kinds::VECTOR)
        .union(Kinds::RECORD)
        .union(Kinds::CONDITION)
        .union(Kinds::PROMISE)
        .union(Kinds::TABLE)
        .union(Kinds::BOX)
        .union(Kinds::OTHER)
        .union(Kinds::VALUES);

    /// The words that the table and the editor use for kinds, wider sets before their parts.
    pub const WORDS: &[(&str, Kinds)] = &[
        ("any", Kinds::ANY),
        ("boolean", Kinds::BOOLEAN),
        ("number", Kinds::NUMBER),
        ("list", Kinds::LIST),
        ("false", Kinds::FALSE),
        ("true", Kinds::TRUE),
        ("null", Kinds::NULL),
        ("eof", Kinds::EOF),
        ("unspecified", Kinds::UNSPECIFIED),
        ("integer", Kinds::INTEGER),
        ("fraction", Kinds::FRACTION),
        ("char", Kinds::CHAR),
        ("symbol", Kinds::SYMBOL),
        ("keyword", Kinds::KEYWORD),
        ("string", Kinds::STRING),
        ("bytevector", Kinds::BYTEVECTOR),
        ("port", Kinds::PORT),
        ("procedure", Kinds::PROCEDURE),
        ("pair", Kinds::PAIR),
        ("vector", Kinds::VECTOR),
        ("record", Kinds::RECORD),
        ("record-type", Kinds::RECORD_TYPE),
        ("condition", Kinds::CONDITION),
        ("promise", Kinds::PROMISE),
        ("table", Kinds::TABLE),
        ("box", Kinds::BOX),
        ("other", Kinds::OTHER),
    ];

    pub fn from_word(word: &str) -> Option<Kinds> {
        Kinds::WORDS
            .iter()
            .find(|(name, _)| *name == word)
            .map(|&(_, kinds)| kinds)
    }
}
