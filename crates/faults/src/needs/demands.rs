//! The summary of one procedure, for showing to the user.

use ir::{Expr, LambdaId, Program, Role};
use standard::Kinds;

use super::summary::{Body, Summaries};
use super::walk::Phase;
use super::{STEPS_PER_EXPRESSION, solve};

/// Callees are taken in, the nearest first, until they have this many expressions. One that is left
/// out counts as unknown code, which needs nothing and may return anything.
const MAX_EXPRESSIONS: usize = 3000;

/// What holds of every call of one clause, whoever makes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Demands {
    /// For each parameter, what it must be for the call not to fail. Empty if nothing is known.
    pub parameters: Vec<Kinds>,
    /// What it can return. Empty if it never does.
    pub result: Kinds,
}

/// One for each clause. `None` if the procedure is the system's, or too hard to solve.
pub fn demands(program: &Program, lambda: LambdaId) -> Option<Vec<Demands>> {
    let (bodies, size) = with_callees(program, lambda);
    let mut summaries = Summaries::new(&bodies);
    let mut steps = STEPS_PER_EXPRESSION * size;
    for phase in [Phase::Results, Phase::Needs] {
        solve(program, &bodies, &mut summaries, phase, &mut steps)?;
    }
    let demands = |body| {
        let summary = summaries.get(body)?;
        let needs = summary.needs.iter().flatten();
        Some(Demands {
            parameters: needs.map(|need| need.kinds).collect(),
            result: summary.result,
        })
    };
    clauses(program, lambda).map(demands).collect()
}

fn clauses(program: &Program, lambda: LambdaId) -> impl Iterator<Item = Body> {
    (0..program[lambda].clauses.len()).map(move |clause| Body { lambda, clause })
}

/// The clauses of the procedure and of those that it calls by name, and how large they are.
fn with_callees(program: &Program, lambda: LambdaId) -> (Vec<Body>, usize) {
    let (mut bodies, mut size) = (Vec::new(), 0);
    let (mut lambdas, mut next) = (vec![lambda], 0);
    while let Some(&lambda) = lambdas.get(next)
        && size < MAX_EXPRESSIONS
    {
        next += 1;
        if !matches!(program[lambda].role, Role::Written | Role::Derived) {
            continue;
        }
        bodies.extend(clauses(program, lambda));
        let mut pending: Vec<_> = program[lambda].clauses.iter().map(|it| it.body).collect();
        while let Some(expr) = pending.pop() {
            size += 1;
            match program[expr] {
                // Its body runs only if it is called, and then it is a callee.
                Expr::Lambda(_) => continue,
                Expr::Call(parts) => {
                    let callee = match program[program[parts][0]] {
                        Expr::Lambda(callee) => Some(callee),
                        Expr::Variable(variable) => program.procedure_in(variable),
                        _ => None,
                    };
                    if let Some(callee) = callee.filter(|callee| !lambdas.contains(callee)) {
                        lambdas.push(callee);
                    }
                }
                _ => {}
            }
            program.each_child(expr, |child| pending.push(child));
        }
    }
    (bodies, size)
}
