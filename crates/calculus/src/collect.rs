//! The garbage-collection machine. One definition serves concrete and abstract stores.

use std::collections::BTreeSet;

use crate::store::{Continuation, Control, Environment, Storable};
use crate::term::Term;
use crate::timed::State;

/// The GC transition: the same state, less every location that it cannot reach.
pub fn collect<Address: Clone + Ord, Time>(
    mut state: State<Address, Time>,
) -> State<Address, Time> {
    // Grey addresses are live but not yet looked into. Black ones have been.
    let mut grey = live_in_control(&state.control);
    grey.push(state.continuation.clone());
    let mut black = BTreeSet::new();
    while let Some(address) = grey.pop() {
        if black.insert(address.clone()) {
            // All that an abstract address holds is followed, so the true value's addresses stay.
            grey.extend(state.store[&address].iter().flat_map(live_locations));
        }
    }
    // An address that is given out again then starts empty, which is the gain in precision.
    state.store.retain(|address, _| black.contains(address));
    state
}

/// *LL*. The paper's also follows a frame's pointer through the store, which the grey set does
/// here.
fn live_locations<Address: Clone>(storable: &Storable<Address>) -> Vec<Address> {
    let (mut live, rest) = match storable {
        Storable::Value(value) => return live_in_control(value),
        Storable::Continuation(Continuation::Empty) => return vec![],
        Storable::Continuation(Continuation::Argument(operand, environment, rest)) => {
            (live_in(operand, environment), rest)
        }
        Storable::Continuation(Continuation::Function(function, rest)) => {
            (live_in_control(function), rest)
        }
        Storable::Continuation(Continuation::If(consequent, alternative, environment, rest)) => (
            [
                live_in(consequent, environment),
                live_in(alternative, environment),
            ]
            .concat(),
            rest,
        ),
        Storable::Continuation(Continuation::Set(address, rest)) => (vec![address.clone()], rest),
    };
    live.push(rest.clone());
    live
}

fn live_in_control<Address: Clone>(control: &Control<Address>) -> Vec<Address> {
    match control {
        Control::Closure(term, environment) => live_in(term, environment),
        Control::Reified(continuation) => vec![continuation.clone()],
    }
}

fn live_in<Address: Clone>(term: &Term, environment: &Environment<Address>) -> Vec<Address> {
    // The rest of the environment can never be read from this term.
    term.free_variables()
        .iter()
        .map(|variable| environment[variable].clone())
        .collect()
}
