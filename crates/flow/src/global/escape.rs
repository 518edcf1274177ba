//! What unknown code can do with what it is given.

use ir::ExprId;

use super::cells::{Flags, Job};
use super::store::Solver;
use crate::address::Address;
use crate::domain::{Atom, Atoms, Thing, UNKNOWN_KINDS, Value};

impl Solver<'_> {
    /// Lets unknown code see a cell.
    pub(super) fn publish(&mut self, address: Address) {
        // The announcement lets out what the cell holds now, and the flag all that comes later.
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

    /// Unknown code may call the procedures in a value with anything, and read and change its
    /// containers.
    pub(super) fn let_escape(&mut self, value: Value) {
        self.domain
            .halves(value)
            .into_iter()
            .for_each(|half| self.let_half_escape(half));
    }

    fn let_half_escape(&mut self, value: Value) {
        let seen = &mut self.store.heap.escaped_values;
        seen.resize(seen.len().max(value.index() + 1), false);
        // Escape is for good, so once is enough for each value and for each atom.
        if self.store.navigating || std::mem::replace(&mut seen[value.index()], true) {
            return;
        }
        self.domain.work += self.domain.members(value).len() / 4;
        for atom in Atoms::from_slice(self.domain.members(value)) {
            let entry = self.store.heap.entry(atom);
            if std::mem::replace(&mut entry.escaped, true) {
                continue;
            }
            match self.domain.thing(atom) {
                Thing::Closure(..) => {
                    // The caller sees the result too.
                    let call = self.call_with_unknown(atom);
                    self.publish(call);
                }
                // Unknown code may throw anything to it.
                Thing::Continuation(address, _) => {
                    let unknown = self.domain.unknown(UNKNOWN_KINDS, None);
                    self.write(address, unknown);
                }
                // A field that gets its cell later is exposed then.
                Thing::Object(_) | Thing::Merged => {
                    entry
                        .fields
                        .clone()
                        .into_iter()
                        .for_each(|(_, address)| self.expose(address, None));
                    self.allow_hooks(atom);
                }
                // These hold none of the program's variables or objects.
                Thing::Constant(_) | Thing::Primitive(_) | Thing::Foreign(_) => {}
            }
        }
    }

    /// Calls a closure with unknown arguments, and gives the address of the result.
    pub(super) fn call_with_unknown(&mut self, closure: Atom) -> Address {
        // Unknown arguments cover those of every outside call, so one job stands for all.
        let known = self.store.outside_calls.get(&closure).copied();
        let address = known.unwrap_or_else(|| self.fresh_cell());
        self.store.outside_calls.insert(closure, address);
        self.store.cells.set_job(address, Job::Call(closure));
        self.store.cells.schedule(address);
        address
    }
}
