//! What a Scheme system provides: one table of standard bindings, and the Scheme text of those that
//! are defined in Scheme. The expander, the machines and the editor features all read the same
//! rows. Knows nothing of any program.

mod catalogue;
mod files;
mod kinds;
mod library;
mod meaning;
mod row;
mod row_map;
mod signature;
mod table;
mod term;
mod volume;

pub use kinds::Kinds;
pub use library::{Library, library};
pub use meaning::{Comparison, Control, Flow, Meaning, Model, Sameness};
pub use row_map::RowMap;
pub use signature::{Parameter, Signature};
pub use table::Primitive;
