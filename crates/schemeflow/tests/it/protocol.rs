//! Each rule of `docs/protocol.md` about lifecycle, ordering and bad messages.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{Project, list};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;
const CANCELLED: i64 = -32800;

const PROGRAM: &str = "(define (call f) (f))\n(define (one) 1)\n(call one)\n";

fn with_program() -> (Project, Client) {
    let project = Project::new(&[("main.scm", PROGRAM)]);
    let mut client = Client::start(&project);
    client.open("main.scm");
    (project, client)
}

fn assert_still_answers(client: &mut Client) {
    assert_eq!(client.definitions("main.scm", "f))"), ["main.scm:2"]);
}

#[test]
fn nothing_is_done_before_initialize() {
    let project = Project::new(&[]);
    let mut client = Client::spawn(&project);
    client.open_text("early.scm", PROGRAM);
    assert_eq!(
        client.error("textDocument/hover", client.at("early.scm", "one"))["code"],
        NOT_INITIALIZED
    );
    for method in ["shutdown", "unheard/of"] {
        assert_eq!(client.error(method, Value::Null)["code"], NOT_INITIALIZED);
    }
    let offered = client.initialize(json!({ "capabilities": {} }));
    assert_eq!(offered.get("diagnosticProvider"), None);
    assert_eq!(client.ask("hover", "early.scm", "one"), Value::Null);
    assert_eq!(
        client.error("initialize", json!({ "capabilities": {} }))["code"],
        INVALID_REQUEST
    );
}

#[test]
fn after_shutdown_only_exit_is_heeded() {
    for parameters in [Value::Null, json!({})] {
        let (_project, mut client) = with_program();
        assert_eq!(client.request("shutdown", parameters), Value::Null);
        assert_eq!(
            client.error("textDocument/hover", client.at("main.scm", "one"))["code"],
            INVALID_REQUEST
        );
        client.notify("exit", Value::Null);
        assert_eq!(client.end(), Some(0));
    }
}

#[test]
fn exit_without_shutdown_is_a_failure() {
    let (_project, mut client) = with_program();
    client.notify("exit", Value::Null);
    assert_eq!(client.end(), Some(1));
}

#[test]
fn the_end_of_input_ends_the_server_after_its_last_answers() {
    let (_project, mut client) = with_program();
    let id = client.begin("textDocument/definition", client.at("main.scm", "f))"));
    client.write(b"Content-Length: 100\r\n\r\n{\"cut\":");
    drop(client.process.stdin.take());
    assert_eq!(client.end(), Some(1));
    let found = client.response(&id);
    assert_eq!(client.places(&found["result"]), ["main.scm:2"]);
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_its_parent() {
    let project = Project::new(&[]);
    let (parent, mut client) = (Client::spawn(&project), Client::spawn(&project));
    client.initialize(json!({ "processId": parent.process.id(), "capabilities": {} }));
    drop(parent);
    assert_eq!(client.end(), Some(1));
}

#[test]
fn a_bad_message_gets_an_error_and_spoils_no_other() {
    let (_project, mut client) = with_program();
    let deep = "[".repeat(100_000);
    let bodies = [
        ("{\"jsonrpc\":", Value::Null, PARSE_ERROR),
        ("", Value::Null, PARSE_ERROR),
        (deep.as_str(), Value::Null, PARSE_ERROR),
        ("[1, 2]", Value::Null, INVALID_REQUEST),
        (
            r#"{"jsonrpc": "2.0", "id": "a"}"#,
            json!("a"),
            INVALID_REQUEST,
        ),
        (
            r#"{"jsonrpc": "1.0", "id": "b", "method": "shutdown"}"#,
            json!("b"),
            INVALID_REQUEST,
        ),
        (
            r#"{"jsonrpc": "2.0", "id": {}, "method": "shutdown"}"#,
            Value::Null,
            INVALID_REQUEST,
        ),
    ];
    for (body, id, code) in bodies {
        client.write_body(body.as_bytes());
        assert_eq!(client.response(&id)["error"]["code"], code);
    }
    for header in ["Content-Length: many\r\n\r\n{}", "Greeting: hello\r\n\r\n"] {
        client.write(header.as_bytes());
        assert_eq!(client.response(&Value::Null)["error"]["code"], PARSE_ERROR);
        assert_still_answers(&mut client);
    }
    client.write_body(br#"{"jsonrpc": "2.0", "id": 77, "result": null}"#);
    client.notify("textDocument/didChange", json!({ "textDocument": 5 }));
    client.notify("$/unheard-of", json!({}));
    assert_eq!(
        client.error("textDocument/hover", json!({ "position": "here" }))["code"],
        INVALID_PARAMS
    );
    assert_eq!(
        client.error("unheard/of", json!({}))["code"],
        METHOD_NOT_FOUND
    );
    assert_eq!(
        client.error("$/unheard-of", json!({}))["code"],
        METHOD_NOT_FOUND
    );
    assert_still_answers(&mut client);
    assert_eq!(client.responses, [] as [Value; 0]);
}

#[test]
fn headers_may_come_in_any_case_and_order() {
    let (_project, mut client) = with_program();
    let body = r#"{"jsonrpc": "2.0", "id": "x", "method": "workspace/symbol", "params": {"query": "one"}}"#;
    let length = body.len();
    client.write(
        format!(
            "Content-Type: application/json\r\ncontent-length:{length}\r\nOther: 1\r\n\r\n{body}"
        )
        .as_bytes(),
    );
    assert_eq!(client.response(&json!("x"))["result"][0]["name"], "one");
}

#[test]
fn an_edit_with_half_a_surrogate_pair_is_not_lost() {
    let (_project, mut client) = with_program();
    let change = json!({ "text": format!("\"HALF\"\n{PROGRAM}") });
    let document = json!({ "uri": client.uri("main.scm"), "version": 2 });
    let parameters = json!({ "textDocument": document, "contentChanges": [change] });
    let message =
        json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": parameters });
    client.write_body(
        message
            .to_string()
            .replace("HALF", "\\ud83d\\ude00\\ud83d")
            .as_bytes(),
    );
    client
        .open
        .insert("main.scm".to_owned(), (2, format!("\n{PROGRAM}")));
    assert_eq!(client.definitions("main.scm", "f))"), ["main.scm:3"]);
}

#[test]
fn each_request_is_about_the_text_at_its_arrival() {
    let (_project, mut client) = with_program();
    client.settled("main.scm");
    let mut asked = Vec::new();
    for _ in 0..5 {
        client.edit("main.scm", &[(0..0, "\n")]);
        asked.push(client.begin("textDocument/definition", client.at("main.scm", "f))")));
    }
    for (added, id) in (1..).zip(asked) {
        let response = client.response(&id);
        // Only a machine that stalls for a second may give up on the earlier ones.
        if added == 5 || response["error"]["code"] != -32801 {
            assert_eq!(
                client.places(&response["result"]),
                [format!("main.scm:{}", 2 + added)]
            );
        }
    }
}

#[test]
fn a_cancelled_request_is_answered_once() {
    let (_project, mut client) = with_program();
    client.open_text(
        "long.scm",
        &(0..2000)
            .map(|index| format!("(define (f{index} x) (car x))\n"))
            .collect::<String>(),
    );
    let hover = json!({ "jsonrpc": "2.0", "id": "h", "method": "textDocument/hover", "params": client.at("long.scm", "car") });
    let cancel = json!({ "jsonrpc": "2.0", "method": "$/cancelRequest", "params": { "id": "h" } });
    let framed = [&hover, &cancel, &cancel].map(|message| {
        format!(
            "Content-Length: {}\r\n\r\n{message}",
            message.to_string().len()
        )
    });
    client.write(framed.concat().as_bytes());
    assert_eq!(client.response(&json!("h"))["error"]["code"], CANCELLED);
    assert_still_answers(&mut client);
    assert_eq!(client.responses, [] as [Value; 0]);
}

#[test]
fn positions_count_in_the_agreed_encoding() {
    let text = "(define (f) 1) \"λ😀\" (f)";
    for (offered, agreed, column) in [
        (json!(["utf-8", "utf-16"]), "utf-8", 25),
        (json!(["utf-32"]), "utf-32", 21),
        (json!(["ebcdic"]), "utf-16", 22),
    ] {
        let project = Project::new(&[("main.scm", text)]);
        let mut client = Client::spawn(&project);
        let capabilities = client
            .initialize(json!({ "capabilities": { "general": { "positionEncodings": offered } } }));
        assert_eq!(capabilities["positionEncoding"], agreed);
        client.open("main.scm");
        let (mut at, start) = (
            client.document("main.scm"),
            json!({ "line": 0, "character": column }),
        );
        at["position"] = start.clone();
        let range = json!({ "start": start, "end": { "line": 0, "character": column + 1 } });
        assert_eq!(client.request("textDocument/hover", at)["range"], range);
    }
}

#[test]
fn a_position_past_the_end_is_the_end() {
    let (_project, mut client) = with_program();
    let insert = |line: u32, character: u32, text: &str| {
        let position = json!({ "line": line, "character": character });
        json!({ "range": { "start": position, "end": position }, "text": text })
    };
    let changes = [
        insert(0, 999, " (define (two) 2)"),
        insert(999, 5, "(call two)"),
    ];
    let document = json!({ "uri": client.uri("main.scm"), "version": 2 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": changes }),
    );
    let mut found = client.definitions("main.scm", "f))");
    found.sort();
    assert_eq!(found, ["main.scm:1", "main.scm:2"]);
    let mut far = client.document("main.scm");
    far["position"] = json!({ "line": i32::MAX, "character": i32::MAX });
    client.request("textDocument/hover", far);
}

#[test]
fn an_unknown_document_has_no_answers() {
    let (_project, mut client) = with_program();
    client
        .open
        .insert("ghost.scm".to_owned(), (1, "x".to_owned()));
    client.replace("ghost.scm", "x", "y");
    assert_eq!(client.ask("hover", "ghost.scm", "y"), Value::Null);
    client.close("ghost.scm");
    assert_still_answers(&mut client);
}

#[test]
fn every_version_settles_after_its_diagnostics_and_closing_clears_them() {
    let (_project, mut client) = with_program();
    assert_eq!(client.codes("main.scm"), [""; 0]);
    client.edit("main.scm", &[]);
    assert_eq!(client.codes("main.scm"), [""; 0]);
    client.edit("main.scm", &[(0..0, ")")]);
    assert_eq!(client.codes("main.scm"), ["syntax-error"]);
    let status = client
        .heard("schemeflow/status", "main.scm")
        .next()
        .unwrap()
        .clone();
    let uri = client.uri("main.scm");
    assert_eq!(
        status,
        json!({ "uri": uri, "version": 3, "settled": true, "limited": false, "kind": "program" })
    );
    client.close("main.scm");
    let is_clear = |published: &&Value| list(&published["diagnostics"]).is_empty();
    client.until(|client| {
        client
            .heard("textDocument/publishDiagnostics", "main.scm")
            .next()
            .filter(is_clear)
            .cloned()
    });
}

#[test]
fn status_goes_only_to_a_client_that_asks() {
    let project = Project::new(&[("main.scm", PROGRAM)]);
    let mut client = Client::spawn(&project);
    assert_eq!(
        client.request("initialize", json!({ "capabilities": {} }))["capabilities"]
            .get("experimental"),
        None
    );
    client.notify("initialized", json!({}));
    client.open("main.scm");
    client.until(|client| client.log.first().cloned());
    assert_eq!(client.log[0]["method"], "textDocument/publishDiagnostics");
}
