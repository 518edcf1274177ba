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

/// How far a use is expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    OneStep,
    /// The uses that it makes are expanded too.
    Fully,
}

impl Analysis {
    /// Of the innermost use around the position.
    pub fn expand_macro(&self, position: Position, depth: Depth) -> Option<MacroExpansion> {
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
            text: index.expansion_text(innermost.span, depth == Depth::Fully)?,
        })
    }
}
