//! Imports, and names that an import selects, which nothing uses.

use expand::Usage;
use ir::FileId;

use super::{Code, Diagnostic};
use crate::Analysis;
use crate::form::Form;
use crate::imports::selected_names;
use crate::slot::Slot;

impl Analysis {
    pub(super) fn unused_imports(&self, file: FileId, usage: &Usage) -> Vec<Diagnostic> {
        let is_used = |name: &str| {
            let mut texts = usage.files.iter().filter_map(|&it| self.file(it));
            let is_in_import = |it: &Form| {
                let mut imports = usage.imports.iter();
                imports.any(|import| import.span.contains(it.span()))
            };
            texts.any(|it| {
                let mut mentions = self.mentions(name, it.root().span());
                mentions.any(|mention| !is_in_import(&mention))
            })
        };
        let is_named = |name: &Form| {
            let name = name.symbol().map(|it| ir::Symbol::new(&it));
            name.is_none_or(|it| usage.named.contains(&it))
        };
        let mut reports = Vec::new();
        for import in usage.imports.iter().filter(|it| it.span.file == file) {
            // A macro that is handed a set may have other uses for it.
            let is_declared = |set: &Form| Slot::of(set)?.import_notation();
            let Some(set) = self
                .form(import.span)
                .filter(|it| is_declared(it).is_some())
            else {
                continue;
            };
            if let Some(names) = &import.names
                && !names.iter().any(|name| is_used(name.as_str()))
            {
                let message = "nothing that this imports is used".to_owned();
                reports.push(Diagnostic::new(import.span, Code::Unused, message));
                continue;
            }
            for item in selected_names(&set) {
                // In `(old . new)` the code may know the binding by either name.
                let words: Vec<_> = item
                    .descendants()
                    .filter(|it| it.symbol().is_some())
                    .collect();
                let name = words.last().and_then(Form::symbol).unwrap_or_default();
                if !name.is_empty() && !words.iter().any(is_named) && !is_used(&name) {
                    let message = format!("`{name}` is imported and never used");
                    reports.push(Diagnostic::new(item.span(), Code::Unused, message));
                }
            }
        }
        reports
    }
}
