//! Arms whose test is reached and never takes them.

use std::cmp::Reverse;

use expand::Arm;
use ir::{Arena, Expr, ExprId, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use standard::Kinds;

use super::second_opinion::Patience;
use super::{Code, Diagnostic, DiagnosticSettings};
use crate::{Analysis, SourceFile};

impl Analysis {
    pub(super) fn dead_branches(
        &self,
        file: &SourceFile,
        settings: &DiagnosticSettings,
        patience: Patience,
    ) -> Vec<Diagnostic> {
        let mut dead = self.dead_arms(file);
        dead.retain(|arm| !self.only_complains(arm));
        if !settings.sample_data {
            dead.retain(|arm| !self.is_incidental_by_its_form(arm));
        }
        if !settings.literal_tests {
            dead.retain(|arm| !self.has_literal_test(arm));
        }
        if dead.is_empty() {
            return Vec::new();
        }

        let incidental = self.incidental_values(settings);
        let mut copies = FxHashMap::<Span, Vec<&Arm>>::default();
        for arm in &self.index().arms {
            copies.entry(arm.span).or_default().push(arm);
        }
        let wanted = self.confirmed(dead, &incidental, patience, |varied, arm| {
            !copies[&arm.span].iter().any(|copy| varied.is_taken(copy))
        });
        let report = |arm: &Arm| {
            let reason = self.reason(arm);
            Diagnostic {
                culprit: Some(reason.culprit),
                ..Diagnostic::new(arm.span, Code::DeadBranch, reason.message)
            }
        };
        wanted.into_iter().map(report).collect()
    }

    /// The outermost arms that cannot run, each piece of text once.
    fn dead_arms(&self, file: &SourceFile) -> Vec<&Arm> {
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
            return dead;
        }
        // An outer arm comes before those inside it, which its report then covers.
        dead.sort_by_key(|arm| (arm.span.start, Reverse(arm.span.end)));
        // A macro may copy an arm, and the text is dead only if no copy is taken.
        let taken: FxHashSet<Span> = arms()
            .filter(|arm| self.is_taken(arm))
            .map(|arm| arm.span)
            .collect();
        let live = self.live_starts(file);
        let mut covered = 0;
        dead.retain(|arm| {
            // A span that is not within the file counts as live, so nothing is said of it.
            let text = live
                .get(arm.span.start as usize..arm.span.end as usize)
                .unwrap_or(&[true]);
            if arm.span.start < covered || taken.contains(&arm.span) || text.contains(&true) {
                return false;
            }
            // Even if this arm is not reported, those inside it are dead for the same reason.
            covered = arm.span.end;
            true
        });
        dead
    }

    fn is_taken(&self, arm: &Arm) -> bool {
        self.has_value(arm.test) && self.outcome(arm.test) != Some(!arm.taken_when)
    }

    pub(super) fn has_value(&self, expr: ExprId) -> bool {
        self.facts.is_reached(expr) && !self.facts.value(expr).kinds.is_empty()
    }

    /// Whether a test is true, if it is reached and always goes the same way.
    pub(crate) fn outcome(&self, test: ExprId) -> Option<bool> {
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
