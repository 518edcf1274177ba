//! The occurrences of a name, and the calls of a `lambda`.

use expand::Occurrence;
use ir::{Arena, Span};

use crate::cursor::{Identity, sorted};
use crate::{Analysis, Position};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reference {
    pub span: Span,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Declaration,
    Write,
    Read,
}

impl Analysis {
    /// Sorted, in every file of the program. Highlights are those in the position's file. On a
    /// `lambda` keyword, they are the calls that can invoke it.
    pub fn references(&self, position: Position) -> Vec<Reference> {
        let Some(cursor) = self.cursor(position) else {
            return Vec::new();
        };
        if let Some(field) = self.record_field(&cursor) {
            return field.references();
        }
        if let Some(field) = self.sought_field(&cursor) {
            return self.field_references(field);
        }
        let lambdas = cursor.keyword_lambdas();
        let mut references = if lambdas.is_empty() {
            sorted(
                self.occurrences_of(&cursor.identities())
                    .map(|occurrence| self.reference(occurrence)),
            )
        } else {
            let calls = lambdas
                .iter()
                .flat_map(|&lambda| self.facts.callers(lambda));
            let calls = calls.map(|&call| Reference {
                span: self.call_site(call),
                access: Access::Read,
            });
            sorted(calls.chain([Reference {
                span: cursor.span(),
                access: Access::Declaration,
            }]))
        };
        // Copies of one text may differ in access. The order keeps a declaration first, then a
        // write.
        references.dedup_by_key(|reference| reference.span);
        // The prelude's uses are in no file that an editor could open.
        references.retain(|reference| self.file(reference.span.file).is_some());
        references
    }

    pub(crate) fn occurrences_of(
        &self,
        identities: &[Identity],
    ) -> impl Iterator<Item = &Occurrence> + use<'_> {
        let bindings = &self.index().bindings;
        // There are far fewer bindings than occurrences, so each identity is compared once.
        let mut wanted = Arena::beside(bindings, false);
        for binding in bindings.ids() {
            wanted[binding] = identities.contains(&self.identity(binding));
        }
        self.index()
            .occurrences
            .iter()
            .filter(move |occurrence| wanted[occurrence.binding])
    }

    pub(crate) fn declares(&self, occurrence: &Occurrence) -> bool {
        self.index().bindings[occurrence.binding].binder == Some(occurrence.span)
    }

    fn reference(&self, occurrence: &Occurrence) -> Reference {
        let access = match occurrence.writes {
            _ if self.declares(occurrence) => Access::Declaration,
            true => Access::Write,
            false => Access::Read,
        };
        Reference {
            span: occurrence.span,
            access,
        }
    }
}
