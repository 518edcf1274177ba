//! From a name to the libraries that define it, for code whose imports are not known.

use std::collections::BTreeSet;
use std::sync::Arc;

use expand::{Dialect, LibraryName};
use standard::Primitive;

use super::{Document, Finder};
use crate::SymbolKind;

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
                    kind: top_level_kind(&document, name)?,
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

fn top_level_kind(document: &Arc<Document>, name: &str) -> Option<SymbolKind> {
    let symbols = document.symbols().iter();
    let libraries = symbols
        .clone()
        .filter(|symbol| symbol.kind == SymbolKind::Library);
    // An R7RS or R6RS library holds its definitions, and a Guile module's follow its header.
    let mut top_level = symbols.chain(libraries.flat_map(|library| &library.children));
    top_level
        .find(|symbol| symbol.name == name)
        .map(|symbol| symbol.kind)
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
