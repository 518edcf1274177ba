//! The quick pass: 0-CFA with one store.

use ir::{Arena, Program, VarId};

use super::progress::{Inputs, Progress, Statistics};
use crate::budget::{Allowance, Budget, Stop, within_budget};
use crate::context::Allocator;
use crate::domain::Bounds;
use crate::facts::{Fact, FactId, FactTable, Findings, Likely, Links};
use crate::global::{Solver, Tracing};
use crate::layout::Layout;
use crate::options::{Options, Policy, Precision};

/// Far above what real programs need: it exists because 0-CFA is cubic at worst.
const STEPS: Allowance = Allowance {
    fixed: 12_000_000,
    per_expression: 50,
    at_most: usize::MAX,
};

/// They are the same for every program, so that no answer depends on unrelated code.
pub const BOUNDS: Bounds = Bounds {
    symbols: 32,
    containers: 16,
};

pub struct Quick<'p> {
    pub progress: Progress<'p>,
    pub links: Option<Links>,
    /// What was found of the code that nothing reaches, for navigation.
    pub unreached: Option<Findings>,
    pub likely: Likely,
}

pub fn run<'p>(inputs: Inputs<'p>, options: &Options) -> Result<Quick<'p>, Stop> {
    // Where an answer is awaited, the ways through the heap are left until somebody asks why.
    let is_settled = options.precision != Precision::Quick;
    let tracing = if is_settled && options.navigation {
        Tracing::On
    } else {
        Tracing::Off
    };
    let (mut solver, entry_points) = solve(inputs, tracing)?;
    let mut table = FactTable::new(inputs.program);
    // These are read out first, since exploring unreached code adds to the same store.
    let findings = solver.findings(&mut table, None);
    let links = solver.links(&mut table);
    let mut statistics = Statistics {
        states: solver.state_count(),
        steps: solver.work(),
        exhausted: false,
    };
    let mut unreached = None;
    let mut likely = Likely::default();
    if options.navigation {
        // Whatever has been found by the end of the budget is good enough to navigate by.
        let finished = within_budget(solver.explore_unreached(&findings, &budget(inputs)))?;
        statistics.exhausted = !finished;
        unreached = Some(solver.findings(&mut table, Some(&findings)));
        likely = solver.likely(&mut table, &findings);
    }
    let progress = Progress {
        entry_points,
        table,
        findings,
        statistics,
    };
    Ok(Quick {
        progress,
        links,
        unreached,
        likely,
    })
}

/// The solved machine, and the procedures that it called because nothing else does.
pub fn solve(inputs: Inputs<'_>, tracing: Tracing) -> Result<(Solver<'_>, Vec<VarId>), Stop> {
    let allocator = Allocator::Uniform(Policy::ZeroCfa);
    let mut solver = Solver::start(inputs.program, inputs.layout, allocator, BOUNDS, tracing);
    let entry_points = solver.solve_with_entry_points(&budget(inputs))?;
    Ok((solver, entry_points))
}

fn budget(inputs: Inputs<'_>) -> Budget<'_> {
    inputs.budget(STEPS.steps(inputs.layout.preorder.len()))
}

/// The ways through the heap that the quick pass finds, with the facts that they refer to.
pub fn trace(program: &Program) -> (Links, Arena<FactId, Fact>) {
    let inputs = Inputs {
        program,
        layout: &Layout::new(program),
        cancelled: &|| false,
    };
    let mut table = FactTable::new(program);
    let links = match solve(inputs, Tracing::On) {
        Ok((solver, _)) => solver.links(&mut table),
        Err(_) => None,
    };
    (links.unwrap_or_default(), table.facts)
}
