//! The abstract instances of the machine: a program in, facts about its values out.
//!
//! Knows nothing of text, macros or editors.

mod facts;
mod options;

pub use facts::{Constant, Fact, Facts, Hop, Passage, Procedure, Statistics, Subject};
pub use options::{Cancelled, Options, Policy, Precision, Store, Study};

/// Analyses a program. `cancelled` is polled often; the result depends on nothing but the other arguments.
pub fn analyse(
    program: &ir::Program,
    _options: &Options,
    _cancelled: &dyn Fn() -> bool,
) -> Result<Facts, Cancelled> {
    Ok(Facts::empty(program))
}
