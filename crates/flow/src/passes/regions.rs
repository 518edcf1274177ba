//! The second part of the full pass: which regions to explore with a store in each state.

use ir::{Arena, Expr, ExprId, LambdaId, Program};
use rustc_hash::FxHashSet;
use standard::{Kinds, Meaning};

use super::progress::{Inputs, Progress};
use crate::budget::{Allowance, Stop};
use crate::facts::{CallGraph, FactId, Procedure, operators};
use crate::layout::Owner;
use crate::local::{self, Collection, Plan};
use crate::options::Policy;

const STEPS_FOR_ALL_REGIONS: Allowance = Allowance {
    fixed: 100_000,
    per_expression: 40,
    at_most: 1_500_000,
};
const STEPS_FOR_TOP_LEVEL: usize = 250_000;
const STEPS_FOR_PROCEDURE: usize = 20_000;

/// Explores the whole program with one machine.
pub fn sharpen_program(
    inputs: Inputs,
    progress: &mut Progress,
    policy: Policy,
    collection: Collection,
    steps: usize,
) -> Result<(), Stop> {
    // The machine runs the top level in one order, which must be the real one.
    if inputs.program.has_loose_order {
        return Ok(());
    }
    let plan = Plan {
        region: None,
        policy,
        collection,
        followed: None,
        // With no survey of the calls, each that is not stepped through may capture.
        may_capture: &|_| true,
        prior: &progress.findings,
        prior_facts: &progress.table.facts,
        entry_points: &progress.entry_points,
        budget: inputs.budget(steps),
    };
    let exploration = local::explore(inputs.program, inputs.layout, plan)?;
    progress.statistics.states = exploration.states;
    progress.statistics.steps += exploration.steps;
    match exploration.sightings {
        Some(sightings) => sightings.apply(&mut progress.findings, &mut progress.table),
        None => progress.statistics.exhausted = true,
    }
    Ok(())
}

/// Explores the places where something is assigned or changed, since only there does order matter.
pub fn sharpen(inputs: Inputs, progress: &mut Progress) -> Result<(), Stop> {
    let (regions, touches_state) = survey(inputs, progress);
    if regions.is_empty() {
        return Ok(());
    }
    let capturing = calls_that_may_capture(inputs, progress);
    let end = progress.statistics.steps + STEPS_FOR_ALL_REGIONS.steps(inputs.own_size());
    // With unknown callers, most of the top level has leaked from the start.
    let is_closed = inputs.program.exported.is_empty();
    for region in regions {
        let is_whole_program = region.is_none() && is_closed;
        let steps = if is_whole_program {
            STEPS_FOR_TOP_LEVEL
        } else {
            STEPS_FOR_PROCEDURE
        };
        // The top level is explored in one order, which must be the real one.
        if region.is_none() && inputs.program.has_loose_order {
            continue;
        }
        if region.is_none() && least_steps_for_top_level(inputs.program) > steps {
            continue;
        }
        // If there is too much to step through, the procedures that touch no assigned variable are
        // passed over.
        for followed in [None, Some(&touches_state)] {
            // A region that is left out keeps its earlier facts, which are sound.
            if progress.statistics.steps >= end && !is_whole_program {
                break;
            }
            let plan = Plan {
                region,
                policy: Policy::KCfa(1),
                collection: Collection::EveryStep,
                followed,
                may_capture: &|call| capturing[call],
                prior: &progress.findings,
                prior_facts: &progress.table.facts,
                entry_points: &progress.entry_points,
                budget: inputs.budget(steps),
            };
            let exploration = local::explore(inputs.program, inputs.layout, plan)?;
            progress.statistics.steps += exploration.steps;
            // What one region proves is sound, so the next may rest on it.
            if let Some(sightings) = exploration.sightings {
                sightings.apply(&mut progress.findings, &mut progress.table);
                break;
            }
        }
    }
    Ok(())
}

/// Each definition takes a state, whose store is a copy with all the earlier ones in it.
fn least_steps_for_top_level(program: &Program) -> usize {
    let is_definition = |&&form: &&ExprId| matches!(program[form], Expr::Define { .. });
    program.forms.iter().filter(is_definition).count().pow(2) / 2
}

/// The regions to explore, smallest first and the top level last, and the procedures that read or
/// write an assigned variable.
fn survey(inputs: Inputs, progress: &Progress) -> (Vec<Owner>, Arena<LambdaId, bool>) {
    let Inputs {
        program, layout, ..
    } = inputs;
    let findings = &progress.findings;
    let mut regions = FxHashSet::default();
    let mut touches_state = Arena::beside(&layout.lambdas, false);
    for &expr in layout
        .preorder
        .iter()
        .filter(|&&expr| findings.reached[expr])
    {
        let mut owner = layout.owners[expr];
        if layout.is_provided(owner) {
            continue;
        }
        let mut explore = |region| {
            // Nothing is reported in an import, so no steps are spent on its regions.
            if inputs.is_own(expr) {
                regions.extend([None, region]);
            }
        };
        match program[expr] {
            Expr::Set { variable, .. }
            | Expr::Variable(variable)
            | Expr::Define { variable, .. }
                if program[variable].assigned =>
            {
                if !matches!(program[expr], Expr::Variable(_)) {
                    explore(layout.variables[variable].owner);
                }
            }
            Expr::Call(parts) if overwrites_with_procedure(program, progress, &program[parts]) => {
                explore(owner);
            }
            _ => continue,
        }
        // The procedures around it must be stepped through too, to make its closure.
        while let Some(lambda) = owner.filter(|&lambda| !touches_state[lambda]) {
            touches_state[lambda] = true;
            owner = layout.lambdas[lambda].parent;
        }
    }
    for (id, lambda) in program.lambdas.iter() {
        // If an accessor were passed over, the record would leak.
        touches_state[id] |= lambda.role == ir::Role::Record;
    }
    let mut regions = Vec::from_iter(regions);
    // Small regions finish most often, so they get the budget first. Ties are broken by id, so that
    // the order is the same on every run.
    regions.sort_unstable_by_key(|region| {
        region.map_or((u32::MAX, None), |lambda| {
            (layout.lambdas[lambda].size, Some(lambda))
        })
    });
    (regions, touches_state)
}

/// Whether a call stores a procedure or a boolean in a container: the values that users ask about.
fn overwrites_with_procedure(program: &Program, progress: &Progress, parts: &[ExprId]) -> bool {
    let fact = |expr: ExprId| &progress.table.facts[progress.findings.values[expr]];
    let mutates = |procedure: &Procedure| match *procedure {
        Procedure::Standard(primitive) => {
            matches!(primitive.meaning(), Meaning::FirstOrder(model) if !model.is_atomic())
        }
        Procedure::Lambda(lambda) => program[lambda].role == ir::Role::Record,
        Procedure::Made { .. } => false,
    };
    let [operator, _, .., stored] = *parts else {
        return false;
    };
    (Kinds::PROCEDURE | Kinds::BOOLEAN | Kinds::SYMBOL).contains(fact(stored).kinds)
        && fact(operator).procedures.iter().any(mutates)
}

/// For each expression that may be left to the earlier passes, whether it can capture its
/// continuation and then return.
fn calls_that_may_capture(inputs: Inputs, progress: &Progress) -> Arena<ExprId, bool> {
    let Inputs {
        program, layout, ..
    } = inputs;
    let Progress {
        findings, table, ..
    } = progress;
    let graph = CallGraph::new(&operators(program), findings, &table.facts);
    let is_plain = |procedure: &Procedure| match *procedure {
        Procedure::Standard(primitive) => matches!(primitive.meaning(), Meaning::FirstOrder(_)),
        Procedure::Lambda(_) => true,
        Procedure::Made { .. } => false,
    };
    let mut capturing = Arena::beside(&program.exprs, false);
    let mut pending = Vec::new();
    for &expr in &layout.preorder {
        let captures = match program[expr] {
            Expr::Call(_) if program.is_atomic(expr) => false,
            // The system's code is shared, so its calls are judged where the user calls it.
            Expr::Call(_) if layout.is_provided(layout.owners[expr]) => {
                capturing[expr] = true;
                false
            }
            Expr::Call(parts) => {
                let operator = &table.facts[findings.values[program[parts][0]]];
                operator.unknown.contains(Kinds::PROCEDURE)
                    || !operator.procedures.iter().all(is_plain)
            }
            Expr::Unknown(_) => true,
            _ => false,
        };
        // A call that never returns has no continuation to enter again.
        if captures && findings.values[expr] != FactId::NOTHING {
            pending.push(expr);
        }
    }
    // A captured continuation includes those of all the callers.
    let mut visited = Arena::beside(&layout.lambdas, false);
    while let Some(call) = pending.pop() {
        capturing[call] = true;
        if let Some(lambda) = layout.owners[call].filter(|&lambda| !visited[lambda]) {
            visited[lambda] = true;
            pending.extend(&graph.callers[lambda]);
        }
    }
    capturing
}
