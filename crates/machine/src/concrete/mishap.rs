//! Why the machine itself raised an error, for a host that has to judge or explain it.

use ir::{ExprId, VarId};
use standard::Primitive;

use super::value::Value;
use crate::instance::Misuse;

/// What went wrong. Its values are good until the machine next runs.
#[derive(Clone)]
pub enum Failure {
    /// The body of a primitive refused its arguments.
    Refused {
        primitive: Primitive,
        arguments: Vec<Value>,
        reason: String,
    },
    NotAProcedure(Value),
    /// The last argument of `apply`.
    NotAList(Value),
    Misuse(Misuse),
    NoValue(VarId),
}

/// A failure that no handler took.
#[derive(Clone)]
pub struct Mishap {
    pub failure: Failure,
    /// The expression that failed, which may be in the prelude.
    pub site: ExprId,
    /// The expressions whose values were awaited, the innermost first. A deep stack is cut short.
    pub awaited: Vec<ExprId>,
}

/// What is known of the machine's own errors so far.
#[derive(Clone, Default)]
pub(super) struct Mishaps {
    /// The failure whose error is on its way to a handler.
    pub raising: Option<Failure>,
    pub uncaught: Option<Mishap>,
    pub has_caught_one: bool,
}
