//! The soundness theorem: each concrete step is matched by an abstract step that covers it.

use std::collections::BTreeSet;
use std::convert::identity;

use proptest::prelude::*;
use proptest::test_runner::TestError;
use schemeflow_calculus::Language;
use schemeflow_calculus::allocator::{
    AbstractAddress, Allocator, Contour, Contours, Fresh, Purpose,
};
use schemeflow_calculus::collect::collect;
use schemeflow_calculus::store::{Continuation, Control, Environment, Storable};
use schemeflow_calculus::term::{Label, Term};
use schemeflow_calculus::timed::{self, State, StateOf};

use crate::generate::check;

const STEPS: usize = 50;

/// The concrete machine, with each time and address paired with its abstraction. α is then a
/// projection.
struct Annotated(Contours);

type Address = (usize, AbstractAddress);

impl Allocator for Annotated {
    type Time = (usize, Contour);
    type Address = Address;

    fn tick(&self, (count, contour): &Self::Time, application: Option<Label>) -> Self::Time {
        (
            Fresh.tick(count, application),
            self.0.tick(contour, application),
        )
    }

    fn alloc(&self, purpose: Purpose, (count, contour): &Self::Time) -> Address {
        (
            Fresh.alloc(purpose.clone(), count),
            self.0.alloc(purpose, contour),
        )
    }

    fn write<Storable: Ord>(&self, location: &mut BTreeSet<Storable>, storable: Storable) {
        Fresh.write(location, storable);
    }
}

fn abstract_environment(environment: &Environment<Address>) -> Environment<AbstractAddress> {
    environment
        .iter()
        .map(|(variable, (_, address))| (variable.clone(), address.clone()))
        .collect()
}

fn abstract_control(control: &Control<Address>) -> Control<AbstractAddress> {
    match control {
        Control::Closure(term, environment) => {
            Control::Closure(term.clone(), abstract_environment(environment))
        }
        Control::Reified((_, address)) => Control::Reified(address.clone()),
    }
}

fn abstract_storable(storable: &Storable<Address>) -> Storable<AbstractAddress> {
    use Continuation::*;
    Storable::Continuation(match storable.clone() {
        Storable::Value(value) => return Storable::Value(abstract_control(&value)),
        Storable::Continuation(Empty) => Empty,
        Storable::Continuation(Argument(operand, environment, (_, rest))) => {
            Argument(operand, abstract_environment(&environment), rest)
        }
        Storable::Continuation(Function(function, (_, rest))) => {
            Function(abstract_control(&function), rest)
        }
        Storable::Continuation(If(consequent, alternative, environment, (_, rest))) => If(
            consequent,
            alternative,
            abstract_environment(&environment),
            rest,
        ),
        Storable::Continuation(Set((_, address), (_, rest))) => Set(address, rest),
    })
}

/// α(concrete) ⊑ approximate
fn covers(approximate: &State<AbstractAddress, Contour>, concrete: &StateOf<Annotated>) -> bool {
    let holds = |address, storable| {
        approximate
            .store
            .get(address)
            .is_some_and(|set| set.contains(&storable))
    };
    approximate.control == abstract_control(&concrete.control)
        && approximate.continuation == concrete.continuation.1
        && approximate.time == concrete.time.1
        && concrete
            .store
            .iter()
            .all(|((_, address), set)| set.iter().all(|one| holds(address, abstract_storable(one))))
}

type AbstractState = StateOf<Contours>;

fn check_simulation(
    depth: usize,
    after_step: fn(StateOf<Annotated>) -> StateOf<Annotated>,
    abstract_step: impl Fn(&AbstractState) -> Vec<AbstractState>,
) -> Result<(), TestError<String>> {
    let annotated = Annotated(Contours { depth });
    check(Language::Extended, |program: &Term| {
        let mut concrete = timed::inject(&annotated, program);
        let mut approximate = timed::inject(&annotated.0, program);
        for _ in 0..STEPS {
            prop_assert!(concrete.result().is_none() || approximate.result().is_some());
            let Some(next) = timed::step(&annotated, &concrete).pop() else {
                break;
            };
            concrete = after_step(next);
            let covering = abstract_step(&approximate)
                .into_iter()
                .find(|state| covers(state, &concrete));
            approximate = covering.ok_or(TestCaseError::fail(
                "no abstract state covers the concrete one",
            ))?;
        }
        Ok(())
    })
}

#[test]
fn the_abstract_machine_covers_the_concrete_one() {
    for depth in 0..2 {
        check_simulation(depth, identity, |state| {
            timed::step(&Contours { depth }, state)
        })
        .unwrap();
    }
}

#[test]
fn abstract_collection_covers_concrete_collection() {
    for depth in [0, 2] {
        let step = |state: &_| {
            timed::step(&Contours { depth }, state)
                .into_iter()
                .map(collect)
                .collect()
        };
        check_simulation(depth, collect, step).unwrap();
    }
}

/// 0-CFA that overwrites where it should join.
struct Forgetful;

impl Allocator for Forgetful {
    type Time = Contour;
    type Address = AbstractAddress;

    fn tick(&self, time: &Contour, _: Option<Label>) -> Contour {
        time.clone()
    }

    fn alloc(&self, purpose: Purpose, time: &Contour) -> AbstractAddress {
        AbstractAddress(purpose, time.clone())
    }

    fn write<Storable: Ord>(&self, location: &mut BTreeSet<Storable>, storable: Storable) {
        Fresh.write(location, storable);
    }
}

#[test]
fn overwriting_in_place_of_joining_is_caught() {
    assert!(matches!(
        check_simulation(0, identity, |state| timed::step(&Forgetful, state)),
        Err(TestError::Fail(..))
    ));
}

#[test]
fn following_only_one_choice_is_caught() {
    let step = |state: &_| {
        timed::step(&Contours { depth: 0 }, state)
            .into_iter()
            .take(1)
            .collect()
    };
    assert!(matches!(
        check_simulation(0, identity, step),
        Err(TestError::Fail(..))
    ));
}
