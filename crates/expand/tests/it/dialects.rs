//! Telling dialects apart, and their own forms.

use schemeflow_expand::{Dialect, Options};

use crate::support::{Files, gives, mentioned, reports};

#[test]
fn a_file_shows_its_dialect() {
    for (text, dialect) in [
        ("(define x 1)", Dialect::Script),
        ("(import (scheme base))", Dialect::R7rs),
        ("#!r6rs (import (a))", Dialect::R6rs),
        (
            "(library (a) (export) (import (chezscheme)))",
            Dialect::Chez,
        ),
        ("(use-modules (srfi srfi-1))", Dialect::Guile),
        ("#lang sicp\n1", Dialect::Textbook),
        ("(import scheme (chicken base))", Dialect::Chicken),
        ("(import (scheme) (chicken base))", Dialect::Chicken),
        ("(module m * (import scheme))", Dialect::Chicken),
        (
            "(cond-expand (chicken-4 (use a)) (chicken-5 (import a)))",
            Dialect::Chicken,
        ),
        ("(cond-expand (chicken (import a)) (else))", Dialect::Script),
        ("(define-module a.b (use c))", Dialect::Gauche),
        ("#!/usr/bin/env gosh\n1", Dialect::Gauche),
        ("(##namespace (\"a#\"))", Dialect::Gambit),
        ("(declare (usual-integrations))", Dialect::Mit),
        ("; (load-option 'format)\n1", Dialect::Script),
        ("(define (default-object? x) x)", Dialect::Script),
        ("(eval-when (compile load eval) 1)", Dialect::Script),
        ("(use srfi-1)", Dialect::Other),
    ] {
        assert_eq!(Files::one(text).expand().dialect, dialect, "{text}");
    }
    let options = Options {
        dialect: Some(Dialect::Guile),
        ..Options::default()
    };
    assert_eq!(Files::one("1").expand_with(options).dialect, Dialect::Guile);
}

#[test]
fn other_systems_draw_no_errors() {
    reports(
        "(module m (f) (import scheme (chicken base) matchable) (define (f #!key (a 1)) (print a foo:)))",
        &[],
    );
    reports(
        "(use gauche.net) (define (f :optional (x 1)) (let1 y x (set! (ref y 'z) 1)))",
        &[],
    );
    reports(
        "#lang typed/racket\n(define (f [x 1] #:y y) (for/list ([i x]) (if i)))",
        &[],
    );
}

#[test]
fn what_native_code_defines_is_no_macro() {
    let module = "(define-module (m) #:export (lock)) (load-extension \"lib\" \"init\") (define (f x) (lock x))";
    let expansion = Files::one(module).expand();
    assert_eq!(
        (mentioned(&expansion).as_str(), expansion.problems.len()),
        ("", 0)
    );
}

#[test]
fn a_file_of_data_is_unknown_code() {
    for (text, is_data) in [
        ("(1 a) (2 b) (3 c)", true),
        ("((1 a) (2 b) ((3) c))", true),
        ("(1 a)", false),
    ] {
        let program = Files::one(text).expand().program;
        assert_eq!(
            program
                .forms
                .iter()
                .all(|&form| matches!(program[form], ir::Expr::Unknown(_))),
            is_data,
            "{text}"
        );
    }
}

#[test]
fn an_old_script_folds_case() {
    gives("(DEFINE (Square X) (* x X)) (SQUARE 3)", "9");
}

#[test]
fn optional_and_keyword_parameters() {
    let define = "(define* (f a #:optional (b (+ a 1)) #:key (c b) d) (list a b c d))";
    gives(
        &format!("{define} (list (f 1) (f 1 5 #:d 6) (f 1 #:c 9 #:c 0))"),
        "((1 2 2 #f) (1 5 5 6) (1 2 0 #f))",
    );
    gives(
        "(define (f a #!optional b #!rest r) (list b r)) (f 1 2 3)",
        "(2 (3))",
    );
    gives("(define ((adder a) b) (- a b)) ((adder 3) 1)", "2");
    gives("((named-lambda (f x) x) 1)", "1");
}

#[test]
fn r6rs_records() {
    gives(
        "(import (rnrs))
         (define-record-type point (fields x (mutable y)) (protocol (lambda (new) (lambda (x) (new x (* x 2))))))
         (define-record-type (dot new-dot dot?) (parent point) (fields (immutable hue colour))
           (protocol (lambda (up) (lambda (x hue) ((up (+ x 1)) hue)))))
         (define d (new-dot 1 'red))
         (point-y-set! d (- (point-y d)))
         (list (point? d) (dot? (make-point 0)) (point-x d) (point-y d) (colour d))",
        "(#t #f 2 -4 red)",
    );
    gives(
        "(import (rnrs)) (define-record-type a (fields x)) (define-record-type b (parent a) (fields y)) (b-y (make-b 1 2))",
        "2",
    );
    gives(
        "(define-structure cell value) (define c (make-cell 1)) (set-cell-value! c 2) (cell-value c)",
        "2",
    );
}

#[test]
fn chez_modules() {
    gives(
        "(import (chezscheme)) (define x 0) (module m (f) (define x 1) (define (f) x)) (let () (import m) (list x (f)))",
        "(0 1)",
    );
}

#[test]
fn matching() {
    let check = |text: &str, expected| {
        gives(
            &format!("(use-modules (ice-9 match) (srfi srfi-9)) {text}"),
            expected,
        )
    };
    check("(match '(1 2) (((not (? string? x)) x) x) (_ 'no))", "2");
    check(
        "(match '(1 (2 . 3) #(4)) ((a) 'no) ((a (b . c) #(d)) (list a b c d)))",
        "(1 2 3 4)",
    );
    check(
        "(match '(let ((a 1) (b 2)) x y) (('let ((n v) ...) e ... last) (list n v e last)))",
        "((a b) (1 2) (x) y)",
    );
    check(
        "(map (match-lambda ((a a) 'same) ((or (? string? s) (s)) s) ((not 1) 'other) (_ 'one)) '((1 1) (1 2) (k) 1))",
        "(same other k one)",
    );
    check(
        "(match '(+ 1 2 3) (`(- ,a) a) (`(+ ,a . ,(= length n)) (list a n)))",
        "(1 2)",
    );
    check("(match '() ((a ..1) 'some) ((a ...) 'any))", "any");
    check("(match 1 (x (=> next) (next)) (_ 'second))", "second");
    check(
        "(define-record-type <p> (p x y) p? (x px) (y py)) (match (p 1 2) (($ <p> a b) (- a b)))",
        "-1",
    );
    check("(match-let* (((a . b) '(1 2)) ((a) b)) a)", "2");
    check(
        "(match-let loop (((x . rest) '(1 2))) (if (null? rest) x (loop rest)))",
        "2",
    );
    check("(match 1 (2 'two))", "error: no pattern matches");
}

#[test]
fn a_method_extends_its_generic() {
    gives(
        "(use-modules (oop goops)) (define-method (area s) (* s s)) (area 3)",
        "9",
    );
    let program =
        Files::one("(use-modules (oop goops)) (+ 1 2) (define-method (+ (a <string>) b) a)")
            .expand()
            .program;
    assert!(
        program
            .variables
            .iter()
            .any(|(_, variable)| variable.name.as_str() == "+" && variable.assigned)
    );
}

#[test]
fn cond_expand_allows_for_every_system() {
    let text = |feature| {
        format!(
            "(define x #f) (define y #f) (cond-expand ({feature} (set! x #t)) (else (display 1))) y"
        )
    };
    assert_eq!(mentioned(&Files::one(&text("chicken")).expand()), "x");
    assert_eq!(
        mentioned(&Files::one(&text("added-by-a-flag")).expand()),
        "x"
    );
    let for_guile = format!("(use-modules (ice-9 match)) {}", text("chicken"));
    assert_eq!(mentioned(&Files::one(&for_guile).expand()), "");
    gives(
        "(cond-expand (chicken 1) ((and r7rs (not guile) (library (scheme char))) 2) (else 3))",
        "2",
    );
    let imported = "(define-library (a) (import (scheme base)) (cond-expand (chibi (import (b))) (else (begin (define (errno) 0)))))";
    assert_eq!(mentioned(&Files::one(imported).expand()), "errno");
    let disputed = "(cond-expand (chicken (define-syntax m (syntax-rules () ((_ v) (set! v 1)))))
                                 (else (define-syntax m (syntax-rules () ((_ v) v)))))
                    (define (f a) (m a))";
    assert_eq!(mentioned(&Files::one(disputed).expand()), "a");
}

#[test]
fn a_macro_that_its_own_transformer_uses_is_not_used_early() {
    let text = "(use-modules (srfi srfi-1)) (define-syntax m (unknown (if (m) 1 2)))";
    let problems = Files::one(text).expand().problems;
    assert!(
        problems
            .iter()
            .all(|it| !it.message.contains("further down"))
    );
}

#[test]
fn only_a_script_must_define_a_macro_before_its_use() {
    let is_reported = |heading: &str| {
        let text =
            format!("{heading} (define (f) (twice 1)) (define-syntax-rule (twice x) (* 2 x))");
        let problems = Files::one(&text).expand().problems;
        problems
            .iter()
            .any(|it| it.message.contains("further down"))
    };
    assert!(is_reported("(use-modules (srfi srfi-1))"));
    assert!(!is_reported("(define-module (m))"));
}
