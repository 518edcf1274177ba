//! What the containers in a value hold, one level deep. It is for showing, and no report rests on it.

use ir::Symbol;
use standard::Kinds;

/// A place inside a container.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Of pairs that are not known to be lists.
    Car,
    Cdr,
    /// Of the pairs that are the elements of a list, as in an association list.
    ElementCar,
    ElementCdr,
    /// Every slot of a vector.
    Slots,
    /// Of a hash table.
    Keys,
    Values,
    /// Of records that all have one type.
    Field {
        record: Symbol,
        name: Symbol,
    },
}

impl Part {
    fn container(self) -> Kinds {
        match self {
            Part::Car | Part::Cdr | Part::ElementCar | Part::ElementCdr => Kinds::PAIR,
            Part::Slots => Kinds::VECTOR,
            Part::Keys | Part::Values => Kinds::TABLE,
            Part::Field { .. } => Kinds::RECORD,
        }
    }
}

/// The kinds of all that each part ever holds. A part that is not listed may hold anything.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Contents(pub(crate) Vec<(Part, Kinds)>);

impl Contents {
    pub fn of(&self, part: Part) -> Option<Kinds> {
        let found = self.0.iter().find(|(other, _)| *other == part);
        found.map(|&(_, kinds)| kinds)
    }

    /// A record's fields are in the order of its definition.
    pub fn parts(&self) -> impl Iterator<Item = (Part, Kinds)> {
        self.0.iter().copied()
    }

    /// What covers both. Each side comes with the kinds of its value.
    pub(crate) fn join(sides: [(&Contents, Kinds); 2]) -> Contents {
        let [(ours, our_kinds), (theirs, their_kinds)] = sides;
        let mut joined = Vec::new();
        // A side with no such container adds nothing, and does not spoil what the other knows.
        for (part, kinds) in ours.parts() {
            match theirs.of(part) {
                Some(more) => joined.push((part, kinds | more)),
                None if !their_kinds.contains(part.container()) => joined.push((part, kinds)),
                None => {}
            }
        }
        let is_only_theirs = |&(part, _): &(Part, Kinds)| !our_kinds.contains(part.container());
        joined.extend(theirs.parts().filter(is_only_theirs));
        Contents(joined)
    }

    /// Both hold, so either will do for each of the containers among `kinds`.
    pub(crate) fn meet(&self, sharper: &Contents, kinds: Kinds) -> Contents {
        let described: Kinds = sharper.parts().map(|(part, _)| part.container()).collect();
        let others = self
            .parts()
            .filter(|(part, _)| !described.contains(part.container()));
        let all = sharper.parts().chain(others);
        Contents(
            all.filter(|(part, _)| kinds.contains(part.container()))
                .collect(),
        )
    }
}
