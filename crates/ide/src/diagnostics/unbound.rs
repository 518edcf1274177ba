//! Fixes for a name that nothing binds: the library that has it, or the name that was meant.

use ir::{Span, Symbol};
use standard::Library;

use super::{Code, Diagnostic, Fix};
use crate::form::Form;
use crate::wording::symbol_text;
use crate::{Analysis, Position};

/// Each search reads every name in scope, so only a file's first reports get one.
const MAX_SEARCHES: usize = 20;

const MAX_SUGGESTIONS: usize = 3;

/// However long a name is, one that is more slips away than this is another name.
const MAX_SLIPS: usize = 3;

impl Analysis {
    pub(super) fn suggest_names(&self, reports: &mut [Diagnostic]) {
        for report in reports
            .iter_mut()
            .filter(|report| {
                report.code == Code::UnboundVariable && report.message.ends_with("imported")
            })
            .take(MAX_SEARCHES)
        {
            let Some(name) = self.form(report.span).and_then(|form| form.symbol()) else {
                continue;
            };
            // A name that is spelled right more likely lacks its import than means another.
            if let Some(library) = self.library_with(&name) {
                report.message += &format!("; it is in {library}");
                report.fixes.extend(self.import_fix(report.span, library));
                continue;
            }
            let position = Position {
                file: report.span.file,
                offset: report.span.start,
            };
            let names = self
                .names_in_scope(position)
                .into_iter()
                .map(|(name, _)| name);
            let suggestions: Vec<String> =
                closest(&name, names).into_iter().map(symbol_text).collect();
            if let Some(best) = suggestions.first() {
                report.message += &format!("; did you mean `{best}`?");
            }
            let fix = |replacement| Fix {
                title: format!("Change to `{replacement}`"),
                span: report.span,
                replacement,
            };
            report.fixes = suggestions.into_iter().map(fix).collect();
        }
    }

    /// The first standard library of the file's dialect that exports the name.
    fn library_with(&self, name: &str) -> Option<&'static str> {
        let families = self.expansion.dialect.profile().standard_libraries;
        let exporter = |family: &&str| {
            Library::all()
                .find(|library| library.name().starts_with(family) && library.find(name).is_some())
        };
        Some(families.iter().find_map(exporter)?.name())
    }

    /// Adds the library to the nearest list of imports around the span.
    fn import_fix(&self, span: Span, library: &str) -> Option<Fix> {
        let is_import = |form: &Form| form.head().as_deref() == Some("import");
        let imports = self
            .form(span)?
            .ancestors()
            .find_map(|around| around.items().find(is_import))?;
        let last = imports.items().last()?.span();
        Some(Fix {
            title: format!("Import {library}"),
            span: Span {
                start: last.end,
                ..last
            },
            replacement: format!(" {library}"),
        })
    }
}

/// The names that the fewest slips of the hand turn into `typed`, allowing one for every four
/// characters.
fn closest(typed: &str, names: impl Iterator<Item = Symbol>) -> Vec<Symbol> {
    let allowed = ((typed.chars().count() + 1) / 4).min(MAX_SLIPS);
    let typed = typed.to_lowercase();
    // Each slip changes the length by at most one character, which rules out most names cheaply.
    let near = names.filter(|name| name.as_str().len().abs_diff(typed.len()) <= allowed);
    let mut scored: Vec<_> = near
        .map(|name| {
            (
                strsim::osa_distance(&typed, &name.as_str().to_lowercase()),
                name,
            )
        })
        .collect();
    // If even the best is too far away, no name has this distance and nothing is suggested.
    let least = scored
        .iter()
        .map(|&(distance, _)| distance)
        .min()
        .unwrap_or(0)
        .min(allowed);
    scored.retain(|&(distance, _)| distance == least);
    scored
        .into_iter()
        .take(MAX_SUGGESTIONS)
        .map(|(_, name)| name)
        .collect()
}
