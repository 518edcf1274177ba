use expect_test::expect;
use schemeflow_ide::Markup;

use crate::fixture::{Fixture, table};

fn plain(fixture: &Fixture) -> String {
    fixture
        .analysis
        .hover(fixture.cursor, Markup::PlainText)
        .map(|hover| hover.text)
        .unwrap_or_default()
}

fn markdown(fixture: &Fixture) -> String {
    fixture
        .analysis
        .hover(fixture.cursor, Markup::Markdown)
        .unwrap()
        .text
}

#[test]
fn procedures() {
    table(
        plain,
        expect![[r#"
            (define (twice f) ($0f 1)) (define (inc n) n) (twice inc)⏎(twice (lambda (y) y)) (twice abs)
                f: inc | lambda:2 | abs
                - (inc n) at main.scm:1
                - (lambda (y) …) at main.scm:2
                - (abs x), a standard procedure
            (define (a) (lambda () 1)) (define (b) (list (lambda () 2) (lambda () 3))) (for-each (lambda (f) $0f) (cons (a) (b)))
                f: lambda in a | lambda:1 | lambda:1
                - (lambda () …) at main.scm:1
                - (lambda () …) at main.scm:1
                - (lambda () …) at main.scm:1
            (define ($0inc n . more) n) (inc 1)
                inc: (inc n . more) at main.scm:1
            (define (adder n) (lambda (m) m)) ($0(adder 1) 2)
                (adder 1): (lambda (m) …) at main.scm:1
            (define (adder n) (lambda (m) m)) ((adder 1$0) 2)
                (adder 1): (lambda (m) …) at main.scm:1
            (define f (case-lambda ((x) x) ((x y) y))) (f$0 1)
                f: (f x) (f x y) at main.scm:1
            (define (main) (call/cc (lambda (k) ($0k 1)))) (main)
                k: continuation at main.scm:1
            (use-modules (ice-9 optargs)) (define* (f a #:optional (b 1) #:key c) a) ($0f 1)
                f: (f a #:optional (b 1) #:key c) at main.scm:1
            (define-record-type point (make-point x) point? (x point-x)) ($0point-x (make-point 1))
                point-x: (point-x record) at main.scm:1
        "#]],
    );
}

#[test]
fn values() {
    table(
        plain,
        expect![[r#"
            (define limit 10) (display $0limit)
                limit: 10 or unknown
                - or unknown, as other files can assign limit
            (define (paint c) $0c) (paint 'red) (paint 'green) (paint #f)
                c: 'green | 'red | #f
            (define (f x) $0x) (f "a\"b") (f #\space) (f 1.5) (f '|two words|)
                x: 1.5 | #\space | '|two words| | "a\"b"
            (let ((names (map symbol->string '(a b)))) $0names)
                names: list of string
            (define (f x) $0x) (f (read))
                x: any datum | eof object
            (define-record-type point (make-point) point?) (let ((p (make-point))) $0p)
                p: record point
            (define (f x) $0x) (f car) (f 1)
                x: car | 1
                - (car pair), a standard procedure
                - 1
            (define (spin) (spin)) $0(spin)
                (spin): never returns
            (display '$0(1 2))
                '(1 2): non-empty list of integer
            $0(define (f x) x)
                (define (f x) x): (f x) at main.scm:1
            $0(define n (+ 1 2))
                (define n (+ 1 2)): integer
            $0(values 1 2)
                (values 1 2): multiple values
            (let ((v (vector 1))) $0(vector-set! v 0 2))
                (vector-set! v 0 2): unspecified
            (display '(a $0b))
                nothing
            ; a $0comment
                nothing
        "#]],
    );
}

#[test]
fn unknown_values_have_a_source() {
    table(
        plain,
        expect![[r#"
            (define (f x) $0x)
                x: unknown, from the unknown callers of f at main.scm:1
            (define (f x) $0x) (f (mystery)) (f f)
                x: f or unknown
                - (f x) at main.scm:1
                - or unknown, from mystery at main.scm:1
            ($0mystery 1)
                mystery: unknown; no definition or import of it was found
            (define (f x) (if (pair? x) $0x 0))
                x: pair
        "#]],
    );
}

#[test]
fn documentation() {
    table(
        plain,
        expect![[r#"
            (define a 1) ; of a⏎;;; Adds one.⏎;;;   Indented.⏎(define ($0inc n) n)
                inc: (inc n) at main.scm:4
                Adds one.
                  Indented.
            ;; Far above.⏎⏎(define ($0inc n) n)
                inc: (inc n) at main.scm:3
            #| Adds one. |#⏎; schemeflow: ignore⏎(define ($0inc n) n)
                inc: (inc n) at main.scm:3
                Adds one.
            (define ($0inc n) "Adds one." n)
                inc: (inc n) at main.scm:1
                Adds one.
            (define ($0greeting) "no docstring")
                greeting: (greeting) at main.scm:1
            ;; Adds one.⏎(define (inc n) n) (define (run f) ($0f 1)) (run inc)
                f: (inc n) at main.scm:2
                Adds one.
            ;; Swaps.⏎(define-syntax swap (syntax-rules () ((_ a b) (b a)))) ($0swap 1 -)
                swap: macro, defined at main.scm:2
                Swaps.
            ($0car '(1))
                (car pair): standard procedure from (scheme base)
                The first part of a pair: the head of a list.
            ($0map car '())
                (map proc list1 list2 ...): standard procedure from (scheme base)
                The list of the procedure's results on corresponding elements.
            ($0if 1 2)
                (if test consequent [alternative]): standard syntax from (scheme base)
                Evaluates the consequent unless the test is #f, and otherwise the alternative.
        "#]],
    );
}

#[test]
fn broken_uncalled_and_dead_code() {
    table(
        plain,
        expect![[r#"
            (define (helper) 1) (define (draft x) (let ((next helper)) ($0next
                next: helper or unknown
                - (helper) at main.scm:1
                - or unknown, from the broken form at main.scm:1
            (define (helper) 1) (if #f (let ((next helper)) ($0next)) (helper))
                next: (helper) at main.scm:1
            (define (helper) 1) (helper) (mystery (let ((next helper)) ($0next)))
                next: helper or unknown
                - (helper) at main.scm:1
                - or unknown, from mystery at main.scm:1
        "#]],
    );
}

#[test]
fn user_text_is_never_markup() {
    table(
        markdown,
        expect![[r#"
            (define (f x) $0x) (f "`[a](http://b) <b>``") (f '|`*c*|)
                `x`: ``` '|`*c*| | "`[a](http://b) <b>``" ```
            ;; ```⏎;; <img src=x> [a](b)⏎(define (|$0a`\n#b|) 1)
                `` |a`\n#b| ``: `` (|a`\n#b|) `` at `main.scm:3`

                ```text
                <img src=x> [a](b)
                ```
            ($0* 1 2)
                `(* z ...)`: standard procedure from `(scheme base)`

                The product of the numbers.
        "#]],
    );
}
