//! What a concrete machine holds, and its accounts of fuel and memory.

use ir::{ExprId, Id, Symbol, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use standard::{Kinds, Primitive};

use super::address::{Env, Kont};
use super::fault::Fault;
use super::heap::Heap;
use super::mishap::{Mishap, Mishaps};
use super::port::{Access, Port, Sink};
use super::stack;
use super::value::Value;
use super::watch::{Place, Watch};
use crate::state::State;

/// The live data that a machine may hold, in bytes, until its host says otherwise.
pub const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;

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
        arguments: SmallVec<[Value; 4]>,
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

/// What [`Concrete::begin_aside`] has put away.
pub struct Aside {
    fuel: u64,
    gensym_seed: Option<u64>,
    gensyms: u64,
    has_met_unknown: bool,
    has_paused_watch: bool,
}

#[derive(Clone)]
pub struct Concrete {
    pub(super) heap: Heap,
    pub(super) state: Option<State<Value, Env, Kont>>,
    pub(super) outcome: Option<Outcome>,
    /// The top-level variables by `VarId`, and the literals made so far by `DatumId`.
    pub(super) globals: Vec<Value>,
    pub(super) constants: Vec<Value>,
    pub(super) kept: Vec<Value>,
    /// A frame for each request that has no reply yet.
    pub(super) requests: Vec<Value>,
    /// The current input, output and error ports.
    pub(super) ports: [Value; 3],
    /// Standard output, whatever the current port is.
    pub(super) console: Sink,
    pub(super) access: Access,
    pub(super) order: Order,
    pub(super) fuel: u64,
    pub(super) forms_begun: usize,
    pub(super) gensym_seed: Option<u64>,
    pub(super) gensyms: u64,
    pub(super) symbols_made: FxHashSet<Symbol>,
    /// The record types that have a stamp, by that stamp.
    pub(super) record_types: FxHashMap<i64, Root>,
    pub(super) has_met_unknown: bool,
    pub(super) mishaps: Mishaps,
    collections: usize,
    /// The call whose primitive's body is running.
    pub(super) latest_call: Option<ExprId>,
}

impl Concrete {
    pub fn new(access: Access) -> Concrete {
        let mut heap = Heap::new(DEFAULT_MEMORY_LIMIT);
        let console = Sink::console(&access);
        Concrete {
            ports: Port::first(&access, &console).map(|port| heap.port(port)),
            console,
            heap,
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
            record_types: FxHashMap::default(),
            has_met_unknown: false,
            mishaps: Mishaps::default(),
            collections: 0,
            latest_call: None,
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

    /// From now on, the name that `gensym` makes depends only on the seed and on how many it has
    /// made since. Different seeds give different names.
    pub fn seed_gensyms(&mut self, seed: u64) {
        (self.gensym_seed, self.gensyms) = (Some(seed), 0);
    }

    /// Makes now the moment that [`Concrete::has_changed`] compares with.
    pub fn watch_for_changes(&mut self) {
        let mut watch = Watch {
            level: Some(self.heap.level(self.kept.len())),
            ..Watch::default()
        };
        // The store is filled in order, so all that exists now is one range.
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

    /// Lets the host run other code while a request waits. Once [`Concrete::end_aside`] is called,
    /// it is as if that code had run before the computation and its watch began.
    pub fn begin_aside(&mut self) -> Aside {
        let is_watching = matches!(&self.heap.watch, Some(watch) if !watch.is_paused);
        if is_watching {
            self.toggle_watch();
        }
        Aside {
            fuel: self.fuel,
            gensym_seed: self.gensym_seed,
            gensyms: self.gensyms,
            has_met_unknown: std::mem::take(&mut self.has_met_unknown),
            has_paused_watch: is_watching,
        }
    }

    pub fn end_aside(&mut self, aside: Aside) {
        if aside.has_paused_watch {
            self.toggle_watch();
        }
        self.fuel = aside.fuel;
        self.gensym_seed = aside.gensym_seed;
        self.gensyms = aside.gensyms;
        self.has_met_unknown = aside.has_met_unknown;
    }

    fn toggle_watch(&mut self) {
        if let Some(watch) = &mut self.heap.watch {
            watch.toggle(self.heap.cells.len(), self.heap.objects.len());
        }
    }

    /// Whether, since this was last asked, the program has come to something at which a real
    /// system may go another way: unknown code, a variable with no value, a procedure that has no
    /// body here, or the world outside a sealed machine.
    #[inline]
    pub fn take_met_unknown(&mut self) -> bool {
        std::mem::take(&mut self.has_met_unknown)
    }

    /// Why the latest computation ended in [`Outcome::Raised`], unless the program raised that.
    pub fn take_mishap(&mut self) -> Option<Mishap> {
        self.mishaps.uncaught.take()
    }

    /// Whether a handler has been given an error that the machine itself raised. A real system
    /// would give it another object, or might not have failed at all.
    pub fn has_caught_a_mishap(&self) -> bool {
        self.mishaps.has_caught_one
    }

    pub fn keep(&mut self, value: Value) -> Root {
        self.kept.push(value);
        Root::new(self.kept.len() - 1)
    }

    #[inline]
    pub fn kept(&self, root: Root) -> Value {
        self.kept[root.index()]
    }

    /// Gives the value, and keeps it no longer.
    pub fn release(&mut self, root: Root) -> Value {
        std::mem::replace(&mut self.kept[root.index()], Value::Unspecified)
    }

    pub fn kind(&self, value: Value) -> Kinds {
        match value {
            Value::Unspecified => Kinds::UNSPECIFIED,
            Value::Eof => Kinds::EOF,
            Value::Null => Kinds::NULL,
            Value::False => Kinds::FALSE,
            Value::True => Kinds::TRUE,
            Value::Fixnum(_) => Kinds::INTEGER,
            Value::Number(_)
                if self
                    .heap
                    .number(value)
                    .is_ok_and(|number| number.is_integer()) =>
            {
                Kinds::INTEGER
            }
            Value::Flonum(_) | Value::Number(_) => Kinds::FRACTION,
            Value::Char(_) => Kinds::CHAR,
            Value::Symbol(_) => Kinds::SYMBOL,
            Value::Keyword(_) => Kinds::KEYWORD,
            Value::Primitive(_) | Value::Closure(_) | Value::Continuation(_) => Kinds::PROCEDURE,
            Value::Pair(_) => Kinds::PAIR,
            Value::Vector(_) => Kinds::VECTOR,
            Value::Record(_) => Kinds::RECORD,
            Value::RecordType(_) => Kinds::RECORD_TYPE,
            Value::Condition(_) => Kinds::CONDITION,
            Value::Promise(_) => Kinds::PROMISE,
            Value::Box(_) => Kinds::BOX,
            Value::Values(_) => Kinds::VALUES,
            Value::String(_) => Kinds::STRING,
            Value::Bytevector(_) => Kinds::BYTEVECTOR,
            Value::Port(_) => Kinds::PORT,
            Value::Table(_) => Kinds::TABLE,
            Value::Foreign(_) | Value::Environment(_) => Kinds::OTHER,
            Value::Unassigned
            | Value::Header(_)
            | Value::Moved(_)
            | Value::Env(_)
            | Value::Chain(_) => Kinds::empty(),
        }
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

    /// How often the collector has moved the values.
    pub fn collections(&self) -> usize {
        self.collections
    }

    /// Whether the live data fit within the limit.
    #[cold]
    pub(super) fn collect(&mut self) -> bool {
        self.collections += 1;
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
        // The state gets the new addresses even if the data do not fit.
        self.state = self
            .state
            .map(|state| stack::with_registers(state, registers));
        fits
    }

    /// Stops the machine. The fault only unwinds the step: no handler sees it.
    #[cold]
    pub(super) fn halt(&mut self, outcome: Outcome) -> Fault {
        (self.state, self.outcome) = (None, Some(outcome));
        Fault::new("the machine has stopped", &[])
    }

    #[inline]
    pub(super) fn spend(&mut self, work: usize) -> Result<(), Fault> {
        let enough = self.fuel >= work as u64;
        self.fuel = self.fuel.saturating_sub(work as u64);
        if enough {
            Ok(())
        } else {
            Err(self.halt(Outcome::OutOfFuel))
        }
    }

    /// Accounts for `count` items of type `T`, before they are made.
    pub(super) fn reserve<T>(&mut self, count: usize) -> Result<(), Fault> {
        let bytes = count.saturating_mul(size_of::<T>());
        // Nothing is collected within a step, so one primitive could otherwise take any amount.
        if !self.heap.has_room_for(bytes) {
            return Err(self.halt(Outcome::OutOfMemory));
        }
        // Filling memory takes time too.
        self.spend(bytes / 64)
    }
}
