//! Calls that are certain to fail: `wrong-arity`, `not-a-procedure` and `wrong-type`.

use ir::{Expr, ExprId, FileId, VarId};
use rustc_hash::FxHashSet;
use standard::{Kinds, Meaning, Model};

use super::failure::Failure;
use super::provoked::Provocations;
use super::second_opinion::Patience;
use super::{Code, Diagnostic};
use crate::Analysis;
use crate::analysis::Call;

/// Each failure is held against all the tests around it, so no more than this are looked into.
const MAX_FAILURES: usize = 2000;

impl Analysis {
    pub(super) fn failing_calls(&self, file: FileId, patience: Patience) -> Vec<Diagnostic> {
        let (mut failing, mut working) = (Vec::new(), FxHashSet::default());
        for call in self.written_calls(file) {
            let failure = if self.happens(call) {
                self.failure(call)
            } else if let Some(failure) = self.miscounted(call) {
                Some(failure)
            } else {
                continue;
            };
            match failure {
                Some(failure) => failing.push((call.expr, failure)),
                None => drop(working.insert(self.span_of(call.expr))),
            }
        }
        // The text is at fault only if each copy that macros made of it fails.
        let mut provocations = Provocations::new(self);
        failing.retain(|&(call, _)| {
            !working.contains(&self.span_of(call)) && !provocations.include(call)
        });

        // Failures that are meant were dropped above, so they never use up the limit.
        let mut reports = Vec::new();
        if let Some(&(call, _)) = failing.get(MAX_FAILURES) {
            let message =
                format!("only the first {MAX_FAILURES} failing calls of a file are looked into");
            reports.push(Diagnostic::new(
                self.span_of(call),
                Code::AnalysisLimit,
                message,
            ));
            failing.truncate(MAX_FAILURES);
        }
        failing.retain(|(call, failure)| !self.is_guarded(*call, failure.culprit));
        let mut aftermath = Aftermath::default();
        for (call, failure) in self.certain(failing, patience) {
            // Asked before the call is added, or it would count as following from itself.
            let is_consequence = aftermath.includes(self, call, &failure);
            aftermath.add(self, call, &failure);
            if !is_consequence {
                reports.push(Diagnostic {
                    culprit: Some(failure.culprit),
                    ..Diagnostic::new(self.span_of(call), failure.code, failure.message)
                });
            }
        }
        reports
    }

    /// The failures that do not rest on where a call with several callees goes, in their order.
    fn certain(
        &self,
        failing: Vec<(ExprId, Failure)>,
        patience: Patience,
    ) -> Vec<(ExprId, Failure)> {
        let is_plain = |(call, failure): &(ExprId, Failure)| {
            let operator = self.call(*call).map(|call| call.operator);
            let mut parts = operator.into_iter().chain([failure.culprit]);
            parts.all(|part| self.is_same_for_any_arguments(part))
        };
        let (mut certain, others): (Vec<_>, Vec<_>) = failing.into_iter().partition(is_plain);
        if others.is_empty() {
            return certain;
        }
        let dispatched = self.dispatched_arguments();
        certain.extend(
            self.confirmed(others, &dispatched, patience, |varied, &(call, _)| {
                varied
                    .call(call)
                    .is_some_and(|call| varied.happens(call) && varied.failure(call).is_some())
            }),
        );
        certain.sort_by_key(|&(call, _)| call);
        certain
    }

    fn is_same_for_any_arguments(&self, expr: ExprId) -> bool {
        match self.program()[expr] {
            Expr::Constant(_) | Expr::Primitive(_) | Expr::Lambda(_) => true,
            Expr::Variable(variable) => self.program().procedure_in(variable).is_some(),
            _ => false,
        }
    }

    /// A call that is never made, since an operand does not return, may still be written wrongly. A
    /// bracket that is out of place often makes a recursive call one operand too many.
    fn miscounted(&self, call: Call) -> Option<Failure> {
        if !self.facts.is_reached(call.expr) || !self.is_same_for_any_arguments(call.operator) {
            return None;
        }
        if call
            .operands
            .iter()
            .any(|&operand| self.starts_keywords(operand))
        {
            return None;
        }
        self.wrong_arity(
            call.operator,
            call.operands.len(),
            super::failure::THIS_CALL_GIVES,
        )
    }

    /// Whether the operator and all operands get values, so that the call is made.
    pub(super) fn happens(&self, call: Call) -> bool {
        self.facts.is_reached(call.expr)
            && self.has_value(call.operator)
            && call.operands.iter().all(|&operand| self.has_value(operand))
    }

    /// Whether the call is under a test of the culprit that the analysis could not decide or learn
    /// from, such as `(integer? x)` of a flonum. The wrong values may then never come this way.
    pub(super) fn is_guarded(&self, call: ExprId, culprit: ExprId) -> bool {
        let suspects = self.variables_in(culprit);
        self.nesting()
            .outwards(call)
            .any(|(child, parent)| match self.program()[parent] {
                // A test that always goes one way keeps no value out. A call within the test is not
                // under it.
                Expr::If { test, .. } | Expr::Or { first: test, .. } if test != child => {
                    self.outcome(test).is_none() && self.may_sift(test, culprit, &suspects)
                }
                _ => false,
            })
    }

    /// Whether some part of a test may tell the culprit's wrong values apart more finely than the
    /// analysis can.
    fn may_sift(&self, test: ExprId, culprit: ExprId, suspects: &FxHashSet<VarId>) -> bool {
        let program = self.program();
        let wrong = self.facts.value(culprit).kinds;
        let is_culprit = |expr: ExprId| {
            matches!(program[expr], Expr::Variable(_)) && program[expr] == program[culprit]
        };
        // An assigned variable seems to have at once the values that it has one after another. The
        // wrong ones may be those of another time, and only they may seem to pass the test.
        if let Expr::Variable(variable) = program[culprit]
            && program[variable].assigned
            && self.variables_in(test).contains(&variable)
        {
            return true;
        }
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
                // Testing the variable itself only parts `#f` from the rest, which is exact.
                _ if is_culprit(part) => false,
                _ if matches!(program[part], Expr::If { .. } | Expr::Or { .. }) => {
                    program.each_child(part, |child| pending.push(child));
                    false
                }
                // The predicate holds for only some values of these kinds.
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
                    // `not` sifts exactly when its operand does.
                    pending.push(negated);
                    false
                }
                Some((Model::Same(_), &[ours, other])) | Some((Model::Same(_), &[other, ours]))
                    if is_culprit(ours) =>
                {
                    // Equality with a value of another kind never holds, and so parts nothing.
                    self.facts.value(other).kinds.intersects(wrong)
                }
                // Comparing numbers says nothing of their kind, nor of what they are indices of.
                Some((Model::Compare(_), operands)) => {
                    let is_call = |operand: &&ExprId| self.call(**operand).is_some();
                    pending.extend(operands.iter().filter(is_call));
                    false
                }
                // Any other use of the same variables might, so the doubt goes to silence.
                _ => !self.variables_in(part).is_disjoint(suspects),
            };
            if sifts {
                return true;
            }
        }
        false
    }

    /// The user's variables that an expression reads, other than procedures that it calls by name.
    pub(super) fn variables_in(&self, expr: ExprId) -> FxHashSet<VarId> {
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
}

/// What the failures so far make certain to fail too, and so not worth a report.
#[derive(Default)]
struct Aftermath {
    /// The expressions that cannot be evaluated without one of them.
    spoilt: FxHashSet<ExprId>,
    /// The same, each with the variable whose value was wrong.
    spoilt_by: FxHashSet<(ExprId, VarId)>,
}

impl Aftermath {
    fn add(&mut self, analysis: &Analysis, call: ExprId, failure: &Failure) {
        let is_unconditional =
            |&(child, parent): &(ExprId, ExprId)| match analysis.program()[parent] {
                Expr::If { test, .. } | Expr::Or { first: test, .. } => child == test,
                // Making a procedure does not run its body.
                Expr::Lambda(_) => false,
                _ => true,
            };
        let variable = wrong_variable(analysis, failure);
        for (_, around) in analysis
            .nesting()
            .outwards(call)
            .take_while(is_unconditional)
        {
            self.spoilt.insert(around);
            self.spoilt_by
                .extend(variable.map(|variable| (around, variable)));
        }
    }

    /// Whether a call fails only after an earlier one has: one among its operands, or one that has
    /// the same wrong variable and is always evaluated on the way.
    fn includes(&self, analysis: &Analysis, call: ExprId, failure: &Failure) -> bool {
        self.spoilt.contains(&call)
            || wrong_variable(analysis, failure).is_some_and(|variable| {
                let mut outwards = analysis.nesting().outwards(call);
                outwards.any(|(_, around)| self.spoilt_by.contains(&(around, variable)))
            })
    }
}

fn wrong_variable(analysis: &Analysis, failure: &Failure) -> Option<VarId> {
    let program = analysis.program();
    match program[failure.culprit] {
        Expr::Variable(variable) if program.procedure_in(variable).is_none() => Some(variable),
        _ => None,
    }
}
