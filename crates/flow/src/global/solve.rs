//! The fixed point: stepping states, and passing on what they write, until nothing grows.

use ir::{Arena, ExprId, Program};
use machine::{Arguments, Site, State};
use standard::Kinds;

use super::cells::{Flags, Job, Work};
use super::heap::{Heap, Tracing};
use super::store::{Call, Global, Kont, Solver};
use crate::address::{Address, Env, TOP};
use crate::budget::{Budget, Stop};
use crate::context::Allocator;
use crate::domain::{Atom, Bounds, Thing, Value};
use crate::engine::Abstract;
use crate::layout::{HANDLERS_SLOT, Layout};
use crate::stack::with_room;

/// How deeply a new state is stepped at once, inside the one that led to it. That usually gives the
/// outer state its value in one step.
const MAX_NESTING: u32 = 400;

/// A set of this many procedures takes small additions in batches.
const LARGE_SET: usize = 128;

/// How much of the waiting work to do.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Everything,
    /// All but what is put off until the rest is done.
    Urgent,
}

impl<'p> Solver<'p> {
    /// A machine at the start of the program.
    pub fn start(
        program: &'p Program,
        layout: &'p Layout,
        allocator: Allocator,
        bounds: Bounds,
        tracing: Tracing,
    ) -> Self {
        let store = Global {
            heap: Heap::new(tracing),
            ..Global::default()
        };
        let mut solver = Abstract::new(program, layout, allocator, bounds, store);
        solver.domain.reserve(layout.preorder.len());
        solver.store.cells.reserve(layout.preorder.len() * 2);
        solver.store.calls.reserve(layout.preorder.len() / 4);
        solver.store.cells.cover(solver.contexts.addresses);
        solver.start_program();
        solver
    }

    pub fn work(&self) -> usize {
        self.domain.work
    }

    /// Steps states until the store stops growing.
    pub fn solve(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.run(budget, Extent::Everything)
    }

    pub(super) fn run(&mut self, budget: &Budget, extent: Extent) -> Result<(), Stop> {
        self.step_limit = budget.steps;
        loop {
            // Asking the host costs more than a step, so it is done only now and then.
            if self.work() >= self.store.checkpoint {
                budget.check(self.work())?;
                self.store.checkpoint = self.work() + 4096;
            }
            // The last step may have merged objects, whose cells must be tied before the store
            // counts as solved.
            self.connect_merged();
            match self.store.cells.next_work() {
                Some(Work::Step(address)) => self.step(address),
                Some(Work::Announce(address)) => self.announce(address),
                None if extent == Extent::Everything && self.release_delayed() => {}
                // The latest step may have been cut short.
                None if self.is_out_of_steps() => return Err(Stop::Exhausted),
                None => return Ok(()),
            }
        }
    }

    fn step(&mut self, address: Address) {
        let store = &mut self.store;
        self.domain.work += 2;
        let job = store.cells.job(address);
        // This step may be inside another, whose frames and operands must outlast it.
        let outer = (
            store.current,
            store.frames.len(),
            store.operands.len(),
            std::mem::take(&mut self.control_depth),
        );
        store.nesting += 1;
        match job {
            Job::None => {}
            // The empty continuation stands for this state's own cell, which takes what it returns.
            Job::Eval(Site { expr, env }) => {
                store.current = Some((address, env));
                machine::step(
                    self,
                    self.program,
                    State::Eval {
                        expr,
                        env,
                        kont: Kont::default(),
                    },
                );
            }
            Job::Call(closure) => self.call_from_outside(address, closure),
            Job::CallEach(variable) => {
                // More closures may reach the variable later.
                store.cells.add_reader(variable, address);
                for closure in self
                    .domain
                    .members_of(store.cells[variable].value, Kinds::PROCEDURE)
                {
                    self.domain.work += 2;
                    self.call_with_unknown(closure);
                }
            }
        }
        self.store.nesting -= 1;
        self.store.current = outer.0;
        self.store.frames.truncate(outer.1);
        self.store.operands.truncate(outer.2);
        self.control_depth = outer.3;
    }

    fn call_from_outside(&mut self, address: Address, closure: Atom) {
        let Thing::Closure(lambda, env) = self.domain.thing(closure) else {
            return;
        };
        let site = Site {
            expr: self.layout.lambdas[lambda].expr,
            env,
        };
        let unknown = self.unknown_at(site);
        // An entry point is called from the top level, where there is no handler.
        let mut kont = Kont {
            frames: None,
            handlers: self.domain.any(Kinds::NULL),
            // Whoever calls it may have marked the stack.
            marks: self.unknown_marks(),
        };
        // Unknown code may have installed handlers of its own around the call.
        if self.store.cells[address].flags.contains(Flags::ESCAPES) {
            kont.handlers = unknown;
            if !self.layout.installs_handlers {
                self.write(self.handlers_address(TOP), unknown);
            }
        }
        self.store.current = Some((address, env));
        let operator = self.domain.singleton(closure);
        // Any number of unknown arguments enters every clause.
        machine::apply(
            self,
            self.program,
            site,
            operator,
            Arguments {
                fixed: &[],
                more: Some(unknown),
            },
            kont,
        );
    }

    /// Makes a state reachable.
    #[inline]
    pub(super) fn reach(&mut self, site: Site<Env>, address: Address) {
        // From here on the state is stepped only when a cell that it read grows.
        if self.store.cells[address].flags.contains(Flags::HAS_JOB) {
            return;
        }
        self.store.cells.set_job(address, Job::Eval(site));
        // Stepping now or later gives a sound fixed point either way.
        if self.store.nesting < MAX_NESTING && self.work() < self.store.checkpoint + (1 << 16) {
            with_room(|| self.step(address));
        } else {
            self.store.cells.schedule(address);
        }
    }

    #[inline]
    pub(super) fn write(&mut self, address: Address, value: Value) {
        let old = self.store.cells[address].value;
        let new = match self.domain.known_join(old, value) {
            Some(new) => new,
            None => self.join_or_postpone(address, value),
        };
        // Cells only grow and there are finitely many values, so this is true finitely often.
        if new != old {
            self.store.cells.grow(address, new);
        }
    }

    /// To add procedures to a large set one by one would take quadratic time, so they wait until
    /// there is nothing else to do. The machine does not finish before they are added.
    #[inline(never)]
    fn join_or_postpone(&mut self, address: Address, value: Value) -> Value {
        let domain = &mut self.domain;
        let old = self.store.cells[address].value;
        let ([held, _], [procedures, data]) = (domain.halves(old), domain.halves(value));
        let size = domain.members(held).len();
        if size < LARGE_SET || domain.members(procedures).len() > size / 8 {
            return domain.join(old, value);
        }
        // Only real additions wait, or there would always be work left.
        if !domain.includes(held, procedures) {
            self.store.postponed.push((address, procedures));
        }
        domain.join(old, data)
    }

    /// Lets the work that was put off go ahead, and says whether there was any.
    fn release_delayed(&mut self) -> bool {
        self.add_postponed();
        self.store.cells.release_crowded() || self.excuse_misfits()
    }

    fn excuse_misfits(&mut self) -> bool {
        let store = &mut self.store;
        let before = store.excused.len();
        for state in std::mem::take(&mut store.misfits) {
            if !store.cells[state].value.exists() && store.excused.insert(state) {
                store.cells.schedule(state);
            }
        }
        store.excused.len() > before
    }

    fn add_postponed(&mut self) {
        let mut postponed = std::mem::take(&mut self.store.postponed);
        postponed.sort_unstable();
        postponed.dedup();
        for additions in postponed.chunk_by(|left, right| left.0 == right.0) {
            let address = additions[0].0;
            let added = self
                .domain
                .union(additions.iter().map(|&(_, procedures)| procedures));
            let old = self.store.cells[address].value;
            let new = self.domain.join(old, added);
            if new != old {
                self.store.cells.grow(address, new);
            }
        }
    }

    /// From now on, whatever is at `from` is at `to` too.
    pub(super) fn forward(&mut self, from: Address, to: Address) {
        self.store.cells.add_follower(from, to);
        // A follower hears only of later growth, so it gets the present value now.
        self.write(to, self.store.cells[from].value);
    }

    /// Passes the growth of an address on to all that depends on it.
    fn announce(&mut self, address: Address) {
        let (value, flags) = (
            self.store.cells[address].value,
            self.store.cells[address].flags,
        );
        // The readers of other cells were woken when those grew.
        if flags.contains(Flags::CROWDED) {
            self.store.cells.wake_readers(address);
        }
        let mut followers = self.store.cells.followers(address);
        while let Some(follower) = self.store.cells.next_follower(&mut followers) {
            self.domain.work += 1;
            self.write(follower, value);
        }
        if flags.contains(Flags::ESCAPES) {
            self.let_escape(value);
        } else if flags.contains(Flags::SHOWN) {
            self.show(value);
        }
    }

    pub(super) fn fresh_cell(&mut self) -> Address {
        let address = self.contexts.fresh_address();
        self.store.cells.cover(self.contexts.addresses);
        address
    }

    /// A program that installs no handler has one stack for all activations: empty, or unknown
    /// code's.
    pub(super) fn handlers_address(&self, env: Env) -> Address {
        self.contexts.address(
            if self.layout.installs_handlers {
                env
            } else {
                TOP
            },
            HANDLERS_SLOT,
        )
    }

    /// The reached states, and the transitions between them.
    pub fn states(&self) -> (Vec<Site<Env>>, Vec<(usize, usize)>) {
        let mut numbers: Arena<Address, usize> = Arena::default();
        let mut states = Vec::new();
        for address in (0..self.contexts.addresses).map(Address) {
            numbers.push(states.len());
            if let Job::Eval(site) = self.store.cells.job(address) {
                states.push(site);
            }
        }
        let number = |address| match self.store.cells.job(address) {
            Job::Eval(_) => Some(numbers[address]),
            _ => None,
        };
        let mut transitions = Vec::new();
        for (from, site) in states
            .iter()
            .enumerate()
            .filter(|(_, site)| !self.program.is_atomic(site.expr))
        {
            self.program.each_child(site.expr, |expr: ExprId| {
                transitions.extend(
                    number(self.address_of(Site {
                        expr,
                        env: site.env,
                    }))
                    .map(|to| (from, to)),
                );
            });
        }
        let entered = |call: &Call| Some((number(call.caller)?, number(call.body)?));
        transitions.extend(self.store.calls.iter().filter_map(entered));
        transitions.sort_unstable();
        (states, transitions)
    }
}
