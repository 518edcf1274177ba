//! Interned facts.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use ir::{Arena, Program};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::fact::Fact;

ir::id!(pub FactId);

impl FactId {
    pub const NOTHING: FactId = FactId(0);
}

pub struct FactTable<'p> {
    pub(super) program: &'p Program,
    pub facts: Arena<FactId, Fact>,
    interned: HashTable<(u64, FactId)>,
    joins: FxHashMap<(FactId, FactId), FactId>,
    meets: FxHashMap<(FactId, FactId), FactId>,
}

impl<'p> FactTable<'p> {
    pub fn new(program: &'p Program) -> Self {
        let (joins, meets) = Default::default();
        let mut table = FactTable {
            program,
            facts: Arena::default(),
            interned: HashTable::new(),
            joins,
            meets,
        };
        table.intern(Fact::default());
        table
    }

    pub fn intern(&mut self, fact: Fact) -> FactId {
        let hash = FxBuildHasher.hash_one(&fact);
        if let Some(&(_, id)) = self
            .interned
            .find(hash, |&(other, id)| other == hash && self.facts[id] == fact)
        {
            return id;
        }
        let id = self.facts.push(fact);
        self.interned
            .insert_unique(hash, (hash, id), |&(hash, _)| hash);
        id
    }

    #[inline]
    pub fn join(&mut self, left: FactId, right: FactId) -> FactId {
        // `NOTHING` is the least id, and adds nothing to a join.
        if left == right || left.min(right) == FactId::NOTHING {
            return left.max(right);
        }
        if let Some(&joined) = self.joins.get(&(left, right)) {
            return joined;
        }
        let joined = self.intern(self.facts[left].join(&self.facts[right], self.program));
        self.joins.insert((left, right), joined);
        joined
    }

    /// The join of many facts. Joining them in pairs copies each procedure only a few times.
    pub fn join_all(&mut self, facts: &[FactId]) -> FactId {
        match *facts {
            [] => FactId::NOTHING,
            [only] => only,
            _ => {
                let (left, right) = facts.split_at(facts.len() / 2);
                let (left, right) = (self.join_all(left), self.join_all(right));
                self.join(left, right)
            }
        }
    }

    pub fn meet(&mut self, fact: FactId, sharper: FactId) -> FactId {
        if fact == sharper {
            return fact;
        }
        if let Some(&met) = self.meets.get(&(fact, sharper)) {
            return met;
        }
        let met = self.intern(self.facts[fact].meet(&self.facts[sharper], self.program));
        self.meets.insert((fact, sharper), met);
        met
    }
}
