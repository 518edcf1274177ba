//! Code actions as an editor gets them.

use serde_json::{Value, json};

use crate::client::{Client, bytes, position};
use crate::project::{Project, list};

const LIBRARY: &str = "(define-library (shapes) (export area) (import (scheme base))
  (begin (define (area side) (* side side))))";

/// The actions for a selection of the first `needle` in `main.scm`.
fn actions(client: &mut Client, needle: &str, context: Value) -> Vec<Value> {
    let text = client.text("main.scm");
    let start = text.find(needle).unwrap();
    let mut asked = client.document("main.scm");
    asked["range"] = json!({
        "start": position(text, start),
        "end": position(text, start + needle.len()),
    });
    asked["context"] = context;
    list(&client.request("textDocument/codeAction", asked)).to_vec()
}

fn applied(client: &Client, action: &Value) -> String {
    let (old, uri) = (client.text("main.scm"), client.uri("main.scm"));
    let mut text = old.to_owned();
    for edit in list(&action["edit"]["changes"][uri]).iter().rev() {
        text.replace_range(
            bytes(old, &edit["range"]),
            edit["newText"].as_str().unwrap(),
        );
    }
    text
}

fn settled(files: &[(&str, &str)]) -> (Project, Client) {
    let project = Project::new(files);
    let mut client = Client::start(&project);
    client.open("main.scm");
    client.settled("main.scm");
    (project, client)
}

fn titles(actions: &[Value]) -> Vec<&Value> {
    actions.iter().map(|action| &action["title"]).collect()
}

#[test]
fn importing_a_name_makes_the_program_run() {
    let main = "(import (scheme base) (scheme write))\n(display (area 3))";
    let (project, mut client) = settled(&[("main.scm", main), ("shapes.sld", LIBRARY)]);
    let found = actions(&mut client, "area", json!({ "diagnostics": [] }));
    let wanted = ["Import (shapes)", "Silence `unbound-variable` here"];
    assert_eq!(titles(&found), wanted);
    project.write("main.scm", applied(&client, &found[0]));
    assert_eq!(project.run("run main.scm").stdout, "9");
}

#[test]
fn an_import_hides_no_name_and_needs_no_report() {
    let main = "(define-module (main))\n(define (f) (list (area 3) (length '())))";
    let shapes =
        "(define-module (shapes) #:export (area length))\n(define area 1) (define length 2)";
    let (_project, mut client) = settled(&[("main.scm", main), ("shapes.scm", shapes)]);
    let found = actions(&mut client, "area", json!({ "diagnostics": [] }));
    let header = "(define-module (main)\n  #:use-module ((shapes) #:select (area)))";
    assert!(applied(&client, &found[0]).starts_with(header));
}

#[test]
fn an_unused_import_is_a_grey_hint_that_fails_no_check() {
    let main = "(import (scheme base) (scheme char))\n(newline)";
    let (project, mut client) = settled(&[("main.scm", main)]);
    let report = client.settled("main.scm").remove(0);
    assert_eq!(
        (&report["code"], &report["severity"]),
        (&json!("unused"), &json!(4))
    );
    assert_eq!(project.run("check .").status, 0);
    assert_eq!(project.run("check --deny unused .").status, 1);
    let found = actions(&mut client, "char", json!({ "diagnostics": [report] }));
    assert_eq!(
        applied(&client, &found[0]),
        "(import (scheme base))\n(newline)"
    );
}

#[test]
fn a_definition_that_another_file_reaches_is_used() {
    let module = "(define-module (m) #:export (a))\n(define a 1)\n(define b 2)\n(define c 3)";
    let project = Project::new(&[("m.scm", module), ("test.scm", "(display (@@ (m) b))")]);
    assert_eq!(project.reports("m.scm"), ["m.scm:4:9 unused"]);
}

#[test]
fn a_definition_that_another_includer_exports_is_used() {
    let library = |name: &str| {
        format!(
            "(define-library ({name}) (export {name}) (import (scheme base)) (include \"both.scm\"))"
        )
    };
    let project = Project::new(&[
        ("a.sld", &library("a")),
        ("b.sld", &library("b")),
        ("both.scm", "(define a 1)\n(define b 2)"),
    ]);
    assert_eq!(project.reports("."), [""; 0]);
}

#[test]
fn only_the_kinds_that_are_asked_for_come_and_in_the_files_own_style() {
    let main = "(define (f x)\r\n  (display (car x)))\r\n";
    let style = "[*]\nindent_size = 4\n";
    let (_project, mut client) = settled(&[("main.scm", main), (".editorconfig", style)]);
    let mut ask = |kind| {
        actions(
            &mut client,
            "(car x)",
            json!({ "diagnostics": [], "only": [kind] }),
        )
    };
    assert!(ask("quickfix").is_empty() && ask("refactor.inline").is_empty());
    let found = ask("refactor");
    assert_eq!(
        titles(&found),
        ["Extract a variable", "Extract a procedure"]
    );
    assert_eq!(
        applied(&client, &found[0]),
        "(define (f x)\r\n  (let ((value (car x)))\r\n      (display value)))\r\n"
    );
}

#[test]
fn an_at_form_is_not_moved() {
    let main = "#lang at-exp racket
(define (f x) (display (car x)))
(define (g x) (display @list{
                         @x
                           two}))";
    let (_project, mut client) = settled(&[("main.scm", main)]);
    let mut ask = |needle| actions(&mut client, needle, json!({ "diagnostics": [] }));
    assert_eq!(titles(&ask("(car x)")).len(), 2);
    assert_eq!(
        ask(&main[main.find("@list").unwrap()..main.len() - 2]),
        [Value::Null; 0]
    );
}
