//! Where Racket reads a text differently from the one reader that serves all dialects.

use syntax::{ErrorKind, GreenNodeData, NodeOrToken, Parse, SyntaxKind, TextSize};

use super::{Form, Forms, deeper};

/// The head of a form that stands for text with code inside it, such as an `@` form. Nothing binds it.
pub(crate) const UNKNOWN_HEAD: &str = "@{";

/// The position of `op` among the data of `(a . op . b)`.
pub(super) fn infix_position(list: &GreenNodeData) -> Option<usize> {
    let kinds = syntax::items(list, TextSize::new(0)).map(|(_, item)| syntax::kind_of(item));
    let kinds: Vec<_> = kinds.collect();
    let dots: Vec<_> = (0..kinds.len())
        .filter(|&at| kinds[at] == SyntaxKind::Dot)
        .collect();
    let is_readable = !kinds.contains(&SyntaxKind::Error);
    match dots[..] {
        [one, other] if is_readable && one > 0 && other == one + 2 && other + 1 < kinds.len() => {
            Some(one)
        }
        _ => None,
    }
}

pub(super) fn has_unquote(node: &GreenNodeData) -> bool {
    node.children().any(|child| match child {
        NodeOrToken::Node(inner) => deeper(|| has_unquote(inner)),
        NodeOrToken::Token(token) => token.text().starts_with(','),
    })
}

/// Single and extended floating-point numbers, such as `+inf.f` and `1.5t3`.
pub(super) fn is_racket_number(word: &str) -> bool {
    let is_special = ["+inf.", "-inf.", "+nan.", "-nan."]
        .iter()
        .any(|start| matches!(word.strip_prefix(start), Some("f" | "t")));
    is_special || (word.contains('t') && ir::Number::parse(&word.replace('t', "e"), 10).is_ok())
}

/// A backslash quotes the next character, and bars quote all that is between them.
pub(super) fn unquoted_symbol(word: &str) -> String {
    let (mut name, mut is_between_bars) = (String::new(), false);
    let mut letters = word.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '|' => is_between_bars = !is_between_bars,
            '\\' if !is_between_bars => name.push(letters.next().unwrap_or(letter)),
            _ => name.push(letter),
        }
    }
    name
}

/// Whether Racket would stop at an error too. Its tokens are more than the reader knows, and its
/// lists may have two dots.
pub(crate) fn is_error_in_racket(kind: ErrorKind) -> bool {
    use ErrorKind::*;
    !matches!(
        kind,
        MisplacedDot | UnknownHashSyntax | UnknownChar | UnknownEscape
    )
}

impl Forms {
    /// Marks as broken a form that Racket would read in another way. In a `module`, that is each such
    /// form of its body.
    pub(super) fn mark_unread_racket(&mut self, form: Form, parse: &Parse, shift: u32) {
        if self.head_spelling(form) == "module" && self.item(form, 2).is_some() {
            let inner: Vec<_> = self.children(form).skip(3).collect();
            for &child in &inner {
                deeper(|| self.mark_unread_racket(child, parse, shift));
            }
            // With a bracket too few, the last form has swallowed the module's.
            let start = self[form].span.start + shift;
            let mut errors = parse.errors().iter();
            if let Some(&last) = inner.last()
                && errors.any(|error| u32::from(error.range.start()) == start)
            {
                self.nodes[last].broken = true;
            }
            return;
        }
        let span = self[form].span;
        let errors = parse.errors();
        let first =
            errors.partition_point(|error| u32::from(error.range.start()) < span.start + shift);
        let has_error = errors[first..]
            .iter()
            .take_while(|error| u32::from(error.range.start()) < span.end + shift)
            .any(|error| error.kind != ErrorKind::MisplacedDot);
        // With no `#lang` line the reader takes a brace for a letter, and ends a word at a quoted space.
        let is_misread = |part: Form| {
            let word = self.spelling(part);
            word.contains(['{', '}']) || word.ends_with('\\')
        };
        let has_misread_word =
            parse.language().is_none() && self.descendants(form).into_iter().any(is_misread);
        self.nodes[form].broken = has_error || has_misread_word;
    }
}
