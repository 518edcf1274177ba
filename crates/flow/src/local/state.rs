//! The state of an exploration.

use std::hash::Hash;
use std::ops::Index;
use std::rc::Rc;

use ir::{Arena, ExprId, Id, LambdaId, VarId};
use machine::{Frame, Site, State};
use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{FrameId, Kont, Location, Store};
use crate::address::{Address, Env};
use crate::budget::Budget;
use crate::describe::Fields;
use crate::domain::{Atom, Value};
use crate::engine::Abstract;
use crate::facts::{Fact, FactId, Findings};
use crate::layout::Owner;
use crate::options::Policy;

pub type Explorer<'p> = Abstract<'p, Local<'p>>;
pub type LocalState = State<Value, Env, Kont>;

ir::id!(pub OperandsId);

pub struct Interner<I, T> {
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
    pub fn intern(&mut self, item: T) -> I {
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

#[derive(Clone, Copy, PartialEq)]
pub enum Collection {
    EveryStep,
    Never,
}

/// What to explore, and what stands in for the rest.
#[derive(Clone, Copy)]
pub struct Plan<'p> {
    pub region: Owner,
    pub policy: Policy,
    pub collection: Collection,
    /// The closures to step into; `None` for all.
    pub followed: Option<&'p Arena<LambdaId, bool>>,
    /// Whether a call that is not stepped through may capture its continuation.
    pub may_capture: &'p dyn Fn(ExprId) -> bool,
    pub prior: &'p Findings,
    pub prior_facts: &'p Arena<FactId, Fact>,
    /// The procedures that count as called after the top level, with unknown arguments.
    pub entry_points: &'p [VarId],
    pub budget: Budget<'p>,
}

pub struct Local<'p> {
    pub plan: Plan<'p>,
    /// The store of the state that is being stepped.
    pub now: Store,
    pub pending: Vec<(LocalState, Rc<Store>)>,
    /// The states of the procedure, or of the current top-level form.
    pub seen: FxHashSet<(LocalState, Rc<Store>)>,
    /// How many states there have been in all.
    pub states: usize,
    /// The join of the stores with which the region has returned.
    pub exit: Option<Store>,
    pub frames: Interner<FrameId, (Site<Env>, Frame<Value, OperandsId>)>,
    pub operands: Interner<OperandsId, Vec<Option<Value>>>,
    pub free: FxHashMap<ExprId, Rc<[VarId]>>,
    pub top_level: Rc<[VarId]>,
    /// The addresses of local variables that can be assigned.
    pub changing: FxHashSet<Address>,
    pub started: FxHashSet<ExprId>,
    pub observed: FxHashSet<(ExprId, Value)>,
    pub bound: FxHashSet<(VarId, Address, Value)>,
    /// The values that each variable had when it was read, or while unseen code could read it.
    pub readable: FxHashMap<Address, FxHashSet<Value>>,
    pub ever_leaked: FxHashSet<Location>,
    pub leaked_lambdas: FxHashSet<LambdaId>,
    pub has_leaked_record: bool,
    /// What the current step has shown to primitives that may run escaped code.
    pub callbacks: Vec<Value>,
}

impl<'p> Local<'p> {
    pub fn new(plan: Plan<'p>) -> Self {
        Local {
            plan,
            now: Store::default(),
            pending: Vec::new(),
            seen: FxHashSet::default(),
            states: 0,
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
            has_leaked_record: false,
            callbacks: Vec::new(),
        }
    }

    pub fn note_readable(&mut self, location: Location) {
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
