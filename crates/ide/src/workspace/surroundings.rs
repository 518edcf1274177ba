//! What the other files of a workspace mean for one that does not name them.
//!
//! It is worked out from the links in outlines, so it changes only when the layout does.

use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expand::{Dialect, Links, Reach, Surroundings, Ways};
use ir::Symbol;
use rustc_hash::FxHashSet;

use super::catalogue::Naming;
use super::{Document, Finder};

/// A file with no sign of its system is compared with this many on each side, in order of path.
const NEIGHBOURS: usize = 12;

/// One neighbour may be an exception, such as the one part of a project that is not portable.
const MIN_WITNESSES: usize = 2;

fn links(document: &Document) -> &Links {
    &document.outline().links
}

fn is_script(document: &Document) -> bool {
    links(document).is_script()
}

impl Finder<'_> {
    pub(crate) fn surroundings(self, document: &Arc<Document>) -> Surroundings {
        let mut surroundings = Surroundings {
            dialect: Dialect::of_file_name(&document.name()),
            ..Surroundings::default()
        };
        if is_script(document) {
            self.add_programs(document, &mut surroundings);
        } else {
            surroundings.reached = self.reached(document);
            surroundings.has_variants = self.has_variants(document);
        }
        surroundings
    }

    /// Some other script that defines the name.
    pub(crate) fn script_with(
        self,
        name: Symbol,
        from: &Document,
    ) -> Result<Arc<Document>, String> {
        let mut definers = self.workspace.catalogue.definers(name).iter();
        let path = definers.find(|path| **path != from.path);
        self.workspace.listed(path.ok_or_else(String::new)?)
    }

    /// What a script has from the programs that it may be a part of.
    fn add_programs(self, script: &Arc<Document>, surroundings: &mut Surroundings) {
        let own = self.with_loaded(vec![script.clone()]);
        let loaders = self.with_loaders(vec![script.clone()]);
        if surroundings.dialect.is_none() && links(script).dialect.is_none() {
            surroundings.dialect = Dialect::of_ending(&script.name())
                .or_else(|| system_of_all(&loaders[1..]))
                .or_else(|| self.system_of_neighbours(script));
        }
        let mut computed = self.listed(self.workspace.catalogue.computed_loaders());
        computed.retain(|loader| self.may_load(loader, script));
        let mut strangers = computed.clone();
        strangers.retain(|loader| own.iter().all(|part| part.path != loader.path));
        let programs = self.with_loaded(strangers);
        surroundings.has_unseen_loader = programs.iter().any(|part| part.path == script.path);
        if programs.iter().any(|part| links(part).lists_files) {
            // Such a program may load any scripts together, in any order.
            surroundings.has_unseen_loader = true;
            surroundings.nearby = self.workspace.catalogue.names_of_scripts();
        }
        let mut loaders = self.with_loaders([loaders, computed].concat());
        loaders.retain(|loader| loader.path != script.path);

        let mut others = self.with_loaded(loaders);
        others.retain(|other| own.iter().all(|part| part.path != other.path));
        surroundings.redefined = defined_in(&others);
        surroundings.loaded = defined_in(&own[1..]);
        let imports = others.iter().flat_map(|other| &links(other).imports);
        surroundings.imported = imports.cloned().collect();
        surroundings.imported.sort();
        surroundings.imported.dedup();
    }

    /// Whether a file that loads by computed names may load the script. It is taken to find files
    /// in its own folder and in those beside it, and elsewhere only if it names them.
    fn may_load(self, loader: &Arc<Document>, script: &Document) -> bool {
        let around = loader.path.ancestors().nth(2);
        around.is_none_or(|around| script.path.starts_with(around))
            || (self.with_loaded(vec![loader.clone()]).iter()).any(|part| part.path == script.path)
    }

    /// These files, and all that load them by a literal path, directly or not. A `load` in an
    /// included file is its includer's.
    fn with_loaders(self, files: Vec<Arc<Document>>) -> Vec<Arc<Document>> {
        closure(files, |file| {
            let ways = [Naming::Loads, Naming::Includes];
            ways.map(|naming| self.naming(file, naming)).concat()
        })
    }

    /// These files, and the scripts that they include, load or may load, directly or not.
    fn with_loaded(self, files: Vec<Arc<Document>>) -> Vec<Arc<Document>> {
        closure(files, |file| {
            let paths = links(file).paths.iter();
            let mut loaded: Vec<_> = paths
                .filter_map(|(how, path)| self.path(path, *how, file).ok())
                .collect();
            for stem in links(file).computed_loads.iter().flatten() {
                loaded.extend(self.listed(self.workspace.catalogue.with_stem(stem)));
            }
            // An edit to a file outside the catalogue would not change the layout.
            let catalogue = &self.workspace.catalogue.documents;
            loaded.retain(|other| catalogue.contains_key(&other.path) && is_script(other));
            loaded
        })
    }

    /// The system that the files of the nearest folder with enough signs all show.
    fn system_of_neighbours(self, script: &Document) -> Option<Dialect> {
        let documents = &self.workspace.catalogue.documents;
        let path = Bound::Excluded(script.path.as_path());
        let before = documents.range::<Path, _>((Bound::Unbounded, path)).rev();
        let after = documents.range::<Path, _>((path, Bound::Unbounded));
        let neighbours: Vec<_> = (before.take(NEIGHBOURS).chain(after.take(NEIGHBOURS)))
            .map(|(_, document)| document)
            .collect();
        let folders = script.path.ancestors().skip(1);
        for folder in folders.take_while(|folder| self.workspace.owns(folder)) {
            let mut witnesses: Vec<_> = neighbours.iter().copied().cloned().collect();
            witnesses.retain(|other| other.path.starts_with(folder) && shown(other).is_some());
            if witnesses.len() >= MIN_WITNESSES {
                return system_of_all(&witnesses);
            }
        }
        None
    }

    fn reached(self, document: &Document) -> Vec<Reach> {
        let mut reached = Vec::new();
        for name in &links(document).libraries {
            for other in self.listed(self.workspace.catalogue.reachers(name)) {
                if other.path != document.path {
                    let reaches = links(&other).reaches.iter();
                    reached.extend(reaches.filter(|reach| reach.module == *name).cloned());
                }
            }
        }
        reached.sort();
        reached.dedup();
        reached
    }

    /// Whether one of its libraries has a file for each of several systems.
    fn has_variants(self, document: &Document) -> bool {
        let is_for_a_system = |path: &PathBuf| {
            let name = path.file_name().and_then(|name| name.to_str());
            name.and_then(Dialect::of_file_name).is_some()
        };
        links(document).libraries.iter().any(|name| {
            let declarers = self.workspace.catalogue.declarers(name);
            declarers.len() > 1 && declarers.iter().any(is_for_a_system)
        })
    }

    fn listed(self, paths: &[PathBuf]) -> Vec<Arc<Document>> {
        let documents = paths.iter().map(|path| self.workspace.listed(path));
        documents.filter_map(Result::ok).collect()
    }
}

/// These files, and then all that `next` leads to from them. Each comes once.
fn closure(
    mut files: Vec<Arc<Document>>,
    next: impl Fn(&Document) -> Vec<Arc<Document>>,
) -> Vec<Arc<Document>> {
    let mut seen = FxHashSet::default();
    files.retain(|file| seen.insert(file.path.clone()));
    let mut done = 0;
    while let Some(file) = files.get(done) {
        let found = next(file).into_iter();
        files.extend(found.filter(|file| seen.insert(file.path.clone())));
        done += 1;
    }
    files
}

pub(super) fn defined_in<'a>(files: impl IntoIterator<Item = &'a Arc<Document>>) -> Vec<Symbol> {
    let names = files.into_iter().flat_map(|file| &links(file).defines);
    let mut names: Vec<_> = names.copied().collect();
    names.sort_unstable_by_key(|name| name.as_str());
    names.dedup();
    names
}

fn shown(document: &Document) -> Option<Dialect> {
    Dialect::of_file_name(&document.name()).or(links(document).dialect)
}

/// The one system that all of these files show, leaving out those with no sign.
fn system_of_all(files: &[Arc<Document>]) -> Option<Dialect> {
    let signs: Vec<_> = files.iter().filter_map(|file| shown(file)).collect();
    let first = *signs.first()?;
    let agree = signs.iter().all(|&sign| sign == first);
    (agree && first.has(Ways::ONE_SYSTEM) && !first.has(Ways::FILE_IS_MODULE)).then_some(first)
}
