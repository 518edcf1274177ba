//! The expander as the host of patterns, templates and running transformers.

use ir::Span;

use super::names::Access;
use super::{Expander, Work};
use crate::form::{Form, Forms, Mark, Name, Parsed};
use crate::ids::{ScopeId, Var};
use crate::index::Place;
use crate::keyword::Keyword;
use crate::meter::Meter;
use crate::naming::LibraryName;
use crate::rules::{Engine, Host};
use crate::scope::{Denotation, Sort};
use crate::store::{Context, Mode, Purpose};
use crate::workshop::{self, Attached, Client, Plan, Workshop};

/// Compiled patterns and templates are dropped by recursion, so a list in one counts as this deep.
const LIST_DEPTH: u32 = 20;

impl Expander<'_> {
    pub(super) fn engine(&mut self) -> Engine<'_, Self> {
        Engine { host: self }
    }
}

impl Host for Expander<'_> {
    #[inline]
    fn forms(&self) -> &Forms {
        self.forms
    }

    #[inline]
    fn forms_mut(&mut self) -> &mut Forms {
        self.forms
    }

    fn site(&self) -> Span {
        self.context.site
    }

    fn blame(&self, form: Form) -> Span {
        Expander::blame(self, form)
    }

    fn object(&self, form: Form, detail: &'static str) -> Parsed<()> {
        Expander::object(self, form, detail)
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> bool {
        Expander::spend(self, steps)
    }

    fn enter_list(&mut self, length: usize) -> bool {
        self.context.depth += LIST_DEPTH;
        self.can_descend() && Expander::spend(self, length)
    }

    fn is_template_operator(&self, form: Form) -> bool {
        matches!(self.forms.spelling(form), "~?" | "~@")
            && self.has(crate::profile::Ways::FILE_IS_MODULE)
    }

    fn leave_list(&mut self) {
        self.context.depth -= LIST_DEPTH;
    }

    fn new_scope(&mut self, parent: ScopeId, extent: Span) -> ScopeId {
        self.scopes.child(parent, extent)
    }

    fn rename(&mut self, original: Name, scope: ScopeId, mark: Mark) -> Name {
        Expander::rename(self, original, scope, mark)
    }

    fn name_beside(&mut self, model: Name, text: &str) -> Name {
        Expander::name_beside(self, model, text)
    }

    fn same_binding(&mut self, one: (Name, ScopeId), other: (Name, ScopeId)) -> bool {
        Expander::same_binding(self, one, other)
    }

    fn is_ellipsis(&mut self, form: Form, scope: ScopeId) -> bool {
        let (name, chosen) = (self.forms.name(form), self.scopes[scope].ellipsis);
        if self.forms.spelling(form) != "..." {
            return chosen.is_some() && name == chosen;
        }
        // A `...` that some other macro brought in knows nothing of the choice.
        let is_replaced = chosen.is_some_and(|chosen| {
            name != Some(chosen) && name == Some(Expander::name_beside(self, chosen, "..."))
        });
        !is_replaced && self.is_auxiliary(form, scope, Keyword::Ellipsis)
    }

    fn bind_pattern_variable(&mut self, identifier: Form, scope: ScopeId, meaning: Denotation) {
        let first = self.notes.occurrences.len();
        self.bind(
            identifier,
            identifier,
            scope,
            (Sort::PatternVariable, meaning),
        );
        self.notes.occurrences[first..]
            .iter_mut()
            .for_each(|binder| binder.place = Place::Template);
    }

    fn template_name(
        &mut self,
        identifier: Form,
        rule: Option<ScopeId>,
        scope: ScopeId,
    ) -> Option<Denotation> {
        let name = self.forms.name(identifier)?;
        let binding = match rule {
            // A rule's pattern variables are all in its own scope. Those of `syntax-case` are
            // lexical, and may belong to any clause around.
            Some(rule) => self.scopes.get(rule, name)?,
            None => self.scopes.lookup(self.forms, name, scope).ok()?,
        };
        if !self.can_reach(binding) {
            return None;
        }
        let meaning = self.denotation(binding);
        match meaning {
            Denotation::Pattern { .. } => {
                self.note_at(Place::Template, identifier, binding, Access::Reads)
            }
            // A template in a helper is not among the text of the macros that use it, so nothing
            // else says that their users can reach this variable.
            Denotation::Variable(Var::Global(global))
                if rule.is_none() && !self.context.in_transformer =>
            {
                self.effects.visible.push(global);
            }
            _ => {}
        }
        Some(meaning)
    }

    fn note_in_template(&mut self, identifier: Form, scope: ScopeId) {
        if self.caller.purpose == Purpose::Editing && self.indexed_span(identifier).is_some() {
            self.template_names.push((identifier, scope));
        }
    }

    fn note_literal(&mut self, identifier: Form, scope: ScopeId) {
        if self.caller.purpose == Purpose::Editing && self.context.mode != Mode::ForMacros {
            self.note_name(identifier, scope);
        }
    }
}

impl Client for Expander<'_> {
    #[inline]
    fn workshop(&mut self) -> &mut Workshop {
        self.workshop
    }

    fn meaning(&mut self, name: Name, scope: ScopeId) -> (Denotation, bool) {
        let binding = self.resolve(name, scope);
        (
            self.denotation(binding),
            self.scopes[binding].level.is_some(),
        )
    }

    fn module_name(&self, name: Option<Name>, scope: ScopeId) -> Option<LibraryName> {
        let aliases =
            std::iter::successors(name.and_then(|name| self.forms.alias(name)), |alias| {
                self.forms.alias(alias.original)
            });
        // The last alias is the first renaming, made where the name was written.
        let home = aliases.last().map_or(scope, |alias| alias.scope);
        self.modules[self.scopes[home].module].name.clone()
    }

    fn plan_for_datum(&mut self, form: Form, scope: ScopeId) -> Option<Plan> {
        self.plan_for_eval(form, scope)
    }

    fn compile_time(&mut self, name: Name, key: Option<Name>, scope: ScopeId) -> Option<Attached> {
        match key {
            Some(key) => self.property(name, key, scope),
            None => self.compile_time_value(name, scope),
        }
    }

    fn apart<T>(&mut self, place: workshop::Place, work: impl FnOnce(&mut Self) -> T) -> T {
        let context = Context {
            mode: Mode::ForMacros,
            // It runs on the same stack, so the limit on depth covers both.
            depth: self.context.depth,
            level: self.modules.new_level(),
            ..Context::new(self.scopes[place.scope].module)
        };
        let before = self.forms.size();
        let meter = std::mem::replace(&mut self.meter, Meter::new(before));
        let outer_work = std::mem::replace(&mut self.work, Work::Shared);
        let overrides = std::mem::take(&mut self.overrides);
        let result = self.in_context(context, work);
        (self.meter, self.work, self.overrides) = (meter, outer_work, overrides);
        self.meter.excuse(self.forms.size() - before);
        // The machine keeps what was made, and that may refer to forms.
        if place.is_lasting {
            self.forms.pin();
        }
        result
    }
}
