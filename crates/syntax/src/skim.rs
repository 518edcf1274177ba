//! Finding the top-level forms of a text without making its tree.
//!
//! Only brackets, blanks, line comments, strings and plain words are scanned here. Every other
//! token is left to the lexer, so the two cannot disagree about it.

use std::ops::Range;

use crate::lexer::{Lexer, Token};
use crate::reader::node_opened_by;
use crate::{MAX_NESTING, SyntaxKind, decode};

/// The ranges of [`Parse::forms`](crate::Parse::forms), each of which reads the same by itself.
///
/// `None` if the text has any error, or a token that bears on how the rest is read: `#!fold-case`,
/// `#lang`, a here-document, or a `#!` line that no `!#` closes.
pub fn skim(text: &str) -> Option<Vec<Range<u32>>> {
    u32::try_from(text.len()).ok()?;
    let skimmer = Skimmer {
        text,
        lexer: Lexer::new(text),
        innermost: Expecting::Form,
        outer: Vec::new(),
        form_start: 0,
        forms: Vec::new(),
    };
    skimmer.run()
}

/// What may come next in a node that has begun and not ended. A `u8` is its closing bracket.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expecting {
    /// No node is open.
    Form,
    FirstItem(u8),
    ItemOrDot(u8),
    Tail(u8),
    Closer(u8),
    Element,
    Byte,
    Prefixed,
    Commented,
}

struct Skimmer<'text> {
    text: &'text str,
    lexer: Lexer<'text>,
    innermost: Expecting,
    outer: Vec<Expecting>,
    form_start: usize,
    forms: Vec<Range<u32>>,
}

impl Skimmer<'_> {
    fn run(mut self) -> Option<Vec<Range<u32>>> {
        let bytes = self.text.as_bytes();
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            at = match byte {
                b' ' | b'\n' => past_spaces(bytes, at + 1),
                b'(' => self.open(Expecting::FirstItem(b')'), at..at + 1)?,
                b')' | b']' => self.close(byte, at + 1)?,
                b';' => memchr::memchr2(b'\n', b'\r', &bytes[at..])
                    .map_or(bytes.len(), |length| at + length),
                b'"' => self.string(at)?,
                _ => match plain_word_end(bytes, at) {
                    Some(end) => self.atom(at..end)?,
                    None => self.token(at)?,
                },
            };
        }
        // A node that is still open is an error, which only the reader can recover from.
        self.outer.is_empty().then_some(self.forms)
    }

    // Each of the methods below gives the offset at which to go on.

    fn string(&mut self, start: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let stop = start + 1 + memchr::memchr2(b'"', b'\\', &bytes[start + 1..])?;
        // With no backslash before it, the first quotation mark is the end.
        if bytes[stop] == b'"' {
            return self.atom(start..stop + 1);
        }
        let end = decode::closing(bytes, stop, b'"')? + 1;
        // The reader would call the form broken, so it must not be given as a sound one.
        let mut has_unknown_escape = false;
        decode::unescape(&self.text[stop..end], |_| has_unknown_escape = true);
        if has_unknown_escape {
            return None;
        }
        self.atom(start..end)
    }

    fn token(&mut self, start: usize) -> Option<usize> {
        self.lexer.position = start;
        let token = self.lexer.next()?;
        let range = start..self.lexer.position;
        // A form that depends on text outside it would not read the same by itself.
        if self.lexer.saw_far || token.text.starts_with("#<") {
            return None;
        }
        match token.kind {
            SyntaxKind::Error | SyntaxKind::Language => None,
            SyntaxKind::Open | SyntaxKind::Prefix => self.open(expected_after(token), range),
            SyntaxKind::Dot => {
                // A dot is in place only in a list, and once.
                let (Expecting::FirstItem(closer) | Expecting::ItemOrDot(closer)) = self.innermost
                else {
                    return None;
                };
                self.innermost = Expecting::Tail(closer);
                Some(range.end)
            }
            kind if kind.is_trivia() => Some(range.end),
            _ => self.atom(range),
        }
    }

    #[inline]
    fn open(&mut self, expecting: Expecting, opener: Range<usize>) -> Option<usize> {
        // Both are errors to the reader, and the two must agree on which texts have none.
        if self.outer.len() >= MAX_NESTING || self.innermost == Expecting::Byte {
            return None;
        }
        if self.innermost == Expecting::Form {
            self.form_start = opener.start;
        }
        self.outer.push(self.innermost);
        self.innermost = expecting;
        Some(opener.end)
    }

    #[inline]
    fn close(&mut self, bracket: u8, end: usize) -> Option<usize> {
        use Expecting::*;
        let expected = match self.innermost {
            FirstItem(closer) | ItemOrDot(closer) | Closer(closer) => closer,
            Element | Byte => b')',
            Form | Tail(_) | Prefixed | Commented => return None,
        };
        if bracket != expected {
            return None;
        }
        self.innermost = self.outer.pop()?;
        self.complete_datum(end)
    }

    #[inline]
    fn atom(&mut self, range: Range<usize>) -> Option<usize> {
        match self.innermost {
            Expecting::Form => self.form_start = range.start,
            Expecting::Byte => drop(decode::byte(&self.text[range.clone()])?),
            _ => {}
        }
        self.complete_datum(range.end)
    }

    #[inline]
    fn complete_datum(&mut self, end: usize) -> Option<usize> {
        use Expecting::*;
        // By far the most common case, and one in which nothing changes.
        if matches!(self.innermost, ItemOrDot(_)) {
            return Some(end);
        }
        // One datum completes every prefix that is stacked before it, as in `',x`.
        while self.innermost == Prefixed {
            self.innermost = self.outer.pop()?;
        }
        match self.innermost {
            Form => self.forms.push(self.form_start as u32..end as u32),
            FirstItem(closer) => self.innermost = ItemOrDot(closer),
            Tail(closer) => self.innermost = Closer(closer),
            // A second datum after a dot.
            Closer(_) => return None,
            // The node around a comment is left as it was, still waiting for its datum.
            Commented => self.innermost = self.outer.pop()?,
            ItemOrDot(_) | Element | Byte | Prefixed => {}
        }
        Some(end)
    }
}

fn expected_after(opener: Token<'_>) -> Expecting {
    match node_opened_by(opener) {
        SyntaxKind::List if opener.text == "[" => Expecting::FirstItem(b']'),
        SyntaxKind::List => Expecting::FirstItem(b')'),
        SyntaxKind::Bytevector => Expecting::Byte,
        SyntaxKind::DatumComment => Expecting::Commented,
        _ if opener.kind == SyntaxKind::Open => Expecting::Element,
        _ => Expecting::Prefixed,
    }
}

/// Indentation is a third of most texts, so it is passed eight bytes at a time.
#[inline]
fn past_spaces(bytes: &[u8], mut at: usize) -> usize {
    while let Some(&chunk) = bytes[at..].first_chunk() {
        // Each space becomes a zero byte, and the lowest bits are those of the earliest byte.
        let others = u64::from_le_bytes(chunk) ^ u64::from_le_bytes([b' '; 8]);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at
}

/// The bytes that mean nothing special after the start of a word.
const IS_PLAIN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        table[byte as usize] = !matches!(
            byte,
            b'(' | b')' | b'[' | b']' | b'"' | b';' | b',' | b'`' | b'\'' | b'|' | b'\\'
        );
        byte += 1;
    }
    table
};

/// The end of the symbol, number or keyword at `start`, unless it takes the lexer to tell.
#[inline]
fn plain_word_end(bytes: &[u8], start: usize) -> Option<usize> {
    let rest = &bytes[start..];
    // These may start a prefix, a comment or a dot. `#:key` is common, and is always one word.
    if matches!(rest[0], b'#' | b'.') && !matches!(rest, [b'#', b':', b'a'..=b'z', ..]) {
        return None;
    }
    let length = rest.iter().position(|&byte| !IS_PLAIN[usize::from(byte)])?;
    let is_whole = length > 0 && matches!(rest[length], b' ' | b'\n' | b')');
    is_whole.then_some(start + length)
}
