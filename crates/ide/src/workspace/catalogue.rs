//! Which files of the workspace declare, import, include or load what.
//!
//! Each table is made when it is first needed, and only from files whose text could matter to it,
//! so checking one file reads few of its neighbours.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use expand::{Inclusion, LibraryName};
use ir::Symbol;
use rustc_hash::FxHashMap;

use super::document::file_name;
use super::libraries::plain_name;
use super::mentions::{INCLUDE, LOAD};
use super::outlining::make_outlines;
use super::surroundings::defined_in;
use super::{Document, Serial};

type Table<K> = OnceLock<FxHashMap<K, Vec<PathBuf>>>;

/// The two ways in which one file names another by its path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Includes,
    Loads,
}

impl Naming {
    /// The paths that a document names in this way.
    pub(super) fn paths_in(
        self,
        document: &Document,
    ) -> impl Iterator<Item = &(Inclusion, String)> {
        let paths = document.outline().links.paths.iter();
        paths.filter(move |(how, _)| how.is_load() == (self == Naming::Loads))
    }
}

#[derive(Default)]
pub(super) struct Catalogue {
    pub(super) serial: Serial,
    pub(super) documents: BTreeMap<PathBuf, Arc<Document>>,
    declarers: Table<LibraryName>,
    importers: Table<Vec<String>>,
    requirers: Table<PathBuf>,
    includers: Table<PathBuf>,
    loaders: Table<PathBuf>,
    computed_loaders: Table<()>,
    by_stem: Table<PathBuf>,
    reachers: Table<LibraryName>,
    definers: Table<Symbol>,
    names_of_scripts: OnceLock<Arc<[Symbol]>>,
}

impl Catalogue {
    pub(super) fn new(documents: BTreeMap<PathBuf, Arc<Document>>) -> Catalogue {
        Catalogue {
            documents,
            ..Catalogue::default()
        }
    }

    /// Makes every table now, so that no keystroke has to.
    pub(super) fn complete(&self) {
        // Asking for any key fills the whole table.
        let (name, path) = (LibraryName(Vec::new()), Path::new(""));
        self.declarers(&name);
        self.importers(&name);
        self.requirers(path);
        self.naming(path, Naming::Includes);
        self.naming(path, Naming::Loads);
        self.computed_loaders();
        self.reachers(&name);
    }

    pub(super) fn declarers(&self, name: &LibraryName) -> &[PathBuf] {
        // Every form that declares a library has one of these words in its head.
        let may_declare =
            |document: &Document| document.mentions("module") || document.mentions("library");
        self.look_up(&self.declarers, name, may_declare, |document| {
            document.outline().links.libraries.clone()
        })
    }

    /// Whether another file declares a library that this one does.
    pub(super) fn has_rival(&self, path: &Path) -> bool {
        self.documents.get(path).is_some_and(|document| {
            let mut names = document.outline().links.libraries.iter();
            names.any(|name| self.declarers(name).len() > 1)
        })
    }

    /// The files that import this name in any spelling.
    pub(super) fn importers(&self, name: &LibraryName) -> &[PathBuf] {
        self.look_up(
            &self.importers,
            &plain_name(name),
            // Nearly every file imports something, so a search of the text would rule out few.
            |_| true,
            |document| {
                document
                    .outline()
                    .links
                    .imports
                    .iter()
                    .map(plain_name)
                    .collect()
            },
        )
    }

    /// The modules that may require this one, by its path or through a collection.
    pub(super) fn requirers(&self, target: &Path) -> Vec<PathBuf> {
        let keys = |document: &Document| {
            let links = &document.outline().links;
            let files = links.required_files.iter().map(Path::new).map(stem);
            let lasts = links.imports.iter().filter_map(|name| name.0.last());
            files
                .chain(lasts.map(|last| stem(Path::new(last.as_str()))))
                .collect()
        };
        // A collection's name stands for its `main.rkt`.
        let stems = [Some(target), target.parent()]
            .into_iter()
            .flatten()
            .map(stem);
        let may_require = |document: &Document| document.mentions("require");
        stems
            .flat_map(|key| self.look_up(&self.requirers, &key, may_require, keys))
            .cloned()
            .collect()
    }

    /// The files that may include or load this one.
    ///
    /// A path that leads to a file beside the one that names it is listed under that file. Where
    /// any other leads depends on settings, so it is listed under its stem.
    pub(super) fn naming(&self, target: &Path, naming: Naming) -> Vec<PathBuf> {
        let (table, word) = match naming {
            Naming::Includes => (&self.includers, INCLUDE),
            Naming::Loads => (&self.loaders, LOAD),
        };
        let keys = |document: &Document| {
            let paths = naming.paths_in(document);
            let beside = paths.map(|(_, path)| document.path.with_file_name(path));
            beside
                .map(|file| {
                    if self.documents.contains_key(&file) {
                        file
                    } else {
                        stem(&file)
                    }
                })
                .collect()
        };
        let look_up =
            |key| self.look_up(table, &key, |document| document.may_name_file(word), keys);
        // A stem may be another file's too, so the caller confirms each by following its path.
        [target.to_owned(), stem(target)].map(look_up).concat()
    }

    /// The files that load others by computed names.
    pub(super) fn computed_loaders(&self) -> &[PathBuf] {
        let may_load = |document: &Document| document.mentions(LOAD);
        self.look_up(&self.computed_loaders, &(), may_load, |document| {
            let stems = document.outline().links.computed_loads.iter();
            stems.map(|_| ()).collect()
        })
    }

    /// All that any script defines at its top level.
    pub(super) fn names_of_scripts(&self) -> Arc<[Symbol]> {
        let names = || defined_in(self.documents.values()).into();
        self.names_of_scripts.get_or_init(names).clone()
    }

    /// The scripts that define this name at their top level.
    pub(super) fn definers(&self, name: Symbol) -> &[PathBuf] {
        let keys = |document: &Document| document.outline().links.defines.clone();
        self.look_up(&self.definers, &name, |_| true, keys)
    }

    /// The files with this name, in any folder and with any ending.
    pub(super) fn with_stem(&self, name: &str) -> &[PathBuf] {
        let keys = |document: &Document| vec![stem(&document.path)];
        self.look_up(&self.by_stem, &name.into(), |_| true, keys)
    }

    /// The files that take something from inside a module of this name.
    pub(super) fn reachers(&self, name: &LibraryName) -> &[PathBuf] {
        let may_reach =
            |document: &Document| document.mentions("@@") || document.mentions("module");
        self.look_up(&self.reachers, name, may_reach, |document| {
            let reaches = document.outline().links.reaches.iter();
            reaches.map(|reach| reach.module.clone()).collect()
        })
    }

    fn look_up<'a, K: Hash + Eq>(
        &self,
        table: &'a Table<K>,
        key: &K,
        is_candidate: impl Fn(&Document) -> bool,
        keys: impl Fn(&Document) -> Vec<K>,
    ) -> &'a [PathBuf] {
        let table = table.get_or_init(|| {
            let mut table: FxHashMap<K, Vec<PathBuf>> = FxHashMap::default();
            let mut candidates: Vec<&Document> = self.documents.values().map(Arc::as_ref).collect();
            candidates.retain(|document| is_candidate(document));
            make_outlines(&candidates);
            for document in candidates {
                for key in keys(document) {
                    let paths = table.entry(key).or_default();
                    // Files are taken one at a time, so a repeat can only be the last entry.
                    if paths.last() != Some(&document.path) {
                        paths.push(document.path.clone());
                    }
                }
            }
            table
        });
        table.get(key).map_or(&[], Vec::as_slice)
    }
}

/// A file may be named without its extension.
fn stem(path: &Path) -> PathBuf {
    file_name(path)
        .split('.')
        .next()
        .unwrap_or_default()
        .to_lowercase()
        .into()
}
