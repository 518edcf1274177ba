//! What a file's indentation takes from other files: the rules of the macros that it imports.

use std::sync::Arc;

use expand::Dialect;
use indent::Rules;

use super::{Failure, Job, View};
use crate::workspace::Document;

impl Job<'_> {
    /// For each library of the workspace that the document imports, and each file that it or such
    /// a library includes. Installed libraries are left out, so that every machine indents alike.
    pub fn imported_rules(self) -> Vec<Arc<Rules>> {
        let (finder, links) = (self.finder(), &self.document.outline().links);
        let dialect = self.settings.dialect.or(links.dialect);
        let library = |name| {
            let found = finder.own_library(name, self.document, dialect.unwrap_or(Dialect::Script));
            found.ok()
        };
        let included_by = |from: &Arc<Document>| {
            let paths = from.outline().links.paths.iter();
            let found = paths.filter_map(|(how, path)| finder.path(path, *how, from).ok());
            found
                .filter(|file| self.workspace.owns(&file.path))
                .collect::<Vec<_>>()
        };
        let mut sources = included_by(self.document);
        for library in links.imports.iter().filter_map(library) {
            sources.extend(included_by(&library));
            sources.push(library);
        }
        sources.iter().map(|source| source.macro_rules()).collect()
    }
}

impl View<'_> {
    pub fn imported_rules(&self) -> Result<Vec<Arc<Rules>>, Failure> {
        Ok(self.job.clone()?.imported_rules())
    }
}
