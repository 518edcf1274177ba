//! The abstract instances of the machine: a program in, facts about its values out.
//!
//! One abstract machine (`instance`) runs the transition function on sets of values (`domain`), with a
//! finite choice of times and addresses (`context`), and with either one store for all states (`global`)
//! or one in each (`local`). `passes` decides which of these to run. Knows nothing of text or macros.

mod cloning;
mod context;
mod describe;
mod domain;
mod facts;
mod global;
mod graph;
mod guards;
mod instance;
mod layout;
mod local;
mod models;
mod options;
mod passes;
mod why;

pub use facts::{CallCounts, Constant, Fact, Facts, Procedure, Statistics};
pub use graph::{AbstractState, StateGraph, state_graph};
pub use options::{Cancelled, Options, Policy, Precision, Store, Study};
pub use why::{Hop, Passage, Subject};

/// Analyses a program. `cancelled` is polled often; the result depends on nothing but the other arguments.
pub fn analyse(
    program: &ir::Program,
    options: &Options,
    cancelled: &dyn Fn() -> bool,
) -> Result<Facts, Cancelled> {
    match passes::analyse(program, options, cancelled) {
        Ok(facts) => Ok(facts),
        Err(Stop::Exhausted) => Ok(Facts::unknown(program)),
        Err(Stop::Cancelled) => Err(Cancelled),
    }
}

/// Why a pass did not reach its fixed point.
#[derive(Clone, Copy, Debug)]
enum Stop {
    Exhausted,
    Cancelled,
}

struct Budget<'a> {
    steps: usize,
    cancelled: &'a dyn Fn() -> bool,
}

impl Budget<'_> {
    fn check(&self, used: usize) -> Result<(), Stop> {
        if (self.cancelled)() {
            Err(Stop::Cancelled)
        } else if used > self.steps {
            Err(Stop::Exhausted)
        } else {
            Ok(())
        }
    }
}

/// Runs a recursive call, on a new piece of stack if this one is nearly full.
#[inline]
fn with_room<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, call)
}
