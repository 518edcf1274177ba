//! How the abstract machine reads, writes and continues when each state has its own store.

use ir::{Expr, ExprId, VarId};
use machine::{Frame, Pending, Site, State, Verdict};
use smallvec::SmallVec;
use standard::{Control, Kinds, Meaning};

use super::state::{Explorer, LocalState, OperandsId};
use super::store::{Kont, Location, Slot};
use crate::address::{Address, Env, TOP};
use crate::domain::{Atom, Count, Open, Thing, UNKNOWN_KINDS, Value};
use crate::engine::{Engine, Update};
use crate::facts::{FactId, Procedure};
use crate::guards::implications;

impl Explorer<'_> {
    /// What an earlier pass knows of a value from outside the region. Its containers are unknown
    /// here.
    pub(super) fn import(&mut self, id: FactId) -> Value {
        let fact = &self.store.plan.prior_facts[id];
        let mut atoms = Vec::new();
        for &constant in &fact.constants {
            atoms.push(
                self.domain
                    .atom(constant.kind_in(self.program), Thing::Constant(constant)),
            );
        }
        let mut procedures = Vec::new();
        for &procedure in &fact.procedures {
            let thing = match procedure {
                Procedure::Standard(primitive) if *primitive.meaning() != Meaning::Scheme => {
                    Thing::Primitive(primitive)
                }
                // Only at the top level does a procedure's text tell its environment.
                Procedure::Lambda(lambda)
                    if self.store.plan.region.is_some()
                        && self.layout.lambdas[lambda].parent.is_none() =>
                {
                    Thing::Closure(lambda, TOP)
                }
                _ => Thing::Foreign(procedure),
            };
            procedures.push(self.domain.atom(Kinds::PROCEDURE, thing));
        }
        atoms.sort_unstable();
        procedures.sort_unstable();
        self.domain.work += procedures.len();
        let objects = Kinds::CONTAINER | Kinds::RECORD_TYPE;
        // Several values stand for their first, or for a list of them, and neither is known.
        let hidden = if fact.kinds.contains(Kinds::VALUES) {
            UNKNOWN_KINDS
        } else {
            fact.kinds & objects
        };
        let any = fact.open_kinds(self.program) - objects - Kinds::PROCEDURE;
        let data = self.domain.make(
            Open {
                any,
                unknown: fact.unknown | hidden,
                source: fact.source,
            },
            &atoms,
        );
        let procedures = self.domain.make(Open::default(), &procedures);
        self.domain.join(procedures, data)
    }

    /// `holder` is the slot that says whether the location is one of many, and whether it has
    /// leaked.
    fn store_into(&mut self, location: Location, value: Value, update: Update, holder: Slot) {
        let slot = self.store.now.slot(location);
        // Strong update: the location is one concrete one, so its old value is certainly gone.
        if update == Update::Strong && !holder.many {
            slot.value = value;
            slot.overwritten |= slot.leaked;
        } else {
            slot.value = self.domain.join(slot.value, value);
        }
        // Unseen code can read the location, and so gets hold of the value.
        if holder.leaked {
            self.store.note_readable(location);
            self.leak(value);
        }
    }

    pub(super) fn allow_callback(&mut self, shown: Value) {
        self.store.now.forget_overwrites();
        // Only code that has had a record or its type can have given that type a printer.
        if self.store.has_leaked_record {
            self.leak(shown);
        }
    }

    /// Whether an operand has the same value, and no effect, wherever it comes in the order.
    fn is_inert(&self, operand: ExprId) -> bool {
        match self.program[operand] {
            Expr::Variable(variable) => !self.layout.changes(variable),
            Expr::Constant(_) | Expr::Primitive(_) | Expr::Lambda(_) => true,
            _ => false,
        }
    }

    fn intern_operands(&mut self, values: Vec<Option<Value>>) -> OperandsId {
        self.domain.work += values.len() / 4;
        self.store.operands.intern(values)
    }
}

impl Engine for Explorer<'_> {
    type Kont = Kont;
    type Operands = OperandsId;
    /// A literal is not made afresh by each evaluation, so the collector must never drop it.
    const HOLDS_LITERALS: bool = false;
    const IS_TIMELESS: bool = false;

    fn take(&mut self, state: LocalState) {
        self.enqueue(state);
    }

    fn fork(&mut self, alternative: impl FnOnce(&mut Self)) {
        // Each alternative must start from the store as it was before any of them.
        let before = self.store.now.clone();
        self.domain.work += before.0.len() / 4;
        alternative(self);
        self.store.now = before;
    }

    fn read(&mut self, address: Address) -> Value {
        self.store
            .now
            .get(Location::Variable(address))
            .unwrap_or_default()
            .value
    }

    fn bind(&mut self, address: Address, value: Value) {
        let location = Location::Variable(address);
        // If an earlier binding is still live at this address, the two now share it.
        let slot = *self.store.now.allocate(location);
        self.store_into(location, value, Update::Weak, slot);
    }

    fn bind_variable(&mut self, variable: VarId, address: Address, value: Value) {
        if self.layout.changes(variable) {
            self.store.changing.insert(address);
        }
        self.store.bound.insert((variable, address, value));
        self.bind(address, value);
    }

    fn read_variable(&mut self, variable: VarId, env: Env) -> Value {
        let (mut all, addresses) = (Value::NOTHING, self.own_addresses(variable, env));
        // Through a flat closure, one way to the variable may end outside the region while another
        // does not.
        let mut from_outside = addresses.is_empty() || self.is_outside_region(variable);
        for address in addresses {
            let slot = self
                .store
                .now
                .get(Location::Variable(address))
                .unwrap_or_default();
            // A value that is overwritten before any such read reaches no reference.
            self.store.note_readable(Location::Variable(address));
            // Unseen code may have assigned it since this machine last did.
            from_outside |=
                slot.leaked && !slot.overwritten && self.layout.is_written_by_calls(variable);
            all = self.domain.join(all, slot.value);
        }
        if !from_outside {
            return all;
        }
        // The earlier passes saw all the code, so their fact covers whatever it stored.
        let is_top_level = self.layout.variables[variable].owner.is_none();
        let outside = match self.program.procedure_in(variable) {
            Some(lambda) if is_top_level => self
                .domain
                .value(Kinds::PROCEDURE, Thing::Closure(lambda, TOP)),
            _ => self.import(self.store.plan.prior.variables[variable]),
        };
        self.domain.join(all, outside)
    }

    fn write_variable(&mut self, variable: VarId, env: Env, value: Value) {
        let addresses = self.own_addresses(variable, env);
        let outside = addresses.is_empty() || self.is_outside_region(variable);
        // The region has no slot for such a variable, and any code may read it.
        if outside {
            self.leak(value);
        }
        // If the assignment may go to another binding, this one may keep its value.
        let update = if addresses.len() == 1 && !outside {
            Update::Strong
        } else {
            Update::Weak
        };
        for &address in &addresses {
            let location = Location::Variable(address);
            let slot = self.store.now.get(location).unwrap_or_default();
            self.store.bound.insert((variable, address, value));
            self.store_into(location, value, update, slot);
        }
    }

    fn create(&mut self, object: Atom) {
        // An object that stands for a whole list is many from the start.
        let single = match self.domain.thing(object) {
            Thing::Object(made) => made.count == Count::One,
            _ => false,
        };
        self.store.now.allocate(Location::Object(object)).many |= !single;
    }

    fn field(&mut self, site: Site<Env>, object: Atom, field: u32) -> Value {
        let own = self
            .store
            .now
            .get(Location::Field(object, field))
            .unwrap_or_default()
            .value;
        if !self
            .store
            .now
            .get(Location::Object(object))
            .unwrap_or_default()
            .leaked
        {
            return own;
        }
        // Unseen code may have stored anything in a leaked object, and facts do not describe
        // fields.
        let unknown = self.unknown_at(site);
        self.domain.join(own, unknown)
    }

    fn set_field(&mut self, _: Site<Env>, object: Atom, field: u32, value: Value, update: Update) {
        let count = self
            .store
            .now
            .get(Location::Object(object))
            .unwrap_or_default();
        self.store_into(Location::Field(object, field), value, update, count);
    }

    fn escape(&mut self, value: Value) {
        self.leak(value);
    }

    fn call_back(&mut self, shown: Value) {
        self.store.callbacks.push(shown);
        self.allow_callback(shown);
    }

    fn excuses_misfit(&mut self) -> bool {
        true
    }

    /// Continuations, handlers and marks are left to the earlier passes.
    fn follows(&self, procedure: Thing) -> bool {
        match procedure {
            Thing::Closure(lambda, _) => self
                .store
                .plan
                .followed
                .is_none_or(|followed| followed[lambda]),
            Thing::Primitive(primitive) => match *primitive.meaning() {
                Meaning::Control(control) => {
                    matches!(control, Control::Apply | Control::CallWithValues)
                }
                _ => true,
            },
            _ => false,
        }
    }

    fn start_operands(&mut self, count: usize) -> OperandsId {
        self.intern_operands(vec![None; count])
    }

    /// With strong update the order of operands matters, so every order is tried.
    fn pending_operands(&mut self, parts: &[ExprId], done: OperandsId) -> Pending {
        // The orders are exponentially many, so the budget is checked within the step.
        if self.is_out_of_steps() {
            return Pending::AnyOf(Vec::new());
        }
        let mut waiting = Vec::new();
        for (position, value) in (0..).zip(&self.store.operands[done]) {
            match value {
                // Its place in the order cannot matter, so one place stands for all.
                None if self.is_inert(parts[position as usize]) => return Pending::Only(position),
                None => waiting.push(position),
                Some(_) => {}
            }
        }
        match waiting[..] {
            [] => Pending::Nothing,
            [only] => Pending::Only(only),
            _ => Pending::AnyOf(waiting),
        }
    }

    fn save_operand(&mut self, done: OperandsId, position: u32, value: Value) -> OperandsId {
        let mut values = self.store.operands[done].clone();
        values[position as usize] = Some(value);
        self.intern_operands(values)
    }

    fn saved_operands(&mut self, done: OperandsId, values: &mut SmallVec<[Value; 6]>) {
        values.extend(self.store.operands[done].iter().flatten().copied());
    }

    fn push_frame(&mut self, site: Site<Env>, frame: Frame<Value, OperandsId>, kont: Kont) -> Kont {
        let id = self.store.frames.intern((site, frame));
        // As in the paper, frames are in the store, so recursion makes no new addresses.
        self.store.now.slot(Location::Frame(id, kont));
        Some(id)
    }

    fn pop_frames(
        &mut self,
        _: Value,
        kont: Kont,
        mut then: impl FnMut(&mut Self, Site<Env>, Frame<Value, OperandsId>, Kont),
    ) {
        let id = kont.expect("a return from the region is not stepped");
        let (site, frame) = self.store.frames[id];
        // The frame's address may have been used by several calls, and the true one is among them.
        for below in self.store.now.under(id) {
            self.fork(|machine| then(machine, site, frame, below));
        }
    }

    fn run_unknown_code(&mut self, site: Site<Env>, mentions: &[VarId], kont: Kont) {
        // The code may assign whatever has leaked, so those values are no longer known.
        self.store.now.forget_overwrites();
        // The form may be a macro, which can keep or assign each variable that it mentions.
        for &variable in mentions {
            let addresses = self.own_addresses(variable, site.env);
            self.leak_locations(addresses.into_iter().map(Location::Variable));
        }
        // Under `call-with-values`, the site's value is the consumer's and says nothing of the
        // producer's.
        let value = match self.control_depth > 1 {
            true => self.unknown_at(site),
            false => self.import(self.store.plan.prior.values[site.expr]),
        };
        // A call that captures can return again later, with a store that this state never had.
        if value.exists() && (self.store.plan.may_capture)(site.expr) {
            self.leak_all_that_can_change();
        }
        self.take(State::Return { value, kont });
    }

    fn note(&mut self, site: Site<Env>, value: Value) {
        self.store.started.insert(site.expr);
        self.store.observed.insert((site.expr, value));
    }

    fn narrow_store(&mut self, test: Site<Env>, verdict: Verdict) {
        // A test that runs code may have assigned its variables after reading them.
        if !self.program.is_atomic(test.expr) {
            return;
        }
        for (variable, guard) in implications(self.program, test.expr, verdict) {
            // This erases values from the store, so it needs all that a strong update needs.
            if let [address] = self.own_addresses(variable, test.env)[..]
                && let Some(slot) = self.store.now.get(Location::Variable(address))
                && self.layout.changes(variable)
                && !(slot.many || slot.leaked || self.is_outside_region(variable))
            {
                self.store.now.slot(Location::Variable(address)).value =
                    self.domain.narrow(slot.value, &guard);
            }
        }
    }
}
