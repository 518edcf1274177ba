//! Trees in, the core language and a table of bindings out. Knows nothing of flow, and does no I/O.
//!
//! Text becomes `form`s, which `body` and `expression` expand in the `scope`s of `modules`, by the rules in
//! `special` and the user's `macros`. What cannot be expanded becomes `unknown` code.

mod arms;
mod body;
mod boundary;
mod checkpoint;
mod definition;
mod emit;
mod expander;
mod expansion;
mod expression;
mod form;
mod index;
mod keyword;
mod macros;
mod modules;
mod outline;
mod prelude;
mod redefinition;
mod reflection;
mod scope;
mod session;
mod source;
mod special;
mod unknown;
mod visible;

pub use checkpoint::Checkpoint;
pub use expansion::{Cancelled, Coverage, Expansion, Focus, Kind, Options, expand, expand_text};
pub use index::{
    Arm, Binding, BindingId, BindingKind, Index, MacroUse, Occurrence, Place, Problem, ProblemKind,
    RecordType, Visible,
};
pub use outline::{Outline, outline};
pub use session::{Environment, Session};
pub use source::{Dialect, Inclusion, LibraryName, NoFiles, Resolver, Source};
