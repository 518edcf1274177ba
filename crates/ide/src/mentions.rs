//! Where a text has a name, whatever the name means there.

use expand::BindingKind;
use ir::Span;
use syntax::SyntaxKind;

use crate::Analysis;
use crate::form::Form;

impl Analysis {
    /// The symbols within the span that are spelled so, in quoted data too but not in comments.
    pub(crate) fn mentions<'a>(
        &'a self,
        name: &'a str,
        within: Span,
    ) -> impl Iterator<Item = Form> + 'a {
        let text = self.text(within);
        let joins = |it: char| it.is_alphanumeric() || it == '-';
        let mention = move |at: usize| {
            // This spares most walks down the tree.
            let (before, after) = (text.get(..at)?, text.get(at + name.len()..)?);
            if before.ends_with(joins) || after.starts_with(joins) {
                return None;
            }
            let token = self.file(within.file)?.token_at(within.start + at as u32)?;
            let is_name = token.kind() == SyntaxKind::Interpolation || {
                let symbol = token.symbol()?;
                let rest = symbol.strip_prefix(name)?;
                // Guix reads `#$name:output` as a use of the name.
                let prefix = token.parent().and_then(|it| it.abbreviated());
                let is_staged = prefix.is_some_and(|it| it.starts_with("ungexp"));
                rest.is_empty() || (rest.starts_with(':') && is_staged)
            };
            let mut around = token.ancestors();
            let is_comment = around.any(|it| it.kind() == SyntaxKind::DatumComment);
            (is_name && !is_comment).then_some(token)
        };
        memchr::memmem::find_iter(text.as_bytes(), name).filter_map(mention)
    }

    /// The standard name that a list starts with, if no other binding hides it there.
    pub(crate) fn standard_head(&self, list: &Form) -> Option<&'static str> {
        match self.kind_of_head(list)? {
            BindingKind::Standard(row) => Some(row.name()),
            _ => None,
        }
    }

    pub(crate) fn kind_of_head(&self, list: &Form) -> Option<BindingKind> {
        let head = list.items().next()?;
        if !list.is_list() || !head.kind().is_symbol() {
            return None;
        }
        Some(self.index().bindings[self.binding_at(head.span())?].kind)
    }
}
