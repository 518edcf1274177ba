//! Names in a script or a Guile module that nothing known provides, and that look like slips.
//!
//! Such a file may lean on C code, on a loader or on a book's definitions. So a name is reported
//! only if the file shows what was meant, or if nearly nothing else in it is missing.

use std::collections::BTreeMap;

use expand::{Dialect, ProblemKind, Visible, Ways};
use ir::{FileId, Span, Symbol};
use standard::{Library, Primitive};
use syntax::SyntaxKind;

use super::{Code, Diagnostic, Fix};
use crate::form::Form;
use crate::wording::symbol_text;
use crate::{Analysis, Position};

/// A file that lacks more names than this leans on something that we cannot see.
const MAX_MISSING: usize = 2;

/// Each name costs a look at all the names in scope.
const MAX_LOOKED_INTO: usize = 40;

/// What was likely meant, as the end of a sentence, and the edits that would say so.
struct Meaning {
    words: String,
    fixes: Vec<Fix>,
}

impl Analysis {
    pub(super) fn misspelt_names(&self, file: FileId) -> Vec<Diagnostic> {
        let mut missing = BTreeMap::<&str, Vec<Span>>::new();
        for problem in &self.expansion.problems {
            if let (ProblemKind::Unprovided(name), true) = (problem.kind, problem.span.file == file)
            {
                missing.entry(name.as_str()).or_default().push(problem.span);
            }
        }
        // Guile lets a module export a name that it lacks, and only a use of it fails.
        let is_exported = |&span: &Span| self.form(span).is_some_and(|form| is_in_exports(&form));
        missing.retain(|_, spans| !spans.iter().any(is_exported));
        missing.retain(|name, spans| !self.may_be_bound(name, spans[0]));
        let mut problems = self.expansion.problems.iter();
        let borrows = problems
            .any(|problem| problem.kind == ProblemKind::Borrowed && problem.span.file == file);
        let leans = borrows || missing.len() > MAX_MISSING;
        let mut reports = Vec::new();
        for (name, spans) in missing.iter().take(MAX_LOOKED_INTO) {
            let Some(form) = self.form(spans[0]) else {
                continue;
            };
            let is_lone = spans.len() == 1;
            let meaning = match self.plain_slip(name, &form) {
                Some(meaning) => Some(meaning),
                None if leans && is_lone => self
                    .swapped_letters(name, &form)
                    .or_else(|| self.symbol_of_the_file(name, &form)),
                None if leans => None,
                None => self.likely_meaning(name, &form, spans.len()),
            };
            let Some(Meaning { words, fixes }) = meaning else {
                continue;
            };
            if !self.is_in_error_test(spans[0]) {
                let message = format!("`{name}` is not defined{words}");
                reports.push(Diagnostic {
                    fixes,
                    ..Diagnostic::new(spans[0], Code::UnboundVariable, message)
                });
            }
        }
        reports
    }

    /// Whether one of the systems that a file with no sign may be for gives the name a meaning.
    fn may_be_bound(&self, name: &str, span: Span) -> bool {
        if self.expansion.dialect.has(Ways::ONE_SYSTEM) {
            return false;
        }
        let Some(form) = self.form(span) else {
            return true;
        };
        // MIT Scheme folds case.
        let is_twin = |(known, _): &(Symbol, Visible)| known.as_str().eq_ignore_ascii_case(name);
        // To call a variable such as `null` is a slip whether or not the system has it.
        let is_called = form.headed_list().is_some();
        let is_data = |row: Primitive| row.definition().is_some_and(|text| text.ends_with("'())"));
        let mut meanings = Dialect::meanings_of(name);
        meanings.any(|row| !(is_called && is_data(row))) || self.names_at(&form).iter().any(is_twin)
    }

    /// A name that the file has as a quoted symbol, and uses here once with no quote.
    fn symbol_of_the_file(&self, name: &str, form: &Form) -> Option<Meaning> {
        let file = self.file(form.span().file)?;
        let is_quoted = |(at, _): (usize, &str)| {
            let word = file.token_at(at as u32);
            word.is_some_and(|word| word.token_text() == name && word.ancestors().any(is_quotation))
        };
        let is_symbol = is_operand(form) && file.text.match_indices(name).any(is_quoted);
        is_symbol.then(|| meant(form, format!("'{name}")))
    }

    /// An operand where another call of the same procedure has a quoted symbol.
    fn symbol_by_its_place(&self, name: &str, form: &Form) -> Option<Meaning> {
        if !is_operand(form) {
            return None;
        }
        let call = form.parent()?;
        let (head, position) = (call.head()?, call.items().position(|item| item == *form)?);
        let has_symbol_there = |other: Form| {
            let operand = other.items().nth(position);
            let quoted =
                operand.and_then(|operand| is_quotation(operand.clone()).then_some(operand));
            other.head().as_ref() == Some(&head)
                && quoted.is_some_and(|quoted| quoted.items().any(|word| word.symbol().is_some()))
        };
        let mut forms = form.ancestors().last()?.descendants();
        forms
            .any(has_symbol_there)
            .then(|| meant(form, format!("'{name}")))
    }

    fn names_at(&self, form: &Form) -> Vec<(Symbol, Visible)> {
        let Span { file, start, .. } = form.span();
        self.names_in_scope(Position {
            file,
            offset: start,
        })
    }

    /// A meaning that no unseen definition would explain as well.
    fn plain_slip(&self, name: &str, form: &Form) -> Option<Meaning> {
        if let Some(keyword) = let_that_binds(name, form) {
            return Some(Meaning {
                words:
                    " here: the values of a `let` cannot use its other variables; `let*` allows it"
                        .to_owned(),
                fixes: vec![change(&keyword, "let*".to_owned())],
            });
        }
        // `(-n 1)`
        let rest = name.strip_prefix(['-', '+', '*', '/', '=', '<', '>'])?;
        form.headed_list()?;
        let is_local =
            |(known, visible): &(Symbol, Visible)| known.as_str() == rest && self.is_local(visible);
        let spaced = format!("{} {rest}", &name[..1]);
        self.names_at(form)
            .iter()
            .any(is_local)
            .then(|| meant(form, spaced))
    }

    fn is_local(&self, visible: &Visible) -> bool {
        matches!(*visible, Visible::Binding(id) if self.index().bindings[id].scope.is_some())
    }

    /// A name in scope with two of its letters exchanged is no other name that anyone chose.
    fn swapped_letters(&self, name: &str, form: &Form) -> Option<Meaning> {
        let letters = |text: &str| {
            let mut letters: Vec<_> = text.chars().collect();
            letters.sort_unstable();
            letters
        };
        let is_swap = |known: &Symbol| {
            known.as_str().len() == name.len()
                && strsim::osa_distance(known.as_str(), name) == 1
                && letters(known.as_str()) == letters(name)
        };
        let mut names = self.names_at(form).into_iter().map(|(known, _)| known);
        let known = names.find(is_swap)?;
        // Short names, and those such as `cadar` and `x12`, are told apart by order alone.
        let is_word = name.len() > 3 && !name.contains(|next: char| next.is_ascii_digit());
        let is_selector = name.trim_matches(['a', 'd', 'c', 'r']).is_empty();
        (is_word && !is_selector).then(|| meant(form, symbol_text(known)))
    }

    /// For a file that lacks little else.
    fn likely_meaning(&self, name: &str, form: &Form, uses: usize) -> Option<Meaning> {
        if let Some(library) = self.module_with(name) {
            return Some(Meaning {
                words: format!("; it is in {library}"),
                fixes: Vec::from_iter(self.module_fix(form, &library)),
            });
        }
        // A slip is seldom made twice.
        if uses > 1 {
            return None;
        }
        let near_name = || {
            let mut names = self.names_at(form).into_iter().map(|(known, _)| known);
            let near = names.find(|known| is_one_slip(known.as_str(), name))?;
            (name.len() > 3).then(|| meant(form, symbol_text(near)))
        };
        self.symbol_of_the_file(name, form)
            .or_else(near_name)
            .or_else(|| self.symbol_by_its_place(name, form))
    }

    /// The built-in module of Guile that has the name, for a file that imports by `use-modules`.
    fn module_with(&self, name: &str) -> Option<String> {
        if !self.expansion.dialect.profile().uses_modules() {
            return None;
        }
        let is_guiles = |library: &Library| {
            let spelled = library.name();
            spelled == "(srfi 1)" || spelled.starts_with("(ice-9 ")
        };
        let mut libraries = Library::all().filter(is_guiles);
        let library = libraries.find(|library| library.find(name).is_some())?;
        Some(library.name().replace("(srfi ", "(srfi srfi-"))
    }

    /// Puts the import on a line of its own, before the first form that is not a declaration.
    fn module_fix(&self, form: &Form, library: &str) -> Option<Fix> {
        let is_declaration = |form: &Form| {
            matches!(
                form.head().as_deref(),
                Some("define-module" | "use-modules")
            )
        };
        let root = form.ancestors().last()?;
        let first = root.items().find(|form| !is_declaration(form))?.span();
        Some(Fix {
            title: format!("Import {library}"),
            span: Span {
                end: first.start,
                ..first
            },
            replacement: format!("(use-modules {library})\n"),
        })
    }
}

/// Whether one slip of the hand turns a name into what was typed. Another last character more often
/// makes another name, as with `board` and `board?`, or `integer?` and `integers`.
fn is_one_slip(meant: &str, typed: &str) -> bool {
    let is_marked = |name: &str| name.ends_with(|last: char| !last.is_alphabetic());
    let lacks_mark = meant.strip_suffix(['?', '!']) == Some(typed);
    let ends_alike = meant.chars().last() == typed.chars().last();
    meant.len().abs_diff(typed.len()) <= 1
        && strsim::osa_distance(meant, typed) == 1
        && (lacks_mark || ends_alike || !(is_marked(meant) || is_marked(typed)))
}

fn is_in_exports(form: &Form) -> bool {
    let exports = |list: Form| matches!(list.head().as_deref(), Some("define-module" | "export"));
    form.ancestors().any(exports)
}

/// Whether a name stands where a quoted symbol could.
fn is_operand(form: &Form) -> bool {
    let head = form.parent().and_then(|list| list.head());
    form.headed_list().is_none() && head.as_deref() != Some("set!")
}

fn is_quotation(form: Form) -> bool {
    let prefix = form.children().next();
    form.kind() == SyntaxKind::Abbreviation
        && prefix.is_some_and(|prefix| prefix.token_text() == "'")
}

fn change(form: &Form, replacement: String) -> Fix {
    Fix {
        title: format!("Change to `{replacement}`"),
        span: form.span(),
        replacement,
    }
}

fn meant(form: &Form, replacement: String) -> Meaning {
    Meaning {
        words: format!("; did you mean `{replacement}`?"),
        fixes: vec![change(form, replacement)],
    }
}

/// The keyword of a `let` that has the form in one of its values, and binds the name before that.
fn let_that_binds(name: &str, form: &Form) -> Option<Form> {
    form.ancestors().find_map(|binding| {
        let list = binding.parent()?;
        let mut parts = list.parent()?.items();
        let (keyword, bindings) = (parts.next()?, parts.next()?);
        let mut earlier = binding.earlier_siblings();
        let binds_it = earlier.any(|other| other.head().as_deref() == Some(name));
        (keyword.token_text() == "let" && bindings == list && binds_it).then_some(keyword)
    })
}
