//! Whether a new name would clash with another binding, capture a use of one, or be captured.

use std::collections::BTreeMap;

use expand::{Occurrence, Visible, Ways};
use ir::{FileId, Span, Symbol};

use super::Renaming;
use crate::{Analysis, SourceFile};

impl Analysis {
    pub(super) fn refuse_capture(&self, renaming: &Renaming, new: &str) -> Result<(), String> {
        // Each way in which a file will spell the name, with a place where it does.
        let mut spellings: BTreeMap<(FileId, String), u32> = BTreeMap::new();
        for (Occurrence { span, .. }, prefix) in &renaming.occurrences {
            spellings.insert((span.file, format!("{prefix}{new}")), span.start);
        }
        // A cheap test of the text comes first. Bars and folded case can spell the name in other
        // ways, so it lets those through.
        let ends_in_new = |text: &str| {
            text.ends_with(new) || text.eq_ignore_ascii_case(new) || text.contains('|')
        };
        for other in self
            .index()
            .occurrences
            .iter()
            .filter(|other| ends_in_new(self.text(other.span)))
        {
            let spelling = self.spelling(other.span);
            // A definition also clashes where ours is imported and never used.
            let is_rival = spellings.contains_key(&(other.span.file, spelling.clone()))
                || (spelling == new
                    && self.declares(other)
                    && self.index().bindings[other.binding].scope.is_none()
                    && self.is_imported_at(renaming, other.span));
            if is_rival && self.identity(other.binding) != renaming.identity {
                self.refuse_rival(renaming, other, &spelling)?;
            }
        }
        // An imported name that nothing uses has no occurrence, but is still taken.
        if renaming.binding.scope.is_none() {
            // The Scheme reports let no library or program define a name that it imports.
            let is_strict = self.expansion.dialect.has(Ways::FIXED_IMPORTS);
            for ((file, spelling), offset) in spellings {
                let visible = self.index().visible(file, offset);
                let taken = visible.iter().find(|(name, _)| name.as_str() == spelling);
                if taken.is_some_and(|&(_, visible)| {
                    is_strict || !matches!(visible, Visible::Standard(_))
                }) {
                    let file = self.file(file).map(SourceFile::name).unwrap_or_default();
                    return Err(format!(
                        "`{spelling}` is already defined or imported in {file}"
                    ));
                }
            }
        }
        Ok(())
    }

    /// Whether the top level around the span has the binding under its own name, used or not.
    fn is_imported_at(&self, renaming: &Renaming, span: Span) -> bool {
        let is_it = |&(name, visible): &(Symbol, Visible)| {
            name.as_str() == renaming.old
                && matches!(visible, Visible::Binding(id) if self.identity(id) == renaming.identity)
        };
        renaming.binding.scope.is_none()
            && self
                .index()
                .visible(span.file, span.start)
                .iter()
                .any(is_it)
    }

    /// `rival` is an occurrence of another binding, spelled as ours will be.
    fn refuse_rival(
        &self,
        renaming: &Renaming,
        rival: &Occurrence,
        spelling: &str,
    ) -> Result<(), String> {
        // The top level has no extent, and is around every other.
        let (ours, theirs) = (
            self.extent(renaming.binding),
            self.extent(&self.index().bindings[rival.binding]),
        );
        let encloses = |outer: Option<Span>, inner: Option<Span>| {
            outer.is_none_or(|outer| inner.is_some_and(|inner| outer.contains(inner)))
        };
        // Two binders of one name in one scope.
        if self.declares(rival) && ours == theirs {
            return Err(format!(
                "`{spelling}` is already bound at {}",
                self.place(rival.span)
            ));
        }
        // A use inside our scope of a binding from further out would come to mean ours.
        if encloses(ours, Some(rival.span)) && !self.declares(rival) && encloses(theirs, ours) {
            return Err(format!(
                "it would capture the `{spelling}` at {}",
                self.place(rival.span)
            ));
        }
        // All that is left is a binder inside our scope, which would hide ours from the uses in its
        // own.
        if !self.declares(rival) || !encloses(ours, theirs) {
            return Ok(());
        }
        let mut uses = renaming
            .occurrences
            .iter()
            .map(|(occurrence, _)| occurrence)
            .filter(|occurrence| !self.declares(occurrence));
        match uses.find(|occurrence| encloses(theirs, Some(occurrence.span))) {
            Some(captured) => Err(format!(
                "the `{}` at {} would be captured by the `{spelling}` bound at {}",
                renaming.old,
                self.place(captured.span),
                self.place(rival.span)
            )),
            None => Ok(()),
        }
    }
}
