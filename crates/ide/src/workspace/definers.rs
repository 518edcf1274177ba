//! From a name to the files that define it, for code whose imports are not known.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use expand::{Dialect, LibraryName};
use rustc_hash::FxHashMap;
use standard::Primitive;

use super::{Document, Finder, Workspace, closeness};
use crate::{DocumentSymbol, SymbolKind};

/// A definition in another file, which a name with no known binding is likely to mean.
pub(crate) struct Neighbour {
    pub document: Arc<Document>,
    pub symbol: DocumentSymbol,
}

/// The names that some files of a workspace define, for asking about many.
pub struct DefinedNames(FxHashMap<String, Vec<(Arc<Document>, SymbolKind)>>);

impl DefinedNames {
    pub fn of(workspace: &Workspace) -> DefinedNames {
        DefinedNames::in_files(workspace.documents())
    }

    /// Only those of the files that are no libraries, which in a large project are few.
    pub(crate) fn of_scripts(workspace: &Workspace) -> DefinedNames {
        DefinedNames::in_files(
            workspace
                .documents()
                .filter(|document| !document.is_library()),
        )
    }

    fn in_files(documents: impl Iterator<Item = Arc<Document>>) -> DefinedNames {
        let mut files = FxHashMap::<_, Vec<_>>::default();
        for document in documents {
            for symbol in top_level(&document) {
                files
                    .entry(symbol.name.clone())
                    .or_default()
                    .push((document.clone(), symbol.kind));
            }
        }
        DefinedNames(files)
    }

    /// Whether another file defines the name, as something other than a macro.
    pub fn is_defined_outside(&self, name: &str, document: &Document) -> bool {
        let mut definitions = self.0.get(name).into_iter().flatten();
        definitions.any(|(other, kind)| other.path != document.path && *kind != SymbolKind::Macro)
    }

    pub(crate) fn nearest_script(&self, name: &str, from: &Document) -> Option<&Arc<Document>> {
        let definers = self.0.get(name)?.iter().map(|(document, _)| document);
        let scripts = definers.filter(|other| other.path != from.path && !other.is_library());
        scripts.min_by_key(|other| Reverse(closeness(&other.path, &from.path)))
    }
}

impl Document {
    pub(crate) fn is_library(&self) -> bool {
        !self.outline().links.is_script()
    }
}

impl Workspace {
    /// Every top-level definition of the name, the first in each file.
    pub(crate) fn definitions_of(&self, name: &str) -> Vec<Neighbour> {
        // The text rules out most files, which then need no tree.
        let may_define = |document: &Arc<Document>| {
            document.may_define(name)
                || (document.may_use(name) && document.mentions("define-record-type"))
        };
        let definition = |document: Arc<Document>| {
            let symbol = top_level(&document)
                .find(|symbol| symbol.name == name)?
                .clone();
            Some(Neighbour { document, symbol })
        };
        self.documents()
            .filter(may_define)
            .filter_map(definition)
            .collect()
    }
}

/// Those of the definitions in other files whose folders are nearest to that of `from`.
pub(crate) fn nearest<'a>(definitions: &'a [Neighbour], from: &Document) -> Vec<&'a Neighbour> {
    let mut others: Vec<_> = definitions.iter().collect();
    others.retain(|other| other.document.path != from.path);
    let nearness = |other: &&Neighbour| closeness(&other.document.path, &from.path);
    let best = others.iter().map(nearness).max();
    others.retain(|other| Some(nearness(other)) == best);
    others
}

/// A library with a top-level definition of some name. Whether it exports that is not known.
pub(crate) struct Definer {
    pub library: LibraryName,
    pub kind: SymbolKind,
    pub relevance: Relevance,
}

/// What the text around a name says of a library. The strongest sign comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Relevance {
    /// It has the library's whole name.
    Named,
    /// It has the last part of that name as a word.
    Hinted,
    Unrelated,
}

impl Finder<'_> {
    /// The most relevant first, for a name that stands in `context`, a part of the text of `from`.
    /// A standard name has none.
    pub(crate) fn definers(self, name: &str, from: &Arc<Document>, context: &str) -> Vec<Definer> {
        if Primitive::find(name).is_some() {
            return Vec::new();
        }
        let documents = self.workspace.documents().chain(self.installed_near(from));
        let mut definers: Vec<_> = documents
            // The text rules out most files, which then need no tree.
            .filter(|document| document.may_define(name))
            .filter_map(|document| {
                let library = document.outline().links.libraries.first()?.clone();
                Some(Definer {
                    kind: top_level(&document)
                        .find(|symbol| symbol.name == name)?
                        .kind,
                    relevance: relevance(&library, context),
                    library,
                })
            })
            .collect();
        // The sort is stable, so equals keep the order of their paths and the answer is repeatable.
        definers.sort_by_key(|definer| definer.relevance);
        definers
    }

    /// The libraries outside the workspace that a file names, or that those name, if only as data.
    fn installed_near(self, from: &Arc<Document>) -> Vec<Arc<Document>> {
        let imports = from.outline().links.imports.iter();
        // Any list of words could be a library's name, so only the collections in use are looked
        // for.
        let collections: BTreeSet<_> = imports.filter_map(|name| name.0.first()).collect();
        let mut seen = BTreeSet::new();
        let mut named_in = |document: &Document| -> Vec<_> {
            let names = collections
                .iter()
                .flat_map(|first| document.lists_of_words(first.as_str()));
            names
                .filter(|name| seen.insert(name.clone()))
                .filter_map(|name| self.library(&name, from, Dialect::Guile).ok())
                // The workspace's own files are all searched anyway.
                .filter(|library| !self.workspace.owns(&library.path))
                .collect()
        };
        let nearest = named_in(from);
        let further: Vec<_> = nearest
            .iter()
            .flat_map(|library| named_in(library))
            .collect();
        [nearest, further].concat()
    }
}

fn top_level(document: &Arc<Document>) -> impl Iterator<Item = &DocumentSymbol> {
    // An R7RS or R6RS library holds its definitions, and a Guile module's follow its header.
    let definitions = document
        .symbols()
        .iter()
        .flat_map(|symbol| match symbol.kind {
            SymbolKind::Library => &symbol.children[..],
            _ => std::slice::from_ref(symbol),
        });
    definitions.flat_map(|symbol| {
        let procedures = match symbol.kind {
            SymbolKind::Record => &symbol.children[..],
            _ => &[],
        };
        // A constructor may have the name of its type, and is the likelier to be meant.
        procedures.iter().chain([symbol])
    })
}

fn relevance(library: &LibraryName, context: &str) -> Relevance {
    let mut words = context.split(|next: char| next.is_whitespace() || "()[]'".contains(next));
    if context.contains(&library.to_string()) {
        Relevance::Named
    } else if words.any(|word| library.0.last().is_some_and(|last| last.as_str() == word)) {
        Relevance::Hinted
    } else {
        Relevance::Unrelated
    }
}
