//! The machine with a store in each state: abstract garbage collection, counting and strong update.
//!
//! Such a machine cannot finish on a large program, so it explores one *region*: the top level, or one
//! procedure with what it calls. The earlier passes stand in for all else. What the region hands to code
//! that is not stepped through has *leaked*, and from then on only the earlier facts hold of it.

mod engine;
mod reach;
mod regions;
mod sightings;
mod store;

use std::hash::Hash;
use std::ops::Index;
use std::rc::Rc;

use ir::{Arena, Expr, ExprId, Id, LambdaId, VarId};
use machine::{Frame, Machine, Site, State};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::{Address, Env, TOP};
use crate::describe::Fields;
use crate::domain::{Atom, Value};
use crate::facts::{FactId, Findings};
use crate::instance::Abstract;
use crate::layout::Owner;
use crate::{Budget, Fact, Stop};
pub use regions::{sharpen_program, sharpen_regions};
use store::{FrameId, Kont, Location, Store};

type Explorer<'p> = Abstract<'p, Local<'p>>;
type LocalState = State<Value, Env, Kont>;

ir::id!(pub OperandsId);

struct Interner<I, T> {
    items: Arena<I, T>,
    ids: FxHashMap<T, I>,
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Interner {
            items: Arena::default(),
            ids: FxHashMap::default(),
        }
    }
}

impl<I: Id, T: Clone + Eq + Hash> Interner<I, T> {
    fn intern(&mut self, item: T) -> I {
        *self
            .ids
            .entry(item)
            .or_insert_with_key(|item| self.items.push(item.clone()))
    }
}

impl<I: Id, T> Index<I> for Interner<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.items[id]
    }
}

/// What to explore, and what stands in for the rest.
#[derive(Clone, Copy)]
struct Plan<'p> {
    region: Owner,
    collects: bool,
    /// The closures to step into; `None` for all.
    followed: Option<&'p Arena<LambdaId, bool>>,
    /// Whether a call that is not stepped through may capture its continuation.
    may_capture: &'p dyn Fn(ExprId) -> bool,
    prior: &'p Findings,
    prior_facts: &'p Arena<FactId, Fact>,
    steps: usize,
}

pub struct Local<'p> {
    plan: Plan<'p>,
    /// The store of the state that is being stepped.
    now: Store,
    pending: Vec<(LocalState, Rc<Store>)>,
    seen: FxHashSet<(LocalState, Rc<Store>)>,
    /// The join of the stores with which the region has returned.
    exit: Option<Store>,
    frames: Interner<FrameId, (Site<Env>, Frame<Value, OperandsId>)>,
    operands: Interner<OperandsId, Vec<Option<Value>>>,
    free: FxHashMap<ExprId, Rc<[VarId]>>,
    top_level: Rc<[VarId]>,
    /// The addresses of local variables that can be assigned.
    changing: FxHashSet<Address>,
    started: FxHashSet<ExprId>,
    observed: FxHashSet<(ExprId, Value)>,
    bound: FxHashSet<(VarId, Address, Value)>,
    /// The values that each variable had when it was read, or while unseen code could read it.
    readable: FxHashMap<Address, FxHashSet<Value>>,
    ever_leaked: FxHashSet<Location>,
    leaked_lambdas: FxHashSet<LambdaId>,
}

impl<'p> Local<'p> {
    fn new(plan: Plan<'p>) -> Self {
        Local {
            plan,
            now: Store::default(),
            pending: Vec::new(),
            seen: FxHashSet::default(),
            exit: None,
            frames: Interner::default(),
            operands: Interner::default(),
            free: FxHashMap::default(),
            top_level: Rc::new([]),
            changing: FxHashSet::default(),
            started: FxHashSet::default(),
            observed: FxHashSet::default(),
            bound: FxHashSet::default(),
            readable: FxHashMap::default(),
            ever_leaked: FxHashSet::default(),
            leaked_lambdas: FxHashSet::default(),
        }
    }

    fn note_readable(&mut self, location: Location) {
        if let (Location::Variable(address), Some(slot)) = (location, self.now.get(location)) {
            self.readable.entry(address).or_default().insert(slot.value);
        }
    }
}

impl Fields for Explorer<'_> {
    fn peek(&self, _: Atom, _: u32) -> Option<Value> {
        None
    }
}

impl Explorer<'_> {
    /// Runs the top-level forms in order. The stores with which one can end are joined for the next.
    fn explore_top_level(&mut self, entry_points: &[VarId], budget: &Budget) -> Result<(), Stop> {
        let (program, layout) = (self.program, self.layout);
        self.store.top_level = program
            .variables
            .ids()
            .filter(|&id| program[id].home == ir::Home::TopLevel)
            .collect();
        let location =
            |&variable: &VarId| Location::Variable(Address(layout.variables[variable].slot));
        self.leak_locations(
            program
                .exported
                .iter()
                .chain(&program.exposed)
                .map(location),
        );
        for &expr in &program.forms {
            let before = self.store.now.clone();
            self.enqueue(State::Eval {
                expr,
                env: TOP,
                kont: None,
            });
            self.explore(budget)?;
            self.store.now = self.store.exit.take().unwrap_or(before);
            // A location that leaked on one way here may hold values that did not leak on another.
            let leaked = self.store.now.0.iter().filter(|(_, slot)| slot.leaked);
            let leaked: Vec<Location> = leaked.map(|(&location, _)| location).collect();
            self.leak_locations(leaked);
        }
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
        }
        budget.check(self.domain.work)
    }

    /// One step can have very many successors. Once this holds they are dropped, and so is the exploration.
    fn is_out_of_steps(&self) -> bool {
        self.domain.work > self.store.plan.steps
    }

    fn enqueue(&mut self, state: LocalState) {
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
            State::Return { value, kont: None } if self.store.plan.region.is_some() => {
                self.leak(value)
            }
            State::Return { .. } => {}
        }
        if self.store.plan.collects {
            self.collect(state);
        }
        let store = std::mem::replace(&mut self.store.now, uncollected);
        if let State::Return { kont: None, .. } = state {
            match &mut self.store.exit {
                Some(exit) => exit.join(&mut self.domain, &store),
                none => *none = Some(store),
            }
            return;
        }
        let successor = (state, Rc::new(store));
        if self.store.seen.insert(successor.clone()) {
            self.store.pending.push(successor);
        }
    }

    /// Notes the value of the subexpression for which a frame waits. Expressions in tail position have
    /// no frame of their own, so they keep their earlier facts.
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

    /// Whether a variable is bound around the region's procedure. A closure from outside can have it too.
    fn is_outside_region(&self, variable: VarId) -> bool {
        let Some(region) = self.store.plan.region else {
            return false;
        };
        let owner = self.layout.variables[variable].owner;
        let around = |&inner: &Owner| inner.map(|lambda| self.layout.lambdas[lambda].parent);
        std::iter::successors(Some(self.layout.lambdas[region].parent), around)
            .any(|outer| outer == owner)
    }
}
