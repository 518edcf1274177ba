//! Trees in, the core language and a table of bindings out. Knows nothing of flow, and does no I/O.

mod index;

pub use index::{Arm, Binding, BindingId, BindingKind, Index, Occurrence, Problem, ProblemKind};
