//! The `@command[datum ...]{text}` of `#lang at-exp`. A whole form is one token.

use std::ops::Range;

use super::at_text::{Piece, end_column, lay_out, push_text};
use super::{Lexer, Mode, Scanned, is_delimiter, line_length};
use crate::reader::Reader;
use crate::{ErrorKind, Parse, SyntaxKind, decode};

/// Forms that nest more deeply are an error. Each level reads those inside it once more.
const MAX_DEPTH: usize = 32;

const BLANKS: [char; 2] = [' ', '\t'];

impl Lexer<'_> {
    pub(super) fn at_form(&mut self, rest: &str, depth: usize) -> Scanned {
        let kind = match rest.starts_with("@;") {
            true => SyntaxKind::BlockComment,
            false => SyntaxKind::Interpolation,
        };
        let find_end = |text: &str| Walk::over(text, depth).map(|walk| walk.position);
        let (kind, length) = self.delimited(rest, kind, ErrorKind::UnclosedLiteral, find_end);
        // `@datum` is just the datum. Inside another form only the end is wanted.
        let is_bare = kind == SyntaxKind::Interpolation
            && depth == 0
            && Walk::over(&rest[..length], depth).is_some_and(|walk| walk.is_bare);
        match is_bare {
            true => (SyntaxKind::Directive, 1),
            false => (kind, length),
        }
    }
}

/// Whether a token is an `@` form, and no other text with code inside it.
pub fn is_at_form(kind: SyntaxKind, text: &str) -> bool {
    kind == SyntaxKind::Interpolation && text.starts_with('@')
}

/// What is inside the token of an `@` form.
pub struct AtForm {
    /// Each with its place in the token. A nested form is code.
    pub items: Vec<(Range<usize>, AtItem)>,
    /// Whether the form reads as the list of these items. If not, they are just what it holds.
    pub is_exact: bool,
}

pub enum AtItem {
    /// Any number of data.
    Code(Parse),
    Text(String),
}

/// Gives `None` if some code in the token has an error.
pub fn read_at_form(token: &str) -> Option<AtForm> {
    let walk = Walk::over(token, 0)?;
    let mut items = Vec::new();
    for piece in walk.pieces {
        match piece {
            Piece::Code(range) => {
                let mut lexer = Lexer::new(&token[range.clone()]);
                lexer.mode = Mode::AtForms(0);
                let parse = Reader::new(lexer, 0).read_all();
                if !parse.errors().is_empty() {
                    return None;
                }
                items.push((range, AtItem::Code(parse)));
            }
            Piece::Text(range, text) => items.push((range, AtItem::Text(text))),
            Piece::Break { .. } => {}
        }
    }
    let is_exact = walk.is_exact;
    Some(AtForm { items, is_exact })
}

/// A walk over one form. Each form inside it gets a walk of its own.
struct Walk<'text> {
    text: &'text str,
    position: usize,
    pieces: Vec<Piece>,
    /// Whether the form has only a command.
    is_bare: bool,
    /// See [`AtForm::is_exact`].
    is_exact: bool,
}

impl<'text> Walk<'text> {
    /// Goes to the end of the form with which the text starts, if it has one.
    fn over(text: &'text str, depth: usize) -> Option<Self> {
        let mut walk = Walk {
            text,
            position: 1,
            pieces: Vec::new(),
            is_bare: false,
            is_exact: true,
        };
        walk.form(depth)?;
        Some(walk)
    }

    fn rest(&self) -> &'text str {
        &self.text[self.position..]
    }

    /// What follows an `@`.
    fn form(&mut self, depth: usize) -> Option<()> {
        if depth > MAX_DEPTH {
            return None;
        }
        if self.rest().starts_with(';') {
            return self.comment(depth);
        }
        // `@|datum ...|` ends at its second bar.
        if self.rest().starts_with('|') && opener(self.rest()).is_none() {
            let length = self.rest()[1..].find('|')?;
            let start = self.position + 1;
            self.pieces.push(Piece::Code(start..start + length));
            self.position += length + 2;
            self.is_exact = false;
            return Some(());
        }
        self.command(depth)?;
        let after_command = self.position;
        if self.rest().starts_with('[') {
            let start = self.position;
            self.list(depth)?;
            self.pieces.push(Piece::Code(start + 1..self.position - 1));
        }
        if let Some(opener) = opener(self.rest()) {
            self.body(opener, depth)?;
        }
        self.is_bare = self.position == after_command;
        Some(())
    }

    fn comment(&mut self, depth: usize) -> Option<()> {
        self.position += 1;
        match opener(self.rest()) {
            Some(opener) => self.body(opener, depth)?,
            None => self.position += line_length(self.rest()),
        }
        Some(())
    }

    fn command(&mut self, depth: usize) -> Option<()> {
        // Quotes before the command are for the whole form.
        let prefixes = ["#,@", "#'", "#`", "#,", ",@", "'", "`", ","];
        while let Some(prefix) = prefixes
            .iter()
            .find(|&prefix| self.rest().starts_with(prefix))
        {
            self.position += prefix.len();
            self.is_exact = false;
        }
        let (start, rest) = (self.position, self.rest());
        if rest.starts_with('@') {
            self.position += Walk::over(rest, depth + 1)?.position;
        } else if rest.starts_with('(') {
            self.list(depth)?;
        } else if rest.starts_with('"') {
            self.position += decode::closing(rest.as_bytes(), 1, b'"')? + 1;
        } else {
            let stops = |next| is_delimiter(next) || matches!(next, '{' | '}' | '|' | '\'');
            self.position += rest.find(stops).unwrap_or(rest.len());
        }
        // A command such as `#;a` or `a\{` may go on past the end that was found.
        let command = &self.text[start..self.position];
        self.is_exact &= !command.starts_with('#') && !command.ends_with('\\');
        self.pieces.push(Piece::Code(start..self.position));
        Some(())
    }

    /// From an opening bracket to past its partner.
    fn list(&mut self, depth: usize) -> Option<()> {
        let mut lexer = Lexer::new(self.text);
        (lexer.mode, lexer.position) = (Mode::AtForms(depth + 1), self.position + 1);
        let is_closed = lexer.skip_to_close(1);
        self.position = lexer.position;
        is_closed.then_some(())
    }

    fn body(&mut self, opener: &str, depth: usize) -> Option<()> {
        let closer: String = opener.chars().rev().map(mirrored).collect();
        let escape = opener.replace('{', "@");
        self.position += opener.len();
        let least_column = end_column(&self.text[..self.position]);
        let (mut pieces, mut open) = (Vec::new(), 0);
        loop {
            let rest = self.rest();
            if rest.starts_with(&closer) && open == 0 {
                break;
            } else if rest.starts_with(&closer) {
                open -= 1;
                self.take_text(closer.len(), &mut pieces);
            } else if rest.starts_with(opener) {
                open += 1;
                self.take_text(opener.len(), &mut pieces);
            } else if rest.starts_with(&escape) {
                self.position += escape.len() - 1;
                self.nested(depth, &mut pieces)?;
            } else {
                self.plain(&mut pieces)?;
            }
        }
        self.position += closer.len();
        let laid_out = lay_out(&pieces, least_column);
        self.is_exact &= laid_out.is_some();
        self.pieces.extend(laid_out.unwrap_or(pieces));
        Some(())
    }

    fn take_text(&mut self, length: usize, pieces: &mut Vec<Piece>) {
        let range = self.position..self.position + length;
        push_text(pieces, range.clone(), &self.text[range]);
        self.position += length;
    }

    /// Takes a line break, a run of blanks, or one other character.
    fn plain(&mut self, pieces: &mut Vec<Piece>) -> Option<()> {
        let rest = self.rest();
        let after_blanks = rest.trim_start_matches(BLANKS);
        let line_end = after_blanks.strip_prefix('\r').unwrap_or(after_blanks);
        let Some(next_line) = line_end.strip_prefix('\n') else {
            let blanks = rest.len() - after_blanks.len();
            self.take_text(blanks.max(rest.chars().next()?.len_utf8()), pieces);
            return Some(());
        };
        let length = rest.len() - next_line.trim_start_matches(BLANKS).len();
        pieces.push(Piece::Break {
            range: self.position..self.position + length,
            next_column: end_column(&rest[..length]),
        });
        self.position += length;
        Some(())
    }

    /// Takes a form inside a text, from its `@`.
    fn nested(&mut self, depth: usize, pieces: &mut Vec<Piece>) -> Option<()> {
        let (start, rest) = (self.position, self.rest());
        let inner = Walk::over(rest, depth + 1)?;
        let form = &rest[..inner.position];
        self.position += form.len();
        match form[1..].chars().next() {
            Some(';') if opener(&form[2..]).is_some() => {}
            // A comment to the end of the line takes the break and the next indentation too.
            Some(';') => {
                let rest = self.rest();
                let after = rest.split_once('\n')?.1.trim_start_matches(BLANKS);
                self.position += rest.len() - after.len();
            }
            Some('"') if inner.is_bare => {
                push_text(pieces, start..self.position, &decode::string(&form[1..]));
            }
            Some('|') if opener(&form[1..]).is_none() => {
                pieces.push(Piece::Code(start + 2..self.position - 1));
            }
            first => {
                // Racket reads `@|{` in a text as data, and joins the string of `@@"a"`.
                self.is_exact &= !matches!(first, Some('|' | '@'));
                pieces.push(Piece::Code(start..self.position));
            }
        }
        Some(())
    }
}

/// What opens a text here: `{`, or with a bar and any punctuation before it, as in `|<<{`.
fn opener(rest: &str) -> Option<&str> {
    let is_mark = |next: char| next.is_ascii_punctuation() && !"{}|@\\".contains(next);
    let from_brace = match rest.strip_prefix('|') {
        Some(after) => after.trim_start_matches(is_mark),
        None => rest,
    };
    let after = from_brace.strip_prefix('{')?;
    Some(&rest[..rest.len() - after.len()])
}

fn mirrored(mark: char) -> char {
    let pairs = [('{', '}'), ('(', ')'), ('[', ']'), ('<', '>')];
    let partner = |(left, right)| match mark {
        _ if mark == left => Some(right),
        _ if mark == right => Some(left),
        _ => None,
    };
    pairs.into_iter().find_map(partner).unwrap_or(mark)
}
