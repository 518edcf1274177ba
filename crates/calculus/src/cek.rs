//! The CEK machine: environments in place of substitution, continuations in place of contexts.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::reduction::substitute;
use crate::term::{Shape, Term, Variable};

#[derive(Clone, Debug, PartialEq)]
pub struct Closure {
    pub term: Term,
    pub environment: Rc<BTreeMap<Variable, Closure>>,
}

#[derive(Debug, PartialEq)]
pub enum Continuation {
    /// **mt**
    Empty,
    /// **ar**: the operand to evaluate next.
    Argument(Closure, Rc<Continuation>),
    /// **fn**: the function to apply.
    Function(Closure, Rc<Continuation>),
}

#[derive(Debug, PartialEq)]
pub struct State {
    /// The control string with its environment.
    pub control: Closure,
    pub continuation: Rc<Continuation>,
}

pub fn inject(program: &Term) -> State {
    let control = Closure {
        term: program.clone(),
        environment: Rc::default(),
    };
    State {
        control,
        continuation: Rc::new(Continuation::Empty),
    }
}

/// `None` in a final state.
pub fn step(
    State {
        control,
        continuation,
    }: &State,
) -> Option<State> {
    let close = |term: &Term| Closure {
        term: term.clone(),
        environment: control.environment.clone(),
    };
    let (control, continuation) = match (&*control.term.shape, &**continuation) {
        // ⟨x, ρ, κ⟩ → ⟨v, ρ′, κ⟩, where ρ(x) = (v, ρ′).
        (Shape::Variable(variable), _) => (
            control.environment.get(variable)?.clone(),
            continuation.clone(),
        ),
        // ⟨(e₀ e₁), ρ, κ⟩ → ⟨e₀, ρ, ar(e₁, ρ, κ)⟩.
        (Shape::Application(operator, operand), _) => (
            close(operator),
            Rc::new(Continuation::Argument(close(operand), continuation.clone())),
        ),
        // ⟨v, ρ, ar(e, ρ′, κ)⟩ → ⟨e, ρ′, fn(v, ρ, κ)⟩.
        (_, Continuation::Argument(operand, next)) => (
            operand.clone(),
            Rc::new(Continuation::Function(control.clone(), next.clone())),
        ),
        // ⟨v, ρ, fn((λx.e), ρ′, κ)⟩ → ⟨e, ρ′[x ↦ (v, ρ)], κ⟩.
        (_, Continuation::Function(function, next)) => {
            let Shape::Lambda(parameter, body) = &*function.term.shape else {
                return None;
            };
            let mut environment = function.environment.clone();
            Rc::make_mut(&mut environment).insert(parameter.clone(), control.clone());
            (
                Closure {
                    term: body.clone(),
                    environment,
                },
                next.clone(),
            )
        }
        // ⟨v, ρ, mt⟩ is final.
        (_, Continuation::Empty) => return None,
    };
    Some(State {
        control,
        continuation,
    })
}

/// The closed term that a closure represents.
pub fn real(closure: &Closure) -> Term {
    let free = closure.term.free_variables();
    let bindings = closure
        .environment
        .iter()
        .filter(|(variable, _)| free.contains(*variable));
    // Each value is closed, so the order of the substitutions cannot matter.
    bindings.fold(closure.term.clone(), |term, (variable, value)| {
        substitute(&real(value), variable, &term)
    })
}
