//! From abstract values, with their contexts and addresses, to facts that have neither.

use ir::{Datum, Expr, LambdaId, Program, Role, Symbol};
use smallvec::SmallVec;
use standard::{Kinds, Primitive};

use crate::address::Env;
use crate::domain::{Atom, Thing, Value, field};
use crate::engine::Abstract;
use crate::facts::{Contents, Fact, FactId, FactTable, Part, Procedure};
use crate::layout::Layout;

/// Beyond this many pairs, no attempt is made to call a value a list.
const MAX_PAIRS: usize = 32;

/// Where the call that makes a record type has its name, and the names of its own fields.
const TYPE_NAME: usize = 1;
const TYPE_FIELDS: usize = 3;

type Pairs = SmallVec<[Atom; 16]>;

pub trait Fields {
    /// All that a field ever holds, if that is known.
    fn peek(&self, object: Atom, field: u32) -> Option<Value>;
}

/// Whether users can be sent to a procedure.
pub fn has_place(program: &Program, layout: &Layout, lambda: LambdaId) -> bool {
    let shape = layout.lambdas[lambda];
    !shape.provided || (program[lambda].role == Role::Record && !layout.is_provided(shape.parent))
}

pub struct Describer<'m, 'p, S> {
    machine: &'m Abstract<'p, S>,
    described: Vec<FactId>,
}

impl<'m, 'p, S> Describer<'m, 'p, S>
where
    Abstract<'p, S>: Fields,
{
    pub fn new(machine: &'m Abstract<'p, S>) -> Self {
        Describer {
            machine,
            described: Vec::new(),
        }
    }

    #[inline]
    pub fn describe(&mut self, table: &mut FactTable, value: Value) -> FactId {
        match self.described.get(value.index()) {
            Some(&fact) if fact != FactId::NOTHING => fact,
            _ => self.describe_afresh(table, value),
        }
    }

    fn describe_afresh(&mut self, table: &mut FactTable, value: Value) -> FactId {
        if self.described.len() <= value.index() {
            self.described.resize(value.index() + 256, FactId::NOTHING);
        }
        if value.exists() {
            let fact = match self.machine.domain.halves(value) {
                // Many values share one large set of procedures, which is thus described only once.
                [procedures, data] if procedures.exists() && data.exists() => {
                    let (procedures, data) =
                        (self.describe(table, procedures), self.describe(table, data));
                    let (procedures, data) = (
                        table.facts[procedures].procedures.clone(),
                        table.facts[data].clone(),
                    );
                    Fact {
                        kinds: data.kinds | Kinds::PROCEDURE,
                        procedures,
                        ..data
                    }
                }
                _ => self.fact(value),
            };
            self.described[value.index()] = table.intern(fact);
        }
        self.described[value.index()]
    }

    fn fact(&self, value: Value) -> Fact {
        let domain = &self.machine.domain;
        let open = domain.open(value);
        let spine = self.spine(value);
        let mut fact = Fact {
            kinds: domain.kinds(value),
            unknown: open.unknown,
            source: open.source,
            elements: spine
                .as_ref()
                .and_then(|pairs| self.held(pairs, field::CAR)),
            records: self.record_names(value).unwrap_or_default(),
            ..Fact::default()
        };
        if fact.kinds.intersects(Kinds::CONTAINER) {
            fact.contents = self.contents(value, &fact, spine);
        }
        for &atom in domain.members(value) {
            match domain.thing(atom) {
                Thing::Constant(constant) => fact.constants.push(constant),
                Thing::Closure(lambda, env) => fact.procedures.push(self.closure(lambda, env)),
                Thing::Primitive(primitive) => fact.procedures.push(Procedure::Standard(primitive)),
                Thing::Continuation(_, env) => fact.procedures.push(self.made_in(env, None)),
                Thing::Foreign(procedure) => fact.procedures.push(procedure),
                // A fact keeps only the kind of a container, since objects differ between machines.
                Thing::Object(_) | Thing::Merged => {}
            }
        }
        fact.normalise();
        fact
    }

    fn closure(&self, lambda: LambdaId, env: Env) -> Procedure {
        let Abstract {
            program, layout, ..
        } = self.machine;
        match program[lambda].role {
            Role::Standard(primitive) => Procedure::Standard(primitive),
            _ if has_place(program, layout, lambda) => Procedure::Lambda(lambda),
            _ => self.made_in(env, Some(lambda)),
        }
    }

    fn made_in(&self, env: Env, lambda: Option<LambdaId>) -> Procedure {
        let Abstract {
            contexts,
            layout,
            program,
            ..
        } = self.machine;
        let user_call = contexts.activations[env].user_call;
        let site = user_call
            .map(|user_call| user_call.site)
            .or(lambda.map(|lambda| layout.lambdas[lambda].expr));
        let by = user_call
            .and_then(|user_call| user_call.by)
            .or_else(|| Primitive::find("lambda"));
        Procedure::Made {
            by: by.expect("`lambda` is standard"),
            site: site.unwrap_or(program.forms[0]),
        }
    }

    /// The pairs of the lists in a value, if all its pairs are known to start proper lists.
    fn spine(&self, value: Value) -> Option<Pairs> {
        let domain = &self.machine.domain;
        let mut pairs: Pairs = domain.members_of(value, Kinds::PAIR);
        // A pair from unknown code may have any tail, so it need not be a list.
        if pairs.is_empty() || domain.open(value).unknown.contains(Kinds::PAIR) {
            return None;
        }
        let mut next = 0;
        while let Some(&pair) = pairs.get(next) {
            let cdr = self.machine.peek(pair, field::CDR)?;
            // To claim nothing of the elements is always sound.
            if !Kinds::LIST.contains(domain.kinds(cdr))
                || !domain.open(cdr).unknown.is_empty()
                || next > MAX_PAIRS
            {
                return None;
            }
            for &tail in domain.members(cdr) {
                if !pairs.contains(&tail) {
                    pairs.push(tail);
                }
            }
            next += 1;
        }
        Some(pairs)
    }

    /// The kinds of all that one field of these objects ever holds.
    fn held(&self, objects: &[Atom], field: u32) -> Option<Kinds> {
        let kinds = |&object: &Atom| {
            let value = self.machine.peek(object, field)?;
            Some(self.machine.domain.kinds(value))
        };
        objects.iter().map(kinds).collect()
    }

    /// The containers of one kind in a value. `None` if unknown code may supply another.
    fn containers(&self, value: Value, kind: Kinds) -> Option<&[Atom]> {
        let domain = &self.machine.domain;
        if !domain.kinds(value).contains(kind) || domain.open(value).unknown.contains(kind) {
            return None;
        }
        Some(domain.slice_of(value, kind))
    }

    fn contents(&self, value: Value, fact: &Fact, spine: Option<Pairs>) -> Contents {
        let mut parts = Vec::new();
        let mut add = |objects: Option<&[Atom]>, fields: &[(Part, u32)]| {
            for &(part, field) in fields {
                let kinds = objects.and_then(|objects| self.held(objects, field));
                parts.extend(kinds.map(|kinds| (part, kinds)));
            }
        };
        let of_kind = |kind| self.containers(value, kind);
        match spine {
            None => add(
                of_kind(Kinds::PAIR),
                &[(Part::Car, field::CAR), (Part::Cdr, field::CDR)],
            ),
            Some(pairs) if fact.elements == Some(Kinds::PAIR) => add(
                self.entries(&pairs).as_deref(),
                &[
                    (Part::ElementCar, field::CAR),
                    (Part::ElementCdr, field::CDR),
                ],
            ),
            Some(_) => {}
        }
        add(of_kind(Kinds::VECTOR), &[(Part::Slots, field::EVERY_SLOT)]);
        add(of_kind(Kinds::TABLE), &[(Part::Keys, 0), (Part::Values, 1)]);
        if let [record, ..] = fact.records[..]
            && let Some(records) = of_kind(Kinds::RECORD)
        {
            for (index, name) in (0..).zip(self.field_names(records).unwrap_or_default()) {
                add(Some(records), &[(Part::Field { record, name }, index)]);
            }
        }
        Contents(parts)
    }

    /// The pairs that are the elements of a list.
    fn entries(&self, spine: &[Atom]) -> Option<Pairs> {
        let mut entries = Pairs::new();
        for &pair in spine {
            let element = self.machine.peek(pair, field::CAR)?;
            entries.extend_from_slice(self.containers(element, Kinds::PAIR)?);
            if entries.len() > MAX_PAIRS {
                return None;
            }
        }
        Some(entries)
    }

    /// The type of a record, or the parent of a type.
    fn class_of(&self, atom: Atom) -> Option<Atom> {
        match self.machine.domain.thing(atom) {
            Thing::Object(object) => object.class,
            _ => None,
        }
    }

    /// The constant at a position of the call that made a record type.
    fn declared(&self, class: Atom, position: usize) -> Option<&Datum> {
        let program = self.machine.program;
        let Thing::Object(class) = self.machine.domain.thing(class) else {
            return None;
        };
        let Expr::Call(parts) = program[class.expr] else {
            return None;
        };
        match program[*program[parts].get(position)?] {
            Expr::Constant(datum) => Some(&program[datum]),
            _ => None,
        }
    }

    /// In the order of their indices, if the records all have one type.
    fn field_names(&self, records: &[Atom]) -> Option<Vec<Symbol>> {
        let class = self.class_of(*records.first()?)?;
        if records.iter().any(|&it| self.class_of(it) != Some(class)) {
            return None;
        }
        let mut names = Vec::new();
        for class in std::iter::successors(Some(class), |&class| self.class_of(class)) {
            let own = match self.declared(class, TYPE_FIELDS)? {
                Datum::List { items, .. } => &items[..],
                Datum::Null => &[],
                _ => return None,
            };
            let name = |&item| match self.machine.program[item] {
                Datum::Symbol(name) => Some(name),
                _ => None,
            };
            // The fields of a parent come before those of its child.
            names.splice(0..0, own.iter().map(name).collect::<Option<Vec<_>>>()?);
        }
        Some(names)
    }

    fn record_names(&self, value: Value) -> Option<Vec<Symbol>> {
        let domain = &self.machine.domain;
        let name = |record| match self.declared(self.class_of(record)?, TYPE_NAME)? {
            Datum::Symbol(name) => Some(*name),
            _ => None,
        };
        // A list of names would suggest that the record can have no other type.
        if domain.open(value).unknown.contains(Kinds::RECORD) {
            return None;
        }
        domain
            .members_of(value, Kinds::RECORD)
            .into_iter()
            .map(name)
            .collect()
    }
}
