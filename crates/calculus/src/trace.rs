//! A term's way through any of the machines, as text.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt::{self, Display};
use std::iter::successors;

use crate::allocator::{Allocator, Contours, Fresh};
use crate::collect::collect;
use crate::notation::list;
use crate::read::{Error, Language, read};
use crate::store::Store;
use crate::term::{MAX_SIZE, Term};
use crate::{cek, cesk, reduction, timed};

/// A trace stops after this many states.
pub const MAX_STATES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    Reduction,
    Cek,
    Cesk,
    Timed,
    TimedCollecting,
    Abstract,
    AbstractCollecting,
}

impl Machine {
    /// Each machine with its name and a line that describes it.
    pub const ALL: [(Machine, &str, &str); 7] = [
        (Machine::Reduction, "reduction", "The reduction semantics"),
        (Machine::Cek, "cek", "The CEK machine"),
        (Machine::Cesk, "cesk", "The CESK* machine"),
        (
            Machine::Timed,
            "timed",
            "The time-stamped CESK* machine, with if, set! and callcc",
        ),
        (
            Machine::TimedCollecting,
            "timed-gc",
            "The time-stamped machine, collecting garbage at each step",
        ),
        (
            Machine::Abstract,
            "abstract",
            "The abstract time-stamped CESK* machine",
        ),
        (
            Machine::AbstractCollecting,
            "abstract-gc",
            "The abstract machine, collecting garbage at each step",
        ),
    ];

    pub fn named(name: &str) -> Option<Machine> {
        Machine::ALL
            .iter()
            .find(|&&(_, known, _)| known == name)
            .map(|&(machine, ..)| machine)
    }

    fn language(self) -> Language {
        match self {
            Machine::Reduction | Machine::Cek | Machine::Cesk => Language::Pure,
            _ => Language::Extended,
        }
    }
}

/// Displays as one numbered line for each state, then the outcome.
#[derive(Clone, Debug)]
pub struct Trace {
    pub states: Vec<TracedState>,
    pub outcome: Outcome,
}

#[derive(Clone, Debug)]
pub struct TracedState {
    /// With `σ` in place of the store.
    pub text: String,
    /// How the store differs from that of the state from which this one was first reached.
    pub store_changes: Vec<String>,
    /// Indices into [`Trace::states`].
    pub successors: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every state was visited, and the program may end with these values.
    Results(BTreeSet<String>),
    /// There are more than [`MAX_STATES`].
    TooManyStates,
    /// Reduction made a term that is too large to go on with.
    TooLarge,
}

/// Runs the term in `text`. `depth` is the *k* of the abstract machines, and the others ignore it.
pub fn trace(machine: Machine, text: &str, depth: usize) -> Result<Trace, Error> {
    let program = read(text, machine.language())?;
    Ok(match machine {
        Machine::Reduction => trace_reduction(program),
        Machine::Cek => trace_cek(&program),
        Machine::Cesk => trace_cesk(&program),
        Machine::Timed => explore(&Fresh, &program, |state| state),
        Machine::TimedCollecting => explore(&Fresh, &program, collect),
        Machine::Abstract => explore(&Contours { depth }, &program, |state| state),
        Machine::AbstractCollecting => explore(&Contours { depth }, &program, collect),
    })
}

fn trace_reduction(program: Term) -> Trace {
    let mut too_large = false;
    let terms = successors(Some(program), reduction::step).take_while(|term| {
        // Substitution can double a term at each step.
        too_large = term.size() > MAX_SIZE;
        !too_large
    });
    let trace = run(terms, |term, _| (term.to_string(), vec![]), Term::to_string);
    if too_large {
        Trace {
            outcome: Outcome::TooLarge,
            ..trace
        }
    } else {
        trace
    }
}

fn trace_cek(program: &Term) -> Trace {
    let show = |state: &cek::State, _: Option<&_>| {
        (
            format!("⟨{}, {}⟩", state.control, state.continuation),
            vec![],
        )
    };
    run(
        successors(Some(cek::inject(program)), cek::step),
        show,
        |state| state.control.to_string(),
    )
}

fn trace_cesk(program: &Term) -> Trace {
    let show = |state: &cesk::State, previous: Option<&cesk::State>| {
        // This store only grows, so the changes are its new end.
        let added = state
            .store
            .iter()
            .enumerate()
            .skip(previous.map_or(0, |previous| previous.store.len()));
        let changes = added
            .map(|(address, storable)| format!("{address} ↦ {storable}"))
            .collect();
        (
            format!("⟨{}, σ, {}⟩", state.control, state.continuation),
            changes,
        )
    };
    run(
        successors(Some(cesk::inject(program)), cesk::step),
        show,
        |state| state.control.to_string(),
    )
}

/// The trace of a deterministic machine for the pure language, where only a final state has no
/// successor.
fn run<State>(
    steps: impl Iterator<Item = State>,
    show: impl Fn(&State, Option<&State>) -> (String, Vec<String>),
    result: impl Fn(&State) -> String,
) -> Trace {
    let mut states: Vec<TracedState> = Vec::new();
    let mut previous = None;
    for (index, state) in steps.enumerate() {
        if index == MAX_STATES {
            return Trace {
                states,
                outcome: Outcome::TooManyStates,
            };
        }
        if let Some(last) = states.last_mut() {
            last.successors.push(index);
        }
        let (text, store_changes) = show(&state, previous.as_ref());
        states.push(TracedState {
            text,
            store_changes,
            successors: vec![],
        });
        previous = Some(state);
    }
    Trace {
        states,
        outcome: Outcome::Results(previous.iter().map(result).collect()),
    }
}

/// The reachable states, breadth first, with `after_step` applied to each successor.
fn explore<Policy: Allocator<Address: Display, Time: Display>>(
    policy: &Policy,
    program: &Term,
    after_step: fn(timed::StateOf<Policy>) -> timed::StateOf<Policy>,
) -> Trace {
    let show = |state: &timed::StateOf<Policy>, previous: &Store<Policy::Address>| TracedState {
        text: format!(
            "⟨{}, σ, {}, {}⟩",
            state.control, state.continuation, state.time
        ),
        store_changes: store_changes(previous, &state.store),
        successors: vec![],
    };
    let initial = timed::inject(policy, program);
    let mut states = vec![show(&initial, &Store::new())];
    let mut seen = BTreeMap::from([(initial.clone(), 0)]);
    let mut pending = VecDeque::from([(initial, 0)]);
    let mut results = BTreeSet::new();
    while let Some((state, index)) = pending.pop_front() {
        // An abstract state can be final and have successors too.
        results.extend(state.result().map(ToString::to_string));
        for successor in timed::step(policy, &state).into_iter().map(after_step) {
            if states.len() == MAX_STATES && !seen.contains_key(&successor) {
                return Trace {
                    states,
                    outcome: Outcome::TooManyStates,
                };
            }
            // A state that was seen before is not stepped again, so an abstract trace ends.
            let target = *seen.entry(successor).or_insert_with_key(|successor| {
                pending.push_back((successor.clone(), states.len()));
                states.push(show(successor, &state.store));
                states.len() - 1
            });
            if !states[index].successors.contains(&target) {
                states[index].successors.push(target);
            }
        }
    }
    Trace {
        states,
        outcome: Outcome::Results(results),
    }
}

fn store_changes<Address: Ord + Display>(
    old: &Store<Address>,
    new: &Store<Address>,
) -> Vec<String> {
    let written = new
        .iter()
        .filter(|&(address, storables)| old.get(address) != Some(storables));
    let written = written.map(|(address, storables)| match storables.len() {
        1 => format!("{address} ↦ {}", list(storables)),
        _ => format!("{address} ↦ {{{}}}", list(storables)),
    });
    let collected = list(old.keys().filter(|address| !new.contains_key(address)));
    let mut changes: Vec<String> = written.collect();
    if !collected.is_empty() {
        changes.push(format!("collected {collected}"));
    }
    changes
}

impl Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, state) in self.states.iter().enumerate() {
            write!(out, "{index:>3}  {}", state.text)?;
            match state.successors[..] {
                [next] if next == index + 1 => writeln!(out)?,
                [] if index + 1 == self.states.len() => writeln!(out)?,
                [] => writeln!(out, "  → none")?,
                _ => writeln!(out, "  → {}", list(&state.successors))?,
            }
            state
                .store_changes
                .iter()
                .try_for_each(|change| writeln!(out, "       σ: {change}"))?;
        }
        match &self.outcome {
            Outcome::Results(results) if results.is_empty() => {
                writeln!(out, "no result: the program applies #f or never ends")
            }
            Outcome::Results(results) => results
                .iter()
                .try_for_each(|result| writeln!(out, "result: {result}")),
            Outcome::TooManyStates => writeln!(out, "stopped at the limit of {MAX_STATES} states"),
            Outcome::TooLarge => {
                writeln!(
                    out,
                    "stopped: the term grew past the limit of {MAX_SIZE} subterms"
                )
            }
        }
    }
}
