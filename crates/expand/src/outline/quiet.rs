//! Whether loading a library does anything but define names, as far as its text shows.

use ir::FileId;

use super::Outline;
use crate::form::{Form, Forms};

/// The heads of the forms that run no code of their own.
const DECLARATIONS: [&str; 12] = [
    "define-inlinable",
    "define-macro",
    "define-module",
    "define-record-type",
    "define-syntax",
    "define-syntax-rule",
    "export",
    "export-syntax",
    "import",
    "re-export",
    "re-export-syntax",
    "use-modules",
];

const DEFINERS: [&str; 4] = ["define", "define*", "define-public", "define*-public"];

/// The heads of the expressions that do not evaluate their operands.
const DELAYERS: [&str; 4] = ["case-lambda", "lambda", "lambda*", "quote"];

/// The procedures that only make a new object.
const MAKERS: [&str; 7] = [
    "cons",
    "list",
    "make-fluid",
    "make-hash-table",
    "make-vector",
    "string-append",
    "vector",
];

impl Outline {
    /// What the file imports is not looked into.
    pub(crate) fn only_defines(&self) -> bool {
        *self.only_defines.get_or_init(|| {
            self.pieces.iter().all(|piece| {
                if piece.definition.as_ref().is_some_and(|it| it.is_procedure) {
                    return true;
                }
                let mut forms = Forms::default();
                let read = self.read(&piece.range, None, FileId(0), self.notation, &mut forms);
                read.into_iter().all(|form| only_defines(&forms, form))
            })
        })
    }
}

fn only_defines(forms: &Forms, form: Form) -> bool {
    let items = forms.items(form).unwrap_or_default();
    let all_define = |body: &[Form]| body.iter().all(|&it| only_defines(forms, it));
    match (forms.head_spelling(form), &items[..]) {
        ("define-library" | "library", [_, _, body @ ..]) | ("begin", [_, body @ ..]) => {
            all_define(body)
        }
        (head, &[_, target, ref value @ ..]) if DEFINERS.contains(&head) => {
            let is_procedure = forms.name(target).is_none();
            is_procedure || value.iter().all(|&it| has_no_effect(forms, it))
        }
        (head, _) => DECLARATIONS.contains(&head),
    }
}

fn has_no_effect(forms: &Forms, expression: Form) -> bool {
    let Some(items) = forms.items(expression) else {
        return true;
    };
    let head = forms.head_spelling(expression);
    DELAYERS.contains(&head)
        || (MAKERS.contains(&head) && items[1..].iter().all(|&it| has_no_effect(forms, it)))
}
