//! What depends on where a form stands.

use ir::Span;

use crate::form::Form;
use crate::ids::ModuleId;
use crate::scope::Phase;

ir::id!(pub(crate) ArmId);

#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub module: ModuleId,
    /// The innermost written form.
    pub site: Span,
    /// The top-level form.
    pub top: Option<Form>,
    /// Counts the top-level definitions and expressions of the module.
    pub position: u32,
    pub mode: Mode,
    /// Whether this is a procedure of the prelude.
    pub provided: bool,
    /// Whether the code may run after its top-level form is done.
    pub deferred: bool,
    /// Whether the text may be meant for a system of which we know too little to find fault with
    /// it.
    pub lenient: bool,
    /// Whether this is the code of a transformer.
    pub in_transformer: bool,
    /// Code can use a local variable only if both have the same level. Each body has its own, and
    /// so has each transformer inside it.
    pub level: u32,
    /// The innermost arm of a template, if no written form lies between.
    pub arm: Option<ArmId>,
    pub depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Normal,
    /// Reading an unknown form for navigation: nothing is reported, and what is malformed is passed
    /// over.
    Guess,
    /// Making a copy of some code for macros to run, of which the index learns nothing.
    ForMacros,
}

impl Context {
    /// The index and the analysis know nothing of a Racket module's twin, so only code for macros sees it.
    pub fn phase(&self) -> Phase {
        if self.in_transformer && self.mode == Mode::ForMacros {
            Phase::Syntax
        } else {
            Phase::Program
        }
    }

    pub fn new(module: ModuleId) -> Context {
        Context {
            module,
            site: Span::STANDARD,
            top: None,
            position: u32::MAX,
            mode: Mode::Normal,
            provided: module == ModuleId::PRELUDE,
            deferred: false,
            lenient: false,
            in_transformer: false,
            level: 0,
            arm: None,
            depth: 0,
        }
    }
}
