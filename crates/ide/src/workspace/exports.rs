//! What the libraries of a file export, as far as its text shows.

use std::sync::Arc;

use expand::LibraryName;
use ir::Symbol;

use super::Document;
use crate::SourceFile;
use crate::form::Form;
use crate::slot::Slot;

#[derive(Debug)]
pub(crate) struct Exports {
    pub library: LibraryName,
    pub names: Vec<Symbol>,
}

/// The heads of the top-level forms of a Guile module that export the names after them.
const EXPORTING: [&str; 5] = [
    "define-module",
    "export",
    "export!",
    "export-syntax",
    "re-export",
];

pub(super) fn exports_of(document: &Arc<Document>) -> Vec<Exports> {
    match &document.outline().links.libraries[..] {
        [] => Vec::new(),
        [library] if document.mentions("(define-module (") => vec![Exports {
            library: library.clone(),
            names: of_module(&document.text),
        }],
        _ => {
            let forms = SourceFile::alone(document).root().items();
            forms.filter_map(|form| of_library(&form)).collect()
        }
    }
}

/// A module may be megabytes of definitions, so only the forms that export something are read.
fn of_module(text: &str) -> Vec<Symbol> {
    let line_starts = memchr::memmem::find_iter(text.as_bytes(), "\n(").map(|at| at + 1);
    let mut names = Vec::new();
    for start in std::iter::once(0).chain(line_starts) {
        let Some(inside) = text[start..].strip_prefix('(') else {
            continue;
        };
        let is_delimiter = |next: char| next.is_whitespace() || "()[]\";".contains(next);
        let mut words = inside.split(is_delimiter).filter(|word| !word.is_empty());
        match words.next() {
            Some("define-public" | "define*-public") => names.extend(words.next().map(Symbol::new)),
            Some(head) if EXPORTING.contains(&head) => {
                let first = syntax::parse_first(&text[start..], false);
                for form in Form::root_of(&first.parse).items() {
                    names.extend(listed_by_module(&form));
                }
            }
            _ => {}
        }
    }
    names
}

fn listed_by_module(form: &Form) -> Vec<Symbol> {
    if form.head().is_some_and(|head| head != "define-module") {
        return form.items().skip(1).filter_map(outer_name).collect();
    }
    let is_exported = |list: &Form| {
        let option = Slot::of(list).and_then(|slot| slot.option());
        option.is_some_and(|option| option.contains("export") || option.contains("replace"))
    };
    let lists = form.items().filter(is_exported);
    lists
        .flat_map(|it| it.items())
        .filter_map(outer_name)
        .collect()
}

/// The last of `(inner . outer)`, `(inner outer)` or `(rename inner outer)`; or a name by itself.
fn outer_name(specification: Form) -> Option<Symbol> {
    let name = specification.items().last().unwrap_or(specification);
    Some(Symbol::new(&name.symbol()?))
}

fn of_library(form: &Form) -> Option<Exports> {
    let specifications: Vec<Form> = match form.head()?.as_str() {
        "define-library" | "library" | "define-module" => {
            let is_export = |it: &Form| it.head().is_some_and(|head| head == "export");
            let clauses = form.items().filter(is_export);
            clauses.flat_map(|it| it.items().skip(1)).collect()
        }
        "module" => form.items().nth(2)?.items().collect(),
        _ => return None,
    };
    let mut names = Vec::new();
    for specification in specifications {
        // R6RS has any number of pairs after `rename`.
        let pairs: Vec<_> = specification.items().filter(Form::is_list).collect();
        if pairs.is_empty() {
            names.extend(outer_name(specification));
        }
        names.extend(pairs.into_iter().filter_map(outer_name));
    }
    Some(Exports {
        library: form.items().nth(1)?.library_name()?,
        names,
    })
}
