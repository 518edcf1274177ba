//! The ways that values take through the heap.

use ir::{Arena, ExprId};

use super::table::FactId;
use crate::address::Address;

/// Sorted pairs, read as a map from the first of each to all its seconds.
#[derive(Clone, Debug)]
pub struct Relation<K, V>(Vec<(K, V)>);

impl<K, V> Default for Relation<K, V> {
    fn default() -> Self {
        Relation(Vec::new())
    }
}

impl<K: Ord + Copy, V: Ord + Copy> Relation<K, V> {
    pub fn new(mut pairs: Vec<(K, V)>) -> Self {
        pairs.sort_unstable();
        Relation(pairs)
    }

    pub fn of(&self, key: K) -> impl Iterator<Item = V> {
        let start = self.0.partition_point(|&(other, _)| other < key);
        self.0[start..]
            .iter()
            .take_while(move |&&(other, _)| other == key)
            .map(|&(_, value)| value)
    }
}

/// The ways through the heap: which cells a call reads, and what writes each cell.
#[derive(Clone, Debug, Default)]
pub struct Links {
    pub loads: Relation<ExprId, Address>,
    pub stores: Relation<Address, ExprId>,
    pub copied_from: Relation<Address, Address>,
    pub contents: Arena<Address, FactId>,
}

impl Links {
    pub fn new(
        loads: Vec<(ExprId, Address)>,
        stores: Vec<(Address, ExprId)>,
        copies: Vec<(Address, Address)>,
        contents: Arena<Address, FactId>,
    ) -> Links {
        Links {
            loads: Relation::new(loads),
            stores: Relation::new(stores),
            copied_from: Relation::new(copies),
            contents,
        }
    }
}
