//! A text and its tree in, the column of each line out. Knows nothing of binding or of the disk.
//!
//! The conventions are those of Emacs. Indenting changes only spaces and tabs between tokens, at
//! the start and the end of a line. Two things build on it: finding a misplaced bracket by the
//! indentation, and moving brackets.

mod brackets;
mod datum;
mod emacs;
mod inference;
mod layout;
mod list;
mod rules;
mod structure;
mod style;

use std::ops::Range;
use std::sync::Arc;

pub use brackets::{Repair, Slip, repair};
use layout::{Content, Layout, Line};
pub use rules::Rules;
pub use structure::{Move, Restructuring};
pub use style::{Blanks, Style};
use syntax::{ErrorKind, Parse, SyntaxError};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

/// The text after the edits, which must be in order.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result += &text[copied..edit.range.start];
        result += &edit.text;
        copied = edit.range.end;
    }
    result + &text[copied..]
}

/// Indents one form that is to be put into another text. Its first line stays where it is.
pub fn piece(code: &str, style: Style, macros: Vec<Arc<Rules>>) -> String {
    let parse = syntax::parse(code);
    let Some(first_end) = code.find(['\n', '\r']) else {
        return code.to_owned();
    };
    let line_end = if code[first_end..].starts_with("\r\n") {
        2
    } else {
        1
    };
    let indenter = Indenter::new(code, &parse, style, macros);
    apply(code, &indenter.lines(first_end + line_end..code.len()))
}

/// The first error that leaves it in doubt where a form or a token of the text ends.
pub fn obstacle(parse: &Parse) -> Option<&SyntaxError> {
    obstacles(parse).next()
}

fn obstacles(parse: &Parse) -> impl Iterator<Item = &SyntaxError> {
    use ErrorKind::*;
    let is_local = |kind| matches!(kind, MisplacedDot | UnknownChar | UnknownEscape | NotAByte);
    parse
        .errors()
        .iter()
        .filter(move |error| !is_local(error.kind))
}

fn is_about_brackets(error: &SyntaxError) -> bool {
    use ErrorKind::*;
    matches!(
        error.kind,
        UnclosedBracket { .. } | StrayCloser | MismatchedCloser { .. }
    )
}

pub struct Indenter<'a> {
    text: &'a str,
    parse: &'a Parse,
    style: Style,
    /// What the macros of this text suggest, and then those of each text that it imports.
    macros: Vec<Arc<Rules>>,
}

impl<'a> Indenter<'a> {
    /// `parse` is the tree of `text`, and `imported` has [`Rules::of_macros`] for each import.
    pub fn new(
        text: &'a str,
        parse: &'a Parse,
        mut style: Style,
        imported: Vec<Arc<Rules>>,
    ) -> Self {
        style.read_local_variables(text);
        if parse.language().is_some() {
            style.rules.add_rackets();
        }
        let mut macros = imported;
        macros.insert(0, Arc::new(Rules::of_tree(text, parse)));
        Indenter {
            text,
            parse,
            style,
            macros,
        }
    }

    /// Indents every line, but those of a form with an [`obstacle`]. There the indentation is what
    /// shows where a bracket is missing.
    pub fn whole(&self) -> Vec<Edit> {
        let obstacles: Vec<_> = obstacles(self.parse).collect();
        // After a string or a comment with no end, any text may have been meant as inside one.
        if obstacles.iter().any(|error| !is_about_brackets(error)) {
            return Vec::new();
        }
        let start = |error: &&SyntaxError| usize::from(error.range.start());
        self.lines_but(
            0..self.text.len() + 1,
            &Vec::from_iter(obstacles.iter().map(start)),
        )
    }

    /// Indents each line that has a part of the range, given the columns of the lines above them.
    pub fn lines(&self, range: Range<usize>) -> Vec<Edit> {
        self.lines_but(range, &[])
    }

    /// Leaves alone each top-level form that has one of the offsets, which are in order.
    fn lines_but(&self, range: Range<usize>, offsets: &[usize]) -> Vec<Edit> {
        // A selection of whole lines ends at the start of the next one.
        let last = range.end.saturating_sub(1).max(range.start);
        let starts = self.line_start(range.start)..last + 1;
        let mut layout = Layout::new(self.text, &self.style, &self.macros, starts.clone());
        // A form that ends on the line above may end in a remark that the first line goes on with.
        let reach = starts.start.saturating_sub(1)..self.line_end(last) + 1;
        layout.walk(self.parse, reach, offsets);
        let mut edits = Vec::new();
        for line in &layout.lines {
            if starts.contains(&self.line_start(line.blanks_above.start)) {
                edits.extend(self.trim(&line.blanks_above));
            }
            if starts.contains(&line.blanks.start) && line.content != Content::Nothing {
                edits.extend(self.indent(line));
            }
        }
        if last >= self.line_start(self.text.len()) {
            edits.extend(self.trim(&layout.last_blanks));
        }
        edits
    }

    /// Indents the line that has this offset even if it is empty, or its form is unfinished. The
    /// line above loses the blanks at its end.
    pub fn new_line(&self, offset: usize) -> Vec<Edit> {
        let start = self.line_start(offset);
        let mut layout = Layout::new(self.text, &self.style, &self.macros, start..start + 1);
        layout.walk(self.parse, start.saturating_sub(1)..start + 1, &[]);
        // There is none inside a string or a block comment.
        let Some(line) = layout.lines.iter().find(|line| line.blanks.start == start) else {
            return Vec::new();
        };
        let edits = [self.trim(&line.blanks_above), self.indent(line)];
        edits.into_iter().flatten().collect()
    }

    fn indent(&self, line: &Line) -> Option<Edit> {
        if line.wanted == line.column && self.style.blanks == Blanks::AsFound {
            return None;
        }
        let text = self.style.indentation(line.wanted);
        let range = line.blanks.clone();
        (self.text[range.clone()] != text).then_some(Edit { range, text })
    }

    fn trim(&self, blanks: &Range<usize>) -> Option<Edit> {
        (self.style.trims_lines && !blanks.is_empty()).then(|| Edit {
            range: blanks.clone(),
            text: String::new(),
        })
    }

    fn line_start(&self, offset: usize) -> usize {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        memchr::memrchr2(b'\n', b'\r', before).map_or(0, |at| at + 1)
    }

    fn line_end(&self, offset: usize) -> usize {
        let after = self.text.as_bytes().get(offset..).unwrap_or_default();
        memchr::memchr2(b'\n', b'\r', after).map_or(self.text.len(), |at| offset + at)
    }
}
