//! What a search looks for in other files, as the analysis of the first one shows it.

use expand::{Binding, BindingId, BindingKind};
use ir::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Analysis;
use crate::cursor::{Cursor, lambdas_in, sorted};

/// What a search is for.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    /// The uses of a name, or the calls of the procedure whose keyword it is.
    References,
    Rename {
        new_name: &'a str,
    },
    Calls,
}

/// How a search tells that a piece of text is what it is looking for.
#[derive(Clone, Copy)]
pub(super) enum Evidence {
    Bindings,
    Flow,
}

pub(super) struct Anchor {
    /// Text that stands for the same thing in every analysis that reads its file.
    pub span: Span,
    /// A file that has none of these cannot get at the thing.
    pub names: Vec<String>,
    pub evidence: Evidence,
}

/// `None` if no other file can refer to what is at the cursor, or call it.
pub(super) fn anchor(analysis: &Analysis, cursor: &Cursor, goal: Goal) -> Option<Anchor> {
    if let (Goal::References, Some(field)) = (goal, analysis.sought_field(cursor)) {
        return Some(Anchor {
            span: field.selection,
            names: vec![analysis.text(field.selection).to_owned()],
            evidence: Evidence::Bindings,
        });
    }
    match goal {
        Goal::References if cursor.keyword_lambdas().is_empty() => of_name(analysis, cursor),
        Goal::References | Goal::Calls => of_procedure(analysis, cursor),
        // An alias is renamed apart from what it stands for, and only in its own file.
        Goal::Rename { .. } if cursor.occurrences.iter().any(|found| found.renamed) => None,
        Goal::Rename { new_name } => {
            let mut anchor = of_name(analysis, cursor)?;
            // A file with no use of the old name may still have a binding that the new one clashes
            // with.
            anchor.names.extend(syntax::identifier(new_name));
            Some(anchor)
        }
    }
}

/// The other names that `rename` clauses give to what is at the cursor.
pub(super) fn aliases(analysis: &Analysis, cursor: &Cursor) -> Vec<String> {
    let occurrences = analysis.occurrences_of(&cursor.identities());
    let renamed = occurrences.filter(|occurrence| occurrence.renamed);
    sorted(renamed.map(|occurrence| analysis.text(occurrence.span).to_owned()))
}

fn is_top_level(binding: &Binding) -> bool {
    binding.scope.is_none() && binding.kind != BindingKind::PatternVariable
}

fn of_name(analysis: &Analysis, cursor: &Cursor) -> Option<Anchor> {
    // A local binding cannot be named from another file.
    let mut shared = cursor.bindings().filter(|binding| is_top_level(binding));
    let (binding, binder) = shared.find_map(|binding| Some((binding, binding.binder?)))?;
    // They differ where a macro makes one name from another.
    let names = [binding.name.as_str(), analysis.text(binder)];
    Some(Anchor {
        span: binder,
        names: sorted(names.map(str::to_owned)),
        evidence: Evidence::Bindings,
    })
}

fn of_procedure(analysis: &Analysis, cursor: &Cursor) -> Option<Anchor> {
    let (span, value) = (cursor.span(), cursor.value());
    let mut lambdas = cursor.keyword_lambdas();
    let named = lambdas_in(&value.procedures);
    // Others may flow to this name too, but the search is for the one that is written here.
    lambdas.extend(named.filter(|&lambda| analysis.program()[lambda].selection == span));
    if lambdas.is_empty() {
        return None;
    }
    let definitions = Definitions::beside(analysis, span);
    let mut ways = definitions.around(span);
    // A procedure that gets out can be called by a file that never spells its name.
    if lambdas.iter().any(|&lambda| analysis.facts.escapes(lambda)) {
        ways = definitions.leading_to(ways);
    }
    let name = |id: BindingId| analysis.index().bindings[id].name.to_string();
    Some(Anchor {
        span,
        names: sorted(ways.into_iter().map(name)),
        evidence: Evidence::Flow,
    })
}

/// The top-level definitions of one file.
struct Definitions<'a> {
    analysis: &'a Analysis,
    /// In order of place.
    forms: Vec<(Span, BindingId)>,
}

impl<'a> Definitions<'a> {
    fn beside(analysis: &'a Analysis, span: Span) -> Definitions<'a> {
        let bindings = analysis.index().bindings.iter();
        let forms = bindings
            .filter(|(_, binding)| is_top_level(binding))
            .filter_map(|(id, binding)| Some((binding.form?, id)));
        Definitions {
            analysis,
            forms: sorted(forms.filter(|(form, _)| form.file == span.file)),
        }
    }

    /// Those that the form around the span makes.
    fn around(&self, span: Span) -> Vec<BindingId> {
        let before = &self.forms[..self
            .forms
            .partition_point(|(form, _)| form.start <= span.start)];
        // One form may make several definitions, which are then neighbours in the order.
        let around = before
            .iter()
            .rev()
            .take_while(|(form, _)| form.contains(span));
        around.map(|&(_, id)| id).collect()
    }

    /// These, and those that mention them in turn, up to the exported ones: any of them may hand
    /// out a procedure that the first ones make.
    fn leading_to(&self, mut found: Vec<BindingId>) -> Vec<BindingId> {
        let index = self.analysis.index();
        let mut mentions: FxHashMap<BindingId, Vec<Span>> = FxHashMap::default();
        for occurrence in &index.occurrences {
            mentions
                .entry(occurrence.binding)
                .or_default()
                .push(occurrence.span);
        }
        let mut seen: FxHashSet<_> = found.iter().copied().collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            next += 1;
            // Other files can spell this name, so the search for it finds them.
            if index.bindings[id].exported {
                continue;
            }
            for span in mentions.remove(&id).unwrap_or_default() {
                found.extend(
                    self.around(span)
                        .into_iter()
                        .filter(|&user| seen.insert(user)),
                );
            }
        }
        found
    }
}
