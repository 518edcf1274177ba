//! "Did you mean", for names that nothing binds.

use ir::Symbol;

use super::{Code, Diagnostic, Fix};
use crate::wording::symbol_text;
use crate::{Analysis, Position};

/// Each search reads every name in scope, so only a file's first reports get one.
const MAX_SEARCHES: usize = 20;

const MAX_SUGGESTIONS: usize = 3;

impl Analysis {
    pub(super) fn suggest_names(&self, reports: &mut [Diagnostic]) {
        for report in
            reports.iter_mut().filter(|report| report.code == Code::UnboundVariable).take(MAX_SEARCHES)
        {
            let Some(name) = self.form(report.span).and_then(|form| form.symbol()) else { continue };
            let position = Position { file: report.span.file, offset: report.span.start };
            let names = self.names_in_scope(position).into_iter().map(|(name, _)| name);
            let suggestions: Vec<String> = closest(&name, names).into_iter().map(symbol_text).collect();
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
}

/// The names that the fewest slips of the hand turn into `typed`, allowing one for every four characters.
fn closest(typed: &str, names: impl Iterator<Item = Symbol>) -> Vec<Symbol> {
    let allowed = ((typed.chars().count() + 1) / 4).min(3);
    let typed = typed.to_lowercase();
    let near = names.filter(|name| name.as_str().len().abs_diff(typed.len()) <= allowed);
    let mut scored: Vec<_> =
        near.map(|name| (strsim::osa_distance(&typed, &name.as_str().to_lowercase()), name)).collect();
    let least = scored.iter().map(|&(distance, _)| distance).min().unwrap_or(0).min(allowed);
    scored.retain(|&(distance, _)| distance == least);
    scored.into_iter().take(MAX_SUGGESTIONS).map(|(_, name)| name).collect()
}
