//! The CESK* machine: bindings and continuations go through a store.

use crate::store::{Continuation, Control, Environment, Storable};
use crate::term::{Shape, Term};

/// An index into the store.
pub type Address = usize;

#[derive(Clone, Debug)]
pub struct State {
    pub control: Control<Address>,
    pub store: Vec<Storable<Address>>,
    pub continuation: Address,
}

pub fn inject(program: &Term) -> State {
    let control = Control::Closure(program.clone(), Environment::new());
    State {
        control,
        store: vec![Storable::Continuation(Continuation::Empty)],
        continuation: 0,
    }
}

/// `None` in a final state.
pub fn step(state: &State) -> Option<State> {
    let Control::Closure(term, environment) = &state.control else {
        return None;
    };
    let mut store = state.store.clone();
    // The store only grows, so the next index is an address that is not in use.
    let fresh = store.len();
    let (control, continuation) = match (
        &*term.shape,
        state.store[state.continuation].continuation()?,
    ) {
        // ⟨x, ρ, σ, a⟩ → ⟨v, ρ′, σ, a⟩, where σ(ρ(x)) = (v, ρ′).
        (Shape::Variable(variable), _) => (
            store[*environment.get(variable)?].value()?.clone(),
            state.continuation,
        ),
        // ⟨(e₀ e₁), ρ, σ, a⟩ → ⟨e₀, ρ, σ[b ↦ ar(e₁, ρ, a)], b⟩.
        (Shape::Application(operator, operand), _) => {
            let frame =
                Continuation::Argument(operand.clone(), environment.clone(), state.continuation);
            store.push(Storable::Continuation(frame));
            (
                Control::Closure(operator.clone(), environment.clone()),
                fresh,
            )
        }
        // With σ(a) = ar(e, ρ′, c): ⟨v, ρ, σ, a⟩ → ⟨e, ρ′, σ[b ↦ fn(v, ρ, c)], b⟩.
        (_, Continuation::Argument(operand, its_environment, next)) => {
            store.push(Storable::Continuation(Continuation::Function(
                state.control.clone(),
                *next,
            )));
            (
                Control::Closure(operand.clone(), its_environment.clone()),
                fresh,
            )
        }
        // With σ(a) = fn((λx.e), ρ′, c): ⟨v, ρ, σ, a⟩ → ⟨e, ρ′[x ↦ b], σ[b ↦ (v, ρ)], c⟩.
        (_, Continuation::Function(Control::Closure(function, its_environment), next)) => {
            let Shape::Lambda(parameter, body) = &*function.shape else {
                return None;
            };
            let mut extended = its_environment.clone();
            extended.insert(parameter.clone(), fresh);
            store.push(Storable::Value(state.control.clone()));
            (Control::Closure(body.clone(), extended), *next)
        }
        // A value with σ(a) = mt is final.
        _ => return None,
    };
    Some(State {
        control,
        store,
        continuation,
    })
}
