//! Completion, definition and hover where a text names other files. `$0` marks the cursor.

use serde_json::{Value, json};

use crate::client::{Client, bytes};
use crate::project::{Project, list};

const FILES: &[(&str, &str)] = &[
    (
        "shapes/plane.sld",
        ";; Flat shapes.\n(define-library (shapes plane)\n  (export zircle (rename square zquare))
          (import (scheme base)) (begin (define (zircle) 1) (define (zecret) 2)))",
    ),
    (
        "shapes/solid.sld",
        "(define-library (shapes solid) (export zube list) (import (only (scheme base) begin define))
          (begin (define zube 1) (define list 2)))",
    ),
    (
        "tools/text.scm",
        "(define-module (tools text)\n  #:export (ywrap (inner . youter)))
(define (ywrap) 1)\n(define (inner) 2)\n;; Pads.\n(define-public (ypad) 3)\n",
    ),
    ("parts/body.scm", "(define body 1)"),
    ("parts/notes.txt", ""),
];

/// One server for many texts of `main.scm`.
struct Typist {
    client: Client,
    _project: Project,
}

impl Typist {
    fn new() -> Typist {
        let _project = Project::new(FILES);
        let client = Client::start(&_project);
        Typist { client, _project }
    }

    fn ask(&mut self, method: &str, marked: &str) -> Value {
        self.client.open_text("main.scm", &marked.replace("$0", ""));
        self.client.settled("main.scm");
        let at = self
            .client
            .at_offset("main.scm", marked.find("$0").unwrap());
        let answer = self.client.request(&format!("textDocument/{method}"), at);
        self.client.close("main.scm");
        answer
    }

    fn labels(&mut self, marked: &str) -> Vec<String> {
        let found = self.ask("completion", marked);
        let label = |item: &Value| item["label"].as_str().unwrap().to_owned();
        list(&found["items"]).iter().map(label).collect()
    }

    /// The text once the best item is accepted.
    fn accept(&mut self, marked: &str) -> String {
        let (found, before) = (self.ask("completion", marked), marked.replace("$0", ""));
        let (item, mut text) = (&found["items"][0], before.clone());
        assert!(item.is_object(), "nothing for {marked}");
        // An import stands before the name, so the name's range holds until it is made.
        for edit in [&item["textEdit"], &item["additionalTextEdits"][0]] {
            if let Some(new) = edit["newText"].as_str() {
                text.replace_range(bytes(&before, &edit["range"]), new);
            }
        }
        text
    }

    fn definitions(&mut self, marked: &str) -> Vec<String> {
        let found = self.ask("definition", marked);
        self.client.places(&found)
    }

    fn hover(&mut self, marked: &str) -> String {
        let found = self.ask("hover", marked);
        let text = found["contents"]["value"].as_str().unwrap_or_default();
        text.replace(&self.client.uri(""), "")
    }
}

#[test]
fn library_names_are_completed() {
    let mut typist = Typist::new();
    assert_eq!(typist.labels("(import (shapes $0))"), ["plane", "solid"]);
    for (typed, completed) in [
        ("(import (shap$0))", "(import (shapes plane))"),
        ("(import (scheme wr$0", "(import (scheme write"),
        (
            "(import (only (sha$0 solid) a))",
            "(import (only (shapes solid) a))",
        ),
        (
            "(import (scheme base) sol$0)",
            "(import (scheme base) (shapes solid))",
        ),
        ("(import shapes.s$0)", "(import shapes.solid)"),
        ("(use srfi-26$0)", "(use srfi-26)"),
        ("(use-modules (tools t$0))", "(use-modules (tools text))"),
        (
            "(use-modules ((ice-9 mat$0)))",
            "(use-modules ((ice-9 match)))",
        ),
        (
            "(use-modules (srfi srfi-26$0))",
            "(use-modules (srfi srfi-26))",
        ),
        (
            "(define-module (a) #:use-module (too$0))",
            "(define-module (a) #:use-module (tools text))",
        ),
    ] {
        assert_eq!(typist.accept(typed), completed);
    }
}

#[test]
fn the_names_that_a_library_exports_are_completed() {
    let mut typist = Typist::new();
    for (typed, labels) in [
        (
            "(import (only (shapes plane) $0))",
            &["zircle", "zquare"][..],
        ),
        ("(import (except (shapes plane) zircle z$0", &["zquare"]),
        ("(import (rename (shapes solid) (z$0 a)))", &["zube"]),
        (
            "(import (only (scheme write) write-sh$0))",
            &["write-shared"],
        ),
        (
            "(use-modules ((tools text) #:select ($0)))",
            &["youter", "ypad", "ywrap"],
        ),
        (
            "(define-module (a) #:autoload (tools text) (yp$0))",
            &["ypad", "ywrap"],
        ),
    ] {
        assert_eq!(typist.labels(typed), labels, "{typed}");
    }
}

#[test]
fn paths_are_completed() {
    let mut typist = Typist::new();
    assert_eq!(
        typist.labels("(include \"$0\")"),
        ["parts/", "shapes/", "tools/"]
    );
    assert_eq!(typist.labels("(load \"parts/$0"), ["body.scm"]);
    assert_eq!(
        typist.accept("(include \"parts/b$0o\")"),
        "(include \"parts/body.scm\")"
    );
    assert!(typist.labels("(display \"parts/$0\")").is_empty());
    assert!(typist.labels("(include \"parts/\"$0)").is_empty());
}

#[test]
fn a_name_brings_its_import() {
    let mut typist = Typist::new();
    for (typed, completed) in [
        (
            "(import (scheme base))\n(zirc$0)",
            "(import (scheme base) (shapes plane))\n(zircle)",
        ),
        // The library's `list` would clash with the standard one.
        (
            "(import (scheme base))\n(car zub$0)",
            "(import (scheme base) (only (shapes solid) zube))\n(car zube)",
        ),
        (
            "(import (scheme base) (only (shapes plane) zquare))\n(zirc$0)",
            "(import (scheme base) (only (shapes plane) zquare zircle))\n(zircle)",
        ),
        (
            "(define-library (a)\r\n  (import (scheme base)\r\n          (scheme char))\r\n  (begin (displa$0)))",
            "(define-library (a)\r\n  (import (scheme base)\r\n          (scheme char)\r\n          (scheme write))\r\n  (begin (display)))",
        ),
        (
            "(define-module (a)\n  #:use-module (ice-9 match)\n  #:export (b))\n(ywr$0",
            "(define-module (a)\n  #:use-module (ice-9 match)\n  #:use-module (tools text)\n  #:export (b))\n(ywrap",
        ),
        (
            "(define* (f) (pretty-prin$0))",
            "(use-modules (ice-9 pretty-print))\n(define* (f) (pretty-print))",
        ),
    ] {
        assert_eq!(typist.accept(typed), completed);
    }
    // It is private; and a first import would take the script's default names away.
    assert!(typist.labels("(import (scheme base)) (zecre$0)").is_empty());
    assert!(typist.labels("(zirc$0)").is_empty());
}

#[test]
fn libraries_and_paths_lead_to_their_files() {
    let mut typist = Typist::new();
    for (marked, place) in [
        (
            "(import (only (shapes pl$0ane) zircle))",
            "shapes/plane.sld:2",
        ),
        ("(import $0(shapes solid))", "shapes/solid.sld:1"),
        (
            "(define-module (a) #:use-module ((to$0ols text) #:prefix t:))",
            "tools/text.scm:1",
        ),
        ("(include \"parts/bo$0dy.scm\")", "parts/body.scm:1"),
        ("(load \"parts/bo$0dy\")", "parts/body.scm:1"),
    ] {
        assert_eq!(typist.definitions(marked), [place], "{marked}");
    }
    assert!(
        typist
            .definitions("(display \"parts/bo$0dy.scm\")")
            .is_empty()
    );
    assert!(typist.definitions("'(import (shapes $0plane))").is_empty());
    assert_eq!(
        typist.hover("(import (shapes $0plane))"),
        "`(shapes plane)`: library at [`plane.sld:2`](shapes/plane.sld#L2)\n\n\
         exports `zircle zquare`\n\n```text\nFlat shapes.\n```"
    );
    assert_eq!(
        typist.hover("(import (scheme $0read))"),
        "`(scheme read)`: built-in library\n\nexports `read`"
    );
    assert_eq!(
        typist.hover("(load \"$0parts/body.scm\")"),
        "file [`body.scm:1`](parts/body.scm#L1)"
    );
}

#[test]
fn an_imported_name_comes_with_its_usage_and_comment() {
    let found = Typist::new().ask("completion", "(use-modules (tools text)) (ypa$0)");
    let item = &found["items"][0];
    assert_eq!(
        (&item["detail"], &item["documentation"]),
        (&json!("(ypad)"), &json!("Pads."))
    );
}

#[test]
fn snippets_go_only_to_a_client_that_takes_them() {
    assert_eq!(Typist::new().labels("(lambd$0)")[0], "lambda");
    assert!(
        !Typist::new()
            .labels("(lambd$0)")
            .contains(&"lambda …".to_owned())
    );
    let _project = Project::new(&[]);
    let mut client = Client::spawn(&_project);
    let completion = json!({ "completionItem": { "snippetSupport": true } });
    client.initialize(json!({ "capabilities": { "textDocument": { "completion": completion } } }));
    let found = Typist { client, _project }.ask("completion", "(lambd$0)");
    let snippet = &found["items"][1];
    assert_eq!(snippet["insertTextFormat"], 2);
    assert_eq!(
        snippet["textEdit"]["newText"],
        "lambda (${1:parameter}) ${2:body}"
    );
}

#[test]
fn no_parameter_is_marked_past_the_last() {
    let help = Typist::new().ask("signatureHelp", "(cons 1 2 $0)");
    assert_eq!(list(&help["signatures"][0]["parameters"]).len(), 2);
    assert_eq!(help["activeParameter"], 2);
}
