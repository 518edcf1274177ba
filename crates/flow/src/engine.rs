//! An abstract machine, and what it asks of its store.

use ir::{Arena, DatumId, ExprId, Program, VarId};
use machine::{Arguments, Frame, Pending, Site, State, Verdict};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use standard::Primitive;

use crate::address::{Address, Env, TOP};
use crate::context::{Allocator, Contexts};
use crate::domain::{Atom, Bounds, Domain, Thing, UNKNOWN_KINDS, Value};
use crate::layout::{CLOSURES_SLOT, Layout};
use crate::misfit::Given;

/// An abstract machine with a store of type `S`.
pub struct Abstract<'p, S> {
    pub program: &'p Program,
    pub layout: &'p Layout,
    pub domain: Domain,
    pub contexts: Contexts,
    pub store: S,
    /// The steps that the machine may take.
    pub step_limit: usize,
    /// How many calls of primitives are in progress in the current step.
    pub control_depth: u32,
    /// The first definition of a record type to be evaluated with each uid.
    pub record_uids: FxHashMap<Value, ExprId>,
    /// The number of arguments in the call that is about to be made.
    pub given: Given,
    /// The value of each literal that has been evaluated.
    pub literals: Arena<DatumId, Value>,
    /// The value of each primitive that has been evaluated, by its row.
    pub primitives: FxHashMap<Primitive, Value>,
}

/// What a write does to the values that a location held.
#[derive(Clone, Copy, PartialEq)]
pub enum Update {
    /// It erases them, if the location stands for just one concrete one.
    Strong,
    Weak,
}

/// What differs between one global store and a store in each state. The methods with the names of
/// [`machine::Machine`]'s are those.
pub trait Engine: Sized {
    type Kont: Copy;
    type Operands: Copy;

    fn take(&mut self, state: State<Value, Env, Self::Kont>);
    /// Runs one of several alternatives, which must not see each other's effects.
    fn fork(&mut self, alternative: impl FnOnce(&mut Self));

    fn read(&mut self, address: Address) -> Value;
    /// Allocates an address, perhaps not for the first time, and stores a value there.
    fn bind(&mut self, address: Address, value: Value);
    fn bind_variable(&mut self, _variable: VarId, address: Address, value: Value) {
        self.bind(address, value);
    }

    fn read_variable(&mut self, variable: VarId, env: Env) -> Value;
    fn write_variable(&mut self, variable: VarId, env: Env, value: Value);

    /// Notes that an object is made, perhaps not for the first time.
    fn create(&mut self, object: Atom);
    fn field(&mut self, site: Site<Env>, object: Atom, field: u32) -> Value;
    fn set_field(
        &mut self,
        site: Site<Env>,
        object: Atom,
        field: u32,
        value: Value,
        update: Update,
    );
    /// Whether literal containers are objects in this store, and not from outside it.
    const HOLDS_LITERALS: bool;
    /// Whether a field holds all that it holds at any time, so that what is read now covers the past.
    const IS_TIMELESS: bool;
    /// Hands a value to code that this machine does not see.
    fn escape(&mut self, value: Value);
    /// Notes that a primitive may run escaped code, and hand it the records that `shown` holds.
    fn call_back(&mut self, shown: Value);
    /// Whether the current call of a standard procedure, with a number of arguments that the table
    /// does not allow, is to be taken for a call of unknown code.
    fn excuses_misfit(&mut self) -> bool;
    /// Whether to step into a call of this procedure, or else treat it as unknown code.
    fn follows(&self, procedure: Thing) -> bool;

    fn start_operands(&mut self, count: usize) -> Self::Operands;
    fn pending_operands(&mut self, parts: &[ExprId], done: Self::Operands) -> Pending;
    fn save_operand(&mut self, done: Self::Operands, position: u32, value: Value)
    -> Self::Operands;
    fn saved_operands(&mut self, done: Self::Operands, values: &mut SmallVec<[Value; 6]>);

    fn push_frame(
        &mut self,
        site: Site<Env>,
        frame: Frame<Value, Self::Operands>,
        kont: Self::Kont,
    ) -> Self::Kont;
    fn pop_frames(
        &mut self,
        value: Value,
        kont: Self::Kont,
        then: impl FnMut(&mut Self, Site<Env>, Frame<Value, Self::Operands>, Self::Kont),
    );
    fn run_unknown_code(&mut self, site: Site<Env>, mentions: &[VarId], kont: Self::Kont);
    fn note(&mut self, site: Site<Env>, value: Value);
    fn narrow_store(&mut self, test: Site<Env>, verdict: Verdict);

    /// [`machine::Machine::yet_to_call`].
    fn without_repeated_calls(
        &mut self,
        operator: Value,
        _arguments: Arguments<Value>,
        _kont: Self::Kont,
    ) -> Value {
        operator
    }

    // An engine that follows no control operator leaves these out.

    fn reify(&mut self, _site: Site<Env>, _kont: Self::Kont) -> Value {
        unreachable!("this engine does not follow `call/cc`")
    }

    fn push_handler(&mut self, _site: Site<Env>, _handler: Value, _kont: Self::Kont) -> Self::Kont {
        unreachable!("this engine does not follow `with-exception-handler`")
    }

    fn pop_handler(&mut self, _site: Site<Env>, _kont: Self::Kont) -> Option<(Value, Self::Kont)> {
        unreachable!("this engine does not follow `raise`")
    }

    fn push_mark(
        &mut self,
        _site: Site<Env>,
        _key: Value,
        _value: Value,
        _kont: Self::Kont,
    ) -> Self::Kont {
        unreachable!("this engine does not follow marks")
    }

    fn read_immediate_mark(
        &mut self,
        _site: Site<Env>,
        _key: Value,
        _default: Value,
        _kont: Self::Kont,
    ) -> Value {
        unreachable!("this engine does not follow marks")
    }

    fn read_marks(&mut self, _kont: Self::Kont) -> Value {
        unreachable!("this engine does not follow marks")
    }

    fn select_marks(&mut self, _site: Site<Env>, _marks: Value, _key: Value) -> Value {
        unreachable!("this engine does not follow marks")
    }
}

impl<'p, S> Abstract<'p, S> {
    pub fn new(
        program: &'p Program,
        layout: &'p Layout,
        allocator: Allocator,
        bounds: Bounds,
        store: S,
    ) -> Self {
        let mut domain = Domain::new(bounds);
        let mut literals = Arena::beside(&program.data, Value::NOTHING);
        for &datum in &layout.varied_literals {
            literals[datum] = domain.unknown(UNKNOWN_KINDS, None);
        }
        Abstract {
            program,
            layout,
            domain,
            contexts: Contexts::new(layout, allocator),
            store,
            step_limit: usize::MAX,
            control_depth: 0,
            record_uids: FxHashMap::default(),
            given: Given::default(),

            literals,
            primitives: FxHashMap::default(),
        }
    }

    /// One step can have very many successors. Once this holds they may be dropped, which is sound
    /// because the machine will report that it did not finish.
    #[inline]
    pub fn is_out_of_steps(&self) -> bool {
        self.domain.work > self.step_limit
    }

    /// The address of an expression's continuation, and so of its value.
    #[inline]
    pub fn address_of(&self, site: Site<Env>) -> Address {
        self.contexts
            .address(site.env, self.layout.slots[site.expr])
    }

    /// Any value that unknown code can have, entering the program at `site`.
    pub fn unknown_at(&mut self, site: Site<Env>) -> Value {
        self.domain
            .unknown(UNKNOWN_KINDS, Some(self.contexts.user_site(site)))
    }
}

impl<S> Abstract<'_, S>
where
    Self: Engine,
{
    /// The address of a variable, unless the way to its scope is through a flat closure, or ends
    /// outside.
    #[inline]
    pub fn sole_address(&self, variable: VarId, mut env: Env) -> Option<Address> {
        let place = self.layout.variables[variable];
        // The top level has one activation, whose block starts at address 0.
        if place.owner.is_none() {
            return Some(Address(place.slot));
        }
        while self.contexts.activations[env].owner != place.owner {
            env = self.contexts.activations[env]
                .parent
                .filter(|&parent| parent != TOP)?;
        }
        Some(self.contexts.address(env, place.slot))
    }

    /// The addresses that a variable can have; none if the environment was entered from outside its
    /// scope.
    pub fn addresses(&mut self, variable: VarId, env: Env) -> SmallVec<[Address; 4]> {
        match self.sole_address(variable, env) {
            Some(address) => smallvec![address],
            None => self.addresses_through_flat(variable, env),
        }
    }

    /// Reading through every closure that entered a flat activation equals m-CFA's copying of
    /// variables.
    fn addresses_through_flat(&mut self, variable: VarId, env: Env) -> SmallVec<[Address; 4]> {
        let place = self.layout.variables[variable];
        let mut level: SmallVec<[Env; 8]> = smallvec![env];
        while level
            .first()
            .is_some_and(|&env| self.contexts.activations[env].owner != place.owner)
        {
            for env in std::mem::take(&mut level) {
                if let Some(parent) = self.contexts.activations[env].parent {
                    level.push(parent);
                    continue;
                }
                // This is a read like any other, so the state is stepped again if another closure
                // enters.
                let closures = self.read(self.contexts.address(env, CLOSURES_SLOT));
                for &closure in self.domain.members(closures) {
                    if let Thing::Closure(_, parent) = self.domain.thing(closure) {
                        level.push(parent);
                    }
                }
            }
            self.domain.work += level.len() / 2;
            level.sort_unstable();
            level.dedup();
            // The variable is local, so a way that has reached the top level has missed its scope.
            level.retain(|env| *env != TOP);
        }
        level
            .into_iter()
            .map(|env| self.contexts.address(env, place.slot))
            .collect()
    }
}
