//! Which regions to explore with a store in each state.

use ir::{Arena, Expr, ExprId, LambdaId};
use rustc_hash::FxHashSet;
use standard::{Kinds, Meaning};

use super::sightings::Sightings;
use super::{Local, Plan};
use crate::context::Allocator;
use crate::domain::Bounds;
use crate::facts::{CallGraph, FactId, operators};
use crate::instance::Abstract;
use crate::layout::Owner;
use crate::passes::{Progress, is_own, within_budget};
use crate::{Budget, Fact, Policy, Procedure, Stop};

/// The budget for all regions is so much for each of the program's own expressions, within these bounds.
const STEPS_FOR_ALL_REGIONS: (usize, usize, usize) = (40, 100_000, 2_000_000);
const STEPS_FOR_TOP_LEVEL: usize = 250_000;
const STEPS_FOR_PROCEDURE: usize = 20_000;

/// Objects are never merged here: there is no merged object in a state's store.
const BOUNDS: Bounds = Bounds {
    symbols: 32,
    containers: usize::MAX,
};

/// Explores the whole program with one machine.
pub fn sharpen_program(
    progress: &mut Progress,
    policy: Policy,
    collects: bool,
    budget: &Budget,
) -> Result<(), Stop> {
    let attempt = Attempt {
        region: None,
        policy,
        collects,
        followed: None,
        may_capture: &|_| true,
        steps: budget.steps,
    };
    let (finished, states) = attempt.run(progress)?;
    progress.statistics.states = states;
    progress.statistics.exhausted |= !finished;
    Ok(())
}

/// Explores the places where something is assigned or changed, since only there does order matter.
pub fn sharpen_regions(progress: &mut Progress) -> Result<(), Stop> {
    let (regions, touches_state) = survey(progress);
    if regions.is_empty() {
        return Ok(());
    }
    let capturing = calls_that_may_capture(progress);
    let may_capture = |call: ExprId| capturing[call];
    let (each, least, most) = STEPS_FOR_ALL_REGIONS;
    let end = progress.statistics.steps + (each * progress.own_size).clamp(least, most);
    // With unknown callers, most of the top level has leaked from the start.
    let is_closed = progress.program.exported.is_empty();
    for region in regions {
        let is_whole_program = region.is_none() && is_closed;
        let steps = if is_whole_program {
            STEPS_FOR_TOP_LEVEL
        } else {
            STEPS_FOR_PROCEDURE
        };
        // If there is too much to step through, the procedures that touch no assigned variable are passed over.
        for followed in [None, Some(&touches_state)] {
            let attempt = Attempt {
                region,
                policy: Policy::KCfa(1),
                collects: true,
                followed,
                may_capture: &may_capture,
                steps,
            };
            if (progress.statistics.steps >= end && !is_whole_program) || attempt.run(progress)?.0 {
                break;
            }
        }
    }
    Ok(())
}

/// The regions to explore, smallest first and the top level last, and the procedures that read or write an assigned variable.
fn survey(progress: &Progress) -> (Vec<Owner>, Arena<LambdaId, bool>) {
    let Progress {
        program,
        layout,
        findings,
        table,
        ..
    } = progress;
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
            regions.extend(
                is_own(program, expr)
                    .then_some([None, region])
                    .into_iter()
                    .flatten(),
            )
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
            Expr::Call(parts)
                if overwrites_with_procedure(progress, &program[parts], &table.facts) =>
            {
                explore(owner);
            }
            _ => continue,
        }
        while let Some(lambda) = owner.filter(|&lambda| !touches_state[lambda]) {
            touches_state[lambda] = true;
            owner = layout.lambdas[lambda].parent;
        }
    }
    for (id, lambda) in program.lambdas.iter() {
        touches_state[id] |= lambda.role == ir::Role::Record;
    }
    let mut regions = Vec::from_iter(regions);
    regions.sort_unstable_by_key(|region| {
        region.map_or((u32::MAX, None), |lambda| {
            (layout.lambdas[lambda].size, Some(lambda))
        })
    });
    (regions, touches_state)
}

/// Whether a call stores a procedure or a boolean in a container: the values that users ask about.
fn overwrites_with_procedure(
    progress: &Progress,
    parts: &[ExprId],
    facts: &Arena<FactId, Fact>,
) -> bool {
    let fact = |expr: ExprId| &facts[progress.findings.values[expr]];
    let mutates = |procedure: &Procedure| match *procedure {
        Procedure::Standard(primitive) => {
            matches!(primitive.meaning(), Meaning::FirstOrder(model) if !model.is_atomic())
        }
        Procedure::Lambda(lambda) => progress.program[lambda].role == ir::Role::Record,
        Procedure::Made { .. } => false,
    };
    let [operator, _, .., stored] = *parts else {
        return false;
    };
    (Kinds::PROCEDURE | Kinds::BOOLEAN | Kinds::SYMBOL).contains(fact(stored).kinds)
        && fact(operator).procedures.iter().any(mutates)
}

/// For each expression that may be left to the earlier passes, whether it can capture its continuation
/// and then return.
fn calls_that_may_capture(progress: &Progress) -> Arena<ExprId, bool> {
    let Progress {
        program,
        layout,
        findings,
        table,
        ..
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
        pending.extend((captures && findings.values[expr] != FactId::NOTHING).then_some(expr));
    }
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

#[derive(Clone, Copy)]
struct Attempt<'a> {
    region: Owner,
    policy: Policy,
    collects: bool,
    followed: Option<&'a Arena<LambdaId, bool>>,
    may_capture: &'a dyn Fn(ExprId) -> bool,
    steps: usize,
}

impl Attempt<'_> {
    /// Says whether the exploration finished, and how many states it met.
    fn run(self, progress: &mut Progress) -> Result<(bool, usize), Stop> {
        let Attempt {
            region,
            policy,
            collects,
            followed,
            may_capture,
            steps,
        } = self;
        let (prior, prior_facts) = (&progress.findings, &progress.table.facts);
        let store = Local::new(Plan {
            region,
            collects,
            followed,
            may_capture,
            prior,
            prior_facts,
            steps,
        });
        let mut explorer = Abstract::new(
            progress.program,
            progress.layout,
            Allocator::Uniform(policy),
            BOUNDS,
            store,
        );
        // Setting a machine up costs something too.
        explorer.domain.work = progress.layout.lambdas.len() / 8;
        let budget = Budget {
            steps,
            cancelled: progress.cancelled,
        };
        let finished = within_budget(match region {
            None => explorer.explore_top_level(&progress.entry_points, &budget),
            Some(lambda) => explorer.explore_procedure(lambda, &budget),
        })?;
        let (states, work) = (explorer.store.seen.len(), explorer.domain.work);
        let sightings = if finished {
            explorer.sightings()
        } else {
            Sightings::default()
        };
        drop(explorer);
        progress.statistics.steps += work;
        sightings.apply(&mut progress.findings, &mut progress.table);
        Ok((finished, states))
    }
}
