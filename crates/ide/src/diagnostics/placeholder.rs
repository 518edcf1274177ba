//! What cannot be reported while a template such as `config.scm.in` stands in for its file.
//!
//! A bare `@NAME@` is an unknown variable, and one in a string leaves it a string. But a quoted one
//! reads as a symbol, where the build may put any data at all.

use ir::{Datum, Symbol};

use super::{Code, Diagnostic};
use crate::{Analysis, SourceFile};

impl Analysis {
    /// These reports from flow; or, if a placeholder could make them false, one that says so.
    pub(super) fn unless_from_placeholder(&self, reports: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let Some(first) = reports.iter().map(|report| report.span).min() else {
            return reports;
        };
        let Some((template, placeholder)) = self.quoted_placeholder() else {
            return reports;
        };
        // A test of the symbol may have decided any value since, so no report is known to be free
        // of it.
        let message = format!(
            "{} quotes `{placeholder}`, which a build fills in, so no dead branch or failing call \
             is reported here until the file is built",
            template.name()
        );
        vec![Diagnostic::new(first, Code::AnalysisLimit, message)]
    }

    fn quoted_placeholder(&self) -> Option<(&SourceFile, Symbol)> {
        let mut templates = self.files.iter().filter(|file| file.document.is_template());
        templates.find_map(|template| {
            let mut data = self.program().data.iter();
            data.find_map(|(_, datum)| match *datum {
                Datum::Symbol(name) if is_placeholder_in(template, name.as_str()) => {
                    Some((template, name))
                }
                _ => None,
            })
        })
    }
}

fn is_placeholder_in(template: &SourceFile, name: &str) -> bool {
    // Guile's own `@@` has no name between its marks.
    let between_marks = name
        .split_once('@')
        .and_then(|(_, rest)| rest.split_once('@'));
    between_marks.is_some_and(|(inner, _)| !inner.is_empty()) && template.text.contains(name)
}
