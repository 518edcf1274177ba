//! The question, and the parts of its answer.

use ir::{ExprId, LambdaId, VarId};
use standard::Kinds;

use crate::facts::{Constant, Procedure};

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
