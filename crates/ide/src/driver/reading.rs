//! The expander's view of a workspace, and what one expansion depended on.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use expand::{Dialect, Inclusion, LibraryName, Resolver, Source, Surroundings};
use ir::{FileId, Symbol};
use rustc_hash::FxHashMap;

use super::known::{KnownFile, KnownFiles, Question};
use crate::workspace::{Document, Finder, Layout};

/// The files behind one expansion.
#[derive(Clone, Default)]
pub(super) struct Inputs {
    /// Those that its spans name. They are numbered in the order in which it came to them, so no
    /// result depends on what was opened before.
    pub(super) documents: Vec<Arc<Document>>,
    ids: FxHashMap<PathBuf, FileId>,
    /// All that could change it.
    pub(super) consulted: Vec<KnownFile>,
    /// As it was before the first question.
    layout: Option<Layout>,
}

impl Inputs {
    pub(super) fn new(finder: Finder) -> Inputs {
        Inputs {
            layout: Some(finder.workspace.layout()),
            ..Inputs::default()
        }
    }

    pub(super) fn id(&self, document: &Document) -> Option<FileId> {
        self.ids.get(&document.path).copied()
    }

    fn add(&mut self, document: &Arc<Document>) -> FileId {
        *self.ids.entry(document.path.clone()).or_insert_with(|| {
            self.documents.push(document.clone());
            FileId(self.documents.len() as u32 - 1)
        })
    }

    pub(super) fn are_current(&self, finder: Finder) -> bool {
        // An edit to a file that was read changes the result, whatever the questions would give.
        let is_unedited = |buffer: &Arc<Document>| {
            let mut read = self.consulted.iter().map(|file| &file.document);
            read.all(|read| {
                read.path.as_os_str() != buffer.path.as_os_str() || read.is_same_as(buffer)
            })
        };
        if !finder.workspace.buffers().all(is_unedited) {
            return false;
        }
        let is_current = |file: &KnownFile| {
            let now = finder.workspace.document(&file.document.path);
            now.is_ok_and(|now| now.is_same_as(&file.document)) && file.has_current_answers(finder)
        };
        self.layout == Some(finder.workspace.layout()) || self.consulted.iter().all(is_current)
    }
}

/// Answers the expander's questions about files.
pub struct Reading<'a> {
    pub(super) finder: Finder<'a>,
    pub(super) known: RefCell<KnownFiles>,
    pub(super) inputs: RefCell<Inputs>,
}

impl<'a> Reading<'a> {
    pub fn new(finder: Finder<'a>) -> Reading<'a> {
        Reading {
            finder,
            known: RefCell::default(),
            inputs: RefCell::default(),
        }
    }

    /// A file that the expansion starts from.
    pub fn root(&self, document: &Arc<Document>) -> Source {
        let mut known = self.known.borrow_mut();
        let file = known.add(document);
        Source {
            tree: document.tree_at_hand(),
            ..known.source(file)
        }
    }

    /// The file that a span of the program names; `None` for the prelude.
    pub fn document(&self, file: FileId) -> Option<Arc<Document>> {
        self.inputs.borrow().documents.get(file.0 as usize).cloned()
    }

    fn answer(&self, from: FileId, question: Question) -> Result<Source, String> {
        self.known.borrow_mut().answer(self.finder, from, question)
    }
}

impl Resolver for Reading<'_> {
    fn library(
        &self,
        name: &LibraryName,
        from: FileId,
        dialect: Dialect,
    ) -> Result<Source, String> {
        self.answer(from, Question::Library(name.clone(), dialect))
    }

    fn path(&self, path: &str, how: Inclusion, from: FileId) -> Result<Source, String> {
        self.answer(from, Question::Path(path.to_owned(), how))
    }

    fn own_library(&self, name: &LibraryName, from: FileId, dialect: Dialect) -> Option<Source> {
        let question = Question::OwnLibrary(name.clone(), dialect);
        self.answer(from, question).ok()
    }

    fn is_defined_nearby(&self, name: Symbol, from: FileId) -> bool {
        self.answer(from, Question::Definer(name)).is_ok()
    }

    fn surroundings(&self, file: FileId) -> Arc<Surroundings> {
        self.known.borrow_mut().surroundings(self.finder, file)
    }

    fn number(&self, file: FileId) -> FileId {
        let known = self.known.borrow();
        known
            .get(file)
            .map_or(file, |known| self.inputs.borrow_mut().add(&known.document))
    }
}
