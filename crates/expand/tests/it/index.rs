//! What the editor's features are told.

use ir::FileId;
use schemeflow_expand::{Place, Visible};

use crate::support::Files;

/// The text with the binding of the first `name` marked wherever it occurs.
fn marked(text: &str, name: &str) -> String {
    let files = Files::one(text);
    let index = files.expand().index;
    let binder = |binding| index.bindings[binding].binder;
    let first = index
        .occurrences
        .iter()
        .filter(|found| files.text(found.span) == name)
        .min_by_key(|found| found.span)
        .unwrap();
    let same = index
        .occurrences
        .iter()
        .filter(|found| binder(found.binding) == binder(first.binding));
    let ends: std::collections::BTreeSet<_> = same.map(|found| found.span.end as usize).collect();
    ends.into_iter().rfold(text.to_string(), |text, end| {
        format!("{}*{}", &text[..end], &text[end..])
    })
}

#[track_caller]
fn occurs(expected: &str, name: &str) {
    assert_eq!(marked(&expected.replace('*', ""), name), expected);
}

#[test]
fn occurrences_follow_hygiene() {
    occurs("(define x* 1) (let ((x x*)) x) (set! x* 'x)", "x");
    occurs(
        "(define t* 1) (define-syntax m (syntax-rules () ((_ e) (let ((t 2)) (+ t e))))) (m t*)",
        "t",
    );
    occurs(
        "(define (f*) 1) (define-syntax unused (syntax-rules () ((_) (f* 'f))))",
        "f",
    );
    occurs(
        "(define-syntax m (syntax-rules () ((_ e*) e*) ((_ e f) e)))",
        "e",
    );
    occurs(
        "(use-modules (ice-9 match)) (match 1 (((x* y) ...) x*))",
        "x",
    );
}

#[test]
fn broken_and_unknown_code_has_bindings() {
    occurs("(define (f x*) (let ((y x*) (z", "x");
    occurs("(define (f* x) (if\n(f* 1)", "f");
    occurs("(unheard-of (define y* 1) (lambda () y*))", "y");
}

#[test]
fn imported_names_lead_to_their_definitions() {
    let library = "(define-library (a) (export f (rename g h)) (import (scheme base)) (begin (define f 1) (define g 2)))";
    let files = Files::new(&[
        ("main", "(import (prefix (only (a) f h) a:)) a:f a:h"),
        ("a", library),
    ]);
    let index = files.expand().index;
    let in_root = index
        .occurrences
        .iter()
        .filter(|found| found.span.file == FileId(0) && index.bindings[found.binding].exported);
    let found: Vec<_> = in_root
        .map(|found| {
            (
                files.text(found.span),
                index.bindings[found.binding].name.as_str(),
                found.place,
                found.renamed,
            )
        })
        .collect();
    assert_eq!(
        found,
        [
            ("a:f", "f", Place::Code, false),
            ("a:h", "g", Place::Code, true),
            ("f", "f", Place::Import, false),
            ("h", "g", Place::Import, true)
        ]
    );
}

#[test]
fn the_top_level_lists_its_names() {
    let index =
        Files::one("(import (rename (only (scheme base) define car) (car head))) (define x 1)")
            .expand()
            .index;
    let names: Vec<_> = index
        .visible(FileId(0), 0)
        .iter()
        .map(|(name, meaning)| (name.as_str(), matches!(meaning, Visible::Binding(_))))
        .collect();
    assert_eq!(names, [("define", false), ("head", false), ("x", true)]);
}

#[test]
fn a_macro_use_can_be_shown_expanded() {
    let text = "(define-syntax one (syntax-rules () ((_) '(1 . \"a\")))) (define-syntax two (syntax-rules () ((_ x) (list x (one))))) (two y)";
    let index = Files::one(text).expand().index;
    assert_eq!(
        index.macro_uses[0].expansion(&|_| false).unwrap(),
        "(list y (one))"
    );
}
