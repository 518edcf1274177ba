//! A program in, mistakes that are certain out. Knows nothing of text, macros or flow facts.
//!
//! | Module | A mistake is certain because |
//! |---|---|
//! | `needs` | A value cannot be what its use needs, whoever calls the procedure |
//! | `trial` | It was seen, when the program was run sealed |

mod needs;
mod trial;

pub use needs::{Conflict, Demands, Need, Needs, Use, demands};
pub use trial::{Seen, Sighting, Value, try_out};
