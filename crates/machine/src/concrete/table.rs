//! Hash tables. A key that is hashed by its address is hashed again after the collector has moved
//! it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use standard::Sameness;

use super::value::Value;

#[derive(Clone)]
pub struct Table {
    pub sameness: Sameness,
    pub entries: Vec<Entry>,
    /// The positions of the entries that have each hash code.
    pub positions: FxHashMap<u64, SmallVec<[u32; 4]>>,
    /// Whether some hash code depends on an address, and whether that has changed since.
    pub has_addresses: bool,
    pub has_moved: bool,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub key: Value,
    pub value: Value,
    /// Guile chooses the comparison for each operation, and not for the table.
    pub sameness: Sameness,
    pub code: u64,
}

/// The memory for an entry and its place in the index.
pub const ENTRY_BYTES: usize = 2 * size_of::<Entry>();

impl Table {
    pub fn new(sameness: Sameness) -> Table {
        Table {
            sameness,
            entries: Vec::new(),
            positions: FxHashMap::default(),
            has_addresses: false,
            has_moved: false,
        }
    }

    pub fn forward(&mut self, mut forward: impl FnMut(Value) -> Value) {
        // Hashing again waits until the table is next used.
        self.has_moved = self.has_addresses;
        for entry in &mut self.entries {
            (entry.key, entry.value) = (forward(entry.key), forward(entry.value));
        }
    }

    pub fn remove(&mut self, position: usize) -> Entry {
        let removed = self.entries.swap_remove(position);
        self.unlist(removed.code, position);
        // The last entry has moved into the gap, so the index must follow it.
        if let Some(&Entry { code, .. }) = self.entries.get(position) {
            self.unlist(code, self.entries.len());
            self.positions
                .entry(code)
                .or_default()
                .push(position as u32);
        }
        removed
    }

    fn unlist(&mut self, code: u64, position: usize) {
        let positions = self.positions.entry(code).or_default();
        positions.retain(|listed| *listed != position as u32);
        if positions.is_empty() {
            self.positions.remove(&code);
        }
    }
}
