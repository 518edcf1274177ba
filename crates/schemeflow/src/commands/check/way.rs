//! The way by which a wrong value gets to the place of a warning.

use ide::driver::Outcome;
use ide::{Diagnostic, Severity, Step};
use serde::Serialize;

use crate::commands::{Point, shown};

#[derive(Serialize)]
pub struct Place {
    pub file: String,
    pub message: String,
    pub start: Point,
    pub end: Point,
}

/// The way for each report. That of a hint is left out, as finding one costs another analysis.
pub fn ways(outcome: &Outcome, name: &str, reports: &[Diagnostic]) -> Vec<Vec<Place>> {
    let mut reports = reports.to_vec();
    for report in &mut reports {
        if report.severity < Severity::Warning {
            report.culprit = None;
        }
    }
    if let Ok(analysis) = &outcome.analysis {
        analysis.explain(&mut reports);
    }
    let place = |step: Step| {
        let document = outcome.document_of(step.span.file)?;
        let file = if step.span.file == outcome.file() {
            name.to_owned()
        } else {
            shown(&document.path).to_string()
        };
        Some(Place {
            file,
            message: step.message,
            start: Point::of(document, step.span.start),
            end: Point::of(document, step.span.end),
        })
    };
    let way = |report: Diagnostic| report.related.into_iter().filter_map(place).collect();
    reports.into_iter().map(way).collect()
}
