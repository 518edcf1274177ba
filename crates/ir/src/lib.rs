//! The core language: flat arenas, integer ids, each node with its origin.
//!
//! The expander builds a [`Program`] and the machines run it. Knows nothing of text, macros or
//! flow.

mod append;
mod arena;
mod build;
mod datum;
mod expr;
mod origin;
mod program;
mod symbol;

pub use append::Appended;
pub use arena::{Arena, Id, List};
pub use datum::{Datum, DatumId};
pub use expr::{
    Cause, Clause, Expr, ExprId, Home, Lambda, LambdaId, Role, Unknown, UnknownId, VarId, Variable,
};
pub use number::Number;
pub use origin::{FileId, Origin, Span};
pub use program::Program;
pub use symbol::Symbol;
