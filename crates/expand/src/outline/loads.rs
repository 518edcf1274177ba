//! What a text does by names that it computes: which files it loads, and which variables it defines.

use std::ops::Range;

use ir::{FileId, Symbol};
use syntax::Parse;

use super::Outline;
use super::clauses::loading;
use super::definitions::{Opening, is_delimiter, word};
use crate::form::{Form, Forms};

/// `None` if each of its loads has a literal path. Otherwise the stems of the files that its
/// strings might name.
pub(super) fn computed(
    outline: &Outline,
    ranges: &[Range<u32>],
    tree: Option<&Parse>,
) -> Option<Vec<String>> {
    let mut forms = Forms::default();
    let read = |range: &Range<u32>, forms: &mut Forms| {
        outline.read(range, tree, FileId(0), outline.notation, forms)
    };
    let is_script = outline.links.libraries.is_empty();
    let mut candidates = ranges_with_loader(&outline.text, ranges);
    // A module's procedure loads into whichever module is current when it is called. That is the
    // module itself only if its own top level makes the call.
    let runs_at_top_level = |form: &str| {
        let name = Opening::of(form).map_or("", |opening| opening.word);
        let mut others = ranges.iter().map(|range| outline.slice(range));
        is_expression(form) || others.any(|other| is_expression(other) && has_word(other, name))
    };
    candidates.retain(|range| is_script || runs_at_top_level(outline.slice(range)));
    let is_computed = |range: &&Range<u32>| {
        let read = read(range, &mut forms);
        read.iter().any(|&form| has_computed_load(&forms, form))
    };
    candidates.into_iter().find(is_computed)?;

    let mut stems = Vec::new();
    for part in all_parts(outline, tree, &mut forms) {
        stems.extend(forms.string(part).and_then(stem));
    }
    stems.sort_unstable();
    stems.dedup();
    Some(stems)
}

/// Whether the text has a procedure that gives the names of files, or data that may be such names.
pub(super) fn lists_files(text: &str) -> bool {
    const LISTERS: &str = "directory-read directory-list directory-files scandir glob ftw nftw \
        file-system-fold read-file";
    LISTERS.split(' ').any(|name| calls(text, name))
}

/// The symbols that a text quotes, if it defines top-level variables whose names it has as data.
pub(super) fn assigned_by_name(outline: &Outline, tree: Option<&Parse>) -> Vec<Symbol> {
    const ASSIGNERS: &str = "environment-define environment-assign! module-define! module-set! \
        define-top-level-value set-top-level-value!";
    if !ASSIGNERS.split(' ').any(|name| calls(&outline.text, name)) {
        return Vec::new();
    }
    let mut forms = Forms::default();
    let mut quotations = all_parts(outline, tree, &mut forms);
    quotations.retain(|&part| forms.head_spelling(part) == "quote");
    let data = quotations
        .into_iter()
        .flat_map(|quotation| forms.descendants(quotation).into_iter().skip(2));
    data.filter_map(|datum| forms.identifier(datum)).collect()
}

fn has_word(text: &str, name: &str) -> bool {
    let mut words = text.split(|next: char| next.is_ascii() && is_delimiter(next as u8));
    words.any(|word| word == name)
}

fn calls(text: &str, name: &str) -> bool {
    memchr::memmem::find_iter(text.as_bytes(), name)
        .any(|at| text[..at].ends_with('(') && word(&text[at..]).0 == name)
}

fn all_parts(outline: &Outline, tree: Option<&Parse>, forms: &mut Forms) -> Vec<Form> {
    let whole = 0..outline.text.len() as u32;
    let read = outline.read(&whole, tree, FileId(0), outline.notation, forms);
    let parts = read.into_iter().flat_map(|form| forms.descendants(form));
    parts.collect()
}

fn is_expression(form: &str) -> bool {
    Opening::of(form).is_some_and(|opening| {
        let is_declaration = matches!(opening.head, "library" | "module" | "export");
        !syntax::is_definition_head(opening.head) && !is_declaration
    })
}

/// The forms whose text has the name of a procedure that loads.
fn ranges_with_loader<'a>(text: &str, ranges: &'a [Range<u32>]) -> Vec<&'a Range<u32>> {
    /// No such name has more than this before its `load`.
    const MAX_LEAD: usize = 12;
    let mut found = Vec::new();
    for at in memchr::memmem::find_iter(text.as_bytes(), "load") {
        let mut before = text.as_bytes()[..at].iter().rev().take(MAX_LEAD);
        let Some(lead) = before.position(|&byte| is_delimiter(byte)) else {
            continue;
        };
        if loading(word(&text[at - lead..]).0).is_some() {
            let next = ranges.partition_point(|range| range.end as usize <= at);
            found.extend(ranges.get(next).filter(|range| range.start as usize <= at));
        }
    }
    found.dedup();
    found
}

fn has_computed_load(forms: &Forms, outer: Form) -> bool {
    let is_loader = |form: Form| loading(forms.spelling(form)).is_some();
    let loads = |form: Form| match forms.dotted(form).0[..] {
        [operator, path, ..] if is_loader(operator) => forms.string(path).is_none(),
        // Elsewhere the word is more often data, as in `(eval-when (compile load) ...)`.
        [operator, procedure, ..] => {
            matches!(forms.spelling(operator), "for-each" | "map" | "apply") && is_loader(procedure)
        }
        _ => false,
    };
    let parts = forms.descendants(outer);
    // `(eval-when (load eval) ...)` has the shape of a call.
    let is_situations = |form: Form| {
        forms
            .children(form)
            .any(|word| forms.spelling(word) == "eval")
    };
    parts
        .into_iter()
        .any(|form| loads(form) && !is_situations(form))
}

/// The name of a file without its folders and its ending, if the text could be a path.
fn stem(text: &str) -> Option<String> {
    let stem = text.rsplit('/').next()?.split('.').next()?;
    let is_name = !stem.is_empty() && !text.contains(char::is_whitespace);
    is_name.then(|| stem.to_lowercase())
}
