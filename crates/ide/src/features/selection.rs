//! Growing a selection, form by form.

use ir::Span;
use syntax::SyntaxKind;

use crate::SourceFile;

impl SourceFile {
    /// From the innermost outwards, each within the next. The last is the whole file.
    pub fn selection_ranges(&self, offset: u32) -> Vec<Span> {
        let start = self
            .form_at(offset)
            .or_else(|| self.token_at(offset))
            .unwrap_or_else(|| self.root());
        let forms = start
            .ancestors()
            .filter(|form| form.kind() != SyntaxKind::Whitespace);
        let mut spans: Vec<Span> = forms.map(|form| form.span()).collect();
        // A node may cover the same text as its only child, and a step must grow the selection.
        spans.dedup();
        spans
    }
}
