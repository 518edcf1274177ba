//! A file's text with its tree.

use std::sync::{Arc, OnceLock};

use ir::FileId;
use syntax::Parse;

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub id: FileId,
    /// What answers call it, such as a path within the workspace.
    pub name: Arc<str>,
    pub text: Arc<str>,
    pub parse: Parse,
    /// Where the second and later lines start.
    lines: Arc<OnceLock<Vec<u32>>>,
}

impl SourceFile {
    pub fn new(id: FileId, name: Arc<str>, text: Arc<str>, parse: Parse) -> SourceFile {
        SourceFile { id, name, text, parse, lines: Arc::default() }
    }

    /// The line that has this offset, from 1.
    pub(crate) fn line(&self, offset: u32) -> usize {
        let starts = self.lines.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends_line =
                |at: usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
            (0..bytes.len()).filter(|&at| ends_line(at)).map(|at| at as u32 + 1).collect()
        });
        starts.partition_point(|&start| start <= offset) + 1
    }
}

/// A byte offset in any file of the program. One past the end, or inside a character, finds nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: FileId,
    pub offset: u32,
}
