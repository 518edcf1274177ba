//! What can be wrong with a text.

use std::fmt;

use rowan::TextRange;

use crate::MAX_NESTING;

/// Displays as a message for the programmer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub kind: ErrorKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    UnclosedBracket {
        expected: char,
    },
    UnclosedString,
    UnclosedComment,
    UnclosedSymbol,
    UnclosedLiteral,
    /// The text ends, or a new top-level form starts, after a prefix such as `'`.
    UnclosedPrefix,
    StrayCloser,
    MismatchedCloser {
        expected: char,
    },
    MissingDatum,
    MisplacedDot,
    UnknownHashSyntax,
    UnknownChar,
    UnknownEscape,
    NotAByte,
    TooDeep,
}

impl ErrorKind {
    pub(crate) fn is_unclosed(self) -> bool {
        use ErrorKind::*;
        matches!(
            self,
            UnclosedBracket { .. }
                | UnclosedString
                | UnclosedComment
                | UnclosedSymbol
                | UnclosedLiteral
                | UnclosedPrefix
        )
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        use ErrorKind::*;
        match self.kind {
            UnclosedBracket { expected } => {
                write!(out, "this bracket is never closed: missing `{expected}`")
            }
            UnclosedString => write!(out, "this string is never closed"),
            UnclosedComment => write!(out, "this block comment is never closed"),
            UnclosedSymbol => write!(out, "this quoted symbol is never closed"),
            UnclosedLiteral => write!(out, "this literal is never closed"),
            UnclosedPrefix | MissingDatum => write!(out, "expected a datum after this"),
            StrayCloser => write!(out, "unexpected closing bracket: nothing is open here"),
            MismatchedCloser { expected } => {
                write!(out, "mismatched bracket: expected `{expected}`")
            }
            MisplacedDot => write!(out, "a dot belongs in a list, just before its last datum"),
            UnknownHashSyntax => write!(out, "unknown `#` syntax"),
            UnknownChar => write!(out, "unknown character name"),
            UnknownEscape => write!(out, "unknown escape sequence"),
            NotAByte => write!(out, "a bytevector holds only exact integers from 0 to 255"),
            TooDeep => write!(
                out,
                "nested more than {MAX_NESTING} levels deep, which is the reader's limit"
            ),
        }
    }
}

impl std::error::Error for SyntaxError {}
