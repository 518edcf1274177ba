//! Answers the expander's questions about files, and remembers them: a result stands for as long as
//! every question would get the same answer.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use expand::{Dialect, Inclusion, LibraryName, Resolver, Source};
use ir::FileId;
use rustc_hash::FxHashMap;

use crate::workspace::{Document, Finder, Layout};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Question {
    Library(LibraryName, Dialect),
    Path(String, Inclusion),
}

/// The files that one expansion read. They are numbered in the order in which it came to them, so no
/// result depends on what was opened before.
#[derive(Clone, Default)]
pub(super) struct Inputs {
    pub(super) documents: Vec<Arc<Document>>,
    ids: FxHashMap<PathBuf, FileId>,
    answers: FxHashMap<(FileId, Question), Result<FileId, String>>,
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

    fn source(&self, file: FileId) -> Source {
        Source {
            file,
            parse: self.documents[file.0 as usize].parse(),
        }
    }

    pub(super) fn are_current(&self, finder: Finder) -> bool {
        // An edit to a file that was read changes the result, whatever the questions would give.
        let is_unedited = |buffer: &Arc<Document>| {
            self.id(buffer)
                .is_none_or(|file| buffer.is_same_as(&self.documents[file.0 as usize]))
        };
        if !finder.workspace.buffers().all(is_unedited) {
            return false;
        }
        if self.layout == Some(finder.workspace.layout()) {
            return true;
        }
        self.answers.iter().all(|((from, question), answer)| {
            match (
                ask(finder, &self.documents[from.0 as usize], question),
                answer,
            ) {
                (Ok(now), Ok(file)) => now.is_same_as(&self.documents[file.0 as usize]),
                (Err(now), Err(before)) => now == *before,
                _ => false,
            }
        })
    }
}

fn ask(finder: Finder, from: &Document, question: &Question) -> Result<Arc<Document>, String> {
    let document = match question {
        Question::Library(name, dialect) => finder.library(name, from, *dialect),
        Question::Path(path, how) => finder.path(path, *how, from),
    }?;
    if document.is_too_large() {
        return Err(format!(
            "{}: {}",
            document.path.display(),
            super::Failure::TooLarge
        ));
    }
    Ok(document)
}

/// The expander's view of a workspace.
pub struct Reading<'a> {
    pub(super) finder: Finder<'a>,
    pub(super) inputs: RefCell<Inputs>,
}

impl<'a> Reading<'a> {
    pub fn new(finder: Finder<'a>) -> Reading<'a> {
        Reading {
            finder,
            inputs: RefCell::default(),
        }
    }

    /// Numbers a file that the expansion starts from.
    pub fn root(&self, document: &Arc<Document>) -> Source {
        let mut inputs = self.inputs.borrow_mut();
        let file = inputs.add(document);
        inputs.source(file)
    }

    /// `None` for the prelude.
    pub fn document(&self, file: FileId) -> Option<Arc<Document>> {
        self.inputs.borrow().documents.get(file.0 as usize).cloned()
    }

    fn answer(&self, from: FileId, question: Question) -> Result<Source, String> {
        let mut inputs = self.inputs.borrow_mut();
        // The prelude may ask too, and is in no folder.
        let from = if (from.0 as usize) < inputs.documents.len() {
            from
        } else {
            FileId(0)
        };
        let key = (from, question);
        if !inputs.answers.contains_key(&key) {
            let found = ask(self.finder, &inputs.documents[from.0 as usize], &key.1);
            let answer = found.map(|document| inputs.add(&document));
            inputs.answers.insert(key.clone(), answer);
        }
        inputs.answers[&key].clone().map(|file| inputs.source(file))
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
}
