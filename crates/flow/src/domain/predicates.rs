//! Scheme's tests, on abstract values. An unspecified value decides none of them.

use machine::Truth;
use smallvec::SmallVec;
use standard::{Comparison, Kinds, Sameness};

use super::atom::{Atom, Thing};
use super::sets::{Atoms, CONSTANT_KINDS, Domain, Open, Value};
use crate::facts::Constant;
use crate::guards::{Guard, may_pass};

const EITHER: Truth = Truth {
    can_be_true: true,
    can_be_false: true,
};

impl Domain {
    pub fn constant(&mut self, constant: Constant, kind: Kinds) -> Value {
        self.value(kind, Thing::Constant(constant))
    }

    pub fn boolean(&mut self, truth: Truth) -> Value {
        let mut kinds = Kinds::empty();
        kinds.set(Kinds::TRUE, truth.can_be_true);
        kinds.set(Kinds::FALSE, truth.can_be_false);
        self.any(kinds)
    }

    pub fn truth(&self, value: Value) -> Truth {
        self.test(value, !Kinds::FALSE, Kinds::empty())
    }

    pub fn test(&self, value: Value, always: Kinds, sometimes: Kinds) -> Truth {
        let kinds = self.kinds(value);
        // One system's unspecified value is `#f`, and another's is true.
        if kinds.contains(Kinds::UNSPECIFIED) {
            return EITHER;
        }
        Truth {
            can_be_true: kinds.intersects(may_pass(always, sometimes)),
            can_be_false: !always.contains(kinds),
        }
    }

    /// Objects summarise many, and systems may share literals and closures, so only constants are
    /// told apart or found equal.
    pub fn same(&self, sameness: Sameness, left: Value, right: Value) -> Truth {
        if (self.kinds(left) | self.kinds(right)).contains(Kinds::UNSPECIFIED) {
            return EITHER;
        }
        let common = self.kinds(left) & self.kinds(right);
        // Values of different kinds always differ, and then `common` is empty.
        let can_be_true =
            !CONSTANT_KINDS.contains(common) || self.may_share_constant(common, left, right);
        // The test must pass only if both sides stand for the same single concrete value.
        let one_value = match self.sole_member(left).map(|atom| self.thing(atom)) {
            Some(Thing::Constant(constant)) => left == right && constant.is_itself(sameness),
            _ => {
                let kinds = self.kinds(left) | self.kinds(right);
                [Kinds::TRUE, Kinds::FALSE, Kinds::NULL].contains(&kinds)
            }
        };
        Truth {
            can_be_true,
            can_be_false: !one_value,
        }
    }

    fn may_share_constant(&self, mut kinds: Kinds, left: Value, right: Value) -> bool {
        while !kinds.is_empty() {
            let kind = Kinds::from_bits_retain(1 << kinds.bits().trailing_zeros());
            kinds -= kind;
            // A side that does not list its values may have any of the other's.
            let (Some(left), Some(right)) = (
                self.named_constants(left, kind),
                self.named_constants(right, kind),
            ) else {
                return true;
            };
            if left.iter().any(|atom| right.binary_search(atom).is_ok()) {
                return true;
            }
        }
        false
    }

    pub fn compare(&self, comparison: Comparison, left: Value, right: Value) -> Truth {
        let (Some(left), Some(right)) = (self.integers(left), self.integers(right)) else {
            return EITHER;
        };
        let mut truth = Truth {
            can_be_true: false,
            can_be_false: false,
        };
        // Any value of one side can meet any of the other. The bound on integers keeps this short.
        for order in left
            .iter()
            .flat_map(|left| right.iter().map(|right| left.cmp(right)))
        {
            let holds = match comparison {
                Comparison::Equal => order.is_eq(),
                Comparison::Less => order.is_lt(),
                Comparison::Greater => order.is_gt(),
                Comparison::LessOrEqual => order.is_le(),
                Comparison::GreaterOrEqual => order.is_ge(),
            };
            truth.can_be_true |= holds;
            truth.can_be_false |= !holds;
        }
        truth
    }

    /// The integers that the value can be, if it can be nothing else.
    pub fn integers(&self, value: Value) -> Option<SmallVec<[i64; 6]>> {
        if self.kinds(value) != Kinds::INTEGER {
            return None;
        }
        let integer = |&atom| match self.thing(atom) {
            Thing::Constant(Constant::Integer(integer)) => Some(integer),
            _ => None,
        };
        self.named_constants(value, Kinds::INTEGER)?
            .iter()
            .map(integer)
            .collect()
    }

    /// All the values of a kind, if each is a constant that differs from every other.
    fn named_constants(&self, value: Value, kind: Kinds) -> Option<&[Atom]> {
        let atoms = self.slice_of(value, kind);
        let is_named = |&atom: &Atom| match self.thing(atom) {
            // Two literals can be equal, and a string can have been changed.
            Thing::Constant(constant) => !matches!(constant, Constant::Literal(_)),
            _ => false,
        };
        if atoms.is_empty() || !atoms.iter().all(is_named) {
            return None;
        }
        Some(atoms)
    }

    /// A value with these in place of its objects of one kind.
    pub fn with_objects(&mut self, value: Value, kind: Kinds, objects: &[Atom]) -> Value {
        let [procedures, data] = self.halves(value);
        let mut atoms = Atoms::from_slice(self.members(data));
        atoms.retain(|atom| atom.kind() != kind);
        atoms.extend_from_slice(objects);
        atoms.sort_unstable();
        let data = self.make(self.open(data), &atoms);
        self.pair(procedures, data)
    }

    /// The part of a value that a guard lets through.
    pub fn narrow(&mut self, value: Value, guard: &Guard) -> Value {
        let value = self.restrict(value, guard.kinds);
        if guard.among.is_empty() && (guard.excluded.is_empty() || self.members(value).is_empty()) {
            return value;
        }
        let allowed = |constant: &Constant| {
            !guard.excluded.contains(constant)
                && (guard.among.is_empty() || guard.among.contains(constant))
        };
        let [procedures, data] = self.halves(value);
        let comparisons = self.members(data).len() * (guard.among.len() + guard.excluded.len());
        self.work += guard.among.len() + comparisons / 16;
        let mut atoms = Atoms::from_slice(self.members(data));
        atoms.retain(|&mut atom| match self.thing(atom) {
            // A guard names no such literal, so it cannot rule one out.
            Thing::Constant(Constant::Literal(_)) => true,
            Thing::Constant(constant) => allowed(&constant),
            _ => true,
        });
        let mut open = self.open(value);
        if !guard.among.is_empty() {
            let open_kinds = open.any | open.unknown;
            for (&constant, kind) in guard
                .among
                .iter()
                .filter_map(|constant| Some((constant, constant.named_kind()?)))
            {
                // "Any symbol" that has passed a test for `'a` is `'a`.
                if open_kinds.contains(kind) && allowed(&constant) {
                    atoms.push(self.atom(kind, Thing::Constant(constant)));
                }
            }
            atoms.sort_unstable();
            atoms.dedup();
            // The constants that the open part allowed are now listed.
            open = Open {
                any: open.any & Kinds::UNSPECIFIED,
                ..Open::default()
            };
        } else if atoms.len() == self.members(data).len() {
            return value;
        }
        let data = self.make(open, &atoms);
        self.pair(procedures, data)
    }
}
