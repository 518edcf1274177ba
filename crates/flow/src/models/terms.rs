//! The terms in which the standard table states results and effects.

use machine::Arguments;
use smallvec::SmallVec;
use standard::{Flow, Kinds, Signature};

use super::at::At;
use super::lists::Sought;
use crate::domain::{Count, Open, Value, field};
use crate::engine::{Abstract, Engine, Update};

/// What `read` can give, containers aside.
const SIMPLE_DATA: Kinds = Kinds::BOOLEAN
    .union(Kinds::NULL)
    .union(Kinds::EOF)
    .union(Kinds::NUMBER)
    .union(Kinds::CHAR)
    .union(Kinds::SYMBOL)
    .union(Kinds::KEYWORD)
    .union(Kinds::STRING)
    .union(Kinds::BYTEVECTOR);
/// The kinds that a primitive can return without the table's saying what they are like.
const UNMODELLED: Kinds = Kinds::PROCEDURE
    .union(Kinds::RECORD)
    .union(Kinds::RECORD_TYPE);

#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub signature: &'a Signature,
    pub arguments: Arguments<'a, Value>,
}

impl Call<'_> {
    pub fn argument(&self, position: usize) -> Value {
        self.arguments
            .fixed
            .get(position)
            .copied()
            .or(self.arguments.more)
            .unwrap_or_default()
    }

    fn is_rest(&self, position: usize) -> bool {
        self.signature.rest && position + 1 == self.signature.parameters.len()
    }
}

impl<'p, S> At<'_, 'p, S>
where
    Abstract<'p, S>: Engine,
{
    /// A term that is all of a primitive makes one pair or box, or overwrites one field, where
    /// inside another term it may stand for many.
    pub(super) fn whole_term(&mut self, flow: &Flow, call: Call) -> Value {
        let is_one = |term: &Flow| match *term {
            Flow::Argument(position) => position < call.signature.required,
            _ => false,
        };
        match flow {
            Flow::New(kind @ (Kinds::PAIR | Kinds::BOX), fields) if fields.iter().all(is_one) => {
                self.new_term(*kind, fields, Count::One, call)
            }
            Flow::SetField(kind @ (Kinds::PAIR | Kinds::BOX), field, target, value)
                if is_one(target) && is_one(value) =>
            {
                let (target, value) = (self.term(target, call), self.term(value, call));
                self.store(target, *kind, *field, value, Update::Strong)
            }
            _ => self.term(flow, call),
        }
    }

    fn term(&mut self, flow: &Flow, call: Call) -> Value {
        let Arguments { fixed, more } = call.arguments;
        match flow {
            // A rest parameter stands for each of the remaining arguments.
            &Flow::Argument(position) if call.is_rest(position) => self.join_all(Arguments {
                fixed: fixed.get(position..).unwrap_or_default(),
                more,
            }),
            &Flow::Argument(position) => call.argument(position),
            Flow::ArgumentOr(position, default) => {
                let given = self.term(&Flow::Argument(*position), call);
                // Among a list of unknown length the argument may be missing, so both are possible.
                let default = if *position < fixed.len() {
                    Value::NOTHING
                } else {
                    self.term(default, call)
                };
                self.join(given, default)
            }
            &Flow::Some(kinds) => self.some(kinds),
            Flow::Datum => self.datum(),
            Flow::Unknown => self.machine.unknown_at(self.site),
            Flow::Or(terms) => terms.iter().fold(Value::NOTHING, |all, term| {
                let value = self.term(term, call);
                self.join(all, value)
            }),
            Flow::Begin(terms) => terms
                .iter()
                .fold(Value::NOTHING, |_, term| self.term(term, call)),
            // These operations keep exact integers so. No result is computed, which keeps constants
            // finite.
            Flow::Arithmetic => {
                let exact = !fixed
                    .iter()
                    .chain(&more)
                    .any(|&argument| self.can_be(argument, Kinds::FRACTION));
                self.machine
                    .domain
                    .any(if exact { Kinds::INTEGER } else { Kinds::NUMBER })
            }
            Flow::New(kind, fields) => self.new_term(*kind, fields, Count::Many, call),
            Flow::Only(kinds, term) => {
                let value = self.term(term, call);
                self.machine.domain.restrict(value, *kinds)
            }
            Flow::Field(kind, field, target) => {
                let target = self.term(target, call);
                self.load(target, *kind, *field)
            }
            Flow::SetField(kind, field, target, value) => {
                let [target, value] = self.terms([target, value], call);
                // The target may stand for many objects, of which only some are written.
                self.store(target, *kind, *field, value, Update::Weak)
            }
            Flow::Tails(list) => {
                let list = self.term(list, call);
                self.tails(list)
            }
            Flow::Items(list) => {
                let list = self.term(list, call);
                self.items(list)
            }
            Flow::ListOf(item, tail) => {
                let [item, tail] = self.terms([item, tail], call);
                self.list_of(item, tail)
            }
            Flow::Member(sameness, key, list) | Flow::Assoc(sameness, key, list) => {
                let [key, list] = self.terms([key, list], call);
                let sought = match flow {
                    Flow::Assoc(..) => Sought::Entry,
                    _ => Sought::Tail,
                };
                self.search(*sameness, key, list, sought)
            }
            Flow::VectorOf(item) => {
                let item = self.term(item, call);
                self.vector_of(item)
            }
            Flow::Slot(vector, index) => {
                let [vector, index] = self.terms([vector, index], call);
                self.slot(vector, index)
            }
            Flow::SetSlot(vector, index, value) => {
                let [vector, index, value] = self.terms([vector, index, value], call);
                self.set_slot(vector, index, value)
            }
            Flow::Get(table, key) => {
                let [table, key] = self.terms([table, key], call);
                self.get(table, key)
            }
            Flow::Put(table, key, value) => {
                let [table, key, value] = self.terms([table, key, value], call);
                self.put(table, key, value)
            }
            Flow::Escape(term) => {
                let value = self.term(term, call);
                self.machine.escape(value);
                self.machine.domain.any(Kinds::UNSPECIFIED)
            }
        }
    }

    fn terms<const N: usize>(&mut self, terms: [&Flow; N], call: Call) -> [Value; N] {
        terms.map(|term| self.term(term, call))
    }

    fn new_term(&mut self, kind: Kinds, fields: &[Flow], count: Count, call: Call) -> Value {
        let fields: SmallVec<[Value; 4]> =
            fields.iter().map(|field| self.term(field, call)).collect();
        self.container(kind, &fields, count)
    }

    fn some(&mut self, kinds: Kinds) -> Value {
        let mut result = self
            .machine
            .domain
            .any(kinds - Kinds::CONTAINER - UNMODELLED);
        // A procedure or a record that the system made behaves as unknown code's does.
        if kinds.intersects(UNMODELLED) {
            let source = self.machine.contexts.user_site(self.site);
            let unknown = self
                .machine
                .domain
                .unknown(kinds & UNMODELLED, Some(source));
            result = self.join(result, unknown);
        }
        for kind in (kinds & Kinds::CONTAINER) - UNMODELLED {
            let datum = self.datum();
            let made = if kind == Kinds::VECTOR {
                self.vector_of(datum)
            } else {
                self.container(kind, &[datum; 2], Count::Many)
            };
            result = self.join(result, made);
        }
        result
    }

    fn datum(&mut self) -> Value {
        // Some systems read boxes too, and arrays or other objects of their own.
        let containers = [Kinds::PAIR, Kinds::VECTOR, Kinds::BOX, Kinds::OTHER]
            .map(|kind| self.allocate(kind, None, Count::Many));
        let [pair, vector, cell, other] = containers;
        let open = Open {
            any: SIMPLE_DATA,
            ..Default::default()
        };
        let datum = self.machine.domain.make(open, &containers);
        // One container of each kind, holding the whole set, stands for data of any depth.
        for (object, field) in [
            (pair, field::CAR),
            (pair, field::CDR),
            (vector, field::ANY_SLOT),
            (vector, field::EVERY_SLOT),
            (cell, 0),
            (other, 0),
        ] {
            self.initialise(object, field, datum);
        }
        datum
    }
}
