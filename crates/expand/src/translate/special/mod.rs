//! The standard forms. They are expanded here and not by macros, so that their arms and origins are
//! exact.

mod assignment;
mod conditional;
mod dynamic;
mod goops;
mod lambda;
mod lets;
mod match_pattern;
mod match_racket;
mod matching;
mod quote;
mod record;
mod record_syntax;

pub(super) use lets::Order;
pub(super) use record_syntax::{FieldSyntax, RecordSyntax};
