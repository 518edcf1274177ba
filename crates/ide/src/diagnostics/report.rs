//! What a report is made of, and what the user may choose about reports.

use std::collections::BTreeMap;

use ir::{ExprId, Span};

use super::Code;
use crate::Step;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    pub code: Code,
    pub severity: Severity,
    /// Plain text, on one line.
    pub message: String,
    /// The expression whose values are the cause.
    pub culprit: Option<ExprId>,
    /// How such a value gets there; empty until [`crate::Analysis::explain`] fills it.
    pub related: Vec<Step>,
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    pub fn new(span: Span, code: Code, message: String) -> Diagnostic {
        Diagnostic {
            span,
            code,
            severity: code.default_severity(),
            message,
            culprit: None,
            related: Vec::new(),
            fixes: Vec::new(),
        }
    }
}

/// An edit that may mend what was reported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub replacement: String,
}

/// From the least severe to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Hint,
    Information,
    Warning,
    Error,
}

impl Severity {
    pub const ALL: [Severity; 4] = [
        Severity::Hint,
        Severity::Information,
        Severity::Warning,
        Severity::Error,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Severity::Hint => "hint",
            Severity::Information => "information",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }

    pub fn from_name(name: &str) -> Option<Severity> {
        Severity::ALL
            .into_iter()
            .find(|severity| severity.name() == name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DiagnosticSettings {
    /// In place of a code's default severity; `None` switches the code off.
    pub severities: BTreeMap<Code, Option<Severity>>,
    /// Whether to report an arm that is dead because its test is a literal or a top-level flag.
    pub literal_tests: bool,
    /// Whether to report an arm that is dead only for sample data, a switch or a default.
    pub sample_data: bool,
}

impl Default for DiagnosticSettings {
    fn default() -> Self {
        DiagnosticSettings {
            severities: BTreeMap::new(),
            literal_tests: true,
            sample_data: false,
        }
    }
}

impl DiagnosticSettings {
    pub fn severity(&self, code: Code) -> Option<Severity> {
        self.severities
            .get(&code)
            .copied()
            .unwrap_or(Some(code.default_severity()))
    }
}
