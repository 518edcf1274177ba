//! What the workspace needs from a file system, and a cache of what it has learnt.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use dashmap::DashMap;
use expand::LoadPath;
use rustc_hash::FxBuildHasher;

use super::{Document, Serial};

pub trait FileSystem: Send + Sync {
    /// A file's text, or a phrase that says why there is none.
    fn read(&self, path: &Path) -> Result<Decoded, String>;

    /// The path with links, `.` and `..` resolved, or a phrase that says why it leads nowhere.
    fn canonical(&self, path: &Path) -> Result<PathBuf, String>;

    /// `None` if nothing is there.
    fn stamp(&self, path: &Path) -> Option<Stamp>;

    /// The names directly in a folder.
    fn entries(&self, folder: &Path) -> BTreeSet<OsString>;

    /// The canonical paths of the Scheme files in and under a folder.
    fn scheme_files(&self, folder: &Path) -> Listing;

    /// The folders in which an installed system keeps libraries.
    fn load_path(&self, whose: LoadPath) -> &[PathBuf];
}

pub struct Listing {
    pub files: Vec<PathBuf>,
    /// Whether the search stopped before it had seen all of the folder.
    pub is_cut_short: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    /// What was assumed, if the bytes could have meant something else.
    pub guess: Option<String>,
}

/// Differs whenever the content of a file or the names in a folder may.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub length: u64,
    pub modified: Option<SystemTime>,
    /// Whatever else tells one state of a file from another on this system.
    pub identity: [u64; 3],
}

pub(super) struct Disk {
    pub(super) file_system: Arc<dyn FileSystem>,
    documents: Cache<Result<Arc<Document>, String>>,
    targets: Cache<Result<PathBuf, String>>,
    folders: Cache<Arc<BTreeSet<OsString>>>,
    /// A [`Serial`], which changes whenever something is forgotten.
    state: AtomicU64,
}

impl Disk {
    pub(super) fn new(file_system: Arc<dyn FileSystem>) -> Disk {
        Disk {
            file_system,
            documents: Cache::new(),
            targets: Cache::new(),
            folders: Cache::new(),
            state: AtomicU64::new(Serial::default().0),
        }
    }

    pub(super) fn state(&self) -> Serial {
        Serial(self.state.load(Ordering::Acquire))
    }

    pub(super) fn document(&self, path: &Path) -> Result<Arc<Document>, String> {
        self.documents.get(&*self.file_system, path, || {
            self.file_system
                .read(path)
                .map(|decoded| Arc::new(Document::decoded(path.to_owned(), decoded)))
        })
    }

    pub(super) fn canonical(&self, path: &Path) -> Result<PathBuf, String> {
        self.targets.get(&*self.file_system, path, || {
            self.file_system.canonical(path)
        })
    }

    pub(super) fn is_folder(&self, path: &Path) -> bool {
        !self.entries(path).is_empty()
    }

    /// Most places where a library might be do not exist, and one listing rules out many.
    pub(super) fn has_entry(&self, folder: &Path, name: &str) -> bool {
        self.entries(folder).contains(OsStr::new(name))
    }

    pub(super) fn entries(&self, folder: &Path) -> Arc<BTreeSet<OsString>> {
        self.folders.get(&*self.file_system, folder, || {
            Arc::new(self.file_system.entries(folder))
        })
    }

    /// Forgets all that has changed, and tells whether there was any.
    pub(super) fn refresh(&self) -> bool {
        let file_system = &*self.file_system;
        // `|` and not `||`, since each cache must be refreshed whatever the others found.
        let changed = self.documents.refresh(file_system)
            | self.targets.refresh(file_system)
            | self.folders.refresh(file_system);
        if changed {
            // Last, so that whoever sees the new state cannot go on to read what was forgotten.
            self.state.store(Serial::default().0, Ordering::Release);
        }
        changed
    }
}

/// By the bytes of a path, which hash and compare many times faster than its components.
struct Cache<T>(DashMap<OsString, (Option<Stamp>, T), FxBuildHasher>);

impl<T: Clone> Cache<T> {
    fn new() -> Cache<T> {
        Cache(DashMap::default())
    }

    fn get(&self, file_system: &dyn FileSystem, path: &Path, load: impl FnOnce() -> T) -> T {
        if let Some(entry) = self.0.get(path.as_os_str()) {
            return entry.1.clone();
        }
        // Stamped first, so that a change during the read is seen by the next refresh.
        let loaded = (file_system.stamp(path), load());
        // If two threads read the file at once, both get the first one's result.
        self.0.entry(path.into()).or_insert(loaded).1.clone()
    }

    fn refresh(&self, file_system: &dyn FileSystem) -> bool {
        // Copied out, so that no lock on the map is held while the disk is slow.
        let known: Vec<_> = self
            .0
            .iter()
            .map(|entry| (entry.key().clone(), entry.0))
            .collect();
        let mut changed = false;
        for (path, stamp) in known {
            if file_system.stamp(path.as_ref()) != stamp {
                self.0.remove(&path);
                changed = true;
            }
        }
        changed
    }
}
