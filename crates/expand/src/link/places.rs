//! From the spans of bodies, which count from the start of a piece, to those of a program.

use ir::{FileId, Span};
use rustc_hash::FxHashMap;

use crate::store::Store;

#[derive(Default)]
pub(super) struct Places {
    numbers: FxHashMap<FileId, FileId>,
    /// The latest piece, and where it starts. Most spans of a body are in one piece.
    latest: Option<(FileId, Span)>,
}

impl Places {
    pub fn number(&mut self, store: &Store, file: FileId) -> FileId {
        *self
            .numbers
            .entry(file)
            .or_insert_with(|| store.caller.resolver.number(file))
    }

    #[inline]
    pub fn place(&mut self, store: &Store, span: Span) -> Span {
        if span.file == FileId::STANDARD {
            return span;
        }
        let start = match self.latest {
            Some((piece, start)) if piece == span.file => start,
            _ => self.visit(store, span.file),
        };
        Span {
            file: start.file,
            start: start.start + span.start,
            end: start.start + span.end,
        }
    }

    fn visit(&mut self, store: &Store, piece: FileId) -> Span {
        let start = store.files.place(Span {
            file: piece,
            start: 0,
            end: 0,
        });
        let start = Span {
            file: self.number(store, start.file),
            ..start
        };
        self.latest = Some((piece, start));
        start
    }
}
