//! Text in, the core language and a table of bindings out. Knows nothing of flow, and does no I/O.
//!
//! Each part uses only those above it in this list:
//!
//! | Part | Job |
//! |---|---|
//! | `profile` | All that differs between Scheme systems, as data |
//! | `form`, `scope` | Code as macros see it, and what its names mean |
//! | `outline` | What a file's text shows without being expanded |
//! | `rules`, `workshop` | The two macro engines: patterns, and procedures that run |
//! | `store` | The tables that are kept from one expansion to the next |
//! | `interface` | What one module sees of the others, name by name |
//! | `translate` | One top-level form into one `body` of core language |
//! | `load` | Scanning a file, and following the edits to it |
//! | `link` | Bodies into one program, up to the horizon |
//! | `callers` | What code outside that program can see and assign |
//! | `expansion`, `session` | The two ways in: to analyse, and to run |

mod body;
mod callers;
mod expansion;
mod form;
mod ids;
mod index;
mod interface;
mod keyword;
mod link;
mod load;
mod meter;
mod naming;
mod outline;
mod profile;
mod rules;
mod scope;
mod session;
mod source;
mod store;
mod translate;
mod workshop;

pub use callers::Kind;
pub use expansion::{Cache, Expansion, Options, expand, expand_text};
pub use index::{
    Arm, Binding, BindingId, BindingKind, Index, MacroUse, Occurrence, Place, Problem, ProblemKind,
    RecordType, Usage, Visible,
};
pub use link::{Coverage, Focus};
pub use naming::{Inclusion, LibraryName};
pub use outline::{Links, Outline, Reach};
pub use profile::{Dialect, LoadPath, Profile, Ways};
pub use session::{Environment, Session};
pub use source::{Cancelled, NoFiles, Resolver, Source, Surroundings};
pub use store::Purpose;
pub use translate::KEYWORDS_FOLLOW;
