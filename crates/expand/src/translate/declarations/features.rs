//! `cond-expand`.
//!
//! We do not know the user's system. One clause is expanded, and each other that some system could
//! choose is unknown code beside it.

use ir::ExprId;
use machine::concrete::FEATURES;

use crate::form::{Form, Parsed, deeper, malformed};
use crate::ids::ScopeId;
use crate::outline::clauses::library_name;
use crate::profile::Ways;
use crate::store::Context;
use crate::translate::Expander;

/// The features by which systems name themselves. A version may follow, as in `chicken-4`.
const SYSTEMS: &str = "\
    bigloo biwa biwascheme capy chez chezscheme chibi chicken cyclone digamma foment gambit \
    gauche gerbil guile husk ikarus ironscheme kawa larceny lips loko meevax mit mosh mzscheme \
    petite picrin plt racket rapid s7 sagittarius scheme48 scm scsh sisc skint stak stalin stklos \
    tinyscheme tr7 unsyntax vicare ypsilon";

#[derive(Clone, Copy)]
struct Truth {
    on_every_system: bool,
    on_some_system: bool,
    /// On the system that we take the file to be for.
    here: bool,
}

impl Truth {
    fn known(truth: bool) -> Truth {
        Truth {
            on_every_system: truth,
            on_some_system: truth,
            here: truth,
        }
    }

    fn undecided(here: bool) -> Truth {
        Truth {
            on_every_system: false,
            on_some_system: true,
            here,
        }
    }

    fn not(self) -> Truth {
        Truth {
            on_every_system: !self.on_some_system,
            on_some_system: !self.on_every_system,
            here: !self.here,
        }
    }

    fn and(self, other: Truth) -> Truth {
        Truth {
            on_every_system: self.on_every_system && other.on_every_system,
            on_some_system: self.on_some_system && other.on_some_system,
            here: self.here && other.here,
        }
    }
}

pub(crate) struct Choice {
    pub chosen: Vec<Form>,
    /// Whether every system makes this choice.
    pub is_certain: bool,
    /// What the other clauses that some system may choose hold, if there are such clauses.
    pub others: Option<Vec<Form>>,
}

fn names_a_system(feature: &str) -> bool {
    // A feature such as `guile-json` is a package's, and not a version.
    let (name, version) = feature.split_once('-').unwrap_or((feature, "0"));
    version.starts_with(|first: char| first.is_ascii_digit())
        && SYSTEMS
            .split_ascii_whitespace()
            .any(|system| system == name)
}

impl Expander<'_> {
    pub(crate) fn choose(&mut self, clauses: &[Form]) -> Parsed<Choice> {
        let mut possible = Vec::new();
        for &clause in clauses {
            let Some(items) = self.forms.items(clause).filter(|items| !items.is_empty()) else {
                return malformed(
                    clause,
                    "a clause is a list that starts with a feature requirement",
                );
            };
            let truth = self.requirement(items[0]);
            // When the code is to run, the system is our own, and nothing is in doubt.
            let truth = if self.caller.runs() {
                Truth::known(truth.here)
            } else {
                truth
            };
            if truth.on_some_system {
                possible.push((truth, items));
            }
            // No system gets past this clause.
            if truth.on_every_system {
                break;
            }
        }
        // If no clause is for the system that we assume, the first that some system takes will do.
        let position = possible
            .iter()
            .position(|(truth, _)| truth.here)
            .unwrap_or(0);
        let chosen = (position < possible.len()).then(|| possible.remove(position));
        Ok(Choice {
            is_certain: possible.is_empty()
                && chosen
                    .as_ref()
                    .is_none_or(|(truth, _)| truth.on_every_system),
            chosen: chosen.map_or_else(Vec::new, |(_, items)| items[1..].to_vec()),
            others: (!possible.is_empty()).then(|| {
                possible
                    .iter()
                    .flat_map(|(_, items)| &items[1..])
                    .copied()
                    .collect()
            }),
        })
    }

    fn requirement(&mut self, form: Form) -> Truth {
        let Some(items) = self.forms.items(form) else {
            return self.feature(self.forms.spelling(form));
        };
        if !self.spend(items.len()) {
            return Truth::known(false);
        }
        let operands = items.get(1..).unwrap_or_default();
        let each = |this: &mut Self| {
            deeper(|| {
                operands
                    .iter()
                    .map(|&operand| this.requirement(operand))
                    .collect::<Vec<_>>()
            })
        };
        match (self.forms.head_spelling(form), operands) {
            ("and", _) => each(self).into_iter().fold(Truth::known(true), Truth::and),
            // By De Morgan's law.
            ("or", _) => each(self)
                .into_iter()
                .map(Truth::not)
                .fold(Truth::known(true), Truth::and)
                .not(),
            ("not", [_]) => each(self)[0].not(),
            ("library", &[name]) => self.has_library(name),
            _ => Truth::undecided(false),
        }
    }

    fn has_library(&mut self, form: Form) -> Truth {
        let Some(name) = library_name(self.forms, form) else {
            return Truth::known(false);
        };
        let parts: Vec<_> = name.0.iter().map(|part| part.as_str()).collect();
        if standard::library(&parts).is_some() {
            // Systems differ in which of the other standard libraries they have.
            return if parts == ["scheme", "base"] {
                Truth::known(true)
            } else {
                Truth::undecided(true)
            };
        }
        let asker = self.asker(form);
        let is_found = self.shared(|mut store| {
            store.library_at_hand(&name, asker.module).is_some()
                || store.find_library_file(&name, asker).is_ok()
        });
        let is_some_systems = names_a_system(parts[0]) || matches!(parts[0], "srfi" | "scheme");
        // A project's own library goes wherever the project does. One named like `(chibi ...)`
        // belongs to a system, even if its file is at hand.
        if is_found && !is_some_systems {
            Truth::known(true)
        } else {
            Truth::undecided(is_found)
        }
    }

    fn feature(&self, name: &str) -> Truth {
        let profile = self.dialect().profile();
        let is_ours = match name.strip_prefix("srfi-") {
            Some(number) => standard::library(&["srfi", number]).is_some(),
            None => FEATURES.contains(&name),
        };
        let library = self.modules[self.context.module].name.as_ref();
        let names_library = library.is_some_and(|library| library.0[0].as_str() == name);
        // Our own machine follows the file's standard, and is not the system that it was for.
        let is_pretence = self.caller.runs() && names_a_system(name);
        if name == "else" || (profile.features.contains(&name) && !is_pretence) {
            Truth::known(true)
        } else if self.caller.runs() {
            Truth::known(is_ours)
        } else if profile.likely_features.contains(&name) {
            Truth::undecided(true)
        } else if !names_a_system(name) {
            // A module, a flag or a start-up file can add any feature.
            Truth::undecided(is_ours)
        } else if self.has(Ways::ONE_SYSTEM) {
            Truth::known(false)
        } else {
            // A library named `(chibi ...)` is most likely run where `chibi` holds.
            Truth::undecided(is_ours || names_library)
        }
    }

    pub(crate) fn cond_expand_expression(
        &mut self,
        clauses: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let choice = self.choose(clauses)?;
        Ok(self.chosen_expression(choice, scope))
    }

    pub(crate) fn chosen_expression(&mut self, choice: Choice, scope: ScopeId) -> ExprId {
        let context = Context {
            lenient: self.context.lenient || !choice.is_certain,
            ..self.context
        };
        let chosen = self.in_context(context, |this| this.arm_body(&choice.chosen, scope));
        if choice.is_certain {
            chosen
        } else {
            self.or_unknown(chosen, &choice.others.unwrap_or_default(), scope)
        }
    }
}
