//! Code as macros see it: data whose identifiers remember which macro use introduced them.

mod interpolation;
mod malformed;
mod print;
mod racket;
mod read;

use ir::{Arena, Datum, DatumId, Span, Symbol};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use malformed::{Malformed, Parsed, malformed};
pub(crate) use print::Transcript;
pub(crate) use racket::{UNKNOWN_HEAD, is_error_in_racket};
pub(crate) use read::{Case, Keywords, Notation, Shapes, head_text};

use crate::ids::ScopeId;

ir::id!(pub(crate) Form);

ir::id! {
    /// A symbol, or an alias of another name. Two identifiers bind each other only if their names
    /// are equal.
    pub(crate) Name
}

ir::id! {
    /// One use of a macro.
    pub(crate) Mark
}

pub(crate) type Items = SmallVec<[Form; 8]>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Identifier(Name),
    /// An index into [`Forms::atoms`].
    Atom(DatumId),
    /// The tail is never a list, and a list with a tail has items.
    List(Run, Option<Form>),
    Vector(Run),
    /// `#0#`, which may stand inside the form that it refers to.
    Label(Form),
    /// A constant of some dialect, by its text.
    Opaque(Name),
}

/// Consecutive items in the pool.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Run {
    start: u32,
    len: u32,
}

impl Run {
    pub fn len(self) -> usize {
        self.len as usize
    }

    pub fn slice(self, start: usize, end: usize) -> Run {
        Run {
            start: self.start + start as u32,
            len: (end - start) as u32,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provenance {
    /// The very text that a user wrote.
    Written,
    /// A copy of a template, whose text is its span; or text of the prelude.
    Template,
    /// Computed by a macro. Its span is that of the macro's use.
    Computed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub shape: Shape,
    pub span: Span,
    pub provenance: Provenance,
    /// Whether the reader found an error in it.
    pub broken: bool,
    /// Whether some of it is a guess: the place of an identifier that a macro took apart, or a
    /// constant that a macro computed from what it learnt of the system.
    pub is_guess: bool,
    /// The written form before it in its list.
    pub previous: Option<Form>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Alias {
    pub original: Name,
    /// Where `original` is looked up if nothing binds the alias.
    pub scope: ScopeId,
    pub mark: Mark,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Forms {
    pub nodes: Arena<Form, Node>,
    pub atoms: Arena<DatumId, Datum>,
    pool: Vec<Form>,
    /// What the variables of patterns have matched.
    pub matches: Vec<Matched>,
    symbols: Vec<Symbol>,
    aliases: Vec<(Symbol, Alias)>,
    plain_names: FxHashMap<&'static str, Name>,
    /// The same, for a caller that has a symbol and so need not hash its text.
    symbol_names: FxHashMap<Symbol, Name>,
    marks: u32,
    pins: u32,
}

/// Set in the name of an alias.
const ALIAS: u32 = 1 << 31;

/// What a pattern variable stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Matched {
    One(Form),
    /// Each of these forms.
    Forms(Run),
    /// Each of these entries among the matches.
    Several {
        start: u32,
        count: u32,
    },
}

/// How full the tables were at some moment.
#[derive(Clone, Copy)]
pub(crate) struct FormsMark {
    nodes: usize,
    atoms: usize,
    pool: usize,
    matches: usize,
    aliases: usize,
    pins: u32,
}

impl std::ops::Index<Form> for Forms {
    type Output = Node;

    #[inline]
    fn index(&self, form: Form) -> &Node {
        &self.nodes[form]
    }
}

impl std::ops::Index<Run> for Forms {
    type Output = [Form];

    #[inline]
    fn index(&self, run: Run) -> &[Form] {
        &self.pool[run.start as usize..][..run.len()]
    }
}

impl Forms {
    /// A measure of the memory in use, and so of the work that macros have done.
    pub fn size(&self) -> usize {
        4 * self.nodes.len() + self.pool.len()
    }

    pub fn bytes(&self) -> usize {
        self.nodes.len() * size_of::<Node>()
            + self.atoms.len() * 2 * size_of::<Datum>()
            + self.pool.len() * size_of::<Form>()
            + self.matches.len() * size_of::<Matched>()
            + self.aliases.len() * 2 * size_of::<(Symbol, Alias)>()
    }

    pub fn mark(&self) -> FormsMark {
        FormsMark {
            nodes: self.nodes.len(),
            atoms: self.atoms.len(),
            pool: self.pool.len(),
            matches: self.matches.len(),
            aliases: self.aliases.len(),
            pins: self.pins,
        }
    }

    /// Says that something lasting may refer to the forms made so far, so that they must stay.
    pub fn pin(&mut self) {
        self.pins = self.pins.wrapping_add(1);
    }

    pub fn is_pinned_since(&self, mark: FormsMark) -> bool {
        self.pins != mark.pins
    }

    /// Forgets all that was made since the mark. Plain names stay.
    pub fn roll_back(&mut self, mark: FormsMark) {
        self.nodes.truncate(mark.nodes);
        self.atoms.truncate(mark.atoms);
        self.pool.truncate(mark.pool);
        self.matches.truncate(mark.matches);
        self.aliases.truncate(mark.aliases);
    }

    pub fn intern(&mut self, text: &str) -> Name {
        if let Some(&name) = self.plain_names.get(text) {
            return name;
        }
        let symbol = Symbol::new(text);
        let name = Name(self.symbols.len() as u32);
        self.symbols.push(symbol);
        self.plain_names.insert(symbol.as_str(), name);
        self.symbol_names.insert(symbol, name);
        name
    }

    pub fn name_of(&mut self, symbol: Symbol) -> Name {
        self.symbol_names
            .get(&symbol)
            .copied()
            .unwrap_or_else(|| self.intern(symbol.as_str()))
    }

    /// The name with this spelling, if any text has had it.
    pub fn known_name(&self, text: &str) -> Option<Name> {
        self.plain_names.get(text).copied()
    }

    pub fn new_mark(&mut self) -> Mark {
        self.marks = self.marks.wrapping_add(1);
        Mark(self.marks)
    }

    pub fn new_alias(&mut self, alias: Alias) -> Name {
        // The spelling is kept beside the alias, so that reading it walks no chain of aliases.
        self.aliases.push((self.symbol(alias.original), alias));
        Name((self.aliases.len() as u32 - 1) | ALIAS)
    }

    #[inline]
    pub fn symbol(&self, name: Name) -> Symbol {
        if name.0 & ALIAS == 0 {
            self.symbols[name.0 as usize]
        } else {
            self.aliases[(name.0 & !ALIAS) as usize].0
        }
    }

    #[inline]
    pub fn alias(&self, name: Name) -> Option<Alias> {
        if name.0 & ALIAS == 0 {
            return None;
        }
        Some(self.aliases[(name.0 & !ALIAS) as usize].1)
    }

    #[inline]
    pub fn add(&mut self, shape: Shape, span: Span, provenance: Provenance) -> Form {
        self.nodes.push(Node {
            shape,
            span,
            provenance,
            broken: false,
            is_guess: false,
            previous: None,
        })
    }

    /// The shape of a datum that holds no other.
    pub fn shape_of(&mut self, atom: Datum) -> Shape {
        match atom {
            Datum::Null => Shape::List(Run::default(), None),
            Datum::Symbol(symbol) => Shape::Identifier(self.name_of(symbol)),
            _ => Shape::Atom(self.atoms.push(atom)),
        }
    }

    pub fn run(&mut self, items: &[Form]) -> Run {
        let start = self.pool.len() as u32;
        self.pool.extend_from_slice(items);
        Run {
            start,
            len: items.len() as u32,
        }
    }

    /// `(item ... . tail)`, where the tail may be a list.
    pub fn list(
        &mut self,
        items: &[Form],
        tail: Option<Form>,
        span: Span,
        provenance: Provenance,
    ) -> Form {
        let mut run = self.run(items);
        let shape = match tail.map(|tail| (tail, self[tail].shape)) {
            // `(a ... . b)` with no `a` is just `b`.
            Some((tail, _)) if items.is_empty() => return tail,
            // `(a . (b c))` is `(a b c)`. The items just added end the pool, so the tail's items
            // extend their run.
            Some((_, Shape::List(rest, end))) => {
                self.pool
                    .extend_from_within(rest.start as usize..(rest.start + rest.len) as usize);
                run.len += rest.len;
                Shape::List(run, end)
            }
            _ => Shape::List(run, tail),
        };
        self.add(shape, span, provenance)
    }

    /// What is left of the list `whole` after its first items, without copying.
    pub fn rest(&mut self, whole: Form, skipped: usize) -> Form {
        match self[whole].shape {
            Shape::List(run, Some(tail)) if run.len() == skipped => tail,
            Shape::List(run, tail) if skipped > 0 => {
                let shape = Shape::List(run.slice(skipped, run.len()), tail);
                self.add(shape, self[whole].span, Provenance::Computed)
            }
            _ => whole,
        }
    }

    #[inline]
    pub fn is_written(&self, form: Form) -> bool {
        self[form].provenance == Provenance::Written
    }

    /// Its own text, if that is in a user's file.
    #[inline]
    pub fn text_span(&self, form: Form) -> Option<Span> {
        let node = &self[form];
        (node.provenance != Provenance::Computed && node.span != Span::STANDARD)
            .then_some(node.span)
    }

    #[inline]
    pub fn name(&self, form: Form) -> Option<Name> {
        match self[form].shape {
            Shape::Identifier(name) => Some(name),
            _ => None,
        }
    }

    pub fn identifier(&self, form: Form) -> Option<Symbol> {
        self.name(form).map(|name| self.symbol(name))
    }

    /// The spelling of an identifier, and nothing for any other form.
    pub fn spelling(&self, form: Form) -> &'static str {
        self.identifier(form).map_or("", Symbol::as_str)
    }

    pub fn atom(&self, form: Form) -> Option<&Datum> {
        match self[form].shape {
            Shape::Atom(atom) => Some(&self.atoms[atom]),
            _ => None,
        }
    }

    pub fn string(&self, form: Form) -> Option<&str> {
        match self.atom(form)? {
            Datum::String(text) => Some(text),
            _ => None,
        }
    }

    /// The name in `#:name`.
    pub fn keyword(&self, form: Form) -> Option<&'static str> {
        match self.atom(form)? {
            Datum::Keyword(name) => Some(name.as_str()),
            _ => None,
        }
    }

    pub fn boolean(&self, form: Form) -> Option<bool> {
        match self.atom(form)? {
            Datum::Boolean(value) => Some(*value),
            _ => None,
        }
    }

    /// The items of a proper list.
    #[inline]
    pub fn items(&self, form: Form) -> Option<Items> {
        match self[form].shape {
            Shape::List(run, None) => Some(Items::from_slice(&self[run])),
            _ => None,
        }
    }

    /// The items and the tail. What is no list is a tail after no items.
    pub fn dotted(&self, form: Form) -> (Items, Option<Form>) {
        match self[form].shape {
            Shape::List(run, tail) => (Items::from_slice(&self[run]), tail),
            _ => (Items::new(), Some(form)),
        }
    }

    #[inline]
    pub fn item(&self, form: Form, position: usize) -> Option<Form> {
        match self[form].shape {
            Shape::List(run, _) => self[run].get(position).copied(),
            _ => None,
        }
    }

    /// What a form starts with, inside any number of lists.
    pub fn first_leaf(&self, form: Form) -> Form {
        std::iter::successors(Some(form), |&form| self.item(form, 0))
            .last()
            .unwrap_or(form)
    }

    /// The spelling of the identifier that a list starts with.
    pub fn head_spelling(&self, form: Form) -> &'static str {
        self.item(form, 0).map_or("", |head| self.spelling(head))
    }

    /// The items and the tail of a list or a vector.
    pub fn children(&self, form: Form) -> impl DoubleEndedIterator<Item = Form> {
        let (run, tail) = match self[form].shape {
            Shape::List(run, tail) => (run, tail),
            Shape::Vector(run) => (run, None),
            _ => (Run::default(), None),
        };
        self[run].iter().copied().chain(tail)
    }

    /// The form and everything in it, in the order of the text. A part that is shared comes once.
    pub fn descendants(&self, form: Form) -> Vec<Form> {
        let (mut found, mut waiting) = (Vec::new(), vec![form]);
        let mut seen = rustc_hash::FxHashSet::default();
        // Only a macro can put one form in two places: a label's target is not among its children.
        let is_tree = self.is_written(form);
        while let Some(form) = waiting.pop() {
            if is_tree || seen.insert(form) {
                found.push(form);
                waiting.extend(self.children(form).rev());
            }
        }
        found
    }
}

/// Runs a step of a recursion whose depth depends on the input.
#[inline]
pub(crate) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(192 * 1024, 2 * 1024 * 1024, step)
}
