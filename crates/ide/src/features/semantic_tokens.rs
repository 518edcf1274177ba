//! What each identifier is, for colouring.

use expand::{BindingId, BindingKind};
use ir::{Arena, FileId, Span};
use standard::Kinds;

use crate::{Analysis, SymbolKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub span: Span,
    /// Never `Library`.
    pub kind: SymbolKind,
    pub declaration: bool,
    pub standard: bool,
}

impl Analysis {
    /// Sorted, none overlapping. An unknown name gets none.
    pub fn semantic_tokens(&self, file: FileId) -> Vec<SemanticToken> {
        let index = self.index();
        let mut kinds = Arena::beside(&index.bindings, None);
        let mut tokens = Vec::new();
        for occurrence in index
            .occurrences
            .iter()
            .filter(|occurrence| occurrence.span.file == file)
        {
            // A binding's kind is worked out once, however many uses it has.
            let Some(kind) = *kinds[occurrence.binding]
                .get_or_insert_with(|| self.symbol_kind(occurrence.binding))
            else {
                continue;
            };
            let standard = matches!(
                index.bindings[occurrence.binding].kind,
                BindingKind::Standard(_)
            );
            tokens.push(SemanticToken {
                span: occurrence.span,
                kind,
                declaration: self.declares(occurrence),
                standard,
            });
        }
        // Copies of one text may differ, and the protocol allows no overlap. A declaration wins.
        tokens.sort_by_key(|token| (token.span.start, !token.declaration));
        tokens.dedup_by(|later, earlier| later.span.start < earlier.span.end);
        // The `'` that stands for `quote` is no identifier.
        tokens.retain(|token| {
            !self
                .text(token.span)
                .starts_with(['\'', '`', ',', '(', '['])
        });
        tokens
    }

    /// `None` for an unknown name.
    pub(crate) fn symbol_kind(&self, id: BindingId) -> Option<SymbolKind> {
        Some(match self.index().bindings[id].kind {
            BindingKind::Variable(variable) => match self.facts.variable(variable).kinds {
                _ if self.program().procedure_in(variable).is_some() => SymbolKind::Procedure,
                Kinds::PROCEDURE => SymbolKind::Procedure,
                _ if self
                    .index()
                    .records
                    .iter()
                    .any(|record| record.binding == id) =>
                {
                    SymbolKind::Record
                }
                _ => SymbolKind::Variable,
            },
            BindingKind::Parameter(_) | BindingKind::PatternVariable => SymbolKind::Parameter,
            BindingKind::Macro => SymbolKind::Macro,
            BindingKind::Standard(primitive) => SymbolKind::of_standard(primitive),
            BindingKind::Unknown => return None,
        })
    }
}
