//! Which names can be used where.

use expand::{Binding, BindingId, BindingKind, Place, Visible};
use ir::{Span, Symbol};
use rustc_hash::FxHashSet;

use crate::form::Form;
use crate::{Analysis, Position};

impl Analysis {
    /// Each name once: the local ones from the innermost outwards, the user's top-level ones, and
    /// then the standard ones.
    pub(crate) fn names_in_scope(&self, position: Position) -> Vec<(Symbol, Visible)> {
        let index = self.index();
        let here = position.span();
        let mut locals: Vec<(BindingId, &Binding)> = index
            .bindings
            .iter()
            .filter(|(_, binding)| {
                binding
                    .scope
                    .is_some_and(|scope| scope.contains(here) && scope != here)
            })
            .collect();
        // The scopes around one position nest, so the shortest is the innermost.
        locals.sort_by_key(|(_, binding)| {
            (
                binding.scope.map(|scope| scope.end - scope.start),
                binding.name,
            )
        });
        let locals = locals
            .into_iter()
            .map(|(id, binding)| (binding.name, Visible::Binding(id)));

        let mut top_level = index.visible(position.file, position.offset).to_vec();
        top_level.sort_by_key(|(_, visible)| matches!(visible, Visible::Standard(_)));
        // The first of each name is the one that shadows the others.
        let mut seen = FxHashSet::default();
        locals
            .chain(top_level)
            .filter(|&(name, _)| seen.insert(name))
            .collect()
    }

    /// The text in which a local binding may be visible. Hygiene hides what a template binds from
    /// the macro's users, and the shape of a template's scopes can depend on the use, so it gets
    /// its whole rule.
    pub(crate) fn extent(&self, binding: &Binding) -> Option<Span> {
        let scope = binding.scope?;
        let in_template = |binder| {
            self.index()
                .occurrences
                .iter()
                .any(|found| found.span == binder && found.place == Place::Template)
        };
        let binder = binding.binder.filter(|&binder| {
            binding.kind != BindingKind::PatternVariable
                && binding.form == Some(scope)
                && in_template(binder)
        });
        let Some(binder) = binder.and_then(|binder| self.form(binder)) else {
            return Some(scope);
        };
        let is_macro = |form: &Form| {
            form.head()
                .is_some_and(|head| head.contains("syntax") && head != "with-syntax")
        };
        let rule = binder.ancestors().find(|form| {
            form.head().is_some_and(|head| head == "define-syntax-rule")
                || form.parent().is_some_and(|around| is_macro(&around))
        });
        Some(rule.map_or(scope, |rule| rule.span()))
    }
}
