//! Calls that reach past the end of a list, vector or string whose making is in plain sight.

use ir::{Datum, Expr, ExprId, Number};
use standard::{Flow, Kinds, Meaning, Model, Primitive};

use super::Code;
use super::failure::Failure;
use crate::Analysis;
use crate::analysis::Call;

impl Analysis {
    pub(super) fn wrong_shape(&self, primitive: Primitive, call: Call) -> Option<Failure> {
        let (&container, others) = call.operands.split_first()?;
        let name = primitive.name();
        let (code, message) = match (name, primitive.meaning()) {
            ("vector-ref" | "vector-set!" | "string-ref" | "string-set!", _) => {
                let index = self.literal_integer(*others.first()?)?;
                let length = self.fixed_length(self.maker(container)?)?;
                if (0..length).contains(&index) {
                    return None;
                }
                let text = self.expr_text(container);
                let message = format!(
                    "`{name}` gets the index {index}, but `{text}` has the length {length}, \
                     and the first index is 0"
                );
                (Code::OutOfRange, message)
            }
            // A list can grow, so it is the analysis that must find no such part.
            (_, Meaning::FirstOrder(Model::Flow(Flow::Field(Kinds::PAIR, ..))))
                if !self.has_value(call.expr) && self.makes_list(self.maker(container)?) =>
            {
                let text = self.expr_text(container);
                let message = format!("`{name}` needs a part that `{text}` does not have");
                (Code::WrongType, message)
            }
            _ => return None,
        };
        // Any test may be one of the length, made through other variables.
        if self.is_under_open_test(call.expr) {
            return None;
        }
        Some(Failure {
            code,
            message,
            culprit: container,
        })
    }

    fn is_under_open_test(&self, expr: ExprId) -> bool {
        let mut outwards = self.nesting().outwards(expr);
        outwards.any(|(child, parent)| match self.program()[parent] {
            Expr::If { test, .. } | Expr::Or { first: test, .. } => {
                test != child && self.outcome(test).is_none()
            }
            _ => false,
        })
    }

    /// The expression itself, or the one value that its variable is ever given.
    fn maker(&self, expr: ExprId) -> Option<ExprId> {
        let program = self.program();
        let Expr::Variable(variable) = program[expr] else {
            return Some(expr);
        };
        if program[variable].assigned {
            return None;
        }
        let definition = program[variable].definition;
        definition.or_else(|| self.value_given_to(expr))
    }

    fn literal_integer(&self, expr: ExprId) -> Option<i64> {
        match self.program()[expr] {
            Expr::Constant(datum) => match self.program()[datum] {
                Datum::Number(Number::Fixnum(integer)) => Some(integer),
                _ => None,
            },
            _ => None,
        }
    }

    fn fixed_length(&self, maker: ExprId) -> Option<i64> {
        if let Expr::Constant(datum) = self.program()[maker] {
            return match &self.program()[datum] {
                Datum::Vector(items) => items.len().try_into().ok(),
                // Some systems index the bytes of a string.
                Datum::String(text) if text.is_ascii() => text.len().try_into().ok(),
                _ => None,
            };
        }
        let call = self.call(maker)?;
        match self.standard_procedure(call.operator)?.name() {
            "vector" => call.operands.len().try_into().ok(),
            "make-vector" | "make-string" => self.literal_integer(*call.operands.first()?),
            _ => None,
        }
    }

    fn makes_list(&self, maker: ExprId) -> bool {
        let Some(call) = self.call(maker) else {
            return matches!(self.program()[maker], Expr::Constant(_));
        };
        let row = self.standard_procedure(call.operator);
        row.is_some_and(|row| matches!(row.name(), "list" | "cons"))
    }
}
