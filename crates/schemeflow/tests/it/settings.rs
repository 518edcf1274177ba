//! Where settings come from, and which wins.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::Project;

const DEAD: &str = "(define (choose x) (if x 1 2))\n(choose #t)\n";

fn dead_branch(severity: &str) -> Value {
    json!({ "diagnostics": { "dead-branch": severity } })
}

#[test]
fn initialization_options_apply_until_the_configuration_changes() {
    let project = Project::new(&[("main.scm", DEAD)]);
    let mut client = Client::spawn(&project);
    client.initialize(json!({ "capabilities": {}, "initializationOptions": dead_branch("error") }));
    client.open("main.scm");
    assert_eq!(client.settled("main.scm")[0]["severity"], 1);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "schemeflow": dead_branch("off") } }),
    );
    client.await_codes("main.scm", &[]);
}

#[test]
fn a_client_that_has_a_configuration_is_asked_for_it() {
    let project = Project::new(&[("main.scm", DEAD)]);
    let mut client = Client::spawn(&project);
    client.configuration = json!({ "server": { "path": "" }, "dialect": null, "diagnostics": { "dead-branch": "off" } });
    client.initialize(json!({ "capabilities": { "workspace": { "configuration": true } } }));
    client.open("main.scm");
    client.await_codes("main.scm", &[]);
    client.configuration = Value::Null;
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": null }),
    );
    client.await_codes("main.scm", &["dead-branch"]);
    assert!(
        client
            .log
            .iter()
            .all(|message| message["method"] != "window/showMessage")
    );
}

#[test]
fn the_project_file_wins_over_the_editor_and_is_watched() {
    let project = Project::new(&[
        ("src/main.scm", DEAD),
        ("schemeflow.toml", "diagnostics.dead-branch = 'warning'"),
    ]);
    let mut client = Client::spawn(&project);
    client.initialize(json!({ "capabilities": {}, "initializationOptions": dead_branch("off") }));
    client.open("src/main.scm");
    assert_eq!(client.settled("src/main.scm")[0]["severity"], 2);
    assert_eq!(project.run("check src").status, 1);
    project.write("schemeflow.toml", "");
    client.await_codes("src/main.scm", &[]);
}

#[test]
fn a_bad_setting_is_named_once_and_keeps_its_default() {
    let project = Project::new(&[
        ("main.scm", DEAD),
        ("schemeflow.toml", "diagnostics.dead-branch = 'loud'"),
    ]);
    let mut client = Client::start(&project);
    client.open("main.scm");
    assert_eq!(client.settled("main.scm")[0]["severity"], 4);
    let shown: Vec<_> = client
        .log
        .iter()
        .filter(|message| message["method"] == "window/showMessage")
        .collect();
    assert!(
        shown.len() == 1 && shown[0].to_string().contains("`diagnostics.dead-branch`"),
        "{shown:?}"
    );
    let output = project.run("check main.scm");
    assert!(
        output.status == 0
            && output
                .stderr
                .contains("schemeflow.toml: setting `diagnostics.dead-branch` should be")
    );
}

#[test]
fn flags_win_over_the_project_file() {
    let project = Project::new(&[
        ("main.scm", DEAD),
        ("schemeflow.toml", "diagnostics.dead-branch = 'off'"),
    ]);
    assert_eq!(project.reports("main.scm"), [""; 0]);
    assert_eq!(
        project.reports("--deny dead-branch main.scm"),
        ["main.scm:1:28 dead-branch"]
    );
}

#[test]
fn literal_tests_have_their_own_switch() {
    let project = Project::new(&[("main.scm", &format!("{DEAD}(if #f 1 2)"))]);
    assert_eq!(project.reports("main.scm").len(), 2);
    project.write("schemeflow.toml", "diagnostics.literal-tests = false");
    assert_eq!(project.reports("main.scm"), ["main.scm:1:28 dead-branch"]);
}
