//! Making values, looking into them, and turning them into literal data and back. Sharing and
//! cycles survive both ways.

use ir::{Arena, Datum, DatumId, Id, Program};
use rustc_hash::FxHashMap;

use super::fault::Fault;
use super::heap::Object;
use super::machine::Concrete;
use super::print::Sharing;
use super::value::Value;

/// The outermost layer of a value.
#[derive(Clone, Debug)]
pub enum View<'a> {
    /// A datum that holds no other.
    Atom(Datum),
    Pair(Value, Value),
    Vector(&'a [Value]),
    Procedure,
    Other,
}

impl Concrete {
    #[inline]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        self.heap.cons(car, cdr)
    }

    /// The car and the cdr of a value that is a pair.
    #[inline]
    pub fn halves(&self, value: Value) -> Option<(Value, Value)> {
        match value {
            Value::Pair(address) => Some(self.heap.halves(address)),
            _ => None,
        }
    }

    pub fn list(&mut self, items: &[Value], tail: Value) -> Value {
        items
            .iter()
            .rfold(tail, |rest, &item| self.heap.cons(item, rest))
    }

    pub fn vector(&mut self, items: &[Value]) -> Value {
        Value::Vector(self.heap.block(items))
    }

    /// What `values` returns.
    pub fn values(&mut self, items: &[Value]) -> Value {
        if let [only] = items {
            *only
        } else {
            Value::Values(self.heap.block(items))
        }
    }

    /// The value of a datum, with any parts that it has left unspecified.
    pub fn atom(&mut self, datum: &Datum) -> Value {
        match datum {
            Datum::Unspecified => Value::Unspecified,
            Datum::Eof => Value::Eof,
            Datum::Null => Value::Null,
            Datum::Boolean(truth) => (*truth).into(),
            Datum::Number(number) => self.heap.number_value(number.clone()),
            Datum::Char(character) => (*character).into(),
            Datum::Symbol(name) => Value::Symbol(*name),
            Datum::Keyword(name) => Value::Keyword(*name),
            Datum::String(text) => self.heap.string(text),
            Datum::Bytevector(bytes) => self.heap.bytevector(bytes.to_vec()),
            Datum::Foreign(number) => Value::Foreign((*number).into()),
            Datum::List { items, .. } => {
                self.list(&vec![Value::Unspecified; items.len()], Value::Unspecified)
            }
            Datum::Vector(items) => self.vector(&vec![Value::Unspecified; items.len()]),
        }
    }

    pub fn view(&self, value: Value) -> View<'_> {
        View::Atom(match (value, self.heap.object_of(value)) {
            (Value::Pair(address), _) => {
                let (car, cdr) = self.heap.halves(address);
                return View::Pair(car, cdr);
            }
            (Value::Vector(address), _) => return View::Vector(self.heap.fields(address)),
            (Value::Primitive(_) | Value::Closure(_) | Value::Continuation(_), _) => {
                return View::Procedure;
            }
            (Value::Unspecified, _) => Datum::Unspecified,
            (Value::Eof, _) => Datum::Eof,
            (Value::Null, _) => Datum::Null,
            (Value::False | Value::True, _) => Datum::Boolean(value == Value::True),
            (Value::Char(character), _) => Datum::Char(character.get()),
            (Value::Symbol(name), _) => Datum::Symbol(name),
            (Value::Keyword(name), _) => Datum::Keyword(name),
            (Value::Foreign(number), _) => Datum::Foreign(number as u32),
            (_, Some(Object::String(chars))) => Datum::String(chars.iter().collect()),
            (_, Some(Object::Bytevector(bytes))) => Datum::Bytevector(bytes[..].into()),
            _ => match self.heap.number(value) {
                Ok(number) => Datum::Number(number.into_owned()),
                Err(_) => return View::Other,
            },
        })
    }

    /// The import sets of an environment, as a list; or `#f` for the program's own top level.
    pub fn imports_of(&self, environment: Value) -> Option<Value> {
        if let Value::Environment(address) = environment {
            Some(self.heap.fields(address)[0])
        } else {
            None
        }
    }

    /// A new value with the shape of a datum.
    pub fn import(&mut self, data: &Arena<DatumId, Datum>, datum: DatumId) -> Value {
        let mut made = FxHashMap::default();
        let mut hollow = Vec::new();
        let mut value_of = |machine: &mut Concrete, hollow: &mut Vec<_>, datum: DatumId| {
            *made.entry(datum).or_insert_with(|| {
                // A container is made empty and filled later, so its parts can refer to it.
                let value = machine.atom(&data[datum]);
                hollow.push((datum, value));
                value
            })
        };
        let whole = value_of(self, &mut hollow, datum);
        while let Some((datum, value)) = hollow.pop() {
            match (&data[datum], value) {
                (Datum::Vector(items), Value::Vector(address)) => {
                    for (index, &item) in items.iter().enumerate() {
                        self.heap.fields_mut(address)[index] = value_of(self, &mut hollow, item);
                    }
                }
                (Datum::List { items, tail }, Value::Pair(mut address)) => {
                    for &item in items {
                        self.heap.cells[address] = value_of(self, &mut hollow, item);
                        // The last pair of the new spine has no tail yet.
                        match self.heap.cells[address + 1] {
                            Value::Pair(next) => address = next,
                            _ => self.heap.cells[address + 1] = value_of(self, &mut hollow, *tail),
                        }
                    }
                }
                _ => {}
            }
        }
        whole
    }

    /// Makes a literal, which is the same object each time that its expression is evaluated.
    #[cold]
    pub(super) fn make_constant(&mut self, program: &Program, datum: DatumId) -> Value {
        if self.constants.len() <= datum.index() {
            self.constants.resize(datum.index() + 1, Value::Unassigned);
        }
        let (cells, objects) = (self.heap.cells.len(), self.heap.objects.len());
        self.constants[datum.index()] = self.import(&program.data, datum);
        // A literal is part of the program, so it was there before any watch began.
        self.heap.make_old(cells, objects);
        self.constants[datum.index()]
    }

    /// Adds a value to `data`, unless some part of it is not a datum.
    pub fn export(&self, value: Value, data: &mut Arena<DatumId, Datum>) -> Option<DatumId> {
        let shared = self.shared(value, Sharing::Any);
        let mut made = FxHashMap::default();
        let mut hollow = Vec::new();
        let mut id_of = |data: &mut Arena<DatumId, Datum>, hollow: &mut Vec<_>, value: Value| {
            *made.entry(value).or_insert_with(|| {
                // The id is given out before the datum is known, so a cycle can refer to it.
                let id = data.push(Datum::Unspecified);
                hollow.push((id, value));
                id
            })
        };
        let whole = id_of(data, &mut hollow, value);
        while let Some((id, value)) = hollow.pop() {
            data[id] = match self.view(value) {
                View::Atom(datum) => datum,
                View::Vector(items) => Datum::Vector(
                    items
                        .iter()
                        .map(|&item| id_of(data, &mut hollow, item))
                        .collect(),
                ),
                View::Pair(car, mut tail) => {
                    let mut items = vec![id_of(data, &mut hollow, car)];
                    // A shared tail ends the list, since it needs an id of its own.
                    while let (Value::Pair(address), false) = (tail, shared.contains(&tail)) {
                        let (car, cdr) = self.heap.halves(address);
                        items.push(id_of(data, &mut hollow, car));
                        tail = cdr;
                    }
                    Datum::List {
                        items: items.into(),
                        tail: id_of(data, &mut hollow, tail),
                    }
                }
                View::Procedure | View::Other => return None,
            };
        }
        Some(whole)
    }

    #[cold]
    pub(super) fn error_object(&mut self, fault: Fault) -> Value {
        let details = fault.details();
        let message = self.heap.string(&details.message);
        let irritants = self.list(&details.irritants, Value::Null);
        Value::Condition(self.heap.block(&[message, irritants, details.class.into()]))
    }
}
