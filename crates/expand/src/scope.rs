//! Scopes, and what a name means in them.
//!
//! Hygiene is by renaming. Each name that a template introduces becomes an alias that is new to
//! that use of the macro. An alias that nothing binds means what its original meant where the macro
//! was defined.

use ir::{Arena, Id, Span, Symbol, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use standard::Primitive;

use crate::form::{Alias, Forms, Mark, Name};
use crate::ids::{MacroId, ModuleId, ScopeId, Var};
use crate::index::BindingId;
use crate::keyword::Keyword;

/// Set in the id of a binding that no roll-back forgets.
const LASTING: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    parent: Option<ScopeId>,
    /// The scope that its definitions go to: itself, or for a splicing form the one around it.
    pub home: ScopeId,
    pub module: ModuleId,
    /// The text that it covers; `None` at the top level.
    pub extent: Option<Span>,
    /// What `with-ellipsis` has put in the place of `...`.
    pub ellipsis: Option<Name>,
    /// At the top level of a Racket module, that of its twin.
    pub for_syntax: Option<ScopeId>,
    /// The other way round.
    for_program: Option<ScopeId>,
    /// One bit for each name that it binds, so that most scopes are passed without a search.
    filter: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Denotation {
    Variable(Var),
    Macro(MacroId),
    Keyword(Keyword),
    /// A standard procedure or variable.
    Standard(Primitive),
    /// `holder` has the match of a `syntax-case` clause. A pattern of `syntax-rules` has none.
    Pattern {
        holder: Option<VarId>,
        slot: u32,
        depth: u32,
    },
    /// Chez Scheme's local module: the scope of its exports.
    Interface(ScopeId),
    /// A keyword or macro whose uses cannot be expanded.
    Unexpandable,
    /// A value that native code defines, and so not a macro.
    Native,
    /// Defined by unknown code, or perhaps by an unknown import.
    Unknown,
    Unbound,
}

impl Denotation {
    /// Whether no text that we can see defines the name.
    pub fn is_missing(self) -> bool {
        matches!(
            self,
            Denotation::Unknown | Denotation::Unbound | Denotation::Native
        )
    }
}

/// How a binding came to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Variable,
    Parameter,
    Macro,
    PatternVariable,
    Standard(Primitive),
    Unknown,
}

/// All that is known of one binding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub name: Symbol,
    pub sort: Sort,
    pub denotation: Denotation,
    /// The binding identifier, if it is in a user's file.
    pub binder: Option<Span>,
    /// The whole definition or binding clause.
    pub form: Option<Span>,
    /// The text in which it is visible; `None` at the top level.
    pub extent: Option<Span>,
    /// For a local variable, the code that binds it: the program, or one transformer.
    pub level: Option<u32>,
    pub top_level: Option<TopLevelDefinition>,
    /// Whether any module has doubts of it. If not, no use needs to ask.
    pub may_be_doubted: bool,
}

/// A top-level name has its meanings in turn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TopLevelDefinition {
    pub module: ModuleId,
    pub position: u32,
    /// The module's own earlier definition. With none, the name meant what the imports say.
    pub replaces: Option<BindingId>,
}

impl Entry {
    pub fn new(name: Symbol, sort: Sort, denotation: Denotation) -> Entry {
        Entry {
            name,
            sort,
            denotation,
            binder: None,
            form: None,
            extent: None,
            level: None,
            top_level: None,
            may_be_doubted: false,
        }
    }
}

/// Whose code a name is in. Only Racket gives the two their own top levels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Program,
    Syntax,
}

type AliasKey = (Name, Mark, ModuleId);

#[derive(Debug, Default)]
pub(crate) struct Scopes {
    scopes: Arena<ScopeId, Scope>,
    /// What top-level scopes bind. Local names have a table of their own, which stays small.
    top_levels: FxHashMap<ScopeId, FxHashMap<Name, BindingId>>,
    locals: FxHashMap<(ScopeId, Name), BindingId>,
    aliases: FxHashMap<AliasKey, Name>,
    /// The keys of `locals` and of `aliases`, in the order in which they came.
    local_keys: Vec<(ScopeId, Name)>,
    alias_keys: Vec<AliasKey>,
    lasting: Vec<Entry>,
    passing: Vec<Entry>,
}

/// How full the tables were at some moment.
#[derive(Clone, Copy)]
pub(crate) struct ScopesMark {
    scopes: usize,
    locals: usize,
    aliases: usize,
    bindings: usize,
}

impl std::ops::Index<ScopeId> for Scopes {
    type Output = Scope;

    #[inline]
    fn index(&self, scope: ScopeId) -> &Scope {
        &self.scopes[scope]
    }
}

impl std::ops::Index<BindingId> for Scopes {
    type Output = Entry;

    #[inline]
    fn index(&self, binding: BindingId) -> &Entry {
        let table = if binding.0 & LASTING == 0 {
            &self.passing
        } else {
            &self.lasting
        };
        &table[(binding.0 & !LASTING) as usize]
    }
}

impl std::ops::IndexMut<BindingId> for Scopes {
    fn index_mut(&mut self, binding: BindingId) -> &mut Entry {
        let table = if binding.0 & LASTING == 0 {
            &mut self.passing
        } else {
            &mut self.lasting
        };
        &mut table[(binding.0 & !LASTING) as usize]
    }
}

fn filter_bit(name: Name) -> u64 {
    1 << (name.0 % 64)
}

impl Scopes {
    pub fn top_level(&mut self, module: ModuleId) -> ScopeId {
        let home = ScopeId::new(self.scopes.len());
        self.scopes.push(Scope {
            parent: None,
            home,
            module,
            extent: None,
            ellipsis: None,
            for_syntax: None,
            for_program: None,
            filter: 0,
        })
    }

    pub fn child(&mut self, parent: ScopeId, extent: Span) -> ScopeId {
        let home = ScopeId::new(self.scopes.len());
        let module = self[parent].module;
        self.scopes.push(Scope {
            parent: Some(parent),
            home,
            module,
            extent: Some(extent),
            ellipsis: self[parent].ellipsis,
            for_syntax: None,
            for_program: None,
            filter: 0,
        })
    }

    /// Makes one top level that of the other's transformers.
    pub fn pair_phases(&mut self, for_program: ScopeId, for_syntax: ScopeId) {
        self.scopes[for_program].for_syntax = Some(for_syntax);
        self.scopes[for_syntax].for_program = Some(for_program);
    }

    /// A scope for keywords, whose definitions belong to `parent`.
    pub fn splice(&mut self, parent: ScopeId, extent: Span) -> ScopeId {
        let scope = self.child(parent, extent);
        self.scopes[scope].home = self[parent].home;
        scope
    }

    /// Makes the names that are bound from now on visible only after this offset.
    pub fn start_at(&mut self, scope: ScopeId, offset: u32) {
        if let Some(extent) = &mut self.scopes[scope].extent {
            extent.start = offset.clamp(extent.start, extent.end);
        }
    }

    pub fn set_ellipsis(&mut self, scope: ScopeId, ellipsis: Name) {
        self.scopes[scope].ellipsis = Some(ellipsis);
    }

    pub fn is_top_level(&self, scope: ScopeId) -> bool {
        self[scope].parent.is_none()
    }

    /// A binding that a roll-back forgets.
    pub fn add_passing(&mut self, entry: Entry) -> BindingId {
        self.passing.push(entry);
        BindingId(self.passing.len() as u32 - 1)
    }

    /// A binding that other forms may come to share.
    pub fn add_lasting(&mut self, entry: Entry) -> BindingId {
        self.lasting.push(entry);
        BindingId((self.lasting.len() as u32 - 1) | LASTING)
    }

    /// Takes back a lasting binding that turned out not to be needed, if nothing came after it.
    pub fn withdraw(&mut self, binding: BindingId) {
        if (binding.0 & !LASTING) as usize + 1 == self.lasting.len() {
            self.lasting.pop();
        }
    }

    pub fn is_lasting(binding: BindingId) -> bool {
        binding.0 & LASTING != 0
    }

    pub fn insert(&mut self, scope: ScopeId, name: Name, binding: BindingId) {
        self.scopes[scope].filter |= filter_bit(name);
        if self.is_top_level(scope) {
            self.top_levels
                .entry(scope)
                .or_default()
                .insert(name, binding);
        } else if self.locals.insert((scope, name), binding).is_none() {
            self.local_keys.push((scope, name));
        }
    }

    /// The binding in this very scope.
    #[inline]
    pub fn get(&self, scope: ScopeId, name: Name) -> Option<BindingId> {
        // Names share bits, so a clear bit proves absence and a set one proves nothing.
        if self[scope].filter & filter_bit(name) == 0 {
            None
        } else if self.is_top_level(scope) {
            self.top_levels.get(&scope)?.get(&name).copied()
        } else {
            self.locals.get(&(scope, name)).copied()
        }
    }

    /// What a scope binds. The order says nothing.
    pub fn contents(&self, scope: ScopeId) -> Vec<(Name, BindingId)> {
        if let Some(table) = self.top_levels.get(&scope) {
            return table
                .iter()
                .map(|(&name, &binding)| (name, binding))
                .collect();
        }
        let own = self.local_keys.iter().filter(|key| key.0 == scope);
        own.map(|key| (key.1, self.locals[key])).collect()
    }

    /// The local bindings of a scope and of those around it, the oldest first.
    pub fn locals_around(&self, scope: ScopeId) -> impl Iterator<Item = BindingId> {
        let around: FxHashSet<_> =
            std::iter::successors(Some(scope), |&scope| self[scope].parent).collect();
        let keys = self
            .local_keys
            .iter()
            .filter(move |key| around.contains(&key.0));
        keys.map(|key| self.locals[key])
    }

    /// The definition or local binding of a name; or else its plain name, and the module in which
    /// it is free.
    #[inline]
    pub fn lookup(
        &self,
        forms: &Forms,
        name: Name,
        scope: ScopeId,
    ) -> Result<BindingId, (Name, ModuleId)> {
        self.lookup_at(Phase::Program, forms, name, scope)
    }

    #[inline]
    pub fn lookup_at(
        &self,
        phase: Phase,
        forms: &Forms,
        mut name: Name,
        mut scope: ScopeId,
    ) -> Result<BindingId, (Name, ModuleId)> {
        loop {
            // An alias is looked up as it is first: the expansion may have bound it, as
            // `(let ((tmp a)) tmp)` in a template does.
            while let Some(parent) = self[scope].parent {
                if let Some(binding) = self.get(scope, name) {
                    return Ok(binding);
                }
                scope = parent;
            }
            let other_phase = match phase {
                Phase::Program => self[scope].for_program,
                Phase::Syntax => self[scope].for_syntax,
            };
            scope = other_phase.unwrap_or(scope);
            if let Some(binding) = self.get(scope, name) {
                return Ok(binding);
            }
            let Some(alias) = forms.alias(name) else {
                return Err((name, self[scope].module));
            };
            // It is free in the expansion, so no binding at the place of use can capture it.
            name = alias.original;
            scope = alias.scope;
        }
    }

    /// The alias by which one use of a macro introduces a name from a template in `scope`.
    pub fn rename(
        &mut self,
        forms: &mut Forms,
        original: Name,
        scope: ScopeId,
        mark: Mark,
    ) -> Name {
        // Within one use, every copy of a name must get the same alias, or a template's binder
        // would not bind its references.
        let key = (original, mark, self[scope].module);
        *self.aliases.entry(key).or_insert_with(|| {
            self.alias_keys.push(key);
            forms.new_alias(Alias {
                original,
                scope,
                mark,
            })
        })
    }

    /// The name that `text` would have if it stood beside `model`, as `datum->syntax` gives it.
    pub fn name_beside(&mut self, forms: &mut Forms, model: Name, text: &str) -> Name {
        let aliases: Vec<_> =
            std::iter::successors(forms.alias(model), |alias| forms.alias(alias.original))
                .collect();
        let plain = forms.intern(text);
        // The new name goes through the renamings that `model` went through, the oldest first.
        aliases.iter().rfold(plain, |name, alias| {
            self.rename(forms, name, alias.scope, alias.mark)
        })
    }

    pub fn bytes(&self) -> usize {
        self.scopes.len() * size_of::<Scope>()
            + (self.lasting.len() + self.passing.len()) * size_of::<Entry>()
            + (self.local_keys.len() + self.alias_keys.len()) * 4 * size_of::<AliasKey>()
    }

    pub fn mark(&self) -> ScopesMark {
        ScopesMark {
            scopes: self.scopes.len(),
            locals: self.local_keys.len(),
            aliases: self.alias_keys.len(),
            bindings: self.passing.len(),
        }
    }

    /// Forgets the scopes, aliases and passing bindings that were made since the mark.
    pub fn roll_back(&mut self, mark: ScopesMark) {
        for key in self.local_keys.drain(mark.locals..) {
            self.locals.remove(&key);
        }
        for key in self.alias_keys.drain(mark.aliases..) {
            self.aliases.remove(&key);
        }
        self.scopes.truncate(mark.scopes);
        self.passing.truncate(mark.bindings);
    }
}
