//! The machine with a store in each state: abstract garbage collection, counting and strong update.
//!
//! Such a machine cannot finish on a large program, so it explores one *region*: the top level, or
//! one procedure with what it calls. The earlier passes stand in for all else. What the region
//! hands to code that is not stepped through has *leaked*, and from then on only the earlier facts
//! hold of it.

mod engine;
mod explore;
mod reach;
mod sightings;
mod state;
mod store;

pub use explore::explore;
pub use state::{Collection, Plan};
