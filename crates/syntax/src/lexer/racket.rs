//! Tokens after a `#lang` line. There braces are brackets, and any bracket can open a vector.

use super::{Lexer, Scanned};
use crate::SyntaxKind;

impl Lexer<'_> {
    pub(super) fn racket_token(&mut self, rest: &str) -> Scanned {
        match rest.as_bytes() {
            [b'{', ..] => (SyntaxKind::Open, 1),
            [b'}', ..] => (SyntaxKind::Close, 1),
            [b'#', b'[' | b'{', ..] => (SyntaxKind::Open, 2),
            _ => match brace_after_word(rest) {
                Some(brace) => self.token(&rest[..brace]),
                None => self.token(rest),
            },
        }
    }
}

/// The offset of a brace that ends the word with which the text starts.
fn brace_after_word(text: &str) -> Option<usize> {
    // A character may be a brace itself.
    let start = if text.starts_with("#\\") { 3 } else { 0 };
    let after = text.get(start..)?;
    // Bars and backslashes quote braces, and `#<<` takes the rest of its line.
    let stops = |next| super::is_delimiter(next) || matches!(next, '{' | '}' | '|' | '\\' | '\'');
    let end = after.find(stops)?;
    let is_brace = after[end..].starts_with(['{', '}']);
    (is_brace && !text.starts_with("#<<")).then_some(start + end)
}
