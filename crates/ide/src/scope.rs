//! Which names can be used where.

use expand::{Binding, BindingId, BindingKind, Place, Visible};
use ir::{Span, Symbol};
use rustc_hash::FxHashSet;

use crate::{Analysis, Position};

impl Analysis {
    /// Each name once: the local ones from the innermost outwards, the user's top-level ones, and then
    /// the standard ones.
    pub(crate) fn names_in_scope(&self, position: Position) -> Vec<(Symbol, Visible)> {
        let index = self.index();
        let here = Span { file: position.file, start: position.offset, end: position.offset };
        let mut locals: Vec<(BindingId, &Binding)> =
            index.bindings.iter().filter(|(_, binding)| self.reaches(binding, here)).collect();
        locals.sort_by_key(|(_, binding)| (binding.scope.map(|scope| scope.end - scope.start), binding.name));
        let locals = locals.into_iter().map(|(id, binding)| (binding.name, Visible::Binding(id)));

        let mut top_level = index.visible(position.file, position.offset);
        for (_, visible) in &mut top_level {
            if let Visible::Binding(id) = *visible
                && let BindingKind::Standard(primitive) = index.bindings[id].kind
            {
                *visible = Visible::Standard(primitive);
            }
        }
        top_level.sort_by_key(|(_, visible)| matches!(visible, Visible::Standard(_)));
        let mut seen = FxHashSet::default();
        locals.chain(top_level).filter(|&(name, _)| seen.insert(name)).collect()
    }

    /// Whether the binding is local, and its name written at `place` would be within its scope. Hygiene
    /// hides what a template binds from all but the text of the same macro.
    pub(crate) fn reaches(&self, binding: &Binding, place: Span) -> bool {
        if !binding.scope.is_some_and(|scope| scope.contains(place)) {
            return false;
        }
        let Some(binder) = binding.binder else { return true };
        let is_template = |occurrence: &expand::Occurrence| {
            occurrence.span == binder && occurrence.place == Place::Template
        };
        let same_definition =
            || self.top_level_form(binder).is_some_and(|definition| definition.contains(place));
        same_definition() || !self.index().occurrences.iter().any(is_template)
    }

    fn top_level_form(&self, span: Span) -> Option<Span> {
        self.form(span)?.ancestors().filter(|form| form.is_list()).last().map(|form| form.span())
    }
}
