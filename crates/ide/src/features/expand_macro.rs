//! What the macro use at the cursor becomes.

use ir::Span;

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
        let here = Span {
            file: position.file,
            start: position.offset,
            end: position.offset,
        };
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
            text: innermost.expansion()?,
        })
    }
}
