//! One use of a procedural macro, and the ways in which a transformer can take it.

use std::sync::Arc;

use ir::{ExprId, Symbol, VarId};
use machine::concrete::{Concrete, Root, Value};
use rustc_hash::FxHashMap;
use standard::Primitive;

use super::state::{Plan, Shipment};
use crate::form::{Form, Mark, Name};
use crate::ids::{ItemId, ScopeId};

/// A machine at work on a transformer, with the expander that it works for.
pub(super) struct Running<'a, H> {
    pub host: &'a mut H,
    pub machine: &'a mut Concrete,
    pub stock: &'a mut Stock,
    /// Whether the transformer took apart a constant that is only a guess.
    pub has_read_guess: bool,
    /// The objects that this run has embedded in forms, by their numbers.
    pub held: FxHashMap<u32, Root>,
    /// The plans whose code may be that of a closure in this run.
    pub plans: Vec<Arc<Plan>>,
}

/// What a machine holds for the expander.
pub(super) struct Stock {
    /// A variable that keeps the parts of a macro's use alive while its transformer runs.
    pub keeper: VarId,
    /// The items that have run, and whether each was told a guess.
    pub done: FxHashMap<ItemId, bool>,
    /// The value of each plan's code.
    pub values: FxHashMap<ExprId, Result<Made, String>>,
    /// By the number of the first object of each.
    pub unpacked: FxHashMap<u32, Unpacked>,
    pub unpacked_bytes: usize,
    /// The number of each object in them, and how many collections and parcels there had been then.
    pub numbers: FxHashMap<Value, u32>,
    pub numbered_at: (usize, usize),
}

pub(super) struct Unpacked {
    pub shipment: Arc<Shipment>,
    /// A vector of its objects.
    pub contents: Root,
}

/// A transformer, or another value that exists while a program is expanded.
#[derive(Clone, Copy)]
pub(super) struct Made {
    pub root: Root,
    /// Whether a guess went into it.
    pub is_guess: bool,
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
    /// Tries several patterns in turn.
    Match,
    Instantiate,
    ApplyRules,
    Rename,
    Compare,
    Quote,
    /// Gives its operand, which stands for something that only the user's system knows.
    Guess,
    /// Asks for a compile-time value or a property, given a list of one identifier or two.
    Lookup,
}

impl Operation {
    pub(super) const ALL: [Operation; 8] = [
        Operation::Match,
        Operation::Instantiate,
        Operation::ApplyRules,
        Operation::Rename,
        Operation::Compare,
        Operation::Quote,
        Operation::Guess,
        Operation::Lookup,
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
    /// The constants that were made from plain values, in order, and those that templates gave.
    pub plain_constants: Vec<Form>,
    pub copied_constants: Vec<Form>,
    /// Whether it has asked for a compile-time value, which code that we cannot see may define.
    pub has_looked_up: bool,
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
            plain_constants: Vec::new(),
            copied_constants: Vec::new(),
            has_looked_up: false,
            violation: None,
            evaluations: 0,
            ran_out_of_memory: false,
            next_symbol: 0,
            imports: None,
        }
    }
}
