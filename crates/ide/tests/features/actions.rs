//! Code actions. A selection runs from `$0` to `$1`.

use expect_test::expect;
use ir::Span;
use schemeflow_ide::{Action, DiagnosticSettings};

use crate::fixture::{Fixture, table};

pub fn indent(code: &str) -> String {
    indent::piece(code, indent::Style::default(), Vec::new())
}

pub fn applied(fixture: &Fixture, action: &Action) -> String {
    let edits = action.edits.iter();
    fixture.edited(edits.map(|edit| (edit.span, edit.replacement.clone())))
}

pub fn fixes(fixture: &Fixture, within: Span) -> Vec<Action> {
    let settings = DiagnosticSettings {
        sample_data: true,
        ..DiagnosticSettings::default()
    };
    let all = fixture.analysis.diagnostics(within.file, &settings);
    let touched = all
        .iter()
        .filter(|it| it.span.start <= within.end && within.start <= it.span.end);
    let fixes = touched.flat_map(|it| fixture.analysis.fixes(it, &all, &indent));
    fixes.collect()
}

/// The text after each action whose title starts so.
pub fn after(fixture: &Fixture, title: &str) -> String {
    let mut actions = fixes(fixture, fixture.selection);
    actions.extend(fixture.analysis.refactorings(fixture.selection, &indent));
    actions.retain(|action| action.title.starts_with(title));
    let texts: Vec<_> = actions.iter().map(|it| applied(fixture, it)).collect();
    texts.join("\nor\n")
}

#[test]
fn extracting_a_variable() {
    table(
        |fixture| after(fixture, "Extract a variable"),
        expect![[r#"
            (define (f x) (display (+ 1 $0(* x x)$1)))
                (define (f x) (let ((value (* x x)))
                                (display (+ 1 value))))
            (define (f value) (if $0 (read) $1 value 2))
                (define (f value) (let ((value-2 (read)))
                                    (if  value-2  value 2)))
            (define (f x) (if x (+ 1 $0(car x)$1) 0))
                (define (f x) (if x (let ((value (car x)))
                                      (+ 1 value)) 0))
            (define (f x) (lambda (y) (cond ($0(pair? y)$1 1) (else 2))))
                (define (f x) (lambda (y) (let ((value (pair? y)))
                                            (cond (value 1) (else 2)))))
            (define (f x) (let ((a (car x)) (b $0(cdr x)$1)) (cons a b)))
                (define (f x) (let ((value (cdr x)))
                                (let ((a (car x)) (b value)) (cons a b))))
            (define (size t) (if (pair? t) (+ (size (car t)) $0(size (cdr t))$1) 1))
                (define (size t) (if (pair? t) (let ((value (size (cdr t))))
                                                 (+ (size (car t)) value)) 1))
            (define (f) (list (read) $0(read)$1))
                nothing
            (define (f x) (list (car x) $0(begin (set-car! x 1) 2)$1))
                nothing
            (define (f x) (list x $0(begin (set! x 1) 2)$1))
                nothing
            (define (f x) (and x $0(car x)$1))
                nothing
            (define (f x) (or $0(values 1 2)$1))
                nothing
            (define (f let) (+ 1 $0(* 2 3)$1))
                nothing
            (define (f x) '(+ 1 $0(car x)$1))
                nothing
            (define (f x) (mystery (+ 1 $0(car x)$1)))
                nothing
            (define-syntax show (syntax-rules () ((_ e) (list 'e e)))) (show (+ 1 $0(* 2 3)$1))
                nothing
            (define (f x) (+ 1 $0(car x) 2$1))
                nothing
        "#]],
    );
}

#[test]
fn extracting_a_procedure() {
    table(
        |fixture| after(fixture, "Extract a procedure"),
        expect![[r#"
            (define k 2)⏎;; Scales.⏎(define (f x y) (let ((z 1)) $0(let ((w k)) (* y w z y))$1))
                (define k 2)
                (define (extracted y z)
                  (let ((w k)) (* y w z y)))

                ;; Scales.
                (define (f x y) (let ((z 1)) (extracted y z)))
            (define (extracted) 1) (define (f n) (let loop ((i n)) $0(loop (- i 1))$1))
                (define (extracted) 1) (define (extracted-2 loop i)
                                         (loop (- i 1)))

                                       (define (f n) (let loop ((i n)) (extracted-2 loop i)))
            (define-library (l) (export f) (import (scheme base))⏎  (begin⏎    (define (f x) $0(values x x)$1)))
                (define-library (l) (export f) (import (scheme base))
                  (begin
                    (define (extracted x)
                      (values x x))

                    (define (f x) (extracted x))))
            (define (f x) (define (g) x) (define (h) $0(g)$1) (h))
                (define (extracted g)
                  (g))

                (define (f x) (define (g) x) (define (h) (extracted g)) (h))
            (define (f x) $0(set! x 1)$1 x)
                nothing
            (define (f x) (define g $0(lambda () x)$1) (set! x 1) (g))
                nothing
            (define (f) (define g $0(lambda () (h))$1) (define (h) 1) (g))
                nothing
            (define (f) (define g $0(lambda () (g))$1) (g))
                nothing
            (define (f) $0(define a 1)$1 a)
                nothing
            (define (f) $0(begin (define a 1))$1 a)
                nothing
            (define (f) (let-syntax ((one (syntax-rules () ((_) 1)))) $0(+ (one) 1)$1))
                nothing
            (define (f) (define-syntax one (syntax-rules () ((_) 1))) $0(+ (one) 1)$1)
                nothing
            (define-macro (show) 'it) (define (f it) $0(list (show))$1)
                nothing
            (define-syntax m (syntax-rules () ((_ e) (begin (newline) e)))) (define (f x) $0(m x)$1)
                nothing
            (define-syntax m (syntax-rules () ((_ n) (begin (newline) (define n 1))))) $0(m x)$1 x
                nothing
            (define-syntax m (syntax-rules () ((_ n) (begin (define-syntax n (syntax-rules () ((_) 1))) 2)))) (define (f) $0(m x)$1 (x))
                nothing
            (define (f x) $0(mystery x)$1)
                nothing
            (library (l) (export) (import (rnrs)) (display 1) (display $0(+ 1 2)$1))
                nothing
        "#]],
    );
}

#[test]
fn inlining_a_variable() {
    table(
        |fixture| after(fixture, "Inline"),
        expect![[r#"
            (define (f x) (let (($0a (read))) (display (+ a x))))
                (define (f x) (display (+ (read) x)))
            (define (f x) (let ((a 2) (b (read))) (* $0a a b)))
                (define (f x) (let ((b (read))) (* 2 2 b)))
            (define (f x) (let* (($0a (read)) (b (list a))) b))
                (define (f x) (let* ((b (list (read)))) b))
            (define (f x)⏎  (define $0a (car x))⏎  (define b (+ a 1))⏎  b)
                (define (f x)
                  (define b (+ (car x) 1))
                  b)
            (define (f x) (let (($0y x)) (case y ((1) `(y ,y)) (else y))))
                (define (f x) (case x ((1) `(y ,x)) (else x)))
            (define (f x) (let (($0g (lambda (n) (+ n x)))) (if x (g 1) 0)))
                (define (f x) (if x ((lambda (n) (+ n x)) 1) 0))
            (define (f x) (let (($0a 1)) (define b a) b))
                (define (f x) (let () (define b 1) b))
            (define (f) (let (($0a (read))) (list a a)))
                nothing
            (define (f) (let (($0a "text")) (eq? a a)))
                nothing
            (define (f) (let (($0a (read))) (newline) a))
                nothing
            (define (f) (let (($0a (read)) (b (read))) (list a b)))
                nothing
            (define (f x) (let (($0a (read))) (if x a 0)))
                nothing
            (define (f) (let (($0a (list 1))) (lambda () a)))
                nothing
            (define (f) (let (($0a (values 1 2))) a))
                nothing
            (define (f) (let (($0a 1)) (set! a 2) a))
                nothing
            (define (f x) (let (($0a x)) (set! x 2) a))
                nothing
            (define (f x) (let (($0a x)) (lambda (x) a)))
                nothing
            (define (f x) (let (($0a x) (x 1)) (+ a x)))
                nothing
            (define-syntax show (syntax-rules () ((_ e) (list 'e e)))) (let (($0a 1)) (show a))
                nothing
            (define-macro (show) 'it) (let (($0it 1)) (list it (show)))
                nothing
            (define (f) (let loop (($0a 1)) (loop a)))
                nothing
            (define $0a 1) (display a)
                nothing
        "#]],
    );
}

#[test]
fn removing_a_dead_branch() {
    table(
        |fixture| after(fixture, "Remove the dead"),
        expect![[r#"
            (define (f x) (let ((l (list x))) (if (pair? l) (car l) $0'none)))
                (define (f x) (let ((l (list x))) (car l)))
            (define (f x) (if (list (read)) 1 $02))
                (define (f x) (begin
                                (list (read))
                                1))
            (define (f x) (let ((n 1)) (cond (x 1) ((string? n) $02) (else 3))))
                (define (f x) (let ((n 1)) (cond (x 1) (else 3))))
            (define (f x) (let ((n 1)) (cond (x 1) ((number? n) 2) (else $03))))
                (define (f x) (let ((n 1)) (cond (x 1) ((number? n) 2))))
            (define (f x) (let ((n 1)) (cond ((number? n) 2) $0(x 1) (else 3))))
                (define (f x) (let ((n 1)) (cond ((number? n) 2))))
            (define (f x) (case (if x 'a 'b) ((a) 1) ((c) $02) ((b) 3)))
                (define (f x) (case (if x 'a 'b) ((a) 1) ((b) 3)))
            (define (f x) (or (list x) $0(car x)))
                (define (f x) (or (list x)))
            (define (f x) (when (not (list? '())) 1) (unless 1 $0(newline)) x)
                (define (f x) (when (not (list? '())) 1) x)
            (define (f x) (unless 1 $0(newline)))
                nothing
            (define (f x) (cond (x 1) ((not (list (read))) $02) (else 3)))
                nothing
            (define-syntax show (syntax-rules () ((_ e) (list 'e e)))) (define (f) (show (if 1 2 $03)))
                nothing
        "#]],
    );
}

#[test]
fn silencing_a_report() {
    let silenced = |fixture: &Fixture| {
        let text = after(fixture, "Silence");
        assert_eq!(crate::fixture::reports(&Fixture::new(&text)), "");
        text
    };
    table(
        silenced,
        expect![[r#"
            (define (f)⏎  (display (car $05)))
                (define (f)
                  ;; schemeflow: ignore wrong-type
                  (display (car 5)))
            (list 1⏎      2 (car $05))
                (list 1
                      2 #| schemeflow: ignore wrong-type |# (car 5))
            (define (f) "two⏎lines" (car $05))
                (define (f) "two
                lines" #| schemeflow: ignore wrong-type |# (car 5))
            (define (f) $0(car 5)
                nothing
        "#]],
    );
}
