//! What kind of word belongs at the cursor.

use expand::{Inclusion, LibraryName};
use ir::Span;
use syntax::SyntaxKind;

use crate::form::Form;
use crate::imports::Notation;
use crate::slot::Slot;
use crate::{Analysis, Position, SourceFile};

pub(crate) struct Typing {
    /// The word at the cursor, or an empty span where one could start.
    pub span: Span,
    /// The part of it that is before the cursor.
    pub typed: String,
    pub slot: Slot,
    pub site: Site,
}

pub(crate) enum Site {
    Expression,
    Keyword,
    /// Data, where only a symbol that the program expects is offered.
    Symbol,
    /// A binder, where only a field of a record is offered.
    Field,
    /// The whole name of a library.
    Library(Notation),
    LibraryPart(Notation),
    /// One of the names that this library exports.
    Export(LibraryName, Notation),
    /// The last part of a path. The parts before it are in the same string.
    Path(Inclusion),
}

impl Typing {
    pub fn cursor(&self) -> Position {
        Position {
            file: self.span.file,
            offset: self.span.start + self.typed.len() as u32,
        }
    }
}

impl Analysis {
    pub(crate) fn typing(&self, position: Position) -> Option<Typing> {
        let (file, offset) = (self.file(position.file)?, position.offset);
        if !file.text.is_char_boundary(offset as usize) {
            return None;
        }
        let word = word_at(file, offset);
        let slot = match &word {
            Some(word) => Slot::of(word)?,
            None => file.gap_at(offset),
        };
        let mut span = word.as_ref().map_or(position.span(), Form::span);
        let site = match word.as_ref().map_or(SyntaxKind::Symbol, Form::kind) {
            kind if kind.is_symbol() => self.site_of_name(&slot, word.as_ref()),
            SyntaxKind::Keyword => Site::Keyword,
            SyntaxKind::Number => Site::LibraryPart(slot.library_notation()?),
            // A string with no end yet is an error to the reader.
            SyntaxKind::String | SyntaxKind::Error if !slot.is_quoted() => {
                span = path_part(word.as_ref()?, offset)?;
                Site::Path(slot.inclusion()?)
            }
            _ => return None,
        };
        let before_cursor = Span {
            end: offset,
            ..span
        };
        Some(Typing {
            span,
            typed: self.text(before_cursor).to_owned(),
            slot,
            site,
        })
    }

    fn site_of_name(&self, slot: &Slot, word: Option<&Form>) -> Site {
        if slot.is_quoted() || slot.case_key().is_some() {
            Site::Symbol
        } else if let Some((library, notation)) = slot.selected_from() {
            Site::Export(library, notation)
        } else if let Some(notation) = slot.library_notation() {
            Site::LibraryPart(notation)
        } else if let Some(notation) = slot.import_notation() {
            Site::Library(notation)
        } else if self.is_binder(slot, word) {
            Site::Field
        } else {
            Site::Expression
        }
    }
}

/// The token that is being typed or that the cursor is in, unless that is a blank or a bracket.
fn word_at(file: &SourceFile, offset: u32) -> Option<Form> {
    let is_word = |token: &Form| {
        use SyntaxKind::{Close, Open, Prefix, Whitespace};
        !matches!(token.kind(), Whitespace | Open | Close | Prefix)
    };
    let before = file.token_before(offset).filter(is_word);
    before.or_else(|| file.token_at(offset).filter(|it| it.kind().is_symbol()))
}

/// The text between the slashes around the cursor. `None` outside the string's first line.
fn path_part(string: &Form, offset: u32) -> Option<Span> {
    let (whole, text) = (string.span(), string.token_text());
    let (before, after) = text.split_at_checked((offset - whole.start) as usize)?;
    let inside = before.strip_prefix('"')?;
    if inside.contains(['"', '\n', '\r']) {
        return None;
    }
    let typed = inside.rsplit('/').next()?;
    // An unclosed string runs on over text that is no part of the path.
    let rest = after.find(['/', '"', '\n', '\r', ')']).unwrap_or(0);
    Some(Span {
        start: offset - typed.len() as u32,
        end: offset + rest as u32,
        ..whole
    })
}
