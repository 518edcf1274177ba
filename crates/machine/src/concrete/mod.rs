//! The concrete machine: an interpreter, made of the transition function and fresh addresses.
//!
//! A host begins a computation with [`Concrete::evaluate`] or [`Concrete::call`], and
//! [`Concrete::run`] steps it to an [`Outcome`]. The store is collected between steps, and that
//! moves what is in it: a [`Value`] is good until the machine next runs, and a [`Root`] for ever.

mod bodies;
mod convert;
mod equal;
mod fault;
mod heap;
mod instance;
mod observer;
mod port;
mod print;
mod read;
mod shortcut;
mod show;
mod stack;
mod table;
mod value;
mod watch;

use std::io::Write;
use std::sync::{Arc, Mutex};

use ir::{ExprId, Id, Program, Symbol, VarId};
use rustc_hash::FxHashSet;
use standard::Primitive;

pub use bodies::FEATURES;
pub use convert::View;
pub use observer::{Observer, Procedure, Sample};
pub use show::ShownState;
pub use value::Value;

use crate::{Arguments, Site, State, apply, raise};
use bodies::Builtins;
use fault::Fault;
use heap::Heap;
use instance::Running;
use port::{Content, Port, Sink};
use stack::{Env, Kont};
use watch::{Place, Watch};

/// The live data that a machine may hold, in bytes, until its host says otherwise.
pub const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;

/// What a program can reach outside the machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Access {
    /// Nothing: the console is empty and drops what it is given, no file exists, and time stands
    /// still.
    Sealed,
    /// The console, files, clock and environment variables of this process.
    System { command_line: Vec<String> },
}

/// The order in which the parts of a call and the values of a `let` are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    LeftToRight,
    RightToLeft,
}

/// Why the machine stopped. A `place` within a standard procedure is given as the call that led
/// there.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Done(Value),
    /// No handler took the payload.
    Raised {
        payload: Value,
        place: ExprId,
    },
    /// The program called `eval`, or another procedure that has no body here. It waits for
    /// [`Concrete::answer`], [`Concrete::answer_by`], [`Concrete::refuse`] or
    /// [`Concrete::abandon`], and other computations may run meanwhile.
    Request {
        primitive: Primitive,
        arguments: Vec<Value>,
        place: ExprId,
    },
    Exit(i32),
    OutOfFuel,
    OutOfMemory,
}

ir::id! {
    /// A value that the host keeps across runs.
    pub Root
}

#[derive(Clone)]
pub struct Concrete {
    heap: Heap,
    builtins: Builtins,
    state: Option<State<Value, Env, Kont>>,
    outcome: Option<Outcome>,
    /// The top-level variables by `VarId`, and the literals made so far by `DatumId`.
    globals: Vec<Value>,
    constants: Vec<Value>,
    kept: Vec<Value>,
    /// A frame for each request that has no reply yet.
    requests: Vec<Value>,
    /// The current input, output and error ports.
    ports: [Value; 3],
    /// Standard output, whatever the current port is.
    console: Sink,
    access: Access,
    order: Order,
    fuel: u64,
    forms_begun: usize,
    gensym_seed: Option<u64>,
    gensyms: u64,
    symbols_made: FxHashSet<Symbol>,
}

impl Concrete {
    pub fn new(access: Access) -> Concrete {
        let mut heap = Heap::new(DEFAULT_MEMORY_LIMIT);
        let console = Sink::console(&access);
        Concrete {
            ports: Port::first(&access, &console).map(|port| heap.port(port)),
            console,
            heap,
            builtins: Builtins::shared(),
            state: None,
            outcome: None,
            globals: Vec::new(),
            constants: Vec::new(),
            kept: Vec::new(),
            requests: Vec::new(),
            access,
            order: Order::LeftToRight,
            fuel: u64::MAX,
            forms_begun: 0,
            gensym_seed: None,
            gensyms: 0,
            symbols_made: FxHashSet::default(),
        }
    }

    /// A step takes one unit, and a primitive more in proportion to its work.
    pub fn set_fuel(&mut self, fuel: u64) {
        self.fuel = fuel;
    }

    pub fn fuel(&self) -> u64 {
        self.fuel
    }

    /// Limits live data. With garbage and the collector's second space, the store can take about
    /// three times that.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.heap.set_limit(bytes);
    }

    pub fn set_order(&mut self, order: Order) {
        self.order = order;
    }

    /// Sends standard output to `writer`. Call it before anything runs.
    pub fn redirect_output(&mut self, writer: Arc<Mutex<dyn Write + Send>>) {
        self.console = Sink::Device(writer);
        self.ports[1] = self.output_port(self.console.clone(), Content::Text);
    }

    /// From now on, the name that `gensym` makes depends only on the seed and on how many it has
    /// made since. Different seeds give different names.
    pub fn seed_gensyms(&mut self, seed: u64) {
        (self.gensym_seed, self.gensyms) = (Some(seed), 0);
    }

    /// Makes now the moment that [`Concrete::has_changed`] compares with.
    pub fn watch_for_changes(&mut self) {
        let mut watch = Watch::default();
        watch.old.cells.add(0..self.heap.cells.len());
        watch.old.objects.add(0..self.heap.objects.len());
        self.heap.watch = Some(watch);
    }

    /// Whether the program has changed a top-level variable, a literal, or a variable or an object
    /// that existed when the watch began. A variable or a field that holds its first value again,
    /// as after `parameterize`, has not changed. What the host does is not counted.
    pub fn has_changed(&self) -> bool {
        let Some(watch) = &self.heap.watch else {
            return false;
        };
        let now = |place| match place {
            Place::Cell { holder, offset } => self.heap.cells[holder + offset],
            Place::Global(index) => self.globals[index],
            Place::CurrentPort(index) => self.ports[index],
        };
        // The collector updates the remembered values too, so `eq?` still compares them rightly.
        let mut overwritten = watch.overwritten.iter();
        watch.has_changed || overwritten.any(|&(place, held)| now(place) != held)
    }

    pub fn keep(&mut self, value: Value) -> Root {
        self.kept.push(value);
        Root::new(self.kept.len() - 1)
    }

    pub fn kept(&self, root: Root) -> Value {
        self.kept[root.index()]
    }

    /// The value of a top-level variable, once it has one.
    #[inline]
    pub fn global(&self, variable: VarId) -> Option<Value> {
        self.globals
            .get(variable.index())
            .copied()
            .filter(|value| !matches!(value, Value::Unassigned))
    }

    pub fn set_global(&mut self, variable: VarId, value: Value) {
        if self.globals.len() <= variable.index() {
            self.globals.resize(variable.index() + 1, Value::Unassigned);
        }
        self.globals[variable.index()] = value;
    }

    /// Begins on an expression whose free variables are all top-level.
    pub fn evaluate(&mut self, expr: ExprId) {
        self.outcome = None;
        self.state = Some(State::Eval {
            expr,
            env: Env::TOP_LEVEL,
            kont: Kont::HALT,
        });
    }

    /// Begins a call. Errors in the call itself are placed at `site`.
    pub fn call(&mut self, program: &Program, site: ExprId, procedure: Value, arguments: &[Value]) {
        (self.state, self.outcome) = (None, None);
        if self.requests.is_empty() {
            // A host makes any number of calls, and none should pay for the symbols of the others.
            self.symbols_made.clear();
            self.heap.forgive_leaks();
        }
        let site = Site {
            expr: site,
            env: Env::TOP_LEVEL,
        };
        apply(
            &mut Running::new(self, program, &mut ()),
            program,
            site,
            procedure,
            Arguments::exactly(arguments),
            Kont::HALT,
        );
    }

    /// Steps the computation that was last begun or replied to until it stops.
    pub fn run(&mut self, program: &Program) -> Outcome {
        self.run_observed(program, &mut ())
    }

    /// Runs the top-level forms that have not yet begun, until one is not [`Outcome::Done`]. As
    /// under `load`, re-entering an earlier form finishes that form, and does not repeat those
    /// after it.
    pub fn run_program(&mut self, program: &Program, observer: &mut impl Observer) -> Outcome {
        let mut outcome = Outcome::Done(Value::Unspecified);
        while let (Outcome::Done(_), Some(&form)) = (&outcome, program.forms.get(self.forms_begun))
        {
            // A form counts when it begins, so a run that is resumed does not start it again.
            self.forms_begun += 1;
            self.evaluate(form);
            outcome = self.run_observed(program, observer);
        }
        outcome
    }

    fn run_observed(&mut self, program: &Program, observer: &mut impl Observer) -> Outcome {
        self.run_steps(program, observer, u64::MAX)
            .unwrap_or(Outcome::OutOfFuel)
    }

    /// Takes up to `count` steps, and gives the outcome if the computation stops within them.
    pub fn run_steps<O: Observer>(
        &mut self,
        program: &Program,
        observer: &mut O,
        count: u64,
    ) -> Option<Outcome> {
        Running::new(self, program, observer).take_steps(count);
        // The steps ran out first, and the computation can go on from this state.
        if self.state.is_some() {
            return None;
        }
        Some(
            self.outcome
                .take()
                .unwrap_or(Outcome::Done(Value::Unspecified)),
        )
    }

    /// Returns a value from the latest request.
    pub fn answer(&mut self, value: Value) {
        let (_, kont) = self.take_request();
        self.state = Some(State::Return { value, kont });
    }

    /// Evaluates a top-level expression in place of the latest request, as a tail call.
    pub fn answer_by(&mut self, expr: ExprId) {
        let (site, kont) = self.take_request();
        self.state = Some(State::Eval {
            expr,
            // Errors in the evaluated code are placed at the call that asked for it.
            env: Env::TOP_LEVEL.called_from(site),
            kont,
        });
    }

    /// Raises an error from the latest request.
    pub fn refuse(&mut self, program: &Program, message: &str, irritants: &[Value]) {
        let (site, kont) = self.take_request();
        let error = self.error_object(Fault::new(message, irritants));
        raise(
            &mut Running::new(self, program, &mut ()),
            program,
            site,
            error,
            kont,
        );
    }

    /// Gives up the computation that made the latest request.
    pub fn abandon(&mut self) {
        self.take_request();
    }

    fn take_request(&mut self) -> (Site<Env>, Kont) {
        (self.state, self.outcome) = (None, None);
        // Requests nest, so a reply is always to the latest.
        let Some(Value::Continuation(kont)) = self.requests.pop() else {
            panic!("a reply needs a request")
        };
        let (site, _, kont) = self.heap.frame(kont);
        (site, kont)
    }

    /// Whether the live data fit within the limit.
    #[cold]
    fn collect(&mut self) -> bool {
        let mut registers = self.state.map_or([Value::Null; 2], stack::registers_of);
        // These are all the roots. A value that is held anywhere else is stale afterwards.
        let fits = self.heap.collect(&mut [
            &mut registers,
            &mut self.globals,
            &mut self.constants,
            &mut self.kept,
            &mut self.requests,
            &mut self.ports,
        ]);
        self.state = self
            .state
            .map(|state| stack::with_registers(state, registers));
        fits
    }

    /// Stops the machine. The fault only unwinds the step: no handler sees it.
    #[cold]
    fn halt(&mut self, outcome: Outcome) -> Fault {
        (self.state, self.outcome) = (None, Some(outcome));
        Fault::new("the machine has stopped", &[])
    }

    #[inline]
    fn spend(&mut self, work: usize) -> Result<(), Fault> {
        let enough = self.fuel >= work as u64;
        self.fuel = self.fuel.saturating_sub(work as u64);
        if enough {
            Ok(())
        } else {
            Err(self.halt(Outcome::OutOfFuel))
        }
    }

    /// Accounts for `count` items of type `T`, before they are made.
    fn reserve<T>(&mut self, count: usize) -> Result<(), Fault> {
        let bytes = count.saturating_mul(size_of::<T>());
        // Nothing is collected within a step, so one primitive could otherwise take any amount.
        if !self.heap.has_room_for(bytes) {
            return Err(self.halt(Outcome::OutOfMemory));
        }
        self.spend(bytes / 64)
    }
}
