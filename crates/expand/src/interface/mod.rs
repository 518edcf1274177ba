//! What one module sees of the others: which library a name stands for, and what a free name means.
//!
//! Both are worked out on demand, name by name. An import of a Guile module costs nothing until its
//! outline says that it may have a name that is looked up. That is why a cycle of imports is
//! harmless, and why a module with a thousand others behind it opens only a few.

mod doubts;
mod libraries;
mod names;

pub(crate) use libraries::{Asker, Unfound};
pub(crate) use names::chez_primitive;
pub(crate) use names::{Answer, Search};
