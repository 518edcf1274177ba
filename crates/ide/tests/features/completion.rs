use expect_test::expect;
use schemeflow_ide::Offer;

use crate::fixture::{Fixture, table};

fn best(fixture: &Fixture) -> String {
    let items = fixture
        .analysis
        .completions(fixture.cursor)
        .into_iter()
        .flat_map(|found| found.items);
    let line = |item: schemeflow_ide::Completion| {
        let kind = match item.kind {
            Offer::Name(kind) => format!("{kind:?}"),
            Offer::Snippet(_) => "Snippet".to_owned(),
            other => format!("{other:?}"),
        };
        format!("{} {kind} {}\n", item.name, item.detail.unwrap_or_default())
    };
    items.take(3).map(line).collect()
}

fn names(fixture: &Fixture) -> String {
    let found = fixture.analysis.completions(fixture.cursor);
    let items = found.into_iter().flat_map(|found| found.items);
    let plain = items.filter(|item| !matches!(item.kind, Offer::Snippet(_)));
    Vec::from_iter(plain.take(4).map(|item| item.name)).join(" ")
}

/// The text once each snippet for the best name is accepted.
fn snippets(fixture: &Fixture) -> String {
    let found = fixture.analysis.completions(fixture.cursor).unwrap();
    let best = found
        .items
        .iter()
        .filter(|it| it.name == found.items[0].name);
    let texts = best.filter_map(|item| match &item.kind {
        Offer::Snippet(text) => Some(fixture.edited([(found.span, text.clone())]) + "\n"),
        _ => None,
    });
    texts.collect()
}

#[test]
fn names_in_scope() {
    table(
        best,
        expect![[r#"
            (define (zap) 1) (define (f zed) (let ((zip 1)) (z$0))) (define (g zoo) zoo) (f 'a)
                zip Variable 1
                zed Parameter 'a
                zap Procedure (zap)
            (define (f zzz) (let ((zzz 1)) zz$0)) (f 'outer)
                zzz Variable 1
            (let ((zza 1) (zzb zz$0)) 0)
                nothing
            (let* ((zza 1) (zzb zz$0) (zzc 2)) 0)
                zza Variable 1
            (define-syntax m (syntax-rules () ((_ e) (let ((zzz 1)) e)))) (m zz$0)
                nothing
            (define-syntax m (syntax-rules () ((_ zzz) zz$0)))
                zzz Parameter
            (import (only (scheme base) call-with-values car)) (cwv$0)
                call-with-values Procedure (call-with-values producer consumer)
            (import (only (scheme base) define) (prefix (lib) l:)) (l:$0)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                l:run Procedure (run job)
                l:halt Procedure (stop)
            (define |zz top| 1) zz$0
                |zz top| Variable unknown
        "#]],
    );
}

#[test]
fn unfinished_forms() {
    table(
        best,
        expect![[r#"
            (define (f zza) (let ((zzb 1)) (+ zz$0
                zzb Variable 1
                zza Parameter unknown
            (define (f zza) (let ((zzb 1) (zzc 2)) $0))
                zzb Variable 1
                zzc Variable 2
                zza Parameter unknown
            (define (f zza) (let* ((zzb 1) (zzc zz$0
                zzb Variable 1
                zza Parameter unknown
            (define (f zza) (let ((zzb 1)) (if zz$0)))
                zzb Variable 1
                zza Parameter unknown
            (define (f zza)⏎  (for-each (lambda (zzb) zz$0⏎⏎(define (zzc) 1)
                zzb Parameter unknown
                zza Parameter unknown
                zzc Procedure (zzc)
            (define (f zza) (let loop ((zzb 1)) (cond (($0
                loop Procedure (loop zzb)
                zzb Parameter 1
                zza Parameter unknown
        "#]],
    );
}

#[test]
fn not_in_comments_or_literals() {
    table(
        best,
        expect![[r#"
            (define zzz 1) ; zz$0
                nothing
            (define zzz 1) "zz$0"
                nothing
        "#]],
    );
}

#[test]
fn not_where_a_name_is_made_up() {
    table(
        names,
        expect![[r#"
            (define ta$0
                nothing
            (define ta$0)
                nothing
            (define $0)
                nothing
            (define (ta$0 x) x)
                nothing
            (define (f a ta$0
                nothing
            (define ((f a) ta$0) a)
                nothing
            (define (f . ta$0) 1)
                nothing
            (lambda (a ta$0))
                nothing
            (lambda ta$0)
                nothing
            (let ta$0)
                nothing
            (let ((a 1) (ta$0
                nothing
            (let loop ((ta$0)) 1)
                nothing
            (let-values (((a ta$0) (values 1 2))) a)
                nothing
            (do ((ta$0
                nothing
            (case-lambda ((a) a) ((ta$0
                nothing
            (guard (ta$0
                nothing
            (define-record-type ta$0
                nothing
            (define-syntax m (syntax-rules () ((_ ta$0
                nothing
            (use-modules (ice-9 match)) (match 1 ((a ta$0) 1))
                nothing
            (use-modules (ice-9 optargs)) (define* (f #:key (ta$0 1)) 1)
                nothing
            (define-syntax with (syntax-rules () ((_ v e) (let ((v 1)) e)))) (with ta$0 1)
                nothing
            (import (prefix (scheme base) ta$0))
                nothing
        "#]],
    );
}

#[test]
fn beside_a_binder() {
    table(
        names,
        expect![[r#"
            (define zzz 1) (define y zz$0)
                zzz
            (define zzz 1) (let ((a zz$0
                zzz
            (define zzz 1) (let loop ((a 1)) (zz$0
                zzz
            (define zzz 1) (do ((i 0 zz$0
                zzz
            (define zzz 1) (lambda (a) (list (zz$0
                zzz
            (define zzz 1) (guard (e (zz$0
                zzz
            (define zzz 1) (define-syntax receive (syntax-rules () ((_ (f x)) (f x)))) (receive (list zz$0))
                zzz
            (define zzz 1) (set! zz$0
                zzz
            (use-modules (ice-9 optargs)) (define zzz 1) (define* (f #:key (a zz$0)) 1)
                zzz
            (use-modules (ice-9 match)) (define (zzz? x) x) (match 1 ((? zz$0) 1))
                zzz?
            (define zzz 1) (define (define-variable! a b) a) (define-variable! zz$0 2)
                zzz
        "#]],
    );
}

#[test]
fn not_in_data() {
    table(
        names,
        expect![[r#"
            (define zzz 1) 'zz$0
                nothing
            (define zzz 1) (list '(a (zz$0
                nothing
            (define zzz 1) (quote zz$0)
                nothing
            (define zzz 1) #(zz$0)
                nothing
            (define zzz 1) `(a zz$0)
                nothing
            (define zzz 1) `(a `(b ,(c zz$0)) ,zzz '(,zzz))
                nothing
            (define zzz 1) #;(zz$0)
                nothing
            (define zzz 1) `(a '(,zz$0))
                zzz
            (define zzz 1) `#(,(list zz$0))
                zzz
        "#]],
    );
}

#[test]
fn ranked_by_use() {
    table(
        names,
        expect![[r#"
            (ca$0
                car cadr case case-lambda
            (de$0
                define define-syntax define-record-type delq
            (str$0)
                string-append string? string-length string-ref
            (define (f x) (list (cdddr x) (cdddr x) (cdddr x) (cdddr x) (cdddr x) (cd$0 x)))
                cdddr cdr cddr cdar
            (define (calendar) 1) (define (f cake) (ca$0))
                cake car calendar cadr
            (display le$0)
                length let let* let-values
        "#]],
    );
}

#[test]
fn symbols_that_are_expected() {
    table(
        names,
        expect![[r#"
            (define (make) (lambda (m) (cond ((eq? m 'deposit) 1) ((eq? 'balance m) 2)))) (define acc (make)) (acc 'b$0)
                balance
            (define (make) (lambda (m) (case m ((push pop) 1) ((top) 2)))) (let ((s (make))) (s '$0))
                push pop top
            (define (make) (lambda (m) (case m ((push pop) 1) ((top) 2)))) (let ((s (make))) (s $0))
                'push 'pop 'top s
            (define (obj . args) (let ((m (car args))) (if (memq m '(up down)) 1 2))) (define (send o m . rest) (apply o m rest)) (send obj 'u$0)
                up
            (define (price item) (assq item '((tea . 1) (pie . 2)))) (price '$0
                tea pie
            (define (paint c) (case c ((red) 1) (($0) 2))) (paint 'red) (paint 'green) (paint 'blue)
                blue green
            (define (paint c) (eq? c 'g$0)) (paint 'red) (paint 'green)
                green
            (define (paint c) (memq c '(red $0))) (paint 'red) (paint 'green)
                green
            (define zzz 1) (case (read) ((zz$0) 1))
                nothing
        "#]],
    );
}

#[test]
fn keywords() {
    table(
        names,
        expect![[r#"
            (use-modules (ice-9 optargs)) (define* (f a #:key (width 8) height depth) a) (f 1 #:depth 2 #:$0)
                #:width #:height
            (use-modules (ice-9 optargs)) (define* (f a #:key (width 8) height) a) (apply f 1 #:h$0
                #:height #:width
            (define-module (a) #:ex$0)
                #:export #:re-export #:re-export-and-replace
            (use-modules ((ice-9 match) #:s$0))
                #:select #:version
            (use-modules (ice-9 optargs)) (define* (f a #:$0) a)
                #:optional #:key #:rest #:allow-other-keys
            (use-modules (ice-9 optargs)) (mystery #:tests? #f #:phases 1) (mystery #:ph$0)
                #:phases
        "#]],
    );
}

#[test]
fn fields() {
    table(
        names,
        expect![[r#"
            (define-record-type point (make-point x $0) point? (x x-of) (y y-of))
                y
            (import (rnrs)) (define-record-type point (fields x y $0))
                nothing
            (define-record-type point (make-point x y) point? (x x-of) ($0))
                y
            (define-syntax define-kind (syntax-rules () ((_ name (field get) ...) (define-syntax name (syntax-rules () ((_ (f v) (... ...)) (list v (... ...)))))))) (define-kind box (wide box-wide) (width box-width)) (box (wide 1) (wid$0 2))
                width write-shared with-exception-handler
        "#]],
    );
}

#[test]
fn standard_forms_have_snippets() {
    table(
        snippets,
        expect![[r#"
            (display (let$0))
                (display (let ((${1:name} ${2:value}))
                           ${3:body}))
                (display (let ${1:loop} ((${2:name} ${3:value}))
                           ${4:body}))
            whe$0
                (when ${1:test}
                  ${2:body})
            (let$0 ((a 1)) a)
                nothing
            (import (prefix (scheme base) s:)) (s:lamb$0)
                (import (prefix (scheme base) s:)) (s:lambda (${1:parameter}) ${2:body})
            (define-record-t$0)
                (define-record-type <${1:name}>
                  (make-$1 ${2:field})
                  $1?
                  ($2 $1-$2))
            (import (rnrs)) (define-record-t$0)
                (import (rnrs)) (define-record-type ${1:name}
                                  (fields ${2:field}))
            (define (f when) (when$0))
                nothing
        "#]],
    );
}
