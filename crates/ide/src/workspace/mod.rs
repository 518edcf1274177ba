//! The files of a project and how they name one another. The disk is behind [`FileSystem`].

mod catalogue;
mod dependents;
mod disk;
mod document;
mod libraries;
mod lines;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use catalogue::Catalogue;
pub use dependents::{Reach, Roots};
use disk::Disk;
pub use disk::{Decoded, FileSystem, Stamp};
pub use document::{Document, MAX_FILE_BYTES};
pub use libraries::Finder;
pub(crate) use lines::LineTable;
pub use lines::{LineColumn, Lines, Unit};

/// Files past this much text are found by their paths only.
const MAX_CATALOGUE_BYTES: usize = 64 << 20;

/// A snapshot of the open buffers, over the disk. Cheap to clone.
#[derive(Clone)]
pub struct Workspace {
    disk: Arc<Disk>,
    folders: Arc<[PathBuf]>,
    open: Arc<BTreeMap<PathBuf, Arc<Document>>>,
    catalogue: Arc<Catalogue>,
}

impl Workspace {
    /// It knows nothing of what is in the folders until it is scanned.
    pub fn new(file_system: Arc<dyn FileSystem>, folders: Vec<PathBuf>) -> Workspace {
        let disk = Arc::new(Disk::new(file_system));
        Workspace {
            disk,
            folders: folders.into(),
            open: Arc::default(),
            catalogue: Arc::default(),
        }
    }

    /// The open buffer or else the file, or a phrase that says why there is neither.
    pub fn document(&self, path: &Path) -> Result<Arc<Document>, String> {
        if let Some(document) = self.open.get(path) {
            return Ok(document.clone());
        }
        let path = self.disk.canonical(path)?;
        self.open.get(&path).map_or_else(
            || self.disk.document(&path),
            |document| Ok(document.clone()),
        )
    }

    /// Every Scheme file that the last scan found, and every open buffer, in order of path.
    pub fn documents(&self) -> impl Iterator<Item = Arc<Document>> {
        let unscanned = self
            .open
            .keys()
            .filter(|path| !self.catalogue.documents.contains_key(*path));
        self.catalogue
            .documents
            .keys()
            .chain(unscanned)
            .filter_map(|path| self.document(path).ok())
    }

    /// Whether the file is the user's to change: open, or in one of the folders.
    pub(crate) fn owns(&self, path: &Path) -> bool {
        self.open.contains_key(path) || self.folders.iter().any(|folder| path.starts_with(folder))
    }

    /// Reads the folders, and tells whether anything differs from what was known.
    pub fn scan(&mut self) -> bool {
        let changed = self.disk.refresh();
        let listed = self
            .folders
            .iter()
            .flat_map(|folder| self.disk.file_system.scheme_files(folder));
        let mut bytes = 0;
        let mut documents: BTreeMap<_, _> = listed
            .filter_map(|path| Some((path.clone(), self.disk.document(&path).ok()?)))
            .take_while(|(_, document)| {
                bytes += document.text.len();
                bytes <= MAX_CATALOGUE_BYTES
            })
            .collect();
        documents.extend(
            self.open
                .iter()
                .map(|(path, document)| (path.clone(), document.clone())),
        );
        let known = &self.catalogue.documents;
        let is_same = known.len() == documents.len()
            && documents.values().all(|document| self.lists(document));
        if !is_same {
            self.catalogue = Arc::new(Catalogue::new(documents));
        }
        changed || !is_same
    }

    /// Brings the catalogue up to date with the open buffers alone, and tells whether that changed it.
    /// A file's own entry does not affect its quick pass, so that pass leaves it out and saves the time.
    pub(crate) fn scan_buffers(&mut self, except: Option<&Path>) -> bool {
        if self
            .open
            .values()
            .all(|document| except == Some(&document.path) || self.lists(document))
        {
            return false;
        }
        let mut documents = self.catalogue.documents.clone();
        documents.extend(
            self.open
                .iter()
                .map(|(path, document)| (path.clone(), document.clone())),
        );
        self.catalogue = Arc::new(Catalogue::new(documents));
        true
    }

    fn lists(&self, document: &Arc<Document>) -> bool {
        let known = self.catalogue.documents.get(&document.path);
        known.is_some_and(|known| {
            Arc::ptr_eq(known, document) || known.outline() == document.outline()
        })
    }

    /// Does now the work that a scan leaves until it is needed.
    pub(crate) fn complete_scan(&self) {
        self.catalogue.complete();
    }

    /// Takes what a clone of this workspace found by scanning.
    pub(crate) fn adopt_scan(&mut self, scanned: &Workspace) {
        self.catalogue = scanned.catalogue.clone();
    }

    pub(crate) fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders.into();
    }

    pub(crate) fn set_buffer(&mut self, document: Arc<Document>) {
        Arc::make_mut(&mut self.open).insert(document.path.clone(), document);
    }

    pub(crate) fn remove_buffer(&mut self, path: &Path) {
        Arc::make_mut(&mut self.open).remove(path);
    }
}

/// How many leading components two paths share.
fn closeness(one: &Path, other: &Path) -> usize {
    one.components()
        .zip(other.components())
        .take_while(|(one, other)| one == other)
        .count()
}
