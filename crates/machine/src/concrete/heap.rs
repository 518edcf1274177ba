//! The store, and Cheney's copying collector, which needs no recursion.

use std::borrow::Cow;
use std::mem;

use number::Number;
use standard::Sameness;

use super::address::{Chain, Env, Halves, Kont, NOWHERE};
use super::fault::Fault;
use super::port::Port;
use super::rewind::Level;
use super::table::{ENTRY_BYTES, Table};
use super::value::Value;
use super::watch::{Old, Place, Watch};

const CELL: usize = size_of::<Value>();

/// What may be allocated between collections, at the least. It fits in a processor's cache.
const NURSERY: usize = 1 << 18;

/// Addresses have 32 bits.
const MAX_LIMIT: u64 = 1 << 34;

#[derive(Clone)]
pub enum Object {
    String(Vec<char>),
    Bytevector(Vec<u8>),
    Number(Number),
    Port(Box<Port>),
    Table(Box<Table>),
    Moved(usize),
}

impl Object {
    fn bytes(&self) -> usize {
        size_of::<Object>()
            + match self {
                Object::String(chars) => size_of_val(&chars[..]),
                Object::Bytevector(bytes) => bytes.len(),
                Object::Number(number) => 4 * CELL + number.bits() as usize / 8,
                Object::Port(port) => port.bytes(),
                Object::Table(table) => size_of::<Table>() + table.entries.len() * ENTRY_BYTES,
                Object::Moved(_) => 0,
            }
    }
}

#[derive(Clone)]
pub struct Heap {
    pub cells: Vec<Value>,
    pub objects: Vec<Object>,
    /// The space that the next collection copies into.
    spare: Vec<Value>,
    /// The bytes that are held outside the cells.
    outside: usize,
    /// The bytes that no collection can free.
    permanent: usize,
    pub watch: Option<Watch>,
    collect_at: usize,
    limit: usize,
}

impl Heap {
    pub fn new(limit: usize) -> Heap {
        // The first cell is never given out, so that its address can mean `NOWHERE`.
        let cells = vec![Value::Null];
        Heap {
            cells,
            objects: Vec::new(),
            spare: Vec::new(),
            outside: 0,
            permanent: 0,
            watch: None,
            collect_at: NURSERY,
            limit,
        }
    }

    pub fn set_limit(&mut self, bytes: usize) {
        self.limit = (bytes as u64).min(MAX_LIMIT) as usize;
        self.collect_at = self.collect_at.min(self.limit);
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.cells.len() * CELL + self.outside
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.bytes() > self.collect_at
    }

    /// The most that one step may still take. Much of what is held may be garbage.
    pub fn room(&self) -> usize {
        self.limit
            .min(self.limit.saturating_mul(2).saturating_sub(self.bytes()))
    }

    pub fn has_room_for(&self, bytes: usize) -> bool {
        bytes <= self.room()
    }

    /// Notes that an object has grown.
    pub fn grow(&mut self, bytes: usize) {
        self.outside += bytes;
    }

    /// Notes memory that is taken for good, as by a new symbol.
    pub fn leak(&mut self, bytes: usize) {
        self.permanent += bytes;
        self.outside += bytes;
    }

    /// Stops counting the memory that has been taken for good.
    pub fn forgive_leaks(&mut self) {
        self.outside -= mem::take(&mut self.permanent);
    }

    /// Overwrites a cell of the pair or the block that starts at `holder`.
    #[inline]
    pub fn set(&mut self, holder: usize, offset: usize, value: Value) {
        // A watch ignores writes to what the program has made since it began.
        let held = mem::replace(&mut self.cells[holder + offset], value);
        if let Some(watch) = &mut self.watch
            && watch.old.cells.contains(holder)
        {
            watch.note(Place::Cell { holder, offset }, held);
        }
    }

    /// Notes that a vector, or an object outside the cells, is about to change.
    #[inline]
    pub fn touch(&mut self, value: Value) {
        if let Some(watch) = &mut self.watch
            && !watch.is_paused
        {
            watch.has_changed |= match value {
                Value::Vector(address) => watch.old.cells.contains(address),
                _ => object_index(value).is_some_and(|index| watch.old.objects.contains(index)),
            };
        }
    }

    /// Says that all from this cell and this object on was there before any watch began.
    pub fn make_old(&mut self, first_cell: usize, first_object: usize) {
        // During a pause, all that is made becomes old anyway.
        if let Some(watch) = &mut self.watch
            && !watch.is_paused
        {
            watch.old.cells.add(first_cell..self.cells.len());
            watch.old.objects.add(first_object..self.objects.len());
            watch.level = None;
        }
    }

    /// `kept` is the number of the host's roots.
    pub fn level(&self, kept: usize) -> Level {
        Level {
            cells: self.cells.len(),
            objects: self.objects.len(),
            object_bytes: self.outside - self.permanent,
            kept,
        }
    }

    pub fn truncate(&mut self, level: Level) {
        self.cells.truncate(level.cells);
        self.objects.truncate(level.objects);
        self.outside = level.object_bytes + self.permanent;
    }

    /// Stores cells side by side, and gives the address of the first.
    #[inline(always)]
    pub fn store<const COUNT: usize>(&mut self, cells: [Value; COUNT]) -> usize {
        let address = self.cells.len();
        self.cells.extend_from_slice(&cells);
        address
    }

    #[inline]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        Value::Pair(self.store([car, cdr]))
    }

    #[inline]
    pub fn block(&mut self, fields: &[Value]) -> usize {
        let address = self.store([Value::Header(Halves::new(fields.len(), 0))]);
        self.cells.extend_from_slice(fields);
        address
    }

    #[inline]
    pub fn header(&self, address: usize) -> Halves {
        let Value::Header(header) = self.cells[address] else {
            unreachable!("a block starts with a header")
        };
        header
    }

    #[inline]
    pub fn fields(&self, address: usize) -> &[Value] {
        &self.cells[address + 1..][..self.header(address).low()]
    }

    #[inline]
    pub fn fields_mut(&mut self, address: usize) -> &mut [Value] {
        let count = self.header(address).low();
        &mut self.cells[address + 1..][..count]
    }

    #[inline]
    pub fn halves(&self, pair: usize) -> (Value, Value) {
        (self.cells[pair], self.cells[pair + 1])
    }

    pub fn object(&mut self, object: Object) -> usize {
        self.outside += object.bytes();
        self.objects.push(object);
        self.objects.len() - 1
    }

    pub fn string(&mut self, text: &str) -> Value {
        Value::String(self.object(Object::String(text.chars().collect())))
    }

    pub fn bytevector(&mut self, bytes: Vec<u8>) -> Value {
        Value::Bytevector(self.object(Object::Bytevector(bytes)))
    }

    pub fn port(&mut self, port: Port) -> Value {
        Value::Port(self.object(Object::Port(Box::new(port))))
    }

    pub fn number_value(&mut self, number: Number) -> Value {
        match number {
            Number::Fixnum(integer) => Value::Fixnum(integer),
            Number::Flonum(real) => real.into(),
            _ => Value::Number(self.object(Object::Number(number))),
        }
    }

    pub fn number(&self, value: Value) -> Result<Cow<'_, Number>, Fault> {
        match (value, self.object_of(value)) {
            (Value::Fixnum(integer), _) => Ok(Cow::Owned(Number::Fixnum(integer))),
            (Value::Flonum(real), _) => Ok(Cow::Owned(Number::Flonum(real.get()))),
            (_, Some(Object::Number(number))) => Ok(Cow::Borrowed(number)),
            _ => Err(Fault::expected("a number", value)),
        }
    }

    #[inline]
    pub fn object_of(&self, value: Value) -> Option<&Object> {
        object_index(value).map(|index| &self.objects[index])
    }

    #[inline]
    pub fn object_mut(&mut self, value: Value) -> Option<&mut Object> {
        object_index(value).map(|index| &mut self.objects[index])
    }

    /// Keeps what the roots reach, updates them, and tells whether that fits within the limit.
    pub fn collect(&mut self, roots: &mut [&mut [Value]]) -> bool {
        // Pages that are new to the process cost more than the copying, so the second space is kept
        // while it suits the first, and is made with room for what will be allocated after.
        let used = self.cells.len();
        if !(used..=16 * used).contains(&self.spare.capacity()) {
            self.spare = Vec::new();
            self.spare
                .reserve_exact((3 * used).min(used.max(self.limit / CELL) * 4 / 3));
        }
        let mut watch = self.watch.take();
        let mut collector = Collector {
            from_cells: mem::replace(&mut self.cells, mem::take(&mut self.spare)),
            from_objects: mem::take(&mut self.objects),
            old: watch
                .as_mut()
                .map(|watch| (mem::take(&mut watch.old), Old::default())),
            heap: self,
        };
        // Each object that survives adds its bytes again as it is moved.
        collector.heap.outside = collector.heap.permanent;
        collector.heap.cells.push(Value::Null);
        for root in roots.iter_mut().flat_map(|roots| roots.iter_mut()) {
            *root = collector.forward(*root);
        }
        // A watch must be able to compare old values later, so it keeps them alive.
        for (place, held) in watch.iter_mut().flat_map(|watch| &mut watch.overwritten) {
            *held = collector.forward(*held);
            if let Place::Cell { holder, .. } = place {
                *holder = collector.cells(*holder);
            }
        }
        collector.scan();
        if let (Some(watch), Some((_, moved))) = (&mut watch, collector.old) {
            watch.old = moved;
            watch.level = None;
        }
        self.spare = collector.from_cells;
        self.watch = watch;
        self.spare.clear();

        // Waiting in proportion to what was copied keeps the cost of collection per allocation
        // constant.
        let live = self.bytes();
        let traced = live + roots.iter().map(|roots| size_of_val(*roots)).sum::<usize>();
        let pause = (8 * traced).min(64 * NURSERY).max(traced).max(NURSERY);
        self.collect_at = live + pause.min(self.limit.saturating_sub(live).max(self.limit / 4));
        live <= self.limit
    }
}

#[inline]
fn object_index(value: Value) -> Option<usize> {
    match value {
        Value::String(index)
        | Value::Bytevector(index)
        | Value::Number(index)
        | Value::Port(index)
        | Value::Table(index) => Some(index),
        _ => None,
    }
}

/// What copies values from one store to another.
pub trait Mover {
    /// The new address of a block, or of a pair, which has no header.
    fn cells(&mut self, address: usize) -> usize;

    fn object(&mut self, index: usize) -> usize;

    #[inline]
    fn forward(&mut self, value: Value) -> Value {
        match value {
            Value::Pair(address) => Value::Pair(self.cells(address)),
            Value::Closure(closure) => Value::Closure(closure.with_low(self.cells(closure.low()))),
            Value::Env(Env(env)) => Value::Env(Env(env.with_low(self.cells(env.low())))),
            Value::Chain(Chain(chain)) => {
                Value::Chain(Chain(chain.with_low(self.cells(chain.low()))))
            }
            Value::Continuation(kont) => Value::Continuation(Kont::new(
                self.cells(kont.frame()),
                self.cells(kont.handlers()),
            )),
            Value::Vector(address) => Value::Vector(self.cells(address)),
            Value::Record(address) => Value::Record(self.cells(address)),
            Value::RecordType(address) => Value::RecordType(self.cells(address)),
            Value::Condition(address) => Value::Condition(self.cells(address)),
            Value::Promise(address) => Value::Promise(self.cells(address)),
            Value::Box(address) => Value::Box(self.cells(address)),
            Value::Environment(address) => Value::Environment(self.cells(address)),
            Value::Values(address) => Value::Values(self.cells(address)),
            Value::String(index) => Value::String(self.object(index)),
            Value::Bytevector(index) => Value::Bytevector(self.object(index)),
            Value::Number(index) => Value::Number(self.object(index)),
            Value::Port(index) => Value::Port(self.object(index)),
            Value::Table(index) => Value::Table(self.object(index)),
            _ => value,
        }
    }
}

struct Collector<'a> {
    heap: &'a mut Heap,
    from_cells: Vec<Value>,
    from_objects: Vec<Object>,
    /// What a watch counts as old, at its addresses before and after the collection.
    old: Option<(Old, Old)>,
}

impl Collector<'_> {
    /// Forwards the contents of all that has been copied, which copies more.
    fn scan(&mut self) {
        let (mut next_cell, mut next_object) = (0, 0);
        loop {
            // The cells that are copied but not yet scanned are the paper's grey set.
            while let Some(&cell) = self.heap.cells.get(next_cell) {
                self.heap.cells[next_cell] = self.forward(cell);
                next_cell += 1;
            }
            let Some(object) = self.heap.objects.get_mut(next_object) else {
                return;
            };
            // Only tables hold values outside the cells. One is taken out while the heap grows.
            if let Object::Table(table) = object {
                let mut contents = mem::replace(&mut **table, Table::new(Sameness::Eq));
                contents.forward(|value| self.forward(value));
                self.heap.objects[next_object] = Object::Table(Box::new(contents));
            }
            next_object += 1;
        }
    }
}

impl Mover for Collector<'_> {
    #[inline]
    fn cells(&mut self, address: usize) -> usize {
        if address == NOWHERE {
            return NOWHERE;
        }
        let new_address = self.heap.cells.len();
        match self.from_cells[address] {
            // Copying each thing once keeps sharing, cycles and `eq?`.
            Value::Moved(new_address) => return new_address,
            Value::Header(header) => self
                .heap
                .cells
                .extend_from_slice(&self.from_cells[address..=address + header.low()]),
            car => self.heap.cells.extend([car, self.from_cells[address + 1]]),
        }
        self.from_cells[address] = Value::Moved(new_address);
        // Copying mixes old and new things, so the old addresses are gathered afresh.
        if let Some((before, after)) = &mut self.old
            && before.cells.contains(address)
        {
            after.cells.add(new_address..self.heap.cells.len());
        }
        new_address
    }

    fn object(&mut self, index: usize) -> usize {
        if let Object::Moved(new_index) = self.from_objects[index] {
            return new_index;
        }
        let new_index = self.heap.objects.len();
        if let Some((before, after)) = &mut self.old
            && before.objects.contains(index)
        {
            after.objects.add(new_index..new_index + 1);
        }
        let moved = Object::Moved(new_index);
        self.heap
            .object(mem::replace(&mut self.from_objects[index], moved))
    }
}
