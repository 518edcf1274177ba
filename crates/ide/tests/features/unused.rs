//! The hint on what nothing uses, and the removal of imports.

use expect_test::expect;
use schemeflow_ide::{Code, DiagnosticSettings};

use crate::actions::after;
use crate::fixture::{Fixture, table};

fn unused(fixture: &Fixture) -> String {
    let settings = DiagnosticSettings::default();
    let mut reports = fixture.analysis.diagnostics(fixture.cursor.file, &settings);
    reports.retain(|report| report.code == Code::Unused);
    let lines = reports
        .iter()
        .map(|it| format!("«{}» {}", fixture.text(it.span), it.message));
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn local_variables() {
    table(
        unused,
        expect![[r#"
            (define (f p) (let ((a 1) (b 2)) b))
                «a» `a` is never used
            (define (f) (let* ((a 1) (b a)) 0))
                «b» `b` is never used
            (define (f) (define (spin n) (spin n)) (define k 1) 0)
                «spin» `spin` is never used
                «k» `k` is never used
            (define (f) (let ((a 1)) #;a 0)) ; a
                «a» `a` is never used
            (define (f) (let ((_a (read)) (ignored (read))) 0))
                nothing
            (define (f) (let loop ((i 0)) (do ((j 0)) (#t)) (let-values (((a b) (g))) a)))
                nothing
            (use-modules (ice-9 match)) (define (f x) (match x ((a . b) a)))
                nothing
            (use-modules (srfi srfi-71)) (define (f) (let ((a b (values 1 2))) b))
                nothing
            (use-modules (guix gexp)) (define (f) (let ((a 1)) #~(list #$a:bin)))⏎;- (guix gexp)⏎(define-module (guix gexp) #:export (gexp)) (define-syntax-rule (gexp e) 'e)
                nothing
            (define (f) (let ((|| 1)) (list "é" 'λ)))
                «||» `` is never used
            (define (f) (let ((a 1)) (set! a 2)))
                nothing
            (define (f) (let ((a 1)) (mystery)))
                nothing
            (mystery (let ((a 1)) 0))
                nothing
            (define-syntax trace (syntax-rules () ((_ x) #f))) (define (f) (let ((a 1)) (trace a)))
                nothing
            (define-macro (show) 'it) (define (f) (let ((it 1)) (show)))
                nothing
            (define-syntax m (syntax-rules () ((_) (let ((a 1)) 0)))) (m)
                nothing
            (define-syntax with (syntax-rules () ((_ n e) (let ((n 1)) e)))) (with a 0)
                nothing
            (define (f) (let ((a 1)) (cond-expand (mit a) (else 0))))
                nothing
            (define (f) (include "part.scm") (g))⏎;- part.scm⏎$0(define (g) 1)
                nothing
        "#]],
    );
}

#[test]
fn private_definitions() {
    table(
        unused,
        expect![[r#"
            (define-library (l) (export a) (import (scheme base)) (begin (define (a) (b)) (define (b) 1) (define (c) (c))))
                «c» `c` is not exported, and its library never uses it
            (define-module (l) #:export (a)) (define a 1) (define-syntax-rule (m) 1) (define-public b 2) (define (main) 1)
                «m» `m` is not exported, and its library never uses it
            (define-library (l) (export (rename a b)) (import (scheme base)) (begin (define a 1)))
                nothing
            (define-module (l) #:export (m)) (define (helper) 1) (define-syntax-rule (m) (helper))
                nothing
            (define-module (l) #:export (m)) (define (helper) 1) (define-macro (m) '(helper))
                nothing
            (define-module (l) #:export (a)) (define (helper) 1) (define (a x) (eval x (current-module)))
                nothing
            (define-module (l) #:export (a)) (define (helper) 1) (define (a) (mystery))
                nothing
            (define-module (l) #:export (a)) (define (get-b) 1) (define-macro (get n) (list (symbol-append 'get- n))) (define (a) (get b))
                nothing
            (define-module (l)) (define (helper) 1)
                nothing
            (define (helper) 1) (display 2)
                nothing
        "#]],
    );
}

#[test]
fn imports() {
    table(
        unused,
        expect![[r#"
            (import (scheme base) (scheme char) (scheme write)) (display (car '(1)))
                «(scheme char)» nothing that this imports is used
            (import (scheme base) (prefix (scheme char) c:) (prefix (scheme write) w:)) (w:display (+ 1))
                «(prefix (scheme char) c:)» nothing that this imports is used
            (import (scheme base) (only (scheme write) display write)) (display (+ 1))
                «write» `write` is imported and never used
            (define-module (l) #:use-module ((srfi srfi-1) #:select (fold (any . some) (every . all))) #:export (a)) (define a all)
                «fold» `fold` is imported and never used
                «(any . some)» `some` is imported and never used
            (define-module (l) #:use-module (srfi srfi-1) #:re-export (fold))
                nothing
            (define-library (l) (export char-upcase) (import (scheme char)))
                nothing
            (import (scheme base) (scheme char)) (define-syntax m (syntax-rules () ((_) (char-upcase #\a)))) (+ 1)
                nothing
            (import (scheme base) (scheme char)) (cond-expand (mit (char-upcase #\a)) (else 1)) (+ 1)
                nothing
            (use-modules (oop goops) (ice-9 format)) (display 1)
                nothing
            (use-modules (srfi srfi-1)) (primitive-eval (read))
                nothing
            (use-modules (srfi srfi-1)) (define (f) 1)
                nothing
            (import (scheme base) (l)) (+ 1)⏎;- (l)⏎(define-library (l) (export a) (import (scheme base)) (begin (define a (list 1))))
                «(l)» nothing that this imports is used
            (import (scheme base) (l)) (+ 1)⏎;- (l)⏎(define-library (l) (export a) (import (scheme base)) (begin (define a 1) (newline)))
                nothing
            (import (scheme base) (l)) (+ 1)⏎;- (l)⏎(define-library (l) (export a) (import (scheme base)) (begin (define a (newline))))
                nothing
            (use-modules (l)) (display 1)⏎;- (l)⏎(define-module (l) #:export (a)) (define (a) 1)
                «(l)» nothing that this imports is used
            (use-modules (l)) (display 1)⏎;- (l)⏎(define-module (l) #:use-module (oop goops)) (define-method (write (x <pair>) port) 1)
                nothing
            (use-modules (l)) (display 1)⏎;- (l)⏎(define-module (l) #:use-module (k))⏎;- (k)⏎(define-module (k)) (newline)
                nothing
            (use-modules (l) (srfi srfi-1)) (display (m))⏎;- (l)⏎(define-module (l) #:export (m)) (define-macro (m) '(first '(1)))
                nothing
        "#]],
    );
}

#[test]
fn removing_imports() {
    table(
        |fixture| after(fixture, "Remove"),
        expect![[r#"
            (import (scheme base) $0(scheme char) (scheme cxr)) (+ 1)
                (import (scheme base) (scheme cxr)) (+ 1)
                or
                (import (scheme base)) (+ 1)
            (import (scheme base)⏎        $0(scheme char) ; why⏎        (scheme write))⏎(write (+ 1))
                (import (scheme base)
                        ; why
                        (scheme write))
                (write (+ 1))
            (import (scheme base) ; core⏎        $0(scheme char))⏎(+ 1)
                (import (scheme base) ; core
                        )
                (+ 1)
            (use-modules $0(srfi srfi-1))⏎(display 1)
                (display 1)
            (define-module (l)⏎  #:use-module $0(srfi srfi-1)⏎  #:export (a))⏎(define a 1)
                (define-module (l)
                  #:export (a))
                (define a 1)
            (use-modules ((srfi srfi-1) #:select ($0fold any))) (display any)
                (use-modules ((srfi srfi-1) #:select (any))) (display any)
            (library (l) (export) (import $0(rnrs lists)))
                (library (l) (export) (import))
        "#]],
    );
}
