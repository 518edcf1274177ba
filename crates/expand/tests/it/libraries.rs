//! Libraries and included files.

use schemeflow_expand::{Cancelled, Inclusion, Options, Outline, expand};

use crate::support::Files;

const COUNTER: &str =
    "(define-library (counter) (export next! (rename peek look) twice) (import (scheme base))
    (begin (define count 0) (define (peek) count) (define (next!) (set! count (+ count 1)) count)
           (define-syntax twice (syntax-rules () ((_) (begin (next!) (next!) count))))))";

fn value(main: &str, others: &[(&str, &str)]) -> String {
    Files::new(&[&[("main", main)], others].concat()).value()
}

#[test]
fn import_sets() {
    let main = "(import (only (scheme base) list define quote) (prefix (rename (except (counter) next!) (look see)) c:))
                (define count 'mine) (define next! 'mine) (list (c:twice) (c:see) count)";
    assert_eq!(value(main, &[("counter", COUNTER)]), "(2 2 mine)");
}

#[test]
fn a_library_has_one_instance() {
    let user = "(library (user (1 0)) (export (rename (bump go))) (import (for (rnrs (6)) run expand) (counter)) (define (bump) (next!)))";
    assert_eq!(
        value(
            "(import (user (1)) (counter)) (go) (look)",
            &[("user", user), ("counter", COUNTER)]
        ),
        "1"
    );
}

#[test]
fn a_library_can_be_another_name_for_one() {
    let alias = ("alias", "(define-library (alias) (alias-for (counter)))");
    assert_eq!(
        value("(import (alias)) (next!)", &[alias, ("counter", COUNTER)]),
        "1"
    );
}

#[test]
fn guile_modules() {
    let module = "(define-module (m) #:export (a (b . c))) (define a 1) (define b 2) (define hidden 3) (define-public (d) 4)
                  (define-syntax-rule (quoted x) 'x)";
    let main = "(use-modules ((m) #:select (a (c . e)) #:prefix m:)) (list m:a m:e (@@ (m) hidden) ((@ (m) d)) ((@@ (m) quoted) q))";
    assert_eq!(value(main, &[("m", module)]), "(1 2 3 4 q)");
}

#[test]
fn inclusion_and_loading() {
    let library = "(define-library (a) (include-library-declarations \"exports\") (import (scheme base)) (include-ci \"body\"))";
    assert_eq!(
        value(
            "(import (a)) (f)",
            &[
                ("a", library),
                ("exports", "(export f)"),
                ("body", "(define (F) 'X)")
            ]
        ),
        "x"
    );
    assert_eq!(
        value(
            "(define (f x) (include \"e\")) (load \"g\") (g)",
            &[("e", "(- x)"), ("g", "(define (g) (f 1))")]
        ),
        "-1"
    );
}

#[test]
fn each_fault_gives_one_report() {
    let library = |name: &str, import: &str| {
        format!(
            "(define-library ({name}) (export {name}) (import (scheme base) ({import})) (begin (define ({name}) ({import}))))"
        )
    };
    let cycle = Files::new(&[
        ("a", &library("a", "b")),
        ("b", &library("b", "c")),
        ("c", &library("c", "a")),
    ]);
    assert_eq!(
        cycle.problems(),
        ["UnresolvedImport at (b): import cycle: (b) leads back to (a)"]
    );
    assert_eq!(
        Files::one(&library("a", "a")).problems(),
        ["UnresolvedImport at (a): import cycle: (a) leads back to (a)"]
    );
    assert_eq!(
        Files::one("(import (scheme base)) (include \"lost\") (f)").problems(),
        ["UnresolvedImport at \"lost\": lost was not found"]
    );
    assert_eq!(
        Files::one("(include \"main\")").problems(),
        ["UnresolvedImport at \"main\": \"main\" leads back to this file, so it is not read again"]
    );
}

#[test]
fn a_missing_bracket_in_a_library_spoils_one_definition() {
    let files = Files::one(
        "(library (a) (export f g h) (import (rnrs))\n(define (f) 1)\n(define (g) (car 1\n(define (h) (f)))",
    );
    let expansion = files.expand();
    assert!(
        expansion
            .problems
            .iter()
            .all(|problem| problem.kind == schemeflow_expand::ProblemKind::Syntax),
        "{:?}",
        files.problems()
    );
    assert_eq!(
        crate::support::names(&expansion, expansion.program.exported.clone()),
        "f g h"
    );
}

#[test]
fn only_the_imported_procedures_that_are_used_are_expanded() {
    let program = Files::new(&[("main", "(import (counter)) (look)"), ("counter", COUNTER)])
        .expand()
        .program;
    assert_eq!(
        Vec::from_iter(
            program
                .lambdas
                .iter()
                .filter_map(|(_, lambda)| Some(lambda.name?.as_str()))
        ),
        ["peek"]
    );
}

#[test]
fn companions_share_the_root() {
    let files = Files::new(&[
        ("root", "(define (f x) x)"),
        ("loader", "(load \"root\") (f (lambda () 1))"),
    ]);
    let program = expand(
        &files.sources[0],
        &files.sources[1..],
        &files,
        Options::default(),
    )
    .unwrap()
    .program;
    assert_eq!((program.lambdas.len(), program.unknowns.len()), (2, 0));
}

#[test]
fn expansion_can_be_cancelled() {
    let files = Files::one("(define (f) 1)");
    let options = Options {
        cancelled: Some(&|| true),
        ..Options::default()
    };
    assert_eq!(
        expand(&files.sources[0], &[], &files, options).err(),
        Some(Cancelled)
    );
}

#[test]
fn an_outline_lists_what_a_file_names() {
    let text =
        "(define-library (a 1) (import (only (b) x)) (cond-expand (chibi (import (c)) (include \"d\"))))
                (use-modules ((e f) #:select (g))) (load \"h\") (let-syntax () (include/resolve (\"i\") \"j\"))";
    let outline = Outline::new(text.into(), None).links;
    let shown = |names: &[_]| {
        Vec::from_iter(names.iter().map(schemeflow_expand::LibraryName::to_string)).join(" ")
    };
    assert_eq!(
        [shown(&outline.libraries), shown(&outline.imports)],
        ["(a 1)", "(b) (c) (e f)"]
    );
    let paths = [
        (Inclusion::Include, "d"),
        (Inclusion::Load, "h"),
        (Inclusion::FromPath, "i/j"),
    ];
    assert_eq!(
        outline.paths,
        paths.map(|(how, path)| (how, path.to_string()))
    );
}
