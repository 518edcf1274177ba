//! The edits that take imports away.

use ir::Span;

use crate::form::Form;
use crate::slot::Slot;
use crate::{Edit, SourceFile};

/// The items of a set that each bring in one name, and can go with no change to the rest.
pub(crate) fn selected_names(set: &Form) -> Vec<Form> {
    match &set.items().collect::<Vec<_>>()[..] {
        [_, library, names @ ..] if set.head().is_some_and(|it| it == "only") => {
            // An inner `rename` or `prefix` gives a name that the library does not know.
            let is_plain = super::unchanged_library(library.clone()).is_some();
            if is_plain { names.to_vec() } else { Vec::new() }
        }
        [_, option, names] if option.token_text().ends_with(":select") => names.items().collect(),
        _ => Vec::new(),
    }
}

impl SourceFile {
    /// Takes away these sets and selected names, and each declaration that is left with no set.
    pub(crate) fn without_imports(&self, unused: &[Form]) -> Vec<Edit> {
        let mut spans = Vec::new();
        for item in unused {
            let Some(slot) = Slot::of(item) else {
                continue;
            };
            let is_emptied = slot.around.items().skip(1).all(|it| unused.contains(&it));
            spans.push(match slot.head().as_str() {
                // An R6RS library must have its `import`, even an empty one.
                "import" | "use-modules" | "use" if is_emptied && !is_in_library(&slot.around) => {
                    slot.around.span()
                }
                "define-module" => {
                    let option = item.earlier_siblings().find(|it| it.kind().is_item());
                    Span {
                        start: option.unwrap_or(item.clone()).span().start,
                        ..item.span()
                    }
                }
                _ => item.span(),
            });
        }
        self.removals(spans)
    }
}

fn is_in_library(form: &Form) -> bool {
    let head = form.parent().and_then(|it| it.head());
    head.is_some_and(|it| it == "library")
}
