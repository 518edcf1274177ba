//! Calls that are certain to fail: `wrong-arity`, `not-a-procedure` and `wrong-type`.

use ir::{Expr, ExprId, FileId, Span, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use standard::{Kinds, Meaning, Model};

use super::Diagnostic;
use super::failure::Failure;
use crate::Analysis;
use crate::analysis::Call;

/// Each report looks at the code around it, so a file gets no more than this.
const MAX_REPORTS: usize = 200;

impl Analysis {
    pub(super) fn failing_calls(&self, file: FileId) -> Vec<Diagnostic> {
        let happening = || self.written_calls(file).filter(|&call| self.happens(call));
        let mut failing: Vec<(ExprId, Failure)> = happening()
            .filter_map(|call| Some((call.expr, self.failure(call)?)))
            .take(MAX_REPORTS)
            .collect();
        if failing.is_empty() {
            return Vec::new();
        }
        // The text is at fault only if each copy that macros made of it fails.
        let mut working_copies: FxHashMap<Span, usize> = failing
            .iter()
            .map(|&(call, _)| (self.span_of(call), 0))
            .collect();
        for call in happening() {
            if let Some(count) = working_copies.get_mut(&self.span_of(call.expr)) {
                *count += usize::from(self.failure(call).is_none());
            }
        }
        failing.retain(|(call, failure)| {
            working_copies[&self.span_of(*call)] == 0
                && !self.is_guarded(*call, failure.culprit)
                && !self.is_provoked(*call)
        });
        let is_cause = |(position, (call, failure)): &(usize, &(ExprId, Failure))| {
            !failing[..*position]
                .iter()
                .any(|(earlier, cause)| self.follows_from((*call, failure), (*earlier, cause)))
        };
        let report = |(_, (call, failure)): (usize, &(ExprId, Failure))| Diagnostic {
            culprit: Some(failure.culprit),
            ..Diagnostic::new(self.span_of(*call), failure.code, failure.message.clone())
        };
        failing
            .iter()
            .enumerate()
            .filter(is_cause)
            .map(report)
            .collect()
    }

    /// Whether the operator and all operands get values, so that the call is made.
    fn happens(&self, call: Call) -> bool {
        self.facts.is_reached(call.expr)
            && self.has_value(call.operator)
            && call.operands.iter().all(|&operand| self.has_value(operand))
    }

    /// Whether the call is under a test of the culprit that the analysis could not decide or learn from,
    /// such as `(integer? x)` of a flonum. The wrong values may then never come this way.
    fn is_guarded(&self, call: ExprId, culprit: ExprId) -> bool {
        let suspects = self.variables_in(culprit);
        self.nesting()
            .outwards(call)
            .any(|(child, parent)| match self.program()[parent] {
                Expr::If { test, .. } | Expr::Or { first: test, .. } if test != child => {
                    self.outcome(test).is_none() && self.may_sift(test, culprit, &suspects)
                }
                _ => false,
            })
    }

    /// Whether some part of a test may tell the culprit's wrong values apart more finely than the analysis can.
    fn may_sift(&self, test: ExprId, culprit: ExprId, suspects: &FxHashSet<VarId>) -> bool {
        let program = self.program();
        let wrong = self.facts.value(culprit).kinds;
        let is_culprit = |expr: ExprId| {
            matches!(program[expr], Expr::Variable(_)) && program[expr] == program[culprit]
        };
        let mut pending = vec![test];
        while let Some(part) = pending.pop() {
            let call = self.call(part);
            let model =
                call.and_then(
                    |call| match self.standard_procedure(call.operator)?.meaning() {
                        Meaning::FirstOrder(model) => Some((model, call.operands)),
                        _ => None,
                    },
                );
            let sifts = match model {
                _ if is_culprit(part) => false,
                _ if matches!(program[part], Expr::If { .. } | Expr::Or { .. }) => {
                    program.each_child(part, |child| pending.push(child));
                    false
                }
                Some((Model::Test { sometimes, .. }, &[operand])) if is_culprit(operand) => {
                    sometimes.intersects(wrong)
                }
                Some((
                    Model::Test {
                        always: Kinds::FALSE,
                        ..
                    },
                    &[negated],
                )) => {
                    pending.push(negated);
                    false
                }
                Some((Model::Same(_), &[ours, other])) | Some((Model::Same(_), &[other, ours]))
                    if is_culprit(ours) =>
                {
                    self.facts.value(other).kinds.intersects(wrong)
                }
                // Comparing numbers says nothing of their kind.
                Some((Model::Compare(_), operands))
                    if operands.iter().any(|&operand| is_culprit(operand)) =>
                {
                    false
                }
                _ => !self.variables_in(part).is_disjoint(suspects),
            };
            if sifts {
                return true;
            }
        }
        false
    }

    /// The user's variables that an expression reads, other than procedures that it calls by name.
    fn variables_in(&self, expr: ExprId) -> FxHashSet<VarId> {
        let program = self.program();
        let (mut variables, mut pending) = (FxHashSet::default(), vec![expr]);
        while let Some(expr) = pending.pop() {
            match program[expr] {
                Expr::Variable(variable) if program.procedure_in(variable).is_none() => {
                    variables.insert(variable);
                }
                _ => program.each_child(expr, |child| pending.push(child)),
            }
        }
        variables
    }

    /// Whether a call fails only after an earlier one has: one among its operands, or one that has the
    /// same wrong variable and is always evaluated on the way.
    fn follows_from(
        &self,
        (call, failure): (ExprId, &Failure),
        (earlier, cause): (ExprId, &Failure),
    ) -> bool {
        let program = self.program();
        let is_unconditional = |&(child, parent): &(ExprId, ExprId)| match program[parent] {
            Expr::If { test, .. } | Expr::Or { first: test, .. } => child == test,
            Expr::Lambda(_) => false,
            _ => true,
        };
        let surely_inside: FxHashSet<ExprId> = self
            .nesting()
            .outwards(earlier)
            .take_while(is_unconditional)
            .map(|(_, parent)| parent)
            .collect();
        let is_same_variable = matches!(program[cause.culprit], Expr::Variable(variable) if program.procedure_in(variable).is_none())
            && program[cause.culprit] == program[failure.culprit];
        surely_inside.contains(&call)
            || (is_same_variable
                && self
                    .nesting()
                    .outwards(call)
                    .any(|(_, parent)| surely_inside.contains(&parent)))
    }
}
