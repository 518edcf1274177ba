//! Code actions, from the outcomes that are at hand.

use std::sync::Arc;

use ir::Span;

use super::view::Pass;
use super::{Failure, Outcome, View};
use crate::{Action, Code, Diagnostic, Indent};

/// A selection may hold hundreds of reports, and a menu has room for few.
const MAX_REPORTS: usize = 20;

/// The actions for one report, or for none.
pub struct Actions {
    pub outcome: Arc<Outcome>,
    pub report: Option<Diagnostic>,
    pub actions: Vec<Action>,
}

impl View<'_> {
    /// For the reports that touch these bytes, and for a name there that lacks its import.
    pub fn fixes(&self, start: u32, end: u32, indent: Indent) -> Result<Vec<Actions>, Failure> {
        let mut found = Vec::new();
        if let Some(outcome) = self.published()? {
            let (analysis, all) = (outcome.analysis()?, outcome.diagnostics());
            let touched = all
                .iter()
                .filter(|it| it.span.start <= end && start <= it.span.end);
            for report in touched.take(MAX_REPORTS) {
                let mut actions = analysis.fixes(report, all, indent);
                if report.code == Code::UnboundVariable {
                    let mut imports = self.imports_of_name(&outcome, report.span.start)?;
                    imports.retain(|it| actions.iter().all(|other| other.title != it.title));
                    // The last action silences the report.
                    let place = actions.len().saturating_sub(1);
                    actions.splice(place..place, imports);
                }
                found.push(Actions {
                    outcome: outcome.clone(),
                    report: Some(report.clone()),
                    actions,
                });
            }
        }
        // A script or a Guile module may get a name from elsewhere, so few of those are reported.
        let mut reports = found.iter().filter_map(|it| it.report.as_ref());
        if !reports.any(|it| it.code == Code::UnboundVariable) {
            let outcome = self.outcome_around(start)?;
            found.push(Actions {
                actions: self.imports_of_name(&outcome, start)?,
                outcome,
                report: None,
            });
        }
        Ok(found)
    }

    pub fn refactorings(&self, start: u32, end: u32, indent: Indent) -> Result<Actions, Failure> {
        let outcome = self.outcome_around(start)?;
        let file = outcome.file();
        let selection = Span { file, start, end };
        Ok(Actions {
            actions: outcome.analysis()?.refactorings(selection, indent),
            outcome,
            report: None,
        })
    }

    fn outcome_around(&self, offset: u32) -> Result<Arc<Outcome>, Failure> {
        self.outcome_for(expand::Focus::At(offset))
    }

    /// The outcome whose reports the user sees. That with the importers would have to find its own
    /// anew, which takes as long as an analysis.
    fn published(&self) -> Result<Option<Arc<Outcome>>, Failure> {
        let job = self.live_job()?;
        let mut kept = [Pass::Full, Pass::Quick].into_iter();
        match kept.find_map(|pass| self.store.current(pass, job)) {
            // An editor asks again once the reports on this text have come.
            None if job.document.is_large() => Ok(None),
            None => self.outcome().map(Some),
            found => Ok(found),
        }
    }
}
