//! The machine with one global store.
//!
//! A state is an expression in an activation. Its continuation is allocated at that very pair,
//! which matches calls with returns (Gilray et al., *Pushdown Control-Flow Analysis for Free*), so
//! what is returned to it is the expression's value. A state is stepped again only when an address
//! that it read has grown (Johnson et al., *Optimizing Abstract Abstract Machines*); its frames are
//! then rebuilt from its own text, and so need not be kept.

mod agenda;
mod cells;
mod engine;
mod escape;
mod fields;
mod heap;
mod marks;
mod roots;
mod shown;
mod solve;
mod store;
mod summary;

pub use heap::Tracing;
pub use store::Solver;
