//! What is known of one value, and how two such descriptions combine.

use ir::{Datum, DatumId, ExprId, LambdaId, Number, Program, Symbol};
use standard::{Kinds, Primitive, Sameness};

use super::Contents;

/// A set that covers every value which an expression or a variable can have.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fact {
    /// The kind of every value, unknown ones included. Empty if there is no value.
    pub kinds: Kinds,
    /// The kinds of which a value may come from unknown code.
    pub unknown: Kinds,
    /// One expression that brings such a value in: an unknown form or call, or a procedure with
    /// unknown callers.
    pub source: Option<ExprId>,
    /// Every procedure, those from unknown code aside. Sorted.
    pub procedures: Vec<Procedure>,
    /// For each kind that occurs here, these are all the values of that kind. Sorted.
    pub constants: Vec<Constant>,
    /// If the pairs are all known to be proper lists, the kinds of their elements.
    pub elements: Option<Kinds>,
    /// The names of the record types, where all are known.
    pub records: Vec<Symbol>,
    pub contents: Contents,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Procedure {
    /// One with a place in a user's file: its role is `Written`, `Derived` or `Record`.
    Lambda(LambdaId),
    Standard(Primitive),
    /// One that a standard procedure made at a user's call: a continuation, a parameter object.
    Made {
        by: Primitive,
        site: ExprId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constant {
    Integer(i64),
    Char(char),
    Symbol(Symbol),
    Keyword(Symbol),
    /// Another literal, such as `1.5` or `"text"`. A string may have been changed since.
    Literal(DatumId),
}

impl Constant {
    /// The constant for a datum that has a name of its own, and so is never a `Literal`.
    pub(crate) fn of(datum: &Datum) -> Option<Constant> {
        match *datum {
            Datum::Number(Number::Fixnum(integer)) => Some(Constant::Integer(integer)),
            Datum::Char(character) => Some(Constant::Char(character)),
            Datum::Symbol(symbol) => Some(Constant::Symbol(symbol)),
            Datum::Keyword(keyword) => Some(Constant::Keyword(keyword)),
            _ => None,
        }
    }

    /// `None` for a `Literal`, whose kind is its datum's.
    pub(crate) fn named_kind(self) -> Option<Kinds> {
        match self {
            Constant::Integer(_) => Some(Kinds::INTEGER),
            Constant::Char(_) => Some(Kinds::CHAR),
            Constant::Symbol(_) => Some(Kinds::SYMBOL),
            Constant::Keyword(_) => Some(Kinds::KEYWORD),
            Constant::Literal(_) => None,
        }
    }

    pub fn kind_in(self, program: &Program) -> Kinds {
        match self {
            Constant::Literal(datum) => program[datum].kind(),
            _ => self.named_kind().unwrap_or_default(),
        }
    }

    /// Whether every system finds the constant the same as itself. `eq?` need not, on numbers and
    /// characters.
    pub(crate) fn is_itself(self, sameness: Sameness) -> bool {
        match self {
            Constant::Symbol(_) | Constant::Keyword(_) => true,
            Constant::Integer(_) | Constant::Char(_) => sameness != Sameness::Eq,
            Constant::Literal(_) => false,
        }
    }
}

impl Fact {
    pub(crate) fn normalise(&mut self) {
        fn sort<T: Ord>(items: &mut Vec<T>) {
            // This sort is linear on the two sorted runs that a join leaves.
            items.sort();
            items.dedup();
        }
        sort(&mut self.procedures);
        sort(&mut self.constants);
        sort(&mut self.records);
    }

    /// The kinds of which the value can be any at all, and not just those listed in `constants`.
    pub(crate) fn open_kinds(&self, program: &Program) -> Kinds {
        self.constants.iter().fold(self.kinds, |open, constant| {
            open - constant.kind_in(program)
        })
    }

    /// A fact that covers both.
    pub fn join(&self, other: &Fact, program: &Program) -> Fact {
        // If one side allows any value of a kind, to list the other's constants would claim too
        // much.
        let open = self.open_kinds(program) | other.open_kinds(program);
        let unnamed = |fact: &Fact| fact.kinds.contains(Kinds::RECORD) && fact.records.is_empty();
        let elements = |fact: &Fact| {
            if fact.kinds.contains(Kinds::PAIR) {
                fact.elements
            } else {
                // A side with no pairs adds no elements, and does not spoil the other's list.
                Some(Kinds::empty())
            }
        };
        let kinds = self.kinds | other.kinds;
        let mut joined = Fact {
            contents: Contents::join([self, other].map(|fact| (&fact.contents, fact.kinds))),
            kinds,
            unknown: self.unknown | other.unknown,
            source: self.source.or(other.source),
            procedures: [&self.procedures[..], &other.procedures].concat(),
            constants: [&self.constants[..], &other.constants].concat(),
            elements: match (elements(self), elements(other)) {
                (Some(ours), Some(theirs)) if kinds.contains(Kinds::PAIR) => Some(ours | theirs),
                _ => None,
            },
            records: if unnamed(self) || unnamed(other) {
                Vec::new()
            } else {
                [&self.records[..], &other.records].concat()
            },
        };
        joined
            .constants
            .retain(|constant| !open.contains(constant.kind_in(program)));
        joined.normalise();
        joined
    }

    /// What is left of this fact, given that `sharper` holds too.
    pub(crate) fn meet(&self, sharper: &Fact, program: &Program) -> Fact {
        // An unspecified value is some value of the system's choosing, which the other fact may
        // list under any kind, or as unknown.
        let unspecified = |fact: &Fact| fact.kinds.contains(Kinds::UNSPECIFIED);
        if unspecified(sharper) && !unspecified(self) {
            return self.clone();
        }
        let (open, sharper_open) = (self.open_kinds(program), sharper.open_kinds(program));
        // A constant stays if each side either lists it or allows any value of its kind.
        let mut constants = intersection(&self.constants, &sharper.constants);
        constants.extend(
            self.constants
                .iter()
                .filter(|constant| sharper_open.contains(constant.kind_in(program))),
        );
        constants.extend(
            sharper
                .constants
                .iter()
                .filter(|constant| open.contains(constant.kind_in(program))),
        );
        let procedures = match (
            self.unknown.contains(Kinds::PROCEDURE),
            sharper.unknown.contains(Kinds::PROCEDURE),
        ) {
            // An unknown procedure may be any that has escaped, so that side rules none out.
            (_, true) => self.procedures.clone(),
            (true, false) => sharper.procedures.clone(),
            (false, false) => intersection(&self.procedures, &sharper.procedures),
        };
        let unknown = self.unknown & sharper.unknown;
        let mut kinds = constants
            .iter()
            .fold(open & sharper_open, |kinds, constant| {
                kinds | constant.kind_in(program)
            });
        // With none listed, the value is a procedure only if unknown code supplies it.
        if procedures.is_empty() {
            kinds -= Kinds::PROCEDURE - unknown;
        }
        if unspecified(self) && !sharper.unknown.is_empty() {
            kinds |= Kinds::UNSPECIFIED;
        }
        let records = if sharper.records.is_empty() {
            &self.records
        } else {
            &sharper.records
        };
        let mut met = Fact {
            contents: self.contents.meet(&sharper.contents, kinds),
            kinds,
            unknown,
            source: if unknown.is_empty() {
                None
            } else {
                self.source.or(sharper.source)
            },
            procedures,
            constants,
            elements: match (self.elements, sharper.elements) {
                _ if !kinds.contains(Kinds::PAIR) => None,
                (Some(elements), Some(sharper)) if elements.contains(sharper) => Some(sharper),
                (elements, sharper) => elements.or(sharper),
            },
            records: if kinds.contains(Kinds::RECORD) {
                records.clone()
            } else {
                Vec::new()
            },
        };
        met.normalise();
        met
    }
}

fn intersection<T: Ord + Copy>(sorted: &[T], other: &[T]) -> Vec<T> {
    other
        .iter()
        .copied()
        .filter(|item| sorted.binary_search(item).is_ok())
        .collect()
}
