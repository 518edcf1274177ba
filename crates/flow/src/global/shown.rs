//! What reaches a record type's hooks: its printer, its equality and its hash function.
//!
//! Unknown code can attach those to any type that it can get at. A record of such a type escapes
//! when the system prints, hashes or compares it, or something that holds it.

use standard::Kinds;

use super::cells::Flags;
use super::store::Solver;
use crate::address::Address;
use crate::domain::{Atom, Atoms, Thing, Value};

impl Solver<'_> {
    pub(super) fn show(&mut self, value: Value) {
        let [_, data] = self.domain.halves(value);
        let shown = &mut self.store.heap.shown;
        if !self.store.navigating && shown.values.insert(data) && shown.matters {
            self.show_members(data);
        }
    }

    pub(super) fn show_cell(&mut self, address: Address) {
        if self.store.cells[address].flags.insert_new(Flags::SHOWN) {
            self.store.cells.request_announcement(address);
        }
    }

    /// Allows for what unknown code may do with an object that has just escaped.
    pub(super) fn allow_hooks(&mut self, object: Atom) {
        let class = match object.kind() {
            Kinds::RECORD_TYPE => Some(object),
            // Reflection leads from a record to its type.
            Kinds::RECORD => self.class_of(object),
            _ => None,
        };
        let Some(class) = class else { return };
        if std::mem::replace(&mut self.store.heap.entry(class).has_hooks, true) {
            return;
        }
        if !std::mem::replace(&mut self.store.heap.shown.matters, true) {
            for value in self.store.heap.shown.values.clone() {
                self.show_members(value);
            }
        }
        for record in std::mem::take(&mut self.store.heap.shown.records) {
            self.show_record(record);
        }
    }

    fn show_members(&mut self, data: Value) {
        self.domain.work += 1 + self.domain.members(data).len() / 4;
        for atom in Atoms::from_slice(self.domain.members(data)) {
            if !Kinds::CONTAINER.contains(atom.kind()) {
                continue;
            }
            let entry = self.store.heap.entry(atom);
            if entry.escaped || std::mem::replace(&mut entry.shown, true) {
                continue;
            }
            // A field that gets its cell later is shown then.
            for (_, address) in entry.fields.clone() {
                self.show_cell(address);
            }
            if atom.kind() == Kinds::RECORD {
                self.show_record(atom);
            }
        }
    }

    fn show_record(&mut self, record: Atom) {
        self.domain.work += 1;
        // A merged record may have any type.
        let mut has_hooks = record.is_merged();
        let mut next = self.class_of(record);
        // A type inherits the hooks of its ancestors.
        while let Some(class) = next {
            has_hooks |= self.store.heap.entry(class).has_hooks;
            next = self.class_of(class);
        }
        if has_hooks {
            let value = self.domain.singleton(record);
            self.let_escape(value);
        } else {
            self.store.heap.shown.records.push(record);
        }
    }

    /// The type of a record, or the parent of a type.
    fn class_of(&self, atom: Atom) -> Option<Atom> {
        match self.domain.thing(atom) {
            Thing::Object(object) => object.class,
            _ => None,
        }
    }
}
