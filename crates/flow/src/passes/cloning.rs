//! The first part of the full pass: the machine with one store again, with copies of procedures.
//! Most go to the procedures at which the quick answer is ambiguous.

use std::ops::RangeInclusive;

use ir::{Arena, LambdaId};

use super::progress::{Inputs, Progress};
use super::quick;
use crate::budget::{Allowance, Stop, within_budget};
use crate::context::Allocator;
use crate::domain::Bounds;
use crate::facts::FactId;
use crate::global::{Solver, Tracing};

/// No procedure gets more copies than this, however small the program.
const MAX_COPIES: usize = 256;

/// A program counts as having at least, and at most, this many expressions of its own.
const SIZES: RangeInclusive<usize> = 1_500..=4_500;

#[derive(Clone, Copy)]
struct Attempt {
    /// The most own expressions of a program on which it is made.
    max_size: usize,
    /// The addresses to share among the procedures at which several closures meet, for each own
    /// expression.
    for_closures: usize,
    /// The same for all procedures.
    for_all: usize,
    bounds: Bounds,
    /// The steps that it may take beyond as many as the quick pass took.
    steps: Allowance,
}

/// Each is tried only if the one before it is left out or runs out of steps.
const ATTEMPTS: [Attempt; 2] = [
    Attempt {
        // In a larger program few procedures would get a copy, and each copy's objects would have to
        // be read by all the others.
        max_size: 20_000,
        for_closures: 16,
        for_all: 8,
        bounds: Bounds {
            symbols: 128,
            containers: 48,
        },
        steps: Allowance {
            fixed: 600_000,
            per_expression: 400,
            at_most: 3_500_000,
        },
    },
    Attempt {
        max_size: usize::MAX,
        for_closures: 3,
        for_all: 0,
        bounds: quick::BOUNDS,
        steps: Allowance {
            fixed: 200_000,
            per_expression: 200,
            at_most: 1_000_000,
        },
    },
];

/// Each attempt repeats the quick pass's work, so without this a program that is hard for that pass
/// would pay for it three times.
const STEPS_WITH_QUICK_PASS: Allowance = Allowance {
    fixed: 5_500_000,
    per_expression: 20,
    at_most: usize::MAX,
};

pub fn sharpen(inputs: Inputs, progress: &mut Progress) -> Result<(), Stop> {
    let (quick_steps, own_size) = (progress.statistics.steps, inputs.own_size());
    let end = STEPS_WITH_QUICK_PASS.steps(own_size);
    let wanted = |attempt: &Attempt| quick_steps + attempt.steps.steps(own_size);
    for (index, &attempt) in ATTEMPTS.iter().enumerate() {
        if own_size > attempt.max_size {
            continue;
        }
        // A later attempt is likelier to finish, so an earlier one must not use up its steps.
        let reserved: usize = ATTEMPTS[index + 1..].iter().map(wanted).sum();
        let left = end.saturating_sub(progress.statistics.steps + reserved);
        // With copies, a machine seldom finishes in fewer steps than it took without.
        if left < quick_steps {
            progress.statistics.exhausted = true;
            continue;
        }
        let allocator = Allocator::Cloning(limits(inputs, progress, attempt, own_size));
        let steps = left.min(wanted(&attempt));
        if sharpen_with(inputs, progress, allocator, attempt.bounds, steps)? {
            break;
        }
    }
    Ok(())
}

/// Runs a machine with a global store, and says whether it finished.
pub fn sharpen_with(
    inputs: Inputs,
    progress: &mut Progress,
    allocator: Allocator,
    bounds: Bounds,
    steps: usize,
) -> Result<bool, Stop> {
    let mut solver = Solver::start(
        inputs.program,
        inputs.layout,
        allocator,
        bounds,
        Tracing::Off,
    );
    // Both machines must assume the same callers, or their facts could not be intersected.
    solver.call_entry_points(&progress.entry_points);
    let finished = within_budget(solver.solve(&inputs.budget(steps)))?;
    progress.statistics.states = solver.state_count();
    progress.statistics.steps += solver.work();
    progress.statistics.exhausted |= !finished;
    // Short of its fixed point a machine has not seen all that can happen, so it proves nothing.
    if finished {
        let sharper = solver.findings(&mut progress.table, None);
        progress.findings.sharpen(&mut progress.table, sharper);
    }
    Ok(finished)
}

/// How many copies each procedure may have.
fn limits(
    inputs: Inputs,
    progress: &Progress,
    attempt: Attempt,
    own_size: usize,
) -> Arena<LambdaId, u32> {
    let Inputs {
        program, layout, ..
    } = inputs;
    let Progress {
        table, findings, ..
    } = progress;
    let is_ambiguous = |fact: FactId| table.facts[fact].procedures.len() > 1;
    let mut meets = Arena::beside(&layout.lambdas, false);
    let mut in_use = Vec::new();
    for &expr in &layout.preorder {
        let ir::Expr::Lambda(lambda) = program[expr] else {
            continue;
        };
        let (shape, clauses) = (layout.lambdas[lambda], &program[lambda].clauses);
        // The system's code is copied for each call anyway, and unreached code needs no copy.
        if shape.provided || !clauses.iter().any(|clause| findings.reached[clause.body]) {
            continue;
        }
        // A procedure inside a copied one needs copies too, or its free variables meet again.
        meets[lambda] = shape.parent.is_some_and(|parent| meets[parent])
            || clauses.iter().any(|clause| {
                is_ambiguous(findings.values[clause.body])
                    || program[clause.parameters]
                        .iter()
                        .any(|&parameter| is_ambiguous(findings.variables[parameter]))
            });
        in_use.push(lambda);
    }
    let meeting = in_use.iter().filter(|&&lambda| meets[lambda]).count();
    let size = own_size.clamp(*SIZES.start(), *SIZES.end());
    let mut limits = Arena::beside(&layout.lambdas, 0);
    for &lambda in &in_use {
        let for_closures = if meets[lambda] {
            size * attempt.for_closures / meeting
        } else {
            0
        };
        let share = size * attempt.for_all / in_use.len() + for_closures;
        // Shares are of addresses, so a large procedure gets fewer copies.
        let copies = (share / layout.lambdas[lambda].size as usize).min(MAX_COPIES);
        limits[lambda] = if copies < 2 { 0 } else { copies as u32 };
    }
    limits
}
