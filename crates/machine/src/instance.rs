//! What the transition function asks of an instance.

use ir::{DatumId, ExprId, LambdaId, Program, UnknownId, VarId};
use smallvec::SmallVec;
use standard::Primitive;

use crate::state::{Arguments, Callee, Frame, Site, State};

pub type StateOf<M> = State<<M as Machine>::Value, <M as Machine>::Env, <M as Machine>::Kont>;

pub type FrameOf<M> = Frame<<M as Machine>::Value, <M as Machine>::Operands>;

/// Which arms a test allows. A concrete value allows exactly one.
#[derive(Clone, Copy, Debug)]
pub struct Truth {
    pub can_be_true: bool,
    pub can_be_false: bool,
}

/// How a test came out: any value but `#f` passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed,
}

impl Verdict {
    pub fn opposite(self) -> Verdict {
        match self {
            Verdict::Passed => Verdict::Failed,
            Verdict::Failed => Verdict::Passed,
        }
    }
}

/// The positions of the operands that may be evaluated next.
#[derive(Clone, Debug)]
pub enum Pending {
    Nothing,
    Only(u32),
    AnyOf(Vec<u32>),
}

/// An error that the transition function itself detects.
#[derive(Clone, Copy, Debug)]
pub enum Misuse {
    /// A procedure was called with a number of arguments that it does not take.
    ClosureArity(LambdaId, usize),
    PrimitiveArity(Primitive, usize),
    HandlerReturned,
}

/// Values, a store, and the choice of addresses and times.
///
/// A method named `each_…` is a point of choice: a concrete machine calls `then` once, and an
/// abstract one calls it for each possibility. The machine raises the [`Machine::payload`] of an
/// `Err`.
pub trait Machine: Sized {
    type Value: Copy;
    type Env: Copy;
    /// A pointer to a continuation, with the exception handlers that are in force.
    type Kont: Copy;
    /// A continuation that the program holds as a value.
    type Continuation: Copy;
    /// The parts of a call that have been evaluated so far.
    type Operands: Copy;
    /// The sign that something has failed.
    type Error;

    /// Takes a successor of the current state.
    fn next(&mut self, state: StateOf<Self>);

    // Values.

    fn constant(&mut self, program: &Program, site: Site<Self::Env>, datum: DatumId)
    -> Self::Value;
    fn unspecified(&mut self) -> Self::Value;
    fn closure(&mut self, lambda: LambdaId, env: Self::Env) -> Self::Value;
    fn primitive(&mut self, primitive: Primitive) -> Self::Value;
    /// A new list of these arguments, for a rest parameter.
    fn list(&mut self, site: Site<Self::Env>, items: Arguments<Self::Value>) -> Self::Value;
    /// What `values` returns for these arguments.
    fn values(&mut self, site: Site<Self::Env>, items: Arguments<Self::Value>) -> Self::Value;
    /// The value as a continuation that takes one sees it: the first of several.
    fn single(&mut self, site: Site<Self::Env>, value: Self::Value) -> Self::Value;
    fn truth(&self, value: Self::Value) -> Truth;
    /// The value, given that it is not `#f`.
    fn when_true(&mut self, value: Self::Value) -> Self::Value;
    /// Applies a first-order primitive to a number of arguments that it takes.
    fn compute(
        &mut self,
        site: Site<Self::Env>,
        primitive: Primitive,
        arguments: Arguments<Self::Value>,
    ) -> Result<Self::Value, Self::Error>;
    fn each_callee(
        &mut self,
        operator: Self::Value,
        then: impl FnMut(&mut Self, Callee<Self::Env, Self::Continuation>),
    ) -> Result<(), Self::Error>;
    /// Reads `front` and then the items of `list` as arguments.
    fn each_spread(
        &mut self,
        site: Site<Self::Env>,
        front: &[Self::Value],
        list: Self::Value,
        then: impl FnMut(&mut Self, Arguments<Self::Value>),
    ) -> Result<(), Self::Error>;
    /// Reads what a producer returned as arguments.
    fn each_received(
        &mut self,
        site: Site<Self::Env>,
        values: Self::Value,
        then: impl FnMut(&mut Self, Arguments<Self::Value>),
    );

    // The environment and the store.

    /// The paper's `tick`: the environment in which a closure's body starts, before its parameters
    /// are bound.
    fn tick(
        &mut self,
        site: Site<Self::Env>,
        lambda: LambdaId,
        env: Self::Env,
        arguments: &[Self::Value],
    ) -> Self::Env;
    /// The paper's `alloc`: gives an address to each variable of a scope, and stores its value
    /// there. For a `Letrec`, `values` is empty.
    fn alloc(&mut self, variables: &[VarId], values: &[Self::Value], env: Self::Env) -> Self::Env;
    fn lookup(
        &mut self,
        program: &Program,
        site: Site<Self::Env>,
        variable: VarId,
    ) -> Result<Self::Value, Self::Error>;
    fn assign(&mut self, program: &Program, variable: VarId, env: Self::Env, value: Self::Value);

    // Operands, whose order Scheme leaves open.

    fn no_operands(&mut self, count: usize) -> Self::Operands;
    fn pending(&mut self, parts: &[ExprId], done: Self::Operands) -> Pending;
    fn save(&mut self, done: Self::Operands, position: u32, value: Self::Value) -> Self::Operands;
    /// Puts the values of all the parts, in order, into an empty list.
    fn restore(&mut self, done: Self::Operands, values: &mut SmallVec<[Self::Value; 6]>);

    // Continuations.

    /// Stores a frame on top of `kont`, and gives its address.
    fn push(&mut self, site: Site<Self::Env>, frame: FrameOf<Self>, kont: Self::Kont)
    -> Self::Kont;
    /// The frames at the address to which `value` is returned, each with the continuation under it.
    fn each_frame(
        &mut self,
        value: Self::Value,
        kont: Self::Kont,
        then: impl FnMut(&mut Self, Site<Self::Env>, FrameOf<Self>, Self::Kont),
    );
    fn capture(&mut self, site: Site<Self::Env>, kont: Self::Kont) -> Self::Value;
    /// Abandons the current continuation and returns `value` to a captured one.
    fn throw(&mut self, continuation: Self::Continuation, value: Self::Value);
    /// `kont`, with `handler` as its innermost exception handler.
    fn install(
        &mut self,
        site: Site<Self::Env>,
        handler: Self::Value,
        kont: Self::Kont,
    ) -> Self::Kont;
    /// The innermost handler, and `kont` without it. `None` if `payload` goes uncaught.
    fn handler(
        &mut self,
        site: Site<Self::Env>,
        payload: Self::Value,
        kont: Self::Kont,
    ) -> Option<(Self::Value, Self::Kont)>;

    // Continuation marks.

    /// `kont`, with this mark on its top frame in place of any that the frame has for the key.
    fn mark(
        &mut self,
        site: Site<Self::Env>,
        key: Self::Value,
        value: Self::Value,
        kont: Self::Kont,
    ) -> Self::Kont;
    /// The value that the top frame has for a key, or else `default`.
    fn immediate_mark(
        &mut self,
        site: Site<Self::Env>,
        key: Self::Value,
        default: Self::Value,
        kont: Self::Kont,
    ) -> Self::Value;
    /// The marks of all the frames, as a value that only [`Machine::marks_under`] can read.
    fn marks(&mut self, kont: Self::Kont) -> Self::Value;
    /// A new list of the values that some marks have for a key, the innermost first.
    fn marks_under(
        &mut self,
        site: Site<Self::Env>,
        marks: Self::Value,
        key: Self::Value,
    ) -> Self::Value;

    // The edge of the program.

    /// Fails, unless the machine assumes such errors everywhere.
    fn misuse(&mut self, program: &Program, misuse: Misuse) -> Result<(), Self::Error>;
    /// The object to raise for the latest failure.
    fn payload(&mut self, error: Self::Error) -> Self::Value;
    /// Calls what the transition function has no rule for: `eval`, an opaque primitive, or (for
    /// `None`) unknown code.
    fn call_outside(
        &mut self,
        site: Site<Self::Env>,
        callee: Option<Primitive>,
        arguments: Arguments<Self::Value>,
        kont: Self::Kont,
    ) -> Result<(), Self::Error>;
    fn unknown_form(
        &mut self,
        program: &Program,
        site: Site<Self::Env>,
        unknown: UnknownId,
        kont: Self::Kont,
    ) -> Result<(), Self::Error>;

    // What only an analysis needs.

    /// False of the empty abstract value, which stands for an expression that does not return.
    fn exists(&self, _value: Self::Value) -> bool {
        true
    }

    /// The part of an operator that the current state has yet to call in this way. A machine that
    /// steps a state again may leave out the calls that could do nothing new.
    fn yet_to_call(
        &mut self,
        operator: Self::Value,
        _arguments: Arguments<Self::Value>,
        _kont: Self::Kont,
    ) -> Self::Value {
        operator
    }

    /// Notes the value of an atomic expression.
    fn observe(&mut self, _site: Site<Self::Env>, _value: Self::Value) {}

    /// Notes a call that is about to be made.
    fn observe_call(
        &mut self,
        _site: Site<Self::Env>,
        _callee: Callee<Self::Env, Self::Continuation>,
    ) {
    }

    /// Runs one arm of a branch, knowing the verdict of its test.
    fn assuming(
        &mut self,
        _test: Site<Self::Env>,
        _verdict: Verdict,
        then: impl FnOnce(&mut Self),
    ) {
        then(self);
    }
}
