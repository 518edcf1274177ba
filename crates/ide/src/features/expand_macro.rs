//! What the macro use at the cursor becomes.

use expand::{BindingKind, MacroUse, Place};
use ir::{Span, Symbol};
use rustc_hash::FxHashSet;

use crate::{Analysis, Position};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MacroExpansion {
    pub name: String,
    pub span: Span,
    /// Scheme text.
    pub text: String,
}

impl Analysis {
    /// One step of the innermost use around the position.
    pub fn expand_macro(&self, position: Position) -> Option<MacroExpansion> {
        let index = self.index();
        let here = position.span();
        let around = index
            .macro_uses
            .iter()
            .filter(|found| found.span.contains(here));
        // One that ends at the cursor counts only if no other is around it.
        let innermost = around.min_by_key(|found| {
            (
                found.span.end == here.end,
                found.span.end - found.span.start,
            )
        })?;
        let name = index.bindings[innermost.binding].name.to_string();
        Some(MacroExpansion {
            name,
            span: innermost.span,
            text: self.marked_expansion(innermost)?,
        })
    }

    /// With a mark on each introduced name that would otherwise read as another.
    fn marked_expansion(&self, found: &MacroUse) -> Option<String> {
        let (index, span) = (self.index(), found.span);
        let is_inside = |it: Option<Span>| it.is_some_and(|it| span.contains(it));
        let (mut bound_inside, mut bound_around) = (FxHashSet::default(), FxHashSet::default());
        let definition = index.bindings[found.binding].binder;
        let templates = index
            .occurrences
            .iter()
            .filter(|it| it.place == Place::Template);
        let in_templates: FxHashSet<_> = templates.map(|it| it.span).collect();
        for binding in index.bindings.values() {
            let covers = |place: Span| binding.scope.is_some_and(|scope| scope.contains(place));
            let is_introduced = match binding.binder {
                Some(binder) => in_templates.contains(&binder),
                None => matches!(
                    binding.kind,
                    BindingKind::Variable(_) | BindingKind::Parameter(_)
                ),
            };
            if is_introduced || is_inside(binding.scope) || is_inside(binding.form) {
                bound_inside.insert(binding.name);
            } else if covers(span) && !definition.is_some_and(covers) {
                // The user's local name hides the one that the template means.
                bound_around.insert(binding.name);
            }
        }
        let top_level = index.visible(span.file, span.start);
        // A name that the user and the template both take from outside is one and the same.
        let is_common = |name: Symbol| {
            !bound_inside.contains(&name) && top_level.iter().any(|&(other, _)| other == name)
        };
        let mut shared = found.shared_spellings();
        shared.retain(|&name| !is_common(name));
        found.expansion(&|name| shared.contains(&name) || bound_around.contains(&name))
    }
}
