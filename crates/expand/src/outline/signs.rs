//! Which dialect a text shows. The profiles say what the signs are.

use syntax::{GreenElement, Parse, TextSize};

use super::clauses::{library_name, module_name};
use super::definitions::is_delimiter;
use crate::form::{Form, Forms};
use crate::naming::LibraryName;
use crate::profile::Dialect;

/// Hints are looked for in this much of the start of a text, so that they cost a keystroke little.
const HINTED_BYTES: usize = 32 << 10;

/// The strongest of the dialects that a file points to.
pub(super) fn strongest(signs: &[Dialect]) -> Option<Dialect> {
    Dialect::ALL
        .into_iter()
        .find(|dialect| signs.contains(dialect))
}

/// What a top-level form shows by its head and its first operands.
pub(super) fn of_form(forms: &Forms, form: Form) -> Option<Dialect> {
    let first = forms.item(form, 1);
    let has_list_name = first.is_some_and(|name| library_name(forms, name).is_some());
    match forms.head_spelling(form) {
        "define-library" if has_list_name => Some(Dialect::R7rs),
        "library" if has_list_name => Some(Dialect::R6rs),
        "define-module" if has_list_name => Some(Dialect::Guile),
        "define-module" => Some(Dialect::Gauche),
        // Chez Scheme has `module` too, where an import of a bare name means a local one.
        "module" => {
            let imports = forms
                .children(form)
                .filter(|&inner| forms.head_spelling(inner) == "import");
            let mut sets = imports.flat_map(|import| forms.children(import).skip(1));
            sets.find_map(|set| of_import_in_module(forms, set))
        }
        // CHICKEN 4 has `use` too, and no dots in its names.
        "use" if first.is_some_and(|name| forms.spelling(name).contains('.')) => {
            Some(Dialect::Gauche)
        }
        "cond-expand" => of_requirements(forms, form),
        head => Dialect::shown_by(head, |signs| signs.heads),
    }
}

/// A `cond-expand` with no `else`, whose clauses all ask for one system, is written for that one.
fn of_requirements(forms: &Forms, form: Form) -> Option<Dialect> {
    let clauses = forms.children(form).skip(1);
    let requirements = clauses.filter_map(|clause| forms.item(clause, 0));
    let mut systems = Vec::new();
    for requirement in requirements {
        let words = forms.descendants(requirement).into_iter();
        for word in words.map(|word| forms.spelling(word)) {
            match word {
                "" | "or" | "and" => {}
                // Such a clause says that other systems are not supported.
                "else" if only_fails(forms, form) => {}
                // A version follows the system's name, as in `chicken-5`.
                _ => systems.push(Dialect::of_library(word.split('-').next()?)?),
            }
        }
    }
    systems.dedup();
    match systems[..] {
        [only] => Some(only),
        _ => None,
    }
}

/// Whether the last clause of a `cond-expand` does nothing but raise an error.
fn only_fails(forms: &Forms, form: Form) -> bool {
    let last = forms.children(form).next_back();
    let first = last.and_then(|clause| forms.item(clause, 1));
    first.is_some_and(|first| matches!(forms.head_spelling(first), "error" | "syntax-error"))
}

fn of_import_in_module(forms: &Forms, set: Form) -> Option<Dialect> {
    match forms.spelling(set) {
        "scheme" => Some(Dialect::Chicken),
        _ => Dialect::of_library(module_name(forms, set)?.0[0].as_str()),
    }
}

/// What `(import scheme)` or `(import chicken.base)` shows.
pub(super) fn of_bare_import(forms: &Forms, set: Form) -> Option<Dialect> {
    forms.name(set).and(of_import_in_module(forms, set))
}

/// Where an import stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Importer {
    Program,
    Library,
}

pub(super) fn of_import(name: &LibraryName, importer: Importer) -> Option<Dialect> {
    let first = name.0[0].as_str();
    if first == "scheme" && name.0.len() == 1 {
        return Some(Dialect::Chez);
    }
    match (Dialect::of_library(first), importer) {
        // Such a library has only what it imports, and the system's name says no more than that.
        (Some(Dialect::Guile | Dialect::Other), Importer::Library) => None,
        (Some(system), _) => Some(system),
        // The library's own keyword has said which standard it follows.
        (None, Importer::Library) => None,
        (None, Importer::Program) if first == "rnrs" => Some(Dialect::R6rs),
        (None, Importer::Program) => Some(Dialect::R7rs),
    }
}

/// What the `#!` lines and directives before the first form show.
pub(super) fn of_header(tree: &Parse) -> Vec<Dialect> {
    let children = syntax::children(tree.green(), TextSize::new(0)).map(|(_, child)| child);
    let trivia = children.take_while(|&child| syntax::kind_of(child).is_trivia());
    let tokens = trivia.filter_map(GreenElement::into_token);
    let headers = tokens.filter_map(|token| token.text().strip_prefix("#!"));
    let words = headers.flat_map(|text| text.split(|next: char| !is_in_program_name(next)));
    words
        // A version may follow the name of a program, as in `guile-3.0`.
        .map(|word| word.trim_end_matches(|next: char| !next.is_ascii_alphabetic()))
        .filter_map(|word| Dialect::shown_by(word, |signs| signs.header))
        .collect()
}

fn is_in_program_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '-'
}

/// The one system whose own words a text uses, other than those that it defines for itself.
pub(super) fn of_hints(text: &str, is_defined: impl Fn(&str) -> bool) -> Option<Dialect> {
    let start = &text.as_bytes()[..text.len().min(HINTED_BYTES)];
    let is_used = |hint: &&str| {
        let mut places = memchr::memmem::find_iter(start, hint);
        places.any(|at| is_word_in_code(text.as_bytes(), at, hint.len())) && !is_defined(hint)
    };
    let is_hinted = |dialect: &Dialect| dialect.profile().signs.hints.iter().any(is_used);
    let hinted: Vec<_> = Dialect::ALL.into_iter().filter(is_hinted).collect();
    match hinted[..] {
        // Portable code names the words of several systems, or asks which one it is on.
        [only] if !text.contains("cond-expand") => Some(only),
        _ => None,
    }
}

/// Whether the bytes at an offset are a whole word, on a line that has had no `;` or `"`.
fn is_word_in_code(text: &[u8], at: usize, length: usize) -> bool {
    let (before, after) = (&text[..at], &text[at + length..]);
    let mut line = before.iter().rev().take_while(|&&byte| byte != b'\n');
    before.last().is_some_and(|&byte| is_delimiter(byte))
        && after.first().is_some_and(|&byte| is_delimiter(byte))
        && !line.any(|byte| b";\"".contains(byte))
}
