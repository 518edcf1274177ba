//! Abstract values: interned sets that flow whole.
//!
//! Sets of procedures are exact. Sets of data are bounded: too many constants of a kind become "any
//! of that kind", and too many containers become one merged object.

mod atom;
mod predicates;
mod sets;

pub use atom::{Atom, Count, Object, Thing, field};
pub use sets::{Atoms, Bounds, CONSTANT_KINDS, Domain, Open, UNKNOWN_KINDS, Value};
