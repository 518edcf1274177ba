//! Hashing keys, and looking them up in a table.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};
use standard::Sameness;

use super::fault::Fault;
use super::heap::{Heap, Object};
use super::machine::Concrete;
use super::table::{ENTRY_BYTES, Entry, Table};
use super::value::Value;

/// A hash code depends on this many parts of a key at most, so a cyclic key has one too.
const HASHED_PARTS: usize = 48;

/// The part of a hash code that never changes, and the part that lasts until the next collection.
pub struct Code {
    pub stable: u64,
    addresses: Option<u64>,
}

impl Code {
    fn whole(&self) -> u64 {
        self.stable ^ self.addresses.unwrap_or(0)
    }
}

impl Heap {
    pub fn table(&mut self, value: Value) -> Result<&mut Table, Fault> {
        let Some(Object::Table(table)) = self.object_mut(value) else {
            return Err(Fault::expected("a hash table", value));
        };
        Ok(table)
    }

    pub fn hash(&self, key: Value, sameness: Sameness) -> Code {
        let (mut stable, mut addresses) = (FxHasher::default(), None);
        let mut pending: SmallVec<[Value; 16]> = smallvec![key];
        let is_deep = sameness == Sameness::Equal;
        for _ in 0..HASHED_PARTS {
            let Some(part) = pending.pop() else { break };
            // Keys that are the same must hash alike. To leave out some part never breaks that.
            match (part, self.object_of(part)) {
                (Value::Pair(address), _) if is_deep => {
                    pending.extend([self.cells[address + 1], self.cells[address]])
                }
                (Value::Vector(address) | Value::Box(address), _) if is_deep => {
                    pending.extend(self.fields(address).iter().copied().take(8))
                }
                (_, Some(Object::String(chars))) if is_deep => {
                    chars[..chars.len().min(256)].hash(&mut stable)
                }
                (_, Some(Object::Bytevector(bytes))) if is_deep => {
                    bytes[..bytes.len().min(256)].hash(&mut stable)
                }
                (_, Some(Object::Number(number))) => {
                    number.bits().hash(&mut stable);
                    if number.is_exact() {
                        number.to_f64().to_bits().hash(&mut stable);
                    }
                }
                // All NaNs are `eqv?`, whatever their bits.
                (Value::Flonum(real), _) if real.get().is_nan() => {}
                _ if part.is_immediate() => part.hash(&mut stable),
                _ => part.hash(addresses.get_or_insert_with(FxHasher::default)),
            }
        }
        Code {
            stable: stable.finish(),
            addresses: addresses.map(|hasher| hasher.finish()),
        }
    }
}

/// Each method compares keys by `sameness`, or else as the table does.
impl Concrete {
    fn position_in(
        &mut self,
        table: Value,
        key: Value,
        sameness: Option<Sameness>,
    ) -> Result<Option<usize>, Fault> {
        let contents = self.heap.table(table)?;
        let sameness = sameness.unwrap_or(contents.sameness);
        if contents.has_moved {
            let stale = std::mem::replace(contents, Table::new(contents.sameness));
            self.spend(stale.entries.len())?;
            stale
                .entries
                .into_iter()
                .try_for_each(|entry| self.add_entry(table, entry))?;
        }
        let code = self.heap.hash(key, sameness).whole();
        for position in self
            .heap
            .table(table)?
            .positions
            .get(&code)
            .cloned()
            .unwrap_or_default()
        {
            let candidate = self.heap.table(table)?.entries[position as usize].key;
            // Many keys can share a code, so each comparison costs fuel.
            self.spend(1)?;
            if self.is_same(key, candidate, sameness)? {
                return Ok(Some(position as usize));
            }
        }
        Ok(None)
    }

    fn add_entry(&mut self, table: Value, entry: Entry) -> Result<(), Fault> {
        let code = self.heap.hash(entry.key, entry.sameness);
        let table = self.heap.table(table)?;
        table.has_addresses |= code.addresses.is_some();
        table
            .positions
            .entry(code.whole())
            .or_default()
            .push(table.entries.len() as u32);
        table.entries.push(Entry {
            code: code.whole(),
            ..entry
        });
        Ok(())
    }

    pub(super) fn table_get(
        &mut self,
        table: Value,
        key: Value,
        sameness: Option<Sameness>,
    ) -> Result<Option<Value>, Fault> {
        let Some(position) = self.position_in(table, key, sameness)? else {
            return Ok(None);
        };
        Ok(Some(self.heap.table(table)?.entries[position].value))
    }

    pub(super) fn table_put(
        &mut self,
        table: Value,
        key: Value,
        value: Value,
        sameness: Option<Sameness>,
    ) -> Result<(), Fault> {
        self.heap.touch(table);
        if let Some(position) = self.position_in(table, key, sameness)? {
            self.heap.table(table)?.entries[position].value = value;
            return Ok(());
        }
        let sameness = sameness.unwrap_or(self.heap.table(table)?.sameness);
        self.heap.grow(ENTRY_BYTES);
        self.add_entry(
            table,
            Entry {
                key,
                value,
                sameness,
                code: 0,
            },
        )
    }

    pub(super) fn table_remove(
        &mut self,
        table: Value,
        key: Value,
        sameness: Option<Sameness>,
    ) -> Result<Option<Entry>, Fault> {
        let Some(position) = self.position_in(table, key, sameness)? else {
            return Ok(None);
        };
        self.heap.touch(table);
        Ok(Some(self.heap.table(table)?.remove(position)))
    }
}
