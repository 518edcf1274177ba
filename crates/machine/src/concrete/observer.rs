//! Watching a run, so that tests can hold an analysis to what really happens.

use ir::{Datum, ExprId, LambdaId, VarId};
use standard::{Kinds, Primitive};

use super::convert::View;
use super::machine::Concrete;
use super::value::Value;

pub trait Observer {
    /// If not, no samples are taken.
    const WATCHES: bool = true;

    /// An expression has begun. An atomic one is reported once it has its value, and may be
    /// reported twice.
    fn started(&mut self, _expr: ExprId) {}

    /// An atomic expression has this value.
    fn evaluated(&mut self, _expr: ExprId, _value: Sample) {}

    /// A variable has been bound, defined or assigned.
    fn bound(&mut self, _variable: VarId, _value: Sample) {}

    /// A call that is not atomic is about to be made.
    fn called(&mut self, _site: ExprId, _callee: Procedure) {}
}

/// Nobody is watching.
impl Observer for () {
    const WATCHES: bool = false;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Procedure {
    Lambda(LambdaId),
    Primitive(Primitive),
    Continuation,
}

/// What an analysis might claim to know about a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    pub kind: Kinds,
    pub procedure: Option<Procedure>,
    /// The value itself, if it is a datum that holds no other.
    pub constant: Option<Datum>,
}

impl Concrete {
    pub(super) fn sample(&self, value: Value) -> Sample {
        let procedure = match value {
            Value::Primitive(&primitive) => Some(Procedure::Primitive(primitive)),
            Value::Continuation(_) => Some(Procedure::Continuation),
            _ => value.lambda().map(Procedure::Lambda),
        };
        let constant = if let View::Atom(datum) = self.view(value) {
            Some(datum)
        } else {
            None
        };
        Sample {
            kind: self.kind(value),
            procedure,
            constant,
        }
    }
}
