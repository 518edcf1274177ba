//! The reports on a file.

mod report;

use ir::FileId;
pub use report::{Code, Diagnostic, DiagnosticSettings, Fix, Severity};

use crate::Analysis;

impl Analysis {
    /// The reports on the root or on a file that it includes, in order of place.
    pub fn diagnostics(&self, _file: FileId, _settings: &DiagnosticSettings) -> Vec<Diagnostic> {
        Vec::new()
    }
}
