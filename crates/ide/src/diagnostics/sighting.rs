//! A failure that was seen when the script was run, sealed.

use expand::{Dialect, Kind};
use faults::{Seen, Sighting, Value};
use flow::Procedure;
use ir::{Expr, ExprId, FileId};
use standard::{Kinds, Primitive};

use super::conflict::kinds_text;
use super::{Code, Diagnostic};
use crate::{Analysis, Step};

/// The calls that led to a failure are shown up to this many from each end.
const MAX_STEPS: usize = 4;

impl Analysis {
    pub(super) fn add_sighting(
        &self,
        file: FileId,
        cancelled: &dyn Fn() -> bool,
        reports: &mut Vec<Diagnostic>,
    ) {
        if self.expansion.kind == Kind::Library {
            return;
        }
        let Some(sighting) = faults::try_out(self.program(), cancelled) else {
            return;
        };
        let span = self.span_of(sighting.place);
        if span.file != file || self.is_in_error_test(span) || self.may_be_systems(&sighting.seen) {
            return;
        }
        let related = self.way_to(&sighting);
        // A report at the place, or at a call on the way there, is of the same mistake.
        let is_same_mistake = |report: &Diagnostic| {
            let mut steps = report.related.iter().map(|step| step.span);
            span.contains(report.span)
                || steps.any(|step| step == span)
                || related.iter().any(|step| step.span.contains(report.span))
        };
        if reports.iter().any(is_same_mistake) {
            return;
        }
        let (code, what) = self.what_was_seen(&sighting);
        let form = self.span_of(sighting.form);
        let message = if form.contains(span) && sighting.awaited.len() <= 1 {
            what
        } else {
            let line = self.line_of(form);
            format!(
                "{what}, when `{}` on line {line} is run",
                self.excerpt(form)
            )
        };
        reports.push(Diagnostic {
            related,
            ..Diagnostic::new(span, code, message)
        });
    }

    /// Whether a name that is read before its definition may have the system's meaning until then.
    fn may_be_systems(&self, seen: &Seen) -> bool {
        let &Seen::NoValueYet(variable) = seen else {
            return false;
        };
        let variable = &self.program()[variable];
        variable.home == ir::Home::TopLevel && Dialect::some_system_binds(variable.name.as_str())
    }

    fn way_to(&self, sighting: &Sighting) -> Vec<Step> {
        let is_call = |&expr: &ExprId| self.is_written(expr) && self.call(expr).is_some();
        let mut calls: Vec<_> = sighting.awaited.iter().copied().filter(is_call).collect();
        calls.retain(|&call| call != sighting.place && call != sighting.form);
        // A recursion repeats its calls.
        calls.dedup();
        if calls.len() > 2 * MAX_STEPS {
            calls.drain(MAX_STEPS..calls.len() - MAX_STEPS);
        }
        let step = |expr: ExprId, message: &str| Step {
            span: self.span_of(expr),
            message: message.to_owned(),
        };
        let mut steps = Vec::new();
        if sighting.form != sighting.place {
            steps.push(step(sighting.form, "the run starts here"));
        }
        steps.extend(
            calls
                .into_iter()
                .map(|call| step(call, "it makes this call")),
        );
        steps
    }

    /// The text of a part of the failing call, if the value that was seen is that part's.
    fn part_text(&self, sighting: &Sighting, position: usize) -> Option<String> {
        let Expr::Call(parts) = self.program()[sighting.place] else {
            return None;
        };
        let parts = &self.program()[parts];
        let is_direct = position == 0
            || matches!(self.standard_procedure(parts[0]), Some(row) if Some(row) == sighting.seen.primitive());
        let part = *parts.get(position)?;
        let is_plain = is_direct && !sighting.is_inside && self.is_written(part);
        (is_plain && !matches!(self.program()[part], Expr::Constant(_)))
            .then(|| self.expr_text(part))
    }

    /// The procedure that the user called, where one inside it is what failed.
    fn failing_name(&self, sighting: &Sighting, primitive: Primitive) -> String {
        match self.call(sighting.place) {
            Some(call) if sighting.is_inside => self.expr_text(call.operator),
            _ => primitive.name().to_owned(),
        }
    }

    fn what_was_seen(&self, sighting: &Sighting) -> (Code, String) {
        let came = |position: usize, value: &Value| match self.part_text(sighting, position) {
            Some(text) => format!("`{text}` is {}", value_text(value)),
            None => format!("it gets {}", value_text(value)),
        };
        match &sighting.seen {
            Seen::WrongKind {
                primitive, value, ..
            } if sighting.is_inside => {
                let name = self.failing_name(sighting, *primitive);
                (
                    Code::WrongType,
                    format!("`{name}` fails on {}", value_text(value)),
                )
            }
            Seen::WrongKind {
                primitive,
                position,
                needed,
                value,
            } => {
                let (name, needed) = (primitive.name(), kinds_text(*needed));
                let came = came(position + 1, value);
                (
                    Code::WrongType,
                    format!("`{name}` needs {needed}, but {came}"),
                )
            }
            Seen::OutOfRange {
                primitive,
                arguments,
            } => {
                let text =
                    |position: usize| arguments.get(position).map_or(String::new(), value_text);
                let name = self.failing_name(sighting, *primitive);
                let message = format!(
                    "`{name}` gets the index {}, which is outside {}",
                    text(1),
                    text(0)
                );
                (Code::OutOfRange, message)
            }
            Seen::Refused {
                primitive,
                arguments,
                reason,
            } => {
                let name = self.failing_name(sighting, *primitive);
                // A record's procedure has its type and the field's number after the record.
                let shown = if primitive.name().starts_with('%') {
                    1
                } else {
                    arguments.len()
                };
                let values: Vec<_> = arguments.iter().take(shown).map(value_text).collect();
                let reason = reason.trim_end_matches(", got");
                let message = format!("`{name}` fails on {}: {reason}", values.join(" and "));
                (Code::WrongType, message)
            }
            Seen::NotAProcedure(value) => {
                let message = match self.part_text(sighting, 0) {
                    Some(text) => format!("`{text}` is called, but is {}", value_text(value)),
                    None => format!("{} is called, but is not a procedure", value_text(value)),
                };
                (Code::NotAProcedure, message)
            }
            Seen::NotAList(value) => {
                let message = format!(
                    "`apply` needs a list last, but it gets {}",
                    value_text(value)
                );
                (Code::WrongType, message)
            }
            &Seen::ClosureArity(lambda, count) => self.seen_arity(Procedure::Lambda(lambda), count),
            &Seen::PrimitiveArity(row, count) => self.seen_arity(Procedure::Standard(row), count),
            &Seen::NoValueYet(variable) => {
                let name = self.program()[variable].name;
                let message = format!("`{name}` is read before its definition has run");
                (Code::UnboundVariable, message)
            }
            Seen::NoPatternMatches => (
                Code::WrongType,
                "no pattern here matches the value".to_owned(),
            ),
        }
    }

    fn seen_arity(&self, callee: Procedure, count: usize) -> (Code, String) {
        let plural = if count == 1 { "" } else { "s" };
        let usage = self.usage_text(callee);
        let message = format!("`{usage}` is called with {count} argument{plural}");
        (Code::WrongArity, message)
    }
}

fn value_text(Value { kind, text }: &Value) -> String {
    match *kind {
        Kinds::UNSPECIFIED | Kinds::PROCEDURE => kinds_text(*kind),
        Kinds::PAIR | Kinds::NULL | Kinds::SYMBOL => format!("'{text}"),
        _ => text.clone(),
    }
}
