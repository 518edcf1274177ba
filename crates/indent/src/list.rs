//! The column of the next item of a list, from the items before it.

use syntax::SyntaxKind;

use crate::rules::Rule;

/// What a list starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Head {
    Name(Rule),
    /// `#:key` or the like, in a list of parameters or of options.
    Keyword,
    /// Anything else, so that the list is a table or a clause.
    Datum,
}

/// A list or a vector whose bracket has been passed.
pub struct OpenList {
    /// The column of that bracket.
    pub bracket: usize,
    /// The offset of its body, if that is a library's and starts in column 0.
    pub flush_body: Option<usize>,
    /// Whether a `begin` directly in it holds such a body.
    pub is_library: bool,
    head: Option<(Head, usize)>,
    operands: usize,
    /// The column of the first operand, if that is on the head's line.
    first_operand: Option<usize>,
    /// The column of the latest item to start a line, unless that was set apart from a body.
    latest: Option<usize>,
}

impl OpenList {
    pub fn new(bracket: usize) -> OpenList {
        OpenList {
            bracket,
            flush_body: None,
            is_library: false,
            head: None,
            operands: 0,
            first_operand: None,
            latest: None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.head.is_none()
    }

    pub fn start_with(&mut self, head: Head, column: usize) {
        self.head = Some((head, column));
    }

    /// Takes in an operand that follows something on its line.
    pub fn add(&mut self, kind: SyntaxKind, column: usize) {
        if self.operands == 0 {
            self.first_operand = Some(column);
        }
        self.count(kind);
    }

    /// Takes in an operand that starts its line.
    pub fn add_line(&mut self, kind: SyntaxKind, column: usize) {
        if self.operands >= self.set_apart() {
            self.latest = Some(column);
        }
        self.count(kind);
    }

    fn count(&mut self, kind: SyntaxKind) {
        if let Some((Head::Name(rule @ Rule::Let), _)) = &mut self.head {
            *rule = Rule::Body(1 + usize::from(kind.is_symbol()));
        }
        self.operands += 1;
    }

    /// How many operands come before the body.
    fn set_apart(&self) -> usize {
        match self.head {
            Some((Head::Name(Rule::Body(count)), _)) => count,
            Some((Head::Name(Rule::Let), _)) => 1,
            Some((Head::Name(Rule::Fold), _)) => 2,
            _ => 0,
        }
    }

    /// For a line that starts with an element of this kind.
    pub fn next_column(&self, next: SyntaxKind, body_width: usize) -> usize {
        let Some((head, head_column)) = self.head else {
            return self.bracket + 1;
        };
        let aligned = self.first_operand.unwrap_or(head_column);
        let body = self.bracket + body_width;
        let column = match head {
            Head::Datum => head_column,
            Head::Keyword if next == SyntaxKind::Keyword => return head_column,
            Head::Keyword | Head::Name(Rule::Call) => aligned,
            Head::Name(Rule::Definition) => body,
            Head::Name(Rule::Fold) if self.operands == 1 => aligned,
            Head::Name(_) if self.operands < self.set_apart() => body + body_width,
            Head::Name(_) if self.operands == self.set_apart() => body,
            Head::Name(_) => self.first_operand.unwrap_or(body),
        };
        // Following the line above keeps to its author's choice when only one line is indented.
        self.latest.unwrap_or(column)
    }
}
