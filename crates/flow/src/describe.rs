//! From abstract values, with their contexts and addresses, to facts that have neither.

use ir::{Datum, Expr, LambdaId, Program, Role, Symbol};
use smallvec::SmallVec;
use standard::{Kinds, Primitive};

use crate::address::Env;
use crate::domain::{Atom, Thing, Value, field};
use crate::engine::Abstract;
use crate::facts::{Fact, FactId, FactTable, Procedure};
use crate::layout::Layout;

/// Beyond this many pairs, no attempt is made to call a value a list.
const MAX_PAIRS: usize = 32;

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
        let mut fact = Fact {
            kinds: domain.kinds(value),
            unknown: open.unknown,
            source: open.source,
            elements: self.elements(value),
            records: self.record_names(value).unwrap_or_default(),
            ..Fact::default()
        };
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

    fn elements(&self, value: Value) -> Option<Kinds> {
        let domain = &self.machine.domain;
        let mut pairs: SmallVec<[Atom; 16]> = domain.members_of(value, Kinds::PAIR);
        // A pair from unknown code may have any tail, so it need not be a list.
        if pairs.is_empty() || domain.open(value).unknown.contains(Kinds::PAIR) {
            return None;
        }
        let (mut elements, mut next) = (Kinds::empty(), 0);
        while let Some(&pair) = pairs.get(next) {
            let (car, cdr) = (
                self.machine.peek(pair, field::CAR)?,
                self.machine.peek(pair, field::CDR)?,
            );
            // To claim nothing of the elements is always sound.
            if !Kinds::LIST.contains(domain.kinds(cdr))
                || !domain.open(cdr).unknown.is_empty()
                || next > MAX_PAIRS
            {
                return None;
            }
            elements |= domain.kinds(car);
            for &tail in domain.members(cdr) {
                if !pairs.contains(&tail) {
                    pairs.push(tail);
                }
            }
            next += 1;
        }
        Some(elements)
    }

    fn record_names(&self, value: Value) -> Option<Vec<Symbol>> {
        let Abstract {
            domain, program, ..
        } = self.machine;
        let object = |atom| {
            if let Thing::Object(object) = domain.thing(atom) {
                Some(object)
            } else {
                None
            }
        };
        let name = |record| {
            let Expr::Call(parts) = program[object(object(record)?.class?)?.expr] else {
                return None;
            };
            let Expr::Constant(name) = program[*program[parts].get(1)?] else {
                return None;
            };
            if let Datum::Symbol(name) = program[name] {
                Some(name)
            } else {
                None
            }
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
