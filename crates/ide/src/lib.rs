//! The incremental driver and the editor features: an analysed program in, answers in terms of byte
//! ranges out. Knows nothing of LSP, and does no I/O.

mod analysis;
mod diagnostics;
mod features;
mod source_file;

pub use analysis::Analysis;
pub use diagnostics::{Code, Diagnostic, DiagnosticSettings, Fix, Severity};
pub use features::*;
pub use source_file::{Position, SourceFile};
