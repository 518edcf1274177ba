//! The reports on a file.

mod brackets;
mod code;
mod conflict;
mod conventions;
mod counts;
mod dead_branch;
mod dispatch;
mod failing_call;
mod failure;
mod incidental;
mod intended;
mod placeholder;
mod provoked;
mod reason;
mod report;
mod second_opinion;
mod shapes;
mod sighting;
mod silence;
mod unbound;
mod unmet;
mod unprovided;
mod unused;
mod unused_imports;

pub use code::Code;
use expand::{Problem, ProblemKind};
use flow::Precision;
use ir::{FileId, Span};
pub use report::{Diagnostic, DiagnosticSettings, Fix, Severity};
use second_opinion::Patience;
pub(crate) use silence::DIRECTIVE;

use crate::Analysis;
use crate::wording::one_line;

const MAX_MESSAGE_LENGTH: usize = 500;

/// The reports in a file that get related places. Each is a search of the program.
const MAX_EXPLAINED: usize = 500;

impl Analysis {
    /// The reports on the root or on a file that it includes, in order of place.
    pub fn diagnostics(&self, file: FileId, settings: &DiagnosticSettings) -> Vec<Diagnostic> {
        self.diagnostics_until(file, settings, &|| false)
    }

    /// The same, but some may be missing once `cancelled` holds.
    pub(crate) fn diagnostics_until(
        &self,
        file: FileId,
        settings: &DiagnosticSettings,
        cancelled: &dyn Fn() -> bool,
    ) -> Vec<Diagnostic> {
        self.reports(file, settings, Patience::Thorough(cancelled))
    }

    /// The same, less those that would keep a keystroke waiting.
    pub fn prompt_diagnostics(
        &self,
        file: FileId,
        settings: &DiagnosticSettings,
    ) -> Vec<Diagnostic> {
        self.reports(file, settings, Patience::Prompt)
    }

    fn reports(
        &self,
        file: FileId,
        settings: &DiagnosticSettings,
        patience: Patience,
    ) -> Vec<Diagnostic> {
        let Some(source) = self.file(file) else {
            return Vec::new();
        };
        let problems = self
            .expansion
            .problems
            .iter()
            .filter(|problem| problem.span.file == file);
        let mut reports: Vec<Diagnostic> = problems
            .filter_map(|problem| self.problem(problem))
            .collect();
        reports.extend(self.misspelt_names(file));
        // An unfinished analysis has seen only some of the values, so it proves nothing.
        if self.facts.gave_up {
            let first = source
                .root()
                .items()
                .next()
                .map(|form| form.children().next().unwrap_or(form).span());
            let message = "the flow analysis ran out of steps, so values are unknown here and \
                           nothing is reported from them";
            reports.push(Diagnostic::new(
                first.unwrap_or(Span {
                    file,
                    start: 0,
                    end: 0,
                }),
                Code::AnalysisLimit,
                message.to_owned(),
            ));
        } else {
            let mut from_flow = self.failing_calls(file, patience);
            from_flow.extend(self.broken_conventions(file));
            from_flow.extend(self.miscounted_values(file));
            // Each of these finds again some mistakes that an earlier one has, and leaves those out.
            if let Patience::Thorough(cancelled) = patience
                && self.facts.precision != Precision::Quick
            {
                if let Some(needs) = faults::Needs::solve(self.program()) {
                    self.add_conflicts(file, &needs, &mut from_flow);
                    self.add_unmet_needs(file, &needs, patience, &mut from_flow);
                }
                self.add_sighting(file, cancelled, &mut from_flow);
            }
            if settings.severity(Code::DeadBranch).is_some() {
                from_flow.extend(self.dead_branches(source, settings, patience));
            }
            reports.extend(self.unless_from_placeholder(from_flow));
        }
        // A name is unused for as long as it takes to type its use, so no keystroke waits for this.
        if matches!(patience, Patience::Thorough(_)) && settings.severity(Code::Unused).is_some() {
            reports.extend(self.unused(file));
        }
        brackets::locate(source, &mut reports);
        let silences = silence::silences(source);
        reports.retain_mut(|report| {
            let Some(severity) = settings.severity(report.code) else {
                return false;
            };
            report.severity = severity;
            report.message = one_line(&report.message, MAX_MESSAGE_LENGTH);
            !silences.iter().any(|silence| silence.covers(report))
        });
        reports.sort_by_key(|report| (report.span, report.code));
        // A macro may copy faulty text, and each copy is reported at the same place.
        reports.dedup_by(|later, earlier| (later.span, later.code) == (earlier.span, earlier.code));
        // Last, so that none of the few searches is spent on a report that is not shown.
        self.suggest_names(&mut reports);
        reports
    }

    /// Gives each report the way by which a value gets to its culprit. This is a step of its own
    /// because it can cost as much as the analysis did.
    pub fn explain(&self, reports: &mut [Diagnostic]) {
        let explicable = reports
            .iter_mut()
            .filter_map(|report| Some((report.culprit?, &mut report.related)));
        for (culprit, related) in explicable.take(MAX_EXPLAINED) {
            let Some((words, subject)) =
                self.subjects(self.facts.value(culprit)).into_iter().next()
            else {
                continue;
            };
            *related = self.steps(&words, &self.facts.why(self.program(), culprit, subject));
        }
    }

    fn problem(&self, problem: &Problem) -> Option<Diagnostic> {
        let code = match problem.kind {
            ProblemKind::Syntax => Code::SyntaxError,
            ProblemKind::UnresolvedImport => Code::UnresolvedImport,
            // A test may use an unbound name on purpose, to provoke the error.
            ProblemKind::UnboundVariable if self.is_in_error_test(problem.span) => return None,
            ProblemKind::UnboundVariable => Code::UnboundVariable,
            ProblemKind::Unprovided(_) | ProblemKind::Borrowed => return None,
            ProblemKind::Limit => Code::AnalysisLimit,
        };
        Some(Diagnostic::new(problem.span, code, problem.message.clone()))
    }
}
