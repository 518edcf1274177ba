//! The concrete machines agree with one another.

use std::iter::successors;
use std::rc::Rc;

use proptest::prelude::*;
use schemeflow_calculus::allocator::Fresh;
use schemeflow_calculus::collect::collect;
use schemeflow_calculus::store::{Continuation, Control, Storable};
use schemeflow_calculus::term::{Shape, Term};
use schemeflow_calculus::{Language, cek, cesk, reduction, timed};

use crate::generate::check;

const STEPS: usize = 60;

type Lookup<'store> = &'store dyn Fn(usize) -> Storable<usize>;

fn cek_states(program: &Term) -> impl Iterator<Item = cek::State> {
    successors(Some(cek::inject(program)), cek::step).take(STEPS)
}

fn timed_step(state: &timed::StateOf<Fresh>) -> Option<timed::StateOf<Fresh>> {
    let mut successors = timed::step(&Fresh, state);
    assert!(
        successors.len() <= 1,
        "the concrete machine is deterministic"
    );
    successors.pop()
}

/// The program that a CEK state stands for: its control string plugged into its continuation.
fn plug(state: &cek::State) -> String {
    let (mut text, mut continuation) = (cek::real(&state.control).to_string(), &state.continuation);
    loop {
        (text, continuation) = match &**continuation {
            cek::Continuation::Empty => return text,
            cek::Continuation::Argument(operand, rest) => {
                (format!("({text} {})", cek::real(operand)), rest)
            }
            cek::Continuation::Function(function, rest) => {
                (format!("({} {text})", cek::real(function)), rest)
            }
        };
    }
}

/// Stronger than equal results: each call is one reduction, and no other step changes the program.
#[test]
fn cek_agrees_with_reduction() {
    let property = |program: &Term| {
        let mut term = program.clone();
        for state in cek_states(program) {
            prop_assert_eq!(plug(&state), term.to_string());
            match (&*state.control.term.shape, &*state.continuation) {
                (Shape::Lambda(..), cek::Continuation::Function(..)) => {
                    term = reduction::step(&term).unwrap()
                }
                (Shape::Lambda(..), cek::Continuation::Empty) => {
                    prop_assert!(reduction::step(&term).is_none())
                }
                _ => prop_assert!(cek::step(&state).is_some()),
            }
        }
        Ok(())
    };
    check(Language::Pure, property).unwrap();
}

fn unload_closure(control: &Control<usize>, lookup: Lookup) -> cek::Closure {
    let Control::Closure(term, environment) = control else {
        panic!("not in the pure language")
    };
    let unload = |address| unload_closure(lookup(address).value().unwrap(), lookup);
    let environment = environment
        .iter()
        .map(|(variable, &address)| (variable.clone(), unload(address)));
    cek::Closure {
        term: term.clone(),
        environment: Rc::new(environment.collect()),
    }
}

fn unload_continuation(address: usize, lookup: Lookup) -> Rc<cek::Continuation> {
    Rc::new(match lookup(address).continuation().unwrap().clone() {
        Continuation::Empty => cek::Continuation::Empty,
        Continuation::Argument(operand, environment, rest) => cek::Continuation::Argument(
            unload_closure(&Control::Closure(operand, environment), lookup),
            unload_continuation(rest, lookup),
        ),
        Continuation::Function(function, rest) => cek::Continuation::Function(
            unload_closure(&function, lookup),
            unload_continuation(rest, lookup),
        ),
        _ => panic!("not in the pure language"),
    })
}

/// The CEK state that is left when every pointer is followed.
fn unload(control: &Control<usize>, continuation: usize, lookup: Lookup) -> cek::State {
    cek::State {
        control: unload_closure(control, lookup),
        continuation: unload_continuation(continuation, lookup),
    }
}

#[test]
fn cesk_runs_in_lock_step_with_cek() {
    let property = |program: &Term| {
        let states = successors(Some(cesk::inject(program)), cesk::step).take(STEPS);
        let unloaded = states.map(|state| {
            unload(&state.control, state.continuation, &|address| {
                state.store[address].clone()
            })
        });
        prop_assert!(unloaded.eq(cek_states(program)));
        Ok(())
    };
    check(Language::Pure, property).unwrap();
}

#[test]
fn the_time_stamped_machine_runs_in_lock_step_with_cek() {
    let property = |program: &Term| {
        let states = successors(Some(timed::inject(&Fresh, program)), timed_step).take(STEPS);
        let unloaded = states.map(|state| {
            unload(&state.control, state.continuation, &|address| {
                state.store[&address].first().unwrap().clone()
            })
        });
        prop_assert!(unloaded.eq(cek_states(program)));
        Ok(())
    };
    check(Language::Pure, property).unwrap();
}

#[test]
fn collection_changes_nothing_but_the_store() {
    let property = |program: &Term| {
        let run = |after_step: fn(_) -> _| {
            let states = successors(Some(timed::inject(&Fresh, program)), move |state| {
                timed_step(state).map(after_step)
            });
            states
                .take(STEPS)
                .map(|state| (state.result().is_some(), state.control, state.continuation))
        };
        prop_assert!(run(collect).eq(run(|state| state)));
        Ok(())
    };
    check(Language::Extended, property).unwrap();
}
