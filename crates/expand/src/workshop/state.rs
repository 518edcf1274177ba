//! The code of transformers and of their helpers, and the machines that have run it.

use std::sync::Arc;

use ir::{ExprId, Span};
use rustc_hash::FxHashMap;

use super::invocation::Compiled;
use crate::body::{Body, Image};
use crate::form::{Form, Name};
use crate::ids::{GlobalId, ItemId, ModuleId, ScopeId};
use crate::naming::LibraryName;
use crate::rules::Host;
use crate::scope::Denotation;

/// The expander, as a running transformer sees it.
pub(crate) trait Client: Host {
    fn workshop(&mut self) -> &mut Workshop;
    /// What a name means, and whether its binding is a local one.
    fn meaning(&mut self, name: Name, scope: ScopeId) -> (Denotation, bool);
    /// The name of the module in which a name that nothing local binds is looked up.
    fn module_name(&self, name: Option<Name>, scope: ScopeId) -> Option<LibraryName>;
    /// What to run for `eval`, at the top level around `scope`.
    fn plan_for_datum(&mut self, form: Form, scope: ScopeId) -> Option<Plan>;
}

/// An expression among the workshop's code.
#[derive(Clone)]
pub(crate) struct Code {
    pub expr: ExprId,
    /// The top-level variables that it names, and those of them that it assigns.
    pub uses: Arc<[GlobalId]>,
    pub assigns: Arc<[GlobalId]>,
    /// Whether it defines values that hold no state.
    pub is_inert: bool,
}

/// An item that must have run before some code does.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub item: ItemId,
    pub expr: ExprId,
}

/// Some code, with all that it needs.
pub(crate) struct Plan {
    pub steps: Vec<Step>,
    pub expr: ExprId,
    /// The variables among them that may hold state, and those that any of the code assigns.
    pub stateful: Vec<GlobalId>,
    pub assigns: Vec<GlobalId>,
}

#[derive(Default)]
pub(crate) struct Workshop {
    pub(super) image: Image,
    pub compiled: Compiled,
    /// `None` for an item that has no code, or none yet.
    pub helpers: FxHashMap<ItemId, Option<Code>>,
    /// By the code of a transformer, and the module that uses it.
    pub plans: FxHashMap<(ExprId, ModuleId), Arc<Plan>>,
    /// Machines in which no use of a macro has changed anything. One is as good as another.
    pub(super) spare: Vec<super::Bench>,
    /// Once a use changes what a transformer keeps, the machine serves that module alone. So no
    /// module's expansion depends on which others were expanded before it.
    pub(super) owned: FxHashMap<ModuleId, super::Bench>,
}

impl Workshop {
    pub fn add(&mut self, body: &Body) -> Option<Code> {
        let expr = self.image.add(body, |_| Span::STANDARD).expr(body.code?);
        let is_inert = |used: &crate::body::Use| {
            body.program[used.variable].definition.is_none()
                || crate::body::is_inert(&body.program, used.variable)
        };
        Some(Code {
            expr,
            uses: body.globals.iter().map(|used| used.global).collect(),
            assigns: body.assigned().collect(),
            is_inert: body.globals.iter().all(is_inert),
        })
    }

    pub fn forget_module(&mut self, module: ModuleId) {
        self.owned.remove(&module);
    }

    pub fn bytes(&self) -> usize {
        const MACHINE: usize = 256 << 10;
        128 * self.image.program.exprs.len() + MACHINE * (self.spare.len() + self.owned.len())
    }
}
