//! Dead arms whose author knows, or hopes, that they do not run.

use expand::Arm;
use ir::{Expr, ExprId, Home};
use standard::{Kinds, Meaning, Model};
use syntax::{SyntaxKind, decode};

use crate::Analysis;
use crate::form::Form;

/// What an author writes in an arm that is not meant to run.
const SURPRISES: &[&str] = &[
    "unexpected",
    "unreachable",
    "impossible",
    "t happen",
    "never happen",
];

/// The first words of the names of procedures that report a fault: `fail`, `warn-user`.
const ALARMS: &[&str] = &["fail", "failure", "warn", "warning", "panic", "bug"];

impl Analysis {
    /// Whether the first thing that the arm has to say is that something has gone wrong. It is then
    /// as good as one that raises an error.
    pub(super) fn only_complains(&self, arm: &Arm) -> bool {
        let Some(around) = self.form(arm.span) else {
            return false;
        };
        // The form around several expressions is the conditional, and no call.
        if around.span() == arm.span && around.head().is_some_and(|head| is_alarm(&head)) {
            return true;
        }
        let mut parts = around
            .descendants()
            .filter(|part| arm.span.contains(part.span()));
        let Some(string) = parts.find(|part| part.kind() == SyntaxKind::String) else {
            return false;
        };
        let text = decode::string(string.token_text()).to_lowercase();
        let mut words = text.split(|character: char| !character.is_alphabetic());
        words.find(|word| !word.is_empty()) == Some("error")
            || SURPRISES.iter().any(|surprise| text.contains(surprise))
    }

    /// Whether the arm is dead for a reason that is plain from the test alone, and that is of a
    /// piece with sample data, switches and defaults.
    pub(super) fn is_incidental_by_its_form(&self, arm: &Arm) -> bool {
        self.is_worked_example(arm.test)
            || self.is_switch_in_a_macro(arm.test)
            || self.is_default(arm)
            || self.is_option_of_a_macro(arm)
            || self.is_catch_all(arm)
            || self.is_coercion(arm.test)
    }

    /// `(if (= 2 2) 3 4)` at the top level, which shows what `if` or `=` does.
    fn is_worked_example(&self, test: ExprId) -> bool {
        // `cond` with `=>` tests a variable of its own.
        let test = match self.value_given_to(test) {
            Some(value) if !self.is_written(test) => value,
            _ => test,
        };
        let Some(call) = self.call(test) else {
            return false;
        };
        // With a test that is no question, `(if (length (list 1)) ...)` is a mistake all the same.
        let is_plain = call.operands.iter().all(|&part| self.is_literal(part));
        self.is_written(test)
            && (is_plain || self.is_boolean(test))
            && self.has_only_samples(call.operands)
            && self.is_at_top_level(test)
    }

    /// Whether these are made of literals and standard procedures, and not of booleans alone.
    fn has_only_samples(&self, operands: &[ExprId]) -> bool {
        let (mut pending, mut has_sample) = (operands.to_vec(), false);
        while let Some(part) = pending.pop() {
            match self.call(part) {
                Some(call) if self.standard_procedure(call.operator).is_some() => {
                    pending.extend(call.operands);
                }
                _ if self.is_literal(part) => has_sample |= !self.is_boolean(part),
                _ if self.standard_procedure(part).is_some() => {}
                _ => return false,
            }
        }
        has_sample
    }

    /// A macro has put in a constant for the test, as one does that is switched off for debugging.
    fn is_switch_in_a_macro(&self, test: ExprId) -> bool {
        let first_part = |&part: &ExprId| match self.program()[part] {
            Expr::If { test: first, .. } | Expr::Or { first, .. } => Some(first),
            _ => None,
        };
        // The constant may stand first in an `and` or an `or`.
        let mut parts = std::iter::successors(Some(test), first_part);
        parts.any(|part| self.is_literal(part) && !self.is_written(part))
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

    /// A literal that a macro puts under a test of its own, as `let-optionals` does with a default.
    /// The user wrote no branch, and could not remove it.
    fn is_option_of_a_macro(&self, arm: &Arm) -> bool {
        self.is_tested_by_a_macro(arm)
            && self.form(arm.span).is_some_and(|form| {
                let copies = self.cursor_on(form).exprs;
                !copies.is_empty() && copies.iter().all(|&copy| self.is_literal(copy))
            })
    }

    /// `(else #f)` after several clauses, which says that none matched.
    fn is_catch_all(&self, arm: &Arm) -> bool {
        let Some(clause) = self.form(arm.span).and_then(|form| form.parent()) else {
            return false;
        };
        let is_clause = |form: &Form| form.is_list();
        // The key of a `case` may be a list too, which at worst costs a report.
        let earlier = clause.earlier_siblings().filter(is_clause).count();
        matches!(self.text(arm.span), "#f" | "#false")
            && clause.head().as_deref() == Some("else")
            && earlier >= 2
    }

    /// The test in `(if (string? url) (parse url) url)`. Such a procedure takes either kind of value
    /// on purpose, whichever its callers give today.
    fn is_coercion(&self, test: ExprId) -> bool {
        let program = self.program();
        let Some(tested) = self.operand_of_type_test(test) else {
            return false;
        };
        let Expr::Variable(variable) = program[tested] else {
            return false;
        };
        // A variable that is bound on the spot has no callers to be lenient with.
        if program[variable].home == Home::TopLevel || self.value_given_to(tested).is_some() {
            return false;
        }
        let parent = self.nesting().outwards(test).next();
        match parent.map(|(_, parent)| program[parent]) {
            Some(Expr::If {
                consequent,
                alternative,
                ..
            }) => [program[consequent], program[alternative]].contains(&program[tested]),
            _ => false,
        }
    }

    fn operand_of_type_test(&self, test: ExprId) -> Option<ExprId> {
        let call = self.call(test)?;
        let meaning = self.standard_procedure(call.operator)?.meaning();
        match (meaning, call.operands) {
            // `not` tests for no type.
            (Meaning::FirstOrder(Model::Test { always, .. }), &[operand])
                if *always != Kinds::FALSE =>
            {
                Some(operand)
            }
            _ => None,
        }
    }

    fn is_literal(&self, expr: ExprId) -> bool {
        matches!(self.program()[expr], Expr::Constant(_))
    }

    fn is_boolean(&self, expr: ExprId) -> bool {
        Kinds::BOOLEAN.contains(self.facts.value(expr).kinds)
    }
}

fn is_alarm(name: &str) -> bool {
    let mut words = name.split(['-', ':', '!']);
    words.next().is_some_and(|word| ALARMS.contains(&word))
}
