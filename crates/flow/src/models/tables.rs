//! Hash tables, whose entries are told apart by key.
//!
//! Each call that stores makes an entry: a pair of its key and its value. The entry goes into a
//! bucket for the constant that the key is or starts with, which equal keys share.

use smallvec::SmallVec;
use standard::{Kinds, Meaning, Model, Sameness};

use super::at::At;
use crate::domain::field::{CAR, CDR, FIRST_VALUES, FUNCTIONS, KEYS, LOOSE_ENTRIES, VALUES};
use crate::domain::{Atom, Count, Open, Thing, Value};
use crate::engine::{Abstract, Engine, Update};
use crate::facts::Constant;

/// Fields are found by a linear search, so a table has no more than this many for its entries.
const BUCKETS: usize = 64;

/// A key that can be more constants than this counts as any key.
const MAX_CONSTANTS: usize = 8;

type Buckets = SmallVec<[u32; MAX_CONSTANTS]>;

impl<'p, S> At<'_, 'p, S>
where
    Abstract<'p, S>: Engine,
{
    pub(super) fn put(&mut self, table: Value, key: Value, value: Value) -> Value {
        if <Abstract<S> as Engine>::IS_TIMELESS {
            let entry = self.container(Kinds::PAIR, &[key, value], Count::Many);
            let loose = || Buckets::from_slice(&[LOOSE_ENTRIES]);
            for bucket in self.buckets(key).unwrap_or_else(loose) {
                self.store(table, Kinds::TABLE, bucket, entry, Update::Weak);
            }
        }
        self.store(table, Kinds::TABLE, KEYS, key, Update::Weak);
        self.store(table, Kinds::TABLE, VALUES, value, Update::Weak)
    }

    pub(super) fn get(&mut self, table: Value, key: Value) -> Value {
        // A key may have been changed since it was stored, which only a timeless store remembers.
        let is_by_key = <Abstract<S> as Engine>::IS_TIMELESS && self.compares_plainly(table);
        let (true, Some(buckets)) = (is_by_key, self.buckets(key)) else {
            return self.load(table, Kinds::TABLE, VALUES);
        };
        let mut found = self.load(table, Kinds::TABLE, FIRST_VALUES);
        for bucket in buckets.into_iter().chain([LOOSE_ENTRIES]) {
            let entries = self.load(table, Kinds::TABLE, bucket);
            // Keys that are `eq?` or `eqv?` are `equal?` too.
            let entries = self.select(entries, &[(Kinds::PAIR, CAR)], Sameness::Equal, key);
            let values = self.load(entries, Kinds::PAIR, CDR);
            found = self.join(found, values);
        }
        found
    }

    /// Whether a table compares keys by `eq?`, `eqv?` or `equal?`. Any other procedure may find two
    /// different symbols the same, and unknown code may have made the table with one.
    fn compares_plainly(&mut self, table: Value) -> bool {
        let functions = self.load(table, Kinds::TABLE, FUNCTIONS);
        let comparers = self.load(functions, Kinds::PAIR, CAR);
        let domain = &self.machine.domain;
        let is_plain = |atom| match domain.thing(atom) {
            Thing::Primitive(row) => matches!(row.meaning(), Meaning::FirstOrder(Model::Same(_))),
            _ => false,
        };
        domain.open(comparers) == Open::default() && domain.all_members(comparers).all(is_plain)
    }

    /// The buckets of a key, if it is a constant with a name or a pair that starts with one.
    fn buckets(&mut self, key: Value) -> Option<Buckets> {
        let firsts = self.load(key, Kinds::PAIR, CAR);
        let others = self.machine.domain.select(key, !Kinds::PAIR);
        let constants = self.join(firsts, others);
        let domain = &self.machine.domain;
        let is_listed = domain.open(constants) == Open::default()
            && domain.all_members(constants).nth(MAX_CONSTANTS).is_none();
        if !is_listed {
            return None;
        }
        let bucket = |atom: Atom| match domain.thing(atom) {
            // Two literals can be equal.
            Thing::Constant(Constant::Literal(_)) => None,
            Thing::Constant(_) => Some(LOOSE_ENTRIES + 1 + (atom.index() % BUCKETS) as u32),
            _ => None,
        };
        domain.all_members(constants).map(bucket).collect()
    }
}
