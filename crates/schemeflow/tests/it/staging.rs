//! Navigation in code that a program only quotes, and from the fields in a macro's use.

use crate::project::{Output, Project};

/// `#~` reads as this macro's name, and `#$` as its escape.
const STAGER: &str = "(define-module (app stage) #:export (gexp))
(define-syntax gexp
  (syntax-rules (ungexp)
    ((_ (ungexp value)) value)
    ((_ (first . rest)) (cons (gexp first) (gexp rest)))
    ((_ atom) 'atom)))";

const TOOLS: &str = "(define-module (app far tools) #:export (copy with-file))
(define (copy from to) \"Copies a file.\" from)
(define-syntax-rule (with-file (name path) body) (let ((name path)) body))
(define (hidden) 1)";

fn project(main: &str) -> Project {
    let steps = |name: &str| {
        format!("(define-module (app far {name}) #:export (steps))\n(define steps '())")
    };
    Project::new(&[
        ("main.scm", &format!("(use-modules (app stage))\n{main}")),
        ("app/stage.scm", STAGER),
        ("app/far/tools.scm", TOOLS),
        ("app/far/make.scm", &steps("make")),
        ("app/far/ninja.scm", &steps("ninja")),
        (
            "app/things.scm",
            "(define-module (app things))\n(define-public copy \"a thing\")",
        ),
    ])
}

/// From the first `needle` in the main file.
fn definitions(project: &Project, needle: &str) -> Vec<String> {
    project.places(&format!(
        "definition {}",
        project.cursor("main.scm", needle)
    ))
}

fn hover(project: &Project, needle: &str) -> String {
    let cursor = project.cursor("main.scm", needle);
    project.run(&format!("query hover {cursor}")).stdout
}

#[test]
fn a_staged_name_is_bound_in_its_own_stage_and_an_escape_in_the_outer_one() {
    let project = project(
        "(define out \"host\")
         #~(let ((out (list #$(string-append \"λ\"
                                             out))))
             (let ((twice (lambda (x) x)))
               (twice out) `(,out 1) #$out))",
    );
    assert_eq!(definitions(&project, "out) `"), ["main.scm:3"]);
    assert_eq!(definitions(&project, "out 1"), ["main.scm:3"]);
    assert_eq!(definitions(&project, "out))))"), ["main.scm:2"]);
    assert_eq!(definitions(&project, "twice out"), ["main.scm:5"]);
    assert!(hover(&project, "twice out").contains("(twice x) → non-empty list at main.scm:5"));
}

#[test]
fn another_staged_name_leads_to_the_module_that_exports_it() {
    let project = project("#~(begin (copy 1 2) (hidden) (list 'steps))");
    assert_eq!(definitions(&project, "copy"), ["app/far/tools.scm:2"]);
    assert!(hover(&project, "copy").contains("Copies a file."));
    assert_eq!(definitions(&project, "hidden"), [""; 0]);
    assert_eq!(definitions(&project, "steps"), [""; 0]);
}

#[test]
fn among_exporters_the_one_that_the_form_speaks_of_wins() {
    let project = project(
        "(list 'ninja #~(car steps 1))
         (list 'ninja '(app far make) #~(car steps 2))
         (list #~(car steps 3))",
    );
    let (make, ninja) = ("app/far/make.scm:2", "app/far/ninja.scm:2");
    assert_eq!(definitions(&project, "steps 1"), [ninja]);
    assert_eq!(definitions(&project, "steps 2"), [make]);
    assert_eq!(definitions(&project, "steps 3"), [make, ninja]);
}

#[test]
fn a_macro_of_the_other_stage_binds_its_names() {
    let project = project("#~(with-file (steps \"a\")\n(car steps))");
    assert_eq!(definitions(&project, "steps))"), ["main.scm:2"]);
}

#[test]
fn a_quotation_is_staged_only_if_it_looks_like_code() {
    let project = project("'(copy paste)\n`(lambda (x) (copy x ,1))");
    assert_eq!(definitions(&project, "copy paste"), [""; 0]);
    assert_eq!(definitions(&project, "copy x"), ["app/far/tools.scm:2"]);
}

#[test]
fn so_is_what_a_macro_quotes() {
    let project = project(
        "(define-syntax later (syntax-rules (copy) ((_ copy form) 1) ((_ form) 'form)))
         (later (begin (with-file 1)))
         (later (with-file 2))
         (later copy (begin 3))",
    );
    let tools = ["app/far/tools.scm:3"];
    assert_eq!(definitions(&project, "with-file 1"), tools);
    assert_eq!(definitions(&project, "with-file 2"), [""; 0]);
    assert_eq!(definitions(&project, "copy (begin"), [""; 0]);
}

#[test]
fn staged_code_is_followed_even_if_its_macro_is_missing() {
    let project = project("");
    project.write("main.scm", "(use-modules (absent))\n(list #~(copy 1 2))");
    assert_eq!(definitions(&project, "copy"), ["app/far/tools.scm:2"]);
}

#[test]
fn an_installed_module_is_found_through_the_import_that_names_it() {
    let stager = format!("{STAGER}\n(define modules '((app far tools)))");
    let installed = Project::new(&[("app/stage.scm", &stager), ("app/far/tools.scm", TOOLS)]);
    let project = Project::new(&[("main.scm", "(use-modules (app stage))\n#~(copy 1 2)")]);
    let mut command = project.command();
    command.env("GUILE_LOAD_PATH", &installed.root);
    let output = Output::of(command.args(["query", "definition", "main.scm:2:4"]));
    assert!(
        output.stdout.contains("tools.scm:2:10"),
        "{}",
        output.stdout
    );
}

#[test]
fn a_field_in_a_macros_use_leads_to_its_declaration() {
    let kinds = "(define-module (kinds) #:export (%point point))
        (define-syntax-rule (define-kind name (field default) ...)
          (define-syntax name
            (syntax-rules () ((_ (given value) (... ...)) (let* ((given value) (... ...)) 0)))))
        (define-kind %point
          (x 0)
          (draw #f))
        (define-syntax-rule (point clause ...) (let ((x (lambda () 1))) (x) (%point clause ...)))";
    let main = "(use-modules (kinds))
        (%point (draw (lambda () 1))
                (x 1)
                (other (+ x 1)))
        (point (x 2))
        (%point (x 3 malformed))";
    let project = Project::new(&[("kinds.scm", kinds), ("main.scm", main)]);
    assert_eq!(definitions(&project, "draw"), ["kinds.scm:7"]);
    for field in ["x 1)\n", "x 2", "x 3"] {
        assert_eq!(definitions(&project, field), ["kinds.scm:6"], "{field}");
    }
    // A use of the name is of the value that was given, and an undeclared field is only a binder.
    assert_eq!(definitions(&project, "x 1))"), ["main.scm:3"]);
    assert_eq!(definitions(&project, "other"), ["main.scm:4"]);
}
