//! The places where a name is being made up.
//!
//! The index knows the binders of any macro, but only in a form that is whole enough to expand. So
//! those of the usual forms are told by their shapes too.

use expand::{BindingKind, Place};

use crate::Analysis;
use crate::form::Form;
use crate::imports::MODIFIERS;
use crate::slot::Slot;

/// Their first operand is a list of parameters, or one name for all.
const WITH_FORMALS: [&str; 6] = [
    "lambda",
    "lambda*",
    "λ",
    "named-lambda",
    "receive",
    "match-define",
];

/// Their first operand is a list of clauses that each start with what they bind.
const WITH_BINDINGS: [&str; 13] = [
    "let",
    "let*",
    "letrec",
    "letrec*",
    "let-values",
    "let*-values",
    "let-syntax",
    "letrec-syntax",
    "do",
    "and-let*",
    "with-syntax",
    "match-let",
    "match-let*",
];

/// Each with the index of its first clause. A clause starts with a pattern or with parameters.
const WITH_CLAUSES: [(&str, usize); 7] = [
    ("case-lambda", 1),
    ("case-lambda*", 1),
    ("match-lambda", 1),
    ("match-lambda*", 1),
    ("match", 2),
    ("syntax-rules", 1),
    ("syntax-case", 2),
];

/// How far inside a pattern a name may be. Each level costs a look at the forms around it.
const MAX_DEPTH: usize = 8;

impl Analysis {
    pub(super) fn is_binder(&self, slot: &Slot, word: Option<&Form>) -> bool {
        let cursor = word.map(|word| self.cursor_on(word.clone()));
        let occurrences = cursor.map(|it| it.occurrences).unwrap_or_default();
        if !occurrences.is_empty() && occurrences.iter().all(|found| self.declares(found)) {
            return true;
        }
        // The form has been expanded, and whatever its shape suggests, the name is a use.
        if occurrences
            .iter()
            .any(|it| it.place == Place::Code && !it.writes)
        {
            return false;
        }
        if is_new_name_in_import(slot) {
            return true;
        }
        let outwards = std::iter::successors(Some(slot.clone()), Slot::outer);
        let path: Vec<_> = outwards.take(MAX_DEPTH).collect();
        (0..path.len())
            .any(|depth| binds(&path[depth], &path[..depth]) && self.is_syntax(&path[depth]))
    }

    /// A procedure may be named like a definition, as `define-variable!` is in an interpreter.
    fn is_syntax(&self, slot: &Slot) -> bool {
        let head = slot.around.items().next().map(|head| self.cursor_on(head));
        let mut bindings = head.iter().flat_map(|head| head.bindings());
        !bindings.any(|it| {
            matches!(
                it.kind,
                BindingKind::Variable(_) | BindingKind::Parameter(_)
            )
        })
    }
}

/// The prefix in `(prefix (a) p:)`, or the second name in `(rename (a) (b c))`.
fn is_new_name_in_import(slot: &Slot) -> bool {
    let is_in_set = |slot: &Slot| {
        let is_import = slot
            .outer()
            .is_some_and(|it| it.import_notation().is_some());
        is_import && MODIFIERS.contains(&slot.head().as_str())
    };
    is_in_set(slot)
        || slot.outer().as_ref().is_some_and(is_in_set)
        || slot.option().is_some_and(|it| it == "prefix")
}

/// Whether the form around `operand` binds a name that is reached from there by `inner`, which has
/// the innermost slot first.
fn binds(operand: &Slot, inner: &[Slot]) -> bool {
    let (head, index) = (operand.head(), operand.index);
    let head = head.as_str();
    if head == "define-record-type" {
        // Only these clauses of R6RS have expressions.
        let is_code =
            |clause: &Slot| matches!(clause.head().as_str(), "parent" | "protocol" | "parent-rtd");
        return !inner.last().is_some_and(is_code);
    }
    if syntax::is_definition_head(head) || WITH_FORMALS.contains(&head) {
        // After the name in `(width 8)` comes a default, or a class.
        return index == 1
            && inner
                .windows(2)
                .all(|pair| pair[0].index == 0 || pair[1].index == 0 && head.starts_with("def"));
    }
    if WITH_BINDINGS.contains(&head) {
        let is_named = head == "let"
            && operand
                .around
                .items()
                .nth(1)
                .is_some_and(|it| !it.is_list());
        return match inner {
            [] => index == 1,
            _ if index != 1 + usize::from(is_named) => false,
            [_] => true,
            [pattern @ .., clause, _] => clause.index == 0 && is_pattern(pattern),
        };
    }
    let first_clause = WITH_CLAUSES.iter().find(|(name, _)| *name == head);
    match (first_clause, inner) {
        (Some(&(_, first)), [pattern @ .., clause]) => {
            index >= first && clause.index == 0 && is_pattern(pattern)
        }
        (None, [clauses]) => head == "guard" && index == 1 && clauses.index == 0,
        _ => false,
    }
}

/// In a pattern of `match`, these three are followed by an expression.
fn is_pattern(inner: &[Slot]) -> bool {
    !inner.iter().any(|slot| slot.is(&["?", "$", "="], 1))
}
