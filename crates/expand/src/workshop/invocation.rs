//! One use of a procedural macro, and the ways in which a transformer can take it.

use std::sync::Arc;

use ir::{Symbol, VarId};
use machine::concrete::Concrete;
use rustc_hash::FxHashMap;
use standard::Primitive;

use crate::form::{Form, Mark, Name};
use crate::ids::{ItemId, ScopeId};
use crate::rules::{Pattern, Rules, Template};

/// A machine at work on a transformer, with the expander that it works for.
pub(super) struct Running<'a, H> {
    pub host: &'a mut H,
    pub machine: &'a mut Concrete,
    /// A variable that keeps the parts of a macro's use alive while its transformer runs.
    pub keeper: VarId,
    /// The items that have run on the machine, and whether each was told a guess.
    pub done: &'a mut FxHashMap<ItemId, bool>,
    /// Whether the transformer took apart a constant that is only a guess.
    pub has_read_guess: bool,
}

/// What `syntax-case`, `syntax` and `syntax-rules` in the code of transformers refer to by number.
#[derive(Default)]
pub(crate) struct Compiled {
    pub patterns: Vec<Arc<Pattern>>,
    pub templates: Vec<Arc<Template>>,
    pub rules: Vec<Arc<Rules>>,
}

/// What a transformer says is wrong with a use.
pub(crate) struct Violation {
    pub message: String,
    /// The forms that it blames, the most exact first.
    pub forms: Vec<Form>,
}

/// A module that running code has imported whole.
pub(crate) struct Import {
    pub name: Form,
    pub importer: Importer,
}

#[derive(Clone, Copy)]
pub(crate) enum Importer {
    /// The module whose code it is.
    Module,
    /// That module's public interface, so that its own importers get the names.
    Interface,
}

/// How a transformer takes the form, and what the symbols in its result mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    SyntaxCase,
    /// The same, and it also handles `set!`.
    Variable,
    ExplicitRenaming,
    ImplicitRenaming,
    SyntacticClosure,
    ReverseSyntacticClosure,
    /// What MIT Scheme and Chibi Scheme build the others on: it takes the form and both
    /// environments.
    Primitive,
    Unhygienic,
}

impl Style {
    /// Those that a standard procedure asks for, in the order of `MAKERS`.
    pub const ALL: [Style; 5] = [
        Style::Variable,
        Style::ExplicitRenaming,
        Style::ImplicitRenaming,
        Style::SyntacticClosure,
        Style::ReverseSyntacticClosure,
    ];
}

pub(super) const MAKERS: [&str; 5] = [
    "make-variable-transformer",
    "er-macro-transformer",
    "ir-macro-transformer",
    "sc-macro-transformer",
    "rsc-macro-transformer",
];

const HELPERS: [&str; 5] = [
    "make-syntactic-closure",
    "close-syntax",
    "strip-syntactic-closures",
    "identifier?",
    "identifier=?",
];

pub(crate) fn is_transformer_procedure(row: Primitive) -> bool {
    MAKERS.contains(&row.key()) || HELPERS.contains(&row.key())
}

/// The first operand of `%expander`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Wrap,
    Match,
    Instantiate,
    ApplyRules,
    Rename,
    Compare,
    Quote,
    /// Gives its operand, which stands for something that only the user's system knows.
    Guess,
}

impl Operation {
    pub(super) const ALL: [Operation; 8] = [
        Operation::Wrap,
        Operation::Match,
        Operation::Instantiate,
        Operation::ApplyRules,
        Operation::Rename,
        Operation::Compare,
        Operation::Quote,
        Operation::Guess,
    ];
}

/// One use of a procedural macro.
pub(super) struct Invocation {
    pub style: Style,
    pub mark: Mark,
    pub own_scope: ScopeId,
    pub use_scope: ScopeId,
    /// The made-up symbols that stand for names in a transformer that works on plain data.
    pub names: FxHashMap<Symbol, Name>,
    pub symbols: FxHashMap<Name, Symbol>,
    /// The form in the car of each pair of the use, and the list that the pair starts, if it does.
    pub pairs: Vec<(Form, Option<Form>)>,
    /// The symbols that a syntactic closure leaves free, which are therefore not renamed.
    pub free: Vec<Symbol>,
    /// Whether the transformer was told something that only the user's system knows.
    pub has_guessed: bool,
    /// Its last call of `syntax-violation`.
    pub violation: Option<Violation>,
    /// How many calls of `eval` are under way.
    pub evaluations: u32,
    pub ran_out_of_memory: bool,
    /// The number in the next symbol that `module-gensym` makes.
    pub next_symbol: u64,
    /// The modules that the code has imported. `None` where it may import none, as in a
    /// transformer.
    pub imports: Option<Vec<Import>>,
}

impl Invocation {
    pub fn new(mark: Mark, own_scope: ScopeId, use_scope: ScopeId) -> Invocation {
        let (names, symbols) = Default::default();
        Invocation {
            style: Style::SyntaxCase,
            mark,
            own_scope,
            use_scope,
            names,
            symbols,
            pairs: Vec::new(),
            free: Vec::new(),
            has_guessed: false,
            violation: None,
            evaluations: 0,
            ran_out_of_memory: false,
            next_symbol: 0,
            imports: None,
        }
    }
}
