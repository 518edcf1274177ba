//! The `@command[datum ...]{text}` of `#lang at-exp`. A whole form is one token.

use std::ops::Range;

use super::{Lexer, Mode, Scanned, is_delimiter, line_length};
use crate::reader::Reader;
use crate::{ErrorKind, Parse, SyntaxKind};

/// Forms that nest more deeply are an error. Each level reads those inside it once more.
const MAX_DEPTH: usize = 32;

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

/// The commands and data in the token of an `@` form, each with its offset.
pub fn code_in_at_form(token: &str) -> Option<Vec<(usize, Parse)>> {
    let read = |range: Range<usize>| {
        let mut lexer = Lexer::new(&token[range.clone()]);
        lexer.mode = Mode::AtForms(0);
        let parse = Reader::new(lexer, 0).read_all();
        parse.errors().is_empty().then_some((range.start, parse))
    };
    Walk::over(token, 0)?.code.into_iter().map(read).collect()
}

struct Walk<'text> {
    text: &'text str,
    position: usize,
    /// The parts that are not text.
    code: Vec<Range<usize>>,
    /// Whether the form has only a command.
    is_bare: bool,
}

impl<'text> Walk<'text> {
    /// Goes to the end of the form with which the text starts, if it has one.
    fn over(text: &'text str, depth: usize) -> Option<Self> {
        let mut walk = Walk {
            text,
            position: 1,
            code: Vec::new(),
            is_bare: false,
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
        if self.rest().starts_with('|') && self.opener().is_none() {
            let length = self.rest()[1..].find('|')?;
            self.code
                .push(self.position + 1..self.position + 1 + length);
            self.position += length + 2;
            self.is_bare = false;
            return Some(());
        }
        self.command(depth)?;
        let after_command = self.position;
        if self.rest().starts_with('[') {
            let start = self.position;
            self.list(depth)?;
            self.code.push(start + 1..self.position - 1);
        }
        if let Some(opener) = self.opener() {
            self.body(opener, depth)?;
        }
        self.is_bare = self.position == after_command;
        Some(())
    }

    fn comment(&mut self, depth: usize) -> Option<()> {
        self.position += 1;
        let known = self.code.len();
        match self.opener() {
            Some(opener) => self.body(opener, depth)?,
            None => self.position += line_length(self.rest()),
        }
        self.code.truncate(known);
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
        }
        let (start, rest) = (self.position, self.rest());
        if rest.starts_with('@') {
            self.position += 1;
            return self.form(depth + 1);
        } else if rest.starts_with('(') {
            self.list(depth)?;
        } else if rest.starts_with('"') {
            self.position += crate::decode::closing(rest.as_bytes(), 1, b'"')? + 1;
        } else {
            let stops = |next| is_delimiter(next) || matches!(next, '{' | '}' | '|' | '\'');
            self.position += rest.find(stops).unwrap_or(rest.len());
        }
        self.code.push(start..self.position);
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

    /// What opens a text here: `{`, or with a bar and any punctuation before it, as in `|<<{`.
    fn opener(&self) -> Option<&'text str> {
        let rest = self.rest();
        let is_mark = |next: char| next.is_ascii_punctuation() && !"{}|@\\".contains(next);
        let from_brace = match rest.strip_prefix('|') {
            Some(after) => after.trim_start_matches(is_mark),
            None => rest,
        };
        let after = from_brace.strip_prefix('{')?;
        Some(&rest[..rest.len() - after.len()])
    }

    fn body(&mut self, opener: &str, depth: usize) -> Option<()> {
        let closer: String = opener.chars().rev().map(mirrored).collect();
        let escape = opener.replace('{', "@");
        self.position += opener.len();
        let mut open = 1;
        while open > 0 {
            let rest = self.rest();
            if rest.starts_with(&closer) {
                (self.position, open) = (self.position + closer.len(), open - 1);
            } else if rest.starts_with(opener) {
                (self.position, open) = (self.position + opener.len(), open + 1);
            } else if rest.starts_with(&escape) {
                self.position += escape.len();
                self.form(depth + 1)?;
            } else {
                self.position += rest.chars().next()?.len_utf8();
            }
        }
        Some(())
    }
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
