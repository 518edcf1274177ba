//! Each feature's shape on the wire. What the answers say is tested in the `ide` crate.

use serde_json::{Value, json};

use crate::client::{Client, bytes};
use crate::project::{Project, list};

const PROGRAM: &str = "\
(import (scheme base))
(define (call-with f count)
  (f count))
(define (double n) (* 2 n))
(define-syntax twice (syntax-rules () ((_ e) (begin e e))))
(twice (call-with double 1))
(define (choose x) (if x 'yes 'no))
(choose #t)
";

fn start(text: &str, capabilities: Option<Value>) -> (Project, Client) {
    let project = Project::new(&[("main.scm", text)]);
    let mut client = if capabilities.is_some() {
        Client::spawn(&project)
    } else {
        Client::start(&project)
    };
    capabilities.map(|capabilities| client.initialize(json!({ "capabilities": capabilities })));
    client.open("main.scm");
    client.settled("main.scm");
    (project, client)
}

fn covered(range: &Value) -> &'static str {
    &PROGRAM[bytes(PROGRAM, range)]
}

fn with(mut parameters: Value, key: &str, value: Value) -> Value {
    parameters[key] = value;
    parameters
}

fn everything() -> Value {
    json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } })
}

#[test]
fn a_modern_client_gets_the_rich_forms() {
    let (_project, mut client) = start(PROGRAM, None);
    assert_eq!(
        client.ask("hover", "main.scm", "f count))")["contents"]["kind"],
        "markdown"
    );
    let link = &client.ask("definition", "main.scm", "f count))")[0];
    let ranges = [
        "originSelectionRange",
        "targetSelectionRange",
        "targetRange",
    ]
    .map(|key| covered(&link[key]));
    assert_eq!(ranges, ["f", "double", "(define (double n) (* 2 n))"]);
    let symbols = client.request("textDocument/documentSymbol", client.document("main.scm"));
    assert_eq!(covered(&symbols[0]["selectionRange"]), "call-with");
    let dead = &client.settled("main.scm")[0];
    assert_eq!(
        (covered(&dead["range"]), &dead["severity"], &dead["tags"]),
        ("'no", &json!(4), &json!([1]))
    );
    assert_eq!(
        dead["relatedInformation"][0]["location"]["uri"],
        client.uri("main.scm")
    );
}

#[test]
fn a_plain_client_gets_the_plain_forms() {
    let (_project, mut client) = start(PROGRAM, Some(json!({})));
    assert_eq!(
        client.ask("hover", "main.scm", "f count))")["contents"]["kind"],
        "plaintext"
    );
    assert_eq!(
        covered(&client.ask("definition", "main.scm", "f count))")[0]["range"]),
        "double"
    );
    assert_eq!(
        client.ask("declaration", "main.scm", "f count))")[0]["range"]["start"],
        json!({ "line": 1, "character": 19 })
    );
    let symbols = client.request("textDocument/documentSymbol", client.document("main.scm"));
    assert_eq!(symbols[0]["location"]["uri"], client.uri("main.scm"));
    let dead = &client.settled("main.scm")[0];
    assert_eq!(
        (dead.get("tags"), dead.get("relatedInformation")),
        (None, None)
    );
    assert_eq!(
        client.ask("signatureHelp", "main.scm", "count))")["signatures"][0]["parameters"][0]["label"],
        "n"
    );
}

#[test]
fn references_highlights_and_rename() {
    let (_project, mut client) = start(
        PROGRAM,
        Some(json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } })),
    );
    let at = client.at("main.scm", "double");
    for (declaration, expected) in [
        (true, &["main.scm:4", "main.scm:6"][..]),
        (false, &["main.scm:6"]),
    ] {
        let found = client.request(
            "textDocument/references",
            with(
                at.clone(),
                "context",
                json!({ "includeDeclaration": declaration }),
            ),
        );
        assert_eq!(client.places(&found), expected);
    }
    let highlights = client.ask("documentHighlight", "main.scm", "double");
    assert!(
        list(&highlights)
            .iter()
            .map(|highlight| &highlight["kind"])
            .eq([3, 2].iter())
    );
    assert_eq!(
        covered(&client.ask("prepareRename", "main.scm", "double")),
        "double"
    );
    let edit = &client.request("textDocument/rename", with(at, "newName", json!("grow")))["documentChanges"]
        [0];
    assert_eq!(
        (&edit["textDocument"]["version"], list(&edit["edits"]).len()),
        (&json!(1), 2)
    );
    let refusal = client.error(
        "textDocument/rename",
        with(client.at("main.scm", "count"), "newName", json!("f")),
    );
    assert_eq!(refusal["code"], -32803);
}

#[test]
fn the_call_hierarchy_follows_flow() {
    let (_project, mut client) = start(PROGRAM, None);
    let double = client.ask("prepareCallHierarchy", "main.scm", "double")[0].clone();
    let incoming = &client.request("callHierarchy/incomingCalls", json!({ "item": double }))[0];
    assert_eq!(
        (
            &incoming["from"]["name"],
            covered(&incoming["fromRanges"][0])
        ),
        (&json!("call-with"), "f")
    );
    let outgoing = client.request(
        "callHierarchy/outgoingCalls",
        json!({ "item": incoming["from"] }),
    );
    assert_eq!(outgoing[0]["to"], double);
}

#[test]
fn help_while_typing() {
    let offsets = json!({ "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } });
    let (_project, mut client) = start(
        PROGRAM,
        Some(json!({ "textDocument": { "signatureHelp": offsets } })),
    );
    let help = client.ask("signatureHelp", "main.scm", "1))");
    assert_eq!(help["signatures"][0]["label"], "(call-with f count)");
    assert_eq!(
        (
            &help["activeParameter"],
            &help["signatures"][0]["parameters"][1]["label"]
        ),
        (&json!(1), &json!([13, 18]))
    );
    let hints = client.request(
        "textDocument/inlayHint",
        with(client.document("main.scm"), "range", everything()),
    );
    assert!(hints[0]["label"].as_str().unwrap().contains("double"));
    let completions = client.ask("completion", "main.scm", "ble 1");
    let item = list(&completions["items"])
        .iter()
        .find(|item| item["label"] == "double")
        .unwrap();
    assert!(covered(&item["textEdit"]["range"]).starts_with("dou"));
}

#[test]
fn the_shape_of_the_text() {
    let (_project, mut client) = start(PROGRAM, None);
    let folds = client.request("textDocument/foldingRange", client.document("main.scm"));
    assert_eq!(folds, json!([{ "startLine": 1, "endLine": 2 }]));
    let positions =
        json!([client.at("main.scm", "2 n")["position"], { "line": 99, "character": 0 }]);
    let ranges = client.request(
        "textDocument/selectionRange",
        with(client.document("main.scm"), "positions", positions),
    );
    assert_eq!(
        (covered(&ranges[0]["parent"]["range"]), list(&ranges).len()),
        ("(* 2 n)", 2)
    );
    let third_line =
        json!({ "start": { "line": 2, "character": 0 }, "end": { "line": 3, "character": 0 } });
    let tokens = client.request(
        "textDocument/semanticTokens/range",
        with(client.document("main.scm"), "range", third_line),
    );
    let places: Vec<_> = list(&tokens["data"])
        .chunks(5)
        .map(|token| &token[..3])
        .collect();
    assert_eq!(json!(places), json!([[2, 3, 1], [0, 2, 5]]));
}

#[test]
fn why_and_expand_macro() {
    let (_project, mut client) = start(PROGRAM, None);
    let chain = &client.request("schemeflow/why", client.at("main.scm", "f count))"))[0];
    assert!(chain["subject"].as_str().unwrap().contains("double"));
    let places = client.places(
        &list(&chain["steps"])
            .iter()
            .map(|step| step["location"].clone())
            .collect(),
    );
    assert_eq!(
        (places[0].as_str(), places.last().unwrap().as_str()),
        ("main.scm:4", "main.scm:3")
    );
    let expanded = client.request(
        "schemeflow/expandMacro",
        client.at("main.scm", "twice (call"),
    );
    assert_eq!(covered(&expanded["range"]), "(twice (call-with double 1))");
    assert_eq!(
        expanded["expansion"]
            .as_str()
            .unwrap()
            .matches("(call-with double 1)")
            .count(),
        2
    );
}

#[test]
fn a_misspelt_name_has_a_quick_fix() {
    let (_project, mut client) = start("(import (scheme base))\n(define (area r) (sqare r))", None);
    let asked = with(
        with(client.document("main.scm"), "range", everything()),
        "context",
        json!({ "diagnostics": [] }),
    );
    let action = &client.request("textDocument/codeAction", asked)[0];
    assert_eq!(
        action["edit"]["changes"][client.uri("main.scm")][0]["newText"],
        "square"
    );
}

#[test]
fn hints_are_refreshed_once_the_full_pass_is_done() {
    let (_project, mut client) = start(
        PROGRAM,
        Some(json!({ "workspace": { "inlayHint": { "refreshSupport": true } } })),
    );
    let request = client.until(|client| {
        client
            .log
            .iter()
            .find(|message| message.get("id").is_some())
            .cloned()
    });
    assert_eq!(request["method"], "workspace/inlayHint/refresh");
}
