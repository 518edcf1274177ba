//! Arms that only raise an error. That they never run is what their author hopes, so they are not
//! reported.

use ir::{Datum, Expr, ExprId, Program, Role};

const RAISERS: &[&str] = &[
    "raise",
    "raise-continuable",
    "raise-exception",
    "throw",
    "exit",
    "emergency-exit",
    "quit",
    "abort",
    "panic",
    "die",
    "fatal",
];

/// Whether a procedure of this name is taken to signal an error.
fn names_raiser(name: &str) -> bool {
    let stem = name.trim_end_matches(['!', '*', 'f']);
    stem.ends_with("error") || stem.ends_with("violation") || RAISERS.contains(&name)
}

/// Whether the expression ends by raising an error, through the user's own procedures too. Whatever
/// comes before that is taken to prepare the report.
pub(super) fn only_raises(program: &Program, expr: ExprId, depth: u32) -> bool {
    let raises = |expr| depth < 8 && only_raises(program, expr, depth + 1);
    let is_constant =
        |expr, wanted: Datum| matches!(program[expr], Expr::Constant(id) if program[id] == wanted);
    match program[expr] {
        Expr::Sequence(parts) => match program[parts] {
            // A value may follow the error, for systems in which it returns.
            [.., before, last] if matches!(program[last], Expr::Constant(_)) => raises(before),
            ref parts => parts.last().is_some_and(|&last| raises(last)),
        },
        Expr::Let { body, .. } | Expr::Letrec { body, .. } => raises(body),
        Expr::Or { first, rest } => is_constant(first, Datum::Boolean(false)) && raises(rest),
        Expr::If {
            consequent,
            alternative,
            ..
        } => {
            raises(consequent)
                && (is_constant(alternative, Datum::Unspecified) || raises(alternative))
        }
        Expr::Unknown(unknown) => {
            matches!(program[unknown].cause, ir::Cause::Form(name) if names_raiser(name.as_str()))
        }
        Expr::Call(parts) => match (program[program[parts][0]], program[parts].get(1)) {
            (Expr::Primitive(row), Some(&operator)) if row.name() == "apply" => {
                is_raiser(program, operator, depth)
            }
            _ => is_raiser(program, program[parts][0], depth),
        },
        _ => false,
    }
}

fn is_raiser(program: &Program, operator: ExprId, depth: u32) -> bool {
    match program[operator] {
        Expr::Primitive(row) => names_raiser(row.name()),
        Expr::Variable(variable) => {
            names_raiser(program[variable].name.as_str())
                || program.procedure_in(variable).is_some_and(|lambda| {
                    match &*program[lambda].clauses {
                        // One that may return is not a raiser, though as an arm a bare check is let
                        // off.
                        [clause] if program[lambda].role == Role::Written && depth < 8 => {
                            !matches!(program[clause.body], Expr::If { .. })
                                && only_raises(program, clause.body, depth + 1)
                        }
                        _ => false,
                    }
                })
        }
        _ => false,
    }
}
