//! What expansion learns about the text, for the editor's features.

use std::sync::{Arc, OnceLock};

use ir::{Arena, ExprId, FileId, LambdaId, Span, Symbol, VarId};
use rustc_hash::FxHashSet;
use standard::Primitive;

use crate::form::Transcript;

ir::id!(pub BindingId);

/// A macro may copy text, so one span can stand in several entries of each table.
#[derive(Clone, Debug, Default)]
pub struct Index {
    pub bindings: Arena<BindingId, Binding>,
    /// Each identifier in a user's file that binds or refers to something: in templates, import and
    /// export clauses, dead code and unknown forms too.
    pub occurrences: Vec<Occurrence>,
    /// Each piece of a user's file that became an expression, macro uses and templates included.
    pub forms: Vec<(Span, ExprId)>,
    pub arms: Vec<Arm>,
    /// The outermost forms that are unknown code. All that is known inside them is a likely reading.
    pub unknown_text: Vec<Span>,
    pub records: Vec<RecordType>,
    /// The methods of each variable that holds a generic procedure.
    pub methods: Vec<(VarId, LambdaId)>,
    /// The uses of macros that are written in Scheme, the prelude's too.
    pub macro_uses: Vec<MacroUse>,
    /// `None` if code that is out of sight may use any top-level name of the root.
    pub usage: Option<Usage>,
    pub(crate) top_levels: Vec<TopLevel>,
}

/// What the top levels of the root import and use.
#[derive(Clone, Debug)]
pub struct Usage {
    /// The root, and the files that it includes or loads.
    pub files: Vec<FileId>,
    /// Whether it is a library that exports something, so that its other names are private.
    pub has_private_names: bool,
    /// The top-level names that any code refers to, that which macros make too.
    pub named: FxHashSet<Symbol>,
    /// Those among them that other files take from inside it, as by Guile's `@@`.
    pub reached: Vec<Symbol>,
    pub imports: Vec<Import>,
}

/// One import set that a user wrote at a top level.
#[derive(Clone, Debug)]
pub struct Import {
    pub span: Span,
    /// All that it may bind. `None` if code refers to one of them, or loading it may have effects.
    pub names: Option<Vec<Symbol>>,
}

impl Index {
    /// The names in scope at the top level around this place: definitions, imports and the default
    /// environment. Sorted, each name once.
    pub fn visible(&self, file: FileId, offset: u32) -> &[(Symbol, Visible)] {
        let place = Span {
            file,
            start: offset,
            end: offset,
        };
        let is_around =
            |top: &&TopLevel| top.extent.contains(place) || top.included.contains(&file);
        // A library may be all of its file, and comes after it.
        let around = self.top_levels.iter().rev().filter(is_around);
        match around.min_by_key(|top| top.extent.end - top.extent.start) {
            Some(top) => top.names.get_or_init(&*top.list_names),
            None => &[],
        }
    }
}

/// The top level of a file or of a library.
#[derive(Clone)]
pub(crate) struct TopLevel {
    pub extent: Span,
    pub included: Vec<FileId>,
    /// There are thousands of names and most expansions are never asked for them, so they wait.
    pub list_names: Arc<dyn Fn() -> Vec<(Symbol, Visible)> + Send + Sync>,
    pub names: OnceLock<Vec<(Symbol, Visible)>>,
}

impl std::fmt::Debug for TopLevel {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_tuple("TopLevel")
            .field(&self.extent)
            .field(&self.included)
            .finish()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visible {
    Binding(BindingId),
    Standard(Primitive),
    /// Exported by a module that was not read, as far as its outline shows.
    Unread {
        is_procedure: bool,
    },
}

#[derive(Clone, Debug)]
pub struct MacroUse {
    pub span: Span,
    pub binding: BindingId,
    pub(crate) transcript: Option<Arc<Transcript>>,
}

impl MacroUse {
    /// What it became, as indented Scheme text. Where `is_marked` holds of a spelling, the names
    /// that the macro introduced under it are numbered.
    pub fn expansion(&self, is_marked: &dyn Fn(Symbol) -> bool) -> Option<String> {
        Some(self.transcript.as_deref()?.text(is_marked))
    }

    /// The spellings that stand for more than one name in its expansion.
    pub fn shared_spellings(&self) -> FxHashSet<Symbol> {
        let shared = self.transcript.as_deref().map(Transcript::shared_spellings);
        shared.unwrap_or_default()
    }
}

#[derive(Clone, Debug)]
pub struct RecordType {
    pub binding: BindingId,
    pub form: Span,
    /// Its constructor, predicate, accessors and modifiers.
    pub procedures: Vec<BindingId>,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Symbol,
    pub kind: BindingKind,
    /// The binding identifier, if it is in a user's file.
    pub binder: Option<Span>,
    /// The whole definition or binding clause.
    pub form: Option<Span>,
    /// The text in which it is visible; `None` at the top level.
    pub scope: Option<Span>,
    /// Whether its module exports it.
    pub exported: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    Variable(VarId),
    Parameter(VarId),
    Macro,
    PatternVariable,
    Standard(Primitive),
    /// A name with no known binding. All its occurrences in a file share one entry.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub span: Span,
    pub binding: BindingId,
    /// Whether it binds or assigns the name.
    pub writes: bool,
    pub place: Place,
    /// Whether its spelling comes from a `rename` clause, and so is independent of the binding's
    /// name. Any other spelling is the binding's name, perhaps behind the prefix of an import.
    pub renamed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Code,
    /// The pattern or template of a macro.
    Template,
    /// An unknown form, where the binding is only the likeliest one.
    Guess,
    Import,
    Export,
}

/// Text of the user's, outside any template, that runs only on one outcome of a test. Arms that
/// only raise an error, and arms inside unknown forms, are left out.
#[derive(Clone, Copy, Debug)]
pub struct Arm {
    /// What to grey out: the arm's expressions, from the first to the last.
    pub span: Span,
    /// The test of the `If`, or the first part of the `Or`.
    pub test: ExprId,
    /// The outcome of the test that takes this arm.
    pub taken_when: bool,
    /// For an arm of `case`, the key.
    pub key: Option<ExprId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub span: Span,
    pub kind: ProblemKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    Syntax,
    UnresolvedImport,
    /// Reported only where every import is known and no unknown form might define the name.
    UnboundVariable,
    /// A name that the file's default environment lacks, and that no file next door defines. The
    /// user's system or a loader may still have it.
    Unprovided(Symbol),
    /// The same, where a file next door does. It is no problem, and shows that the file is a part.
    Borrowed,
    Limit,
}
