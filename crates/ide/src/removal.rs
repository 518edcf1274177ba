//! Taking forms out of a text, with the blanks that would be left over.

use ir::Span;
use syntax::SyntaxKind;

use crate::{Edit, SourceFile};

impl SourceFile {
    /// Each span is of whole forms. The edits are in order, and do not overlap.
    pub(crate) fn removals(&self, mut spans: Vec<Span>) -> Vec<Edit> {
        spans.sort();
        spans.dedup_by(|later, earlier| {
            let between = self.text.get(earlier.end as usize..later.start as usize);
            let touches = between.is_none_or(|it| it.trim().is_empty());
            if touches {
                earlier.end = earlier.end.max(later.end);
            }
            touches
        });
        spans.into_iter().map(|it| self.removal(it)).collect()
    }

    pub(crate) fn removal(&self, span: Span) -> Edit {
        let before = self.text[..span.start as usize].trim_end();
        let after = self.text[span.end as usize..].trim_start();
        let (start, end) = (before.len() as u32, (self.text.len() - after.len()) as u32);
        let previous = self.token_before(start).map(|it| it.kind());
        let has_line_end = |from: u32, to: u32| {
            let blanks = &self.text[from as usize..to as usize];
            blanks.contains(['\n', '\r'])
        };
        let ends_line = after.is_empty() || has_line_end(span.end, end);
        // The blanks before it go, unless they end a comment or lead to what follows on its line.
        let span = match previous {
            None | Some(SyntaxKind::Open | SyntaxKind::LineComment) => Span { end, ..span },
            Some(SyntaxKind::Language | SyntaxKind::Directive) => Span { end, ..span },
            _ if ends_line || after.starts_with([')', ']']) => Span { start, ..span },
            _ => Span { end, ..span },
        };
        // In `(a(b)c)` the form is all that keeps its neighbours apart.
        let is_atom = |it: char| !it.is_whitespace() && !"()[]".contains(it);
        let would_join = self.text[..span.start as usize].ends_with(is_atom)
            && self.text[span.end as usize..].starts_with(is_atom);
        Edit {
            span,
            replacement: if would_join { " " } else { "" }.to_owned(),
        }
    }
}
