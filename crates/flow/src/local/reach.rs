//! Reachability in a state's store: what the collector keeps, and what leaks with a value.

use std::rc::Rc;

use ir::{ExprId, VarId};
use machine::{Frame, Site, State};
use rustc_hash::FxHashSet;
use standard::Kinds;

use super::state::{Explorer, LocalState};
use super::store::{Kont, Location};
use crate::address::{Address, Env, TOP};
use crate::domain::{Atom, Atoms, Thing, Value};
use crate::layout::{CLOSURES_SLOT, free_variables};

/// A traversal in progress: the paper's grey and black sets.
#[derive(Default)]
struct Marks {
    grey: Vec<Value>,
    black: FxHashSet<Location>,
    closures: FxHashSet<Atom>,
}

impl Explorer<'_> {
    /// The paper's collection rule: drops every location that the state cannot reach.
    pub(super) fn collect(&mut self, state: LocalState) {
        let mut marks = Marks::default();
        // Later top-level forms are part of every continuation.
        for &variable in self.store.top_level.clone().iter() {
            self.mark(
                &mut marks,
                Location::Variable(Address(self.layout.variables[variable].slot)),
            );
        }
        let kont = match state {
            State::Eval { expr, env, kont } => {
                self.mark_free(&mut marks, Site { expr, env });
                kont
            }
            State::Return { value, kont } => {
                marks.grey.push(value);
                kont
            }
        };
        self.mark_continuation(&mut marks, kont);
        self.trace(&mut marks);
        self.store
            .now
            .0
            .retain(|location, _| marks.black.contains(location));
    }

    fn mark_continuation(&mut self, marks: &mut Marks, kont: Kont) {
        let (mut pending, mut seen) = (Vec::from_iter(kont), FxHashSet::default());
        while let Some(id) = pending.pop() {
            // Under recursion a frame can lie on itself.
            if !seen.insert(id) {
                continue;
            }
            let (site, frame) = self.store.frames[id];
            // The free variables of the whole form cover those of the parts that are left.
            self.mark_free(marks, site);
            match frame {
                Frame::Operand { done, .. } => marks
                    .grey
                    .extend(self.store.operands[done].iter().flatten()),
                Frame::Receive { consumer } => marks.grey.push(consumer),
                _ => {}
            }
            for below in self.store.now.under(id) {
                marks.black.insert(Location::Frame(id, below));
                pending.extend(below);
            }
        }
    }

    fn mark(&mut self, marks: &mut Marks, location: Location) {
        self.domain.work += 1;
        if marks.black.insert(location) {
            marks
                .grey
                .extend(self.store.now.get(location).map(|slot| slot.value));
        }
    }

    /// Marks the environment, restricted to the free variables of the expression.
    fn mark_free(&mut self, marks: &mut Marks, site: Site<Env>) {
        for &variable in self.free(site.expr).iter() {
            for address in self.own_addresses(variable, site.env) {
                self.mark(marks, Location::Variable(address));
            }
        }
        // Variables are found through a flat activation's closures, so those must stay too.
        let mut env = site.env;
        while env != TOP {
            let Some(parent) = self.contexts.activations[env].parent else {
                return self.mark(
                    marks,
                    Location::Variable(self.contexts.address(env, CLOSURES_SLOT)),
                );
            };
            env = parent;
        }
    }

    fn free(&mut self, expr: ExprId) -> Rc<[VarId]> {
        let (program, work) = (self.program, &mut self.domain.work);
        let compute = || {
            let (free, size) = free_variables(program, expr);
            *work += size / 4;
            free.into()
        };
        self.store.free.entry(expr).or_insert_with(compute).clone()
    }

    fn trace(&mut self, marks: &mut Marks) {
        while let Some(value) = marks.grey.pop() {
            for atom in self.domain.all_members(value).collect::<Atoms>() {
                self.domain.work += 1;
                match self.domain.thing(atom) {
                    Thing::Closure(lambda, env) if marks.closures.insert(atom) => {
                        self.mark_free(
                            marks,
                            Site {
                                expr: self.layout.lambdas[lambda].expr,
                                env,
                            },
                        );
                    }
                    Thing::Object(_) if marks.black.insert(Location::Object(atom)) => {
                        for (field, value) in self.store.now.fields(atom) {
                            marks.black.insert(field);
                            marks.grey.push(value);
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    /// Code that this machine does not step through gets hold of a value, and so of all that it
    /// reaches.
    pub(super) fn leak(&mut self, value: Value) {
        if self.domain.all_members(value).next().is_some() {
            self.leak_marked(Marks {
                grey: vec![value],
                ..Marks::default()
            });
        }
    }

    pub(super) fn leak_locations(&mut self, locations: impl IntoIterator<Item = Location>) {
        let mut marks = Marks::default();
        for location in locations {
            match location {
                Location::Object(object) => marks.grey.push(self.domain.singleton(object)),
                _ => self.mark(&mut marks, location),
            }
        }
        self.leak_marked(marks);
    }

    fn leak_marked(&mut self, mut marks: Marks) {
        self.trace(&mut marks);
        for location in marks.black {
            if let Location::Object(object) = location {
                self.store.has_leaked_record |=
                    (Kinds::RECORD | Kinds::RECORD_TYPE).contains(object.kind());
            }
            // An object's own slot says for all its fields that they have leaked.
            if !matches!(location, Location::Field(..)) {
                self.store.now.slot(location).leaked = true;
                self.store.ever_leaked.insert(location);
                self.store.note_readable(location);
            }
        }
        for closure in marks.closures {
            // It may now run unseen, so this exploration proves nothing about its body.
            if let Thing::Closure(lambda, _) = self.domain.thing(closure) {
                self.store.leaked_lambdas.insert(lambda);
            }
        }
    }

    /// A captured continuation can be entered again after any later change to the store, so nothing
    /// that can change is known from here on.
    pub(super) fn leak_all_that_can_change(&mut self) {
        let changes = |location: &Location| match *location {
            Location::Variable(address) => self.store.changing.contains(&address),
            Location::Object(object) => {
                // No primitive changes these two kinds of object.
                !(Kinds::RECORD_TYPE | Kinds::VALUES).contains(object.kind())
            }
            Location::Field(..) | Location::Frame(..) => false,
        };
        let mut locations: Vec<Location> =
            self.store.now.0.keys().copied().filter(changes).collect();
        self.domain.work += (self.store.now.0.len() + self.store.top_level.len()) / 4;
        // A variable that is defined later has no slot yet, but can change all the same.
        for &variable in self.store.top_level.iter() {
            if self.layout.changes(variable) && self.is_own(variable) {
                let address = Address(self.layout.variables[variable].slot);
                locations.push(Location::Variable(address));
            }
        }
        self.leak_locations(locations);
    }

    /// A region that is one procedure has only the variables that it and its callees bind.
    pub(super) fn is_own(&self, variable: VarId) -> bool {
        self.store.plan.region.is_none() || self.layout.variables[variable].owner.is_some()
    }

    pub(super) fn own_addresses(
        &mut self,
        variable: VarId,
        env: Env,
    ) -> smallvec::SmallVec<[Address; 4]> {
        if self.is_own(variable) {
            self.addresses(variable, env)
        } else {
            smallvec::SmallVec::new()
        }
    }
}
