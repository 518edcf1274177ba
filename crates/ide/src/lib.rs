//! The incremental driver and the editor features: an analysed program in, answers in terms of byte
//! ranges out. Knows nothing of LSP, and does no I/O.

mod analysis;
mod cursor;
mod diagnostics;
pub mod driver;
mod features;
mod form;
mod imports;
mod mentions;
mod nesting;
mod removal;
mod scope;
mod slot;
mod source_file;
mod wording;
pub mod workspace;

pub use analysis::Analysis;
pub use diagnostics::{Code, Diagnostic, DiagnosticSettings, Fix, Severity};
pub use features::*;
pub use source_file::{Position, SourceFile};
pub use wording::{Markup, Style, acts_on_display};
