//! What each procedure needs of its arguments, and the calls that cannot give it.
//!
//! This follows Lindahl and Sagonas, *Practical Type Inference Based on Success Typings*. Each
//! procedure is walked with unknown arguments. A use such as `(car x)` shows what `x` must have been
//! for the walk to get past it. So nothing here depends on who calls, and a conflict is a failure
//! whenever it is reached.

mod branches;
mod calls;
mod demands;
mod knowledge;
mod rows;
mod summary;
mod walk;

use ir::{ExprId, LambdaId, Program, Role, VarId};
use rustc_hash::FxHashSet;
use standard::Kinds;

pub use demands::{Demands, demands};
use summary::{Body, Summaries};
use walk::{Phase, Walk};

/// The work allowed for each expression of the program. Nearly all take under ten steps.
const STEPS_PER_EXPRESSION: usize = 60;

/// What a call does with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Called,
    /// It is the argument at this position, of a standard procedure.
    Argument(usize),
    /// It is the argument at this position of one of the user's, and becomes this parameter.
    Parameter(usize, VarId),
    /// Another operand of the call uses the same variable as something else.
    Beside,
}

/// A value that is never of a kind that its use needs.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub call: ExprId,
    pub culprit: ExprId,
    pub used: Use,
    pub needed: Kinds,
    /// The call that fails in the end, which may be in another procedure.
    pub needed_by: ExprId,
    pub found: Kinds,
    /// The test or the use that showed what the culprit is, if it is a variable.
    pub shown_by: Option<ExprId>,
}

/// What one parameter must be.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub kinds: Kinds,
    /// The use that needs it.
    pub by: Option<ExprId>,
}

/// The summaries of the procedures in a program's own files.
pub struct Needs<'a> {
    program: &'a Program,
    bodies: Vec<Body>,
    summaries: Summaries,
}

impl<'a> Needs<'a> {
    /// `None` if the steps run out. Short of its fixed point, a summary lacks ways to return, and
    /// so would blame good calls.
    pub fn solve(program: &'a Program) -> Option<Needs<'a>> {
        let bodies = own_bodies(program);
        let mut summaries = Summaries::new(&bodies);
        let mut steps = STEPS_PER_EXPRESSION * program.exprs.len();
        for phase in [Phase::Results, Phase::Needs] {
            solve(program, &bodies, &mut summaries, phase, &mut steps)?;
        }
        Some(Needs {
            program,
            bodies,
            summaries,
        })
    }

    pub fn of(&self, lambda: LambdaId, clause: usize, position: usize) -> Option<Need> {
        let summary = self.summaries.get(Body { lambda, clause })?;
        let known = summary.needs.as_ref()?.get(position)?;
        Some(Need {
            kinds: known.kinds,
            by: known.shown_by,
        })
    }

    /// The conflicts, and the calls that can get past their operands.
    pub fn conflicts(&self) -> (Vec<Conflict>, FxHashSet<ExprId>) {
        let mut walk = Walk::new(self.program, &self.summaries, Phase::Conflicts);
        for &body in &self.bodies {
            walk.body(body);
        }
        for &form in &self.program.forms {
            if is_own(self.program, form) {
                walk.top_level(form);
            }
        }
        (walk.conflicts, walk.passed)
    }
}

fn is_own(program: &Program, expr: ExprId) -> bool {
    let file = program.origins[expr].span.file;
    program.own_files.binary_search(&file).is_ok()
}

fn own_bodies(program: &Program) -> Vec<Body> {
    let clauses = |lambda: LambdaId| {
        let count = program[lambda].clauses.len();
        (0..count).map(move |clause| Body { lambda, clause })
    };
    let is_users =
        |&lambda: &LambdaId| matches!(program[lambda].role, Role::Written | Role::Derived);
    let bodies = program.lambdas.ids().filter(is_users).flat_map(clauses);
    bodies
        .filter(|body| is_own(program, body.of(program).body))
        .collect()
}

/// Grows the summaries to their least fixed point. `None` if the steps run out first.
fn solve(
    program: &Program,
    bodies: &[Body],
    summaries: &mut Summaries,
    phase: Phase,
    steps: &mut usize,
) -> Option<()> {
    let mut waiting: Vec<Body> = bodies.iter().rev().copied().collect();
    let mut is_waiting: FxHashSet<Body> = bodies.iter().copied().collect();
    while let Some(body) = waiting.pop() {
        is_waiting.remove(&body);
        let mut walk = Walk::new(program, summaries, phase);
        let found = walk.body(body);
        *steps = steps.checked_sub(walk.steps)?;
        for callee in walk.callees {
            summaries.add_caller(callee, body);
        }
        if summaries.grow(body, found) {
            let callers = summaries.callers(body).iter();
            waiting.extend(callers.filter(|&&caller| is_waiting.insert(caller)));
        }
    }
    Some(())
}
