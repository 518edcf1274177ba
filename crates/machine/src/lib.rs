//! The time-stamped CESK* machine: one transition function, and the concrete instance of it.
//!
//! [`step`] is generic over a [`Machine`], which supplies values, the store, `alloc` and `tick`.
//! Fresh addresses make it an interpreter; finitely many make it an analysis. Knows nothing of text
//! or macros.

pub mod concrete;
mod instance;
mod state;
mod step;

pub use instance::{FrameOf, Machine, Misuse, Pending, StateOf, Truth, Verdict};
pub use state::{Arguments, Callee, Frame, Site, State};
pub use step::{apply, raise, step};
