//! From a file to those that include, load or import it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;

use expand::Dialect;

use super::{Document, Finder, closeness};

/// How many files may join one analysis as owners, and how many more as loaders and importers.
const MAX_COMPANIONS: usize = 8;
/// The most text that loaders and importers may bring, beyond the first of them.
const MAX_COMPANION_BYTES: usize = 256 << 10;

/// Which other files an analysis starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Only those that include the file.
    Owners,
    /// Also those that load it, since they can change what is reported.
    Loaders,
    /// Also those that import it, which only add to where its values can come from.
    Importers,
}

/// The files to expand for the sake of one document.
#[derive(Default)]
pub struct Roots {
    /// The nearest first.
    pub documents: Vec<Arc<Document>>,
    /// Whether a file that could use the document's code in another way was left out.
    pub are_partial: bool,
}

impl Finder<'_> {
    pub fn roots(self, document: &Arc<Document>, reach: Reach) -> Roots {
        let mut documents = self.owners(document);
        let mut are_partial = documents.len() > MAX_COMPANIONS;
        documents.truncate(MAX_COMPANIONS);
        if reach == Reach::Owners {
            are_partial |= documents
                .iter()
                .any(|owner| !self.workspace.catalogue.loaders(&owner.path).is_empty());
            return Roots {
                documents,
                are_partial,
            };
        }
        let (mut count, mut bytes) = (0, 0);
        self.each_dependent(&documents.clone(), reach, |dependent, _| {
            bytes += dependent.text.len();
            count += 1;
            let fits = count == 1 || (count <= MAX_COMPANIONS && bytes <= MAX_COMPANION_BYTES);
            documents.extend(fits.then(|| dependent.clone()));
            are_partial |= !fits;
            fits
        });
        Roots {
            documents,
            are_partial,
        }
    }

    /// Every file to expand in search of uses of `name`, which `document` defines. A file that takes
    /// the name from another may know it by a new one, so it counts even if it does not mention it.
    pub fn users(self, document: &Arc<Document>, name: &str) -> Vec<Arc<Document>> {
        let owners = self.owners(document);
        let mut mentioning: BTreeSet<_> = owners.iter().map(|owner| owner.path.clone()).collect();
        let mut users = owners.clone();
        self.each_dependent(&owners, Reach::Importers, |dependent, used| {
            if self
                .with_bodies(dependent)
                .iter()
                .any(|part| part.mentions(name))
            {
                mentioning.insert(dependent.path.clone());
            }
            if mentioning.contains(&dependent.path) || mentioning.contains(&used.path) {
                users.push(dependent.clone());
            }
            true
        });
        users
    }

    /// The outermost files that include this one, or else itself.
    fn owners(self, document: &Arc<Document>) -> Vec<Arc<Document>> {
        let mut seen = BTreeSet::from([document.path.clone()]);
        let (mut pending, mut owners) = (VecDeque::from([document.clone()]), Vec::new());
        while let Some(body) = pending.pop_front() {
            let includers = self.naming(
                &body,
                &self.workspace.catalogue.includers(&body.path),
                false,
            );
            if includers.is_empty() {
                owners.push(body);
            }
            pending.extend(
                includers
                    .into_iter()
                    .filter(|includer| seen.insert(includer.path.clone())),
            );
        }
        if owners.is_empty() {
            vec![document.clone()]
        } else {
            owners
        }
    }

    /// A file, and all that it includes.
    fn with_bodies(self, document: &Arc<Document>) -> Vec<Arc<Document>> {
        let mut parts = vec![document.clone()];
        let mut next = 0;
        while let Some(part) = parts.get(next).cloned() {
            for (how, path) in part
                .outline()
                .paths
                .iter()
                .filter(|(how, _)| !how.is_load())
            {
                let body = self.path(path, *how, &part).ok();
                parts.extend(body.filter(|body| parts.iter().all(|known| known.path != body.path)));
            }
            next += 1;
        }
        parts
    }

    /// Visits each dependent with the file that it uses, breadth first, until `visit` gives false.
    fn each_dependent(
        self,
        start: &[Arc<Document>],
        reach: Reach,
        mut visit: impl FnMut(&Arc<Document>, &Document) -> bool,
    ) {
        let mut seen: BTreeSet<_> = start.iter().map(|document| document.path.clone()).collect();
        let mut pending: VecDeque<_> = start.iter().cloned().collect();
        while let Some(used) = pending.pop_front() {
            let mut direct =
                self.naming(&used, &self.workspace.catalogue.loaders(&used.path), true);
            if reach == Reach::Importers {
                direct.extend(self.importers(&used));
            }
            for dependent in direct.iter().flat_map(|dependent| self.owners(dependent)) {
                if seen.insert(dependent.path.clone()) {
                    if !visit(&dependent, &used) {
                        return;
                    }
                    pending.push_back(dependent);
                }
            }
        }
    }

    /// The candidates with a path that really leads to `target`.
    fn naming(self, target: &Document, candidates: &[PathBuf], loaded: bool) -> Vec<Arc<Document>> {
        self.nearest(target, candidates, |candidate| {
            let mut paths = candidate
                .outline()
                .paths
                .iter()
                .filter(|(how, _)| how.is_load() == loaded);
            paths.any(|(how, path)| {
                self.path(path, *how, candidate)
                    .is_ok_and(|found| found.path == target.path)
            })
        })
    }

    fn importers(self, library: &Document) -> Vec<Arc<Document>> {
        let catalogue = &self.workspace.catalogue;
        let importers = library.outline().libraries.iter().flat_map(|name| {
            self.nearest(library, catalogue.importers(name), |candidate| {
                let finds = |dialect| {
                    self.library(name, candidate, dialect)
                        .is_ok_and(|found| found.path == library.path)
                };
                [Dialect::R7rs, Dialect::R6rs, Dialect::Guile]
                    .into_iter()
                    .any(finds)
            })
        });
        importers.collect()
    }

    fn nearest(
        self,
        to: &Document,
        paths: &[PathBuf],
        keep: impl Fn(&Document) -> bool,
    ) -> Vec<Arc<Document>> {
        let others = paths.iter().filter(|path| **path != to.path);
        let mut documents: Vec<_> = others
            .filter_map(|path| self.workspace.document(path).ok())
            .filter(|found| keep(found))
            .collect();
        documents.sort_by_key(|document| Reverse(closeness(&document.path, &to.path)));
        documents
    }
}
