//! What an analysis found, as plain data that is free of contexts.

mod calls;
mod contents;
mod fact;
mod findings;
mod known;
mod links;
mod table;

pub use calls::{CallGraph, operators};
pub use contents::{Contents, Part};
pub use fact::{Constant, Fact, Procedure};
pub use findings::{Findings, Likely};
pub use known::Known;
pub use links::{Links, Relation};
pub use table::{FactId, FactTable};
