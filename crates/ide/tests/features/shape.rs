use expect_test::expect;
use schemeflow_ide::DocumentSymbol;

use crate::fixture::{Fixture, table};

fn outline(symbols: &[DocumentSymbol]) -> String {
    let show = |symbol: &DocumentSymbol| match &symbol.children[..] {
        [] => format!("{:?} {}", symbol.kind, symbol.name),
        children => format!("{:?} {} [{}]", symbol.kind, symbol.name, outline(children)),
    };
    symbols.iter().map(show).collect::<Vec<_>>().join(", ")
}

fn tokens(fixture: &Fixture) -> String {
    let tokens = fixture
        .analysis
        .semantic_tokens(fixture.cursor.file)
        .into_iter()
        .map(|token| {
            let marks = [(token.declaration, "!"), (token.standard, "*")]
                .map(|(is_set, mark)| if is_set { mark } else { "" });
            format!(
                "{}:{:?}{}",
                fixture.text(token.span),
                token.kind,
                marks.concat()
            )
        });
    tokens.collect::<Vec<_>>().join(" ")
}

fn folds(fixture: &Fixture) -> String {
    let folds = fixture.file().folds().into_iter();
    folds
        .map(|fold| {
            format!(
                "{:?} {}\n",
                fold.kind,
                fixture.text(fold.span).replace('\n', "⏎")
            )
        })
        .collect()
}

fn selections(fixture: &Fixture) -> String {
    let spans = fixture
        .file()
        .selection_ranges(fixture.cursor.offset)
        .into_iter();
    spans.map(|span| fixture.marked([span]) + "\n").collect()
}

fn expansions(fixture: &Fixture) -> String {
    let found = fixture.analysis.expand_macro(fixture.cursor);
    found
        .iter()
        .map(|expansion| format!("{}: {}\n", expansion.name, expansion.text.trim_end()))
        .collect()
}

#[test]
fn document_symbols() {
    table(
        |fixture| outline(&fixture.file().symbols()),
        expect![[r#"
            (define a 1) (define (f x) (define (g) 1) (let () (define h 2) h)) (define i (lambda () 1)) '(define no 1)
                Variable a, Procedure f [Procedure g, Variable h], Procedure i
            (define ((curried a) b) a) (define-values (p . q) (values)) (define-syntax m (syntax-rules ())) (DEFINE (OLD) 1)
                Procedure curried, Variable p, Variable q, Macro m, Procedure OLD
            (define-library (a b) (begin (define x 1)) (cond-expand (chibi (begin (define y 1)))))
                Library (a b) [Variable x, Variable y]
            (define-record-type point (make-point x) point? (x point-x set-x!))
                Record point [Procedure make-point, Procedure point?, Procedure point-x, Procedure set-x!]
            (define-record-type (point make point?) (fields y (mutable x get-x set-x!)))
                Record point [Procedure make, Procedure point?, Procedure get-x, Procedure set-x!]
            (define (unfinished x) (if x⏎(define (later) 1) (define) (define ())
                Procedure unfinished, Procedure later
        "#]],
    );
}

#[test]
fn semantic_tokens() {
    table(
        tokens,
        expect![[r#"
            (define (f x) (let ((if 1)) (car (f if x 'quoted mystery))))
                define:Keyword* f:Procedure! x:Parameter! let:Keyword* if:Variable! car:Procedure* f:Procedure if:Variable x:Parameter
            (define-syntax m (syntax-rules () ((_ e) e))) (define-record-type point (make) point?) (m 1)
                define-syntax:Keyword* m:Macro! syntax-rules:Keyword* e:Parameter! e:Parameter define-record-type:Keyword* point:Record! make:Procedure! point?:Procedure! m:Macro
        "#]],
    );
}

#[test]
fn folding() {
    table(
        folds,
        expect![[r#"
            (import (scheme base)⏎ (scheme write))⏎; one⏎; two⏎⏎; alone⏎(define (f) (g⏎ 1)⏎ (h⏎ 2)) #| a⏎b |#
                Imports (import (scheme base)⏎ (scheme write))
                Comment ; one⏎; two
                Form (define (f) (g⏎ 1)⏎ (h⏎ 2))
                Form (h⏎ 2)
                Comment #| a⏎b |#
            (define (f)⏎ (g⏎⏎(define x 1)
                Form (define (f)⏎ (g
        "#]],
    );
}

#[test]
fn selection_ranges() {
    table(
        selections,
        expect![[r#"
            (a '(b $0c)) d
                (a '(b «c»)) d
                (a '«(b c)») d
                (a «'(b c)») d
                «(a '(b c))» d
                «(a '(b c)) d»
            (a $0 b)
                «(a  b)»
        "#]],
    );
}

#[test]
fn macro_expansion() {
    table(
        expansions,
        expect![[r#"
            (define-syntax inc (syntax-rules () ((_ x) (+ x 1)))) (define-syntax inc2 (syntax-rules () ((_ x) (inc (inc x))))) (inc2 $05)
                inc2: (inc (inc 5))
            (define-syntax inc (syntax-rules () ((_ x) (+ x 1)))) (inc ($0inc 5))
                inc: (+ 5 1)
            ($0car '(1))
                nothing
        "#]],
    );
}

#[test]
fn an_expansion_marks_introduced_names() {
    table(
        expansions,
        expect![[r#"
            (define-syntax swap! (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp))))) (define tmp 1) (define y 2) ($0swap! tmp y)
                swap!: (let ((tmp.1 tmp)) (set! tmp y) (set! y tmp.1))
            (define-syntax swap! (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp))))) (let ((tmp 1) (tmp.1 2)) ($0swap! tmp tmp.1))
                swap!: (let ((tmp.1.1 tmp)) (set! tmp tmp.1) (set! tmp.1 tmp.1.1))
            (define-syntax swap! (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp))))) (let ((x 1) (y 2)) ($0swap! x y))
                swap!: (let ((tmp x)) (set! x y) (set! y tmp))
            (import (scheme base) (lib)) (define tmp 1) ($0twice tmp)⏎;- (lib)⏎(define-library (lib) (export twice) (import (scheme base)) (begin (define-syntax twice (syntax-rules () ((_ e) (let ((tmp e)) (+ tmp e)))))))
                twice: (let ((tmp.1 tmp)) (+ tmp.1 tmp))
            (define-syntax inc (syntax-rules () ((_ x) (+ x 1)))) ($0inc (+ 2 3))
                inc: (+ (+ 2 3) 1)
            (define-syntax one (syntax-rules () ((_ x) (list x)))) (let ((list 5)) ($0one 1))
                one: (list.1 1)
        "#]],
    );
}
