//! Which files of the workspace declare, import, include or load what.
//!
//! Each table is made when it is first needed, and only from files whose text could matter to it, so
//! checking one file reads few of its neighbours.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use expand::LibraryName;
use rustc_hash::FxHashMap;

use super::Document;
use super::document::{INCLUDE, LOAD, file_name};
use super::libraries::plain_name;

type Table<K> = OnceLock<FxHashMap<K, Vec<PathBuf>>>;

#[derive(Default)]
pub(super) struct Catalogue {
    pub(super) documents: BTreeMap<PathBuf, Arc<Document>>,
    declarers: Table<LibraryName>,
    importers: Table<Vec<String>>,
    includers: Table<PathBuf>,
    loaders: Table<PathBuf>,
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
        let (name, path) = (LibraryName(Vec::new()), Path::new(""));
        self.declarers(&name);
        self.importers(&name);
        self.includers(path);
        self.loaders(path);
    }

    pub(super) fn declarers(&self, name: &LibraryName) -> &[PathBuf] {
        let may_declare =
            |document: &Document| document.mentions("library") || document.mentions("module");
        self.look_up(&self.declarers, name, may_declare, |document| {
            document.outline().libraries.clone()
        })
    }

    /// The files that import this name in any spelling.
    pub(super) fn importers(&self, name: &LibraryName) -> &[PathBuf] {
        self.look_up(
            &self.importers,
            &plain_name(name),
            |_| true,
            |document| document.outline().imports.iter().map(plain_name).collect(),
        )
    }

    /// The files that may include this one.
    pub(super) fn includers(&self, path: &Path) -> Vec<PathBuf> {
        self.naming(&self.includers, path, INCLUDE, false)
    }

    /// The files that may load this one.
    pub(super) fn loaders(&self, path: &Path) -> Vec<PathBuf> {
        self.naming(&self.loaders, path, LOAD, true)
    }

    /// A path that leads to a file beside the one that names it is listed under that file. Where any other
    /// leads depends on settings, so it is listed under its stem.
    fn naming(
        &self,
        table: &Table<PathBuf>,
        target: &Path,
        word: &str,
        loaded: bool,
    ) -> Vec<PathBuf> {
        let keys = |document: &Document| {
            let paths = document
                .outline()
                .paths
                .iter()
                .filter(|(how, _)| how.is_load() == loaded);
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
        [target.to_owned(), stem(target)].map(look_up).concat()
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
            for document in self.documents.values() {
                if is_candidate(document) {
                    for key in keys(document) {
                        let paths = table.entry(key).or_default();
                        if paths.last() != Some(&document.path) {
                            paths.push(document.path.clone());
                        }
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
