//! The fields of objects in the global store.

use ir::ExprId;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::address::Address;
use crate::domain::{Atom, Value};

#[derive(Clone, Default)]
pub struct Entry {
    /// A field gets its cell when it is first used.
    pub fields: SmallVec<[(u32, Address); 2]>,
    pub merged_into: Option<Atom>,
    pub escaped: bool,
    pub shown: bool,
    /// Of a record type: whether unknown code may have given it a printer or an equality.
    pub has_hooks: bool,
}

/// Whether a machine keeps a [`Trace`].
#[derive(Clone, Copy, PartialEq)]
pub enum Tracing {
    On,
    Off,
}

/// Which of the user's expressions store into, and load from, which cells.
#[derive(Default)]
pub struct Trace {
    pub stores: FxHashSet<(Address, ExprId)>,
    pub loads: FxHashSet<(Address, ExprId)>,
    pub copies: Vec<(Address, Address)>,
}

/// What the system may print, hash or compare.
#[derive(Default)]
pub struct Shown {
    /// Whether any record type may have hooks. Until one does, no value is looked into.
    pub matters: bool,
    pub values: FxHashSet<Value>,
    /// The records among them whose types have no hooks so far.
    pub records: Vec<Atom>,
}

#[derive(Default)]
pub struct Heap {
    entries: Vec<Entry>,
    pub escaped_values: Vec<bool>,
    pub shown: Shown,
    pub trace: Option<Trace>,
}

impl Heap {
    pub fn new(tracing: Tracing) -> Heap {
        Heap {
            trace: match tracing {
                Tracing::On => Some(Trace::default()),
                Tracing::Off => None,
            },
            ..Heap::default()
        }
    }

    #[inline]
    pub fn entry(&mut self, atom: Atom) -> &mut Entry {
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
