use expect_test::expect;
use schemeflow_ide::{Markup, Style};

use crate::fixture::{Fixture, table};

fn plain(fixture: &Fixture) -> String {
    fixture
        .analysis
        .hover(fixture.cursor, Markup::PlainText.into())
        .map(|hover| hover.text)
        .unwrap_or_default()
}

fn markdown(fixture: &Fixture) -> String {
    fixture
        .analysis
        .hover(fixture.cursor, Markup::Markdown.into())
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
                - (inc n) → integer at main.scm:1
                - (lambda (y) …) → integer at main.scm:2
                - (abs x), a standard procedure
            (define (a) (lambda () 1)) (define (b) (list (lambda () 2) (lambda () 3))) (for-each (lambda (f) $0f) (cons (a) (b)))
                f: lambda in a | lambda:1 2 | lambda:1 3
                - (lambda () 1) in a at main.scm:1
                - (lambda () 2) in b at main.scm:1
                - (lambda () 3) in b at main.scm:1
            (define ($0inc n . more) n) (inc 1)
                inc: (inc n . more) → integer at main.scm:1
            (define (adder n) (lambda (m) m)) ($0(adder 1) 2)
                (adder 1): (lambda (m) …) → integer at main.scm:1
            (define (adder n) (lambda (m) m)) ((adder 1$0) 2)
                (adder 1): (lambda (m) …) → integer at main.scm:1
            (define f (case-lambda ((x) x) ((x y) y))) (f$0 1)
                f: (f x) → integer, (f x y) at main.scm:1
            (define (main) (call/cc (lambda (k) ($0k 1)))) (main)
                k: continuation at main.scm:1
            (use-modules (ice-9 optargs)) (define* (f a #:optional (b 1) #:key c) a) ($0f 1)
                f: (f a #:optional (b 1) #:key c) → integer at main.scm:1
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
                limit: 10 or unknown, as other files can assign limit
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
                non-empty list of integer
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
fn what_a_procedure_takes_and_returns() {
    table(
        plain,
        expect![[r#"
            (define ($0width text) (+ 2 (string-length text)))
                width: (width text: string) → integer at main.scm:1
            (define (inner v i) (vector-ref v i)) (define ($0outer v i) (inner v i))
                outer: (outer v: vector i: integer) at main.scm:1
            (define ($0size items) (if (null? items) 0 (+ 1 (size (cdr items)))))
                size: (size items: pair|'()) → integer at main.scm:1
            (define ($0call f x) (f x))
                call: (call f: procedure x) at main.scm:1
            (define ($0sign n) (cond ((< n 0) 'minus) ((> n 0) 'plus) (else 'zero)))
                sign: (sign n: number) → 'minus | 'plus | 'zero at main.scm:1
            (define ($0find-one key) (and (symbol? key) (list (symbol->string key))))
                find-one: (find-one key) → pair | #f at main.scm:1
            (define ($0die why) (error "no" why))
                die: (die why) → never returns at main.scm:1
            (define $0f (case-lambda ((s) (string-length s)) ((a b) (car b))))
                f: (f s: string) → integer, (f a b: pair) at main.scm:1
            (use-modules (ice-9 optargs)) (define* ($0f a #:optional (b 1)) (string-append a "s"))
                f: (f a: string #:optional (b 1)) → string at main.scm:1
        "#]],
    );
}

#[test]
fn nothing_is_needed_that_some_call_can_do_without() {
    table(
        plain,
        expect![[r#"
            (define ($0f flag x) (if flag (car x) 0))
                f: (f flag x) at main.scm:1
            (define ($0f k x) (if (null? x) (k 0)) (vector-length x))
                f: (f k x: vector|'()) → integer at main.scm:1
            (define ($0f x) (set! x "s") (string-length x))
                f: (f x) → integer at main.scm:1
            (define ($0f x) (lambda () (car x)))
                f: (f x) → procedure at main.scm:1
            (define ($0f x) (guard (e (#t 0)) (car x)))
                f: (f x) at main.scm:1
            (define (g x) (car x)) (define ($0f x) (g x)) (set! g list)
                f: (f x) at main.scm:1
            (define ($0f x) (mystery (car x)))
                f: (f x) at main.scm:1
            (define ($0f x) (if (string? x) (string-length x) (vector-length x)))
                f: (f x: string|vector) → integer at main.scm:1
        "#]],
    );
}

#[test]
fn containers_show_their_contents() {
    table(
        plain,
        expect![[r#"
            (let ((v (vector 1 2))) (vector-set! v 0 "s") $0v)
                v: vector of (integer | string)
            (let ((v (vector 1 2))) (mystery v) $0v)
                v: unknown, from mystery at main.scm:1
            (let ((p (cons 'a 1))) $0p)
                p: pair (symbol . integer)
            (let ((ages '((ann . 1) (bo . 2)))) $0ages)
                ages: non-empty list of (symbol . integer)
            (use-modules (ice-9 match)) (let ((t (make-hash-table))) (hash-set! t 'a "s") $0t)
                t: hash table from symbol to string
            (define-record-type point (make-point x y) point? (x x-of set-x!) (y y-of)) (let ((p (make-point 1 (read)))) (set-x! p #f) $0p)
                p: record point {x: (integer | #f), y}
            (import (rnrs)) (define-record-type a (fields x)) (define-record-type b (parent a) (fields y)) (let ((r (make-b 1 "s"))) $0r)
                r: record b {x: integer, y: string}
            (define-record-type a (make-a x) a? (x a-x)) (define-record-type b (make-b x) b? (x b-x)) (define (f r) $0r) (f (make-a 1)) (f (make-b "s"))
                r: record a | record b
            (import (scheme base)) (define $0v (vector 1 2)) (define (leak f) (f v))
                v: vector of integer or unknown, as other files can assign v
            (define $0primes '(2 3 5))
                primes: non-empty list of integer or unknown, as other files can assign primes
            (define (f v) $0v) (f (vector 1)) (f (vector 'a)) (f 0)
                v: 0 | vector of (integer | symbol)
        "#]],
    );
}

#[test]
fn procedures_that_look_alike() {
    table(
        plain,
        expect![[r#"
            (define (a) (define (self m) (+ m 1)) self) (define (b) (define (self m) "Doc." (- m)) self) (define (f g) ($0g 1)) (f (a)) (f (b))
                g: self in a | self in b
                - (self m) (+ m 1) in a at main.scm:1
                - (self m) (- m) in b at main.scm:1
            (define (put key g) ($0g 1))⏎(put 'add (lambda (x) (+ x x)))⏎(put 'all (lambda args (car args)))
                g: lambda:2 | lambda:3
                - (lambda (x) (+ x x)) in (put 'add …) at main.scm:2
                - (lambda args (car args)) in (put 'all …) at main.scm:3
            (import (scheme base) (lib)) (define (f g) ($0g)) (f theirs) (f (lambda () 1))⏎;- (lib)⏎(define-library (lib) (export theirs) (import (scheme base)) (begin (define (theirs) 2)))
                g: lambda:1 | theirs
                - (lambda () …) → integer at main.scm:1
                - (theirs) → integer at (lib):1
        "#]],
    );
}

#[test]
fn text_is_shown_as_it_is_written() {
    table(
        plain,
        expect![[r#"
            ($0(lambda args args) 1)
                (lambda args args): (lambda args …) → non-empty list of integer at main.scm:1
            (let ((s "a   b\x41;")) $0s)
                s: "a   b\x41;"
            (display $012)
                nothing
            (display $0"text")
                nothing
            (display '$0red)
                nothing
            (display $0#(1 #\a))
                vector of (integer | char)
        "#]],
    );
}

#[test]
fn places_are_links() {
    let linked = |fixture: &Fixture| {
        let style = Style {
            markup: Markup::Markdown,
            address: &|path| Some(format!("file:///a (b)#/{}", path.display())),
        };
        fixture.analysis.hover(fixture.cursor, style).unwrap().text
    };
    table(
        linked,
        expect![[r#"
            1⏎(define ($0f) 1) (f)
                `f`: `(f) → integer` at [`main.scm:2`](file:///a%20%28b%29%23/main.scm#L2)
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
                - others come from mystery at main.scm:1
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
                greeting: (greeting) → string at main.scm:1
            ;; Adds one.⏎(define (inc n) n) (define (run f) ($0f 1)) (run inc)
                f: (inc n) → integer at main.scm:2
                Adds one.
            ;; Swaps.⏎(define-syntax swap (syntax-rules () ((_ a b) (b a)))) ($0swap 1 -)
                swap: macro, defined at main.scm:2
                - (swap a b)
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
                - (helper) → integer at main.scm:1
                - others come from the broken form at main.scm:1
            (define (helper) 1) (if #f (let ((next helper)) ($0next)) (helper))
                next: (helper) → integer at main.scm:1
            (define (helper) 1) (helper) (mystery (let ((next helper)) ($0next)))
                next: helper or unknown
                - (helper) → integer at main.scm:1
                - others come from mystery at main.scm:1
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
                `` |a`\n#b| ``: `` (|a`\n#b|) → integer `` at `main.scm:3`

                ```text
                <img src=x> [a](b)
                ```
            ($0* 1 2)
                `(* z ...)`: standard procedure from `(scheme base)`

                The product of the numbers.
        "#]],
    );
}

#[test]
fn fields_and_macros() {
    table(
        plain,
        expect![[r#"
            (define-record-type point (make-point x y) point? ($0x x-of set-x!) (y y-of)) (set-x! (make-point 1 2) "s")
                x: field of point, holding (integer | string)
                (x x-of set-x!)
            (define-record-type point (make-point $0x y) point? (x x-of set-x!) (y y-of)) (make-point 1 2) (mystery make-point)
                x: field of point
                (x x-of set-x!)
            (import (rnrs)) (define-record-type point (fields⏎;; Across.⏎$0x (mutable y))) (make-point 1 2)
                x: field of point, holding integer
                Across.
            (define-syntax m (syntax-rules () ((_ a) a) ((_ (k v) body ...) 1))) ($0m 1)
                m: macro, defined at main.scm:1
                - (m a)
                - (m (k v) body ...)
        "#]],
    );
}
