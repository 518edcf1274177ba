//! Scopes, and what a name means in them.
//!
//! Hygiene is by renaming. Each name that a template introduces becomes an alias that is new to that use
//! of the macro. An alias that nothing binds means what its original meant where the macro was defined.

use ir::{Arena, Id, Span, Symbol, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use standard::{Meaning, Primitive};

use crate::expander::{Expander, Mode};
use crate::form::{Alias, Form, Mark, Name, Provenance};
use crate::keyword::Keyword;
use crate::macros::MacroId;
use crate::modules::ModuleId;
use crate::{Binding, BindingId, BindingKind, Occurrence, Place};

ir::id!(pub(crate) ScopeId);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    parent: Option<ScopeId>,
    /// The scope that its definitions go to: itself, or for a splicing form the one around it.
    pub home: ScopeId,
    pub module: ModuleId,
    /// The text that it covers; `None` at the top level.
    pub extent: Option<Span>,
    /// One bit for each name that it binds, so that most scopes are passed without a search.
    filter: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Denotation {
    Variable(VarId),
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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub denotation: Denotation,
    /// For a local variable, the transformer whose code binds it; 0 for code of the program.
    pub level: Option<u32>,
    /// What a top-level name meant before this definition, and the definition's position.
    pub replaces: Option<(BindingId, u32)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scopes {
    scopes: Arena<ScopeId, Scope>,
    table: FxHashMap<(ScopeId, Name), BindingId>,
    aliases: FxHashMap<(Name, Mark, ModuleId), Name>,
    /// Beside the index's bindings.
    pub entries: Arena<BindingId, Entry>,
    standard: FxHashMap<Primitive, BindingId>,
}

impl std::ops::Index<ScopeId> for Scopes {
    type Output = Scope;

    #[inline]
    fn index(&self, scope: ScopeId) -> &Scope {
        &self.scopes[scope]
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
            filter: 0,
        })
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

    pub fn is_top_level(&self, scope: ScopeId) -> bool {
        self[scope].parent.is_none()
    }

    pub fn insert(&mut self, scope: ScopeId, name: Name, binding: BindingId) {
        self.scopes[scope].filter |= filter_bit(name);
        self.table.insert((scope, name), binding);
    }

    /// The binding in this very scope.
    #[inline]
    pub fn get(&self, scope: ScopeId, name: Name) -> Option<BindingId> {
        if self[scope].filter & filter_bit(name) == 0 {
            return None;
        }
        self.table.get(&(scope, name)).copied()
    }

    /// What a scope binds, in the order of binding.
    pub fn contents(&self, scope: ScopeId) -> Vec<(Name, BindingId)> {
        let own = self.table.iter().filter(|((other, _), _)| *other == scope);
        let mut contents: Vec<_> = own.map(|(&(_, name), &binding)| (name, binding)).collect();
        contents.sort_by_key(|&(name, binding)| (binding, name));
        contents
    }

    #[inline]
    fn search(&self, name: Name, mut scope: ScopeId) -> Option<BindingId> {
        loop {
            if let Some(binding) = self.get(scope, name) {
                return Some(binding);
            }
            scope = self[scope].parent?;
        }
    }
}

impl Expander<'_> {
    /// The alias by which one use of a macro introduces a name from a template in `scope`.
    pub(crate) fn rename(&mut self, original: Name, scope: ScopeId, mark: Mark) -> Name {
        let key = (original, mark, self.scopes[scope].module);
        *self.scopes.aliases.entry(key).or_insert_with(|| {
            self.forms.new_alias(Alias {
                original,
                scope,
                mark,
            })
        })
    }

    /// The name that `text` would have if it stood beside `model`, as `datum->syntax` gives it.
    pub(crate) fn name_beside(&mut self, model: Name, text: &str) -> Name {
        let aliases: Vec<_> = std::iter::successors(self.forms.alias(model), |alias| {
            self.forms.alias(alias.original)
        })
        .collect();
        let plain = self.forms.intern(text);
        aliases.iter().rfold(plain, |name, alias| {
            self.rename(name, alias.scope, alias.mark)
        })
    }

    /// The definition or local binding of a name; or else its plain name, and the module it is free in.
    #[inline]
    pub(crate) fn lookup(
        &self,
        mut name: Name,
        mut scope: ScopeId,
    ) -> Result<BindingId, (Name, ModuleId)> {
        loop {
            if let Some(binding) = self.scopes.search(name, scope) {
                return Ok(binding);
            }
            let Some(alias) = self.forms.alias(name) else {
                return Err((name, self.scopes[scope].module));
            };
            (name, scope) = (alias.original, alias.scope);
        }
    }

    pub(crate) fn resolve(&mut self, name: Name, scope: ScopeId) -> BindingId {
        match self.lookup(name, scope) {
            Ok(binding) if self.scopes.entries[binding].replaces.is_some() => {
                self.in_force(binding)
            }
            Ok(binding) => binding,
            Err((name, module)) => self.resolve_free(name, module),
        }
    }

    /// Among the meanings that a top-level name has in turn, the one for the form being expanded.
    fn in_force(&self, mut binding: BindingId) -> BindingId {
        while let Some((earlier, position)) = self.scopes.entries[binding].replaces {
            let (now, at_once) = (self.context.position, !self.context.deferred);
            let still_earlier = match (self.denotation(earlier), self.denotation(binding)) {
                (Denotation::Variable(_) | Denotation::Standard(_), Denotation::Variable(_)) => {
                    at_once && now <= position
                }
                // The user's system need not have this keyword, so a procedure's body means the variable.
                (_, Denotation::Variable(_)) if self.is_optional_keyword(earlier) => {
                    at_once && now < position
                }
                _ => now < position,
            };
            if !still_earlier {
                break;
            }
            binding = earlier;
        }
        binding
    }

    /// Whether it is a standard keyword that R5RS does not require.
    pub(crate) fn is_optional_keyword(&self, binding: BindingId) -> bool {
        let BindingKind::Standard(row) = self.index.bindings[binding].kind else {
            return false;
        };
        standard::library(&["scheme", "r5rs"]).is_none_or(|r5rs| r5rs.find(row.name()).is_none())
    }

    #[inline]
    pub(crate) fn denotation(&self, binding: BindingId) -> Denotation {
        self.scopes.entries[binding].denotation
    }

    /// The binding of a form that is an identifier.
    #[inline]
    pub(crate) fn binding_of(&mut self, form: Form, scope: ScopeId) -> Option<BindingId> {
        self.forms.name(form).map(|name| self.resolve(name, scope))
    }

    pub(crate) fn keyword_of(&mut self, form: Form, scope: ScopeId) -> Option<Keyword> {
        match self
            .binding_of(form, scope)
            .map(|binding| self.denotation(binding))?
        {
            Denotation::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    /// Whether the form is an auxiliary keyword such as `else`, which need not have been imported, and
    /// which a library may define for itself as a macro.
    pub(crate) fn is_auxiliary(&mut self, form: Form, scope: ScopeId, keyword: Keyword) -> bool {
        let Some(binding) = self.binding_of(form, scope) else {
            return false;
        };
        let found = match self.denotation(binding) {
            Denotation::Keyword(found) => Some(found),
            Denotation::Unknown
            | Denotation::Unbound
            | Denotation::Macro(_)
            | Denotation::Unexpandable => Keyword::spelled(self.forms.spelling(form)),
            _ => None,
        };
        found == Some(keyword)
    }

    /// `free-identifier=?`. Systems differ on which names they bind, so those that no user's file
    /// defines are compared by spelling.
    pub(crate) fn same_binding(&mut self, one: (Name, ScopeId), other: (Name, ScopeId)) -> bool {
        let bindings = [one, other].map(|(name, scope)| self.resolve(name, scope));
        let is_ambient = |binding: BindingId| {
            matches!(
                self.index.bindings[binding].kind,
                BindingKind::Standard(_) | BindingKind::Unknown
            )
        };
        bindings[0] == bindings[1]
            || (self.forms.symbol(one.0) == self.forms.symbol(other.0)
                && bindings.into_iter().all(is_ambient))
    }

    pub(crate) fn new_binding(
        &mut self,
        name: Symbol,
        kind: BindingKind,
        denotation: Denotation,
    ) -> BindingId {
        self.scopes.entries.push(Entry {
            denotation,
            level: None,
            replaces: None,
        });
        self.index.bindings.push(Binding {
            name,
            kind,
            binder: None,
            form: None,
            scope: None,
            exported: false,
        })
    }

    pub(crate) fn standard_binding(&mut self, row: Primitive) -> BindingId {
        if let Some(&binding) = self.scopes.standard.get(&row) {
            return binding;
        }
        let name = self.forms.intern(row.name());
        let binding = self.new_binding(
            self.forms.symbol(name),
            BindingKind::Standard(row),
            Denotation::Unexpandable,
        );
        self.scopes.standard.insert(row, binding);
        self.scopes.entries[binding].denotation = match (row.meaning(), row.definition()) {
            (Meaning::Syntax, Some(_)) => Denotation::Macro(self.prelude_macro(row)),
            (Meaning::Syntax, None) => {
                Keyword::of(row).map_or(Denotation::Unexpandable, Denotation::Keyword)
            }
            _ => Denotation::Standard(row),
        };
        binding
    }

    /// The text of a form, if the index should hold it.
    #[inline]
    pub(crate) fn indexed_span(&self, form: Form) -> Option<Span> {
        self.forms
            .text_span(form)
            .filter(|_| self.context.mode != Mode::Rehearsal)
    }

    /// Binds `identifier`, which must be one, for the definition or clause `whole`.
    pub(crate) fn bind(
        &mut self,
        identifier: Form,
        whole: Form,
        scope: ScopeId,
        (kind, denotation): (BindingKind, Denotation),
    ) -> BindingId {
        let name = self
            .forms
            .name(identifier)
            .expect("only identifiers are bound");
        let binding = self.new_binding(self.forms.symbol(name), kind, denotation);
        if let Some(binder) = self.indexed_span(identifier) {
            let is_written = self.forms.is_written(identifier);
            let around = [self.forms[whole].span, self.context.site];
            let entry = &mut self.index.bindings[binding];
            entry.binder = Some(binder);
            entry.form = around
                .into_iter()
                .find(|span| span.contains(binder))
                .or(Some(binder));
            // What a template binds is hidden from the user's text.
            entry.scope = if is_written {
                self.scopes[scope].extent
            } else {
                entry.form
            };
        }
        self.scopes.insert(scope, name, binding);
        self.forms.nodes[identifier].copies += 1;
        self.note(identifier, binding, true);
        binding
    }

    pub(crate) fn new_variable(&mut self, identifier: Form) -> VarId {
        let name = self
            .forms
            .identifier(identifier)
            .expect("only identifiers are bound");
        self.program.variable(name, self.indexed_span(identifier))
    }

    pub(crate) fn bind_local(&mut self, identifier: Form, whole: Form, scope: ScopeId) -> VarId {
        self.bind_local_as(BindingKind::Variable, identifier, whole, scope)
    }

    pub(crate) fn bind_local_as(
        &mut self,
        kind: fn(VarId) -> BindingKind,
        identifier: Form,
        whole: Form,
        scope: ScopeId,
    ) -> VarId {
        let variable = self.new_variable(identifier);
        let binding = self.bind(
            identifier,
            whole,
            scope,
            (kind(variable), Denotation::Variable(variable)),
        );
        self.scopes.entries[binding].level = Some(self.context.level);
        variable
    }

    /// The local variables in scope, all of which text that we cannot see may use.
    pub(crate) fn local_variables(&self, scope: ScopeId) -> Vec<VarId> {
        let around: FxHashSet<_> =
            std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent).collect();
        let bindings = self
            .scopes
            .table
            .iter()
            .filter(|((scope, _), _)| around.contains(scope));
        bindings
            .filter_map(|(_, &binding)| match self.scopes.entries[binding] {
                Entry {
                    denotation: Denotation::Variable(variable),
                    level: Some(level),
                    ..
                } if level == self.context.level => Some(variable),
                _ => None,
            })
            .collect()
    }

    /// Whether the code being expanded runs where this variable exists. A transformer cannot use the local
    /// variables of the program, nor the program those of a transformer.
    pub(crate) fn can_reach(&self, binding: BindingId) -> bool {
        self.scopes.entries[binding]
            .level
            .is_none_or(|level| level == self.context.level)
    }

    /// Records that an identifier in code binds or refers to `binding`.
    #[inline]
    pub(crate) fn note(&mut self, identifier: Form, binding: BindingId, writes: bool) {
        let place = match (self.forms[identifier].provenance, self.context.mode) {
            (Provenance::Template, _) => Place::Template,
            (_, Mode::Guess) => Place::Guess,
            _ => Place::Code,
        };
        self.note_at(place, identifier, binding, writes);
    }

    pub(crate) fn note_at(
        &mut self,
        place: Place,
        identifier: Form,
        binding: BindingId,
        writes: bool,
    ) {
        let (Some(span), Some(spelled)) = (
            self.indexed_span(identifier),
            self.forms.identifier(identifier),
        ) else {
            return;
        };
        let name = self.index.bindings[binding].name;
        let renamed = spelled != name
            && (!spelled.as_str().ends_with(name.as_str())
                || self.modules.new_names.contains(&spelled));
        self.index.occurrences.push(Occurrence {
            span,
            binding,
            writes,
            place,
            renamed,
        });
    }

    /// Records an auxiliary keyword, or a name in a clause that is not expanded.
    pub(crate) fn note_name(&mut self, identifier: Form, scope: ScopeId) {
        if let Some(binding) = self.binding_of(identifier, scope) {
            self.note(identifier, binding, false);
        }
    }
}
