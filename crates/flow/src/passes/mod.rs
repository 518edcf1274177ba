//! The quick pass, and the sharper ones that run behind it.

mod cloning;
mod progress;
mod quick;
mod regions;

use ir::Program;

use crate::budget::{Allowance, Stop};
use crate::context::Allocator;
use crate::facts::{Findings, Known, Likely, Links};
use crate::layout::Layout;
use crate::local::Collection;
use crate::options::{Options, Precision, Store, Study};
use progress::Progress;
pub use progress::{Inputs, Statistics};
use quick::Quick;
pub use quick::{solve, trace};

const STUDY_STEPS_WITH_ONE_STORE: Allowance = Allowance {
    fixed: 6_000_000,
    per_expression: 10,
    at_most: usize::MAX,
};
/// Such a machine seldom finishes, however many steps it gets.
const STUDY_STEPS_WITH_MANY_STORES: Allowance = Allowance {
    fixed: 3_000_000,
    per_expression: 10,
    at_most: usize::MAX,
};

pub struct Results {
    pub known: Known,
    pub likely: Likely,
    /// What the quick pass found, if another ran behind it.
    pub unsharpened: Option<Findings>,
    /// The ways through the heap, if they were noted.
    pub links: Option<Links>,
    pub statistics: Statistics,
}

pub fn run(
    program: &Program,
    layout: &Layout,
    options: &Options,
    cancelled: &dyn Fn() -> bool,
) -> Result<Results, Stop> {
    let inputs = Inputs {
        program,
        layout,
        cancelled,
    };
    let Quick {
        mut progress,
        links,
        unreached,
        likely,
    } = quick::run(inputs, options)?;
    let is_quick = options.precision == Precision::Quick;
    let unsharpened = if is_quick {
        None
    } else {
        Some(progress.findings.clone())
    };
    match options.precision {
        Precision::Quick => {}
        Precision::Full => {
            cloning::sharpen(inputs, &mut progress)?;
            regions::sharpen(inputs, &mut progress)?;
        }
        Precision::Study(machine) => study(inputs, &mut progress, machine)?,
    }
    // This comes last, so that no sharper pass takes a value for navigation as proved.
    if let Some(unreached) = unreached {
        progress.findings.add_unreached(unreached);
    }
    Ok(Results {
        known: Known::new(program, progress.table, progress.findings),
        likely,
        unsharpened,
        links,
        statistics: progress.statistics,
    })
}

fn study(
    inputs: Inputs,
    progress: &mut Progress,
    Study { policy, store }: Study,
) -> Result<(), Stop> {
    let size = inputs.layout.preorder.len();
    let collection = match store {
        Store::Global => {
            let allocator = Allocator::Uniform(policy);
            let steps = STUDY_STEPS_WITH_ONE_STORE.steps(size);
            return cloning::sharpen_with(inputs, progress, allocator, quick::BOUNDS, steps)
                .map(drop);
        }
        Store::PerState { collect: true } => Collection::EveryStep,
        Store::PerState { collect: false } => Collection::Never,
    };
    let steps = STUDY_STEPS_WITH_MANY_STORES.steps(size);
    regions::sharpen_program(inputs, progress, policy, collection, steps)
}
