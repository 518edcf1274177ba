//! A file's text with its tree.

use std::sync::{Arc, OnceLock};

use ir::FileId;
use syntax::Parse;

use crate::workspace::LineTable;

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub id: FileId,
    /// What answers call it, such as a path within the workspace.
    pub name: Arc<str>,
    pub text: Arc<str>,
    pub parse: Parse,
    pub(crate) lines: Arc<OnceLock<LineTable>>,
}

impl SourceFile {
    pub fn new(id: FileId, name: Arc<str>, text: Arc<str>, parse: Parse) -> SourceFile {
        SourceFile {
            id,
            name,
            text,
            parse,
            lines: Arc::default(),
        }
    }

    /// The line that has this offset, from 1.
    pub(crate) fn line(&self, offset: u32) -> usize {
        self.lines
            .get_or_init(|| LineTable::new(&self.text))
            .line(offset)
            + 1
    }
}

/// A byte offset in any file of the program. One past the end, or inside a character, finds nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: FileId,
    pub offset: u32,
}
