//! From forms to the core language: the standard forms, and the uses of macros.
//!
//! An [`Expander`] lives for one piece of work, and makes one [`Body`]. Either it scans the top
//! level of a module for its items, or it expands one of those items.

mod arms;
mod bodies;
mod budget;
mod compile_time;
mod declarations;
mod definition;
mod disturbance;
mod doubts;
mod emit;
mod expression;
mod host;
mod item;
mod macro_definitions;
mod macro_uses;
mod meta_cond;
mod names;
mod plain;
mod primitives;
mod racket;
mod rejected;
mod reports;
mod scan;
mod special;
mod standard_names;
mod syntax_case;
mod targets;
mod tasks;
mod transformers;
mod unknown;

use std::borrow::Cow;

use ir::{Expr, ExprId, FileId, Origin, Program, Span, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::body::{Body, Effects, Notes, Use};
use crate::form::{Form, Forms, Name, Parsed, malformed};
use crate::ids::{GlobalId, MacroId, ScopeId, Var};
use crate::index::BindingId;
use crate::meter::Meter;
use crate::profile::{Dialect, Ways};
use crate::scope::{Denotation, Scopes};
use crate::store::{Caller, Context, Files, Macros, Mode, Modules, RecordInfo, Store};
use crate::workshop::Workshop;
use arms::Arms;

pub(crate) use item::{Fuel, expand_item};
pub use racket::KEYWORDS_FOLLOW;
pub(crate) use scan::{Definitions, scan_module};
pub(crate) use targets::{assignment_targets, macro_reach, plain_targets};
pub(crate) use unknown::is_reflective;

pub(crate) struct Expander<'a> {
    pub forms: &'a mut Forms,
    scopes: &'a mut Scopes,
    pub files: &'a mut Files,
    pub modules: &'a mut Modules,
    macros: &'a mut Macros,
    workshop: &'a mut Workshop,
    caller: &'a Caller<'a>,

    work: Work,
    pub context: Context,
    meter: Meter,
    was_cancelled: bool,

    // The body that is being made.
    program: Program,
    globals: Vec<Use>,
    variables: FxHashMap<GlobalId, VarId>,
    notes: Notes,
    effects: Effects,
    arms: Arms,
    own_bindings: Vec<BindingId>,
    /// The identifiers in templates, for those that no use of the macro gives a meaning.
    template_names: Vec<(Form, ScopeId)>,

    /// The meanings that `syntax-parameterize` gives, the innermost last.
    overrides: Vec<(BindingId, Denotation)>,
    /// The local record types, and the local variables that hold generic procedures.
    records: FxHashMap<VarId, RecordInfo>,
    generics: FxHashSet<VarId>,
    /// The written uses of macros that have had an allowance, and how often each macro was used.
    refuelled: FxHashSet<Form>,
    macro_counts: FxHashMap<MacroId, u32>,
    invocations: u32,
    /// The files whose inclusion has begun and not ended, and how many there have been.
    including: Vec<FileId>,
    inclusions: usize,
    /// How many loads have repeated an earlier one.
    reloads: usize,
    plain: Option<Plain>,
}

/// What an expander is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Work {
    /// Scanning a top level. Nothing else may change what a module binds, imports or exports.
    Scan,
    /// Expanding an item.
    Item,
    /// Making something that any number of items share, such as the code of a transformer. It is
    /// not cancelled or stopped with the item that first needs it.
    Shared,
}

/// The plain definition that is being expanded. Its module was scanned without reading it.
#[derive(Clone, Copy)]
struct Plain {
    name: Name,
    binding: BindingId,
    is_exported: bool,
    /// Whether it does more to its module than its outline said.
    has_overstepped: bool,
}

impl<'a> Expander<'a> {
    fn new(store: Store<'a>, context: Context, work: Work) -> Expander<'a> {
        let Store {
            forms,
            scopes,
            files,
            modules,
            macros,
            workshop,
            caller,
        } = store;
        Expander {
            context: Context {
                level: modules.new_level(),
                ..context
            },
            meter: Meter::new(forms.size()),
            forms,
            scopes,
            files,
            modules,
            macros,
            workshop,
            caller,
            work,
            was_cancelled: false,
            program: Program::default(),
            globals: Vec::new(),
            variables: FxHashMap::default(),
            notes: Notes::default(),
            effects: Effects::default(),
            arms: Arms::default(),
            own_bindings: Vec::new(),
            template_names: Vec::new(),
            overrides: Vec::new(),
            records: FxHashMap::default(),
            generics: FxHashSet::default(),
            refuelled: FxHashSet::default(),
            macro_counts: FxHashMap::default(),
            invocations: 0,
            including: Vec::new(),
            inclusions: 0,
            reloads: 0,
            plain: None,
        }
    }

    /// Does work whose result others share. Whether it was done already must not show in this body,
    /// so it is not counted against this body's budget.
    fn shared<T>(&mut self, work: impl FnOnce(Store) -> T) -> T {
        let before = self.forms.size();
        let result = work(Store {
            forms: self.forms,
            scopes: self.scopes,
            files: self.files,
            modules: self.modules,
            macros: self.macros,
            workshop: self.workshop,
            caller: self.caller,
        });
        self.meter.excuse(self.forms.size() - before);
        result
    }

    /// The same, with an expander of its own.
    fn aside<T>(&mut self, context: Context, work: impl FnOnce(Expander) -> T) -> T {
        let context = Context {
            // The other expander runs on the same stack, so the limit on depth covers both.
            depth: self.context.depth,
            ..context
        };
        self.shared(|store| {
            crate::form::deeper(|| work(Expander::new(store, context, Work::Shared)))
        })
    }

    /// Ends the work.
    fn take_body(&mut self, code: Option<ExprId>) -> Body {
        self.finish_arms();
        let mut is_called = vec![false; self.program.variables.len()];
        for expr in self.program.exprs.values() {
            if let &Expr::Call(parts) = expr
                && let Expr::Variable(operator) = self.program[self.program[parts][0]]
            {
                is_called[operator.0 as usize] = true;
            }
        }
        self.globals
            .iter_mut()
            .for_each(|used| used.is_called = is_called[used.variable.0 as usize]);
        // A roll-back is about to forget them.
        self.notes.bindings = self
            .own_bindings
            .iter()
            .map(|&binding| (binding, self.scopes[binding]))
            .collect();
        Body {
            program: std::mem::take(&mut self.program),
            code,
            globals: std::mem::take(&mut self.globals),
            notes: std::mem::take(&mut self.notes),
            effects: std::mem::take(&mut self.effects),
            work: self.meter.done(),
        }
    }

    /// This body's own id for a variable.
    fn local(&mut self, variable: Var) -> VarId {
        let global = match variable {
            Var::Local(variable) => return variable,
            Var::Global(global) => global,
        };
        // Each body numbers its variables by itself, and linking joins those for one global.
        *self.variables.entry(global).or_insert_with(|| {
            let variable = self
                .program
                .variable(self.modules[global].name, self.modules[global].binder);
            self.globals.push(Use {
                global,
                variable,
                is_called: false,
            });
            variable
        })
    }

    /// Runs `work` in another context.
    #[inline]
    fn in_context<T>(&mut self, context: Context, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = work(self);
        self.context = outer;
        result
    }

    fn dialect(&self) -> Dialect {
        self.modules[self.context.module].dialect
    }

    fn has(&self, ways: Ways) -> bool {
        self.dialect().has(ways)
    }

    fn is_scanning(&self) -> bool {
        self.work == Work::Scan
    }

    fn is_guessing(&self) -> bool {
        self.context.mode == Mode::Guess
    }

    /// Fails, unless this is a guess, which goes on with what there is.
    fn object(&self, form: Form, detail: impl Into<Cow<'static, str>>) -> Parsed<()> {
        if self.is_guessing() {
            Ok(())
        } else {
            malformed(form, detail)
        }
    }

    /// The origin of the node that stands for `form` itself.
    #[inline]
    fn origin(&self, form: Form) -> Origin {
        Origin {
            span: self.context.site,
            written: self.is_users(form),
        }
    }

    /// The origin of any other node.
    #[inline]
    fn generated(&self) -> Origin {
        Origin::generated(self.context.site)
    }

    /// Whether the form is the user's own text, being expanded for the user's sake.
    #[inline]
    fn is_users(&self, form: Form) -> bool {
        self.forms.is_written(form) && self.context.mode != Mode::ForMacros
    }

    /// Where to report something about a form.
    fn blame(&self, form: Form) -> Span {
        if self.forms.is_written(form) {
            self.forms[form].span
        } else {
            self.context.site
        }
    }
}
