//! Running the transformers of procedural macros on the concrete machine, sealed off from the
//! world.
//!
//! The workshop is given their code as bodies. What it must know of scopes, it asks of a
//! [`Client`].

mod bench;
mod embedding;
mod handle;
mod importing;
mod inlining;
mod invocation;
mod requests;
mod running;
mod state;
mod system;
mod values;

pub(crate) use bench::{Bench, Call, Decision};

pub(crate) use invocation::{Import, Importer, Operation, is_transformer_procedure};
pub(crate) use running::Failure;
pub(crate) use state::{Attached, Client, Code, Place, Plan, Step, Workshop};
pub(crate) use system::{SystemValue, stand_in, system_value};
