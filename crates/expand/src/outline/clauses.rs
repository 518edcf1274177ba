//! The small pieces of syntax that both an outline and an expansion must read in the same way.

use ir::{Datum, Symbol};

use crate::form::{Form, Forms};
use crate::naming::{Inclusion, LibraryName};

/// R6RS has no `include`, and its portable libraries share this macro: `(include/resolve ("dir"
/// ...) "file")`. Its transformer reads the file, which ours cannot do.
pub(crate) const RESOLVING_INCLUDE: &str = "include/resolve";

/// The path in a string, or in a use of [`RESOLVING_INCLUDE`].
pub(crate) fn path_text(forms: &Forms, form: Form) -> Option<String> {
    if forms.head_spelling(form) != RESOLVING_INCLUDE {
        return forms.string(form).map(str::to_string);
    }
    let parts = forms
        .children(forms.item(form, 1)?)
        .chain(forms.item(form, 2));
    parts
        .map(|part| forms.string(part))
        .collect::<Option<Vec<_>>>()
        .map(|parts| parts.join("/"))
}

pub(crate) fn library_name(forms: &Forms, form: Form) -> Option<LibraryName> {
    let mut items = forms.items(form)?;
    if items.len() > 1
        && items
            .last()
            .is_some_and(|&version| forms.items(version).is_some())
    {
        items.pop();
    }
    let part = |&item: &Form| match forms.atom(item) {
        Some(Datum::Number(number)) => Some(Symbol::new(&number.to_string())),
        _ => forms.identifier(item),
    };
    items
        .iter()
        .map(part)
        .collect::<Option<Vec<_>>>()
        .filter(|parts| !parts.is_empty())
        .map(LibraryName)
}

/// Whether an import set is made from another, which is then its first operand.
pub(crate) fn is_import_modifier(forms: &Forms, set: Form) -> bool {
    let head = forms.head_spelling(set);
    forms.item(set, 1).is_some_and(|inner| match head {
        "for" | "library" => forms.items(inner).is_some(),
        "only" | "except" | "prefix" | "add-prefix" | "rename" => {
            forms.items(inner).is_some() || forms.item(set, 2).is_some()
        }
        _ => false,
    })
}

/// The name of the library, inside all the modifiers of an import set.
pub(crate) fn imported_library(forms: &Forms, mut set: Form) -> Form {
    while is_import_modifier(forms, set) {
        set = forms.item(set, 1).expect("a modifier has an operand");
    }
    set
}

/// The name in `#:name`, or in the older `:name`.
pub(crate) fn option_name(forms: &Forms, form: Form) -> Option<&'static str> {
    forms
        .keyword(form)
        .or_else(|| forms.spelling(form).strip_prefix(':'))
}

/// How the procedure with this name finds the file that it loads.
pub(crate) fn loading(name: &str) -> Option<Inclusion> {
    match name {
        "load" | "primitive-load" | "load-relative" => Some(Inclusion::Load),
        "load-from-path" | "primitive-load-path" => Some(Inclusion::LoadFromPath),
        _ => None,
    }
}

/// Guile's procedures that import a module.
pub(crate) const IMPORTING_PROCEDURES: [&str; 2] = ["module-use!", "process-use-modules"];

/// The library that a symbol such as `util.match` or `srfi-1` stands for, or else a list does.
pub(crate) fn module_name(forms: &Forms, form: Form) -> Option<LibraryName> {
    match forms.identifier(form) {
        Some(symbol) => Some(LibraryName::of_symbol(symbol.as_str())),
        None => library_name(forms, form),
    }
}
