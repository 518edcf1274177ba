//! Records. The type is part of a record's identity as an object, so nothing can change it.

use machine::{Site, Truth};
use smallvec::SmallVec;
use standard::Kinds;

use super::at::At;
use crate::address::TOP;
use crate::domain::{Atom, Atoms, Count, Domain, Open, Thing, Value};
use crate::engine::{Abstract, Engine, Update};

/// Keeps the set of types finite when one is derived from another in a loop.
const MAX_ANCESTORS: usize = 8;

/// A record's type and that type's ancestors, or a type's ancestors.
fn lineage(domain: &Domain, atom: Atom) -> impl Iterator<Item = Atom> {
    let class = |&atom: &Atom| {
        if let Thing::Object(object) = domain.thing(atom) {
            object.class
        } else {
            None
        }
    };
    std::iter::successors(class(&atom), class)
}

/// The types in a value, if it can be nothing else.
fn classes(domain: &Domain, value: Value) -> Option<Atoms> {
    if domain.kinds(value) != Kinds::RECORD_TYPE || domain.open(value) != Open::default() {
        return None;
    }
    Some(Atoms::from_slice(domain.members(value)))
}

fn is_instance(domain: &Domain, record: Atom, class: Value) -> Truth {
    let classes = match classes(domain, class) {
        // A merged record has no one type.
        Some(classes) if !record.is_merged() => classes,
        _ => {
            return Truth {
                can_be_true: true,
                can_be_false: true,
            };
        }
    };
    let can_be_true = lineage(domain, record).any(|ancestor| classes.contains(&ancestor));
    // Each evaluation of a definition makes a new type, and only the top level is evaluated once.
    let one_type = match classes[..] {
        [only] => matches!(domain.thing(only), Thing::Object(made) if made.env == TOP),
        _ => false,
    };
    Truth {
        can_be_true,
        can_be_false: !(can_be_true && one_type),
    }
}

impl<'p, S> At<'_, 'p, S>
where
    Abstract<'p, S>: Engine,
{
    /// Every evaluation of every definition with one uid gives the same type, so all of them make
    /// the object that the first would make at the top level.
    pub(super) fn nongenerative_type(&mut self, parent: Value, uid: Value) -> Value {
        let mut expr = self.site.expr;
        if self.machine.domain.kinds(uid) == Kinds::SYMBOL {
            expr = *self.machine.record_uids.entry(uid).or_insert(expr);
        }
        At::new(self.machine, Site { expr, env: TOP }).record_type(parent)
    }

    pub(super) fn record_type(&mut self, parent: Value) -> Value {
        let domain = &self.machine.domain;
        let parents: SmallVec<[Option<Atom>; 2]> = match classes(domain, parent) {
            _ if domain.kinds(parent) == Kinds::FALSE => SmallVec::from_slice(&[None]),
            Some(parents)
                if parents
                    .iter()
                    .all(|&parent| lineage(domain, parent).count() < MAX_ANCESTORS) =>
            {
                parents.into_iter().map(Some).collect()
            }
            // With a parent that is not known, neither is the place of any field.
            _ => return self.give_up(&[]),
        };
        parents.into_iter().fold(Value::NOTHING, |all, parent| {
            // The parent tells these objects apart, so their numbers need not.
            self.parts = 0;
            let class = self.allocate(Kinds::RECORD_TYPE, parent, Count::Many);
            let class = self.machine.domain.singleton(class);
            self.join(all, class)
        })
    }

    pub(super) fn record(&mut self, class: Value, fields: &[Value]) -> Value {
        let Some(classes) = classes(&self.machine.domain, class) else {
            // Unknown code may have the type's accessors.
            fields.iter().for_each(|&field| self.machine.escape(field));
            return self.machine.domain.unknown(
                Kinds::RECORD,
                Some(self.machine.contexts.user_site(self.site)),
            );
        };
        classes.into_iter().fold(Value::NOTHING, |all, class| {
            self.parts = 0;
            let record = self.allocate(Kinds::RECORD, Some(class), Count::One);
            (0..)
                .zip(fields)
                .for_each(|(field, &value)| self.initialise(record, field, value));
            let record = self.machine.domain.singleton(record);
            self.join(all, record)
        })
    }

    pub(super) fn is_record(&mut self, value: Value, class: Value) -> Value {
        let domain = &mut self.machine.domain;
        // A type that is not known may be a condition type, whose instances are filed apart.
        let foreign = if classes(domain, class).is_some() {
            Kinds::empty()
        } else {
            Kinds::CONDITION | Kinds::OTHER
        };
        let hidden = domain.kinds(value).intersects(foreign)
            || domain.hidden_parts(value, Kinds::RECORD).exists();
        let mut truth = Truth {
            can_be_true: hidden,
            can_be_false: hidden || domain.kinds(value) != Kinds::RECORD,
        };
        // The test can go each way that it can for some one record.
        for record in domain.members_of(value, Kinds::RECORD) {
            domain.work += 1;
            let instance = is_instance(domain, record, class);
            truth.can_be_true |= instance.can_be_true;
            truth.can_be_false |= instance.can_be_false;
        }
        domain.boolean(truth)
    }

    pub(super) fn record_ref(&mut self, record: Value, class: Value, index: Value) -> Value {
        match self.instances(record, class, index) {
            Some((records, field)) => self.load(records, Kinds::RECORD, field),
            None => self.give_up(&[record]),
        }
    }

    pub(super) fn record_set(
        &mut self,
        record: Value,
        class: Value,
        index: Value,
        value: Value,
    ) -> Value {
        match self.instances(record, class, index) {
            Some((records, field)) if records.exists() => {
                self.store(records, Kinds::RECORD, field, value, Update::Strong)
            }
            // No value is an instance, so the call can only fail.
            Some(_) => Value::NOTHING,
            None => self.give_up(&[record, value]),
        }
    }

    /// The part of a value that can be an instance of the type, and the field meant, if both are
    /// known.
    fn instances(&mut self, value: Value, class: Value, index: Value) -> Option<(Value, u32)> {
        let domain = &mut self.machine.domain;
        let [field] = domain.integers(index)?[..] else {
            return None;
        };
        if classes(domain, class).is_none()
            && domain
                .kinds(value)
                .intersects(Kinds::CONDITION | Kinds::OTHER)
        {
            return None;
        }
        let value = domain.restrict(value, Kinds::RECORD);
        let mut records = Atoms::from_slice(domain.members(value));
        domain.work += records.len();
        // On a record of another type the accessor fails, so that one's fields are not read.
        records.retain(|&mut record| is_instance(domain, record, class).can_be_true);
        Some((
            domain.make(domain.open(value), &records),
            field.try_into().ok()?,
        ))
    }
}
