//! How many of a file's calls the analysis has an answer for.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use flow::{Facts, Options, Precision};
use ir::{Cause, Expr, ExprId, FileId, Span, Symbol};
use standard::Kinds;

use crate::Analysis;
use crate::analysis::Call;
use crate::cursor::standard_namesake;

/// The calls written in one file that are reached, other than those of a standard procedure by its
/// name. A form with an unknown head is a call of unknown code.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CallCounts {
    pub all: usize,
    /// Those that cannot call unknown code.
    pub known: usize,
    /// Those that can call exactly one procedure.
    pub single_target: usize,
    /// Those for which this analysis names no procedure, not even as a likely one.
    pub without_target: Vec<Span>,
}

impl Analysis {
    /// `is_defined_next_door` says whether another file of the workspace defines a name.
    pub fn call_counts(
        &self,
        file: FileId,
        is_defined_next_door: impl Fn(Symbol) -> bool,
    ) -> CallCounts {
        let navigation = OnceCell::new();
        let has_guesses = self
            .program()
            .unknowns
            .values()
            .any(|unknown| unknown.guess.is_some());
        let has_target = |&expr: &ExprId| {
            if let Some(name) = self.unknown_operator(expr) {
                return standard_namesake(name).is_some() || is_defined_next_door(name);
            }
            let Some(call) = self.call(expr) else {
                return false;
            };
            if !self.facts.value(call.operator).procedures.is_empty() {
                return true;
            }
            if !has_guesses {
                return false;
            }
            // The analysis that gives reports does not look for likely procedures.
            let facts = navigation.get_or_init(|| self.facts_for_navigation());
            !facts.likely_procedures(call.operator).is_empty()
        };
        let mut counts = CallCounts::default();
        for (&span, copies) in &self.counted_calls(file) {
            counts.all += 1;
            if !copies.iter().any(has_target) {
                counts.without_target.push(span);
            }
            let Some(callees) = copies
                .iter()
                .map(|&copy| self.callee_count(copy))
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            counts.known += 1;
            counts.single_target += usize::from(callees.iter().all(|&count| count == 1));
        }
        counts
    }

    /// How many of these calls, in a file that has this number here, have a known or likely callee.
    pub fn count_with_target(&self, file: FileId, calls: &[Span]) -> usize {
        let has_target = |call: &Call| {
            let known = &self.facts.value(call.operator).procedures;
            !known.is_empty() || !self.facts.likely_procedures(call.operator).is_empty()
        };
        let found = self.written_calls(file).filter(has_target);
        let found: BTreeSet<Span> = found.map(|call| self.span_of(call.expr)).collect();
        calls
            .iter()
            .filter(|&&span| found.contains(&Span { file, ..span }))
            .count()
    }

    /// Each call in the text, with the copies of it that macros or including libraries made.
    fn counted_calls(&self, file: FileId) -> BTreeMap<Span, Vec<ExprId>> {
        let program = self.program();
        let mut calls = BTreeMap::<_, Vec<_>>::new();
        for (expr, origin) in program.origins.iter() {
            // A call that a macro made up is not one that the user could ask about.
            if !origin.written || origin.span.file != file || !self.facts.is_reached(expr) {
                continue;
            }
            let counts = match program[expr] {
                Expr::Unknown(unknown) => is_likely_call(program[unknown].cause),
                Expr::Call(parts) => !self.names_standard(program[parts][0]),
                _ => false,
            };
            if counts {
                calls.entry(origin.span).or_default().push(expr);
            }
        }
        calls
    }

    fn names_standard(&self, operator: ExprId) -> bool {
        let program = self.program();
        match program[operator] {
            Expr::Primitive(_) => true,
            // A name that is in doubt is a choice between what it is known to mean and unknown code.
            Expr::If { consequent, .. } if !self.is_written(operator) => {
                self.names_standard(consequent)
            }
            Expr::Variable(variable) => program[variable]
                .definition
                .is_some_and(|value| self.span_of(value).file == FileId::STANDARD),
            _ => false,
        }
    }

    /// `None` if it can call unknown code.
    fn callee_count(&self, call: ExprId) -> Option<usize> {
        let operator = self.facts.value(self.call(call)?.operator);
        (!operator.unknown.contains(Kinds::PROCEDURE)).then_some(operator.procedures.len())
    }

    /// The head of a call, or of a form that is likely to be one, if that name has no binding.
    fn unknown_operator(&self, expr: ExprId) -> Option<Symbol> {
        let program = self.program();
        let call = match program[expr] {
            Expr::Unknown(unknown) => program[unknown].guess?,
            _ => expr,
        };
        let Expr::Unknown(operator) = program[self.call(call)?.operator] else {
            return None;
        };
        match program[operator].cause {
            Cause::Variable(name) => Some(name),
            Cause::Form(_) | Cause::Broken => None,
        }
    }

    fn facts_for_navigation(&self) -> Facts {
        let options = Options {
            precision: Precision::Quick,
            navigation: true,
        };
        flow::analyse(self.program(), &options, &|| false).expect("nothing cancels it")
    }
}

/// Unknown code also stands for what other systems may do, and for `set!` with no value.
fn is_likely_call(cause: Cause) -> bool {
    matches!(cause, Cause::Form(head) if !matches!(head.as_str(), "cond-expand" | "set!"))
}
