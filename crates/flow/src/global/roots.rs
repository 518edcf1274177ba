//! Where evaluation starts: the top-level forms, outside callers, and code that nothing reaches.

use ir::{Expr, ExprId, VarId};
use machine::Site;
use rustc_hash::FxHashSet;
use standard::Kinds;

use super::cells::{Flags, Job};
use super::solve::Extent;
use super::store::Solver;
use crate::address::{Address, TOP};
use crate::budget::{Budget, Stop};
use crate::domain::Thing;
use crate::facts::Findings;
use crate::layout::walk;

/// After this many rounds of looking for the outermost uncalled procedures, all that remain are
/// called.
const MAX_ROUNDS: usize = 8;

impl Solver<'_> {
    /// Each top-level form is reached whether or not those before it return, as at a REPL.
    pub(super) fn start_program(&mut self) {
        let no_handlers = self.domain.any(Kinds::NULL);
        self.write(self.handlers_address(TOP), no_handlers);
        self.start_marks();
        for &expr in &self.program.forms {
            let site = Site { expr, env: TOP };
            let address = self.address_of(site);
            self.store.cells.set_job(address, Job::Eval(site));
            self.store.cells.schedule(address);
        }
        // Importers can read an export, but cannot assign it.
        for &variable in &self.program.exported {
            self.publish(self.top_level(variable));
        }
        for &variable in &self.program.exposed {
            self.expose(self.top_level(variable), self.program[variable].definition);
        }
    }

    fn top_level(&self, variable: VarId) -> Address {
        Address(self.layout.variables[variable].slot)
    }

    /// Solves, and calls the program's procedures that nothing calls. Gives the variables that hold
    /// those.
    pub fn solve_with_entry_points(&mut self, budget: &Budget) -> Result<Vec<VarId>, Stop> {
        let program = self.program;
        let (mut uncalled, mut called) = (program.entry_points.clone(), Vec::new());
        for round in 1.. {
            self.solve(budget)?;
            // Those called in the last round may have called others, with better arguments than
            // unknown ones.
            uncalled.retain(|&variable| self.holds_uncalled_procedure(variable));
            if uncalled.is_empty() {
                break;
            }
            // One that another of them mentions is left for that one to call.
            let mut mentioned = FxHashSet::default();
            for &own in &uncalled {
                let Some(definition) = program[own].definition else {
                    continue;
                };
                walk(program, definition, |expr| match program[expr] {
                    Expr::Variable(variable) if variable != own => drop(mentioned.insert(variable)),
                    _ => {}
                });
            }
            // In a cycle each is mentioned by another. To call more of them only adds values.
            if round == MAX_ROUNDS || uncalled.iter().all(|variable| mentioned.contains(variable)) {
                mentioned.clear();
            }
            let first = called.len();
            called.extend(uncalled.extract_if(.., |variable| !mentioned.contains(variable)));
            self.call_entry_points(&called[first..]);
        }
        Ok(called)
    }

    fn holds_uncalled_procedure(&self, variable: VarId) -> bool {
        // A primitive or a continuation has no body that could be left unreached.
        let is_called = |atom| match self.domain.thing(atom) {
            Thing::Closure(lambda, _) => self.program[lambda]
                .clauses
                .iter()
                .any(|clause| self.is_reached(clause.body)),
            _ => true,
        };
        let procedures = self.domain.members_of(
            self.store.cells[self.top_level(variable)].value,
            Kinds::PROCEDURE,
        );
        !procedures.is_empty() && !procedures.into_iter().any(is_called)
    }

    pub fn call_entry_points(&mut self, variables: &[VarId]) {
        for &variable in variables {
            let address = self.fresh_cell();
            self.store
                .cells
                .set_job(address, Job::CallEach(self.top_level(variable)));
            self.store.cells.schedule(address);
        }
    }

    fn is_reached(&self, expr: ExprId) -> bool {
        let activations = self.contexts.activations_of(self.layout.owners[expr]);
        activations.iter().any(|&env| {
            self.store.cells[self.address_of(Site { expr, env })]
                .flags
                .contains(Flags::REACHED)
        })
    }

    /// Evaluates each of the user's expressions that nothing reaches, outermost first. Its effects
    /// fall on the same store, so what is to be said of reached code must be read out before this.
    pub fn explore_unreached(&mut self, known: &Findings, budget: &Budget) -> Result<(), Stop> {
        self.store.navigating = true;
        self.store.heap.trace = None;
        for &expr in self
            .layout
            .preorder
            .iter()
            .filter(|&&expr| !known.reached[expr])
        {
            let owner = self.layout.owners[expr];
            // Evaluating an outer expression may have reached this one meanwhile.
            if self.layout.is_provided(owner) || self.is_reached(expr) {
                continue;
            }
            let uncalled = if self.layout.is_body[expr] {
                owner
            } else {
                None
            };
            let scope = uncalled.map_or(owner, |lambda| self.layout.lambdas[lambda].parent);
            // Any activation will do, since these values are only for navigation.
            let Some(&env) = self.contexts.activations_of(scope).first() else {
                continue;
            };
            match uncalled {
                Some(lambda) => {
                    let closure = self
                        .domain
                        .atom(Kinds::PROCEDURE, Thing::Closure(lambda, env));
                    self.call_with_unknown(closure);
                }
                None => {
                    let site = Site { expr, env };
                    self.reach(site, self.address_of(site));
                }
            }
            // To finish the delayed work after each expression would take quadratic time.
            self.run(budget, Extent::Urgent)?;
        }
        self.solve(budget)
    }
}
