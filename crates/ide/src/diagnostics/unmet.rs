//! Calls that give one of the user's procedures only values which it cannot use, though its other
//! calls are right. The needs come from its body, and the values from the flow.

use faults::{Need, Needs};
use flow::Procedure;
use ir::{ExprId, FileId, LambdaId, VarId};
use rustc_hash::FxHashSet;

use super::conflict::kinds_text;
use super::failure::is_undecided;
use super::provoked::Provocations;
use super::second_opinion::Patience;
use super::{Code, Diagnostic};
use crate::analysis::Call;
use crate::{Analysis, Step};

/// Each is held against all the tests around it, so no more than this are looked into.
const MAX_UNMET: usize = 200;

struct Unmet {
    call: ExprId,
    callee: LambdaId,
    operand: ExprId,
    parameter: VarId,
    need: Need,
}

impl Analysis {
    pub(super) fn add_unmet_needs(
        &self,
        file: FileId,
        needs: &Needs,
        patience: Patience,
        reports: &mut Vec<Diagnostic>,
    ) {
        let (mut unmet, mut working) = (Vec::new(), FxHashSet::default());
        for call in self.written_calls(file).filter(|&call| self.happens(call)) {
            match self.unmet(call, needs) {
                Some(found) => unmet.push(found),
                None => drop(working.insert(self.span_of(call.expr))),
            }
        }
        let mut provocations = Provocations::new(self);
        unmet.retain(|found| {
            let span = self.span_of(found.call);
            // If no call gives the right kind, the use itself fails for every value.
            let given = self.facts.variable(found.parameter).kinds;
            given.intersects(found.need.kinds)
                && !working.contains(&span)
                && !reports.iter().any(|report| span.contains(report.span))
                && !provocations.include(found.call)
        });
        unmet.truncate(MAX_UNMET);
        unmet.retain(|found| !self.is_guarded(found.call, found.operand));
        if unmet.is_empty() {
            return;
        }
        let dispatched = self.dispatched_arguments();
        let certain = self.confirmed(unmet, &dispatched, patience, |varied, found| {
            let call = varied.call(found.call);
            call.is_some_and(|call| varied.happens(call) && varied.unmet(call, needs).is_some())
        });
        reports.extend(certain.iter().map(|found| self.unmet_report(found)));
    }

    /// One callee that may succeed is enough to clear the call.
    fn unmet(&self, call: Call, needs: &Needs) -> Option<Unmet> {
        let operator = self.facts.value(call.operator);
        if is_undecided(operator) || !operator.unknown.is_empty() {
            return None;
        }
        let mut first = None;
        for &procedure in &operator.procedures {
            let Procedure::Lambda(lambda) = procedure else {
                return None;
            };
            first.get_or_insert(self.unmet_of(call, lambda, needs)?);
        }
        first
    }

    fn unmet_of(&self, call: Call, lambda: LambdaId, needs: &Needs) -> Option<Unmet> {
        let program = self.program();
        let [clause] = &program[lambda].clauses[..] else {
            return None;
        };
        let parameters = &program[clause.parameters];
        let required = &parameters[..parameters.len() - usize::from(clause.rest)];
        let mut given = call.operands.iter().zip(required).enumerate();
        given.find_map(|(position, (&operand, &parameter))| {
            let (need, value) = (needs.of(lambda, 0, position)?, self.facts.value(operand));
            let fails = !value.kinds.intersects(need.kinds) && !is_undecided(value);
            fails.then_some(Unmet {
                call: call.expr,
                callee: lambda,
                operand,
                parameter,
                need,
            })
        })
    }

    fn unmet_report(&self, unmet: &Unmet) -> Diagnostic {
        let (callee, needed) = (self.lambda_name(unmet.callee), kinds_text(unmet.need.kinds));
        let name = self.program()[unmet.parameter].name;
        let came = self.what_it_is(unmet.operand);
        let message = format!("`{callee}` needs {needed} for `{name}`, but {came}");
        let step = |by: ExprId| Step {
            span: self.span_of(by),
            message: format!("{needed} is needed here"),
        };
        Diagnostic {
            related: Vec::from_iter(unmet.need.by.map(step)),
            ..Diagnostic::new(self.span_of(unmet.call), Code::WrongType, message)
        }
    }
}
