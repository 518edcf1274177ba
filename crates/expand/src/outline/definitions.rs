//! What a top-level form seems to define, from its first two words.

use std::ops::Range;

use ir::Symbol;

/// The heads of the forms that define one variable and do nothing else.
const PLAIN_HEADS: [&str; 5] = [
    "define",
    "define*",
    "define-public",
    "define*-public",
    "define-inlinable",
];
const PROCEDURE_MAKERS: [&str; 6] = [
    "lambda",
    "lambda*",
    "case-lambda",
    "case-lambda*",
    "match-lambda",
    "match-lambda*",
];

/// A form that is spelled as the definition of one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PlainDefinition {
    pub head: &'static str,
    pub name: Symbol,
    /// Where the name is, from the start of the form.
    pub binder: Range<u32>,
    pub is_procedure: bool,
}

/// The start of a form: `(head name` or `(head (name`.
pub(super) struct Opening<'a> {
    pub head: &'a str,
    /// Empty if the second word is anything but an ordinary identifier.
    pub name: &'a str,
    /// The second word, whatever it is.
    pub word: &'a str,
    name_start: usize,
    has_parameters: bool,
    rest: &'a str,
}

impl<'a> Opening<'a> {
    pub fn of(form: &'a str) -> Option<Opening<'a>> {
        let (head, after_head) = word(form.strip_prefix('(')?);
        let target = after_head.trim_start();
        let inner = target.trim_start_matches('(');
        let (name, rest) = word(inner);
        Some(Opening {
            head,
            name: if is_ordinary(name) { name } else { "" },
            word: name,
            name_start: form.len() - inner.len(),
            has_parameters: inner.len() < target.len(),
            rest,
        })
    }

    pub fn plain_definition(&self) -> Option<PlainDefinition> {
        let head = PLAIN_HEADS.into_iter().find(|&head| head == self.head)?;
        let value = self
            .rest
            .trim_start()
            .strip_prefix('(')
            .map_or("", |value| word(value).0);
        // This is how Guile defines a macro in expanded code.
        let may_be_macro = !self.has_parameters
            && (value.starts_with("let") || value.starts_with("make-syntax"))
            && self.rest.contains("make-syntax-transformer");
        if self.name.is_empty() || may_be_macro {
            return None;
        }
        Some(PlainDefinition {
            head,
            name: Symbol::new(self.name),
            binder: self.name_start as u32..(self.name_start + self.name.len()) as u32,
            is_procedure: self.has_parameters || PROCEDURE_MAKERS.contains(&value),
        })
    }
}

pub(super) fn is_delimiter(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b"()[]\";".contains(&byte)
}

/// The text up to the first delimiter, and the rest.
pub(super) fn word(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(is_delimiter).unwrap_or(text.len()))
}

/// Whether every reader takes the word for the identifier with that very spelling.
fn is_ordinary(word: &str) -> bool {
    let is_initial = |byte: u8| byte.is_ascii_alphabetic() || b"!$%&*/<=>?^_~".contains(&byte);
    let is_subsequent =
        |byte: u8| is_initial(byte) || byte.is_ascii_digit() || b"+-.@:".contains(&byte);
    word.bytes().next().is_some_and(is_initial)
        && word.bytes().all(is_subsequent)
        && !word.ends_with(':')
}
