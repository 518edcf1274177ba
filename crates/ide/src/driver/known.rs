//! The files that an expander's cache has come across, and what it was told of them.
//!
//! Kept work stands for as long as each file has the same text, and each of its questions would get
//! the same answer.

use std::path::PathBuf;
use std::sync::Arc;

use expand::{Cache, Dialect, Inclusion, LibraryName, Source, Surroundings};
use ir::{FileId, Symbol};
use rustc_hash::FxHashMap;

use super::Failure;
use crate::workspace::{Document, Finder, Layout};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Library(LibraryName, Dialect),
    OwnLibrary(LibraryName, Dialect),
    Path(String, Inclusion),
    Definer(Symbol),
}

#[derive(Clone)]
pub(super) struct KnownFile {
    pub(super) document: Arc<Document>,
    answers: Arc<FxHashMap<Question, Result<PathBuf, String>>>,
    /// As they were told, if they were asked for.
    surroundings: Option<Arc<Surroundings>>,
}

/// A file keeps its id through all its versions.
#[derive(Default)]
pub(super) struct KnownFiles {
    files: Vec<KnownFile>,
    ids: FxHashMap<PathBuf, FileId>,
    /// The layout and the added folders under which the answers were last found right.
    checked: Option<(Layout, Vec<PathBuf>)>,
}

impl KnownFile {
    pub(super) fn has_current_answers(&self, finder: Finder) -> bool {
        let told = self.surroundings.as_deref();
        if told.is_some_and(|told| *told != finder.surroundings(&self.document)) {
            return false;
        }
        self.answers.iter().all(|(question, before)| {
            let now = ask(finder, &self.document, question);
            now.as_ref().map(|document| &document.path) == before.as_ref()
        })
    }
}

impl KnownFiles {
    pub(super) fn get(&self, file: FileId) -> Option<&KnownFile> {
        self.files.get(file.0 as usize)
    }

    /// Takes this for the latest version of its file.
    pub(super) fn add(&mut self, document: &Arc<Document>) -> FileId {
        let Some(&id) = self.ids.get(&document.path) else {
            let id = FileId(self.files.len() as u32);
            self.files.push(KnownFile {
                document: document.clone(),
                answers: Arc::default(),
                surroundings: None,
            });
            self.ids.insert(document.path.clone(), id);
            return id;
        };
        self.files[id.0 as usize].document = document.clone();
        id
    }

    pub(super) fn source(&self, file: FileId) -> Source {
        let outline = self.files[file.0 as usize].document.outline().clone();
        Source {
            file,
            outline,
            tree: None,
        }
    }

    pub(super) fn answer(
        &mut self,
        finder: Finder,
        from: FileId,
        question: Question,
    ) -> Result<Source, String> {
        let asker = &self.files[from.0 as usize];
        let file = match asker.answers.get(&question) {
            Some(answer) => self.ids[answer.as_ref()?],
            None => {
                let found = ask(finder, &asker.document, &question);
                let answer = found.clone().map(|document| document.path.clone());
                Arc::make_mut(&mut self.files[from.0 as usize].answers).insert(question, answer);
                let document = found?;
                // Only `refresh` may change a file's version, since it tells the cache too.
                self.ids
                    .get(&document.path)
                    .copied()
                    .unwrap_or_else(|| self.add(&document))
            }
        };
        Ok(self.source(file))
    }

    /// They are worked out anew, since the file is scanned again after an edit to its own links.
    pub(super) fn surroundings(&mut self, finder: Finder, file: FileId) -> Arc<Surroundings> {
        let file = &mut self.files[file.0 as usize];
        let surroundings = Arc::new(finder.surroundings(&file.document));
        file.surroundings.insert(surroundings).clone()
    }

    /// Tells the cache of all that has changed since the last time.
    pub(super) fn refresh(&mut self, finder: Finder, cache: &mut Cache) {
        let now = (finder.workspace.layout(), finder.paths.to_vec());
        finder
            .workspace
            .buffers()
            .for_each(|buffer| self.renew(buffer, cache));
        if self.checked.as_ref() == Some(&now) {
            return;
        }
        let mut outdated = Vec::new();
        for id in (0..self.files.len() as u32).map(FileId) {
            if let Ok(document) = finder
                .workspace
                .document(&self.files[id.0 as usize].document.path)
            {
                self.renew(&document, cache);
            }
            let file = &mut self.files[id.0 as usize];
            if !file.has_current_answers(finder) {
                file.answers = Arc::default();
                file.surroundings = None;
                outdated.push(id);
            }
        }
        cache.forget(outdated);
        self.checked = Some(now);
    }

    fn renew(&mut self, document: &Arc<Document>, cache: &mut Cache) {
        let known = self
            .ids
            .get(&document.path)
            .map(|id| &self.files[id.0 as usize].document);
        if known.is_some_and(|known| !Arc::ptr_eq(known, document)) {
            let file = self.add(document);
            cache.update(self.source(file));
        }
    }
}

fn ask(finder: Finder, from: &Document, question: &Question) -> Result<Arc<Document>, String> {
    let document = match question {
        Question::Library(name, dialect) => finder.library(name, from, *dialect),
        Question::OwnLibrary(name, dialect) => finder.own_library(name, from, *dialect),
        Question::Definer(name) => finder.script_with(*name, from),
        Question::Path(path, how) => finder.path(path, *how, from),
    }?;
    if document.is_too_large() {
        return Err(format!(
            "{}: {}",
            document.path.display(),
            Failure::TooLarge
        ));
    }
    Ok(document)
}
