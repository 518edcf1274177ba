//! The files of a project and how they name one another. The disk is behind [`FileSystem`].

mod available;
mod catalogue;
mod definers;
mod dependents;
mod disk;
mod document;
mod exports;
mod libraries;
mod lines;
mod mentions;
mod outlining;
mod surroundings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use available::{Origin, built_in_libraries};
use catalogue::Catalogue;
pub use definers::DefinedNames;
pub(crate) use definers::{Definer, Neighbour, nearest};
pub(crate) use dependents::MAX_REPORTING_BYTES;
pub use dependents::{Reach, Roots};
use disk::Disk;
pub use disk::{Decoded, FileSystem, Listing, Stamp};
pub use document::{Document, MAX_FILE_BYTES};
pub use libraries::Finder;
pub use lines::{LineColumn, Lines, Unit};

/// Files past this much text are found by their paths only.
const MAX_CATALOGUE_BYTES: usize = 512 << 20;

/// A snapshot of the open buffers, over the disk. Cheap to clone.
#[derive(Clone)]
pub struct Workspace {
    disk: Arc<Disk>,
    folders: Arc<[PathBuf]>,
    open: Arc<BTreeMap<PathBuf, Arc<Document>>>,
    catalogue: Arc<Catalogue>,
    /// Changes with the folders, and with which files are open.
    arrangement: Serial,
    /// Changes with those, and with every edit.
    version: Serial,
    is_cut_short: bool,
}

/// While two are equal, the name of a library or a path, in the same text and with the same
/// settings, leads to the same path or the same error, and every file that is not open has the same
/// text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    disk: Serial,
    catalogue: Serial,
    buffers: Serial,
}

/// Tells one state of something from every other. The default is one that has not been used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Serial(u64);

impl Default for Serial {
    fn default() -> Serial {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Serial(NEXT.fetch_add(1, Ordering::Relaxed))
    }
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
            arrangement: Serial::default(),
            version: Serial::default(),
            is_cut_short: false,
        }
    }

    /// Take it before reading anything that it is to vouch for.
    pub fn layout(&self) -> Layout {
        // Two files with one library's name are an error only while their texts differ.
        let edits_matter = self.open.keys().any(|path| self.catalogue.has_rival(path));
        Layout {
            disk: self.disk.state(),
            catalogue: self.catalogue.serial,
            buffers: if edits_matter {
                self.version
            } else {
                self.arrangement
            },
        }
    }

    pub fn buffers(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.open.values()
    }

    /// What to tell the user if the last scan left files out.
    pub fn limit(&self) -> Option<&'static str> {
        const MESSAGE: &str = "the workspace is too large to be read whole, so some files are not \
                               searched for libraries, loaders, references or symbols";
        self.is_cut_short.then_some(MESSAGE)
    }

    /// The open buffer or else the file, or a phrase that says why there is neither.
    pub fn document(&self, path: &Path) -> Result<Arc<Document>, String> {
        if let Some(document) = self.open.get(path) {
            return Ok(document.clone());
        }
        // A link may lead to a file that is open, whose buffer must win over the disk.
        let path = self.disk.canonical(path)?;
        self.open.get(&path).map_or_else(
            || self.disk.document(&path),
            |document| Ok(document.clone()),
        )
    }

    /// The same for a path from the catalogue, which is known to have no links in it.
    fn listed(&self, path: &Path) -> Result<Arc<Document>, String> {
        match self.open.get(path) {
            Some(document) => Ok(document.clone()),
            None => self.disk.document(path),
        }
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
            .filter_map(|path| self.listed(path).ok())
    }

    /// Whether the file is the user's to change: open, or in one of the folders.
    pub(crate) fn owns(&self, path: &Path) -> bool {
        self.open.contains_key(path) || self.folders.iter().any(|folder| path.starts_with(folder))
    }

    /// Reads the folders, and tells whether anything differs from what was known.
    pub fn scan(&mut self) -> bool {
        // First, so that what follows reads again whatever has changed.
        let changed = self.disk.refresh();
        let listings: Vec<_> = self
            .folders
            .iter()
            .map(|folder| self.disk.file_system.scheme_files(folder))
            .collect();
        let mut bytes = 0;
        let mut documents: BTreeMap<_, _> = listings
            .iter()
            .flat_map(|listing| &listing.files)
            .filter_map(|path| Some((path.clone(), self.disk.document(path).ok()?)))
            .take_while(|(_, document)| {
                bytes += document.text.len();
                bytes <= MAX_CATALOGUE_BYTES
            })
            .collect();
        self.is_cut_short =
            bytes > MAX_CATALOGUE_BYTES || listings.iter().any(|listing| listing.is_cut_short);
        // Last, so that a buffer takes the place of its file and is never left out.
        documents.extend(
            self.open
                .iter()
                .map(|(path, document)| (path.clone(), document.clone())),
        );
        let known = &self.catalogue.documents;
        let is_same = known.len() == documents.len()
            && documents.values().all(|document| self.lists(document));
        // Keeping the catalogue keeps its tables, and every result that rests on its serial.
        if !is_same {
            self.catalogue = Arc::new(Catalogue::new(documents));
        }
        changed || !is_same
    }

    /// Brings the catalogue up to date with the open buffers alone, and tells whether that changed
    /// it. A file's own entry does not affect its quick pass, so that pass leaves it out and saves
    /// the time.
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
        // The tables are made from outlines alone, so most edits leave them right.
        known.is_some_and(|known| {
            Arc::ptr_eq(known, document) || known.outline().links == document.outline().links
        })
    }

    /// Does now the work that a scan leaves until it is needed.
    pub(crate) fn complete_scan(&self) {
        self.catalogue.complete();
    }

    /// Takes what a clone of this workspace found by scanning.
    pub(crate) fn adopt_scan(&mut self, scanned: &Workspace) {
        self.catalogue = scanned.catalogue.clone();
        self.is_cut_short = scanned.is_cut_short;
    }

    pub(crate) fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders.into();
        self.rearranged();
    }

    pub(crate) fn set_buffer(&mut self, document: Arc<Document>) {
        let is_too_large = document.is_too_large();
        match Arc::make_mut(&mut self.open).insert(document.path.clone(), document) {
            // A library that is too large is an error to its importers, and not a path.
            Some(old) if old.is_too_large() == is_too_large => self.version = Serial::default(),
            _ => self.rearranged(),
        }
    }

    pub(crate) fn remove_buffer(&mut self, path: &Path) {
        Arc::make_mut(&mut self.open).remove(path);
        self.rearranged();
    }

    fn rearranged(&mut self) {
        (self.arrangement, self.version) = Default::default();
    }
}

/// How many leading components two paths share.
fn closeness(one: &Path, other: &Path) -> usize {
    one.components()
        .zip(other.components())
        .take_while(|(one, other)| one == other)
        .count()
}
