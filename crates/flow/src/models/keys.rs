//! Comparing data with a key, and keeping the objects that may hold it.

use standard::{Kinds, Sameness};

use super::at::At;
use crate::domain::field::{CAR, CDR};
use crate::domain::{Atoms, Value};
use crate::engine::{Abstract, Engine};
use crate::paths::Step;

/// Pairs that lie deeper than this in a key count as equal.
const MAX_DEPTH: u32 = 4;

impl<'p, S> At<'_, 'p, S>
where
    Abstract<'p, S>: Engine,
{
    /// A value, less the objects from which a path cannot lead to the key.
    pub fn select(&mut self, value: Value, path: &[Step], sameness: Sameness, key: Value) -> Value {
        let Some(&(kind, _)) = path.first() else {
            return value;
        };
        let objects = self.machine.domain.members_of(value, kind);
        let mut kept = Atoms::new();
        for &object in &objects {
            let mut part = self.machine.domain.singleton(object);
            for &(kind, field) in path {
                part = self.load(part, kind, field);
            }
            // The state runs again if the part or the key grows.
            if self.may_be_same(sameness, part, key) {
                kept.push(object);
            }
        }
        if kept == objects {
            return value;
        }
        self.machine.domain.with_objects(value, kind, &kept)
    }

    pub(super) fn may_be_same(&mut self, sameness: Sameness, left: Value, right: Value) -> bool {
        match sameness {
            Sameness::Equal => self.may_be_equal(left, right, MAX_DEPTH),
            _ => self.machine.domain.same(sameness, left, right).can_be_true,
        }
    }

    fn may_be_equal(&mut self, left: Value, right: Value, depth: u32) -> bool {
        let domain = &mut self.machine.domain;
        domain.work += 1;
        let are_pairs = (domain.kinds(left) & domain.kinds(right)).contains(Kinds::PAIR);
        if depth == 0 || !are_pairs {
            return domain.same(Sameness::Equal, left, right).can_be_true;
        }
        let others = [left, right].map(|value| domain.select(value, !Kinds::PAIR));
        if domain
            .same(Sameness::Equal, others[0], others[1])
            .can_be_true
        {
            return true;
        }
        [CAR, CDR].into_iter().all(|field| {
            let [left, right] = [left, right].map(|pair| self.load(pair, Kinds::PAIR, field));
            self.may_be_equal(left, right, depth - 1)
        })
    }
}
