use expect_test::expect;

use crate::fixture::{all_reports, reports, table};

#[test]
fn each_form_with_its_reason() {
    table(
        all_reports,
        expect![[r#"
            (define (f x) (if x 'yes 'no)) (f #t)
                «'no» dead-branch: never runs in this program: `x` is always #t
            (define (f x) (when x (display 1) (display 2))) (f #f)
                «(display 1) (display 2)» dead-branch: never runs in this program: `x` is always #f
            (define (f x) (unless (not x) 1)) (f #f)
                «1» dead-branch: never runs in this program: `x` is always #f
            (define (f a) (or a 'b 'c)) (f "present")
                «'b 'c» dead-branch: never runs in this program: `a` is always "present", and only #f is false
            (define (f a b) (and (pair? a) b 1)) (f 1 2)
                «b 1» dead-branch: never runs in this program: `(pair? a)` is always #f, as `a` is 1
            (define (f a b) (if (and b (string? a)) 1 2)) (f 1 (read))
                «1» dead-branch: never runs in this program: `(string? a)` is always #f, as `a` is 1
            (define (f v) (cond ((number? v) 1) ((procedure? v) 2) (else 3))) (f 1) (f 'name)
                «2» dead-branch: never runs in this program: `(procedure? v)` is always #f, as `v` is 'name here
            (define (f v) (cond ((number? v) 1) ((string? v) 2) (else 3))) (f 1)
                «((string? v) 2) (else 3)» dead-branch: never runs in this program: `(number? v)` is always #t, as `v` is 1
            (define (f v) (cond ((assq v '()) => cdr) (else 3))) (f 1)
                «cdr» dead-branch: never runs in this program: `(assq v '())` is always #f
            (define (f c) (case c ((red) 1) ((gren) 2) (else 3))) (f 'red) (f 'green)
                «2» dead-branch: never runs in this program: `c` is always 'green or 'red
            (define (f c) (case c ((red green) 1) (else 3))) (f 'red) (f 'green)
                «3» dead-branch: never runs in this program: `c` is always 'green or 'red, so an earlier clause matches
            (define (f) (guard (e ((string? e) 1) (else 2)) (raise 'oops))) (f)
                «1» dead-branch: never runs in this program: `(string? e)` is always #f, as `e` is 'oops or a condition
            (define-syntax when-empty (syntax-rules () ((_ x e) (if (null? x) e 0)))) (when-empty '(1) (display 2))
                «(display 2)» dead-branch: never runs in this file: no value that gets to this `when-empty` takes this branch
            (if #f 1 2)
                «1» dead-branch: never runs: the test is the constant `#f`
            (if (not '()) 1 2)
                «1» dead-branch: never runs: the constant `'()` decides the test, and only #f is false
            (if (> 3 2) 1 2)
                «2» dead-branch: never runs: `(> 3 2)` is always #t
            (define (f . o) (if (pair? o) 1 2)) (f (read))
                «2» dead-branch: never runs in this program: `o` is always a non-empty list
            (define (f x) (and x (or x 1)))
                «1» dead-branch: never runs in this file: `x` is never #f here
            (define (f a b) (if (and (pair? a) (pair? b)) 1 2)) (f '(1) '(2))
                «2» dead-branch: never runs in this program: `(and (pair? a) (pair? b))` is always #t
            (if '() 1 2)
                «2» dead-branch: never runs: the test is the constant `'()`, and only #f is false
            (define (f xs) (let ((ys (map - xs))) (if ys 1 0)))
                «0» dead-branch: never runs: `map` returns a list, and every list is true
            (define (f s) (if (string-length s) 1 0))
                «0» dead-branch: never runs: `string-length` returns a number, and every number is true
            (define-library (a) (export g) (import (scheme base)) (begin (define (f x) (if x 1 2)) (define (g) (f #t))))
                «2» dead-branch: never runs in this library: `x` is always #t
        "#]],
    );
}

#[test]
fn only_the_outermost() {
    table(
        all_reports,
        expect![[r#"
            (define (f x) (if x 1 (if x 2 3))) (f #t)
                «(if x 2 3)» dead-branch: never runs in this program: `x` is always #t
        "#]],
    );
}

#[test]
fn silent_on_what_is_true_and_useless() {
    table(
        all_reports,
        expect![[r#"
            (define (f n) (if (number? n) n (error "not a number" n))) (f 4)
                nothing
            (define (die why) (display why) (exit 1)) (define (f n) (if (number? n) n (die "no"))) (f 4)
                nothing
            (define (f n) (cond ((number? n) n) (else (display "no") (raise 'no)))) (f 4)
                nothing
            (define (f) (if #f #f)) (f)
                nothing
            (define (f) (when #f #f)) (f)
                nothing
            (define (spin) (spin)) (define (f x) (spin) (if x 1 2)) (f #t)
                nothing
            (define-syntax m (syntax-rules () ((_ x e) (if x e (display 1))))) (m #t 2)
                nothing
        "#]],
    );
}

#[test]
fn silent_on_what_may_run() {
    table(
        all_reports,
        expect![[r#"
            (if (vector-fill! (vector) 0) 1 2)
                nothing
            (define (f x) (if x 1 2))
                nothing
            (define-syntax m (syntax-rules () ((_ v e) (begin (let ((v #t)) e) (let ((v #f)) e))))) (m on (if on 1 2))
                nothing
            (define-syntax m (syntax-rules () ((_ (i t a b)) (begin (i t a b) b)))) (m (if #t 1 (display 2)))
                nothing
            (define-syntax m (syntax-rules () ((_ v e) (begin (let ((v #t)) e) (mystery (let ((v #f)) e)))))) (m on (if on 1 2))
                nothing
            (define (pick x) (if x 1 2)) (define-macro (m) (pick #f)) (pick #t) (m)
                nothing
        "#]],
    );
}

#[test]
fn silent_on_sample_data() {
    table(
        reports,
        expect![[r#"
            (define (f l) (if (null? l) 0 1)) (f '(1 2))
                nothing
            (define (f l) (if (null? l) 0 1)) (define items (list 1 2)) (f items)
                nothing
            (define (g n) (if (string? n) 0 1)) (define (f n) (g (car n))) (for-each f '((1) (2)))
                nothing
            (define (make) (lambda (m) (case m ((a) 1) ((b) 2)))) (define o (make)) (o 'a)
                nothing
            (define (leaf) (list 'leaf)) (define (f t) (if (eq? (car t) 'leaf) 0 1)) (f (leaf))
                nothing
            (define (f n) (if (> n 0) 0 1)) (define-syntax try (syntax-rules () ((_ e) ((lambda () e))))) (try (f 1))
                nothing
            (if (= 2 2) 3 4)
                nothing
            (if (vector? (make-vector 2)) 3 4)
                nothing
            (cond ((memq 'b '(b)) => car) (else 4))
                nothing
            (if (length (list 1)) 3 4)
                «4» dead-branch: never runs: `length` returns a number, and every number is true
            (define (make) (lambda (m) (case m ((a) 1) ((b) 2)))) (define (b o) (o 'b)) (define (go) ((make) 'a)) (go)
                nothing
        "#]],
    );
}

#[test]
fn silent_on_switches_and_defaults() {
    table(
        reports,
        expect![[r#"
            (define level 2) (define (f) (if (> level 1) 0 1)) (f)
                nothing
            (define debug? #f) (define (f on?) (when on? (display 1))) (define (g) (f debug?)) (g)
                nothing
            (define verbose? (make-parameter #f)) (define (f) (when (verbose?) (display 1))) (f)
                nothing
            (define-syntax log (syntax-rules () ((_ e) (if #f e)))) (define (f) (log (display 1))) (f)
                nothing
            (define (f . o) (if (pair? o) (car o) 0)) (define (g) (f 1)) (g)
                nothing
            (define* (f #:key (width 8)) (if (= width 8) 0 1)) (define (g) (f #:width 1)) (g)
                nothing
            (define f (case-lambda ((a) (f a #f)) ((a b) (if b 0 1)))) (define (g) (f 1 2)) (g)
                nothing
            (define (f width) (or width 8)) (define (g) (f 1)) (g)
                nothing
            (define (f ok?) (if ok? 1 (display "ERROR: wrong result"))) (f #t)
                nothing
        "#]],
    );
}

#[test]
fn silent_on_constants_with_other_spellings() {
    table(
        reports,
        expect![[r#"
            (define trace? false) (define (f) (if trace? 1 2)) (f)
                nothing
            (define tool (let* ((major 2) (patch 0)) (if (zero? patch) major (list major patch))))
                nothing
            (define tool (let ((patch 0)) (lambda () (set! patch 0) (if (zero? patch) 1 2))))
                «2» dead-branch: never runs in this file: `(zero? patch)` is always #t, as `patch` is 0
            (define (f) (let ((found #f)) (if found 1 2)))
                «1» dead-branch: never runs in this file: `found` is always #f
            (define-syntax extras (syntax-rules () ((_) '()))) (define (f x) (if (memq x (extras)) 1 2))
                nothing
            (define-syntax log (syntax-rules () ((_ on? e) (if (and #f on?) e)))) (define (f x) (log x (display 1)))
                nothing
        "#]],
    );
}

#[test]
fn silent_on_precautions() {
    table(
        reports,
        expect![[r#"
            (define-syntax first-or (syntax-rules () ((_ l e) (if (pair? l) (car l) e)))) (define (f x) (first-or (list x) 0))
                nothing
            (define-syntax first-or (syntax-rules () ((_ l e) (if (pair? l) (car l) e)))) (define (f x) (first-or (list x) (f 0)))
                «(f 0)» dead-branch: never runs in this file: no value that gets to this `first-or` takes this branch
            (define (f x) (cond (x 1) ((not x) 2) (else #f)))
                nothing
            (define (f x) (cond (x 1) ((not x) 2) (else (f 3))))
                «(f 3)» dead-branch: never runs in this file: `x` is always #f here
            (define (f x) (cond (x 1) ((not x) 2) (else (display "this cannot happen"))))
                nothing
            (define (closer c) (case c ((#\a) 1) ((#\b) 2) (else 3))) (define (g) (closer #\a)) (g)
                nothing
            (define (fail name) (display name)) (define (f x) (or (pair? (cons x x)) (fail 'cons)))
                nothing
            (define (f s) (if (symbol? s) (symbol->string s) s)) (define (g) (f "a")) (g)
                nothing
            (define (f s) (if (symbol? s) (symbol->string s) s)) (define (g) (f 'a)) (g)
                nothing
            (define (f t) (let ((c (string-ref t 0))) (if (number? c) c 0)))
                «c» dead-branch: never runs in this file: `(number? c)` is always #f, as `c` is a char
        "#]],
    );
}

#[test]
fn what_is_dead_whatever_the_samples_are() {
    table(
        reports,
        expect![[r#"
            (define (f l on?) (if on? l 0)) (f '(1) #t)
                «0» dead-branch: never runs in this program: `on?` is always #t
            (define (f c) (case c ((red) 1) ((gren) 2))) (define (g n) (f 'red) n) (g 1)
                «((gren) 2)» dead-branch: never runs in this program: `c` is always 'red, so an earlier clause matches
            (define (f g) (if (procedure? g) 1 2)) (f car)
                «2» dead-branch: never runs in this program: `g` is always a procedure
            (define (f x) (if (pair? x) (if (string? x) 1 2) 3)) (f '(1))
                «1» dead-branch: never runs in this program: `(string? x)` is always #f, as `x` is a non-empty list of integer
            (define (f . o) (if o 1 2)) (f 1)
                «2» dead-branch: never runs in this program: `o` is always a non-empty list of integer, and only #f is false
            (define (f . o) (and (pair? o) (if (cdr o) 1 2))) (f 1)
                «2» dead-branch: never runs in this program: `(cdr o)` is always '(), and only #f is false
            (define (f a) (or a 'b)) (f #t)
                «'b» dead-branch: never runs in this program: `a` is always #t
            (define on? #f) (define (f) (if (> 3 2) on? 2)) (f)
                «2» dead-branch: never runs: `(> 3 2)` is always #t
        "#]],
    );
}

#[test]
fn what_the_system_decides_is_always_a_switch() {
    table(
        all_reports,
        expect![[r#"
            (use-modules (ice-9 format)) (define a? (cond-expand (guile #t) (else #f))) (if a? 1 2)
                nothing
            (use-modules (ice-9 format)) (cond-expand (guile (define size 8)) (else (define size 4))) (if (= size 8) 1 2)
                nothing
            (use-modules (ice-9 format)) (cond-expand (guile (define (a?) #t)) (else (define (a?) #f))) (if (a?) 1 2)
                nothing
            (use-modules (ice-9 format)) (define a? #t) (if a? 1 2)
                nothing
        "#]],
    );
}
