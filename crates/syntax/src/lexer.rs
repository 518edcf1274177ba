//! Text to tokens.

mod at_forms;
mod at_text;
mod hash;
mod racket;

pub use at_forms::{AtForm, AtItem, is_at_form, read_at_form};

use crate::decode::{closing, inline_hex_escape};
use crate::{ErrorKind, SyntaxKind};

/// A search for the end of a token may run to the end of the text and fail. After this many
/// failures searches stop at the next top-level form, which keeps reading linear.
pub(crate) const MAX_FAILED_SEARCHES: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'text> {
    pub kind: SyntaxKind,
    pub text: &'text str,
    pub start: usize,
    /// Why the kind is [`SyntaxKind::Error`].
    pub error: Option<ErrorKind>,
}

#[derive(Clone)]
pub(crate) struct Lexer<'text> {
    text: &'text str,
    pub position: usize,
    /// The text is known to be unbalanced.
    pub recovering: bool,
    pub fold_case: bool,
    pub mode: Mode,
    /// Some token's reading depended on, or bears on, lines beyond its own.
    pub saw_far: bool,
    failed_searches: u32,
    error: Option<ErrorKind>,
}

/// What a `#lang` line makes of the text after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Scheme,
    /// Braces are brackets.
    Racket,
    /// As in Racket, and `@` starts a form. This is inside so many such forms.
    AtForms(usize),
}

/// A token's kind and its length in bytes.
type Scanned = (SyntaxKind, usize);

impl<'text> Iterator for Lexer<'text> {
    type Item = Token<'text>;

    #[inline]
    fn next(&mut self) -> Option<Token<'text>> {
        let start = self.position;
        let rest = &self.text[start..];
        if rest.is_empty() {
            return None;
        }
        let (kind, length) = match self.mode {
            Mode::Scheme => self.token(rest),
            Mode::AtForms(depth) if rest.starts_with('@') => self.at_form(rest, depth),
            _ => self.racket_token(rest),
        };
        self.position += length;
        Some(Token {
            kind,
            text: &rest[..length],
            start,
            error: self.error.take(),
        })
    }
}

impl<'text> Lexer<'text> {
    pub fn new(text: &'text str) -> Self {
        Lexer {
            text,
            position: 0,
            recovering: false,
            fold_case: false,
            mode: Mode::Scheme,
            saw_far: false,
            failed_searches: 0,
            error: None,
        }
    }

    pub fn starts_line(&self, offset: usize) -> bool {
        offset == 0 || is_line_ending(self.text.as_bytes()[offset - 1])
    }

    /// Moves past the bracket that closes the outermost of `depth` open ones, if there is one.
    pub fn skip_to_close(&mut self, mut depth: usize) -> bool {
        while depth > 0 {
            let Some(token) = self.next() else {
                return false;
            };
            match token.kind {
                SyntaxKind::Open => depth += 1,
                SyntaxKind::Close => depth -= 1,
                // Where such a token ends is a guess, so the brackets after it prove nothing.
                _ if token.error.is_some_and(ErrorKind::is_unclosed) => return false,
                _ => {}
            }
        }
        true
    }

    /// The token that `rest`, which is not empty, starts with.
    #[inline]
    fn token(&mut self, rest: &str) -> Scanned {
        // Every arm takes at least one byte and ends between characters, so reading always advances
        // and the tokens add up to the text.
        match rest.as_bytes()[0] {
            b'(' | b'[' => (SyntaxKind::Open, 1),
            b')' | b']' => (SyntaxKind::Close, 1),
            b',' if rest.starts_with(",@") => (SyntaxKind::Prefix, 2),
            b'\'' | b'`' | b',' => (SyntaxKind::Prefix, 1),
            b';' => (SyntaxKind::LineComment, line_length(rest)),
            b'"' => self.string(rest, 1, SyntaxKind::String),
            b'#' => self.hash(rest),
            // GIMP marks a text for translation as `_"text"`. In `(_"text")` it is an operand.
            b'_' if rest.starts_with("_\"")
                && !self.text[..self.position].ends_with(['(', '[']) =>
            {
                self.string(rest, 2, SyntaxKind::Opaque)
            }
            _ => match whitespace_length(rest) {
                0 => self.word(rest),
                length => (SyntaxKind::Whitespace, length),
            },
        }
    }

    fn fail(&mut self, error: ErrorKind, length: usize) -> Scanned {
        self.error = Some(error);
        (SyntaxKind::Error, length)
    }

    fn is_patient(&self) -> bool {
        self.failed_searches < MAX_FAILED_SEARCHES
    }

    /// Looks for the end of a token that may span lines.
    fn search(&mut self, rest: &str, find_end: impl Fn(&str) -> Option<usize>) -> Option<usize> {
        let end = find_end(if self.is_patient() {
            rest
        } else {
            &rest[..form_length(rest)]
        });
        if end.is_none() {
            self.failed_searches = self.failed_searches.saturating_add(1);
            // A closer typed on any later line would change this token.
            self.saw_far = true;
        }
        end
    }

    /// A token that ends where `find_end` says, or else is an error up to the next top-level form.
    fn delimited(
        &mut self,
        rest: &str,
        kind: SyntaxKind,
        unclosed: ErrorKind,
        find_end: impl Fn(&str) -> Option<usize>,
    ) -> Scanned {
        match self.search(rest, find_end) {
            Some(length) => (kind, length),
            None => self.fail(unclosed, form_length(rest)),
        }
    }

    fn string(&mut self, rest: &str, opener: usize, kind: SyntaxKind) -> Scanned {
        let recovering = self.recovering;
        self.delimited(rest, kind, ErrorKind::UnclosedString, |rest| {
            let end = closing(rest.as_bytes(), opener, b'"')?;
            // A string that lacks its end seems to close where the next one opens, forms later.
            let ran_away =
                recovering && form_length(&rest[..end]) < end && opens_a_string(rest, end);
            (!ran_away).then_some(end + 1)
        })
    }

    /// A symbol, a number or a dot.
    fn word(&mut self, rest: &str) -> Scanned {
        let Some(length) = self.word_length(rest) else {
            return self.fail(ErrorKind::UnclosedSymbol, form_length(rest));
        };
        let kind = match rest.as_bytes()[0] {
            b'.' if length == 1 => SyntaxKind::Dot,
            // `+`, `...` and `1+` start like numbers, so only the whole word can tell.
            b'0'..=b'9' | b'+' | b'-' | b'.' if number::is_number(&rest[..length]) => {
                SyntaxKind::Number
            }
            _ if self.fold_case => SyntaxKind::FoldedSymbol,
            _ => SyntaxKind::Symbol,
        };
        (kind, length)
    }

    /// `None` if the word opens with a bar that nothing closes.
    fn word_length(&mut self, rest: &str) -> Option<usize> {
        let mut length = 0;
        loop {
            length += plain_length(&rest[length..]);
            let tail = &rest[length..];
            match tail.as_bytes() {
                // In Racket a backslash quotes any character, a space too.
                [b'\\', _, ..] if self.mode != Mode::Scheme => {
                    length += 1 + tail[1..].chars().next().map_or(0, char::len_utf8)
                }
                // An escaped bar opens nothing, and an escaped backslash escapes nothing.
                [b'\\', b'|' | b'\\', ..] => length += 2,
                // The `;` that ends `\x41;` starts no comment.
                [b'\\', ..] => length += inline_hex_escape(tail).map_or(1, |(_, escape)| escape),
                [b'\'', ..] if is_apostrophe(&tail[1..]) => length += 1,
                [b'|', ..] => match quoted_on_one_line(tail) {
                    // R7RS ends a symbol at its second bar, even if another follows at once.
                    Some(end) if length == 0 && tail[end..].starts_with('|') => return Some(end),
                    Some(end) => length += end,
                    // To Guile a bar is a letter like any other.
                    None if length > 0 || ends_word(&tail[1..]) => length += 1,
                    None => {
                        // In an unbalanced text, a bar in a later form more likely belongs to that
                        // form.
                        let scope = if self.recovering {
                            &tail[..form_length(tail)]
                        } else {
                            tail
                        };
                        return Some(
                            self.search(scope, |scope| closing(scope.as_bytes(), 1, b'|'))? + 1,
                        );
                    }
                },
                _ => return Some(length),
            }
        }
    }
}

fn is_line_ending(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn line_length(text: &str) -> usize {
    text.bytes().position(is_line_ending).unwrap_or(text.len())
}

/// The length up to the next line that starts with an opening bracket.
fn form_length(text: &str) -> usize {
    let starts_form = |pair: &[u8]| is_line_ending(pair[0]) && matches!(pair[1], b'(' | b'[');
    text.as_bytes()
        .windows(2)
        .position(starts_form)
        .map_or(text.len(), |index| index + 1)
}

/// Whether the quotation mark at `index` looks more like the start of a string than the end of one.
fn opens_a_string(text: &str, index: usize) -> bool {
    text[..index].ends_with([' ', '(']) || !ends_word(&text[index + 1..])
}

/// The length of the `|...|` that `text` starts with, if it closes on the same line.
fn quoted_on_one_line(text: &str) -> Option<usize> {
    let end = closing(text.as_bytes(), 1, b'|')?;
    (line_length(&text[..end]) == end).then_some(end + 1)
}

fn is_whitespace(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\x1a')
}

fn whitespace_length(text: &str) -> usize {
    // Most runs are spaces and newlines before visible ASCII, which need no decoding.
    let common = text
        .bytes()
        .take_while(|byte| matches!(byte, b' ' | b'\n'))
        .count();
    if text
        .as_bytes()
        .get(common)
        .is_some_and(u8::is_ascii_graphic)
    {
        return common;
    }
    text.len() - text[common..].trim_start_matches(is_whitespace).len()
}

fn is_delimiter(character: char) -> bool {
    matches!(character, '(' | ')' | '[' | ']' | '"' | ';' | ',' | '`') || is_whitespace(character)
}

fn ends_word(rest: &str) -> bool {
    rest.chars().next().is_none_or(is_delimiter)
}

/// Systems disagree about a `'` inside a word. People who mean it as a letter write `x'` or
/// `can't`, and people who mean it as a quote write `(ref point'x)`.
fn is_apostrophe(after: &str) -> bool {
    let after_contraction = after.strip_prefix(['s', 't']).unwrap_or(after);
    after_contraction.starts_with(['\'', '-', '?'])
        || (ends_word(after_contraction) && !after.starts_with('('))
}

/// The length up to a delimiter, a bar, a backslash or a quote.
fn plain_length(text: &str) -> usize {
    // Most words are in these bytes, none of which can end one, so they need no decoding.
    let common = text
        .bytes()
        .take_while(|byte| matches!(byte, b'a'..=b'z' | b'-'..=b':'))
        .count();
    if matches!(text.as_bytes().get(common), Some(b' ' | b')')) {
        return common;
    }
    let stops = |character| is_delimiter(character) || matches!(character, '|' | '\\' | '\'');
    text[common..]
        .find(stops)
        .map_or(text.len(), |index| common + index)
}
