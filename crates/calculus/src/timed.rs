//! The time-stamped CESK* machine, with `if`, `set!` and `callcc`.
//!
//! With [`Fresh`](crate::allocator::Fresh) it is the concrete machine and each state has at most
//! one successor. With [`Contours`](crate::allocator::Contours) it is the abstract machine.

use std::collections::BTreeSet;

use crate::allocator::{Allocator, Purpose};
use crate::store::{Continuation, Control, Environment, Storable, Store};
use crate::term::{Shape, Term};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct State<Address, Time> {
    pub control: Control<Address>,
    pub continuation: Address,
    pub time: Time,
    pub store: Store<Address>,
}

pub type StateOf<Policy> = State<<Policy as Allocator>::Address, <Policy as Allocator>::Time>;

pub fn inject<Policy: Allocator>(policy: &Policy, program: &Term) -> StateOf<Policy> {
    let time = Policy::Time::default();
    let continuation = policy.alloc(Purpose::Continuation(program.label), &time);
    let store = Store::from([(
        continuation.clone(),
        BTreeSet::from([Storable::Continuation(Continuation::Empty)]),
    )]);
    State {
        control: Control::Closure(program.clone(), Environment::new()),
        continuation,
        time,
        store,
    }
}

/// Every successor. There is none if the state is final, or applies `#f`.
pub fn step<Policy: Allocator>(policy: &Policy, state: &StateOf<Policy>) -> Vec<StateOf<Policy>> {
    // Every rule ticks, so it is done once for all of them.
    let time = policy.tick(&state.time, state.control.application());
    let next = Next {
        policy,
        state: State {
            time,
            ..state.clone()
        },
    };
    let Control::Closure(term, environment) = &state.control else {
        return resume(&next, state);
    };
    let here = state.continuation.clone();
    let (subterm, frame) = match &*term.shape {
        // Variable: one successor for each value in σ(ρ(x)).
        Shape::Variable(variable) => {
            let values = state.values(&environment[variable]);
            return values
                .map(|value| next.fork().go(value.clone(), &here))
                .collect();
        }
        // Application: evaluate the operator under ar.
        Shape::Application(operator, operand) => (
            operator,
            Continuation::Argument(operand.clone(), environment.clone(), here),
        ),
        // Conditional: evaluate the test under if.
        Shape::If(test, consequent, alternative) => (
            test,
            Continuation::If(
                consequent.clone(),
                alternative.clone(),
                environment.clone(),
                here,
            ),
        ),
        // Assignment: evaluate the new value under set, which holds the variable's address.
        Shape::Set(variable, value) => (
            value,
            Continuation::Set(environment[variable].clone(), here),
        ),
        // For a value, the continuation chooses the rule.
        Shape::Lambda(..) | Shape::False | Shape::Callcc => return resume(&next, state),
    };
    vec![next.push(subterm, environment, frame)]
}

/// Gives the value in `state` to each continuation that its pointer may denote.
fn resume<Policy: Allocator>(next: &Next<Policy>, state: &StateOf<Policy>) -> Vec<StateOf<Policy>> {
    let value = &state.control;
    let successors = |continuation: &Continuation<Policy::Address>| match continuation {
        // mt: the state is final.
        Continuation::Empty => vec![],
        // ar: the value is the operator, and waits under fn for the operand.
        Continuation::Argument(operand, environment, rest) => {
            vec![next.fork().push(
                operand,
                environment,
                Continuation::Function(value.clone(), rest.clone()),
            )]
        }
        // fn: the value is the operand.
        Continuation::Function(function, rest) => {
            Vec::from_iter(next.fork().apply(function, value, rest))
        }
        // if: the value is a single one even in the abstract machine, so it takes one arm.
        Continuation::If(consequent, alternative, environment, rest) => {
            let is_false =
                matches!(value, Control::Closure(term, _) if *term.shape == Shape::False);
            let arm = if is_false { alternative } else { consequent };
            vec![
                next.fork()
                    .go(Control::Closure(arm.clone(), environment.clone()), rest),
            ]
        }
        // The value of `set!` is the variable's old one.
        Continuation::Set(address, rest) => state
            .values(address)
            .map(|old| {
                next.fork()
                    .write(address, Storable::Value(value.clone()))
                    .go(old.clone(), rest)
            })
            .collect(),
    };
    // An abstract address may hold the frames of several calls. The true one is among them.
    state.continuations().flat_map(successors).collect()
}

/// A successor in the making: the clock has ticked, and the rest is yet to change.
struct Next<'policy, Policy: Allocator> {
    policy: &'policy Policy,
    state: StateOf<Policy>,
}

impl<Policy: Allocator> Next<'_, Policy> {
    fn fork(&self) -> Self {
        Next {
            policy: self.policy,
            state: self.state.clone(),
        }
    }

    fn apply(
        self,
        function: &Control<Policy::Address>,
        argument: &Control<Policy::Address>,
        rest: &Policy::Address,
    ) -> Option<StateOf<Policy>> {
        let (function, environment) = match function {
            // Throw: the current continuation is dropped.
            Control::Reified(continuation) => return Some(self.go(argument.clone(), continuation)),
            Control::Closure(function, environment) => (function, environment),
        };
        match &*function.shape {
            // β: the argument goes to the address that `alloc` picks, which may be in use.
            Shape::Lambda(parameter, body) => {
                let address = self
                    .policy
                    .alloc(Purpose::Binding(parameter.clone()), &self.state.time);
                let mut extended = environment.clone();
                extended.insert(parameter.clone(), address.clone());
                let bound = self.write(&address, Storable::Value(argument.clone()));
                Some(bound.go(Control::Closure(body.clone(), extended), rest))
            }
            // The continuation that is captured is that of the call to `callcc` itself.
            Shape::Callcc => self.apply(argument, &Control::Reified(rest.clone()), rest),
            // `#f` is not a function, so the machine is stuck.
            _ => None,
        }
    }

    /// Evaluates `term` with `frame` waiting for its value.
    fn push(
        self,
        term: &Term,
        environment: &Environment<Policy::Address>,
        frame: Continuation<Policy::Address>,
    ) -> StateOf<Policy> {
        let address = self
            .policy
            .alloc(Purpose::Continuation(term.label), &self.state.time);
        let control = Control::Closure(term.clone(), environment.clone());
        self.write(&address, Storable::Continuation(frame))
            .go(control, &address)
    }

    fn write(mut self, address: &Policy::Address, storable: Storable<Policy::Address>) -> Self {
        self.policy.write(
            self.state.store.entry(address.clone()).or_default(),
            storable,
        );
        self
    }

    fn go(
        self,
        control: Control<Policy::Address>,
        continuation: &Policy::Address,
    ) -> StateOf<Policy> {
        State {
            control,
            continuation: continuation.clone(),
            ..self.state
        }
    }
}

impl<Address: Ord, Time> State<Address, Time> {
    fn values(&self, address: &Address) -> impl Iterator<Item = &Control<Address>> {
        self.store[address].iter().filter_map(Storable::value)
    }

    fn continuations(&self) -> impl Iterator<Item = &Continuation<Address>> {
        self.store[&self.continuation]
            .iter()
            .filter_map(Storable::continuation)
    }

    /// The value, if the program may end in this state.
    pub fn result(&self) -> Option<&Control<Address>> {
        let may_end = self
            .continuations()
            .any(|continuation| *continuation == Continuation::Empty);
        if may_end && self.control.is_value() {
            Some(&self.control)
        } else {
            None
        }
    }
}
