//! A store that belongs to one state, with abstract counting.

use std::collections::BTreeMap;

use crate::address::Address;
use crate::domain::{Atom, Domain, Value};

ir::id! {
    /// The address of a frame.
    pub FrameId
}

/// A continuation pointer; `None` leaves the region under analysis.
pub type Kont = Option<FrameId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Location {
    Variable(Address),
    /// An object itself, which has a count but no value.
    Object(Atom),
    Field(Atom, u32),
    /// Present if the frame can lie on top of that continuation.
    Frame(FrameId, Kont),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slot {
    pub value: Value,
    /// Whether it stands for more than one concrete location, so that a store must not erase what
    /// it holds.
    pub many: bool,
    /// Whether code that this machine does not step through can reach it.
    pub leaked: bool,
    /// Whether it has been overwritten since such code last ran, so that its value is known all the
    /// same.
    pub overwritten: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Store(pub BTreeMap<Location, Slot>);

impl Store {
    pub fn get(&self, location: Location) -> Option<Slot> {
        self.0.get(&location).copied()
    }

    pub fn slot(&mut self, location: Location) -> &mut Slot {
        self.0.entry(location).or_default()
    }

    /// Counts one more concrete location at this abstract one.
    pub fn allocate(&mut self, location: Location) -> &mut Slot {
        self.0
            .entry(location)
            .and_modify(|slot| (slot.many, slot.overwritten) = (true, false))
            .or_default()
    }

    /// Unseen code has run, and may have assigned whatever has leaked.
    pub fn forget_overwrites(&mut self) {
        for slot in self.0.values_mut() {
            slot.overwritten = false;
        }
    }

    pub fn fields(&self, object: Atom) -> impl Iterator<Item = (Location, Value)> {
        let fields = self
            .0
            .range(Location::Field(object, 0)..=Location::Field(object, u32::MAX));
        fields.map(|(&location, slot)| (location, slot.value))
    }

    /// The continuations on which a frame can lie.
    pub fn under(&self, frame: FrameId) -> Vec<Kont> {
        let all = self
            .0
            .range(Location::Frame(frame, None)..=Location::Frame(frame, Some(FrameId(u32::MAX))));
        all.filter_map(|(&location, _)| {
            if let Location::Frame(_, kont) = location {
                Some(kont)
            } else {
                None
            }
        })
        .collect()
    }

    pub fn join(&mut self, domain: &mut Domain, other: &Store) {
        // A location counts as overwritten only if it was on both ways here.
        for (location, ours) in &mut self.0 {
            ours.overwritten &= other.0.contains_key(location);
        }
        for (&location, theirs) in &other.0 {
            let ours = self.slot(location);
            *ours = Slot {
                value: domain.join(ours.value, theirs.value),
                many: ours.many || theirs.many,
                leaked: ours.leaked || theirs.leaked,
                overwritten: ours.overwritten && theirs.overwritten,
            };
        }
    }
}
