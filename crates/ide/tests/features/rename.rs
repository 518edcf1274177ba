use std::collections::BTreeSet;

use expect_test::expect;
use ir::Span;
use schemeflow_ide::Position;

use crate::fixture::{Fixture, table};

fn to_new(fixture: &Fixture) -> String {
    match fixture.analysis.rename(fixture.cursor, "new") {
        Ok(edits) => fixture.edited(edits.into_iter().map(|edit| (edit.span, edit.replacement))),
        Err(reason) => format!("refused: {reason}"),
    }
}

#[test]
fn the_new_name_is_one_identifier() {
    let fixture = Fixture::new("(define $0old 1)");
    for name in [
        "", "1", "a b", "(a)", "#t", "'a", "a;b", ".", " a", "\"a\"", "|a",
    ] {
        assert!(
            fixture.analysis.rename(fixture.cursor, name).is_err(),
            "{name}"
        );
    }
    for name in ["a->b", "λx", "|a b|", "+a"] {
        assert_eq!(
            fixture.analysis.rename(fixture.cursor, name).unwrap()[0].replacement,
            name
        );
    }
}

#[test]
fn renames() {
    table(
        to_new,
        expect![[r#"
            (define ($0old x) (old x)) (let ((old 1)) old) 'old
                (define (new x) (new x)) (let ((old 1)) old) 'old
            (define (f $0old) old) (define (g new) new)
                (define (f new) new) (define (g new) new)
            (define new 1) (define (f $0old) old) (f new)
                (define new 1) (define (f new) new) (f new)
            (define $0old 1) (define (f new) new) (f old)
                (define new 1) (define (f new) new) (f new)
            (define-syntax m (syntax-rules () ((_ e) (let ((new 1)) (+ new e))))) (let (($0old 2)) (m old))
                (define-syntax m (syntax-rules () ((_ e) (let ((new 1)) (+ new e))))) (let ((new 2)) (m new))
            (define-syntax m (syntax-rules () ((_ e) (let (($0old 1)) (+ old e))))) (let ((new 2)) (m new) (m 1))
                (define-syntax m (syntax-rules () ((_ e) (let ((new 1)) (+ new e))))) (let ((new 2)) (m new) (m 1))
            (define-syntax m (syntax-rules () ((_) (old)))) (define ($0old) 1) (let ((new 1)) (m))
                (define-syntax m (syntax-rules () ((_) (new)))) (define (new) 1) (let ((new 1)) (m))
            (define-syntax m (syntax-rules () ((_ $0old ...) (list old ...))))
                (define-syntax m (syntax-rules () ((_ new ...) (list new ...))))
            (define (f $0old) (mystery old)) 
                (define (f new) (mystery new))
            (define $0old 1) (define (f) (+ old
                (define new 1) (define (f) (+ new
            (define $0old 1) (cond-expand ((and old (or)) (list old 'old `(old ,old))) (else old))
                (define new 1) (cond-expand ((and old (or)) (list new 'old `(old ,new))) (else new))
            (define $0old 1) (define-syntax m (syntax-rules () ((_) (list old 'old)))) (define-syntax n (syntax-rules () ((_) 'old))) (m)
                (define new 1) (define-syntax m (syntax-rules () ((_) (list new 'old)))) (define-syntax n (syntax-rules () ((_) 'old))) (m)
            #!fold-case (define $0OLD 1) (display Old)
                #!fold-case (define new 1) (display new)
            (define-record-type point (make-point x) point? (x $0old)) (old (make-point 1))
                (define-record-type point (make-point x) point? (x new)) (new (make-point 1))
            (import (scheme base) (prefix (only (lib) run) l:)) ($0l:run list)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                (import (scheme base) (prefix (only (lib) new) l:)) (l:new list) ‖ (define-library (lib) (export new (rename stop halt)) (import (scheme base)) (begin (define (new job) (job)) (define (stop) 0)))
            (import (scheme base) (rename (lib) ($0run go))) (go list)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                (import (scheme base) (rename (lib) (new go))) (go list) ‖ (define-library (lib) (export new (rename stop halt)) (import (scheme base)) (begin (define (new job) (job)) (define (stop) 0)))
            (import (scheme base) (rename (lib) (run go))) ($0go list)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                (import (scheme base) (rename (lib) (run new))) (new list)
        "#]],
    );
}

#[test]
fn refuses_a_capture() {
    table(
        to_new,
        expect![[r#"
            (define new 1) (define (f $0old) (+ old new))
                refused: it would capture the `new` at main.scm:1
            (define (f $0old) (let ((new 1)) (+ old new)))
                refused: the `old` at main.scm:1 would be captured by the `new` bound at main.scm:1
            (define (f $0old new) 1)
                refused: `new` is already bound at main.scm:1
            (define $0old 1) (define new 2)
                refused: `new` is already bound at main.scm:1
            (define $0old 1) (new)
                refused: it would capture the `new` at main.scm:1
            (define $0old 1) (define (f new) old)
                refused: the `old` at main.scm:1 would be captured by the `new` bound at main.scm:1
            (define (f) (define $0old 1) (define new 2) 3)
                refused: `new` is already bound at main.scm:1
            (define-syntax m (syntax-rules () ((_ new) (let (($0old 1)) (+ old new))))) (m 1)
                refused: the `old` at main.scm:1 would be captured by the `new` bound at main.scm:1
            (import (scheme base) (rename (lib) (run new))) (define $0old 1)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                refused: it would capture the `new` at main.scm:1
            (import (scheme base) (lib)) (define new 1) ($0run list)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                refused: `new` is already bound at main.scm:1
        "#]],
    );
}

#[test]
fn refuses_what_it_cannot_change() {
    table(
        to_new,
        expect![[r#"
            ($0car '(1))
                refused: `car` is a standard binding
            (define (f $0old) #~(list #$old:bin))
                refused: `old:bin` at main.scm:1 has the name in it
            ($0mystery)
                refused: no definition of `mystery` was found
            (display $01)
                refused: there is no name here to rename
            (define ($0old) 1) (define-macro (m) `(old)) (m)
                refused: the macro `m` may build code from the `old` at main.scm:1
            (define-macro (getter name) `(define (,(symbol-append 'get- name)) ,name)) (define $0old 1) (getter old) (get-old)
                refused: the name `get-old` is made from `old`
            (define-syntax m (lambda (x) (syntax-case x () ((k e) (with-syntax ((it (datum->syntax #'k 'old))) #'(let ((it 1)) e)))))) (m $0old)
                refused: a macro makes the name `old`
            (define ($0old) 1) (define-syntax m (er-macro-transformer (lambda (x r c) (list (r 'old))))) (m)
                refused: the macro `m` may build code from the `old` at main.scm:1
            (define $0old 1) (cond-expand ((or) (let ((new 1)) old)) (else old))
                refused: another system's code has its own `new` at main.scm:1
            (define ($0old) 1) (define-macro (m) `(let ((new 1)) (old))) (m)
                refused: the macro `m` may build code from the `old` at main.scm:1
            (define-macro (m e) `(let ((new 1)) ,e)) (define $0old 1) (m old)
                refused: the macro `m` may build code from the `new` at main.scm:1
            (define $0old 1) (define-thing old)
                refused: what `define-thing` does with the `old` at main.scm:1 is not known
            (define x 0) (define-syntax m (syntax-rules () ((_ v e) (list e (let ((v 1)) e))))) (m $0x x)
                refused: a macro gives the `x` at main.scm:1 more than one meaning
            (import (rnrs)) (define-record-type $0point (fields x)) (make-point 1)
                refused: the name `make-point` is made from `point`
            (import (rnrs)) (define-record-type point (fields x)) ($0make-point 1)
                refused: a macro makes the name `make-point`
            (use-modules (ice-9 optargs)) (define* (f #:key ($0old 1)) old) (f #:old 2)
                refused: callers pass `old` by its keyword
            (import (scheme base) (lib)) ($0halt)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                refused: `halt` is an alias that a library exports; only the name that it stands for can be renamed
        "#]],
    );
}

#[test]
fn prepare_gives_the_name_without_its_prefix() {
    table(
        |fixture| {
            fixture
                .text(fixture.analysis.prepare_rename(fixture.cursor).unwrap())
                .to_owned()
        },
        expect![[r#"
            (import (scheme base) (prefix (lib) l:)) ($0l:run list)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                run
        "#]],
    );
}

/// For each identifier in order, the identifiers that bind it, by their numbers.
fn binding_structure(fixture: &Fixture) -> BTreeSet<(usize, Option<usize>)> {
    let index = &fixture.analysis.expansion.index;
    let starts: BTreeSet<u32> = index
        .occurrences
        .iter()
        .map(|occurrence| occurrence.span.start)
        .collect();
    let starts: Vec<u32> = starts.into_iter().collect();
    let number = |span: Span| starts.partition_point(|&start| start < span.start);
    let occurrences = index.occurrences.iter();
    occurrences
        .map(|found| {
            (
                number(found.span),
                index.bindings[found.binding].binder.map(number),
            )
        })
        .collect()
}

#[test]
fn no_rename_that_is_allowed_changes_what_binds_what() {
    let fixture = Fixture::new(
        "(define a 1)
         (define-syntax m (syntax-rules () ((_ (b c) d) (let ((e a) (b c)) (list e d)))))
         (define (b c . d)
           (define (e) c)
           (let* ((a c) (c a)) (let b ((d d) (e (e))) (b c e)))
           (do ((a a (+ a c)) (d 0 a)) (d a))
           (let-values (((a . c) (e)) ((d) (b a))) (m (e d) (list a e)))
           (guard (a (c a)) (letrec ((c (lambda (d) (c a)))) d)))",
    );
    let before = binding_structure(&fixture);
    let bindings = fixture.analysis.expansion.index.bindings.iter();
    let binders: BTreeSet<Span> = bindings.filter_map(|(_, binding)| binding.binder).collect();
    let mut allowed = 0;
    for binder in &binders {
        let position = Position {
            file: binder.file,
            offset: binder.start,
        };
        for name in ["a", "b", "c", "d", "e", "m", "list"]
            .into_iter()
            .filter(|&name| name != fixture.text(*binder))
        {
            let Ok(edits) = fixture.analysis.rename(position, name) else {
                continue;
            };
            let text = fixture.edited(edits.into_iter().map(|edit| (edit.span, edit.replacement)));
            assert_eq!(binding_structure(&Fixture::new(&text)), before, "{text}");
            allowed += 1;
        }
        assert!(
            fixture.analysis.rename(position, "fresh").is_ok(),
            "{binder:?}"
        );
    }
    assert!(allowed > binders.len());
}

#[test]
fn fields() {
    table(
        to_new,
        expect![[r#"
            (define x 1) (define-record-type point (make-point $0x y) point? (x x-of set-x!) (y y-of))
                (define x 1) (define-record-type point (make-point new y) point? (new x-of set-x!) (y y-of))
            (define-record-type point (make-point $0x new) point? (x x-of) (new new-of))
                refused: the record already has a field `new`
            (import (rnrs)) (define-record-type point (fields (immutable $0x x-of)))
                (import (rnrs)) (define-record-type point (fields (immutable new x-of)))
            (define-syntax define-kind (syntax-rules () ((_ name (field get) ...) (define-syntax name (syntax-rules () ((_ (f v) (... ...)) (let* ((f v) (... ...)) (list f (... ...))))))))) (define-kind box (w box-w) (h box-h)) (box (w 1) (h $0w))
                refused: `w` is a field, which a macro knows by that name
            (import (rnrs)) (define-record-type point (fields $0x))
                refused: the names of the procedures for the field `x` are made from its own
            (import (rnrs)) (define-record-type point (fields (mutable $0x x-of)))
                refused: the names of the procedures for the field `x` are made from its own
            (use-modules (srfi srfi-9)) (define-record-type point (make-point $0x y) point? (x x-of set-x!) (y y-of)) (record-accessor point 'x)
                refused: the field `x` may be reached by its name at main.scm:1
        "#]],
    );
}
