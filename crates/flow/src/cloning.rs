//! Where the full pass spends its contexts: on the procedures at which the quick answer is ambiguous.

use ir::{Arena, LambdaId};

use crate::domain::Bounds;
use crate::facts::FactId;
use crate::layout::Layout;
use crate::passes::{Progress, quick_bounds};

/// No procedure gets more copies than this, however small the program.
const MAX_COPIES: usize = 256;

/// A program counts as having at least, and at most, this many expressions of its own.
const SIZES: (usize, usize) = (1_500, 12_500);

#[derive(Clone, Copy)]
pub struct Attempt {
    /// The addresses to share among the procedures at which several closures meet, for each own expression.
    for_closures: usize,
    /// The same for all procedures.
    for_all: usize,
    /// How many times larger than in the quick pass a set of data may be.
    widening: usize,
}

/// Each is tried only if the one before it runs out of steps.
pub const ATTEMPTS: [Attempt; 2] = [
    Attempt {
        for_closures: 16,
        for_all: 8,
        widening: 4,
    },
    Attempt {
        for_closures: 3,
        for_all: 0,
        widening: 1,
    },
];

impl Attempt {
    pub fn bounds(self, layout: &Layout) -> Bounds {
        let size = quick_bounds(layout).containers * self.widening;
        Bounds {
            symbols: size,
            containers: size,
        }
    }
}

/// How many copies each procedure may have.
pub fn limits(progress: &Progress, attempt: Attempt) -> Arena<LambdaId, u32> {
    let Progress {
        program,
        layout,
        table,
        findings,
        ..
    } = progress;
    let is_ambiguous = |fact: FactId| table.facts[fact].procedures.len() > 1;
    let mut meets = Arena::beside(&layout.lambdas, false);
    let mut in_use = Vec::new();
    for &expr in &layout.preorder {
        let ir::Expr::Lambda(lambda) = program[expr] else {
            continue;
        };
        let (shape, clauses) = (layout.lambdas[lambda], &program[lambda].clauses);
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
    let size = progress.own_size.clamp(SIZES.0, SIZES.1);
    let mut limits = Arena::beside(&layout.lambdas, 0);
    for &lambda in &in_use {
        let for_closures = if meets[lambda] {
            size * attempt.for_closures / meeting
        } else {
            0
        };
        let share = size * attempt.for_all / in_use.len() + for_closures;
        let copies = (share / layout.lambdas[lambda].size as usize).min(MAX_COPIES);
        limits[lambda] = if copies < 2 { 0 } else { copies as u32 };
    }
    limits
}
