use expect_test::expect;
use schemeflow_ide::{Code, DiagnosticSettings, Severity};

use crate::fixture::{Fixture, reports, table};

fn details(fixture: &Fixture) -> String {
    let mut reports = fixture
        .analysis
        .diagnostics(fixture.cursor.file, &DiagnosticSettings::default());
    fixture.analysis.explain(&mut reports);
    let lines = reports.iter().flat_map(|report| {
        let related = report
            .related
            .iter()
            .map(|step| format!("«{}» {}\n", fixture.text(step.span), step.message));
        let fixes = report
            .fixes
            .iter()
            .map(|fix| fixture.edited([(fix.span, fix.replacement.clone())]) + "\n");
        [format!("{}\n", report.message)]
            .into_iter()
            .chain(related)
            .chain(fixes)
    });
    lines.collect()
}

#[test]
fn a_severity_can_be_set_or_switched_off() {
    let fixture = Fixture::new("(if #f 1 2) (car 1)");
    let severities = [
        (Code::DeadBranch, Some(Severity::Error)),
        (Code::WrongType, None),
    ]
    .into();
    let settings = DiagnosticSettings {
        severities,
        ..DiagnosticSettings::default()
    };
    let reports = fixture.analysis.diagnostics(fixture.cursor.file, &settings);
    let found: Vec<_> = reports
        .iter()
        .map(|report| (report.code, report.severity))
        .collect();
    assert_eq!(found, [(Code::DeadBranch, Severity::Error)]);
}

#[test]
fn related_places_and_fixes() {
    table(
        details,
        expect![[r#"
            (define (f x) (if x 1 2)) (define on (not #f)) (f on)
                never runs in this program: `x` is always #t
                «(not #f)» `#t` is made here
                «(not #f)» bound to `on`
                «on» passed to `f`
                «x» arrives at `x`
            (import (scheme base)) (define (area radius) (sqare raduis))
                `sqare` is not defined or imported; did you mean `square`?
                (import (scheme base)) (define (area radius) (square raduis))
            (import (scheme base)) (display 1)
                `display` is not defined or imported; it is in (scheme write)
                (import (scheme base) (scheme write)) (display 1)
            (import (rnrs base)) (set-car! (list 1) 2)
                `set-car!` is not defined or imported; it is in (rnrs mutable-pairs)
                (import (rnrs base) (rnrs mutable-pairs)) (set-car! (list 1) 2)
            (import (scheme base)) (define (f) (qqq))
                `qqq` is not defined or imported
        "#]],
    );
}

#[test]
fn literal_tests_have_their_own_switch() {
    table(
        |fixture| {
            fixture.reports(&DiagnosticSettings {
                literal_tests: false,
                ..Default::default()
            })
        },
        expect![[r#"
            (if #f 1 2)
                nothing
            (define debug #f) (define level 0) (define (f) (when debug 1) (if (> level 2) 1 0) (if (not debug) 1 2)) (f)
                nothing
            (define (f x) (if x 1 2)) (f #t)
                «2» dead-branch: never runs in this program: `x` is always #t
        "#]],
    );
}

#[test]
fn a_comment_silences_one_form() {
    table(
        reports,
        expect![[r#"
            ; schemeflow: ignore dead-branch⏎(if #f 1 (car 2))⏎(if #f 3 4)
                «(car 2)» wrong-type: `car` needs a pair, but `2` is an integer
                «3» dead-branch: never runs: the test is the constant `#f`
            (if #f 1 2) ; schemeflow: ignore -- kept for debugging⏎(if #f 3 4)
                «3» dead-branch: never runs: the test is the constant `#f`
            (begin (if #f 1 2)⏎  (if #f ; schemeflow: ignore wrong-type, dead-branch⏎ 3 4))
                «1» dead-branch: never runs: the test is the constant `#f`
            (if #f #| schemeflow: ignore |# 1 2)
                nothing
            ; schemeflow: ignore dead-brunch⏎(if #f 1 2)
                «1» dead-branch: never runs: the test is the constant `#f`
            "schemeflow: ignore" (if #f 1 2)
                «1» dead-branch: never runs: the test is the constant `#f`
        "#]],
    );
}

#[test]
fn problems_of_the_text() {
    table(
        reports,
        expect![[r#"
            (define (f x)⏎(if #f 1 2)
                «(» syntax-error: this bracket is never closed: missing `)`
                «1» dead-branch: never runs: the test is the constant `#f`
            (import (scheme base) (no such library)) (anything)
                «(no such library)» unresolved-import: (no such library) was not found
        "#]],
    );
}
