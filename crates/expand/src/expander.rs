//! The state of an expansion.

use std::borrow::Cow;

use ir::{FileId, Origin, Program, Span, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arms::{ArmId, Arms};
use crate::form::{Form, Forms};
use crate::macros::Macros;
use crate::modules::{ModuleId, Modules};
use crate::prelude::Prelude;
use crate::scope::Scopes;
use crate::special::RecordInfo;
use crate::unknown::Doubts;
use crate::{Index, Options, Problem, ProblemKind, Resolver};

pub(crate) type Expander<'a> = State<Caller<'a>>;

/// With `()` for its caller it borrows nothing, and can be kept.
#[derive(Clone)]
pub(crate) struct State<C> {
    pub caller: C,
    pub context: Context,
    pub program: Program,
    pub index: Index,
    pub problems: Vec<Problem>,
    pub forms: Forms,
    pub scopes: Scopes,
    pub modules: Modules,
    pub macros: Macros,
    pub prelude: Prelude,
    pub arms: Arms,
    pub doubts: Doubts,
    /// The record types, by the variables that name them.
    pub records: FxHashMap<VarId, RecordInfo>,
    /// The variables that hold generic procedures.
    pub generics: FxHashSet<VarId>,
}

#[derive(Clone, Copy)]
pub(crate) struct Caller<'a> {
    pub resolver: &'a dyn Resolver,
    pub options: Options<'a>,
    /// Whether the program is to run on our own machine, so that all about the system is known.
    pub runs: bool,
}

/// What depends on where the form being expanded stands.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub module: ModuleId,
    /// The innermost written form.
    pub site: Span,
    /// The top-level form.
    pub top: Option<Form>,
    /// Counts top-level definitions and expressions.
    pub position: u32,
    pub mode: Mode,
    /// Whether this is a procedure of the prelude.
    pub provided: bool,
    /// Whether the code may run after its top-level form is done.
    pub deferred: bool,
    /// Whether the text may be meant for a system of which we know too little to find fault with it.
    pub lenient: bool,
    /// The transformer that this code belongs to, or 0.
    pub level: u32,
    /// The innermost arm of a template, if no written form lies between.
    pub arm: Option<ArmId>,
    pub depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Normal,
    /// Reading an unknown form for navigation: nothing is reported, and what is malformed is passed over.
    Guess,
    /// Making a copy of a definition for macros to run, of which the index learns nothing.
    Rehearsal,
}

impl Context {
    pub fn new(module: ModuleId) -> Context {
        Context {
            module,
            site: Span::STANDARD,
            top: None,
            position: u32::MAX,
            mode: Mode::Normal,
            provided: false,
            deferred: false,
            lenient: false,
            level: 0,
            arm: None,
            depth: 0,
        }
    }
}

/// A form that does not have the shape its keyword asks for.
pub(crate) struct Malformed {
    pub form: Form,
    /// Empty where the keyword's usage says it all.
    pub detail: Cow<'static, str>,
}

pub(crate) type Parsed<T> = Result<T, Box<Malformed>>;

#[cold]
pub(crate) fn malformed<T>(form: Form, detail: impl Into<Cow<'static, str>>) -> Parsed<T> {
    Err(Box::new(Malformed {
        form,
        detail: detail.into(),
    }))
}

impl State<()> {
    pub fn new() -> State<()> {
        let mut scopes = Scopes::default();
        State {
            caller: (),
            context: Context::new(ModuleId::PRELUDE),
            program: Program::default(),
            index: Index::default(),
            problems: Vec::new(),
            forms: Forms::default(),
            modules: Modules::new(&mut scopes),
            scopes,
            macros: Macros::default(),
            prelude: Prelude::default(),
            arms: Arms::default(),
            doubts: Doubts::default(),
            records: FxHashMap::default(),
            generics: FxHashSet::default(),
        }
    }
}

impl<C> State<C> {
    pub fn with_caller<D>(self, caller: D) -> State<D> {
        State {
            caller,
            context: self.context,
            program: self.program,
            index: self.index,
            problems: self.problems,
            forms: self.forms,
            scopes: self.scopes,
            modules: self.modules,
            macros: self.macros,
            prelude: self.prelude,
            arms: self.arms,
            doubts: self.doubts,
            records: self.records,
            generics: self.generics,
        }
    }
}

impl Expander<'_> {
    /// Runs `work` in another context.
    #[inline]
    pub(crate) fn in_context<T>(
        &mut self,
        context: Context,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = work(self);
        self.context = outer;
        result
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.caller
            .options
            .cancelled
            .is_some_and(|cancelled| cancelled())
    }

    pub(crate) fn is_guessing(&self) -> bool {
        self.context.mode == Mode::Guess
    }

    /// Fails, unless this is a guess, which goes on with what there is.
    pub(crate) fn object(&self, form: Form, detail: impl Into<Cow<'static, str>>) -> Parsed<()> {
        if self.is_guessing() {
            Ok(())
        } else {
            malformed(form, detail)
        }
    }

    /// The origin of the node that stands for `form` itself.
    #[inline]
    pub(crate) fn origin(&self, form: Form) -> Origin {
        Origin {
            span: self.context.site,
            written: self.is_users(form),
        }
    }

    /// The origin of any other node.
    #[inline]
    pub(crate) fn generated(&self) -> Origin {
        Origin::generated(self.context.site)
    }

    /// Whether the form is the user's own text, being expanded for the user's sake.
    #[inline]
    pub(crate) fn is_users(&self, form: Form) -> bool {
        self.forms.is_written(form) && self.context.mode != Mode::Rehearsal
    }

    /// Where to report something about a form.
    pub(crate) fn blame(&self, form: Form) -> Span {
        if self.forms.is_written(form) {
            self.forms[form].span
        } else {
            self.context.site
        }
    }

    pub(crate) fn report(&mut self, kind: ProblemKind, span: Span, message: String) {
        let is_excused = self.context.lenient && kind != ProblemKind::Limit;
        if self.context.mode == Mode::Normal && !is_excused && span.file != FileId::STANDARD {
            self.problems.push(Problem {
                span,
                kind,
                message,
            });
        }
    }
}
