use expect_test::expect;
use schemeflow_ide::Links;

use crate::fixture::{Fixture, table};

fn targets(fixture: &Fixture, links: Option<Links>) -> String {
    let targets = links.into_iter().flat_map(|links| links.targets);
    let lines = targets.map(|target| {
        format!(
            "{} in {}\n",
            fixture.text(target.selection),
            fixture.text(target.form)
        )
    });
    lines.collect()
}

fn references(fixture: &Fixture) -> String {
    let references = fixture.analysis.references(fixture.cursor).into_iter();
    fixture.edited(references.map(|found| {
        let initial = &format!("{:?}", found.access)[..1];
        (
            found.span,
            format!("«{initial} {}»", fixture.text(found.span)),
        )
    }))
}

fn why(fixture: &Fixture) -> String {
    let chains = fixture
        .analysis
        .why(fixture.cursor)
        .into_iter()
        .map(|chain| {
            let steps = chain
                .steps
                .iter()
                .map(|step| format!("  «{}» {}\n", fixture.text(step.span), step.message));
            format!("{}\n{}", chain.subject, steps.collect::<String>())
        });
    chains.collect()
}

#[test]
fn definition() {
    table(
        |fixture| targets(fixture, fixture.analysis.definition(fixture.cursor)),
        expect![[r#"
            (define (twice f) ($0f 1)) (define (inc n) n) (twice inc) (twice (lambda (y) y))
                inc in (define (inc n) n)
                lambda in (lambda (y) y)
            (define (show x) (display $0x)) (show 1) (show (lambda () 2))
                x in x
                lambda in (lambda () 2)
            (define (show x) ($0x)) (show 1) (show (lambda () 2))
                lambda in (lambda () 2)
            (define (show x) (display $0x)) (show show) (show (lambda () 2))
                show in (define (show x) (display x))
                lambda in (lambda () 2)
            (define (twice f) ($0f 1)) (twice abs)
                f in f
            (define (adder n) (lambda (m) m)) ($0(adder 1) 2)
                lambda in (lambda (m) m)
            (use-modules (oop goops)) (define-method (f (x <list>)) 1) (define-method (f x) 2) ($0f 1)
                f in (define-method (f (x <list>)) 1)
                f in (define-method (f x) 2)
            (define limit 10) (display limit$0)
                limit in (define limit 10)
            (let loop ((i 0)) ($0loop i))
                loop in (let loop ((i 0)) (loop i))
            (define (main) (call/cc (lambda (k) ($0k 1)))) (main)
                k in k
            (define-syntax m (syntax-rules () ((_ f) ($0f)))) (m list)
                f in f
            (define-syntax both (syntax-rules () ((_ v a b e) (begin (let ((v a)) e) (let ((v b)) e))))) (both f (lambda () 1) (lambda () 2) ($0f))
                lambda in (lambda () 1)
                lambda in (lambda () 2)
            (define (helper) 1) (define (draft x) (let ((next helper)) ($0next
                helper in (define (helper) 1)
            (import (scheme base) (prefix (lib) l:)) ($0l:halt)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                stop in (define (stop) 0)
            ($0car '(1))
                nothing
        "#]],
    );
}

#[test]
fn declaration() {
    table(
        |fixture| targets(fixture, fixture.analysis.declaration(fixture.cursor)),
        expect![[r#"
            (define (twice f) ($0f 1)) (twice (lambda (y) y))
                f in f
            (define t 1) (define-syntax m (syntax-rules () ((_ e) (let ((t 2)) e)))) (m $0t)
                t in (define t 1)
            (define-syntax m (syntax-rules () ((_) 1))) ($0m)
                m in (define-syntax m (syntax-rules () ((_) 1)))
        "#]],
    );
}

#[test]
fn references_to_names() {
    table(
        references,
        expect![[r#"
            (define $0x 1) (set! x 2) (let ((x x)) x) 'x `(x ,x)
                (define «D x» 1) (set! «W x» 2) (let ((x «R x»)) x) 'x `(x ,«R x»)
            (define t 1) (define-syntax m (syntax-rules () ((_ e) (let ((t 2)) (+ t e))))) (m $0t)
                (define «D t» 1) (define-syntax m (syntax-rules () ((_ e) (let ((t 2)) (+ t e))))) (m «R t»)
            (define-syntax m (syntax-rules () ((_ e) (let (($0t 2)) (+ t e))))) (m 1) (m 2)
                (define-syntax m (syntax-rules () ((_ e) (let ((«D t» 2)) (+ «R t» e))))) (m 1) (m 2)
            (define (helper) 1) (define-syntax unused (syntax-rules () ((_) (helper)))) ($0helper)
                (define («D helper») 1) (define-syntax unused (syntax-rules () ((_) («R helper»)))) («R helper»)
            ($0car (car '((1))))
                («R car» («R car» '((1))))
            (define (f $0x) (mystery x) (if #f x)) (define (g x) (+ x
                (define (f «D x») (mystery «R x») (if #f «R x»)) (define (g x) (+ x
            (import (scheme base) (prefix (only (lib) run) l:)) ($0l:run list)⏎;- (lib)⏎(define-library (lib) (export run (rename stop halt)) (import (scheme base)) (begin (define (run job) (job)) (define (stop) 0)))
                (import (scheme base) (prefix (only (lib) «R run») l:)) («R l:run» list) ‖ (define-library (lib) (export «R run» (rename stop halt)) (import (scheme base)) (begin (define («D run» job) (job)) (define (stop) 0)))
        "#]],
    );
}

#[test]
fn references_on_a_lambda_are_its_calls() {
    table(
        references,
        expect![[r#"
            (define (run job) (job)) (define (other f) (f)) (run ($0lambda () 1)) (other list)
                (define (run job) («R job»)) (define (other f) (f)) (run («D lambda» () 1)) (other list)
            (for-each ($0lambda (x) x) '(1))
                («R for-each» («D lambda» (x) x) '(1))
            ($0define (f) 1) (define g f) (g)
                («D define» (f) 1) (define g f) («R g»)
            (define f ($0case-lambda (() 1))) (f)
                (define f («D case-lambda» (() 1))) («R f»)
            (define f ($0lambda () 1)) (define g f) (g)
                (define f («D lambda» () 1)) (define g f) («R g»)
        "#]],
    );
}

#[test]
fn why_a_value_gets_here() {
    table(
        why,
        expect![[r#"
            (define (make) (lambda () 1)) (define box (list (make))) (define (run job) ($0job)) (run (car box))
                lambda in make
                  «lambda» `lambda in make` is made here
                  «lambda» returned from `make`
                  «(make)» stored by `list`
                  «(car box)» comes out of `car`
                  «(car box)» passed to `run`
                  «job» arrives at `job`
            (define hook #f) (define (fire) $0hook) (set! hook 'loud) (fire)
                'loud
                  «'loud» `'loud` is made here
                  «'loud» assigned to `hook`
                  «hook» arrives at `hook`
                #f
                  «#f» `#f` is made here
                  «#f» bound to `hook`
                  «hook» arrives at `hook`
            (define (run $0job) (job)) (run (lambda () 1))
                lambda:1
                  «lambda» `lambda:1` is made here
                  «lambda» passed to `run`
                  «job» arrives at `job`
            (define (exported x) $0x)
                unknown
                  «exported» unknown code can pass it to `exported`
                  «x» arrives at `x`
        "#]],
    );
}

#[test]
fn references_to_fields() {
    table(
        references,
        expect![[r#"
            (define-record-type point (make-point x y) point? ($0x x-of set-x!) (y y-of)) (define x 1)
                (define-record-type point (make-point «W x» y) point? («D x» x-of set-x!) (y y-of)) (define x 1)
            (define-syntax define-kind (syntax-rules () ((_ name (field get) ...) (define-syntax name (syntax-rules () ((_ (f v) (... ...)) (let* ((f v) (... ...)) (list f (... ...))))))))) (define-kind box ($0w box-w)) (define-kind line (w line-w)) (box (w 1)) (line (w 2)) (box (w 3))
                (define-syntax define-kind (syntax-rules () ((_ name (field get) ...) (define-syntax name (syntax-rules () ((_ (f v) (... ...)) (let* ((f v) (... ...)) (list f (... ...))))))))) (define-kind box («D w» box-w)) (define-kind line (w line-w)) (box («W w» 1)) (line (w 2)) (box («W w» 3))
            (define-syntax define-kind (syntax-rules () ((_ name (field get) ...) (define-syntax name (syntax-rules () ((_ (f v) (... ...)) (let* ((f v) (... ...)) (list f (... ...))))))))) (define-kind box (w box-w) (h box-h)) (box ($0w 1) (h w)) (box (w 3))
                (define-syntax define-kind (syntax-rules () ((_ name (field get) ...) (define-syntax name (syntax-rules () ((_ (f v) (... ...)) (let* ((f v) (... ...)) (list f (... ...))))))))) (define-kind box (w box-w) (h box-h)) (box («D w» 1) (h «R w»)) (box (w 3))
            (import (rnrs)) (define-record-type point (fields (mutable $0x) y))
                (import (rnrs)) (define-record-type point (fields (mutable «D x») y))
        "#]],
    );
}

#[test]
fn definition_of_fields() {
    table(
        |fixture| targets(fixture, fixture.analysis.definition(fixture.cursor)),
        expect![[r#"
            (define x 1) (define-record-type point (make-point $0x y) point? (x x-of set-x!) (y y-of))
                x in (x x-of set-x!)
        "#]],
    );
}
