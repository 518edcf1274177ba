//! Dead arms whose author knows, or hopes, that they do not run.

use expand::Arm;
use ir::{Expr, ExprId};
use standard::Kinds;
use syntax::{SyntaxKind, decode};

use crate::Analysis;

impl Analysis {
    /// Whether the first thing that the arm has to say is that something has gone wrong. It is then
    /// as good as one that raises an error.
    pub(super) fn only_complains(&self, arm: &Arm) -> bool {
        let Some(around) = self.form(arm.span) else {
            return false;
        };
        let mut parts = around
            .descendants()
            .filter(|part| arm.span.contains(part.span()));
        let Some(string) = parts.find(|part| part.kind() == SyntaxKind::String) else {
            return false;
        };
        let text = decode::string(string.token_text()).to_lowercase();
        let mut words = text.split(|character: char| !character.is_alphabetic());
        words.find(|word| !word.is_empty()) == Some("error")
    }

    /// Whether the arm is dead for a reason that is plain from the test alone, and that is of a
    /// piece with sample data, switches and defaults.
    pub(super) fn is_incidental_by_its_form(&self, arm: &Arm) -> bool {
        self.is_worked_example(arm.test)
            || self.is_switch_in_a_macro(arm.test)
            || self.is_default(arm)
    }

    /// `(if (= 2 2) 3 4)` at the top level, which shows what `if` or `=` does.
    fn is_worked_example(&self, test: ExprId) -> bool {
        let Some(call) = self.call(test) else {
            return false;
        };
        let is_sample = |&operand: &ExprId| self.is_literal(operand) && !self.is_boolean(operand);
        self.is_written(test)
            && call
                .operands
                .iter()
                .all(|&operand| self.is_literal(operand))
            && call.operands.iter().any(is_sample)
            && self.is_at_top_level(test)
    }

    /// A macro has put in a constant for the test, as one does that is switched off for debugging.
    fn is_switch_in_a_macro(&self, test: ExprId) -> bool {
        self.is_literal(test) && !self.is_written(test)
    }

    /// The literal in `(or width 8)`.
    fn is_default(&self, arm: &Arm) -> bool {
        let Some((_, parent)) = self.nesting().outwards(arm.test).next() else {
            return false;
        };
        match self.program()[parent] {
            Expr::Or { first, rest } => self.is_literal(rest) && !self.is_boolean(first),
            _ => false,
        }
    }

    fn is_literal(&self, expr: ExprId) -> bool {
        matches!(self.program()[expr], Expr::Constant(_))
    }

    fn is_boolean(&self, expr: ExprId) -> bool {
        Kinds::BOOLEAN.contains(self.facts.value(expr).kinds)
    }
}
