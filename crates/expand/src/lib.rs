//! Trees in, the core language and a table of bindings out. Knows nothing of flow, and does no I/O.

mod expansion;
mod index;
mod outline;
mod source;

pub use expansion::{Cancelled, Checkpoint, Coverage, Expansion, Kind, Options, expand, expand_text};
pub use index::{
    Arm, Binding, BindingId, BindingKind, Index, MacroUse, Occurrence, Place, Problem, ProblemKind,
    RecordType, Visible,
};
pub use outline::{Outline, outline};
pub use source::{Dialect, Inclusion, LibraryName, NoFiles, Resolver, Source};
