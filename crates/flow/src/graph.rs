//! The quick pass's state graph, for people to look at.

use ir::{ExprId, Program};
use standard::Kinds;

use crate::global::Tracing;
use crate::layout::Layout;
use crate::passes::{self, Inputs};

pub struct StateGraph {
    pub states: Vec<AbstractState>,
    /// From a state to one that it leads to: a subexpression, or the body of a procedure that it
    /// calls.
    pub transitions: Vec<(usize, usize)>,
}

/// An expression that is not atomic, or a body, in one activation.
pub struct AbstractState {
    pub expr: ExprId,
    /// A number for the environment and time.
    pub activation: u32,
    /// The kinds of the values that are returned to its continuation.
    pub returns: Kinds,
}

/// `None` if the quick pass runs out of steps.
pub fn state_graph(program: &Program) -> Option<StateGraph> {
    let inputs = Inputs {
        program,
        layout: &Layout::new(program),
        cancelled: &|| false,
    };
    let (solver, _) = passes::solve(inputs, Tracing::Off).ok()?;
    let (sites, transitions) = solver.states();
    let state = |site: machine::Site<_>| AbstractState {
        returns: solver.kinds_at(site),
        expr: site.expr,
        activation: site.env.0,
    };
    Some(StateGraph {
        states: sites.into_iter().map(state).collect(),
        transitions,
    })
}
