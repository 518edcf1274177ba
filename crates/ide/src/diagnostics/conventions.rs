//! Calls whose literal operands break the callee's rules: a template of `format`, R6RS's `error`.

use ir::{Datum, Expr, ExprId, FileId};

use super::provoked::Provocations;
use super::{Code, Diagnostic};
use crate::Analysis;
use crate::analysis::Call;

/// How many arguments a template takes. `None` if it has a directive on which systems differ.
fn wanted_arguments(template: &str) -> Option<usize> {
    let (mut count, mut characters) = (0, template.chars());
    while characters.any(|character| character == '~') {
        match characters.next()?.to_ascii_lowercase() {
            'a' | 's' | 'd' => count += 1,
            '%' | '~' => {}
            _ => return None,
        }
    }
    Some(count)
}

impl Analysis {
    pub(super) fn broken_conventions(&self, file: FileId) -> Vec<Diagnostic> {
        let mut provocations = Provocations::new(self);
        let report = |call: Call| {
            let row = self.standard_procedure(call.operator)?;
            let message = match (row.key(), row.name()) {
                (_, "format" | "simple-format" | "printf" | "fprintf" | "sprintf") => {
                    self.lacking_arguments(call)?
                }
                ("r6rs:error" | "assertion-violation", name) if call.operands.len() == 1 => {
                    format!(
                        "`{name}` takes who is at fault, and then a message; R7RS's takes the message first"
                    )
                }
                _ => return None,
            };
            let is_a_fault = self.facts.is_reached(call.expr) && !provocations.include(call.expr);
            is_a_fault.then(|| Diagnostic::new(self.span_of(call.expr), Code::WrongArity, message))
        };
        self.written_calls(file).filter_map(report).collect()
    }

    fn lacking_arguments(&self, call: Call) -> Option<String> {
        let string = |&operand: &ExprId| match self.program()[operand] {
            Expr::Constant(datum) => match &self.program()[datum] {
                Datum::String(text) => Some(text),
                _ => None,
            },
            _ => None,
        };
        // A destination may come first, unless that operand may be a template itself.
        let (template, given) = match call.operands {
            [first, given @ ..] if string(first).is_some() => (string(first)?, given),
            [first, second, given @ ..] if !self.may_be_string(*first) => (string(second)?, given),
            _ => return None,
        };
        let wanted = wanted_arguments(template)?;
        let plural = if wanted == 1 { "" } else { "s" };
        (given.len() < wanted).then(|| {
            let given = given.len();
            format!("this template takes {wanted} argument{plural}, but the call gives {given}")
        })
    }

    fn may_be_string(&self, expr: ExprId) -> bool {
        self.facts
            .value(expr)
            .kinds
            .contains(standard::Kinds::STRING)
    }
}
