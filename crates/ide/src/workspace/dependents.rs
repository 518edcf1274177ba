//! From a file to those that include, load or import it.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use expand::Dialect;
use rustc_hash::FxHashSet;

use super::catalogue::Naming;
use super::{Document, Finder, closeness};
use expand::Inclusion;

/// The most text that owners and loaders may bring to the analysis that gives the final reports.
pub(crate) const MAX_REPORTING_BYTES: usize = 4 << 20;
/// The most text that may join an analysis only for the sake of its answers.
const MAX_ANSWERING_BYTES: usize = 256 << 10;
/// Each importer brings its own imports too, so their number is bounded as well as their text.
const MAX_IMPORTERS: usize = 8;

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
    /// Whether an owner or a loader was left out, which could use the document's code in another
    /// way.
    pub are_partial: bool,
}

/// The text that may still join an analysis. The first file always may, however long it is.
struct Allowance {
    bytes: usize,
    is_untouched: bool,
}

impl Allowance {
    fn new(bytes: usize) -> Allowance {
        Allowance {
            bytes,
            is_untouched: true,
        }
    }

    fn admits(&mut self, bytes: usize) -> bool {
        // A body cannot be analysed without an owner, so one is admitted at any cost.
        let fits = std::mem::take(&mut self.is_untouched) || bytes <= self.bytes;
        self.bytes = self.bytes.saturating_sub(bytes);
        fits
    }
}

impl Finder<'_> {
    pub fn roots(self, document: &Arc<Document>, reach: Reach) -> Roots {
        let limit = match reach {
            Reach::Owners => MAX_ANSWERING_BYTES,
            Reach::Loaders | Reach::Importers => MAX_REPORTING_BYTES,
        };
        // The document is expanded again in each file that includes or loads it.
        let cost = |other: &Document| other.text.len() + document.text.len();
        let (owners, mut allowance) = (self.owners(document), Allowance::new(limit));
        let admitted = owners
            .iter()
            .take_while(|owner| allowance.admits(cost(owner)));
        let mut documents: Vec<_> = admitted.cloned().collect();
        let mut are_partial = documents.len() < owners.len();

        // The quick pass takes no loaders, so it must not report what one of them could refute.
        if reach == Reach::Owners {
            let loaders = |owner: &Document| self.naming(owner, Naming::Loads);
            are_partial |= documents.iter().any(|owner| !loaders(owner).is_empty());
        } else if !are_partial {
            let mut allowance = Allowance::new(limit);
            let walk = self.each_dependent(&owners, Reach::Loaders, |loader| {
                if !allowance.admits(cost(loader)) {
                    return ControlFlow::Break(());
                }
                documents.push(loader.clone());
                ControlFlow::Continue(())
            });
            are_partial = walk.is_break();
        }
        if reach == Reach::Importers {
            documents.extend(self.nearest_importers(&documents));
        }
        Roots {
            documents,
            are_partial,
        }
    }

    fn nearest_importers(self, used: &[Arc<Document>]) -> Vec<Arc<Document>> {
        let (mut importers, mut allowance) = (Vec::new(), Allowance::new(MAX_ANSWERING_BYTES));
        // Stopping early loses no report: an export is taken to have unknown callers anyway.
        let _ = self.each_dependent(used, Reach::Importers, |importer| {
            if importers.len() == MAX_IMPORTERS || !allowance.admits(importer.text.len()) {
                return ControlFlow::Break(());
            }
            importers.push(importer.clone());
            ControlFlow::Continue(())
        });
        importers
    }

    /// Every file from which an expansion can come to a name that `document` defines, its owners
    /// first.
    pub(crate) fn users(self, document: &Arc<Document>) -> Vec<Arc<Document>> {
        let mut users = self.owners(document);
        // Guile's `(@ (a b) name)` needs no import.
        for library in &document.outline().links.libraries {
            // This is the end of `(@@ (a b) name)` too, which reaches private names.
            let reference = format!("@ {library}");
            for other in self.workspace.documents() {
                // With `module-use!` a file may import a module whose name it computes.
                if other.mentions(&reference) || other.mentions("module-use!") {
                    users.extend(self.owners(&other));
                }
            }
        }
        let mut seen = FxHashSet::default();
        // The first of each stays, so the document's own owner is still at the front.
        users.retain(|user| seen.insert(user.path.clone()));
        let _ = self.each_dependent(&users.clone(), Reach::Importers, |dependent| {
            users.push(dependent.clone());
            ControlFlow::Continue(())
        });
        users
    }

    /// Up to `most` of the other files whose reports a change to this one may alter, the nearest
    /// first.
    pub(crate) fn affected_by(self, document: &Arc<Document>, most: usize) -> Vec<Arc<Document>> {
        let owners = self.owners(document);
        let mut files: Vec<_> = owners.iter().flat_map(|it| self.with_bodies(it)).collect();
        let _ = self.each_dependent(&owners, Reach::Importers, |user| {
            if files.len() > most {
                return ControlFlow::Break(());
            }
            files.extend(self.with_bodies(user));
            ControlFlow::Continue(())
        });
        files.retain(|file| file.path != document.path && self.workspace.owns(&file.path));
        files.truncate(most);
        files
    }

    /// Whether the text of a file, or of one that it includes, has one of the names.
    pub(crate) fn may_use(self, document: &Arc<Document>, names: &[String]) -> bool {
        let parts = self.with_bodies(document);
        parts
            .iter()
            .any(|part| names.iter().any(|name| part.may_use(name)))
    }

    /// The outermost files that include this one, or else itself.
    fn owners(self, document: &Arc<Document>) -> Vec<Arc<Document>> {
        let mut seen = FxHashSet::from_iter([document.path.clone()]);
        let (mut pending, mut owners) = (VecDeque::from([document.clone()]), Vec::new());
        while let Some(body) = pending.pop_front() {
            let mut includers = self.naming(&body, Naming::Includes);
            if includers.is_empty() {
                owners.push(body);
            }
            // Only now, since a file whose includers have all been seen is still not outermost.
            includers.retain(|includer| seen.insert(includer.path.clone()));
            pending.extend(includers);
        }
        // Files that include one another in a circle have no outermost.
        if owners.is_empty() {
            owners.push(document.clone());
        }
        owners
    }

    /// A file, and all that it includes.
    fn with_bodies(self, document: &Arc<Document>) -> Vec<Arc<Document>> {
        let mut parts = vec![document.clone()];
        let mut next = 0;
        while let Some(part) = parts.get(next).cloned() {
            for (how, path) in Naming::Includes.paths_in(&part) {
                // Each file joins once, so a circle of inclusions ends.
                if let Ok(body) = self.path(path, *how, &part)
                    && parts.iter().all(|known| known.path != body.path)
                {
                    parts.push(body);
                }
            }
            next += 1;
        }
        parts
    }

    /// Visits each file that uses one of `start`, directly or through others, breadth first.
    fn each_dependent(
        self,
        start: &[Arc<Document>],
        reach: Reach,
        mut visit: impl FnMut(&Arc<Document>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut seen: FxHashSet<_> = start.iter().map(|document| document.path.clone()).collect();
        let mut pending: VecDeque<_> = start.iter().cloned().collect();
        while let Some(used) = pending.pop_front() {
            let mut direct = self.naming(&used, Naming::Loads);
            if reach == Reach::Importers {
                direct.extend(self.importers(&used, &seen));
            }
            // An import or a `load` in an included file takes effect in the scope of its owner.
            for dependent in direct.iter().flat_map(|dependent| self.owners(dependent)) {
                if seen.insert(dependent.path.clone()) {
                    visit(&dependent)?;
                    pending.push_back(dependent);
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// The files with a path that really leads to `target`.
    pub(super) fn naming(self, target: &Document, naming: Naming) -> Vec<Arc<Document>> {
        let candidates = self.workspace.catalogue.naming(&target.path, naming);
        self.nearest(target, candidates.iter(), |candidate| {
            naming.paths_in(candidate).any(|(how, path)| {
                self.path(path, *how, candidate)
                    .is_ok_and(|found| found.path == target.path)
            })
        })
    }

    /// Leaving out those that were `seen` makes a walk cost one question a file, and not one an
    /// import.
    fn importers(self, library: &Document, seen: &FxHashSet<PathBuf>) -> Vec<Arc<Document>> {
        if library.outline().links.language.is_some() {
            return self.requirers(library, seen);
        }
        let importers = library.outline().links.libraries.iter().flat_map(|name| {
            let candidates = self.workspace.catalogue.importers(name).iter();
            let unseen = candidates.filter(|path| !seen.contains(*path));
            self.nearest(library, unseen, |candidate| {
                // The name may lead the candidate to another file that declares it. Which one
                // depends on a dialect that is not known before expansion, so each is tried.
                let finds = |dialect| {
                    self.library(name, candidate, dialect)
                        .is_ok_and(|found| found.path == library.path)
                };
                Dialect::ALL.into_iter().any(finds)
            })
        });
        importers.collect()
    }

    fn requirers(self, module: &Document, seen: &FxHashSet<PathBuf>) -> Vec<Arc<Document>> {
        let candidates = self.workspace.catalogue.requirers(&module.path);
        let unseen = candidates.iter().filter(|path| !seen.contains(*path));
        self.nearest(module, unseen, |candidate| {
            let links = &candidate.outline().links;
            let Some(dialect) = links.dialect else {
                return false;
            };
            let by_path = links
                .required_files
                .iter()
                .map(|path| self.path(path, Inclusion::Include, candidate));
            let by_name = links
                .imports
                .iter()
                .map(|name| self.library(name, candidate, dialect));
            by_path
                .chain(by_name)
                .flatten()
                .any(|found| found.path == module.path)
        })
    }

    fn nearest<'p>(
        self,
        to: &Document,
        paths: impl Iterator<Item = &'p PathBuf>,
        keep: impl Fn(&Document) -> bool,
    ) -> Vec<Arc<Document>> {
        let mut documents: Vec<_> = paths
            .filter(|path| **path != to.path)
            .filter_map(|path| self.workspace.listed(path).ok())
            .filter(|found| keep(found))
            .collect();
        // The sort is stable, so the editor and `check` cut the same files off at a bound.
        documents.sort_by_cached_key(|document| Reverse(closeness(&document.path, &to.path)));
        documents
    }
}
