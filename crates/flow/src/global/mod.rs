//! The machine with one global store.
//!
//! A state is an expression in an activation. Its continuation is allocated at that very pair, which
//! matches calls with returns (Gilray et al., *Pushdown Control-Flow Analysis for Free*), so what is
//! returned to it is the expression's value. A state is stepped again only when an address that it read
//! has grown (Johnson et al., *Optimizing Abstract Abstract Machines*); its frames are then rebuilt
//! from its own text, and so need not be kept.

mod cells;
mod engine;
mod heap;
mod roots;
mod summary;

use ir::{Arena, ExprId, Program};
use machine::{Arguments, Frame, Site, State};
use rustc_hash::{FxHashMap, FxHashSet};
use standard::Kinds;

use crate::context::{Address, Allocator, Env, TOP};
use crate::domain::{Atom, Bounds, Thing, Value};
use crate::instance::Abstract;
use crate::layout::{HANDLERS_SLOT, Layout};
use crate::{Budget, Stop};
use cells::{Cells, Flags, Work};
use heap::Heap;

pub type Solver<'p> = Abstract<'p, Global>;

ir::id!(FrameId);
ir::id!(pub OperandId);

/// How deeply a new state is stepped at once, inside the one that led to it. That usually gives the
/// outer state its value in one step.
const MAX_NESTING: u32 = 400;

/// The frames between the current state's own continuation and its subexpression.
#[derive(Clone, Copy, Default)]
pub struct Kont {
    frames: Option<FrameId>,
    /// Nothing, for the handlers of the current activation.
    handlers: Value,
}

/// The latest evaluated operand, and how many there are.
pub type Operands = (Option<OperandId>, u32);

/// What is done for an address when something that it depends on grows.
#[derive(Clone, Copy, Debug, Default)]
enum Job {
    #[default]
    None,
    Eval(Site<Env>),
    /// Call this closure with unknown arguments.
    Call(Atom),
    /// The same for each closure at this address.
    CallEach(Address),
}

/// A state, and the body of a procedure that it calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Call {
    caller: Address,
    body: Address,
    /// Whether no frame lies between the two. One state can enter a body in both ways.
    returns_directly: bool,
}

#[derive(Default)]
pub struct Global {
    cells: Cells,
    heap: Heap,
    /// The address whose job is running, and its activation.
    current: Option<(Address, Env)>,
    nesting: u32,
    frames: Vec<(Site<Env>, Frame<Value, Operands>, Kont)>,
    operands: Vec<(Value, Option<OperandId>)>,
    calls: FxHashSet<Call>,
    /// The address that receives the values of the continuation captured in a state.
    captured: FxHashMap<Address, Address>,
    outside_calls: FxHashMap<Atom, Address>,
    /// Set while unreached code is analysed, which must not hand reached code to unknown callers.
    navigating: bool,
    steps: usize,
    /// New states stop being stepped at once beyond this much work, so that the budget gets checked.
    checkpoint: usize,
}

impl<'p> Solver<'p> {
    /// A machine at the start of the program. If `trace`, it notes which calls store and load each field.
    pub fn start(
        program: &'p Program,
        layout: &'p Layout,
        allocator: Allocator,
        bounds: Bounds,
        trace: bool,
    ) -> Self {
        let store = Global {
            heap: Heap::new(trace),
            ..Global::default()
        };
        let mut solver = Abstract::new(program, layout, allocator, bounds, store);
        solver.store.cells.reserve(layout.preorder.len() * 2);
        solver.store.calls.reserve(layout.preorder.len() / 4);
        solver.store.cells.cover(solver.contexts.addresses);
        solver.start_program();
        solver
    }

    pub fn work(&self) -> usize {
        self.store.steps + self.domain.work
    }

    /// Steps states until the store stops growing.
    pub fn solve(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.run(budget, true)
    }

    fn run(&mut self, budget: &Budget, to_the_end: bool) -> Result<(), Stop> {
        loop {
            if self.work() >= self.store.checkpoint {
                budget.check(self.work())?;
                self.store.checkpoint = self.work() + 4096;
            }
            self.connect_merged();
            match self.store.cells.next_work(to_the_end) {
                Some(Work::Step(address)) => self.step(address),
                Some(Work::Announce(address)) => self.announce(address),
                None => return Ok(()),
            }
        }
    }

    fn step(&mut self, address: Address) {
        let store = &mut self.store;
        store.steps += 1;
        let job = store.cells.job(address);
        let outer = (
            store.current,
            store.frames.len(),
            store.operands.len(),
            std::mem::take(&mut self.control_depth),
        );
        store.nesting += 1;
        match job {
            Job::None => {}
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
                store.cells.add_reader(variable, address);
                for closure in self
                    .domain
                    .members_of(store.cells[variable].value, Kinds::PROCEDURE)
                {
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
        let mut kont = Kont {
            frames: None,
            handlers: self.domain.any(Kinds::NULL),
        };
        if self.store.cells[address].flags.contains(Flags::ESCAPES) {
            kont.handlers = unknown;
            if !self.layout.installs_handlers {
                self.write(self.handlers_address(TOP), unknown);
            }
        }
        self.store.current = Some((address, env));
        let operator = self.domain.singleton(closure);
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
    fn reach(&mut self, site: Site<Env>, address: Address) {
        if self.store.cells[address].flags.contains(Flags::HAS_JOB) {
            return;
        }
        self.store.cells.set_job(address, Job::Eval(site));
        if self.store.nesting < MAX_NESTING && self.work() < self.store.checkpoint + (1 << 16) {
            crate::with_room(|| self.step(address));
        } else {
            self.store.cells.schedule(address);
        }
    }

    #[inline]
    fn write(&mut self, address: Address, value: Value) {
        let old = self.store.cells[address].value;
        let new = self.domain.join(old, value);
        if new != old {
            self.store.cells.grow(address, new);
        }
    }

    /// From now on, whatever is at `from` is at `to` too.
    fn forward(&mut self, from: Address, to: Address) {
        self.store.cells.add_follower(from, to);
        self.write(to, self.store.cells[from].value);
    }

    /// Passes the growth of an address on to all that depends on it.
    fn announce(&mut self, address: Address) {
        let (value, flags) = (
            self.store.cells[address].value,
            self.store.cells[address].flags,
        );
        if flags.contains(Flags::CROWDED) {
            self.store.cells.wake_readers(address);
        }
        let mut followers = self.store.cells.followers(address);
        while let Some(follower) = self.store.cells.next_follower(&mut followers) {
            self.store.steps += 1;
            self.write(follower, value);
        }
        if flags.contains(Flags::ESCAPES) {
            self.let_escape(value);
        }
    }

    fn fresh_cell(&mut self) -> Address {
        let address = self.contexts.fresh_address();
        self.store.cells.cover(self.contexts.addresses);
        address
    }

    /// A program that installs no handler has one stack for all activations: empty, or unknown code's.
    fn handlers_address(&self, env: Env) -> Address {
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
        let number = |address| {
            matches!(self.store.cells.job(address), Job::Eval(_)).then(|| numbers[address])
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
