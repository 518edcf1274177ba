//! `syntax-rules`.

use crate::support::{gives, reports};

#[track_caller]
fn with_rules(rules: &str, text: &str, expected: &str) {
    gives(
        &format!("(define-syntax m (syntax-rules {rules})) {text}"),
        expected,
    );
}

#[test]
fn hygiene_holds_both_ways() {
    with_rules(
        "() ((_ a b) (let ((t a)) (if t t b)))",
        "(let ((t 5) (if list)) (m #f t))",
        "5",
    );
    gives(
        "(let ((x 'outer)) (let-syntax ((m (syntax-rules () ((_) x)))) (let ((x 'inner)) (m))))",
        "outer",
    );
    with_rules(
        "() ((_ get v) (begin (define hidden v) (define (get) hidden)))",
        "(m a 1) (m b 2) (list (a) (b))",
        "(1 2)",
    );
}

#[test]
fn literals_match_by_binding() {
    with_rules(
        "(in) ((_ in) 'literal) ((_ x) 'other)",
        "(list (m in) (let ((in 1)) (m in)))",
        "(literal other)",
    );
    with_rules(
        "(_) ((m _) 'literal) ((m x) 'other)",
        "(list (m _) (m 1))",
        "(literal other)",
    );
    with_rules(
        "() ((_ 1 \"a\") 'data) ((_ _ _) 'any)",
        "(list (m 1 \"a\") (m 1 \"b\"))",
        "(data any)",
    );
}

#[test]
fn ellipses() {
    with_rules(
        "() ((_ (a b ...) ...) '((b ... a) ...))",
        "(m (1 2 3) (4))",
        "((2 3 1) (4))",
    );
    with_rules(
        "() ((_ (a ...) ...) '(a ... ...))",
        "(m (1 2) () (3))",
        "(1 2 3)",
    );
    with_rules(
        "() ((_ a ... y z . r) '(z y (a ...) r))",
        "(m 1 2 3 4 . 5)",
        "(4 3 (1 2) 5)",
    );
    with_rules("() ((_ #(a ...)) '#(0 a ...))", "(m #(1 2))", "#(0 1 2)");
    with_rules(
        "() ((_ a ...) '((a a ...) ...))",
        "(m 1 2)",
        "((1 1 2) (2 1 2))",
    );
    with_rules("::: () ((_ a :::) '(a ::: ...))", "(m 1 2)", "(1 2 ...)");
    with_rules("(...) ((_ a ...) '(a ...))", "(m 1 ...)", "(1 ...)");
}

#[test]
fn macros_define_macros() {
    with_rules(
        "() ((_ name f) (define-syntax name (syntax-rules () ((_ x (... ...)) (f x (... ...))))))",
        "(m both list) (both 1 2)",
        "(1 2)",
    );
    gives(
        "(letrec-syntax ((all (syntax-rules () ((_) #t) ((_ a b ...) (if a (all b ...) #f))))) (all 1 2))",
        "#t",
    );
    gives("(define-syntax also if) (also #f 1 2)", "2");
}

#[test]
fn faults_are_reported() {
    let definition = "(import (scheme base)) (define-syntax m (syntax-rules () ((_ 1) 1) ((_ x) (syntax-error \"not one:\" x))))";
    reports(
        &format!("{definition} (m)"),
        &["Syntax at (m): no rule of `m` matches this use"],
    );
    reports(
        &format!("{definition} (m 2)"),
        &["Syntax at (m 2): not one: 2"],
    );
    reports(
        "(define-syntax m (syntax-rules () ((_ a ...) (list a)))) (m 1)",
        &["Syntax at a: malformed `syntax-rules`: `a` needs an ellipsis after it"],
    );
}
