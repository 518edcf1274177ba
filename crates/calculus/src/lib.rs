//! The small machines of *Abstracting Abstract Machines*, written to be read beside its figures.
//!
//! A term of the paper's language comes in, and the states that a machine takes it through go out.
//! Nothing here knows the product's machine. The modules in the paper's order: [`term`],
//! [`reduction`], [`cek`], [`store`] with [`cesk`], [`timed`] with [`allocator`], and [`collect`].

pub mod allocator;
pub mod cek;
pub mod cesk;
pub mod collect;
mod notation;
mod read;
pub mod reduction;
pub mod store;
pub mod term;
pub mod timed;
mod trace;

pub use read::{Error, Language, read};
pub use trace::{MAX_STATES, Machine, Outcome, Trace, TracedState, trace};
