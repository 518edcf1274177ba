//! The time-stamped CESK* machine: one transition function, and the concrete instance of it.
//!
//! [`step`] is generic over a [`Machine`], which supplies values, the store, `alloc` and `tick`.
//! Fresh addresses make it an interpreter; finitely many make it an analysis. Knows nothing of text
//! or macros.

pub mod concrete;
mod instance;
mod state;
mod step;

pub use instance::{Machine, Misuse, Pending, Truth, Verdict};
pub use state::{Arguments, Callee, Frame, FrameOf, Site, State, StateOf};
pub use step::{apply, raise, step};
