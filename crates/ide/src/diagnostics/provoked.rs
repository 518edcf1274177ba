//! Failures that are plainly meant: those under a handler, or in a test for an error.

use ir::{Cause, Expr, ExprId, LambdaId, Span};

use crate::Analysis;

/// How many calls may lie between a handler and a failure. A handler around a whole program is further
/// away, and excuses nothing.
const MAX_CALLS: usize = 3;

/// The standard procedures that catch, each with the position of the operand that it protects.
const CATCHERS: &[(&str, usize)] = &[
    ("%guard", 0),
    ("with-exception-handler", 1),
    ("catch", 1),
    ("with-throw-handler", 1),
    ("call-with-error-handling", 0),
    ("bind-condition-handler", 2),
    ("ignore-errors", 0),
];

/// Whether a form or procedure with this name expects its operand to fail: `test-error`, `check-exn`,
/// `assert-raises`, `false-if-exception`, `should-fail`.
fn expects_error(name: &str) -> bool {
    const TESTS: &[&str] = &[
        "test", "check", "assert", "expect", "should", "must", "pass", "false", "ignore", "handle",
        "catch", "with",
    ];
    const ERRORS: &[&str] = &[
        "err",
        "raise",
        "throw",
        "fail",
        "exception",
        "exn",
        "violation",
        "condition",
    ];
    let mut words = name.split(['-', '/', ':']);
    let has_test = words.clone().any(|word| TESTS.contains(&word));
    matches!(
        name,
        "guard" | "catch" | "try" | "condition-case" | "raises?" | "throws?" | "fails?"
    ) || (has_test && words.any(|word| ERRORS.iter().any(|error| word.starts_with(error))))
}

impl Analysis {
    pub(super) fn is_provoked(&self, call: ExprId) -> bool {
        self.is_expected_to_fail(call, MAX_CALLS)
    }

    /// Whether the text is an operand of a form whose name says that it expects an error.
    pub(super) fn is_in_error_test(&self, span: Span) -> bool {
        let Some(form) = self.form(span) else {
            return false;
        };
        form.ancestors().any(|operand| {
            // The second item of a `guard` is its handler.
            let position = || {
                operand
                    .earlier_siblings()
                    .filter(|form| form.kind().is_item())
                    .take(2)
                    .count()
            };
            let head = operand
                .parent()
                .and_then(|list| list.head())
                .filter(|head| expects_error(head));
            head.is_some_and(|head| position() > usize::from(head == "guard"))
        })
    }

    fn is_expected_to_fail(&self, expr: ExprId, calls_left: usize) -> bool {
        self.is_in_error_test(self.span_of(expr))
            || self
                .nesting()
                .outwards(expr)
                .any(|(child, parent)| match self.program()[parent] {
                    Expr::Lambda(lambda) => {
                        calls_left > 0 && self.is_only_called_to_fail(lambda, calls_left - 1)
                    }
                    _ => self.protected_operand(parent) == Some(child),
                })
    }

    fn protected_operand(&self, expr: ExprId) -> Option<ExprId> {
        let call = self.call(expr)?;
        let name = self.standard_procedure(call.operator)?.name();
        call.operands
            .get(CATCHERS.iter().find(|(catcher, _)| *catcher == name)?.1)
            .copied()
    }

    fn is_only_called_to_fail(&self, lambda: LambdaId, calls_left: usize) -> bool {
        let program = self.program();
        let is_outside = |call: ExprId| {
            self.facts.is_reached(call) && self.nesting().owner(call) != Some(lambda)
        };
        let mut calls = self
            .facts
            .callers(lambda)
            .iter()
            .copied()
            .filter(|&call| is_outside(call))
            .peekable();
        if calls.peek().is_some() {
            return calls.all(|call| {
                self.protected_operand(call).is_some() || self.is_expected_to_fail(call, calls_left)
            });
        }
        // A test macro that was not found hides its calls, but not what it mentions.
        self.facts.escapes(lambda)
            && program.unknowns.iter().any(|(_, unknown)| {
                matches!(unknown.cause, Cause::Form(name) if expects_error(name.as_str()))
                    && unknown.mentions.iter().any(|&variable| {
                        program[variable]
                            .definition
                            .is_some_and(|value| program[value] == Expr::Lambda(lambda))
                    })
            })
    }
}
