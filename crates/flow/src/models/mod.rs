//! The abstract behaviour of first-order primitives: an interpreter for the standard table's
//! models.

mod at;
mod dispatch;
mod keys;
mod lists;
mod literals;
mod records;
mod tables;
mod terms;
mod vectors;

pub use at::At;
