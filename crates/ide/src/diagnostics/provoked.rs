//! Failures that are plainly meant: those under a handler, or in a test for an error.

use ir::{Cause, Expr, ExprId, LambdaId, Span};
use rustc_hash::FxHashMap;

use crate::Analysis;

/// How many calls may lie between a handler and a failure. A handler around a whole program is
/// further away, and excuses nothing.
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

/// Whether a form or procedure with this name expects its operand to fail: `test-error`,
/// `check-exn`, `assert-raises`, `false-if-exception`, `should-fail`.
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
    // Both kinds of word are needed: `error` alone raises, and `check` alone expects success.
    let has_test = words.clone().any(|word| TESTS.contains(&word));
    matches!(
        name,
        "guard" | "catch" | "try" | "condition-case" | "raises?" | "throws?" | "fails?"
    ) || (has_test && words.any(|word| ERRORS.iter().any(|error| word.starts_with(error))))
}

impl Analysis {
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

    fn protected_operand(&self, expr: ExprId) -> Option<ExprId> {
        let call = self.call(expr)?;
        let name = self.standard_procedure(call.operator)?.name();
        call.operands
            .get(CATCHERS.iter().find(|(catcher, _)| *catcher == name)?.1)
            .copied()
    }
}

/// The calls of a program that are meant to fail.
pub(super) struct Provocations<'a> {
    analysis: &'a Analysis,
    /// Whether a procedure is only called to fail, by the calls that may still be followed from it.
    known: FxHashMap<(LambdaId, usize), bool>,
}

impl<'a> Provocations<'a> {
    pub fn new(analysis: &'a Analysis) -> Provocations<'a> {
        Provocations {
            analysis,
            known: FxHashMap::default(),
        }
    }

    pub fn include(&mut self, call: ExprId) -> bool {
        self.is_expected_to_fail(call, MAX_CALLS)
    }

    fn is_expected_to_fail(&mut self, expr: ExprId, calls_left: usize) -> bool {
        let analysis = self.analysis;
        let protects = |(child, parent)| match analysis.program()[parent] {
            // A body runs where it is called. The count falls with each call, so recursion ends.
            Expr::Lambda(lambda) => calls_left > 0 && self.recall(lambda, calls_left - 1),
            _ => analysis.protected_operand(parent) == Some(child),
        };
        analysis.is_in_error_test(analysis.span_of(expr))
            || analysis.nesting().outwards(expr).any(protects)
    }

    fn recall(&mut self, lambda: LambdaId, calls_left: usize) -> bool {
        if let Some(&known) = self.known.get(&(lambda, calls_left)) {
            return known;
        }
        let found = self.is_only_called_to_fail(lambda, calls_left);
        self.known.insert((lambda, calls_left), found);
        found
    }

    fn is_only_called_to_fail(&mut self, lambda: LambdaId, calls_left: usize) -> bool {
        let (analysis, program) = (self.analysis, self.analysis.program());
        // A procedure's calls of itself say nothing about why it was entered.
        let is_outside = |&call: &ExprId| {
            analysis.facts.is_reached(call) && analysis.nesting().owner(call) != Some(lambda)
        };
        let callers = analysis.facts.callers(lambda).iter().copied();
        let mut calls = callers.filter(is_outside).peekable();
        if calls.peek().is_some() {
            // One caller that expects a result makes the failure a fault.
            return calls.all(|call| {
                analysis.protected_operand(call).is_some()
                    || self.is_expected_to_fail(call, calls_left)
            });
        }
        // A test macro that was not found hides its calls, but not what it mentions.
        analysis.facts.escapes(lambda)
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
