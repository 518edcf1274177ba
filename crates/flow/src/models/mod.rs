//! The abstract behaviour of first-order primitives: an interpreter for the standard table's
//! models.

mod at;
mod dispatch;
mod lists;
mod literals;
mod records;
mod terms;
mod vectors;

pub use at::At;
