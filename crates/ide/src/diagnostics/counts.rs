//! A number of values that their receiver does not take, in `call-with-values` and the forms that
//! stand for it.

use std::collections::BTreeSet;

use flow::Procedure;
use ir::{Expr, ExprId, FileId, LambdaId};
use standard::{Control, Kinds, Meaning, Model};

use super::provoked::Provocations;
use super::{Code, Diagnostic};
use crate::Analysis;
use crate::analysis::Call;
use crate::wording::either;

/// The expressions that are looked at to count one producer's values.
const MAX_EXPRESSIONS: usize = 500;

impl Analysis {
    pub(super) fn miscounted_values(&self, file: FileId) -> Vec<Diagnostic> {
        let program = self.program();
        let is_receiving = |call: &Call| {
            matches!(program[call.operator], Expr::Primitive(row)
                if *row.meaning() == Meaning::Control(Control::CallWithValues))
        };
        let (mut reports, mut working) = (Vec::new(), Vec::new());
        let mut provocations = Provocations::new(self);
        let calls = program.exprs.ids().filter_map(|expr| self.call(expr));
        for call in calls.filter(is_receiving) {
            let span = self.span_of(call.expr);
            if span.file != file || !self.facts.is_reached(call.expr) {
                continue;
            }
            match self.wrong_count(call) {
                Some(message) if !provocations.include(call.expr) => {
                    reports.push(Diagnostic::new(span, Code::WrongArity, message));
                }
                // A form with several receivers makes several calls, of which one is enough to fail.
                _ if self.is_written(call.expr) => working.push(span),
                _ => {}
            }
        }
        reports.retain(|report| !working.contains(&report.span));
        reports.dedup_by_key(|report| report.span);
        reports
    }

    fn wrong_count(&self, call: Call) -> Option<String> {
        let program = self.program();
        let &[producer, consumer] = call.operands else {
            return None;
        };
        let (Expr::Lambda(producer), Expr::Lambda(consumer)) =
            (program[producer], program[consumer])
        else {
            return None;
        };
        let [clause] = &program[consumer].clauses[..] else {
            return None;
        };
        let counts = self.counts_of_values(producer)?;
        let accepts = |&count: &usize| self.accepts(Procedure::Lambda(consumer), count);
        if counts.is_empty() || counts.iter().any(accepts) {
            return None;
        }
        let wanted = program[clause.parameters].len() - usize::from(clause.rest);
        let least = if clause.rest { "at least " } else { "" };
        let values = if wanted == 1 {
            "value is"
        } else {
            "values are"
        };
        let body = self.expr_text(program[producer].clauses.first()?.body);
        let counts: Vec<_> = counts.iter().map(usize::to_string).collect();
        let given = either(&counts);
        Some(format!(
            "{least}{wanted} {values} needed here, but `{body}` gives {given}"
        ))
    }

    /// Each number of values that a procedure can return, if all are known.
    fn counts_of_values(&self, lambda: LambdaId) -> Option<BTreeSet<usize>> {
        let program = self.program();
        let bodies = |lambda: LambdaId| program[lambda].clauses.iter().map(|clause| clause.body);
        let (mut counts, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut pending: Vec<ExprId> = bodies(lambda).collect();
        while let Some(expr) = pending.pop() {
            if !self.has_value(expr) || !seen.insert(expr) {
                continue;
            }
            let value = self.facts.value(expr);
            // Unknown code, and a procedure whose result is unspecified, may return any number.
            let is_open = !value.unknown.is_empty() || value.kinds.contains(Kinds::UNSPECIFIED);
            if is_open || seen.len() > MAX_EXPRESSIONS {
                return None;
            }
            if !value.kinds.contains(Kinds::VALUES) {
                counts.insert(1);
                continue;
            }
            match program[expr] {
                Expr::If {
                    consequent,
                    alternative,
                    ..
                } => pending.extend([consequent, alternative]),
                Expr::Let { body, .. } | Expr::Letrec { body, .. } => pending.push(body),
                Expr::Sequence(parts) => pending.extend(program[parts].last()),
                _ => {
                    let call = self.call(expr)?;
                    match program[call.operator] {
                        Expr::Primitive(row)
                            if *row.meaning() == Meaning::FirstOrder(Model::Values) =>
                        {
                            counts.insert(call.operands.len());
                        }
                        Expr::Variable(callee) => {
                            pending.extend(bodies(program.procedure_in(callee)?))
                        }
                        _ => return None,
                    }
                }
            }
        }
        Some(counts)
    }
}
