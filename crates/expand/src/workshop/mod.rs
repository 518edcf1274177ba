//! Running the transformers of procedural macros on the concrete machine, sealed off from the
//! world.
//!
//! The workshop is given their code as bodies. What it must know of scopes, it asks of a
//! [`Client`].

mod bench;
mod importing;
mod invocation;
mod requests;
mod state;
mod system;
mod values;

pub(crate) use bench::{Bench, Call, Failure};

pub(crate) use invocation::{Import, Importer, Operation, is_transformer_procedure};
pub(crate) use state::{Client, Code, Plan, Step, Workshop};
pub(crate) use system::{SystemValue, system_value};
