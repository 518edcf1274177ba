//! A user's text stays text in every output.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{Output, Project, list};

/// Means something to a terminal, a CI log, a notification, Markdown, SARIF and Graphviz.
const ODD: &str = "\x1b[2J\u{9b}\u{202e}##[error]`[a](command:b){0}&lt;";

/// Has [`ODD`] in a name, a parameter, a string, a comment, a path and a library's name.
fn program() -> String {
    format!(
        "(import (scheme base) (scheme load))\n\
         ;; {ODD}\n\
         (define (|f{ODD}| |x{ODD}|) (car |x{ODD}|))\n\
         (define (call g) (g \"{ODD}\"))\n\
         (call |f{ODD}|)\n"
    )
}

fn assert_inert(text: &str) {
    let is_command = |line: &str| line.trim_start().starts_with("::") || line.contains("##[");
    let has_control = text.contains(['\x1b', '\u{9b}', '\u{202e}']);
    assert!(!has_control && !text.lines().any(is_command), "{text:?}");
}

#[cfg(unix)]
#[test]
fn no_command_prints_a_control_character_or_a_log_command() {
    let name = format!("::a\n::error::{ODD}.scm");
    let project = Project::new(&[
        (&name, &program()),
        (
            "lost.scm",
            &format!("(import (|{ODD}|))\n(include \"{ODD}\")"),
        ),
        ("schemeflow.toml", "\"\\u001b[2J\\n::error::\" = 1"),
    ]);
    let (cursor, option) = (format!("{name}:4:19"), format!("--{ODD}"));
    let commands: [&[&str]; 14] = [
        &["check", "."],
        &["check", ".", "--format=json"],
        &["check", ".", "--format=sarif"],
        &["check", ODD],
        &["check", &option],
        &["query", "hover", &cursor],
        &["query", "definition", &cursor],
        &["query", "why", &cursor],
        &["query", "why", &cursor, "--format=json"],
        &["graph", &name],
        &["graph", "--states", &name],
        &["run", &name],
        &["run", "lost.scm"],
        &["trace", &name],
    ];
    for arguments in commands {
        let output = Output::of(project.command().args(arguments));
        let text = output.stdout + &output.stderr;
        assert!(text.contains("command:b"), "{arguments:?}: {text}");
        assert_inert(&text);
    }
    let reports = project.run("check --format json .").json();
    assert_eq!(reports[0]["file"], name);
}

#[test]
fn sarif_and_dot_show_what_was_written() {
    let project = Project::new(&[("a.scm", "(define (&lt) (car \"{0}[a](1)\"))\n(&lt)")]);
    let sarif = project.run("check --format sarif a.scm").json();
    let message = sarif["runs"][0]["results"][0]["message"]["text"].as_str();
    assert!(message.unwrap().contains(r"{{0}}\[a\](1)"), "{message:?}");
    assert!(project.run("graph a.scm").stdout.contains("\"&amp;lt"));
}

#[test]
fn a_popup_holds_no_link() {
    let project = Project::new(&[
        ("schemeflow.toml", "\"[Fix](command:a)\" = 1"),
        ("a.scm", "(define (f x |[a](command:b)|) x)"),
    ]);
    let mut client = Client::start(&project);
    client.open("a.scm");
    let shown = client.until(|client| {
        let mut log = client.log.iter();
        log.find(|sent| sent["method"] == "window/showMessage")
            .cloned()
    });
    assert!(shown.to_string().contains("[Fix] (command:a)"), "{shown}");
    let mut rename = client.at("a.scm", "x");
    rename["newName"] = json!("|[a](command:b)|");
    let refusal = client.error("textDocument/rename", rename).to_string();
    assert!(refusal.contains("[a] (command:b)"), "{refusal}");
}

/// The strings of an answer that are there to be read, and not to be put into a file.
fn prose(value: &Value) -> Vec<&str> {
    match value {
        Value::Array(items) => items.iter().flat_map(prose).collect(),
        Value::Object(fields) => {
            let shown = ["message", "value", "subject", "title"].into_iter();
            let own = shown.filter_map(|name| fields.get(name)?.as_str());
            own.chain(fields.values().flat_map(prose)).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn an_editor_shows_no_control_character_and_markdown_has_it_all_as_code() {
    let project = Project::new(&[("a.scm", &program())]);
    let mut client = Client::start(&project);
    client.open("a.scm");
    let reports = json!(client.settled("a.scm"));
    let why = client.request("schemeflow/why", client.at("a.scm", "g \""));
    let hover = client.ask("hover", "a.scm", "g \"");
    assert!(!list(&reports).is_empty() && !list(&why).is_empty());
    for text in prose(&json!([reports, why, hover])) {
        assert!(!text.contains(['\x1b', '\u{9b}', '\u{202e}']), "{text:?}");
    }
    // The text has single backticks, so code is what stands between longer runs.
    let markdown = hover["contents"]["value"].as_str().unwrap();
    let markdown = markdown.replace("```", "``");
    let outside: String = markdown.split("``").step_by(2).collect();
    assert!(markdown.contains("command:b") && !outside.contains("command:b"));
}
