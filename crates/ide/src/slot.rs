//! A place among the items of a form, whether or not anything is written there yet.

use syntax::SyntaxKind;

use crate::SourceFile;
use crate::form::Form;

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    /// A list, a vector, an abbreviation such as `'x`, or the top level.
    pub around: Form,
    /// How many items come before it.
    pub index: usize,
}

impl SourceFile {
    /// The slot that an item would take if it were typed at this offset, between tokens.
    pub(crate) fn gap_at(&self, offset: u32) -> Slot {
        let step_back = |token: &Form| self.token_before(token.span().start);
        // The blanks at the end of an unfinished form may have been left outside it.
        let mut earlier = std::iter::successors(self.token_before(offset), step_back);
        let last = earlier.find(|token| !token.kind().is_trivia());
        let is_open = |form: &Form| match form.kind() {
            SyntaxKind::List | SyntaxKind::Vector | SyntaxKind::Bytevector => {
                offset < form.span().end || !form.is_closed()
            }
            _ => false,
        };
        let around = last.and_then(|last| match last.kind() {
            SyntaxKind::Prefix => last.parent(),
            _ => last.ancestors().find(is_open),
        });
        let around = around.unwrap_or_else(|| self.root());
        let before = around.items().take_while(|item| item.span().start < offset);
        Slot {
            index: before.count(),
            around,
        }
    }
}

impl Slot {
    pub fn of(form: &Form) -> Option<Slot> {
        let before = form.earlier_siblings().filter(|it| it.kind().is_item());
        let around = form.parent()?;
        // No rule asks for a place among the thousands of forms of a file.
        let is_top = around.kind() == SyntaxKind::Root;
        Some(Slot {
            index: if is_top { 0 } else { before.count() },
            around,
        })
    }

    /// The slot of the form that this one is in.
    pub fn outer(&self) -> Option<Slot> {
        Slot::of(&self.around)
    }

    /// The name with which its list starts. Empty if there is none, or if this is that very slot.
    pub fn head(&self) -> String {
        match self.index {
            0 => String::new(),
            _ => self.around.head().unwrap_or_default(),
        }
    }

    pub fn is_head(&self) -> bool {
        self.index == 0 && self.around.is_list()
    }

    /// Whether it is at this index of a list with one of these heads.
    pub fn is(&self, heads: &[&str], index: usize) -> bool {
        self.index == index && heads.contains(&self.head().as_str())
    }

    /// The name of the `#:keyword` or `:keyword` just before it.
    pub fn option(&self) -> Option<String> {
        let before = self.around.items().nth(self.index.checked_sub(1)?)?;
        let text = before.token_text();
        let name = text.strip_prefix("#:").or(text.strip_prefix(':'))?;
        Some(name.to_owned())
    }

    /// Whether what stands here is data, or a comment, and not code.
    pub fn is_quoted(&self) -> bool {
        let mut unquotes = 0;
        let mut is_head = self.index == 0;
        for form in self.around.ancestors() {
            let keyword = match form.kind() {
                SyntaxKind::DatumComment => return true,
                SyntaxKind::Vector | SyntaxKind::Bytevector => Some("quote".to_owned()),
                SyntaxKind::Abbreviation => form.abbreviated().map(str::to_owned),
                // The keyword of `(quote x)` is not itself quoted.
                _ if is_head => None,
                _ => form.head(),
            };
            is_head = false;
            match keyword.as_deref() {
                Some("unquote" | "unquote-splicing" | "unsyntax" | "ungexp") => unquotes += 1,
                Some("quote" | "quasiquote") if unquotes == 0 => return true,
                Some("quasiquote") => unquotes -= 1,
                _ => {}
            }
        }
        false
    }
}

impl Form {
    /// The keyword that an abbreviation stands for: `quote` for `'x`.
    pub fn abbreviated(&self) -> Option<&'static str> {
        let prefix = self.children().next()?;
        syntax::decode::abbreviation(prefix.token_text())
    }
}
