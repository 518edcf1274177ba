//! What the exploration of a region proves.

use ir::{Expr, ExprId, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::state::Explorer;
use super::store::Location;
use crate::describe::Describer;
use crate::facts::{Fact, FactId, FactTable, Findings};
use crate::layout::{Owner, walk};

pub struct Sightings {
    unreached: Vec<ExprId>,
    values: Vec<(ExprId, Fact)>,
    variables: Vec<(VarId, Fact)>,
}

impl Sightings {
    pub fn apply(self, findings: &mut Findings, table: &mut FactTable) {
        for expr in self.unreached {
            findings.reached[expr] = false;
        }
        for (expr, fact) in self.values {
            let fact = table.intern(fact);
            findings.sharpen_value(table, expr, fact);
        }
        for (variable, fact) in self.variables {
            let fact = table.intern(fact);
            findings.sharpen_variable(table, variable, fact);
        }
    }
}

/// The join of the facts for each key.
struct Joins<K>(FxHashMap<K, FactId>);

impl<K: std::hash::Hash + Eq> Joins<K> {
    fn add(&mut self, table: &mut FactTable, key: K, fact: FactId) {
        let all = self.0.entry(key).or_insert(FactId::NOTHING);
        *all = table.join(*all, fact);
    }
}

impl Explorer<'_> {
    /// Whether every run of a procedure was stepped through: it is the region's own, or is made
    /// within such a one and never leaks.
    fn saw_all_of(&self, mut owner: Owner) -> bool {
        while owner != self.store.plan.region {
            let Some(lambda) = owner.filter(|lambda| !self.store.leaked_lambdas.contains(lambda))
            else {
                return false;
            };
            owner = self.layout.lambdas[lambda].parent;
        }
        true
    }

    fn is_seen(&self, expr: ExprId) -> bool {
        let owner = self.layout.owners[expr];
        !self.layout.is_provided(owner) && self.saw_all_of(owner)
    }

    fn region_exprs(&self) -> Vec<ExprId> {
        let Some(lambda) = self.store.plan.region else {
            return self.layout.preorder.clone();
        };
        let mut exprs = Vec::new();
        for clause in &self.program[lambda].clauses {
            walk(self.program, clause.body, |expr| {
                if self.layout.slots[expr] != 0 {
                    exprs.push(expr);
                }
            });
        }
        exprs
    }

    pub(super) fn sightings(&self) -> Sightings {
        let (program, layout, store) = (self.program, self.layout, &self.store);
        let (mut table, mut describer) = (FactTable::new(program), Describer::new(self));
        let mut values = Joins(FxHashMap::default());
        for &(expr, value) in store
            .observed
            .iter()
            .filter(|(expr, _)| self.is_seen(*expr))
        {
            let fact = describer.describe(&mut table, value);
            values.add(&mut table, expr, fact);
        }

        // What each variable was given, and for those that leaked, what they held while they could
        // be read.
        let (mut given, mut readable) = (Joins(FxHashMap::default()), Joins(FxHashMap::default()));
        let mut leaked = FxHashSet::default();
        for &(variable, address, value) in &store.bound {
            let owner = layout.variables[variable].owner;
            if layout.is_provided(owner) || !self.saw_all_of(owner) {
                continue;
            }
            let fact = describer.describe(&mut table, value);
            given.add(&mut table, variable, fact);
            for &value in store.readable.get(&address).into_iter().flatten() {
                let fact = describer.describe(&mut table, value);
                readable.add(&mut table, variable, fact);
            }
            if layout.is_written_by_calls(variable)
                && store.ever_leaked.contains(&Location::Variable(address))
            {
                leaked.insert(variable);
            }
        }
        // Unseen code may have given a leaked variable other values.
        given.0.retain(|variable, _| !leaked.contains(variable));

        // A value that is overwritten before anything can read it reaches no reference, even in
        // code that was not stepped through. Such code can still assign the variable.
        let exprs = self.region_exprs();
        let prior = |fact: FactId| &store.plan.prior_facts[fact];
        readable.0.retain(|&variable, _| {
            leaked.contains(&variable)
                && program[variable].binder.is_some()
                && prior(store.plan.prior.variables[variable])
                    .unknown
                    .is_empty()
        });
        for &expr in &exprs {
            if let Expr::Set { variable, value } | Expr::Define { variable, value } = program[expr]
                && readable.0.contains_key(&variable)
                && !self.is_seen(expr)
            {
                let assigned = prior(store.plan.prior.values[value]);
                // The variable gets the first of several values, and the fact does not say what
                // that is.
                if assigned.kinds.contains(standard::Kinds::VALUES) {
                    readable.0.remove(&variable);
                } else {
                    let fact = table.intern(assigned.clone());
                    readable.add(&mut table, variable, fact);
                }
            }
        }
        let references = exprs.iter().filter_map(|&expr| match program[expr] {
            Expr::Variable(variable) => Some((expr, *readable.0.get(&variable)?)),
            _ => None,
        });

        let fact = |id: FactId| table.facts[id].clone();
        Sightings {
            values: values
                .0
                .into_iter()
                .chain(references)
                .map(|(expr, id)| (expr, fact(id)))
                .collect(),
            variables: given
                .0
                .into_iter()
                .map(|(variable, id)| (variable, fact(id)))
                .collect(),
            // That an expression never started proves something only if every run of it was seen.
            unreached: exprs
                .iter()
                .copied()
                .filter(|expr| !store.started.contains(expr) && self.is_seen(*expr))
                .collect(),
        }
    }
}
