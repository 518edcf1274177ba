//! Racket's own forms: its modules, keyword arguments, structures and patterns.

mod grammars;
mod keywords;
mod modules;
mod phases;
mod provide;
mod require;
mod structs;

pub use keywords::KEYWORDS_FOLLOW;
pub(super) use modules::RacketModule;
