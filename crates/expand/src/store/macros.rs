//! The macros that are defined.

use std::sync::Arc;

use ir::{Arena, Symbol};
use standard::Primitive;

use super::context::Context;
use super::items::Value;
use crate::form::Form;
use crate::ids::{MacroId, ScopeId, Var};
use crate::rules::Rules;
use crate::workshop::Code;

pub(crate) type Macros = Arena<MacroId, Macro>;

pub(crate) struct Macro {
    pub name: Symbol,
    pub transformer: Transformer,
    /// The text of its transformer, and the scope of that text.
    pub source: Option<(Form, ScopeId)>,
    pub mentions: Option<Arc<Mentions>>,
    /// The level of the code that defines it.
    pub level: u32,
    /// Whether it outlives the body in which it is first used.
    pub is_lasting: bool,
    /// Whether another clause of a `cond-expand` defines it differently.
    pub is_disputed: bool,
    /// Whether it is the very macro that the user's system has, so that a use can be found wrong.
    pub is_sure: bool,
}

#[derive(Clone)]
pub(crate) enum Transformer {
    Rules(Arc<Rules>),
    Procedural(Arc<Procedural>, Option<Code>),
    /// A macro of the prelude that has not yet been read.
    Unread(Primitive),
    Failed,
}

/// A transformer that is a procedure. Its code waits for the first use, by when more of its helpers
/// are defined.
pub(crate) struct Procedural {
    pub form: Form,
    pub value: Value,
    pub scope: ScopeId,
    pub context: Context,
    /// Whether it is a `define-macro`, which takes the operands as plain data.
    pub is_unhygienic: bool,
}

/// What some text refers to.
#[derive(Clone, Default)]
pub(crate) struct Mentions {
    pub variables: Vec<Var>,
    pub macros: Vec<MacroId>,
    /// A procedure such as `eval`, through which it can reach any top-level variable.
    pub reflective: Option<Primitive>,
}

impl Macro {
    /// A macro of the prelude.
    pub fn standard(row: Primitive) -> Macro {
        Macro {
            name: Symbol::new(row.name()),
            transformer: Transformer::Unread(row),
            source: None,
            mentions: None,
            level: 0,
            is_lasting: true,
            is_disputed: false,
            is_sure: false,
        }
    }
}

impl Mentions {
    /// Keeps the first of each. Sorting would go by ids, which depend on what was expanded before.
    pub fn tidy(&mut self) {
        let mut variables = rustc_hash::FxHashSet::default();
        self.variables
            .retain(|&variable| variables.insert(variable));
        let mut macros = rustc_hash::FxHashSet::default();
        self.macros.retain(|&id| macros.insert(id));
    }
}
