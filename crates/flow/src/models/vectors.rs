//! Vectors, whose first slots are told apart wherever the index is a constant.

use machine::Arguments;
use smallvec::SmallVec;
use standard::Kinds;

use super::at::At;
use crate::domain::field::{ANY_SLOT, EVERY_SLOT};
use crate::domain::{Count, Value};
use crate::engine::{Abstract, Engine, Update};

const MAX_SLOTS: usize = 48;

impl<'p, S> At<'_, 'p, S>
where
    Abstract<'p, S>: Engine,
{
    pub(super) fn vector(&mut self, items: Arguments<Value>) -> Value {
        let vector = self.allocate(Kinds::VECTOR, None, Count::Many);
        let (front, others) = items.fixed.split_at(items.fixed.len().min(MAX_SLOTS));
        (0..)
            .zip(front)
            .for_each(|(index, &item)| self.initialise(vector, index, item));
        let (others, every) = (
            self.join_all(Arguments {
                fixed: others,
                more: items.more,
            }),
            self.join_all(items),
        );
        // A read at a constant index looks at that slot and at `ANY_SLOT`. Any other looks only at
        // `EVERY_SLOT`.
        self.initialise(vector, ANY_SLOT, others);
        self.initialise(vector, EVERY_SLOT, every);
        self.machine.domain.singleton(vector)
    }

    pub(super) fn vector_of(&mut self, item: Value) -> Value {
        self.vector(Arguments {
            fixed: &[],
            more: Some(item),
        })
    }

    pub(super) fn slot(&mut self, vector: Value, index: Value) -> Value {
        let Some(indices) = self.indices(index) else {
            return self.load(vector, Kinds::VECTOR, EVERY_SLOT);
        };
        // A store at an index that was not known may have gone to any of these.
        indices
            .into_iter()
            .chain([ANY_SLOT])
            .fold(Value::NOTHING, |all, field| {
                let value = self.load(vector, Kinds::VECTOR, field);
                self.join(all, value)
            })
    }

    pub(super) fn set_slot(&mut self, vector: Value, index: Value, value: Value) -> Value {
        for field in self
            .indices(index)
            .unwrap_or_else(|| SmallVec::from_slice(&[ANY_SLOT]))
        {
            self.store(vector, Kinds::VECTOR, field, value, Update::Weak);
        }
        // Every store goes here too, for the reads whose index is not known.
        self.store(vector, Kinds::VECTOR, EVERY_SLOT, value, Update::Weak)
    }

    fn indices(&self, index: Value) -> Option<SmallVec<[u32; 6]>> {
        let near = |index: i64| {
            u32::try_from(index)
                .ok()
                .filter(|&index| (index as usize) < MAX_SLOTS)
        };
        self.machine
            .domain
            .integers(index)?
            .into_iter()
            .map(near)
            .collect()
    }
}
