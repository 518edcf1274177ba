//! What a row of the table means to the expander and to the abstract machines.

use crate::Kinds;

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// A keyword: built into the expander, or a macro in the prelude.
    Syntax,
    /// A procedure or a variable that the prelude defines in Scheme.
    Scheme,
    /// A procedure that is a rule of the transition function.
    Control(Control),
    /// A procedure that calls nothing.
    FirstOrder(Model),
    /// A procedure of which only the signature is known, so calling it runs unknown code.
    Opaque,
    /// Like `Opaque`, and it can reach the program's top-level variables: `load`, `primitive-eval`,
    /// `interaction-environment`.
    Reflective,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Apply,
    CallWithValues,
    /// Captures the continuation and ignores `dynamic-wind`; the prelude builds `call/cc` on it.
    CallWithContinuation,
    WithExceptionHandler,
    Raise,
    RaiseContinuable,
    /// `(%with-mark key value thunk)`
    WithMark,
    /// `(%call-with-immediate-mark key default proc)`
    CallWithImmediateMark,
    CurrentMarks,
    /// `(%marks-under marks key)`
    MarksUnder,
    Eval,
}

/// The abstract behaviour of a first-order procedure.
#[derive(Clone, Debug, PartialEq)]
pub enum Model {
    Flow(Flow),
    /// A predicate of one argument: true for all of `always`, either for `sometimes`, else false.
    Test {
        always: Kinds,
        sometimes: Kinds,
    },
    /// `eq?`, `eqv?` or `equal?` of two arguments.
    Same(Sameness),
    /// A numeric comparison of each argument with the next, or of a sole argument with zero.
    Compare(Comparison),
    List,
    /// `cons*`: a list whose last argument is its tail.
    DottedList,
    Append,
    Vector,
    Values,
    /// `(%record-type name parent field-names)`, where `parent` is a record type or `#f`.
    RecordType,
    /// `(%record type field ...)`, the fields of its ancestors first.
    Record,
    /// `(%record? obj type)`, true of instances of subtypes too.
    IsRecord,
    /// `(%record-ref record type k)`
    RecordRef,
    /// `(%record-set! record type k obj)`
    RecordSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sameness {
    Eq,
    Eqv,
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
}

/// A term that covers every value a call can return, and states its effects on the store.
///
/// A term may stand for no value at all. That does not stop the terms around it: a new object then
/// has nothing in that field, and a store stores nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Flow {
    /// Some value of these kinds; none for a procedure that never returns. A container given this
    /// way is new, and each of its fields holds a [`Flow::Datum`]. A procedure or record is
    /// unknown.
    Some(Kinds),
    /// New data of any shape, as from `read`.
    Datum,
    /// A value from outside the program.
    Unknown,
    /// The argument for this parameter: nothing if it was left out, and all of them for a rest
    /// parameter.
    Argument(usize),
    /// The argument for this optional parameter, or the term if it was left out.
    ArgumentOr(usize, Box<Flow>),
    Or(Vec<Flow>),
    /// The effects of all, and the value of the last.
    Begin(Vec<Flow>),
    /// The part of a value that has these kinds.
    Only(Kinds, Box<Flow>),
    /// The number that arithmetic gives: an exact integer if all arguments are, and otherwise any.
    Arithmetic,
    /// A new container of one kind, with these fields. A pair's are its car and cdr. Not for
    /// vectors.
    New(Kinds, Vec<Flow>),
    /// A field of those containers in a value that have this kind.
    Field(Kinds, u32, Box<Flow>),
    /// Stores the second term in a field of the first. Its value is unspecified.
    SetField(Kinds, u32, Box<Flow>, Box<Flow>),
    /// A list, and all that repeated `cdr` reaches from it.
    Tails(Box<Flow>),
    /// The elements of a list.
    Items(Box<Flow>),
    /// A new list of any length, with elements from the first term, that ends in the second.
    ListOf(Box<Flow>, Box<Flow>),
    /// The tails of a list (second) whose car can be the key (first), and `#f` if none need be.
    Member(Sameness, Box<Flow>, Box<Flow>),
    /// The pairs in a list (second) whose car can be the key (first), and `#f` if none need be.
    Assoc(Sameness, Box<Flow>, Box<Flow>),
    /// A new vector of any length, with these elements.
    VectorOf(Box<Flow>),
    /// The element of a vector (first) at an index (second); `Some(INTEGER)` gives any element.
    Slot(Box<Flow>, Box<Flow>),
    /// Stores the third term in a vector (first) at an index (second). Its value is unspecified.
    SetSlot(Box<Flow>, Box<Flow>, Box<Flow>),
    /// What a table (first) can hold for a key (second).
    Get(Box<Flow>, Box<Flow>),
    /// Stores the third term in a table (first) for a key (second). Its value is unspecified.
    Put(Box<Flow>, Box<Flow>, Box<Flow>),
    /// Hands a value to unknown code. Its value is unspecified.
    Escape(Box<Flow>),
}

impl Model {
    /// Whether a call gives one value and changes no existing container, and so needs no frame.
    pub fn is_atomic(&self) -> bool {
        match self {
            Model::Flow(flow) => !flow.mutates(),
            Model::Values | Model::RecordSet => false,
            _ => true,
        }
    }
}

impl Flow {
    pub fn mutates(&self) -> bool {
        match self {
            Flow::SetField(..) | Flow::SetSlot(..) | Flow::Put(..) | Flow::Escape(_) => true,
            Flow::Some(_) | Flow::Datum | Flow::Unknown | Flow::Argument(_) | Flow::Arithmetic => {
                false
            }
            Flow::Or(terms) | Flow::Begin(terms) | Flow::New(_, terms) => {
                terms.iter().any(Flow::mutates)
            }
            Flow::ArgumentOr(_, term)
            | Flow::Only(_, term)
            | Flow::Field(_, _, term)
            | Flow::Tails(term)
            | Flow::Items(term)
            | Flow::VectorOf(term) => term.mutates(),
            Flow::ListOf(a, b)
            | Flow::Member(_, a, b)
            | Flow::Assoc(_, a, b)
            | Flow::Get(a, b)
            | Flow::Slot(a, b) => a.mutates() || b.mutates(),
        }
    }
}
