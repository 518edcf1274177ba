//! Why a value gets to an expression.

mod hop;
mod indices;
mod search;

pub use hop::{Hop, Passage, Subject};
pub use indices::Backwards;
pub use search::Search;
