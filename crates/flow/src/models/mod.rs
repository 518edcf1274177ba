//! The abstract behaviour of first-order primitives: an interpreter for the standard table's models.

mod lists;
mod literals;
mod records;
mod terms;
mod vectors;

use ir::{Expr, ExprId};
use machine::{Arguments, Site};
use standard::{Flow, Kinds, Model, Sameness, Signature};

use crate::Constant;
use crate::context::Env;
use crate::domain::{Atom, Object, Thing, Value};
use crate::instance::{Abstract, Engine};

/// A machine at work on one call. The objects that the call makes are numbered as its parts.
pub struct At<'m, 'p, S> {
    machine: &'m mut Abstract<'p, S>,
    site: Site<Env>,
    parts: u32,
}

impl<'p, S> Abstract<'p, S> {
    pub fn at(&mut self, site: Site<Env>) -> At<'_, 'p, S> {
        At {
            machine: self,
            site,
            parts: 0,
        }
    }
}

#[derive(Clone, Copy)]
struct Call<'a> {
    signature: &'a Signature,
    arguments: Arguments<'a, Value>,
}

impl Call<'_> {
    fn argument(&self, position: usize) -> Value {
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
    pub fn model(
        &mut self,
        model: &Model,
        signature: &Signature,
        arguments: Arguments<Value>,
    ) -> Value {
        let call = Call {
            signature,
            arguments,
        };
        let domain = &mut self.machine.domain;
        let exact = arguments.more.is_none().then_some(arguments.fixed);
        match (model, exact) {
            (&Model::Test { always, sometimes }, _) => {
                domain.boolean(domain.test(call.argument(0), always, sometimes))
            }
            (&Model::Same(sameness), Some(&[left, right])) => self.same(sameness, left, right),
            (&Model::Compare(comparison), Some(&[left, right])) => {
                domain.boolean(domain.compare(comparison, left, right))
            }
            (&Model::Compare(comparison), Some(&[number])) if !signature.rest => {
                let zero = domain.constant(Constant::Integer(0), Kinds::INTEGER);
                domain.boolean(domain.compare(comparison, number, zero))
            }
            (Model::Same(_) | Model::Compare(_), _) => domain.any(Kinds::BOOLEAN),
            (Model::Flow(flow), _) => self.whole_term(flow, call),
            (Model::List, _) => self.list(arguments),
            (Model::DottedList, _) => self.dotted_list(arguments),
            (Model::Append, _) => self.append(arguments),
            (Model::Vector, _) => self.vector(arguments),
            (Model::Values, _) => self.values(arguments),
            (Model::RecordType, Some(&[_, parent, ..])) => self.record_type(parent),
            (Model::Record, Some([class, fields @ ..])) => self.record(*class, fields),
            (Model::IsRecord, Some(&[record, class])) => self.is_record(record, class),
            (Model::RecordRef, Some(&[record, class, index])) => {
                self.record_ref(record, class, index)
            }
            (Model::RecordSet, Some(&[record, class, index, value])) => {
                self.record_set(record, class, index, value)
            }
            (
                Model::RecordType
                | Model::Record
                | Model::IsRecord
                | Model::RecordRef
                | Model::RecordSet,
                _,
            ) => {
                let all = self.join_all(arguments);
                self.give_up(&[all])
            }
        }
    }

    /// No value can say "any symbol but this one", so a test that repeats a failed one is decided by the guards.
    fn same(&mut self, sameness: Sameness, left: Value, right: Value) -> Value {
        let Abstract {
            program,
            layout,
            domain,
            ..
        } = &mut *self.machine;
        let is_excluded = |operand: ExprId, other: Value| match domain
            .sole_member(other)
            .map(|atom| domain.thing(atom))
        {
            Some(Thing::Constant(constant)) => layout
                .guard(operand)
                .is_some_and(|guard| guard.excluded.contains(&constant)),
            _ => false,
        };
        if let Expr::Call(parts) = program[self.site.expr]
            && let [_, first, second] = program[parts]
            && program.is_atomic(self.site.expr)
            && (is_excluded(first, right) || is_excluded(second, left))
        {
            return domain.any(Kinds::FALSE);
        }
        domain.boolean(domain.same(sameness, left, right))
    }

    /// A term that is all of a primitive makes one pair or box, or overwrites one field, where inside
    /// another term it may stand for many.
    fn whole_term(&mut self, flow: &Flow, call: Call) -> Value {
        let is_one = |term: &Flow| matches!(*term, Flow::Argument(position) if position < call.signature.required);
        match flow {
            Flow::New(kind @ (Kinds::PAIR | Kinds::BOX), fields) if fields.iter().all(is_one) => {
                self.new_term(*kind, fields, true, call)
            }
            Flow::SetField(kind @ (Kinds::PAIR | Kinds::BOX), field, target, value)
                if is_one(target) && is_one(value) =>
            {
                let (target, value) = (self.term(target, call), self.term(value, call));
                self.store(target, *kind, *field, value, true)
            }
            _ => self.term(flow, call),
        }
    }

    /// The answer that is always sound: the arguments escape, and the result is unknown.
    fn give_up(&mut self, arguments: &[Value]) -> Value {
        arguments
            .iter()
            .for_each(|&argument| self.machine.escape(argument));
        self.machine.unknown_at(self.site)
    }

    fn join(&mut self, left: Value, right: Value) -> Value {
        self.machine.domain.join(left, right)
    }

    fn join_all(&mut self, arguments: Arguments<Value>) -> Value {
        arguments
            .fixed
            .iter()
            .chain(&arguments.more)
            .fold(Value::NOTHING, |all, &value| self.join(all, value))
    }

    fn can_be(&self, value: Value, kinds: Kinds) -> bool {
        self.machine
            .domain
            .kinds(value)
            .intersects(kinds | Kinds::UNSPECIFIED)
    }

    fn allocate(&mut self, kind: Kinds, class: Option<Atom>, single: bool) -> Atom {
        self.parts += 1;
        let Site { expr, env } = self.site;
        let object = self.machine.domain.atom(
            kind,
            Thing::Object(Object {
                expr,
                env,
                part: self.parts,
                class,
                single,
            }),
        );
        self.machine.create(object);
        object
    }

    fn initialise(&mut self, object: Atom, field: u32, value: Value) {
        self.machine
            .set_field(self.site, object, field, value, false);
    }

    /// A new object with these fields.
    pub fn container(&mut self, kind: Kinds, fields: &[Value], single: bool) -> Value {
        let object = self.allocate(kind, None, single);
        (0..)
            .zip(fields)
            .for_each(|(field, &value)| self.initialise(object, field, value));
        self.machine.domain.singleton(object)
    }

    /// A field of the containers of one kind in a value.
    pub fn load(&mut self, target: Value, kind: Kinds, field: u32) -> Value {
        let mut result = self.machine.domain.hidden_parts(target, kind);
        for position in self.machine.domain.positions_of(target, kind) {
            let value = self
                .machine
                .field(self.site, self.machine.domain.member(position), field);
            result = self.join(result, value);
        }
        result
    }

    fn store(
        &mut self,
        target: Value,
        kind: Kinds,
        field: u32,
        value: Value,
        overwrites: bool,
    ) -> Value {
        let certain = overwrites && self.machine.domain.sole_member(target).is_some();
        for object in self.machine.domain.members_of(target, kind) {
            self.machine
                .set_field(self.site, object, field, value, certain);
        }
        if self.machine.domain.spread(target).unknown.contains(kind) {
            self.machine.escape(value);
        }
        self.machine.domain.any(Kinds::UNSPECIFIED)
    }
}
