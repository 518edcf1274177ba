//! The quick pass, and the sharper ones that run behind it.

use ir::{Arena, ExprId, Program, VarId};

use crate::context::Allocator;
use crate::domain::Bounds;
use crate::facts::{FactId, FactTable, Findings};
use crate::global::Solver;
use crate::layout::Layout;
use crate::why::Links;
use crate::{
    Budget, Fact, Facts, Options, Policy, Precision, Statistics, Stop, Store, Study, cloning, local,
};

/// The quick pass's budget is this, and so much for each expression. It is far above what real programs
/// need: it exists because 0-CFA is cubic at worst.
const QUICK_STEPS: (usize, usize) = (12_000_000, 10);
const STUDY_STEPS: (usize, usize) = (3_000_000, 10);

/// The larger the program, the sooner its sets of data are widened.
pub fn quick_bounds(layout: &Layout) -> Bounds {
    let size = 100_000 / layout.preorder.len().max(1);
    Bounds {
        symbols: size.clamp(2, 64),
        containers: size.clamp(6, 64),
    }
}

pub fn quick<'p>(program: &'p Program, layout: &'p Layout, trace: bool) -> Solver<'p> {
    Solver::start(
        program,
        layout,
        Allocator::Uniform(Policy::ZeroCfa),
        quick_bounds(layout),
        trace,
    )
}

pub fn quick_budget<'a>(layout: &Layout, cancelled: &'a dyn Fn() -> bool) -> Budget<'a> {
    budget(QUICK_STEPS, layout, cancelled)
}

fn budget<'a>(
    (fixed, each): (usize, usize),
    layout: &Layout,
    cancelled: &'a dyn Fn() -> bool,
) -> Budget<'a> {
    Budget {
        steps: fixed + each * layout.preorder.len(),
        cancelled,
    }
}

/// What the passes so far have established, for the next to sharpen.
pub struct Progress<'p> {
    pub program: &'p Program,
    pub layout: &'p Layout,
    pub cancelled: &'p dyn Fn() -> bool,
    /// The procedures that count as called afterwards with unknown arguments.
    pub entry_points: Vec<VarId>,
    /// How many expressions are in the program's own files. The full pass works for these, so its budgets
    /// grow with them and not with what they import.
    pub own_size: usize,
    pub table: FactTable<'p>,
    pub findings: Findings,
    pub statistics: Statistics,
}

pub fn analyse(
    program: &Program,
    options: &Options,
    cancelled: &dyn Fn() -> bool,
) -> Result<Facts, Stop> {
    let layout = Layout::new(program);
    let trace = options.precision != Precision::Quick && options.navigation;
    let mut solver = quick(program, &layout, trace);
    let quick_budget = quick_budget(&layout, cancelled);
    let entry_points = solver.solve_with_entry_points(&quick_budget)?;
    let mut table = FactTable::new(program);
    let findings = solver.findings(&mut table, None);
    let links = trace.then(|| solver.links(&mut table));
    let statistics = Statistics {
        states: solver.state_count(),
        steps: solver.work(),
        exhausted: false,
    };
    let mut unreached = None;
    if options.navigation {
        // Whatever has been found by the end of the budget is good enough to navigate by.
        within_budget(solver.explore_unreached(&findings, &quick_budget))?;
        unreached = Some(solver.findings(&mut table, Some(&findings)));
    }
    drop(solver);
    let own_size = layout
        .preorder
        .iter()
        .filter(|&&expr| is_own(program, expr))
        .count();
    let mut progress = Progress {
        program,
        layout: &layout,
        cancelled,
        entry_points,
        own_size,
        table,
        findings,
        statistics,
    };
    match options.precision {
        Precision::Quick => {}
        Precision::Full => progress.full()?,
        Precision::Study(study) => progress.study(study)?,
    }
    let Progress {
        table,
        mut findings,
        statistics,
        ..
    } = progress;
    if let Some(unreached) = unreached {
        findings.add_unreached(unreached);
    }
    let mut facts = Facts::new(program, table, findings, links);
    facts.statistics = statistics;
    Ok(facts)
}

pub fn is_own(program: &Program, expr: ExprId) -> bool {
    program
        .own_files
        .binary_search(&program.origins[expr].span.file)
        .is_ok()
}

/// Whether a pass finished. To run out of steps is normal; only cancellation stops the analysis.
pub fn within_budget(outcome: Result<(), Stop>) -> Result<bool, Stop> {
    match outcome {
        Ok(()) => Ok(true),
        Err(Stop::Exhausted) => Ok(false),
        Err(Stop::Cancelled) => Err(Stop::Cancelled),
    }
}

impl Progress<'_> {
    fn full(&mut self) -> Result<(), Stop> {
        let steps = self.statistics.steps + (200_000 + 200 * self.own_size).min(2_000_000);
        for attempt in cloning::ATTEMPTS {
            let allocator = Allocator::Cloning(cloning::limits(self, attempt));
            if self.sharpen(allocator, attempt.bounds(self.layout), steps)? {
                break;
            }
        }
        local::sharpen_regions(self)
    }

    fn study(&mut self, Study { policy, store }: Study) -> Result<(), Stop> {
        let budget = budget(STUDY_STEPS, self.layout, self.cancelled);
        match store {
            Store::Global => self
                .sharpen(
                    Allocator::Uniform(policy),
                    quick_bounds(self.layout),
                    budget.steps,
                )
                .map(drop),
            Store::PerState { collect } => local::sharpen_program(self, policy, collect, &budget),
        }
    }

    /// Runs a machine with a global store, and says whether it finished.
    fn sharpen(
        &mut self,
        allocator: Allocator,
        bounds: Bounds,
        steps: usize,
    ) -> Result<bool, Stop> {
        let mut solver = Solver::start(self.program, self.layout, allocator, bounds, false);
        solver.call_entry_points(&self.entry_points);
        let finished = within_budget(solver.solve(&Budget {
            steps,
            cancelled: self.cancelled,
        }))?;
        self.statistics.states = solver.state_count();
        self.statistics.steps += solver.work();
        self.statistics.exhausted |= !finished;
        if finished {
            let sharper = solver.findings(&mut self.table, None);
            self.findings.sharpen(&mut self.table, sharper);
        }
        Ok(finished)
    }
}

/// The ways through the heap that the quick pass finds, with the facts that they refer to.
pub fn trace(program: &Program) -> (Links, Arena<FactId, Fact>) {
    let layout = Layout::new(program);
    let mut solver = quick(program, &layout, true);
    let mut table = FactTable::new(program);
    let finished = solver
        .solve_with_entry_points(&quick_budget(&layout, &|| false))
        .is_ok();
    (
        if finished {
            solver.links(&mut table)
        } else {
            Links::default()
        },
        table.facts,
    )
}
