//! What a store holds. None of it is recursive, so finitely many addresses give finitely many
//! states.

use std::collections::{BTreeMap, BTreeSet};

use crate::term::{Label, Shape, Term, Variable};

pub type Environment<Address> = BTreeMap<Variable, Address>;

/// In a concrete machine every set has one member.
pub type Store<Address> = BTreeMap<Address, BTreeSet<Storable<Address>>>;

/// A control string with its environment; a value if the term is one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Control<Address> {
    Closure(Term, Environment<Address>),
    /// A continuation that `callcc` has made into a value.
    Reified(Address),
}

/// The last address of each frame points to the rest of the continuation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Continuation<Address> {
    /// **mt**
    Empty,
    /// **ar**
    Argument(Term, Environment<Address>, Address),
    /// **fn**
    Function(Control<Address>, Address),
    /// **if**
    If(Term, Term, Environment<Address>, Address),
    /// **set**
    Set(Address, Address),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Storable<Address> {
    Value(Control<Address>),
    Continuation(Continuation<Address>),
}

impl<Address> Control<Address> {
    pub fn is_value(&self) -> bool {
        !matches!(self, Control::Closure(term, _) if !term.is_value())
    }

    /// The label of the control string, if it is an application.
    pub fn application(&self) -> Option<Label> {
        let Control::Closure(term, _) = self else {
            return None;
        };
        match *term.shape {
            Shape::Application(..) => Some(term.label),
            _ => None,
        }
    }
}

impl<Address> Storable<Address> {
    pub fn value(&self) -> Option<&Control<Address>> {
        match self {
            Storable::Value(value) => Some(value),
            Storable::Continuation(_) => None,
        }
    }

    pub fn continuation(&self) -> Option<&Continuation<Address>> {
        match self {
            Storable::Value(_) => None,
            Storable::Continuation(continuation) => Some(continuation),
        }
    }
}
