//! The files that were asked for, and the pieces of their text.
//!
//! Inside the expander a span names a piece in place of a file, and counts from the start of that
//! piece. So an edit moves no span but those in the piece that it changes.

use std::sync::Arc;

use ir::{Arena, FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::form::{Form, Forms, Notation};
use crate::ids::{ModuleId, PieceId};
use crate::naming::LibraryName;
use crate::source::{Source, Surroundings};

pub(crate) struct File {
    pub source: Source,
    /// As they were when it was scanned.
    pub surroundings: Arc<Surroundings>,
    /// The id of its first piece, once any was needed. The others follow.
    first_piece: Option<PieceId>,
    /// Its top level, once scanning has begun.
    pub top: Option<ModuleId>,
    /// The libraries that it declares, and those of the files that it loads.
    pub libraries: Vec<(LibraryName, ModuleId)>,
    /// The files that the resolver gave for its sake. Nothing else can change its meaning.
    pub needs: FxHashSet<FileId>,
    /// Whether it loads another file, whose meaning then depends on which file is the root.
    pub loads: bool,
    /// Whether its forms were read as a part of another file.
    pub is_included: bool,
}

#[derive(Default)]
pub(crate) struct Files {
    all: FxHashMap<FileId, File>,
    /// The file of each piece, and its number there.
    pieces: Arena<PieceId, (FileId, u32)>,
    /// The files whose scanning has begun and not ended.
    pub under_way: Vec<FileId>,
    /// The files whose expansion depended on what was expanded before. They are not kept.
    pub unsettled: Vec<FileId>,
    /// Whether shared work was cut short, so that nothing may be kept.
    pub is_spoilt: bool,
}

impl std::ops::Index<FileId> for Files {
    type Output = File;

    fn index(&self, file: FileId) -> &File {
        &self.all[&file]
    }
}

impl std::ops::IndexMut<FileId> for Files {
    fn index_mut(&mut self, file: FileId) -> &mut File {
        self.all.get_mut(&file).expect("the file was added")
    }
}

impl File {
    pub fn new(source: Source) -> File {
        File {
            source,
            surroundings: Arc::default(),
            first_piece: None,
            top: None,
            libraries: Vec::new(),
            needs: FxHashSet::default(),
            loads: false,
            is_included: false,
        }
    }

    /// Forgets all but its text.
    pub fn clear(&mut self) {
        *self = File::new(self.source.clone());
    }
}

impl Files {
    /// Does nothing if the file is known.
    pub fn add(&mut self, source: Source) {
        self.all
            .entry(source.file)
            .or_insert_with(|| File::new(source));
    }

    pub fn get(&self, file: FileId) -> Option<&File> {
        self.all.get(&file)
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &File)> {
        self.all.iter().map(|(&id, file)| (id, file))
    }

    /// A tree takes ten times the memory of its text.
    pub fn drop_trees(&mut self, files: &[FileId]) {
        files.iter().for_each(|&file| self[file].source.tree = None);
    }

    pub fn piece(&mut self, file: FileId, number: usize) -> PieceId {
        let first = self[file].first_piece.unwrap_or_else(|| {
            let first = PieceId(self.pieces.len() as u32);
            let count = self[file].source.outline.pieces.len() as u32;
            self.pieces.extend((0..count).map(|number| (file, number)));
            first
        });
        self[file].first_piece = Some(first);
        PieceId(first.0 + number as u32)
    }

    fn range(&self, piece: PieceId) -> (&Source, &std::ops::Range<u32>) {
        let (file, number) = self.pieces[piece];
        let source = &self[file].source;
        (source, &source.outline.pieces[number as usize].range)
    }

    /// The span of all of a piece.
    pub fn whole(&self, piece: PieceId) -> Span {
        let (_, range) = self.range(piece);
        Span {
            file: FileId(piece.0),
            start: 0,
            end: range.end - range.start,
        }
    }

    pub fn read(&self, piece: PieceId, notation: Notation, forms: &mut Forms) -> Vec<Form> {
        let (source, range) = self.range(piece);
        source.outline.read(
            range,
            source.tree.as_ref(),
            FileId(piece.0),
            notation,
            forms,
        )
    }

    /// The file that a span is in; `None` for the prelude.
    pub fn file_of(&self, span: Span) -> Option<FileId> {
        let is_standard = span.file == FileId::STANDARD;
        if is_standard {
            None
        } else {
            Some(self.pieces[PieceId(span.file.0)].0)
        }
    }

    /// The span as the resolver's caller knows it: in a file, counted from the start of that file.
    pub fn place(&self, span: Span) -> Span {
        if span.file == FileId::STANDARD {
            return span;
        }
        let (source, range) = self.range(PieceId(span.file.0));
        Span {
            file: source.file,
            start: range.start + span.start,
            end: range.start + span.end,
        }
    }

    pub fn text(&self, span: Span) -> &str {
        let span = self.place(span);
        self.get(span.file).map_or("", |file| {
            file.source.outline.slice(&(span.start..span.end))
        })
    }

    /// These files, and all that they need.
    pub fn closure(&self, roots: &[FileId]) -> Vec<FileId> {
        let mut found: FxHashSet<_> = roots.iter().copied().collect();
        let mut waiting = roots.to_vec();
        while let Some(file) = waiting.pop() {
            waiting.extend(
                self[file]
                    .needs
                    .iter()
                    .filter(|&&needed| found.insert(needed)),
            );
        }
        found.into_iter().collect()
    }
}
