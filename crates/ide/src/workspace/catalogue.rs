//! Which files of the workspace declare, import, include or load what.
//!
//! Each table is made when it is first needed, and only from files whose text could matter to it, so
//! checking one file reads few of its neighbours.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use expand::{Inclusion, LibraryName, Outline};
use rustc_hash::FxHashMap;

use super::Document;
use super::document::file_name;
use super::libraries::plain_name;

type Table<K> = OnceLock<FxHashMap<K, Vec<PathBuf>>>;

#[derive(Default)]
pub(super) struct Catalogue {
    pub(super) documents: BTreeMap<PathBuf, Arc<Document>>,
    declarers: Table<LibraryName>,
    importers: Table<Vec<String>>,
    includers: Table<String>,
    loaders: Table<String>,
}

impl Catalogue {
    pub(super) fn new(documents: BTreeMap<PathBuf, Arc<Document>>) -> Catalogue {
        Catalogue { documents, ..Catalogue::default() }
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
        let may_declare = |document: &Document| document.mentions("library") || document.mentions("module");
        self.look_up(&self.declarers, name, may_declare, |outline| outline.libraries.clone())
    }

    /// The files that import this name in any spelling.
    pub(super) fn importers(&self, name: &LibraryName) -> &[PathBuf] {
        self.look_up(
            &self.importers,
            &plain_name(name),
            |_| true,
            |outline| outline.imports.iter().map(plain_name).collect(),
        )
    }

    /// The files that include something of this name, in whatever folder.
    pub(super) fn includers(&self, path: &Path) -> &[PathBuf] {
        self.look_up(
            &self.includers,
            &stem(path),
            |document| document.may_name_file("include"),
            |outline| stems(outline, false),
        )
    }

    /// The files that load something of this name, in whatever folder.
    pub(super) fn loaders(&self, path: &Path) -> &[PathBuf] {
        self.look_up(
            &self.loaders,
            &stem(path),
            |document| document.may_name_file("load"),
            |outline| stems(outline, true),
        )
    }

    fn look_up<'a, K: Hash + Eq>(
        &self,
        table: &'a Table<K>,
        key: &K,
        is_candidate: impl Fn(&Document) -> bool,
        keys: impl Fn(&Outline) -> Vec<K>,
    ) -> &'a [PathBuf] {
        let table = table.get_or_init(|| {
            let mut table: FxHashMap<K, Vec<PathBuf>> = FxHashMap::default();
            for document in self.documents.values() {
                if is_candidate(document) {
                    for key in keys(document.outline()) {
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

fn stems(outline: &Outline, loaded: bool) -> Vec<String> {
    let paths = outline.paths.iter().filter(|(how, _)| (*how == Inclusion::Load) == loaded);
    paths.map(|(_, path)| stem(Path::new(path))).collect()
}

/// A file may be named without its extension.
fn stem(path: &Path) -> String {
    file_name(path).split('.').next().unwrap_or_default().to_lowercase()
}
