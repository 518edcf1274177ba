//! Who can call, and what unknown code can reach.

use ir::Expr;
use schemeflow_expand::Kind;

use crate::support::{Files, mentioned, names};

/// What is exported, what is exposed, and the entry points.
#[track_caller]
fn boundary(files: &Files, kind: Kind, expected: [&str; 3]) {
    let expansion = files.expand();
    let program = &expansion.program;
    let found = [&program.exported, &program.exposed, &program.entry_points]
        .map(|list| names(&expansion, list.clone()));
    assert_eq!(
        (expansion.kind, found.each_ref().map(String::as_str)),
        (kind, expected)
    );
}

#[test]
fn a_program_is_closed() {
    boundary(
        &Files::one("(define x 1) (define (f) x) (define (g) 2) (f)"),
        Kind::Program,
        ["", "", "f g"],
    );
    boundary(
        &Files::one("(define xs (list (lambda () 1))) ((car xs))"),
        Kind::Program,
        ["", "", ""],
    );
    boundary(
        &Files::one("(set! exit (lambda (x) x)) (let loop () 1)"),
        Kind::Program,
        ["exit", "", ""],
    );
    boundary(
        &Files::one("(for-each (lambda (x) x) '())"),
        Kind::Program,
        ["", "", ""],
    );
}

#[test]
fn eval_reaches_a_script_and_only_the_library_that_uses_it() {
    let script = "(define x 1) (define (f) x) (f) (eval (read) (interaction-environment))";
    boundary(&Files::one(script), Kind::Program, ["f x", "f x", "f"]);
    let fresh = "(define x 1) (define (f) x) (f) (eval (read) (scheme-report-environment 5))";
    boundary(&Files::one(fresh), Kind::Program, ["", "", "f"]);
    let module = "(define-module (a)) (define x 1) (define (f) (eval x (current-module)))";
    boundary(&Files::one(module), Kind::Library, ["f x", "x", ""]);
    let user = "(define-module (b) #:use-module (a)) (define y 1) (define (g) (f))";
    let provider = "(define-module (a) #:export (f)) (define (f) (eval 1 (current-module)))";
    boundary(
        &Files::new(&[("b", user), ("a", provider)]),
        Kind::Library,
        ["", "", ""],
    );
}

#[test]
fn other_files_export_everything() {
    boundary(
        &Files::one("(define x 1) (define (f) x) (display x)"),
        Kind::Definitions,
        ["f x", "x", ""],
    );
    boundary(
        &Files::one("(define (f) 1) (define (g) (f"),
        Kind::Definitions,
        ["f g", "g", ""],
    );
}

#[test]
fn a_library_exports_what_its_macros_mention() {
    let library = "(define-library (a) (export f m) (import (scheme base))
       (begin (define count 0) (define limit 1) (define hidden 2) (define (f) hidden) (define (g) 1)
              (define-syntax inner (syntax-rules () ((_) (set! count (g)))))
              (define-syntax m (syntax-rules () ((_) (begin (inner) (+ limit 1)))))))";
    boundary(
        &Files::one(library),
        Kind::Library,
        ["count f g limit", "count", ""],
    );
}

#[test]
fn unknown_importers_can_change_the_state_of_imported_libraries() {
    let state = "(define-library (state) (export get put!) (import (scheme base))
       (begin (define flag #f) (define limit 1) (define table (list 1)) (define unused (list 2))
              (define (get) (list flag limit table)) (define (put! x) (set! flag x))))";
    let library =
        "(define-library (a) (export f) (import (scheme base) (state)) (begin (define (f) (get))))";
    boundary(
        &Files::new(&[("a", library), ("state", state)]),
        Kind::Library,
        ["f flag table", "flag", ""],
    );
    let program = "(import (scheme base) (state)) (define (f) (get)) (f)";
    boundary(
        &Files::new(&[("main", program), ("state", state)]),
        Kind::Program,
        ["", "", "f"],
    );
}

#[test]
fn an_unknown_form_mentions_its_variables_and_those_of_its_macros() {
    let text = "(define a 1) (define b 2) (define c 3) (define-syntax m (syntax-rules () ((_) b)))
                (define (f x y) (unheard-of 'x (g a) m))";
    assert_eq!(mentioned(&Files::one(text).expand()), "a b x");
}

#[test]
fn an_unknown_form_cannot_assign_an_imported_procedure() {
    let library = "(define-module (a) #:export (f g)) (define (f) 1) (define (g) 2)";
    let expansion = Files::new(&[
        ("main", "(use-modules (a)) (unheard-of f (set! g 1))"),
        ("a", library),
    ])
    .expand();
    assert_eq!(mentioned(&expansion), "g mentioned");
}

#[test]
fn an_unknown_definition_hides_a_standard_name() {
    let program = Files::one("(define-thing car) (car 1)").expand().program;
    assert!(matches!(program[program.forms[1]], Expr::Unknown(_)));
}

#[test]
fn a_missing_file_can_touch_everything() {
    boundary(
        &Files::one("(define (f) 1) (include \"lost\") (f)"),
        Kind::Program,
        ["f", "f", "f"],
    );
    assert_eq!(
        mentioned(&Files::one("(lambda (a) (let ((b 1)) (include \"lost\") b))").expand()),
        "a b"
    );
}
