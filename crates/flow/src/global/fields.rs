//! The cells of objects' fields, and what merging does to them.

use super::cells::Flags;
use super::heap::Entry;
use super::store::Solver;
use crate::address::Address;
use crate::domain::Atom;
use crate::stack::with_room;

/// Marks the twin of a merged object's field that holds only what was stored through the merged
/// object. That may have gone into any member, where the rest came out of one.
const STORED: u32 = 1 << 31;

impl Solver<'_> {
    #[inline]
    pub(super) fn cell_to_load(&mut self, object: Atom, field: u32) -> Address {
        self.store
            .heap
            .existing_cell(object, field)
            .unwrap_or_else(|| with_room(|| self.new_field(object, field)))
    }

    pub(super) fn cell_to_store(&mut self, object: Atom, field: u32) -> Address {
        self.cell_to_load(
            object,
            if object.is_merged() {
                field | STORED
            } else {
                field
            },
        )
    }

    fn new_field(&mut self, object: Atom, field: u32) -> Address {
        self.domain.work += 2;
        let address = self.fresh_cell();
        let entry = self.store.heap.entry(object);
        entry.fields.push((field, address));
        let Entry {
            merged_into,
            escaped,
            shown,
            ..
        } = *entry;
        // Every member feeds this cell, so it grows often.
        if object.is_merged() {
            self.store.cells[address].flags |= Flags::CROWDED;
            let twin = self.cell_to_load(object, field ^ STORED);
            // What is stored through the merged object can be loaded through it too.
            if field & STORED != 0 {
                self.copy(address, twin);
            }
        }
        // The object may have been merged, or have escaped, before this field was first used.
        if let Some(merged) = merged_into {
            self.connect_field(object, merged, field, address);
        }
        if escaped {
            self.expose(address, None);
        } else if shown {
            self.show_cell(address);
        }
        address
    }

    /// Keeps the merged objects true to the members that joins have put into them.
    pub(super) fn connect_merged(&mut self) {
        while let Some((member, merged)) = self.domain.newly_merged.pop() {
            let entry = self.store.heap.entry(member);
            entry.merged_into = Some(merged);
            // A field that gets its cell later is connected then.
            for (field, address) in entry.fields.clone() {
                self.connect_field(member, merged, field, address);
            }
        }
    }

    fn connect_field(&mut self, member: Atom, merged: Atom, field: u32, address: Address) {
        // A load from the merged object may be from any member.
        if field & STORED == 0 {
            let all = self.cell_to_load(merged, field);
            self.copy(address, all);
        }
        // A store into the merged object may be into any member.
        if field & STORED != 0 || !member.is_merged() {
            let stored = self.cell_to_store(merged, field);
            self.copy(stored, address);
        }
    }

    fn copy(&mut self, from: Address, to: Address) {
        if let Some(trace) = &mut self.store.heap.trace {
            trace.copies.push((from, to));
        }
        self.forward(from, to);
    }
}
