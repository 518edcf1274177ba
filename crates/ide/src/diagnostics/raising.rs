//! Code that only raises an error. It is there in case the impossible happens, so nobody wants it
//! greyed out. Dead code has no facts, so this reads the program alone.

use ir::{Cause, Expr, ExprId, Home, LambdaId};
use rustc_hash::FxHashMap;

use crate::Analysis;

/// How far to look into an arm and into the procedures that it calls.
const MAX_DEPTH: usize = 40;

/// The standard procedures that give up, other than those called `…error` or `…violation`.
const RAISERS: &[&str] =
    &["raise", "raise-continuable", "raise-exception", "throw", "exit", "emergency-exit", "abort"];

pub(super) struct Raising<'a> {
    analysis: &'a Analysis,
    procedures: FxHashMap<LambdaId, bool>,
}

impl Raising<'_> {
    pub fn new(analysis: &Analysis) -> Raising<'_> {
        Raising { analysis, procedures: FxHashMap::default() }
    }

    /// Whether every way through the expression ends by raising.
    pub fn always(&mut self, expr: ExprId) -> bool {
        self.raises(expr, MAX_DEPTH)
    }

    fn raises(&mut self, expr: ExprId, depth: usize) -> bool {
        let program = self.analysis.program();
        let Some(depth) = depth.checked_sub(1) else { return false };
        match program[expr] {
            Expr::Call(parts) => {
                program[parts].first().is_some_and(|&operator| self.is_raiser(operator, depth))
            }
            Expr::Sequence(parts) => program[parts].iter().any(|&part| self.raises(part, depth)),
            Expr::Let { body, .. } | Expr::Letrec { body, .. } => self.raises(body, depth),
            Expr::If { consequent, alternative, .. } => {
                self.raises(consequent, depth) && self.raises(alternative, depth)
            }
            Expr::Unknown(unknown) => {
                matches!(program[unknown].cause, Cause::Form(name) if names_raiser(name.as_str()))
            }
            _ => false,
        }
    }

    fn is_raiser(&mut self, operator: ExprId, depth: usize) -> bool {
        let program = self.analysis.program();
        if let Some(primitive) = self.analysis.standard_procedure(operator) {
            return names_raiser(primitive.name());
        }
        let Expr::Variable(variable) = program[operator] else { return false };
        // A program's own `syntax-error` often leaves by a continuation, which only its name gives away.
        if program[variable].home == Home::TopLevel && is_called_error(program[variable].name.as_str()) {
            return true;
        }
        let Some(lambda) = program.procedure_in(variable) else { return false };
        if let Some(&known) = self.procedures.get(&lambda) {
            return known;
        }
        self.procedures.insert(lambda, false);
        let raises = program[lambda].clauses.iter().all(|clause| self.raises(clause.body, depth));
        self.procedures.insert(lambda, raises);
        raises
    }
}

fn names_raiser(name: &str) -> bool {
    RAISERS.contains(&name) || is_called_error(name)
}

fn is_called_error(name: &str) -> bool {
    let is_other_verb = ["make-", "log-", "on-", "get-", "print-", "display-", "show-"]
        .iter()
        .any(|verb| name.starts_with(verb));
    !is_other_verb
        && (["error", "errorf", "violation", "violationf"].iter().any(|end| name.ends_with(end))
            || name.starts_with("error:"))
}
