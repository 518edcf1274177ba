//! The concrete answers to what the transition function asks: one choice each time, and a fresh
//! address for everything.

use ir::{Cause, DatumId, ExprId, Home, Id, LambdaId, Program, UnknownId, VarId};
use smallvec::{SmallVec, smallvec};
use standard::Primitive;

use super::address::{Chain, Env, Halves, Kont, NOWHERE, place};
use super::bodies::{Builtin, Builtins};
use super::fault::Fault;
use super::machine::{Concrete, Order, Outcome};
use super::mishap::{Failure, Mishap};
use super::observer::{Observer, Procedure};
use super::stack::SCOPE_HEADER;
use super::value::Value;
use super::watch::Place;
use crate::instance::{FrameOf, Machine, Misuse, Pending, StateOf, Truth};
use crate::state::{Arguments, Callee, Frame, Site, State};
use crate::step::step_in_line;

pub struct Running<'a, O> {
    machine: &'a mut Concrete,
    program: &'a Program,
    observer: &'a mut O,
    builtins: Builtins,
    /// The part of an atomic expression that has failed in this step. Its error is raised from the
    /// whole.
    failed: Option<ExprId>,
    /// The error object of the latest failure.
    error: Value,
}

/// It takes no room, so that a result travels in registers.
pub struct Failed;

impl<'a, O: Observer> Running<'a, O> {
    #[inline]
    pub fn new(machine: &'a mut Concrete, program: &'a Program, observer: &'a mut O) -> Self {
        Running {
            machine,
            program,
            observer,
            builtins: Builtins::shared(),
            failed: None,
            error: Value::Unspecified,
        }
    }

    /// Steps until the computation stops, or `count` times.
    pub fn take_steps(&mut self, count: u64) {
        let program = self.program;
        for _ in 0..count {
            let machine = &mut *self.machine;
            // Between steps, all that is live is reached from the machine's own fields.
            if machine.heap.is_full() && machine.state.is_some() && !machine.collect() {
                machine.halt(Outcome::OutOfMemory);
            }
            // A step that names no successor has ended the computation.
            let Some(state) = machine.state.take() else {
                return;
            };
            if machine.spend(1).is_err() {
                return;
            }
            if let State::Eval { expr, .. } = state {
                self.observer.started(expr);
            }
            step_in_line(self, program, state);
        }
    }

    #[inline]
    fn note_binding(&mut self, variable: VarId, value: Value) {
        if O::WATCHES {
            self.observer.bound(variable, self.machine.sample(value));
        }
    }

    /// A real system may have other frames than this machine, and other marks under them.
    fn note_inspection(&mut self) {
        self.machine.has_met_unknown = true;
    }

    #[cold]
    fn has_no_value(&mut self, site: Site<Env>, variable: VarId) -> Failed {
        // After something unknown, the variable may be one that a real system has given a value.
        if !self.machine.has_met_unknown {
            self.machine.mishaps.raising = Some(Failure::NoValue(variable));
        }
        let variable = &self.program[variable];
        // A variable with a definition somewhere is only being read too early.
        let is_bound = variable.definition.is_some() || variable.home != Home::TopLevel;
        self.failed = Some(site.expr);
        self.machine.has_met_unknown = true;
        let message = if is_bound {
            "variable used before it has a value:"
        } else {
            "unbound variable:"
        };
        self.fail(message, Value::Symbol(variable.name))
    }

    #[cold]
    fn is_no_procedure(&mut self, operator: Value) -> Failed {
        self.machine.mishaps.raising = Some(Failure::NotAProcedure(operator));
        self.fail("not a procedure:", operator)
    }

    /// The expressions for whose values the top frames of a continuation wait.
    #[cold]
    fn awaited(&self, mut kont: Kont) -> Vec<ExprId> {
        const MAX_FRAMES: usize = 200;
        let mut awaited = Vec::new();
        while kont.frame() != NOWHERE && awaited.len() < MAX_FRAMES {
            let (site, frame, under) = self.machine.heap.frame(kont);
            let mut parts = Vec::new();
            self.program.each_child(site.expr, |part| parts.push(part));
            awaited.push(match frame {
                Frame::Operand { position, .. } => parts[position as usize],
                Frame::Sequence { next } => parts[next as usize - 1],
                Frame::Branch | Frame::Assign => parts[0],
                Frame::Receive { .. } | Frame::Raised | Frame::Marks { .. } => site.expr,
            });
            kont = under;
        }
        awaited
    }

    #[cold]
    fn fail(&mut self, message: &str, irritant: Value) -> Failed {
        self.fail_with(Fault::new(message, &[irritant]))
    }

    #[cold]
    fn fail_with(&mut self, fault: Fault) -> Failed {
        self.error = self.machine.error_object(fault);
        Failed
    }

    #[inline(never)]
    fn run_body(
        &mut self,
        site: ExprId,
        builtin: &Builtin,
        arguments: &[Value],
    ) -> Result<Value, Failed> {
        self.machine.latest_call = Some(site);
        let result = match builtin.body {
            Some(body) => body(self.machine, arguments),
            None => {
                self.machine.has_met_unknown = true;
                let message = "this procedure is known to the analysis, but cannot be run";
                Err(Fault::new(message, &[]))
            }
        };
        result.map_err(|fault| {
            self.failed = Some(site);
            self.machine.mishaps.raising = Some(Failure::Refused {
                primitive: builtin.primitive,
                arguments: arguments.to_vec(),
                reason: fault.details().message.clone(),
            });
            self.fail_with(fault.within(builtin.primitive))
        })
    }
}

/// A copy that makes no call for a few values.
#[inline(always)]
fn short_list(values: &[Value]) -> SmallVec<[Value; 4]> {
    if values.len() > 4 {
        return SmallVec::from_slice(values);
    }
    let padded = std::array::from_fn(|index| values.get(index).copied().unwrap_or(Value::Null));
    SmallVec::from_buf_and_len(padded, values.len())
}

impl<O: Observer> Machine for Running<'_, O> {
    type Value = Value;
    type Env = Env;
    type Kont = Kont;
    type Continuation = Kont;
    type Operands = Chain;
    type Error = Failed;

    #[inline]
    fn next(&mut self, state: StateOf<Self>) {
        self.machine.state = Some(state);
    }

    #[inline(always)]
    fn constant(&mut self, program: &Program, _: Site<Env>, datum: DatumId) -> Value {
        match self.machine.constants.get(datum.index()) {
            // Literals are made on first use, since the program can grow while the machine runs.
            None | Some(Value::Unassigned) => self.machine.make_constant(program, datum),
            Some(&value) => value,
        }
    }

    #[inline]
    fn unspecified(&mut self) -> Value {
        Value::Unspecified
    }

    #[inline]
    fn closure(&mut self, lambda: LambdaId, env: Env) -> Value {
        // A closure fits in one word, so making one allocates nothing.
        Value::Closure(Halves::new(env.scope(), lambda.0))
    }

    #[inline]
    fn primitive(&mut self, primitive: Primitive) -> Value {
        Value::Primitive(&self.builtins.get(primitive).primitive)
    }

    fn list(&mut self, _: Site<Env>, items: Arguments<Value>) -> Value {
        self.machine.list(items.fixed, Value::Null)
    }

    fn values(&mut self, _: Site<Env>, items: Arguments<Value>) -> Value {
        self.machine.values(items.fixed)
    }

    #[inline]
    fn single(&mut self, _: Site<Self::Env>, value: Value) -> Value {
        let Value::Values(address) = value else {
            return value;
        };
        self.machine
            .heap
            .fields(address)
            .first()
            .copied()
            .unwrap_or(Value::Unspecified)
    }

    #[inline]
    fn truth(&self, value: Value) -> Truth {
        let is_false = matches!(value, Value::False);
        Truth {
            can_be_true: !is_false,
            can_be_false: is_false,
        }
    }

    #[inline]
    fn when_true(&mut self, value: Value) -> Value {
        value
    }

    #[inline(always)]
    fn compute(
        &mut self,
        site: Site<Env>,
        primitive: Primitive,
        arguments: Arguments<Value>,
    ) -> Result<Value, Failed> {
        let builtin = self.builtins.get(primitive);
        match builtin
            .shortcut
            .take(&mut self.machine.heap, arguments.fixed)
        {
            Some(value) => Ok(value),
            None => self.run_body(site.expr, builtin, arguments.fixed),
        }
    }

    #[inline(always)]
    fn each_callee(
        &mut self,
        operator: Value,
        mut then: impl FnMut(&mut Self, Callee<Env, Kont>),
    ) -> Result<(), Failed> {
        let callee = match operator {
            Value::Closure(closure) => {
                Callee::Closure(LambdaId(closure.high()), Env::at(closure.low()))
            }
            Value::Primitive(&primitive) => Callee::Primitive(primitive),
            Value::Continuation(kont) => Callee::Continuation(kont),
            _ => return Err(self.is_no_procedure(operator)),
        };
        then(self, callee);
        Ok(())
    }

    fn each_spread(
        &mut self,
        _: Site<Self::Env>,
        front: &[Value],
        list: Value,
        mut then: impl FnMut(&mut Self, Arguments<Value>),
    ) -> Result<(), Failed> {
        let Ok(items) = self.machine.items(list) else {
            self.machine.mishaps.raising = Some(Failure::NotAList(list));
            return Err(self.fail("apply: expected a list, got", list));
        };
        then(self, Arguments::exactly(&[front, &items].concat()));
        Ok(())
    }

    fn each_received(
        &mut self,
        _: Site<Self::Env>,
        values: Value,
        mut then: impl FnMut(&mut Self, Arguments<Value>),
    ) {
        let received: SmallVec<[Value; 6]> = match values {
            Value::Values(address) => self.machine.heap.fields(address).into(),
            _ => smallvec![values],
        };
        // The same values can be received again and again, so copying them costs fuel.
        if self.machine.spend(received.len() / 8).is_ok() {
            then(self, Arguments::exactly(&received));
        }
    }

    #[inline(always)]
    fn tick(&mut self, site: Site<Env>, lambda: LambdaId, env: Env, _: &[Value]) -> Env {
        // Addresses are fresh whatever the time, which serves only to place the system's errors.
        if self.program[lambda].role.is_provided() {
            env.called_from(site)
        } else {
            env
        }
    }

    #[inline(always)]
    fn alloc(&mut self, variables: &[VarId], values: &[Value], env: Env) -> Env {
        for (&variable, &value) in variables.iter().zip(values) {
            self.note_binding(variable, value);
        }
        self.machine.heap.extend(env, variables, values)
    }

    #[inline(always)]
    fn lookup(
        &mut self,
        program: &Program,
        site: Site<Env>,
        variable: VarId,
    ) -> Result<Value, Failed> {
        let heap = &self.machine.heap;
        let cell = match program[variable].home {
            Home::TopLevel => self.machine.globals.get(variable.index()),
            Home::Local { scope, index } => heap
                .locate(site.env, scope, index)
                .map(|cell| &heap.cells[cell]),
        };
        match cell {
            None | Some(Value::Unassigned) => Err(self.has_no_value(site, variable)),
            Some(&value) => Ok(value),
        }
    }

    #[inline]
    fn assign(&mut self, program: &Program, variable: VarId, env: Env, value: Value) {
        self.note_binding(variable, value);
        match program[variable].home {
            Home::TopLevel => {
                let held = self.machine.global(variable).unwrap_or(Value::Unassigned);
                if let Some(watch) = &mut self.machine.heap.watch {
                    watch.note(Place::Global(variable.index()), held);
                }
                self.machine.set_global(variable, value);
            }
            Home::Local { scope, index } => {
                if let Some(cell) = self.machine.heap.locate(env, scope, index) {
                    // The write is made through the start of the scope, by which a watch knows it.
                    let offset = SCOPE_HEADER + index as usize;
                    self.machine.heap.set(cell - offset, offset, value);
                }
            }
        }
    }

    #[inline]
    fn no_operands(&mut self, _: usize) -> Chain {
        Chain::at(NOWHERE)
    }

    #[inline]
    fn pending(&mut self, parts: &[ExprId], done: Chain) -> Pending {
        // The order is fixed, so the count of saved operands tells which is next.
        match (parts.len() as u32 - done.length(), self.machine.order) {
            (0, _) => Pending::Nothing,
            (_, Order::LeftToRight) => Pending::Only(done.length()),
            (left, Order::RightToLeft) => Pending::Only(left - 1),
        }
    }

    #[inline(always)]
    fn save(&mut self, done: Chain, _: u32, value: Value) -> Chain {
        self.machine.heap.link(value, done)
    }

    #[inline(always)]
    fn restore(&mut self, mut done: Chain, values: &mut SmallVec<[Value; 6]>) {
        let count = done.length() as usize;
        // Filling a list of the right length is quicker than growing one.
        if count <= values.inline_size() {
            *values = SmallVec::from_buf_and_len([Value::Null; 6], count);
        } else {
            values.resize(count, Value::Null);
        }
        let values = &mut values[..];
        for value in values.iter_mut().rev() {
            (*value, done) = self
                .machine
                .heap
                .unlink(done)
                .expect("one link for each count");
        }
        // The chain has the latest first.
        if self.machine.order == Order::RightToLeft {
            values.reverse();
        }
    }

    #[inline(always)]
    fn push(&mut self, site: Site<Env>, frame: FrameOf<Self>, kont: Kont) -> Kont {
        self.machine.heap.push_frame(site, frame, kont)
    }

    #[inline(always)]
    fn each_frame(
        &mut self,
        value: Value,
        kont: Kont,
        mut then: impl FnMut(&mut Self, Site<Env>, FrameOf<Self>, Kont),
    ) {
        // The paper's mt: there is no frame left, and the state is final.
        if kont.frame() == NOWHERE {
            self.machine.outcome = Some(Outcome::Done(value));
        } else {
            let (site, frame, under) = self.machine.heap.frame(kont);
            then(self, site, frame, under);
        }
    }

    fn capture(&mut self, _: Site<Env>, kont: Kont) -> Value {
        Value::Continuation(kont)
    }

    fn throw(&mut self, kont: Kont, value: Value) {
        self.next(State::Return { value, kont });
    }

    fn install(&mut self, _: Site<Env>, handler: Value, kont: Kont) -> Kont {
        Kont::new(
            kont.frame(),
            self.machine
                .heap
                .link(handler, Chain::at(kont.handlers()))
                .address(),
        )
    }

    fn handler(&mut self, site: Site<Env>, payload: Value, kont: Kont) -> Option<(Value, Kont)> {
        let site = Site {
            expr: self.failed.take().unwrap_or(site.expr),
            ..site
        };
        let failure = self.machine.mishaps.raising.take();
        // The machine has run out of fuel or memory, or is exiting. No handler may catch that.
        if self.machine.outcome.is_some() {
            return None;
        }
        let Some((handler, outer)) = self.machine.heap.unlink(Chain::at(kont.handlers())) else {
            self.machine.mishaps.uncaught = failure.map(|failure| Mishap {
                failure,
                site: site.expr,
                awaited: self.awaited(kont),
            });
            self.machine.outcome = Some(Outcome::Raised {
                payload,
                place: place(site),
            });
            return None;
        };
        self.machine.mishaps.has_caught_one |= failure.is_some();
        Some((handler, Kont::new(kont.frame(), outer.address())))
    }

    fn mark(&mut self, site: Site<Env>, key: Value, value: Value, kont: Kont) -> Kont {
        self.machine.with_mark(site, key, value, kont)
    }

    fn immediate_mark(&mut self, _: Site<Env>, key: Value, default: Value, kont: Kont) -> Value {
        self.note_inspection();
        self.machine.immediate_mark(key, kont).unwrap_or(default)
    }

    fn marks(&mut self, kont: Kont) -> Value {
        self.note_inspection();
        self.machine.marks_of(kont)
    }

    fn marks_under(&mut self, _: Site<Env>, marks: Value, key: Value) -> Value {
        self.machine.marks_under(marks, key)
    }

    #[cold]
    fn misuse(&mut self, program: &Program, misuse: Misuse) -> Result<(), Failed> {
        self.machine.mishaps.raising = Some(Failure::Misuse(misuse));
        Err(self.fail_with(Fault::misuse(program, misuse)))
    }

    fn payload(&mut self, _: Failed) -> Value {
        self.error
    }

    fn call_outside(
        &mut self,
        site: Site<Env>,
        callee: Option<Primitive>,
        arguments: Arguments<Value>,
        kont: Kont,
    ) -> Result<(), Failed> {
        let primitive = callee.expect("every concrete procedure is known");
        if Concrete::can_run(primitive) {
            let value = self.compute(site, primitive, arguments)?;
            self.next(State::Return { value, kont });
        } else {
            // The frame only holds the site and the continuation for the reply: nothing returns to
            // it.
            let waiting = self.push(site, Frame::Raised, kont);
            self.machine.requests.push(Value::Continuation(waiting));
            self.machine.outcome = Some(Outcome::Request {
                primitive,
                arguments: short_list(arguments.fixed),
                place: place(site),
            });
        }
        Ok(())
    }

    fn unknown_form(
        &mut self,
        program: &Program,
        _: Site<Env>,
        unknown: UnknownId,
        _: Kont,
    ) -> Result<(), Failed> {
        self.machine.has_met_unknown = true;
        Err(match program[unknown].cause {
            Cause::Variable(name) => self.fail("unbound variable:", Value::Symbol(name)),
            Cause::Form(name) => self.fail(
                "unbound variable, or a macro that could not be expanded:",
                Value::Symbol(name),
            ),
            Cause::Broken => self.fail_with(Fault::new("this form is not valid syntax", &[])),
        })
    }

    #[inline]
    fn observe(&mut self, site: Site<Env>, value: Value) {
        if O::WATCHES {
            self.observer.started(site.expr);
            self.observer
                .evaluated(site.expr, self.machine.sample(value));
        }
    }

    #[inline]
    fn observe_call(&mut self, site: Site<Env>, callee: Callee<Env, Kont>) {
        match callee {
            Callee::Closure(lambda, _) => {
                self.observer.called(site.expr, Procedure::Lambda(lambda))
            }
            Callee::Primitive(primitive) => self
                .observer
                .called(site.expr, Procedure::Primitive(primitive)),
            Callee::Continuation(_) => self.observer.called(site.expr, Procedure::Continuation),
            Callee::Unknown => {}
        }
    }
}
