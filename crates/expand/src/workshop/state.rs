//! The code of transformers and of their helpers, and the machines that have run it.

use std::ops::Range;
use std::sync::Arc;

use ir::{ExprId, Span};
use machine::concrete::Parcel;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inlining::inline_calls;
use crate::body::{Body, Image};
use crate::form::{Form, Mark, Name};
use crate::ids::{GlobalId, ItemId, ModuleId, ScopeId};
use crate::index::BindingId;
use crate::naming::LibraryName;
use crate::rules::{Host, Pattern, Rules, Template};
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
    /// The compile-time value of a name, or with a key its property. `None` if that is not known.
    fn compile_time(&mut self, name: Name, key: Option<Name>, scope: ScopeId) -> Option<Attached>;
    /// Does work that any number of uses share, and that is charged to none of them.
    fn apart<T>(&mut self, place: Place, work: impl FnOnce(&mut Self) -> T) -> T;
}

/// What a name has, besides its meaning, while a program is expanded.
pub(crate) struct Attached {
    pub plan: Option<Arc<Plan>>,
    /// Whether the user's system may have something else.
    pub is_guess: bool,
}

/// What `syntax-case`, `syntax` and `syntax-rules` in the code of transformers refer to by number.
#[derive(Default)]
pub(crate) struct Compiled {
    /// Those that one request tries in turn.
    pub patterns: Vec<Arc<[Pattern]>>,
    pub templates: Vec<Arc<Template>>,
    pub rules: Vec<Arc<Rules>>,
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
    /// The numbers of all its expressions.
    exprs: Range<u32>,
    /// The module whose text it is.
    pub module: ModuleId,
}

/// An item that must have run before some code does.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub item: ItemId,
    pub expr: ExprId,
    pub place: Place,
}

/// Where some code stands.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub scope: ScopeId,
    /// What `gensym` starts from. It depends on the place alone, and not on what ran before.
    pub seed: u64,
    /// Whether other bodies than the present one can use its value.
    pub is_lasting: bool,
}

/// Some code, with all that it needs.
pub(crate) struct Plan {
    pub steps: Vec<Step>,
    pub expr: ExprId,
    pub place: Place,
    /// The variables among them that a later form may yet define again.
    pub unfinished: Vec<GlobalId>,
    /// The variables among them that may hold state, and those that any of the code assigns.
    pub stateful: Vec<GlobalId>,
    pub assigns: Vec<GlobalId>,
}

/// All the objects that one run embedded in forms.
pub(super) struct Shipment {
    pub parcel: Parcel,
    /// Their numbers, in order.
    pub numbers: Vec<u32>,
    /// What the closures among them may need.
    pub plans: Vec<Arc<Plan>>,
    pub is_guess: bool,
}

#[derive(Default)]
pub(crate) struct Workshop {
    pub(super) image: Image,
    pub compiled: Compiled,
    /// `None` for an item that has no code, or none yet.
    pub helpers: FxHashMap<ItemId, Option<Code>>,
    /// The code that [`Workshop::inline`] has been through.
    pub inlined: FxHashSet<ExprId>,
    /// By the code of a transformer, and the module that uses it.
    pub plans: FxHashMap<(ExprId, ModuleId), Arc<Plan>>,
    /// What to run for the compile-time value of a record type's name.
    pub record_plans: FxHashMap<GlobalId, Arc<Plan>>,
    /// What tells each property apart from the others, by its identifier and its key.
    pub properties: FxHashMap<(BindingId, BindingId), Mark>,
    /// The objects that are embedded in forms. `None` while the run that made one goes on.
    pub(super) objects: Vec<Option<Arc<Shipment>>>,
    pub(super) object_bytes: usize,
    /// Machines in which no use of a macro has changed anything. One is as good as another.
    pub(super) spare: Vec<super::Bench>,
    /// Once a use changes what a transformer keeps, the machine serves that module alone. So no
    /// module's expansion depends on which others were expanded before it.
    pub(super) owned: FxHashMap<ModuleId, super::Bench>,
}

impl Workshop {
    pub fn add(&mut self, body: &Body, module: ModuleId) -> Option<Code> {
        let first = self.image.program.exprs.len() as u32;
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
            exprs: first..self.image.program.exprs.len() as u32,
            module,
        })
    }

    /// Does away with the code's calls of the tiny procedures among these, which nothing may assign.
    pub fn inline(&mut self, code: &Code, procedures: &[GlobalId]) {
        let variable = |global| self.image.variables.get(global).copied();
        let fixed: FxHashSet<_> = procedures.iter().filter_map(variable).collect();
        let exprs = code.exprs.clone().map(ExprId);
        inline_calls(&mut self.image.program, exprs, |operator| {
            fixed.contains(&operator)
        });
    }

    pub fn forget_module(&mut self, module: ModuleId) {
        self.owned.remove(&module);
    }

    pub fn bytes(&self) -> usize {
        const MACHINE: usize = 256 << 10;
        128 * self.image.program.exprs.len()
            + self.object_bytes
            + MACHINE * (self.spare.len() + self.owned.len())
    }
}
