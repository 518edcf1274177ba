//! What every model is made of: joining values, and making, reading and writing objects.

use machine::{Arguments, Site};
use standard::Kinds;

use crate::address::Env;
use crate::domain::{Atom, Count, Object, Thing, Value, field};
use crate::engine::{Abstract, Engine, Update};

/// A machine at work on one call. The objects that the call makes are numbered as its parts.
pub struct At<'m, 'p, S> {
    pub(super) machine: &'m mut Abstract<'p, S>,
    pub(super) site: Site<Env>,
    pub(super) parts: u32,
}

impl<'m, 'p, S> At<'m, 'p, S>
where
    Abstract<'p, S>: Engine,
{
    pub fn new(machine: &'m mut Abstract<'p, S>, site: Site<Env>) -> Self {
        At {
            machine,
            site,
            parts: 0,
        }
    }

    /// The answer that is always sound: the arguments escape, and the result is unknown.
    pub(super) fn give_up(&mut self, arguments: &[Value]) -> Value {
        arguments
            .iter()
            .for_each(|&argument| self.machine.escape(argument));
        self.machine.unknown_at(self.site)
    }

    pub(super) fn join(&mut self, left: Value, right: Value) -> Value {
        self.machine.domain.join(left, right)
    }

    pub(super) fn join_all(&mut self, arguments: Arguments<Value>) -> Value {
        arguments
            .fixed
            .iter()
            .chain(&arguments.more)
            .fold(Value::NOTHING, |all, &value| self.join(all, value))
    }

    pub(super) fn can_be(&self, value: Value, kinds: Kinds) -> bool {
        self.machine
            .domain
            .kinds(value)
            .intersects(kinds | Kinds::UNSPECIFIED)
    }

    pub(super) fn allocate(&mut self, kind: Kinds, class: Option<Atom>, count: Count) -> Atom {
        // Each step of a call numbers its objects from 1 again, so it makes finitely many.
        self.parts += 1;
        let Site { expr, env } = self.site;
        let object = self.machine.domain.atom(
            kind,
            Thing::Object(Object {
                expr,
                env,
                part: self.parts,
                class,
                count,
            }),
        );
        self.machine.create(object);
        object
    }

    pub(super) fn initialise(&mut self, object: Atom, field: u32, value: Value) {
        self.machine.domain.work += 1;
        self.machine
            .set_field(self.site, object, field, value, Update::Weak);
    }

    /// A new object with these fields.
    pub fn container(&mut self, kind: Kinds, fields: &[Value], count: Count) -> Value {
        let object = self.allocate(kind, None, count);
        (0..)
            .zip(fields)
            .for_each(|(field, &value)| self.initialise(object, field, value));
        if let (Kinds::TABLE, Some(&values)) = (kind, fields.get(field::VALUES as usize)) {
            self.initialise(object, field::FIRST_VALUES, values);
        }
        self.machine.domain.singleton(object)
    }

    /// A field of the containers of one kind in a value.
    pub fn load(&mut self, target: Value, kind: Kinds, field: u32) -> Value {
        // A target of another kind is an error, and so adds no value.
        let mut result = self.machine.domain.hidden_parts(target, kind);
        let positions = self.machine.domain.positions_of(target, kind);
        self.machine.domain.work += positions.len();
        for position in positions {
            let value = self
                .machine
                .field(self.site, self.machine.domain.member(position), field);
            result = self.join(result, value);
        }
        result
    }

    /// Adds a value to a field of the containers of one kind in a value.
    pub fn add_to_field(&mut self, target: Value, kind: Kinds, field: u32, value: Value) {
        self.store(target, kind, field, value, Update::Weak);
    }

    pub(super) fn store(
        &mut self,
        target: Value,
        kind: Kinds,
        field: u32,
        value: Value,
        update: Update,
    ) -> Value {
        // With several possible targets, each may keep its old value.
        let update = match self.machine.domain.sole_member(target) {
            Some(_) => update,
            None => Update::Weak,
        };
        for object in self.machine.domain.members_of(target, kind) {
            self.machine.domain.work += 1;
            self.machine
                .set_field(self.site, object, field, value, update);
        }
        // Unknown code can read whatever is put into one of its containers.
        if self.machine.domain.open(target).unknown.contains(kind) {
            self.machine.escape(value);
        }
        self.machine.domain.any(Kinds::UNSPECIFIED)
    }
}
