//! Stepping every state of a region.

use std::rc::Rc;

use ir::{Expr, LambdaId, Program, VarId};
use machine::{Frame, Machine, Site, State};
use rustc_hash::FxHashSet;

use super::sightings::Sightings;
use super::state::{Collection, Explorer, Local, LocalState, Plan};
use super::store::{FrameId, Location, Store};
use crate::address::{Address, TOP};
use crate::budget::{Budget, Stop, within_budget};
use crate::context::Allocator;
use crate::domain::{Bounds, Value};
use crate::engine::Abstract;
use crate::layout::{Layout, Owner};

/// Objects are never merged here: there is no merged object in a state's store.
const BOUNDS: Bounds = Bounds {
    symbols: 32,
    containers: usize::MAX,
};

pub struct Exploration {
    /// `None` if it ran out of steps.
    pub sightings: Option<Sightings>,
    pub states: usize,
    pub steps: usize,
}

pub fn explore(program: &Program, layout: &Layout, plan: Plan) -> Result<Exploration, Stop> {
    let allocator = Allocator::Uniform(plan.policy);
    let mut explorer = Abstract::new(program, layout, allocator, BOUNDS, Local::new(plan));
    explorer.step_limit = plan.budget.steps;
    // Setting a machine up costs something too.
    explorer.domain.work = layout.lambdas.len() / 8 + program.data.len() / 256;
    let finished = within_budget(match plan.region {
        None => explorer.explore_top_level(plan.entry_points, &plan.budget),
        Some(lambda) => explorer.explore_procedure(lambda, &plan.budget),
    })?;
    Ok(Exploration {
        // States that were never stepped might have reached or returned anything.
        sightings: if finished {
            Some(explorer.sightings())
        } else {
            None
        },
        states: explorer.store.states,
        steps: explorer.domain.work,
    })
}

impl Explorer<'_> {
    /// Runs the top-level forms in order. The stores with which one can end are joined for the
    /// next.
    fn explore_top_level(&mut self, entry_points: &[VarId], budget: &Budget) -> Result<(), Stop> {
        let (program, layout) = (self.program, self.layout);
        self.store.top_level = program
            .variables
            .ids()
            .filter(|&id| program[id].home == ir::Home::TopLevel)
            .collect();
        let location =
            |&variable: &VarId| Location::Variable(Address(layout.variables[variable].slot));
        // Outside code can hold these from the start, so whatever is put into them leaks.
        self.leak_locations(
            program
                .exported
                .iter()
                .chain(&program.exposed)
                .map(location),
        );
        for &expr in &program.forms {
            let before = self.store.now.clone();
            self.domain.work += before.0.len() / 2;
            // All forms end at the same empty continuation. So a state that an earlier form met
            // must be stepped again, or the stores with which it ends would be missing here.
            self.store.seen = FxHashSet::default();
            self.enqueue(State::Eval {
                expr,
                env: TOP,
                kont: None,
            });
            self.explore(budget)?;
            // As at a REPL, the next form runs even if this one never returns.
            self.store.now = self.store.exit.take().unwrap_or(before);
            // A location that leaked on one way here may hold values that did not leak on another.
            let leaked = self.store.now.0.iter().filter(|(_, slot)| slot.leaked);
            let leaked: Vec<Location> = leaked.map(|(&location, _)| location).collect();
            self.leak_locations(leaked);
        }
        // These run after the last form, with arguments that this machine did not give them.
        self.leak_locations(entry_points.iter().map(location));
        Ok(())
    }

    /// Enters each clause of a procedure with whatever the earlier passes let it receive.
    fn explore_procedure(&mut self, lambda: LambdaId, budget: &Budget) -> Result<(), Stop> {
        let (program, prior) = (self.program, self.store.plan.prior);
        for clause in program[lambda]
            .clauses
            .iter()
            .filter(|clause| prior.reached[clause.body])
        {
            // Each call makes its own bindings, and all that it did not make counts as outside.
            self.store.now = Store::default();
            let parameters = &program[clause.parameters];
            let values: Vec<Value> = parameters
                .iter()
                .map(|&parameter| self.import(prior.variables[parameter]))
                .collect();
            let env = self.tick(
                Site {
                    expr: self.layout.lambdas[lambda].expr,
                    env: TOP,
                },
                lambda,
                TOP,
                &values,
            );
            self.alloc(parameters, &values, env);
            self.enqueue(State::Eval {
                expr: clause.body,
                env,
                kont: None,
            });
        }
        self.explore(budget)
    }

    fn explore(&mut self, budget: &Budget) -> Result<(), Stop> {
        while let Some((state, store)) = self.store.pending.pop() {
            budget.check(self.domain.work)?;
            self.store.now = Store::clone(&store);
            machine::step(self, self.program, state);
            self.step_with_callbacks_first(state, &store);
        }
        budget.check(self.domain.work)
    }

    /// A step takes atomic operands in one order only. If one of them may run escaped code, that
    /// may come before all the others.
    fn step_with_callbacks_first(&mut self, state: LocalState, before: &Store) {
        let callbacks = std::mem::take(&mut self.store.callbacks);
        if callbacks.is_empty() {
            return;
        }
        self.store.now = before.clone();
        self.domain.work += callbacks.len() + before.0.len() / 4;
        for shown in callbacks {
            self.allow_callback(shown);
        }
        if self.store.now != *before {
            machine::step(self, self.program, state);
            self.store.callbacks.clear();
        }
    }

    pub(super) fn enqueue(&mut self, state: LocalState) {
        if self.is_out_of_steps()
            || matches!(
                state,
                State::Return {
                    value: Value::NOTHING,
                    ..
                }
            )
        {
            return;
        }
        let uncollected = self.store.now.clone();
        self.domain.work += 8 + uncollected.0.len();
        match state {
            State::Eval { expr, .. } => drop(self.store.started.insert(expr)),
            State::Return {
                value,
                kont: Some(frame),
            } => self.observe_return(frame, value),
            // The region's caller is unseen code.
            State::Return { value, kont: None } if self.store.plan.region.is_some() => {
                self.leak(value)
            }
            State::Return { .. } => {}
        }
        // Dropping a dead binding resets its count, so the next one can be updated strongly.
        if self.store.plan.collection == Collection::EveryStep {
            self.collect(state);
        }
        // The step may have other successors, for which other locations are live.
        let store = std::mem::replace(&mut self.store.now, uncollected);
        if let State::Return { kont: None, .. } = state {
            match &mut self.store.exit {
                // The join covers each way out, and keeps the states of the next form from
                // multiplying.
                Some(exit) => exit.join(&mut self.domain, &store),
                none => *none = Some(store),
            }
            return;
        }
        let successor = (state, Rc::new(store));
        // There are finitely many states and stores, so this test ends the exploration.
        if self.store.seen.insert(successor.clone()) {
            self.store.pending.push(successor);
            self.store.states += 1;
        }
    }

    /// Notes the value of the subexpression for which a frame waits. Expressions in tail position
    /// have no frame of their own, so they keep their earlier facts.
    fn observe_return(&mut self, frame: FrameId, value: Value) {
        let (site, frame) = self.store.frames[frame];
        let awaited = match (frame, self.program[site.expr]) {
            (Frame::Branch, Expr::If { test, .. } | Expr::Or { first: test, .. }) => test,
            (Frame::Assign, Expr::Define { value, .. } | Expr::Set { value, .. }) => value,
            (Frame::Sequence { next }, Expr::Sequence(parts)) => {
                self.program[parts][next as usize - 1]
            }
            (
                Frame::Operand { position, .. },
                Expr::Call(parts) | Expr::Let { values: parts, .. },
            ) => self.program[parts][position as usize],
            _ => return,
        };
        self.store.observed.insert((awaited, value));
    }

    /// Whether a variable is bound around the region's procedure. A closure from outside can have
    /// it too.
    pub(super) fn is_outside_region(&self, variable: VarId) -> bool {
        let Some(region) = self.store.plan.region else {
            return false;
        };
        let owner = self.layout.variables[variable].owner;
        let around = |&inner: &Owner| inner.map(|lambda| self.layout.lambdas[lambda].parent);
        std::iter::successors(Some(self.layout.lambdas[region].parent), around)
            .any(|outer| outer == owner)
    }
}
