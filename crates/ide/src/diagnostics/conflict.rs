//! Values that cannot be what their use needs, whoever calls the procedure that they are in.

use faults::{Conflict, Needs, Use};
use ir::{Expr, FileId};
use rustc_hash::FxHashSet;
use standard::Kinds;

use super::provoked::Provocations;
use super::{Code, Diagnostic};
use crate::wording::{either, kind_words, with_article};
use crate::{Analysis, Step};

/// `a string or a vector`
pub(super) fn kinds_text(kinds: Kinds) -> String {
    // That some systems can call a record would only puzzle the reader.
    let kinds = match kinds {
        _ if kinds == Kinds::PROCEDURE | Kinds::RECORD => Kinds::PROCEDURE,
        Kinds::UNSPECIFIED => return "an unspecified value".to_owned(),
        _ => kinds,
    };
    let words = |kinds| -> Vec<_> {
        let words = kind_words(kinds);
        words.iter().map(|word| with_article(word)).collect()
    };
    let (listed, others) = (words(kinds), words(Kinds::ANY - Kinds::UNSPECIFIED - kinds));
    if others.len() < listed.len() {
        format!("anything but {}", either(&others))
    } else {
        either(&listed)
    }
}

/// Whether the value has only failed a test of its type. A procedure hands such a value to a standard
/// one so that the system raises its usual error. With a list, the arms are more likely mixed up.
fn is_left_to_the_system(conflict: &Conflict) -> bool {
    let is_wide = conflict.found.contains(Kinds::PORT | Kinds::EOF);
    is_wide && !Kinds::LIST.contains(conflict.needed)
}

impl Analysis {
    pub(super) fn add_conflicts(&self, file: FileId, needs: &Needs, reports: &mut Vec<Diagnostic>) {
        let (mut conflicts, passed) = needs.conflicts();
        if conflicts.is_empty() {
            return;
        }
        // The text is at fault only if each copy that macros made of it fails.
        let working: FxHashSet<_> = passed.iter().map(|&call| self.span_of(call)).collect();
        let mut provocations = Provocations::new(self);
        conflicts.retain(|conflict| {
            let span = self.span_of(conflict.call);
            span.file == file
                && self.is_written(conflict.culprit)
                && self.facts.is_reached(conflict.call)
                && !working.contains(&span)
                && !is_left_to_the_system(conflict)
                && !provocations.include(conflict.call)
        });
        for conflict in conflicts {
            let places = [conflict.call, conflict.needed_by].map(|expr| self.span_of(expr));
            let is_same_mistake =
                |report: &Diagnostic| places[0].contains(report.span) || places[1] == report.span;
            if !reports.iter().any(is_same_mistake) {
                reports.push(self.conflict_report(&conflict));
            }
        }
    }

    fn conflict_report(&self, conflict: &Conflict) -> Diagnostic {
        let culprit = self.expr_text(conflict.culprit);
        let (needed, found) = (kinds_text(conflict.needed), kinds_text(conflict.found));
        let why = match conflict.shown_by {
            Some(expr) => format!(", as `{}` shows", self.expr_text(expr)),
            None => String::new(),
        };
        let callee = match self.call(conflict.call) {
            Some(call) => self.expr_text(call.operator),
            None => String::new(),
        };
        let is = match self.program()[conflict.culprit] {
            Expr::Constant(_) | Expr::Variable(_) | Expr::Lambda(_) => "is",
            _ => "gives",
        };
        // `#f` is #f, which goes without saying.
        let came = if culprit == found {
            format!("gets {found}")
        } else {
            format!("`{culprit}` {is} {found}{why}")
        };
        let has_several = self
            .call(conflict.call)
            .is_some_and(|call| call.operands.len() > 1);
        let argument = |position: usize| match has_several {
            true => format!(" as argument {}", position + 1),
            false => String::new(),
        };
        let message = match conflict.used {
            Use::Called => format!("`{culprit}` is called, but {is} {found}{why}"),
            Use::Argument(position) => {
                let place = argument(position);
                format!("`{callee}` needs {needed}{place}, but {came}")
            }
            Use::Parameter(_, parameter) => {
                let name = self.program()[parameter].name;
                format!("`{callee}` needs {needed} for `{name}`, but {came}")
            }
            Use::Beside => {
                let user = self.expr_text(conflict.needed_by);
                format!("`{user}` needs {needed} for `{culprit}`, but it is {found}{why}")
            }
        };
        let (code, place) = match conflict.used {
            Use::Called => (Code::NotAProcedure, conflict.call),
            Use::Beside => (Code::WrongType, conflict.needed_by),
            _ => (Code::WrongType, conflict.call),
        };
        let mut related = Vec::new();
        if let Some(shown_by) = conflict.shown_by {
            related.push(Step {
                span: self.span_of(shown_by),
                message: format!("`{culprit}` is {found} here"),
            });
        }
        if conflict.needed_by != place {
            related.push(Step {
                span: self.span_of(conflict.needed_by),
                message: format!("{needed} is needed here"),
            });
        }
        Diagnostic {
            related,
            ..Diagnostic::new(self.span_of(place), code, message)
        }
    }
}
