//! `tick`, `alloc` and join: all that separates the interpreter from the analysis.

use std::collections::BTreeSet;

use crate::term::{Label, Variable};

/// What an address is wanted for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Binding(Variable),
    /// The continuation that waits for this term's value.
    Continuation(Label),
}

/// The paper passes the whole state to `tick` and `alloc`. These get the parts of it that are used.
pub trait Allocator {
    type Time: Clone + Ord + Default;
    type Address: Clone + Ord;

    /// `application` is the control string's label, if it is an application.
    fn tick(&self, time: &Self::Time, application: Option<Label>) -> Self::Time;

    /// `time` is that of the state being entered, so no step allocates at the initial time.
    fn alloc(&self, purpose: Purpose, time: &Self::Time) -> Self::Address;

    fn write<Storable: Ord>(&self, location: &mut BTreeSet<Storable>, storable: Storable);
}

/// Times and addresses are integers and never come again: the concrete machine.
pub struct Fresh;

impl Allocator for Fresh {
    type Time = usize;
    type Address = usize;

    fn tick(&self, time: &usize, _: Option<Label>) -> usize {
        time + 1
    }

    fn alloc(&self, _: Purpose, time: &usize) -> usize {
        // A step allocates at most one address, so its time is one that has not been used.
        *time
    }

    fn write<Storable: Ord>(&self, location: &mut BTreeSet<Storable>, storable: Storable) {
        // The address is a single location, so its old value is gone.
        *location = BTreeSet::from([storable]);
    }
}

/// k-CFA: a time is the last `depth` applications, so there are finitely many times and addresses.
pub struct Contours {
    pub depth: usize,
}

/// Labels of applications, the latest first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Contour(pub Vec<Label>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct AbstractAddress(pub Purpose, pub Contour);

impl Allocator for Contours {
    type Time = Contour;
    type Address = AbstractAddress;

    fn tick(&self, time: &Contour, application: Option<Label>) -> Contour {
        Contour(
            // Only an application moves the time on, and the oldest label drops off.
            application
                .iter()
                .chain(&time.0)
                .copied()
                .take(self.depth)
                .collect(),
        )
    }

    fn alloc(&self, purpose: Purpose, time: &Contour) -> AbstractAddress {
        AbstractAddress(purpose, time.clone())
    }

    /// The address may stand for several concrete ones, so what it held must stay.
    fn write<Storable: Ord>(&self, location: &mut BTreeSet<Storable>, storable: Storable) {
        location.insert(storable);
    }
}
