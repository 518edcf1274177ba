//! What an analysis found, free of contexts and addresses.

use ir::{Arena, DatumId, ExprId, LambdaId, Program, Symbol, VarId};
use standard::{Kinds, Primitive};

/// A set that covers every value which an expression or a variable can have.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fact {
    /// The kind of every value, unknown ones included. Empty if there is no value.
    pub kinds: Kinds,
    /// The kinds of which a value may come from unknown code.
    pub unknown: Kinds,
    /// One expression that brings such a value in: an unknown form or call, or a procedure with unknown callers.
    pub source: Option<ExprId>,
    /// Every procedure, those from unknown code aside. Sorted.
    pub procedures: Vec<Procedure>,
    /// For each kind that occurs here, these are all the values of that kind. Sorted.
    pub constants: Vec<Constant>,
    /// If the pairs are all known to be proper lists, the kinds of their elements.
    pub elements: Option<Kinds>,
    /// The names of the record types, where all are known.
    pub records: Vec<Symbol>,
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

/// What to follow back to its origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Procedure(Procedure),
    Constant(Constant),
    /// Any value of one of these kinds.
    Kinds(Kinds),
}

/// One place on a value's way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hop {
    pub passage: Passage,
    /// The expression at which it happens; never in the prelude.
    pub expr: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    /// The expression makes the value.
    Made,
    /// It comes from unknown code.
    Entered,
    /// The expression is an argument of this call.
    Passed {
        call: ExprId,
    },
    /// The expression gives this variable its value, by `define` or `let`.
    Bound(VarId),
    Assigned(VarId),
    /// The expression is put into a data structure by this call.
    Stored {
        call: ExprId,
    },
    /// The expression takes it out of a data structure, or out of a standard procedure.
    Fetched,
    /// The expression is the result of this procedure.
    Returned(LambdaId),
    Arrived,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub states: usize,
    pub steps: usize,
    /// The written calls that are reached, other than direct calls of standard procedures.
    pub calls: usize,
    /// Those among them that cannot call unknown code.
    pub known_calls: usize,
    /// Those among them with exactly one callee.
    pub single_target_calls: usize,
    /// Whether a pass behind the quick one ran out of its budget.
    pub exhausted: bool,
}

#[derive(Clone, Debug)]
pub struct Facts {
    nothing: Fact,
    reached: Arena<ExprId, bool>,
    pub statistics: Statistics,
    /// Whether even the quick pass ran out of steps. Every value is then unknown and nothing is reached.
    pub gave_up: bool,
}

impl Facts {
    pub(crate) fn empty(program: &Program) -> Facts {
        let reached = Arena::beside(&program.exprs, false);
        Facts { nothing: Fact::default(), reached, statistics: Statistics::default(), gave_up: false }
    }

    /// Whether evaluation of the expression can start. Report nothing about one that is not reached:
    /// its values are for navigation only.
    pub fn is_reached(&self, expr: ExprId) -> bool {
        self.reached[expr]
    }

    pub fn value(&self, _expr: ExprId) -> &Fact {
        &self.nothing
    }

    pub fn variable(&self, _variable: VarId) -> &Fact {
        &self.nothing
    }

    /// What a call in a user's file can invoke: its operators that take that many arguments, and the user's
    /// procedures that a standard one (`map`, `apply`) calls on its behalf. Sorted.
    pub fn callees(&self, _call: ExprId) -> &[Procedure] {
        &[]
    }

    /// The calls that have this procedure among their callees. Sorted.
    pub fn callers(&self, _lambda: LambdaId) -> &[ExprId] {
        &[]
    }

    /// Whether unknown code can call the procedure.
    pub fn escapes(&self, _lambda: LambdaId) -> bool {
        false
    }

    /// A shortest chain from where `subject` is made to `expr`; empty if it does not get there.
    pub fn why(&self, _program: &Program, _expr: ExprId, _subject: Subject) -> Vec<Hop> {
        Vec::new()
    }
}
