//! What the passes so far have established, for the next to sharpen.

use ir::{ExprId, Program, VarId};

use crate::budget::Budget;
use crate::facts::{FactTable, Findings};
use crate::layout::Layout;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// The states of the last machine that ran over the whole program.
    pub states: usize,
    /// The work of all passes, in the units of their budgets.
    pub steps: usize,
    /// Whether a machine that runs over the whole program behind the quick pass lacked the steps
    /// to finish. Most programs have some region that is too large, so those do not count.
    pub exhausted: bool,
}

/// What every pass is given, and none changes.
#[derive(Clone, Copy)]
pub struct Inputs<'p> {
    pub program: &'p Program,
    pub layout: &'p Layout,
    pub cancelled: &'p dyn Fn() -> bool,
}

impl<'p> Inputs<'p> {
    pub fn budget(self, steps: usize) -> Budget<'p> {
        Budget {
            steps,
            cancelled: self.cancelled,
        }
    }

    /// Whether an expression is in the program for its own sake, and not only by an import.
    pub fn is_own(self, expr: ExprId) -> bool {
        let file = self.program.origins[expr].span.file;
        self.program.own_files.binary_search(&file).is_ok()
    }

    /// The full pass works for the program's own expressions, so its budgets grow with their
    /// number.
    pub fn own_size(self) -> usize {
        let all = self.layout.preorder.iter();
        all.filter(|&&expr| self.is_own(expr)).count()
    }
}

pub struct Progress<'p> {
    /// The procedures that count as called afterwards with unknown arguments.
    pub entry_points: Vec<VarId>,
    pub table: FactTable<'p>,
    pub findings: Findings,
    pub statistics: Statistics,
}
