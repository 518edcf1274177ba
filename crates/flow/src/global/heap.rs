//! The fields of objects in the global store, and what merging and escape do to them.

use ir::ExprId;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::cells::Flags;
use super::{Job, Solver};
use crate::context::Address;
use crate::domain::{Atom, Atoms, Thing, UNKNOWN_KINDS, Value};

/// Marks the twin of a merged object's field that holds only what was stored through the merged object.
/// That may have gone into any member, where the rest came out of one.
const STORED: u32 = 1 << 31;

#[derive(Clone, Default)]
struct Entry {
    /// A field gets its cell when it is first used.
    fields: SmallVec<[(u32, Address); 2]>,
    merged_into: Option<Atom>,
    escaped: bool,
}

/// Which of the user's expressions store into, and load from, which cells.
#[derive(Default)]
pub struct Trace {
    pub stores: FxHashSet<(Address, ExprId)>,
    pub loads: FxHashSet<(Address, ExprId)>,
    pub copies: Vec<(Address, Address)>,
}

#[derive(Default)]
pub struct Heap {
    entries: Vec<Entry>,
    escaped_values: Vec<bool>,
    pub trace: Option<Trace>,
}

impl Heap {
    pub fn new(trace: bool) -> Heap {
        Heap {
            trace: trace.then(Trace::default),
            ..Heap::default()
        }
    }

    #[inline]
    fn entry(&mut self, atom: Atom) -> &mut Entry {
        if self.entries.len() <= atom.index() {
            self.entries.resize(atom.index() + 64, Entry::default());
        }
        &mut self.entries[atom.index()]
    }

    #[inline]
    pub fn existing_cell(&self, object: Atom, field: u32) -> Option<Address> {
        let fields = &self.entries.get(object.index())?.fields;
        fields
            .iter()
            .find(|(name, _)| *name == field)
            .map(|&(_, address)| address)
    }
}

impl Solver<'_> {
    #[inline]
    pub(super) fn cell_to_load(&mut self, object: Atom, field: u32) -> Address {
        self.store
            .heap
            .existing_cell(object, field)
            .unwrap_or_else(|| crate::with_room(|| self.new_field(object, field)))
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
        let address = self.fresh_cell();
        let entry = self.store.heap.entry(object);
        entry.fields.push((field, address));
        let Entry {
            merged_into,
            escaped,
            ..
        } = *entry;
        if object.is_merged() {
            self.store.cells[address].flags |= Flags::CROWDED;
            let twin = self.cell_to_load(object, field ^ STORED);
            if field & STORED != 0 {
                self.copy(address, twin);
            }
        }
        if let Some(merged) = merged_into {
            self.connect_field(object, merged, field, address);
        }
        if escaped {
            self.expose(address, None);
        }
        address
    }

    /// Keeps the merged objects true to the members that joins have put into them.
    pub(super) fn connect_merged(&mut self) {
        while let Some((member, merged)) = self.domain.newly_merged.pop() {
            let entry = self.store.heap.entry(member);
            entry.merged_into = Some(merged);
            for (field, address) in entry.fields.clone() {
                self.connect_field(member, merged, field, address);
            }
        }
    }

    fn connect_field(&mut self, member: Atom, merged: Atom, field: u32, address: Address) {
        if field & STORED == 0 {
            let all = self.cell_to_load(merged, field);
            self.copy(address, all);
        }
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

    /// Lets unknown code see a cell.
    pub(super) fn publish(&mut self, address: Address) {
        if !self.store.cells[address].flags.contains(Flags::ESCAPES) {
            self.store.cells[address].flags |= Flags::ESCAPES;
            self.store.cells.request_announcement(address);
        }
    }

    /// Lets unknown code see a cell and store into it.
    pub(super) fn expose(&mut self, address: Address, source: Option<ExprId>) {
        self.publish(address);
        let unknown = self.domain.unknown(UNKNOWN_KINDS, source);
        self.write(address, unknown);
    }

    /// Unknown code may call the procedures in a value with anything, and read and change its containers.
    pub(super) fn let_escape(&mut self, value: Value) {
        self.domain
            .halves(value)
            .into_iter()
            .for_each(|half| self.let_half_escape(half));
    }

    fn let_half_escape(&mut self, value: Value) {
        let seen = &mut self.store.heap.escaped_values;
        seen.resize(seen.len().max(value.index() + 1), false);
        if self.store.navigating || std::mem::replace(&mut seen[value.index()], true) {
            return;
        }
        for atom in Atoms::from_slice(self.domain.members(value)) {
            let entry = self.store.heap.entry(atom);
            if std::mem::replace(&mut entry.escaped, true) {
                continue;
            }
            match self.domain.thing(atom) {
                Thing::Closure(..) => {
                    let call = self.call_with_unknown(atom);
                    self.publish(call);
                }
                Thing::Continuation(address, _) => {
                    let unknown = self.domain.unknown(UNKNOWN_KINDS, None);
                    self.write(address, unknown);
                }
                Thing::Object(_) | Thing::Merged => {
                    entry
                        .fields
                        .clone()
                        .into_iter()
                        .for_each(|(_, address)| self.expose(address, None));
                }
                Thing::Constant(_) | Thing::Primitive(_) | Thing::Foreign(_) => {}
            }
        }
    }

    /// Calls a closure with unknown arguments, and gives the address of the result.
    pub(super) fn call_with_unknown(&mut self, closure: Atom) -> Address {
        let known = self.store.outside_calls.get(&closure).copied();
        let address = known.unwrap_or_else(|| self.fresh_cell());
        self.store.outside_calls.insert(closure, address);
        self.store.cells.set_job(address, Job::Call(closure));
        self.store.cells.schedule(address);
        address
    }
}
