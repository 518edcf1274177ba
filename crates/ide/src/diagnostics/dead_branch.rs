//! Arms whose test is reached and never takes them.

use std::cmp::Reverse;

use expand::Arm;
use ir::{Arena, Expr, ExprId, Span};
use rustc_hash::FxHashSet;
use standard::Kinds;

use super::{Code, Diagnostic, DiagnosticSettings};
use crate::{Analysis, SourceFile};

impl Analysis {
    pub(super) fn dead_branches(
        &self,
        file: &SourceFile,
        settings: &DiagnosticSettings,
    ) -> Vec<Diagnostic> {
        let arms = || {
            self.index()
                .arms
                .iter()
                .filter(|arm| arm.span.file == file.id)
        };
        let mut dead: Vec<&Arm> = arms()
            .filter(|arm| self.outcome(arm.test) == Some(!arm.taken_when))
            .collect();
        if dead.is_empty() {
            return Vec::new();
        }
        // An outer arm comes before those inside it, which its report then covers.
        dead.sort_by_key(|arm| (arm.span.start, Reverse(arm.span.end)));
        let is_taken = |arm: &&Arm| {
            self.has_value(arm.test) && self.outcome(arm.test) != Some(!arm.taken_when)
        };
        // A macro may copy an arm, and the text is dead only if no copy is taken.
        let taken: FxHashSet<Span> = arms().filter(is_taken).map(|arm| arm.span).collect();
        let live = self.live_starts(file);

        let mut reports = Vec::new();
        let mut covered = 0;
        for arm in dead {
            // A span that is not within the file counts as live, so nothing is said of it.
            let text = live
                .get(arm.span.start as usize..arm.span.end as usize)
                .unwrap_or(&[true]);
            if arm.span.start < covered || taken.contains(&arm.span) || text.contains(&true) {
                continue;
            }
            // Even if the settings hide this arm, those inside it are dead for the same reason.
            covered = arm.span.end;
            if settings.literal_tests || !self.has_literal_test(arm) {
                let reason = self.reason(arm);
                reports.push(Diagnostic {
                    culprit: Some(reason.culprit),
                    ..Diagnostic::new(arm.span, Code::DeadBranch, reason.message)
                });
            }
        }
        reports
    }

    pub(super) fn has_value(&self, expr: ExprId) -> bool {
        self.facts.is_reached(expr) && !self.facts.value(expr).kinds.is_empty()
    }

    /// Whether a test is true, if it is reached and always goes the same way.
    pub(super) fn outcome(&self, test: ExprId) -> Option<bool> {
        let kinds = self.facts.value(test).kinds;
        // A system may use any value for an unspecified one, and may cut several values down to the
        // first.
        if !self.has_value(test) || kinds.intersects(Kinds::UNSPECIFIED | Kinds::VALUES) {
            return None;
        }
        // The kinds cover every value that can occur, and only `#f` is false.
        if kinds == Kinds::FALSE {
            Some(false)
        } else {
            (!kinds.contains(Kinds::FALSE)).then_some(true)
        }
    }

    /// For each byte of the file, whether an expression that may run starts there. A macro may have
    /// put a copy of an arm's text under no test at all, or handed one to unknown code.
    fn live_starts(&self, file: &SourceFile) -> Vec<bool> {
        let program = self.program();
        let mut guessed = Arena::beside(&program.exprs, false);
        if !program.unknowns.is_empty() {
            // Unknown code may run any of its parts. This order meets a parent before its children.
            for (expr, shape) in program.exprs.iter().rev() {
                if guessed[expr]
                    || (matches!(shape, Expr::Unknown(_)) && self.facts.is_reached(expr))
                {
                    program.each_child(expr, |child| guessed[child] = true);
                }
            }
        }
        let mut live = vec![false; file.text.len() + 1];
        for &(span, expr) in &self.index().forms {
            if span.file == file.id && (self.facts.is_reached(expr) || guessed[expr]) {
                live[file.text.len().min(span.start as usize)] = true;
            }
        }
        live
    }
}
