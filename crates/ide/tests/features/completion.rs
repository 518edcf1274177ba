use expect_test::expect;

use crate::fixture::{Fixture, table};

fn best(fixture: &Fixture) -> String {
    let items = fixture
        .analysis
        .completions(fixture.cursor)
        .into_iter()
        .flat_map(|found| found.items);
    let line = |item: schemeflow_ide::Completion| {
        format!(
            "{} {:?} {}\n",
            item.name,
            item.kind,
            item.detail.unwrap_or_default()
        )
    };
    items.take(3).map(line).collect()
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
                l:halt Procedure (stop)
                l:run Procedure (run job)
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
