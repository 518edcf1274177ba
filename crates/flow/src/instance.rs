//! The abstract instance of the machine, over either kind of store.

use std::convert::Infallible;

use ir::{Arena, DatumId, ExprId, LambdaId, Program, UnknownId, VarId};
use machine::{Arguments, Callee, Frame, Machine, Misuse, Pending, Site, State, Truth};
use smallvec::{SmallVec, smallvec};
use standard::{Kinds, Meaning, Primitive};

use crate::context::{Address, Allocator, Contexts, Entry, Env, TOP};
use crate::domain::{Atom, Bounds, Domain, Thing, UNKNOWN_KINDS, Value};
use crate::layout::{CLOSURES_SLOT, Layout};

/// `apply` and `call-with-values` can call each other for ever without entering a closure. Beyond this
/// depth they count as unknown code.
const MAX_CONTROL_DEPTH: u32 = 6;

/// An abstract machine with a store of type `S`.
pub struct Abstract<'p, S> {
    pub program: &'p Program,
    pub layout: &'p Layout,
    pub domain: Domain,
    pub contexts: Contexts,
    pub store: S,
    /// How many calls of primitives are in progress in the current step.
    pub control_depth: u32,
    /// The value of each literal that has been evaluated.
    pub literals: Arena<DatumId, Value>,
    primitives: Vec<Value>,
}

/// What differs between one global store and a store in each state. The methods with the names of
/// [`Machine`]'s are those.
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
    /// Stores a value in a field. `certain` if the field of one concrete object is sure to be overwritten.
    fn set_field(&mut self, site: Site<Env>, object: Atom, field: u32, value: Value, certain: bool);
    /// Whether literal containers are objects in this store, and not from outside it.
    const HOLDS_LITERALS: bool;
    /// Hands a value to code that this machine does not see.
    fn escape(&mut self, value: Value);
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
    fn narrow_store(&mut self, test: Site<Env>, outcome: bool);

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
}

impl<'p, S> Abstract<'p, S> {
    pub fn new(
        program: &'p Program,
        layout: &'p Layout,
        allocator: Allocator,
        bounds: Bounds,
        store: S,
    ) -> Self {
        Abstract {
            program,
            layout,
            domain: Domain::new(bounds),
            contexts: Contexts::new(layout, allocator),
            store,
            control_depth: 0,
            literals: Arena::beside(&program.data, Value::NOTHING),
            primitives: Vec::new(),
        }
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
    /// The address of a variable, unless the way to its scope is through a flat closure, or ends outside.
    #[inline]
    pub fn sole_address(&self, variable: VarId, mut env: Env) -> Option<Address> {
        let place = self.layout.variables[variable];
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

    /// The addresses that a variable can have; none if the environment was entered from outside its scope.
    pub fn addresses(&mut self, variable: VarId, env: Env) -> SmallVec<[Address; 4]> {
        match self.sole_address(variable, env) {
            Some(address) => smallvec![address],
            None => self.addresses_through_flat(variable, env),
        }
    }

    /// Reading through every closure that entered a flat activation equals m-CFA's copying of variables.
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
            level.retain(|env| *env != TOP);
        }
        level
            .into_iter()
            .map(|env| self.contexts.address(env, place.slot))
            .collect()
    }
}

impl<S> Machine for Abstract<'_, S>
where
    Self: Engine,
{
    type Value = Value;
    type Env = Env;
    type Kont = <Self as Engine>::Kont;
    type Continuation = Address;
    /// Every handler is assumed to get an error object, so no failure need be raised.
    type Error = Infallible;
    type Operands = <Self as Engine>::Operands;

    fn next(&mut self, state: State<Value, Env, Self::Kont>) {
        self.take(state);
    }

    fn constant(&mut self, _: &Program, site: Site<Env>, datum: DatumId) -> Value {
        self.literal(site.expr, datum)
    }

    fn unspecified(&mut self) -> Value {
        self.domain.any(Kinds::UNSPECIFIED)
    }

    fn closure(&mut self, lambda: LambdaId, env: Env) -> Value {
        self.domain
            .value(Kinds::PROCEDURE, Thing::Closure(lambda, env))
    }

    fn primitive(&mut self, primitive: Primitive) -> Value {
        let index = primitive.index();
        if self.primitives.len() <= index {
            self.primitives.resize(index + 1, Value::NOTHING);
        }
        if !self.primitives[index].exists() {
            self.primitives[index] = match primitive.signature() {
                Some(_) => self
                    .domain
                    .value(Kinds::PROCEDURE, Thing::Primitive(primitive)),
                None => self.domain.unknown(UNKNOWN_KINDS, None),
            };
        }
        self.primitives[index]
    }

    fn list(&mut self, site: Site<Env>, items: Arguments<Value>) -> Value {
        self.at(site).list(items)
    }

    fn values(&mut self, site: Site<Env>, items: Arguments<Value>) -> Value {
        self.at(site).values(items)
    }

    #[inline]
    fn single(&mut self, site: Site<Env>, value: Value) -> Value {
        if self.domain.kinds(value).contains(Kinds::VALUES) {
            self.at(site).first_value(value)
        } else {
            value
        }
    }

    fn truth(&self, value: Value) -> Truth {
        self.domain.truth(value)
    }

    fn when_true(&mut self, value: Value) -> Value {
        self.domain.restrict(value, !Kinds::FALSE)
    }

    fn compute(
        &mut self,
        site: Site<Env>,
        primitive: Primitive,
        arguments: Arguments<Value>,
    ) -> Result<Value, Infallible> {
        let (Meaning::FirstOrder(model), Some(signature)) =
            (primitive.meaning(), primitive.signature())
        else {
            unreachable!("only first-order primitives are computed")
        };
        let returns = arguments.fixed.iter().all(|argument| argument.exists());
        Ok(if returns {
            self.at(site).model(model, signature, arguments)
        } else {
            Value::NOTHING
        })
    }

    fn each_callee(
        &mut self,
        operator: Value,
        mut then: impl FnMut(&mut Self, Callee<Env, Address>),
    ) -> Result<(), Infallible> {
        self.control_depth += 1;
        for position in self.domain.positions_of(operator, Kinds::PROCEDURE) {
            let procedure = self.domain.member(position);
            self.domain.work += 1;
            let callee = match self.domain.thing(procedure) {
                thing if !self.follows(thing) => Callee::Unknown,
                Thing::Primitive(_) if self.control_depth > MAX_CONTROL_DEPTH => Callee::Unknown,
                Thing::Primitive(primitive) => Callee::Primitive(primitive),
                Thing::Closure(lambda, env) => Callee::Closure(lambda, env),
                Thing::Continuation(address, _) => Callee::Continuation(address),
                _ => Callee::Unknown,
            };
            self.fork(|machine| {
                if let Callee::Unknown = callee {
                    let procedure = machine.domain.singleton(procedure);
                    machine.escape(procedure);
                }
                then(machine, callee);
            });
        }
        if self
            .domain
            .spread(operator)
            .unknown
            .contains(Kinds::PROCEDURE)
        {
            self.fork(|machine| then(machine, Callee::Unknown));
        }
        self.control_depth -= 1;
        Ok(())
    }

    fn each_spread(
        &mut self,
        site: Site<Env>,
        front: &[Value],
        list: Value,
        mut then: impl FnMut(&mut Self, Arguments<Value>),
    ) -> Result<(), Infallible> {
        for (fixed, more) in self.at(site).spread(front, list) {
            self.fork(|machine| {
                then(
                    machine,
                    Arguments {
                        fixed: &fixed,
                        more,
                    },
                )
            });
        }
        Ok(())
    }

    fn each_received(
        &mut self,
        site: Site<Env>,
        values: Value,
        mut then: impl FnMut(&mut Self, Arguments<Value>),
    ) {
        for (fixed, more) in self.at(site).received(values) {
            self.fork(|machine| {
                then(
                    machine,
                    Arguments {
                        fixed: &fixed,
                        more,
                    },
                )
            });
        }
    }

    fn tick(&mut self, site: Site<Env>, lambda: LambdaId, env: Env, arguments: &[Value]) -> Env {
        let entry = Entry {
            site,
            lambda,
            role: self.program[lambda].role,
            env,
            arguments,
        };
        let entered = self.contexts.tick(self.layout, &self.domain, &entry);
        if self.contexts.activations[entered].parent.is_none() {
            let closure = self.closure(lambda, env);
            self.bind(self.contexts.address(entered, CLOSURES_SLOT), closure);
        }
        entered
    }

    fn alloc(&mut self, variables: &[VarId], values: &[Value], env: Env) -> Env {
        for (index, &variable) in variables.iter().enumerate() {
            let address = self
                .contexts
                .address(env, self.layout.variables[variable].slot);
            self.bind_variable(
                variable,
                address,
                values.get(index).copied().unwrap_or_default(),
            );
        }
        env
    }

    #[inline]
    fn lookup(
        &mut self,
        _: &Program,
        site: Site<Env>,
        variable: VarId,
    ) -> Result<Value, Infallible> {
        let value = self.read_variable(variable, site.env);
        Ok(self
            .layout
            .guard(site.expr)
            .map_or(value, |guard| self.domain.narrow(value, guard)))
    }

    fn assign(&mut self, _: &Program, variable: VarId, env: Env, value: Value) {
        self.write_variable(variable, env, value);
    }

    fn no_operands(&mut self, count: usize) -> Self::Operands {
        self.start_operands(count)
    }

    fn pending(&mut self, parts: &[ExprId], done: Self::Operands) -> Pending {
        self.pending_operands(parts, done)
    }

    fn save(&mut self, done: Self::Operands, position: u32, value: Value) -> Self::Operands {
        self.save_operand(done, position, value)
    }

    fn restore(&mut self, done: Self::Operands, values: &mut SmallVec<[Value; 6]>) {
        self.saved_operands(done, values);
    }

    fn push(
        &mut self,
        site: Site<Env>,
        frame: Frame<Value, Self::Operands>,
        kont: Self::Kont,
    ) -> Self::Kont {
        self.push_frame(site, frame, kont)
    }

    fn each_frame(
        &mut self,
        value: Value,
        kont: Self::Kont,
        then: impl FnMut(&mut Self, Site<Env>, Frame<Value, Self::Operands>, Self::Kont),
    ) {
        self.pop_frames(value, kont, then);
    }

    fn capture(&mut self, site: Site<Env>, kont: Self::Kont) -> Value {
        self.reify(site, kont)
    }

    fn throw(&mut self, continuation: Address, value: Value) {
        self.bind(continuation, value);
    }

    fn install(&mut self, site: Site<Env>, handler: Value, kont: Self::Kont) -> Self::Kont {
        self.push_handler(site, handler, kont)
    }

    fn handler(
        &mut self,
        site: Site<Env>,
        _: Value,
        kont: Self::Kont,
    ) -> Option<(Value, Self::Kont)> {
        self.pop_handler(site, kont)
    }

    fn misuse(&mut self, _: &Program, _: Misuse) -> Result<(), Infallible> {
        Ok(())
    }

    fn payload(&mut self, error: Infallible) -> Value {
        match error {}
    }

    fn call_outside(
        &mut self,
        site: Site<Env>,
        _: Option<Primitive>,
        arguments: Arguments<Value>,
        kont: Self::Kont,
    ) -> Result<(), Infallible> {
        arguments
            .fixed
            .iter()
            .chain(&arguments.more)
            .for_each(|&argument| self.escape(argument));
        self.run_unknown_code(site, &[], kont);
        Ok(())
    }

    fn unknown_form(
        &mut self,
        program: &Program,
        site: Site<Env>,
        unknown: UnknownId,
        kont: Self::Kont,
    ) -> Result<(), Infallible> {
        if let ir::Cause::Variable(_) = program[unknown].cause
            && program[unknown].mentions.is_empty()
        {
            let value = self.unknown_at(site);
            self.take(State::Return { value, kont });
        } else {
            self.run_unknown_code(site, &program[unknown].mentions, kont);
        }
        Ok(())
    }

    fn exists(&self, value: Value) -> bool {
        value.exists()
    }

    #[inline]
    fn observe(&mut self, site: Site<Env>, value: Value) {
        self.note(site, value);
    }

    fn assuming(&mut self, test: Site<Env>, outcome: bool, then: impl FnOnce(&mut Self)) {
        self.fork(|machine| {
            machine.narrow_store(test, outcome);
            then(machine);
        });
    }
}
