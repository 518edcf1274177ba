//! Reading the solved store out as facts.

use ir::{Arena, ExprId, LambdaId};
use machine::Site;
use standard::Kinds;

use super::cells::{Flags, Job};
use super::store::{Call, Solver};
use crate::address::{Address, Env};
use crate::describe::{Describer, Fields, has_place};
use crate::domain::{Atom, Thing, Value};
use crate::facts::{FactId, FactTable, Findings, Likely, Links};
use crate::layout::Owner;

impl Fields for Solver<'_> {
    fn peek(&self, object: Atom, field: u32) -> Option<Value> {
        let cell = self.store.heap.existing_cell(object, field)?;
        Some(self.store.cells[cell].value)
    }
}

impl Solver<'_> {
    /// The value of each expression and variable, over all its activations. Expressions that
    /// `known` has already reached are left out.
    pub fn findings(&self, table: &mut FactTable, known: Option<&Findings>) -> Findings {
        let mut describer = Describer::new(self);
        let mut findings = Findings::empty(self.program);
        let mut facts = Vec::new();
        let mut read_all =
            |describer: &mut Describer<_>, table: &mut FactTable, envs: &[Env], slot| {
                let mut reached = false;
                facts.clear();
                // A concrete run may be in any of the activations, so the fact is their join.
                for &env in envs {
                    let cell = &self.store.cells[self.contexts.address(env, slot)];
                    facts.push(describer.describe(table, cell.value));
                    reached |= cell.flags.contains(Flags::REACHED);
                }
                facts.dedup();
                (table.join_all(&facts), reached)
            };
        let mut read = |envs: &[Env], slot: u32| match *envs {
            [] => (FactId::NOTHING, false),
            [env] => {
                let cell = &self.store.cells[self.contexts.address(env, slot)];
                (
                    describer.describe(table, cell.value),
                    cell.flags.contains(Flags::REACHED),
                )
            }
            _ => read_all(&mut describer, table, envs, slot),
        };
        for (expr, &slot) in self.layout.slots.iter() {
            if slot != 0 && known.is_none_or(|known| !known.reached[expr]) {
                (findings.values[expr], findings.reached[expr]) =
                    read(self.contexts.activations_of(self.layout.owners[expr]), slot);
            }
        }
        for (variable, place) in self.layout.variables.iter() {
            if known.is_none_or(|known| known.variables[variable] == FactId::NOTHING) {
                findings.variables[variable] =
                    read(self.contexts.activations_of(place.owner), place.slot).0;
            }
        }
        let is_new =
            |&(call, _): &(ExprId, LambdaId)| known.is_none_or(|known| !known.reached[call]);
        findings.calls = self
            .store
            .calls
            .iter()
            .filter_map(|call| self.call(call))
            .filter(is_new)
            .collect();
        for &address in self.store.outside_calls.values() {
            if let Job::Call(closure) = self.store.cells.job(address)
                && let Thing::Closure(lambda, _) = self.domain.thing(closure)
            {
                // The call of an entry point does not count, since nobody receives its result.
                findings.escapes[lambda] |=
                    self.store.cells[address].flags.contains(Flags::ESCAPES);
            }
        }
        if known.is_none() {
            self.mark_dispatched(&mut findings);
        }
        findings
    }

    fn mark_dispatched(&self, findings: &mut Findings) {
        let lambda_of = |&atom: &Atom| match self.domain.thing(atom) {
            Thing::Closure(lambda, _) => Some(lambda),
            _ => None,
        };
        for &operator in &self.store.choices {
            let [procedures, _] = self.domain.halves(operator);
            let lambdas = || self.domain.members(procedures).iter().map(lambda_of);
            let first = lambdas().next().flatten();
            // Closures of one `lambda` run the same code, whichever of them is called.
            if self
                .domain
                .open(operator)
                .unknown
                .contains(Kinds::PROCEDURE)
                || lambdas().any(|lambda| lambda != first)
            {
                for lambda in lambdas().flatten() {
                    findings.dispatched[lambda] = true;
                }
            }
        }
    }

    /// The procedures that the exploration of unreached code has brought to the values which
    /// `known` leaves unknown.
    pub fn likely(&self, table: &mut FactTable, known: &Findings) -> Likely {
        let mut likely = Likely::default();
        let mut unknowns = self.program.unknowns.values();
        if !unknowns.any(|unknown| unknown.guess.is_some()) {
            return likely;
        }
        let mut describer = Describer::new(self);
        let mut added = |fact: FactId, owner: Owner, slot: u32| {
            let fact = &table.facts[fact];
            // Where no unknown procedure can come, those listed are all that there are.
            if !fact.unknown.contains(Kinds::PROCEDURE) {
                return None;
            }
            let listed = fact.procedures.len();
            let mut all = FactId::NOTHING;
            for &env in self.contexts.activations_of(owner) {
                let value = self.store.cells[self.contexts.address(env, slot)].value;
                let [procedures, _] = self.domain.halves(value);
                let fact = describer.describe(table, procedures);
                all = table.join(all, fact);
            }
            (table.facts[all].procedures.len() > listed).then_some(all)
        };
        for &expr in &self.layout.preorder {
            let (owner, slot) = (self.layout.owners[expr], self.layout.slots[expr]);
            if let Some(fact) = added(known.values[expr], owner, slot) {
                likely.values.insert(expr, fact);
            }
        }
        for (variable, place) in self.layout.variables.iter() {
            if let Some(fact) = added(known.variables[variable], place.owner, place.slot) {
                likely.variables.insert(variable, fact);
            }
        }
        likely
    }

    fn call(&self, call: &Call) -> Option<(ExprId, LambdaId)> {
        let (Job::Eval(site), Job::Eval(body)) = (
            self.store.cells.job(call.caller),
            self.store.cells.job(call.body),
        ) else {
            return None;
        };
        let lambda = self.contexts.activations[body.env].owner?;
        // The system's helpers are hidden, and their calls count as the user's own.
        if !has_place(self.program, self.layout, lambda) {
            return None;
        }
        Some((self.contexts.user_site(site), lambda))
    }

    /// The ways through the heap, if this machine traced them.
    pub fn links(&self, table: &mut FactTable) -> Option<Links> {
        let trace = self.store.heap.trace.as_ref()?;
        let mut describer = Describer::new(self);
        let mut contents: Arena<Address, FactId> = Arena::default();
        contents.push_many(self.contexts.addresses as usize, FactId::NOTHING);
        let cells = trace
            .loads
            .iter()
            .map(|&(cell, _)| cell)
            .chain(trace.copies.iter().map(|&(from, _)| from));
        for cell in cells {
            contents[cell] = describer.describe(table, self.store.cells[cell].value);
        }
        Some(Links::new(
            trace
                .loads
                .iter()
                .map(|&(cell, site)| (site, cell))
                .collect(),
            trace.stores.iter().copied().collect(),
            trace.copies.iter().map(|&(from, to)| (to, from)).collect(),
            contents,
        ))
    }

    pub fn state_count(&self) -> usize {
        (0..self.contexts.addresses)
            .filter(|&address| matches!(self.store.cells.job(Address(address)), Job::Eval(_)))
            .count()
    }

    /// The kinds of what a state returns.
    pub fn kinds_at(&self, site: Site<Env>) -> Kinds {
        self.domain
            .kinds(self.store.cells[self.address_of(site)].value)
    }
}
