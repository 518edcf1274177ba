//! The abstract instance of the machine, over either kind of store.

use std::convert::Infallible;

use ir::{Clause, DatumId, Expr, ExprId, LambdaId, Program, UnknownId, VarId};
use machine::{Arguments, Callee, Frame, Machine, Misuse, Pending, Site, State, Truth, Verdict};
use smallvec::SmallVec;
use standard::{Kinds, Meaning, Primitive};

use crate::address::{Address, Env};
use crate::callbacks::Shown;
use crate::context::Entry;
use crate::domain::{Thing, UNKNOWN_KINDS, Value};
use crate::engine::{Abstract, Engine};
use crate::guards::Selection;
use crate::layout::CLOSURES_SLOT;
use crate::misfit::Given;
use crate::models::At;

/// `apply` and `call-with-values` can call each other for ever without entering a closure. Beyond
/// this depth they count as unknown code.
const MAX_CONTROL_DEPTH: u32 = 6;

impl<S> Abstract<'_, S>
where
    Self: Engine,
{
    /// The value that a variable is given, with any others that the variation adds.
    #[inline]
    fn varied(&mut self, variable: VarId, env: Env, value: Value) -> Value {
        if !self.layout.is_varied(variable) || !value.exists() {
            return value;
        }
        let mut others = self.domain.unknown(UNKNOWN_KINDS, None);
        if let Some(lambda) = self.layout.variables[variable].owner {
            let program = self.program;
            let is_its_rest = |clause: &Clause| {
                clause.rest && program[clause.parameters].last() == Some(&variable)
            };
            if program[lambda].clauses.iter().any(is_its_rest) {
                let site = Site {
                    expr: self.layout.lambdas[lambda].expr,
                    env,
                };
                others = At::new(self, site).list(Arguments {
                    fixed: &[],
                    more: Some(others),
                });
            }
        }
        self.domain.join(value, others)
    }

    /// The objects in a value that can have passed the tests of their parts. A part and a key may
    /// have changed since, so this takes a store that remembers all that they have been.
    fn selected(&mut self, site: Site<Env>, mut value: Value, selections: &[Selection]) -> Value {
        // With no copies of procedures, one object stands for all the entries of a table anyway.
        if selections.is_empty() || !Self::IS_TIMELESS || !self.contexts.makes_copies() {
            return value;
        }
        for selection in selections {
            let key = match self.program[selection.key] {
                Expr::Constant(datum) => self.literal(selection.key, datum),
                Expr::Variable(variable) => self.read_variable(variable, site.env),
                _ => continue,
            };
            value = At::new(self, site).select(value, &selection.path, selection.sameness, key);
        }
        value
    }

    fn show_arguments(&mut self, shown: Shown, arguments: Arguments<Value>) {
        let fixed = match shown {
            Shown::Nothing => return self.call_back(Value::NOTHING),
            Shown::Key => arguments.fixed.get(1..2).unwrap_or_default(),
            Shown::All => arguments.fixed,
        };
        self.call_back(arguments.more.unwrap_or_default());
        for &argument in fixed {
            self.call_back(argument);
        }
    }

    fn is_misfit(&self, callee: Callee<Env, Address>, given: Given) -> bool {
        match callee {
            Callee::Primitive(primitive) => given.misfits_primitive(primitive),
            Callee::Closure(lambda, _) => given.misfits_closure(self.program, lambda),
            Callee::Continuation(_) | Callee::Unknown => false,
        }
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
        if let Some(&value) = self.primitives.get(&primitive) {
            return value;
        }
        let value = match primitive.signature() {
            Some(_) => self
                .domain
                .value(Kinds::PROCEDURE, Thing::Primitive(primitive)),
            // A row with no signature is one of the system's variables.
            None => self.domain.unknown(UNKNOWN_KINDS, None),
        };
        self.primitives.insert(primitive, value);
        value
    }

    fn list(&mut self, site: Site<Env>, items: Arguments<Value>) -> Value {
        At::new(self, site).list(items)
    }

    fn values(&mut self, site: Site<Env>, items: Arguments<Value>) -> Value {
        At::new(self, site).values(items)
    }

    #[inline]
    fn single(&mut self, site: Site<Env>, value: Value) -> Value {
        if self.domain.kinds(value).contains(Kinds::VALUES) {
            At::new(self, site).first_value(value)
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
        self.domain.work += 1 + arguments.fixed.len() / 4;
        // An operand with no value does not return, so the call is never made.
        if !arguments.fixed.iter().all(|argument| argument.exists()) {
            return Ok(Value::NOTHING);
        }
        if let Some(shown) = self.layout.callbacks.get(primitive) {
            self.show_arguments(shown, arguments);
        }
        Ok(At::new(self, site).model(model, signature, arguments))
    }

    fn each_callee(
        &mut self,
        operator: Value,
        mut then: impl FnMut(&mut Self, Callee<Env, Address>),
    ) -> Result<(), Infallible> {
        self.control_depth += 1;
        let given = self.given;
        for position in self.domain.positions_of(operator, Kinds::PROCEDURE) {
            // The machine will report that it did not finish, so the callees left out mislead
            // nobody.
            if self.is_out_of_steps() {
                break;
            }
            let procedure = self.domain.member(position);
            self.domain.work += 2;
            let callee = match self.domain.thing(procedure) {
                thing if !self.follows(thing) => Callee::Unknown,
                Thing::Primitive(_) if self.control_depth > MAX_CONTROL_DEPTH => Callee::Unknown,
                Thing::Primitive(primitive) => Callee::Primitive(primitive),
                Thing::Closure(lambda, env) => Callee::Closure(lambda, env),
                Thing::Continuation(address, _) => Callee::Continuation(address),
                _ => Callee::Unknown,
            };
            if self.is_misfit(callee, given) && self.excuses_misfit() {
                self.fork(|machine| then(machine, Callee::Unknown));
                continue;
            }
            self.fork(|machine| {
                // A procedure that is not stepped through can be called with anything.
                if let Callee::Unknown = callee {
                    let procedure = machine.domain.singleton(procedure);
                    machine.escape(procedure);
                }
                then(machine, callee);
            });
        }
        if self
            .domain
            .open(operator)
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
        for (fixed, more) in At::new(self, site).spread(front, list) {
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
        for (fixed, more) in At::new(self, site).received(values) {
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
        let addresses = self.contexts.addresses;
        let entered = self.contexts.tick(self.layout, &mut self.domain, &entry);
        // A new activation costs memory in proportion to its procedure.
        self.domain.work += (self.contexts.addresses - addresses) as usize / 4;
        // A flat activation finds its free variables through the closures that have entered it.
        if self.contexts.activations[entered].parent.is_none() {
            let closure = self.closure(lambda, env);
            self.bind(self.contexts.address(entered, CLOSURES_SLOT), closure);
        }
        entered
    }

    fn alloc(&mut self, variables: &[VarId], values: &[Value], env: Env) -> Env {
        self.domain.work += variables.len();
        for (index, &variable) in variables.iter().enumerate() {
            let address = self
                .contexts
                .address(env, self.layout.variables[variable].slot);
            let value = self.varied(
                variable,
                env,
                values.get(index).copied().unwrap_or_default(),
            );
            self.bind_variable(variable, address, value);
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
        // Only this reference is narrowed. The store keeps every value, for the other arms.
        let value = self.read_variable(variable, site.env);
        let Some(guard) = self.layout.guard(site.expr) else {
            return Ok(value);
        };
        let value = self.domain.narrow(value, guard);
        Ok(self.selected(site, value, &guard.selections))
    }

    fn assign(&mut self, _: &Program, variable: VarId, env: Env, value: Value) {
        let value = self.varied(variable, env, value);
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
        // The state that captured the continuation reads this address, and returns what it finds.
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

    fn mark(&mut self, site: Site<Env>, key: Value, value: Value, kont: Self::Kont) -> Self::Kont {
        self.push_mark(site, key, value, kont)
    }

    fn immediate_mark(
        &mut self,
        site: Site<Env>,
        key: Value,
        default: Value,
        kont: Self::Kont,
    ) -> Value {
        self.read_immediate_mark(site, key, default, kont)
    }

    fn marks(&mut self, kont: Self::Kont) -> Value {
        self.read_marks(kont)
    }

    fn marks_under(&mut self, site: Site<Env>, marks: Value, key: Value) -> Value {
        self.select_marks(site, marks, key)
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
        // To read an unknown variable runs no code, so nothing escapes or is forgotten.
        if let ir::Cause::Variable(name) = program[unknown].cause
            && program[unknown].mentions.is_empty()
        {
            let mut value = self.unknown_at(site);
            // A constant such as Guile's `#nil` may be of several kinds at once: false, and `()`.
            if name.as_str().starts_with('#') {
                let unspecified = self.unspecified();
                value = self.domain.join(value, unspecified);
            }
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
    fn yet_to_call(
        &mut self,
        operator: Value,
        arguments: Arguments<Value>,
        kont: Self::Kont,
    ) -> Value {
        self.given = Given {
            fixed: arguments.fixed.len(),
            is_open: arguments.more.is_some(),
        };
        self.without_repeated_calls(operator, arguments, kont)
    }

    #[inline]
    fn observe(&mut self, site: Site<Env>, value: Value) {
        self.note(site, value);
    }

    fn assuming(&mut self, test: Site<Env>, verdict: Verdict, then: impl FnOnce(&mut Self)) {
        self.fork(|machine| {
            machine.narrow_store(test, verdict);
            then(machine);
        });
    }
}
