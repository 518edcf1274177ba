//! Every feature at every offset of broken and odd texts: no panic, and no span outside its text.

use ir::{FileId, Span};
use schemeflow_ide::{DiagnosticSettings, Markup, Position};

use crate::actions::indent;
use crate::fixture::Fixture;

const TEXTS: &[&str] = &[
    "",
    "\u{feff}#!fold-case\r(DEFINE (Größe 𝑓) \"😀\" (𝑓 #\\) '|a b|))\r\n(größe λ) ; é",
    ")) (define (f x) (if (car x\n(define) (let ((a) b 1) . c) (lambda) (f . 1) ] \"open",
    "#0=(a . #0#) #;(b) #| c |# #u8(1 x) '() `(,@d ,) #(e) #:f #!eof ' #| open",
    "(define-syntax m (syntax-rules () ((_) (set! m 1)) ((_ (a b) ...) (let ((a b) ...) (m))))) (m (x 1)) m",
    "(define-record-type) (define-record-type p #f #f (x)) (define-record-type (q) (fields)) (define-values x)",
    "(import (prefix (rename (scheme base) (car a)) s:) (only) (nowhere)) (s:a 1) (s:cond (s:else) (1 s:=> 2))",
    "(define-module (m) #:export (f)) (define* ((f) #:key) ((case-lambda)) (1)) ; schemeflow: ignore\n; schemeflow:",
];

fn ask_everything(fixture: &Fixture, position: Position) -> Vec<Span> {
    let analysis = &fixture.analysis;
    let mut spans = fixture.file().selection_ranges(position.offset);
    spans.extend(
        analysis
            .hover(position, Markup::Markdown.into())
            .map(|hover| hover.span),
    );
    let mut targets: Vec<_> = analysis
        .call_items(position)
        .into_iter()
        .map(|item| item.target)
        .collect();
    for item in targets.clone() {
        let calls = [
            analysis.incoming_calls(item.selection),
            analysis.outgoing_calls(item.selection),
        ];
        spans.extend(calls.into_iter().flatten().flat_map(|calls| calls.sites));
    }
    let links = [
        analysis.definition(position),
        analysis.declaration(position),
    ];
    targets.extend(links.into_iter().flatten().flat_map(|links| links.targets));
    assert!(
        targets
            .iter()
            .all(|target| target.form.contains(target.selection))
    );
    spans.extend(
        targets
            .iter()
            .flat_map(|target| [target.form, target.selection]),
    );
    spans.extend(
        analysis
            .why(position)
            .into_iter()
            .flat_map(|chain| chain.steps)
            .map(|step| step.span),
    );
    spans.extend(
        analysis
            .references(position)
            .into_iter()
            .map(|reference| reference.span),
    );
    for selection in fixture
        .file()
        .selection_ranges(position.offset)
        .into_iter()
        .take(2)
    {
        let actions = analysis.refactorings(selection, &indent);
        spans.extend(actions.iter().flat_map(|it| &it.edits).map(|it| it.span));
    }
    spans.extend(analysis.prepare_rename(position));
    spans.extend(
        analysis
            .rename(position, "x")
            .into_iter()
            .flatten()
            .map(|edit| edit.span),
    );
    spans.extend(
        analysis
            .completions(position)
            .map(|completions| completions.span),
    );
    spans.extend(
        analysis
            .expand_macro(position)
            .map(|expansion| expansion.span),
    );
    for signature in analysis
        .signature_help(position)
        .into_iter()
        .flat_map(|help| help.signatures)
    {
        assert!(
            signature
                .parameters
                .into_iter()
                .all(|range| signature.label.get(range).is_some())
        );
    }
    spans
}

fn ask_about_the_file(fixture: &Fixture) -> Vec<Span> {
    let (analysis, file) = (&fixture.analysis, fixture.file());
    let mut reports = analysis.diagnostics(file.id, &DiagnosticSettings::default());
    analysis.explain(&mut reports);
    let mut spans: Vec<Span> = reports.iter().map(|report| report.span).collect();
    for report in &reports {
        let actions = analysis.fixes(report, &reports, &indent);
        spans.extend(actions.iter().flat_map(|it| &it.edits).map(|it| it.span));
    }
    spans.extend(
        reports
            .iter()
            .flat_map(|report| &report.related)
            .map(|step| step.span),
    );
    spans.extend(
        analysis
            .semantic_tokens(file.id)
            .into_iter()
            .map(|token| token.span),
    );
    spans.extend(
        analysis
            .call_graph()
            .edges
            .into_iter()
            .flat_map(|edge| edge.sites),
    );
    let all = Span {
        file: file.id,
        start: 0,
        end: u32::MAX,
    };
    spans.extend(analysis.inlay_hints(all).into_iter().map(|hint| Span {
        end: hint.offset,
        ..all
    }));
    spans.extend(
        file.symbols()
            .into_iter()
            .map(|symbol| symbol.target.selection),
    );
    spans.extend(file.folds().into_iter().map(|fold| fold.span));
    spans
}

fn assert_within(text: &str, spans: Vec<Span>) {
    for span in spans {
        let is_text =
            span.file == FileId(0) && text.get(span.start as usize..span.end as usize).is_some();
        assert!(is_text, "{span:?} in {text}");
    }
}

#[test]
fn every_offset_of_odd_texts() {
    for text in TEXTS {
        let fixture = Fixture::new(text);
        assert_within(text, ask_about_the_file(&fixture));
        for offset in (0..text.len() as u32 + 2).chain([u32::MAX]) {
            assert_within(
                text,
                ask_everything(
                    &fixture,
                    Position {
                        file: FileId(0),
                        offset,
                    },
                ),
            );
        }
    }
}

#[test]
fn every_keystroke_of_a_program() {
    let program = "(define (run f . r)\n  (let loop ((i 0)) (cond ((f i) => car) (else (loop `(,i))))))\n(run not)";
    for end in 0..=program.len() {
        let fixture = Fixture::new(&program[..end]);
        assert_within(&program[..end], ask_about_the_file(&fixture));
        assert_within(
            &program[..end],
            ask_everything(
                &fixture,
                Position {
                    file: FileId(0),
                    offset: end as u32,
                },
            ),
        );
    }
}

#[test]
fn deep_nesting() {
    let depth = syntax::MAX_NESTING - 1;
    let text = format!("'{}x{}", "(begin\n".repeat(depth), ")".repeat(depth));
    let fixture = Fixture::new(&text);
    assert_within(&text, ask_about_the_file(&fixture));
    assert_within(
        &text,
        ask_everything(
            &fixture,
            Position {
                file: FileId(0),
                offset: text.find('x').unwrap() as u32,
            },
        ),
    );
}
