//! How the abstract machine reads, writes and continues when there is one store.

use std::num::NonZeroU32;

use ir::{Expr, ExprId, Id, VarId};
use machine::{Arguments, Frame, Pending, Site, State, Verdict};
use smallvec::SmallVec;
use standard::Kinds;

use super::cells::Flags;
use super::store::{Application, Call, FrameId, Kont, OperandId, Operands, Solver};
use crate::address::{Address, Env};
use crate::domain::{Atom, Count, Thing, Value, field};
use crate::engine::{Engine, Update};
use crate::models::At;
use crate::stack::with_room;

/// A state remembers its call of this many procedures. Fewer cost less to call again.
const MANY_CALLEES: usize = 8;

impl Solver<'_> {
    pub(super) fn current(&self) -> (Address, Env) {
        self.store
            .current
            .expect("the machine runs only within a job")
    }

    fn handlers(&mut self, kont: Kont) -> Value {
        if kont.handlers.exists() {
            kont.handlers
        } else {
            self.read(self.handlers_address(self.current().1))
        }
    }

    /// Goes to the state that evaluates `site`, and returns its value to `kont`.
    fn descend(&mut self, site: Site<Env>, kont: Kont) {
        let (current, is_body) = (self.current().0, self.layout.is_body[site.expr]);
        // An atomic expression needs no state of its own. A body has one, which its callers share.
        if !is_body && self.program.is_atomic(site.expr) {
            return machine::step(
                self,
                self.program,
                State::Eval {
                    expr: site.expr,
                    env: site.env,
                    kont,
                },
            );
        }
        self.store.cells.cover(self.contexts.addresses);
        // The callee may raise to the handlers of any of its callers.
        if is_body && self.layout.installs_handlers {
            let handlers = self.handlers(kont);
            self.write(self.handlers_address(site.env), handlers);
        }
        if is_body && self.layout.follows_marks() {
            let marks = self.marks_in(kont);
            self.pass_marks(site.env, marks);
        }
        let address = self.address_of(site);
        // A state exists only once something leads to it, which is how dead code is found.
        self.reach(site, address);
        let is_new = if is_body {
            self.note_call(Call {
                caller: current,
                body: address,
                returns_directly: kont.frames.is_none(),
            })
        } else {
            self.store.cells[address].flags.insert_new(Flags::AWAITED)
        };
        let Some(frame) = kont.frames else {
            // In tail position the value needs no step: it flows on by itself.
            if is_new {
                self.forward(address, current);
            }
            return;
        };
        let value = self.store.cells[address].value;
        // The frame gets the value so far, and is rebuilt for each larger one.
        if !self.has_seen_enough(frame, value) {
            self.store.cells.add_reader(address, current);
        }
        with_room(|| machine::step(self, self.program, State::Return { value, kont }));
    }

    /// Adds an edge to the call graph, and says whether it is new.
    fn note_call(&mut self, call: Call) -> bool {
        let first = self.store.cells.first_callee(call.caller);
        // Most states call one body, and so need no entry in the table.
        let is_new = match *first {
            None if call.returns_directly => {
                *first = NonZeroU32::new(call.body.0);
                true
            }
            Some(body) if call.returns_directly && body.get() == call.body.0 => false,
            _ => {
                self.domain.work += 1;
                self.store.further_calls.insert(call)
            }
        };
        if is_new {
            // An edge costs memory too.
            self.domain.work += 3;
            self.store.calls.push(call);
        }
        is_new
    }

    /// Remembers the current state's call, and gives the operator less the closures that its
    /// previous call entered with the same arguments, handlers and marks.
    #[inline(never)]
    fn skip_entered(&mut self, operator: Value, arguments: Arguments<Value>, kont: Kont) -> Value {
        let [procedures, data] = self.domain.halves(operator);
        let handlers = if self.layout.installs_handlers {
            self.handlers(kont)
        } else {
            Value::NOTHING
        };
        let application = Application {
            fixed: arguments.fixed.into(),
            more: arguments.more,
            handlers,
            marks: self.marks_in(kont),
        };
        let (state, _) = self.current();
        self.domain.work += 2;
        match self
            .store
            .applied
            .insert(state, (procedures, application.clone()))
        {
            // To enter a closure only binds these values and forwards the body's value, and both
            // last. A primitive reads the store, which may have grown, so it is called again.
            Some((entered, earlier)) if earlier == application => {
                let others = self.domain.without_closures_of(procedures, entered);
                self.domain.join(others, data)
            }
            _ => operator,
        }
    }

    /// Whether no larger value could make a frame do anything new.
    fn has_seen_enough(&self, frame: FrameId, value: Value) -> bool {
        let (site, frame, _) = self.store.frames[frame.index()];
        match (frame, self.program[site.expr]) {
            // A sequence asks only whether its part returns, and an `if` has just two arms to take.
            (Frame::Sequence { .. }, _) => value.exists(),
            (Frame::Branch, Expr::If { .. }) => self.domain.kinds(value).contains(Kinds::BOOLEAN),
            _ => false,
        }
    }
}

impl Engine for Solver<'_> {
    type Kont = Kont;
    type Operands = Operands;
    const HOLDS_LITERALS: bool = true;
    const IS_TIMELESS: bool = true;

    #[inline]
    fn take(&mut self, state: State<Value, Env, Kont>) {
        match state {
            State::Eval { expr, env, kont } => self.descend(Site { expr, env }, kont),
            State::Return {
                value,
                kont: Kont { frames: None, .. },
            } => self.write(self.current().0, value),
            State::Return { .. } => machine::step(self, self.program, state),
        }
    }

    #[inline]
    fn fork(&mut self, alternative: impl FnOnce(&mut Self)) {
        // All alternatives share the store. That only adds values to what each of them sees.
        alternative(self);
    }

    #[inline]
    fn read(&mut self, address: Address) -> Value {
        self.store.cells.add_reader(address, self.current().0);
        self.store.cells[address].value
    }

    #[inline]
    fn bind(&mut self, address: Address, value: Value) {
        // `tick` may just have made the activation that this address is in.
        self.store.cells.cover(self.contexts.addresses);
        self.write(address, value);
    }

    #[inline]
    fn read_variable(&mut self, variable: VarId, env: Env) -> Value {
        if let Some(address) = self.sole_address(variable, env) {
            // The variable of a procedure definition gets one closure in each activation, and never
            // grows.
            let value = self.store.cells[address].value;
            return if value.exists() && self.layout.is_procedure(variable) {
                value
            } else {
                self.read(address)
            };
        }
        self.addresses(variable, env)
            .into_iter()
            .fold(Value::NOTHING, |all, address| {
                let value = self.read(address);
                self.domain.join(all, value)
            })
    }

    fn write_variable(&mut self, variable: VarId, env: Env, value: Value) {
        self.addresses(variable, env)
            .into_iter()
            .for_each(|address| self.write(address, value));
    }

    fn create(&mut self, _: Atom) {}

    #[inline]
    fn field(&mut self, site: Site<Env>, object: Atom, field: u32) -> Value {
        let address = self.cell_to_load(object, field);
        if let Some(trace) = &mut self.store.heap.trace {
            trace.loads.insert((address, self.contexts.user_site(site)));
        }
        self.read(address)
    }

    fn set_field(&mut self, site: Site<Env>, object: Atom, field: u32, value: Value, _: Update) {
        let address = self.cell_to_store(object, field);
        if let Some(trace) = &mut self.store.heap.trace {
            trace
                .stores
                .insert((address, self.contexts.user_site(site)));
        }
        // An object here stands for many, and the store for all moments, so no write erases.
        self.write(address, value);
    }

    fn escape(&mut self, value: Value) {
        self.let_escape(value);
    }

    #[inline]
    fn call_back(&mut self, shown: Value) {
        // What escaped code does is in the store already, whenever it runs.
        if self.domain.kinds(shown).intersects(Kinds::CONTAINER) {
            self.show(shown);
        }
    }

    /// Most misfits come of merging callees, or of trying each length that a list may have. To excuse
    /// those would let all the data of an interpreter escape, so the answer waits for the fixed point.
    fn excuses_misfit(&mut self) -> bool {
        let (state, _) = self.current();
        let is_excused = self.store.excused.contains(&state);
        if !is_excused {
            self.store.misfits.push(state);
        }
        is_excused
    }

    fn follows(&self, _: Thing) -> bool {
        true
    }

    fn start_operands(&mut self, _: usize) -> Operands {
        (None, 0)
    }

    /// With one store the order of operands cannot matter, as long as each is evaluated.
    fn pending_operands(&mut self, parts: &[ExprId], (_, count): Operands) -> Pending {
        if (count as usize) < parts.len() {
            Pending::Only(count)
        } else {
            Pending::Nothing
        }
    }

    fn save_operand(&mut self, (latest, count): Operands, _: u32, value: Value) -> Operands {
        self.store.operands.push((value, latest));
        (
            Some(OperandId::new(self.store.operands.len() - 1)),
            count + 1,
        )
    }

    fn saved_operands(&mut self, (mut latest, count): Operands, values: &mut SmallVec<[Value; 6]>) {
        self.domain.work += count as usize / 4;
        values.resize(count as usize, Value::NOTHING);
        for value in values.iter_mut().rev() {
            (*value, latest) =
                self.store.operands[latest.expect("one is saved for each count").index()];
        }
    }

    #[inline]
    fn push_frame(&mut self, site: Site<Env>, frame: Frame<Value, Operands>, kont: Kont) -> Kont {
        self.store.frames.push((site, frame, kont));
        Kont {
            frames: Some(FrameId::new(self.store.frames.len() - 1)),
            ..kont
        }
    }

    #[inline]
    fn pop_frames(
        &mut self,
        _: Value,
        kont: Kont,
        mut then: impl FnMut(&mut Self, Site<Env>, Frame<Value, Operands>, Kont),
    ) {
        let (site, frame, below) = self.store.frames[kont
            .frames
            .expect("a return to no frame is a write")
            .index()];
        then(self, site, frame, below);
    }

    fn run_unknown_code(&mut self, site: Site<Env>, mentions: &[VarId], kont: Kont) {
        // The form may be a macro, which can read or assign each variable that it mentions.
        if !self.store.navigating {
            let source = self.contexts.user_site(site);
            for &variable in mentions {
                self.addresses(variable, site.env)
                    .into_iter()
                    .for_each(|address| self.expose(address, Some(source)));
            }
        }
        // It may raise anything, and see what a handler returns.
        if self.layout.installs_handlers {
            let handlers = self.handlers(kont);
            self.let_escape(handlers);
        }
        if self.layout.sets_marks {
            self.admit_outsiders();
        }
        let value = self.unknown_at(site);
        self.take(State::Return { value, kont });
    }

    /// Each step sees at least what the one before it did, so the latest value covers the others.
    #[inline]
    fn note(&mut self, site: Site<Env>, value: Value) {
        let address = self.address_of(site);
        let cell = &mut self.store.cells[address];
        // The cell of a state is written by its returns, which also wake its readers.
        if !cell.flags.contains(Flags::HAS_JOB) {
            cell.value = value;
            cell.flags |= Flags::REACHED;
        }
    }

    fn narrow_store(&mut self, _: Site<Env>, _: Verdict) {}

    #[inline]
    fn without_repeated_calls(
        &mut self,
        operator: Value,
        arguments: Arguments<Value>,
        kont: Kont,
    ) -> Value {
        let [procedures, _] = self.domain.halves(operator);
        let has_unknown = self
            .domain
            .open(operator)
            .unknown
            .contains(Kinds::PROCEDURE);
        if self.domain.members(procedures).len() + usize::from(has_unknown) > 1 {
            self.store.choices.insert(operator);
        }
        // A frame is rebuilt by each step, and gets a callee's value only if the call is made
        // again.
        if self.domain.members(procedures).len() < MANY_CALLEES || kont.frames.is_some() {
            return operator;
        }
        self.skip_entered(operator, arguments, kont)
    }

    fn reify(&mut self, site: Site<Env>, kont: Kont) -> Value {
        let state = self.current().0;
        // One address for each state keeps the continuations finite.
        let known = self.store.captured.get(&state).copied();
        let address = known.unwrap_or_else(|| self.fresh_cell());
        self.store.captured.insert(state, address);
        // Whatever is thrown to the continuation, at any time, returns from this call.
        let value = self.read(address);
        self.take(State::Return { value, kont });
        self.domain
            .value(Kinds::PROCEDURE, Thing::Continuation(address, site.env))
    }

    fn push_handler(&mut self, site: Site<Env>, handler: Value, kont: Kont) -> Kont {
        // The stack of handlers is a list in the store, so it is bounded as all lists are.
        let outer = self.handlers(kont);
        let kont = Kont {
            handlers: At::new(self, site).container(Kinds::OTHER, &[handler, outer], Count::Many),
            ..kont
        };
        // Almost any primitive can fail, so every handler is assumed to get an error object.
        let error = self
            .domain
            .unknown(Kinds::CONDITION, Some(self.contexts.user_site(site)));
        // It then runs under the marks of whatever failed.
        let marks = self.unknown_marks();
        machine::raise(self, self.program, site, error, Kont { marks, ..kont });
        kont
    }

    fn push_mark(&mut self, site: Site<Env>, key: Value, value: Value, kont: Kont) -> Kont {
        self.add_mark(site, key, value, kont)
    }

    fn read_immediate_mark(
        &mut self,
        site: Site<Env>,
        key: Value,
        default: Value,
        kont: Kont,
    ) -> Value {
        self.top_mark(site, key, default, kont)
    }

    fn read_marks(&mut self, kont: Kont) -> Value {
        self.marks_in(kont)
    }

    fn select_marks(&mut self, site: Site<Env>, marks: Value, key: Value) -> Value {
        self.list_marks(site, marks, key)
    }

    fn pop_handler(&mut self, site: Site<Env>, kont: Kont) -> Option<(Value, Kont)> {
        let handlers = self.handlers(kont);
        let handler = At::new(self, site).load(handlers, Kinds::OTHER, field::CAR);
        let outer = At::new(self, site).load(handlers, Kinds::OTHER, field::CDR);
        // The loads have made this state a reader, so it runs again if a handler arrives.
        if !handler.exists() {
            return None;
        }
        Some((
            handler,
            Kont {
                handlers: outer,
                ..kont
            },
        ))
    }
}
