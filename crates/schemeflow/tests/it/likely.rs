//! Navigation by the likely reading of unknown names and forms.

use crate::project::Project;

fn next_door() -> Project {
    Project::new(&[
        (
            "a/counter.scm",
            ";; Counts up.\n(define (make-counter start) start)",
        ),
        (
            "a/point.scm",
            "(define-record-type point (make-point x) point?\n(x point-x))",
        ),
        (
            "a/use.scm",
            "(define c (make-counter 1))\n(point-x (nowhere c))",
        ),
        ("a/shadow.scm", "(define (f make-counter) (make-counter 2))"),
        ("b/counter.scm", "(define (make-counter) 0)"),
        ("b/use.scm", "(define c (make-counter))"),
    ])
}

fn ask(project: &Project, question: &str, file: &str, needle: &str) -> Vec<String> {
    project.places(&format!("{question} {}", project.cursor(file, needle)))
}

fn hover(project: &Project, file: &str, needle: &str) -> String {
    let cursor = project.cursor(file, needle);
    project.run(&format!("query hover {cursor}")).stdout
}

#[test]
fn a_name_leads_to_its_nearest_definition_in_another_file() {
    let project = next_door();
    let definition = |file, needle| ask(&project, "definition", file, needle);
    assert_eq!(definition("a/use.scm", "make-counter"), ["a/counter.scm:2"]);
    assert_eq!(definition("b/use.scm", "make-counter"), ["b/counter.scm:1"]);
    assert_eq!(definition("a/use.scm", "point-x"), ["a/point.scm:2"]);
    assert!(definition("a/use.scm", "nowhere").is_empty());
    assert_eq!(
        hover(&project, "a/use.scm", "make-counter"),
        "make-counter: probably (make-counter start) at counter.scm:2, or unknown\nCounts up.\n"
    );
}

#[test]
fn references_join_a_definition_to_the_uses_that_lead_to_it() {
    let project = next_door();
    for file in ["a/counter.scm", "a/use.scm"] {
        assert_eq!(
            ask(&project, "references", file, "make-counter"),
            ["a/counter.scm:2", "a/use.scm:1"]
        );
    }
}

#[test]
fn a_likely_procedure_is_named_and_nothing_is_reported_from_it() {
    let text = "(define (once f x) (f x x))\n(define (inc n) n)\n(their-group (once inc 1))";
    let project = Project::new(&[("main.scm", text)]);
    assert_eq!(
        ask(&project, "definition", "main.scm", "f x x"),
        ["main.scm:2"]
    );
    assert!(hover(&project, "main.scm", "f x x").starts_with("f: inc or unknown\n"));
    assert!(project.reports("main.scm").is_empty());
}

#[test]
fn the_statistics_count_likely_targets_and_each_call_once() {
    let library = |name| {
        format!(
            "(define-library ({name}) (import (scheme base) (their own)) (include \"body.scm\"))"
        )
    };
    let project = Project::new(&[
        ("one.sld", &library("one")),
        ("two.sld", &library("two")),
        (
            "body.scm",
            "(define (once f) (f)) (define (g) 1) (g) (theirs (once g)) (far) (display 1)",
        ),
        ("far.scm", "(define (far) 1)"),
    ]);
    let figures = project.run("check --stats body.scm").stderr;
    assert!(figures.contains("calls with a target: 4 of 5"), "{figures}");
}

#[test]
fn a_procedure_that_code_next_door_makes_is_found() {
    let project = Project::new(&[
        (
            "main.scm",
            "(define get-x (getter 'x))\n(define (f point) (get-x point))",
        ),
        ("getter.scm", "(define (getter key) (accessor key))"),
        (
            "accessor.scm",
            "(define (accessor key)\n(lambda (table) (assq key table)))",
        ),
    ]);
    assert_eq!(
        ask(&project, "definition", "main.scm", "get-x point"),
        ["accessor.scm:2"]
    );
    let hover = hover(&project, "main.scm", "get-x point");
    assert!(
        hover.starts_with("get-x: lambda in accessor or unknown\n"),
        "{hover}"
    );
    let figures = project.run("check --stats main.scm").stderr;
    assert!(figures.contains("calls with a target: 2 of 2"), "{figures}");
}

#[test]
fn nothing_inside_an_unknown_form_is_certain() {
    let text = "(check (let ((a car) (b cdr)) (swap! a b) (a '(1))))
(check (let ((c (try (error \"no\") cdr))) (c '(1))))";
    let project = Project::new(&[("main.scm", text)]);
    for name in ["a '", "c '"] {
        let hover = hover(&project, "main.scm", name);
        assert!(hover.contains("unknown"), "{hover}");
    }
}
