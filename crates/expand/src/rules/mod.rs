//! Patterns and templates: the engine of `syntax-rules` and `syntax-case`.
//!
//! It works on forms alone. What it must know of scopes and budgets, it asks of a [`Host`].

mod host;
mod pattern;
mod syntax_rules;
mod template;

pub(crate) use host::{Engine, Host};
pub(crate) use pattern::{Notation, Pattern};
pub(crate) use syntax_rules::Rules;
pub(crate) use template::{Input, Style, Template};
