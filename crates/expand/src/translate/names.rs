//! Binding names and looking them up, and telling the index of both.

use ir::{Span, Symbol, VarId};
use standard::Primitive;

use super::Expander;
use crate::form::{Form, Mark, Name, Provenance};
use crate::ids::{ScopeId, Var};
use crate::index::{BindingId, Occurrence, Place};
use crate::interface::Search;
use crate::keyword::Keyword;
use crate::profile::Ways;
use crate::scope::{Denotation, Entry, Sort};
use crate::store::Mode;

/// What an occurrence does with its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Reads,
    /// It binds or assigns it.
    Writes,
}

impl Expander<'_> {
    pub(super) fn rename(&mut self, original: Name, scope: ScopeId, mark: Mark) -> Name {
        self.scopes.rename(self.forms, original, scope, mark)
    }

    pub(super) fn name_beside(&mut self, model: Name, text: &str) -> Name {
        self.scopes.name_beside(self.forms, model, text)
    }

    #[inline]
    pub(super) fn resolve(&mut self, name: Name, scope: ScopeId) -> BindingId {
        self.search(name, scope, Search::Thorough)
    }

    #[inline]
    fn search(&mut self, name: Name, scope: ScopeId, search: Search) -> BindingId {
        match self
            .scopes
            .lookup_at(self.context.phase(), self.forms, name, scope)
        {
            Ok(binding) if self.scopes[binding].top_level.is_some() => self.in_force(binding),
            Ok(binding) => binding,
            Err((name, module)) => {
                self.shared(|mut store| store.resolve_free(name, module, search))
            }
        }
    }

    /// Among the meanings that a top-level name has in turn, the one for the form being expanded.
    fn in_force(&mut self, mut binding: BindingId) -> BindingId {
        // A Racket module is one scope, in which a definition hides an import from the start.
        if self.has(Ways::FILE_IS_MODULE) {
            return binding;
        }
        let (now, at_once) = (self.context.position, !self.context.deferred);
        // Another module has run to its end before this one uses it.
        while let Some(definition) = self.scopes[binding].top_level
            && definition.module == self.context.module
            && now <= definition.position
            && let Some(earlier) = self.shared(|mut store| store.earlier_meaning(binding))
        {
            let still_earlier = match (self.denotation(earlier), self.denotation(binding)) {
                (Denotation::Variable(_) | Denotation::Standard(_), Denotation::Variable(_)) => {
                    at_once
                }
                // The user's system need not have this keyword, so a procedure's body means the
                // variable.
                (_, Denotation::Variable(_)) if self.is_optional_keyword(earlier) => {
                    at_once && now < definition.position
                }
                _ => now < definition.position,
            };
            if !still_earlier {
                break;
            }
            binding = earlier;
        }
        binding
    }

    pub(super) fn standard_row(&self, binding: BindingId) -> Option<Primitive> {
        match self.scopes[binding].sort {
            Sort::Standard(row) => Some(row),
            _ => None,
        }
    }

    /// Whether it is a standard keyword that R5RS does not require.
    pub(super) fn is_optional_keyword(&self, binding: BindingId) -> bool {
        let is_in_r5rs = |row: Primitive| standard::library(&["scheme", "r5rs"])?.find(row.name());
        self.standard_row(binding)
            .is_some_and(|row| is_in_r5rs(row).is_none())
    }

    #[inline]
    pub(super) fn denotation(&self, binding: BindingId) -> Denotation {
        match self
            .overrides
            .iter()
            .rfind(|&&(parameter, _)| parameter == binding)
        {
            Some(&(_, meaning)) => meaning,
            None => self.scopes[binding].denotation,
        }
    }

    /// The binding of a form that is an identifier.
    #[inline]
    pub(super) fn binding_of(&mut self, form: Form, scope: ScopeId) -> Option<BindingId> {
        self.forms.name(form).map(|name| self.resolve(name, scope))
    }

    pub(super) fn keyword_of(&mut self, form: Form, scope: ScopeId) -> Option<Keyword> {
        let binding = self.binding_of(form, scope)?;
        match self.denotation(binding) {
            Denotation::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    /// Whether the form is an auxiliary keyword such as `else`, which need not have been imported,
    /// and which a library may define for itself as a macro.
    pub(super) fn is_auxiliary(&mut self, form: Form, scope: ScopeId, keyword: Keyword) -> bool {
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
    pub(super) fn same_binding(&mut self, one: (Name, ScopeId), literal: (Name, ScopeId)) -> bool {
        if self.forms.symbol(one.0) != self.forms.symbol(literal.0) {
            // Only a `rename` can make them the same, and an outline shows each of those. Most
            // words in a macro's use are never code, and looking them up would open modules for
            // nothing.
            let wanted = self.search(literal.0, literal.1, Search::Outlines);
            return !self.scopes[wanted].denotation.is_missing()
                && self.search(one.0, one.1, Search::Outlines) == wanted;
        }
        let mut bindings =
            [one, literal].map(|(name, scope)| self.search(name, scope, Search::Outlines));
        // If only one has a meaning, the other may be that very name, exported by a macro.
        let is_missing = bindings.map(|binding| self.scopes[binding].denotation.is_missing());
        if is_missing[0] != is_missing[1] {
            bindings = [one, literal].map(|(name, scope)| self.resolve(name, scope));
        }
        let is_ambient = |binding: BindingId| {
            matches!(self.scopes[binding].sort, Sort::Standard(_) | Sort::Unknown)
        };
        bindings[0] == bindings[1] || bindings.into_iter().all(is_ambient)
    }

    pub(super) fn new_binding(&mut self, entry: Entry) -> BindingId {
        if self.is_scanning() {
            return self.scopes.add_lasting(entry);
        }
        let binding = self.scopes.add_passing(entry);
        self.own_bindings.push(binding);
        binding
    }

    /// The text of a form, if the index should hold it.
    #[inline]
    pub(super) fn indexed_span(&self, form: Form) -> Option<Span> {
        if self.context.mode == Mode::ForMacros {
            None
        } else {
            self.forms.text_span(form)
        }
    }

    /// Binds `identifier`, which must be one, for the definition or clause `whole`.
    pub(super) fn bind(
        &mut self,
        identifier: Form,
        whole: Form,
        scope: ScopeId,
        (sort, denotation): (Sort, Denotation),
    ) -> BindingId {
        let name = self
            .forms
            .name(identifier)
            .expect("only identifiers are bound");
        let mut entry = Entry::new(self.forms.symbol(name), sort, denotation);
        if let Some(binder) = self.indexed_span(identifier) {
            let around = [self.forms[whole].span, self.context.site];
            entry.binder = Some(binder);
            entry.form = around
                .into_iter()
                .find(|span| span.contains(binder))
                .or(Some(binder));
            // What a template binds is hidden from the user's text.
            entry.extent = if self.forms.is_written(identifier) {
                self.scopes[scope].extent
            } else {
                entry.form
            };
        }
        if matches!(
            denotation,
            Denotation::Variable(Var::Local(_)) | Denotation::Pattern { .. }
        ) {
            entry.level = Some(self.context.level);
        }
        let binding = self.new_binding(entry);
        self.scopes.insert(scope, name, binding);
        self.note(identifier, binding, Access::Writes);
        binding
    }

    pub(super) fn binder_name(&self, identifier: Form) -> Symbol {
        self.forms
            .identifier(identifier)
            .expect("only identifiers are bound")
    }

    pub(super) fn new_variable(&mut self, identifier: Form) -> VarId {
        self.program
            .variable(self.binder_name(identifier), self.indexed_span(identifier))
    }

    pub(super) fn bind_local(&mut self, identifier: Form, whole: Form, scope: ScopeId) -> VarId {
        self.bind_local_as(Sort::Variable, identifier, whole, scope)
    }

    pub(super) fn bind_local_as(
        &mut self,
        sort: Sort,
        identifier: Form,
        whole: Form,
        scope: ScopeId,
    ) -> VarId {
        let variable = self.new_variable(identifier);
        self.bind(
            identifier,
            whole,
            scope,
            (sort, Denotation::Variable(variable.into())),
        );
        variable
    }

    /// The local variables in scope, all of which text that we cannot see may use.
    pub(super) fn local_variables(&self, scope: ScopeId) -> Vec<Var> {
        let variable = |binding| match self.scopes[binding] {
            Entry {
                denotation: Denotation::Variable(variable),
                level,
                ..
            } if level == Some(self.context.level) => Some(variable),
            _ => None,
        };
        self.scopes
            .locals_around(scope)
            .filter_map(variable)
            .collect()
    }

    /// Whether the code being expanded runs where this variable exists. A transformer cannot use
    /// the local variables of the program, nor the program those of a transformer.
    pub(super) fn can_reach(&self, binding: BindingId) -> bool {
        self.scopes[binding]
            .level
            .is_none_or(|level| level == self.context.level)
    }

    /// Records that an identifier in code binds or refers to `binding`.
    #[inline]
    pub(super) fn note(&mut self, identifier: Form, binding: BindingId, access: Access) {
        let place = match (self.forms[identifier].provenance, self.context.mode) {
            (Provenance::Template, _) => Place::Template,
            (_, Mode::Guess) => Place::Guess,
            _ => Place::Code,
        };
        self.note_at(place, identifier, binding, access);
    }

    pub(super) fn note_at(
        &mut self,
        place: Place,
        identifier: Form,
        binding: BindingId,
        access: Access,
    ) {
        if self.forms[identifier].provenance == Provenance::Computed {
            self.notes.computed.push(self.scopes[binding].name);
        }
        let occurrence = self.occurrence(place, identifier, binding, access);
        self.notes.occurrences.extend(occurrence);
    }

    fn occurrence(
        &self,
        place: Place,
        identifier: Form,
        binding: BindingId,
        access: Access,
    ) -> Option<Occurrence> {
        let (span, spelled) = (
            self.indexed_span(identifier)?,
            self.forms.identifier(identifier)?,
        );
        let Entry {
            name, top_level, ..
        } = self.scopes[binding];
        let is_new_name = || {
            let modules = std::iter::once(self.context.module)
                .chain(top_level.map(|definition| definition.module));
            modules
                .into_iter()
                .any(|module| self.modules[module].new_names.contains(&spelled))
        };
        let renamed =
            spelled != name && (!spelled.as_str().ends_with(name.as_str()) || is_new_name());
        Some(Occurrence {
            span,
            binding,
            writes: access == Access::Writes,
            place,
            renamed,
        })
    }

    /// Records an auxiliary keyword, or a name in a clause that is not expanded.
    pub(super) fn note_name(&mut self, identifier: Form, scope: ScopeId) {
        if let Some(binding) = self.binding_of(identifier, scope) {
            self.note(identifier, binding, Access::Reads);
        }
    }

    /// Gives each identifier of a template the meaning that it has where it stands.
    pub(super) fn note_template_names(&mut self) {
        (self.context.deferred, self.context.position) = (true, u32::MAX);
        for (identifier, scope) in std::mem::take(&mut self.template_names) {
            if let Some(binding) = self.binding_of(identifier, scope) {
                let occurrence =
                    self.occurrence(Place::Template, identifier, binding, Access::Reads);
                self.notes.fallbacks.extend(occurrence);
            }
        }
    }
}
