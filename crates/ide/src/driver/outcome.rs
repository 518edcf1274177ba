//! What a job gave, and whether that still stands.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use expand::Kind;
use ir::{FileId, Span};

use super::reading::Inputs;
use super::{Failure, Job, Settings, contain_panic};
use crate::workspace::{Document, MAX_REPORTING_BYTES, Reach, Roots};
use crate::{Analysis, Code, Diagnostic, DiagnosticSettings, Position};

/// The most reports of one code on one file. Editors stall on many thousands.
const MAX_REPORTS: usize = 1000;

#[derive(Clone, Copy, Debug, Default)]
pub struct Timings {
    pub reading: Duration,
    pub expansion: Duration,
    pub analysis: Duration,
}

/// An analysis or a failure, with all that it depended on.
pub struct Outcome {
    pub document: Arc<Document>,
    pub analysis: Result<Analysis, Failure>,
    pub timings: Timings,
    pub(super) settings: Arc<Settings>,
    pub(super) reach: Reach,
    pub(super) options: flow::Options,
    /// The position that the job was for, if it was for one.
    pub(super) offset: Option<u32>,
    pub(super) roots: Roots,
    pub(super) inputs: Inputs,
    pub(super) diagnostics: OnceLock<Vec<Diagnostic>>,
}

impl Outcome {
    /// The number of the file that the job was for.
    pub fn file(&self) -> FileId {
        self.inputs.id(&self.document).unwrap_or(FileId(0))
    }

    pub fn position(&self, offset: u32) -> Position {
        Position {
            file: self.file(),
            offset,
        }
    }

    /// `None` for the prelude.
    pub fn document_of(&self, file: FileId) -> Option<&Arc<Document>> {
        if file == self.file() {
            Some(&self.document)
        } else {
            self.inputs.documents.get(file.0 as usize)
        }
    }

    pub(super) fn file_of(&self, document: &Document) -> Option<FileId> {
        self.inputs.id(document)
    }

    pub fn kind(&self) -> Option<Kind> {
        self.analysis
            .as_ref()
            .ok()
            .map(|analysis| analysis.expansion.kind)
    }

    /// Whether a focus left out some of the text, so that it can answer only what it was made for.
    pub(super) fn is_partial(&self) -> bool {
        self.analysis
            .as_ref()
            .is_ok_and(|analysis| analysis.expansion.is_partial)
    }

    pub(super) fn has_facts(&self) -> bool {
        self.analysis
            .as_ref()
            .is_ok_and(|analysis| !analysis.facts.gave_up)
    }

    /// In order of place. A failure is itself a report.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics
            .get_or_init(|| self.diagnostics_or_failure(&|| false))
    }

    /// Finds the reports now, so that an edit can stop the work. `None` if one did.
    pub(super) fn settle(&self, cancelled: &dyn Fn() -> bool) -> Option<()> {
        if self.diagnostics.get().is_none() {
            let diagnostics = self.diagnostics_or_failure(cancelled);
            // Some may be missing, so they are not kept.
            if cancelled() {
                return None;
            }
            self.diagnostics.get_or_init(|| diagnostics);
        }
        Some(())
    }

    fn diagnostics_or_failure(&self, cancelled: &dyn Fn() -> bool) -> Vec<Diagnostic> {
        contain_panic(|| self.find_diagnostics(cancelled)).unwrap_or_else(|failure| {
            Vec::from_iter(self.limit_on_file(format!("not analysed: {failure}")))
        })
    }

    fn find_diagnostics(&self, cancelled: &dyn Fn() -> bool) -> Result<Vec<Diagnostic>, Failure> {
        if self.is_partial() {
            return Ok(Vec::new());
        }
        let settings = &self.settings.diagnostics;
        let mut reports = match self.reach {
            Reach::Owners => self.analysis()?.prompt_diagnostics(self.file(), settings),
            _ => self
                .analysis()?
                .diagnostics_until(self.file(), settings, cancelled),
        };
        // A file that was left out might take the branch, or pass another value.
        if self.roots.are_partial || self.stood_alone() {
            reports.retain(|report| !report.code.is_from_flow());
        }
        // What the quick pass leaves out, the full one is about to add.
        if self.roots.are_partial && self.reach != Reach::Owners {
            let message = format!(
                "the files that include or load this one come to over {} MiB, so some were left \
                 out, and no dead branch or failing call is reported here",
                MAX_REPORTING_BYTES >> 20
            );
            reports.splice(0..0, self.limit_on_file(message));
        }
        if self.stood_alone() {
            let message = "the file that includes this one does so only in code that is not \
                expanded, so this one was read by itself, and no dead branch or failing call is \
                reported here";
            reports.splice(0..0, self.limit_on_file(message.to_owned()));
        }
        Ok(abridged(reports, settings))
    }

    fn limit_on_file(&self, message: String) -> Option<Diagnostic> {
        let start = Span {
            file: self.file(),
            start: 0,
            end: 0,
        };
        limit(start, message, &self.settings.diagnostics)
    }

    /// The reports with their related places, which can cost as much as the analysis did.
    pub(super) fn explained_diagnostics(&self) -> Vec<Diagnostic> {
        let explained = contain_panic(|| {
            let mut diagnostics = self.diagnostics().to_vec();
            self.analysis()?.explain(&mut diagnostics);
            Ok(diagnostics)
        });
        explained.unwrap_or_else(|_| self.diagnostics().to_vec())
    }

    /// Whether the file was expanded by itself, because its owners turned out not to read it.
    fn stood_alone(&self) -> bool {
        self.analysis
            .as_ref()
            .is_ok_and(|analysis| analysis.root != FileId(0))
    }

    /// Whether its expansion is the one that a job for `document` would make from these roots.
    pub(super) fn covers(&self, document: &Document, roots: &[Arc<Document>]) -> bool {
        let (Ok(analysis), Some(file)) = (&self.analysis, self.inputs.id(document)) else {
            return false;
        };

        are_same(&self.roots.documents, roots)
            && !self.is_partial()
            && analysis.expansion.files.contains(&file)
            && (!self.stood_alone() || file == self.file())
    }

    pub(super) fn was_cancelled(&self) -> bool {
        matches!(self.analysis, Err(Failure::Cancelled))
    }

    /// Whether running its job again, on the workspace and the text of `now`, would give the same.
    pub(super) fn is_current(&self, now: Job) -> bool {
        let is_current = || {
            let roots = now.finder().roots(now.document, self.reach);
            Arc::ptr_eq(&self.document, now.document)
                && self.settings == *now.settings
                && self.roots.are_partial == roots.are_partial
                && are_same(&self.roots.documents, &roots.documents)
                && self.inputs.are_current(now.finder())
        };
        contain_panic(|| Ok(is_current())).unwrap_or(false)
    }
}

fn limit(span: Span, message: String, settings: &DiagnosticSettings) -> Option<Diagnostic> {
    let severity = settings.severity(Code::AnalysisLimit)?;
    Some(Diagnostic {
        severity,
        ..Diagnostic::new(span, Code::AnalysisLimit, message)
    })
}

/// The first reports of each code, and one that says where the rest were left out.
fn abridged(all: Vec<Diagnostic>, settings: &DiagnosticSettings) -> Vec<Diagnostic> {
    let mut counts = BTreeMap::new();
    let keep = |report: Diagnostic| {
        let count = counts
            .entry(report.code)
            .and_modify(|count| *count += 1)
            .or_insert(0);
        match MAX_REPORTS.cmp(count) {
            Ordering::Greater => Some(report),
            Ordering::Equal => {
                let code = report.code.name();
                limit(
                    report.span,
                    format!("only the first {MAX_REPORTS} `{code}` reports of a file are shown"),
                    settings,
                )
            }
            Ordering::Less => None,
        }
    };
    all.into_iter().filter_map(keep).collect()
}

fn are_same(some: &[Arc<Document>], others: &[Arc<Document>]) -> bool {
    some.len() == others.len()
        && some
            .iter()
            .zip(others)
            .all(|(one, other)| one.is_same_as(other))
}
