//! The expansion of one top-level form, and the copying of such bodies into one program.
//!
//! A body has ids of its own, and its spans count from the start of their piece of text. So an edit
//! elsewhere leaves it valid, and any number of programs can share it.

use std::sync::Arc;

use ir::{
    Appended, Datum, Expr, ExprId, FileId, Home, LambdaId, Program, Span, Symbol, UnknownId, VarId,
};
use rustc_hash::FxHashMap;
use standard::Primitive;

use crate::form::Transcript;
use crate::ids::{GlobalId, Provider, Var};
use crate::index::{Arm, BindingId, Occurrence, Problem, RecordType};
use crate::scope::Entry;
use crate::store::ImportSet;

#[derive(Debug, Default)]
pub(crate) struct Body {
    pub program: Program,
    /// `None` for a form that leaves no code, such as the definition of a macro.
    pub code: Option<ExprId>,
    /// The top-level variables among the program's, in order.
    pub globals: Vec<Use>,
    pub notes: Notes,
    pub effects: Effects,
    /// The work that went into it, in the meter's units.
    pub work: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Use {
    pub global: GlobalId,
    pub variable: VarId,
    /// Whether it stands as the operator of a call.
    pub is_called: bool,
}

/// What the editor's features need to know of a body's text.
#[derive(Debug, Default)]
pub(crate) struct Notes {
    /// The bindings that only this body has, in order of id.
    pub bindings: Vec<(BindingId, Entry)>,
    pub occurrences: Vec<Occurrence>,
    /// What the names in templates mean where they stand, for those that no use gives a meaning.
    pub fallbacks: Vec<Occurrence>,
    /// The names that macros made up and then referred to, which have no occurrences.
    pub computed: Vec<Symbol>,
    /// The import sets that the user wrote at a top level.
    pub imports: Vec<(Span, ImportSet)>,
    pub forms: Vec<(Span, ExprId)>,
    pub arms: Vec<ArmNote>,
    /// The text that is in unknown code.
    pub unknown_text: Vec<Span>,
    pub records: Vec<RecordType>,
    pub methods: Vec<(Var, LambdaId)>,
    pub macro_uses: Vec<(Span, BindingId, Option<Arc<Transcript>>)>,
    pub problems: Vec<(Problem, Option<Topic>)>,
    /// The uses of names that nothing binds.
    pub unbound: Vec<(Span, Symbol)>,
    /// The names that unknown code may define.
    pub excused: Vec<Symbol>,
    /// The top-level forms; those in which something could not be expanded; and those that hold a
    /// form with an unknown head.
    pub counted: Vec<Span>,
    pub failed: Vec<Span>,
    pub unresolved: Vec<Span>,
}

/// An arm, with what is needed to tell whether it may be reported.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ArmNote {
    pub arm: Arm,
    /// The form that it is an arm of. For an arm of a template, its own text.
    pub owner: Span,
    pub code: ExprId,
    /// The code of a final `else` clause, and where the clause before that ends.
    pub default: Option<(ExprId, u32)>,
}

/// What several problems can have in common. A file gets one report of each topic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Topic {
    /// A macro that could not be expanded.
    Macro(Symbol),
    /// Missing libraries whose names start with this word.
    Dependency(Symbol),
    /// Forms that are too large to expand.
    Size,
}

/// What a body means for the rest of a program, beyond what its code shows.
#[derive(Debug, Default)]
pub(crate) struct Effects {
    /// Each use of a standard name, which is a variable if any body assigns it.
    pub standard_uses: Vec<(ExprId, Primitive)>,
    pub assigned_standard: Vec<Primitive>,
    /// Procedures that an unknown form may assign, unless they are another module's.
    pub perhaps_assigned: Vec<(UnknownId, VarId)>,
    /// The variables that code which the analysis does not see can use, and those it can assign.
    pub visible: Vec<GlobalId>,
    pub exposed: Vec<GlobalId>,
    /// The modules that it names, which must have run before it does.
    pub imports: Vec<Provider>,
    /// The files that it includes or loads.
    pub included: Vec<FileId>,
    /// Whether it may bind names that we cannot see.
    pub binds_unseen_names: bool,
    /// Whether it brings in text that we cannot see.
    pub has_unseen_text: bool,
    /// Whether it imports or includes something that was not found.
    pub has_unresolved: bool,
}

impl Body {
    pub fn size(&self) -> usize {
        self.program.exprs.len()
    }

    /// `None` for a local variable.
    pub fn global(&self, variable: VarId) -> Option<GlobalId> {
        let position = self
            .globals
            .binary_search_by_key(&variable, |used| used.variable);
        Some(self.globals[position.ok()?].global)
    }

    /// The body's own id for a top-level variable, if it names that.
    pub fn variable(&self, global: GlobalId) -> Option<VarId> {
        Some(
            self.globals
                .iter()
                .find(|used| used.global == global)?
                .variable,
        )
    }

    /// A rough measure of the memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of::<Body>() + 160 * self.size() + 40 * self.notes.occurrences.len()
    }

    /// The top-level variables that it may change after they have a value.
    pub fn assigned(&self) -> impl Iterator<Item = GlobalId> {
        let is_assigned = |used: &&Use| self.program[used.variable].assigned;
        self.globals
            .iter()
            .filter(is_assigned)
            .map(|used| used.global)
    }
}

/// A program that is made of bodies.
#[derive(Default)]
pub(crate) struct Image {
    pub program: Program,
    pub variables: FxHashMap<GlobalId, VarId>,
}

impl Image {
    /// `place` gives the span in the program for a span of the body.
    pub fn add(&mut self, body: &Body, mut place: impl FnMut(Span) -> Span) -> Appended {
        let mut shared = Vec::with_capacity(body.globals.len());
        for used in &body.globals {
            let here = *self.variables.entry(used.global).or_insert_with(|| {
                let variable = &body.program[used.variable];
                self.program
                    .variable(variable.name, variable.binder.map(&mut place))
            });
            shared.push((used.variable, here));
        }
        self.program.append(&body.program, &shared, place)
    }
}

/// Whether a variable's value holds no state of its own.
pub(crate) fn is_inert(program: &Program, variable: VarId) -> bool {
    program[variable].definition.is_some_and(|value| match program[value] {
        Expr::Lambda(_) | Expr::Primitive(_) => true,
        Expr::Variable(other) => program[other].home == Home::TopLevel,
        Expr::Constant(datum) => !matches!(program[datum], Datum::List { .. } | Datum::Vector(_)),
        Expr::Call(parts) => {
            matches!(program[program[parts][0]], Expr::Primitive(row) if row.key() == "%record-type")
        }
        _ => false,
    })
}
