//! The state of the machine with one store.

use machine::{Frame, Site};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::cells::Cells;
use super::heap::Heap;
use super::marks::Marks;
use crate::address::{Address, Env};
use crate::domain::{Atom, Value};
use crate::engine::Abstract;

pub type Solver<'p> = Abstract<'p, Global>;

ir::id!(pub FrameId);
ir::id!(pub OperandId);

/// The frames between the current state's own continuation and its subexpression.
#[derive(Clone, Copy, Default)]
pub struct Kont {
    pub(super) frames: Option<FrameId>,
    /// Nothing, for the handlers of the current activation.
    pub(super) handlers: Value,
    /// Nothing, for the continuation marks of the current activation.
    pub(super) marks: Value,
}

/// The latest evaluated operand, and how many there are.
pub type Operands = (Option<OperandId>, u32);

/// A state, and the body of a procedure that it calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Call {
    pub(super) caller: Address,
    pub(super) body: Address,
    /// Whether no frame lies between the two. One state can enter a body in both ways.
    pub(super) returns_directly: bool,
}

/// All that a call gives to its callees.
#[derive(Clone, PartialEq)]
pub struct Application {
    pub(super) fixed: SmallVec<[Value; 4]>,
    pub(super) more: Option<Value>,
    pub(super) handlers: Value,
    pub(super) marks: Value,
}

#[derive(Default)]
pub struct Global {
    pub(super) cells: Cells,
    pub(super) heap: Heap,
    pub(super) marks: Marks,
    /// The address whose job is running, and its activation.
    pub(super) current: Option<(Address, Env)>,
    pub(super) nesting: u32,
    pub(super) frames: Vec<(Site<Env>, Frame<Value, Operands>, Kont)>,
    pub(super) operands: Vec<(Value, Option<OperandId>)>,
    pub(super) calls: Vec<Call>,
    /// The calls that are not the first tail call of their state. Few states make any.
    pub(super) further_calls: FxHashSet<Call>,
    /// The latest call of many procedures that each state has made, with those procedures.
    pub(super) applied: FxHashMap<Address, (Value, Application)>,
    /// The address that receives the values of the continuation captured in a state.
    pub(super) captured: FxHashMap<Address, Address>,
    pub(super) outside_calls: FxHashMap<Atom, Address>,
    /// The operators that have had several procedures, or an unknown one beside their own.
    pub(super) choices: FxHashSet<Value>,
    /// The states that have made a misfit, and those that were left with no other way to return.
    pub(super) misfits: Vec<Address>,
    pub(super) excused: FxHashSet<Address>,
    /// Set while unreached code is analysed, which must not hand reached code to unknown callers.
    pub(super) navigating: bool,
    /// Procedures that are yet to be added to the large sets at these addresses.
    pub(super) postponed: Vec<(Address, Value)>,
    /// New states stop being stepped at once beyond this much work, so that the budget gets
    /// checked.
    pub(super) checkpoint: usize,
}
