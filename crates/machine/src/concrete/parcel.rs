//! Copying values out of one machine and into another, with their sharing and their cycles.

use rustc_hash::FxHashMap;

use super::address::NOWHERE;
use super::heap::{Heap, Mover, Object};
use super::machine::Concrete;
use super::record_type::STAMP;
use super::value::Value;

/// Values that belong to no machine.
pub struct Parcel {
    heap: Heap,
    /// A vector of them.
    contents: Value,
    /// The stamp and the address of each record type that has one.
    record_types: Vec<(i64, usize)>,
}

impl Parcel {
    pub fn bytes(&self) -> usize {
        self.heap.bytes()
    }

    /// The host's own values that it holds, at any depth.
    pub fn foreign_values(&self) -> impl Iterator<Item = Value> {
        let entries = self.heap.objects.iter().flat_map(|object| match object {
            Object::Table(table) => &table.entries[..],
            _ => &[],
        });
        let in_tables = entries.flat_map(|entry| [entry.key, entry.value]);
        let values = self.heap.cells.iter().copied().chain(in_tables);
        values.filter(|value| matches!(value, Value::Foreign(_)))
    }
}

impl Concrete {
    /// A closure among them can run only on a machine for the same program.
    pub fn pack(&mut self, values: &[Value]) -> Parcel {
        let (contents, mut heap) = (self.vector(values), Heap::new(usize::MAX));
        let mut copier = Copier::new(&self.heap, &mut heap);
        let contents = copier.copy(contents);
        let stamped = |(&stamp, &root)| match self.kept(root) {
            Value::RecordType(address) => Some((stamp, *copier.cells.get(&address)?)),
            _ => None,
        };
        let record_types = self.record_types.iter().filter_map(stamped).collect();
        Parcel {
            heap,
            contents,
            record_types,
        }
    }

    /// A vector of new copies. Like literals, they were there before any watch began.
    pub fn unpack(&mut self, parcel: &Parcel) -> Value {
        let (cells, objects) = (self.heap.cells.len(), self.heap.objects.len());
        let own_type = |&(stamp, there)| match self.kept(*self.record_types.get(&stamp)?) {
            Value::RecordType(here) => Some((there, here)),
            _ => None,
        };
        let own_types = parcel.record_types.iter().filter_map(own_type).collect();
        let mut copier = Copier::new(&parcel.heap, &mut self.heap);
        // A type that this machine has counts as copied already.
        copier.cells = own_types;
        let contents = copier.copy(parcel.contents);
        let copied = copier.cells;
        for (stamp, there) in &parcel.record_types {
            if let Some(&here) = copied.get(there).filter(|&&here| here >= cells) {
                debug_assert_eq!(self.heap.fields(here)[STAMP], Value::Fixnum(*stamp));
                let root = self.keep(Value::RecordType(here));
                self.record_types.insert(*stamp, root);
            }
        }
        self.heap.make_old(cells, objects);
        contents
    }
}

/// Unlike the collector, it leaves the first store as it is.
struct Copier<'a> {
    from: &'a Heap,
    to: &'a mut Heap,
    /// Where the copy of each thing is.
    cells: FxHashMap<usize, usize>,
    objects: FxHashMap<usize, usize>,
}

impl<'a> Copier<'a> {
    fn new(from: &'a Heap, to: &'a mut Heap) -> Copier<'a> {
        Copier {
            from,
            to,
            cells: FxHashMap::default(),
            objects: FxHashMap::default(),
        }
    }

    fn copy(&mut self, value: Value) -> Value {
        let (mut next_cell, mut next_object) = (self.to.cells.len(), self.to.objects.len());
        let copy = self.forward(value);
        // What has been copied still points into the first store, until this loop comes to it.
        loop {
            while let Some(&cell) = self.to.cells.get(next_cell) {
                self.to.cells[next_cell] = self.forward(cell);
                next_cell += 1;
            }
            match self.to.objects.get(next_object) {
                None => return copy,
                Some(Object::Table(table)) => {
                    let mut table = table.clone();
                    table.forward(|value| self.forward(value));
                    self.to.objects[next_object] = Object::Table(table);
                }
                Some(_) => {}
            }
            next_object += 1;
        }
    }
}

impl Mover for Copier<'_> {
    fn cells(&mut self, address: usize) -> usize {
        if address == NOWHERE {
            return NOWHERE;
        }
        *self.cells.entry(address).or_insert_with(|| {
            let length = match self.from.cells[address] {
                Value::Header(header) => 1 + header.low(),
                _ => 2,
            };
            let copy = self.to.cells.len();
            self.to.cells.extend(&self.from.cells[address..][..length]);
            copy
        })
    }

    fn object(&mut self, index: usize) -> usize {
        let copy = || self.to.object(self.from.objects[index].clone());
        *self.objects.entry(index).or_insert_with(copy)
    }
}
