//! The concrete machine: an interpreter, made of the transition function and fresh addresses.
//!
//! A host begins a computation with [`Concrete::evaluate`] or [`Concrete::call`], and
//! [`Concrete::run`] steps it to an [`Outcome`]. The store is collected between steps, and that
//! moves what is in it: a [`Value`] is good until the machine next runs, and a [`Root`] for ever.
//!
//! The modules stack, and each imports only from its own row and those under it, never in a circle.
//!
//! | Modules | Job |
//! |---|---|
//! | `host` | Beginning and resuming computations |
//! | `instance` | The transition function's view of the machine |
//! | `bodies` | First-order primitives |
//! | `convert`, `equal`, `hashing`, `marks`, `observer`, `print`, `show` | Operations on values and states |
//! | `parcel`, `record_type` | What is the same in several machines |
//! | `machine` | The registers, fuel and memory |
//! | `heap`, `shortcut`, `stack` | The store and its collector |
//! | `fault`, `mishap`, `port`, `table`, `watch` | What the store holds besides cells; errors |
//! | `address`, `value` | Words |

mod address;
mod bodies;
mod convert;
mod equal;
mod fault;
mod hashing;
mod heap;
mod host;
mod instance;
mod machine;
mod marks;
mod mishap;
mod observer;
mod parcel;
mod port;
mod print;
mod record_type;
mod rewind;
mod shortcut;
mod show;
mod stack;
mod table;
mod value;
mod watch;

pub use bodies::FEATURES;
pub use convert::View;
pub use machine::{Aside, Concrete, DEFAULT_MEMORY_LIMIT, Order, Outcome, Root};
pub use mishap::{Failure, Mishap};
pub use observer::{Observer, Procedure, Sample};
pub use parcel::Parcel;
pub use port::Access;
pub use show::ShownState;
pub use value::Value;
