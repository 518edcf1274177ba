//! What the caller may choose.

use ir::{DatumId, VarId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub precision: Precision,
    /// Whether to analyse unreached code too. Navigation needs that, and diagnostics do not.
    pub navigation: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Precision {
    Quick,
    /// The quick pass, sharpened by machines of the analysis's own choosing.
    #[default]
    Full,
    /// The quick pass, sharpened by this one machine.
    Study(Study),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Study {
    pub policy: Policy,
    pub store: Store,
}

/// A choice of `tick` and `alloc`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    ZeroCfa,
    /// The call sites of the top k frames, with closures that keep the times of their free
    /// variables.
    KCfa(u8),
    /// The same, with flat closures.
    MCfa(u8),
    /// The constants among a call's arguments.
    Constants,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Store {
    /// One store, widened across all states.
    Global,
    /// A store in each state, with counting and strong update, and abstract garbage collection if
    /// `collect`.
    PerState { collect: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// The parts of a program that are to stand for other values too. What still holds then does not
/// rest on the values that they happen to have.
#[derive(Clone, Debug, Default)]
pub struct Variation {
    /// Each stands for any value.
    pub literals: Vec<DatumId>,
    /// Whenever one is given a value, it may get any other instead. A rest parameter may get any list.
    pub variables: Vec<VarId>,
}

impl Variation {
    pub fn is_empty(&self) -> bool {
        self.literals.is_empty() && self.variables.is_empty()
    }
}
