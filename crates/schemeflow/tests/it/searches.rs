//! References, rename, callers and symbols across a workspace, and their progress.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{Project, list};
use crate::workspaces::{importer, library};

#[test]
fn searches_cover_more_importers_than_one_analysis_takes() {
    let project = Project::new(&[("jobs.sls", &library("(jobs)"))]);
    (0..30).for_each(|index| project.write(&format!("user{index}.sps"), importer("(jobs)")));
    let mut client = Client::start(&project);
    client.open("user7.sps");
    let mut at = client.at("user7.sps", "run");
    at["context"] = json!({ "includeDeclaration": true });
    assert_eq!(
        list(&client.request("textDocument/references", at.clone())).len(),
        32
    );
    at["newName"] = json!("start");
    assert_eq!(
        client.request("textDocument/rename", at)["changes"]
            .as_object()
            .unwrap()
            .len(),
        31
    );
    let item = client.ask("prepareCallHierarchy", "user7.sps", "run")[0].clone();
    assert_eq!(
        list(&client.request("callHierarchy/incomingCalls", json!({ "item": item }))).len(),
        30
    );
    assert_eq!(
        client.request("workspace/symbol", json!({ "query": "rn" }))[0]["location"]["uri"],
        client.uri("jobs.sls")
    );
    assert_eq!(
        project
            .places(&format!(
                "definition {}",
                project.cursor("jobs.sls", "job)))")
            ))
            .len(),
        8
    );
}

#[test]
fn searches_cover_the_parts_of_libraries_that_this_file_does_not_use() {
    let jobs = "(library (jobs) (export run other) (import (rnrs))\n(define (run job) (job))\n(define (other) (run car)))";
    let between =
        "(library (between) (export unused) (import (rnrs) (jobs))\n(define (unused) (run cdr)))";
    let project = Project::new(&[
        ("jobs.sls", jobs),
        ("between.sls", between),
        ("main.sps", &importer("(jobs) (between)")),
    ]);
    assert_eq!(
        project.places("references main.sps:2:2"),
        [
            "between.sls:2",
            "jobs.sls:1",
            "jobs.sls:2",
            "jobs.sls:3",
            "main.sps:2"
        ]
    );
    assert_eq!(
        project.places("callers main.sps:2:2"),
        ["between.sls:2", "jobs.sls:3", "main.sps:2"]
    );
}

#[test]
fn references_follow_aliases_and_qualified_names_into_files_that_lack_an_import_or_the_name() {
    let project = Project::new(&[
        (
            "jobs.scm",
            "(define-module (jobs) #:export (run))\n(define (run job) (job))",
        ),
        (
            "qualified.scm",
            "(define-module (qualified))\n((@ (jobs) run) list)",
        ),
        (
            "between.sls",
            "(library (between)\n(export (rename (run go)))\n(import (jobs)))",
        ),
        ("far.sps", "(import (rnrs) (between))\n(go list)"),
        ("unrelated.scm", "(define (run) 1)\n(run)"),
        ("start.scm", "(use-modules (jobs))\n(run list)"),
    ]);
    let mut places = project.places("references start.scm:2:2");
    places.dedup();
    let expected = [
        "between.sls:2",
        "far.sps:2",
        "jobs.scm:1",
        "jobs.scm:2",
        "qualified.scm:2",
        "start.scm:2",
    ];
    assert_eq!(places, expected);
}

#[test]
fn the_calls_of_a_lambda_are_found_through_the_exports_that_hand_it_out() {
    let maker = "(library (maker) (export make) (import (rnrs))\n(define (private)\n(lambda () 1))\n(define (make) (private)))";
    let project = Project::new(&[("maker.sls", maker)]);
    for index in 0..12 {
        project.write(
            &format!("user{index}.sps"),
            "(import (rnrs) (maker))\n((make))",
        );
    }
    assert_eq!(project.places("references maker.sls:3:2").len(), 13);
}

#[test]
fn a_rename_is_refused_for_a_clash_in_a_file_that_lacks_the_old_name() {
    let project = Project::new(&[
        ("jobs.sls", &library("(jobs)")),
        ("main.sps", &importer("(jobs)")),
        ("other.sps", "(import (rnrs) (jobs))\n(define (start) 1)"),
    ]);
    let mut client = Client::start(&project);
    client.open("main.sps");
    let mut at = client.at("main.sps", "run");
    at["newName"] = json!("start");
    let refusal = client.error("textDocument/rename", at);
    assert!(refusal["message"].as_str().unwrap().contains("other.sps"));
}

/// A client that shows progress, and the parameters of a search with many files to go through.
fn searcher(project: &Project) -> (Client, Value) {
    project.write("jobs.sls", library("(jobs)"));
    (0..100).for_each(|index| project.write(&format!("user{index}.sps"), importer("(jobs)")));
    let mut client = Client::spawn(project);
    let offer =
        client.initialize(json!({ "capabilities": { "window": { "workDoneProgress": true } } }));
    assert_eq!(offer["referencesProvider"]["workDoneProgress"], true);
    client.open("user0.sps");
    let mut at = client.at("user0.sps", "run");
    at["context"] = json!({ "includeDeclaration": true });
    (client, at)
}

#[test]
fn a_search_reports_progress_on_its_own_token_before_it_answers() {
    let project = Project::new(&[]);
    let (mut client, mut at) = searcher(&project);
    at["workDoneToken"] = json!("mine");
    client.request("textDocument/references", at);
    let progress = client
        .log
        .iter()
        .filter(|message| message["method"] == "$/progress");
    let mut kinds: Vec<_> = progress
        .inspect(|message| assert_eq!(message["params"]["token"], "mine"))
        .map(|message| &message["params"]["value"]["kind"])
        .collect();
    kinds.dedup();
    assert_eq!(kinds, ["begin", "report", "end"]);
}

#[test]
fn a_search_with_no_token_offers_one() {
    let project = Project::new(&[]);
    let (mut client, at) = searcher(&project);
    client.request("textDocument/references", at);
    let is_offer = |message: &Value| message["method"] == "window/workDoneProgress/create";
    client.until(|client| client.log.iter().position(is_offer));
}

#[test]
fn a_search_can_be_stopped_from_its_progress_bar() {
    let project = Project::new(&[]);
    let (mut client, mut at) = searcher(&project);
    // Searches take turns, so these keep the last one waiting until it has been stopped.
    for _ in 0..20 {
        client.begin("textDocument/references", at.clone());
    }
    at["workDoneToken"] = json!("last");
    let last = client.begin("textDocument/references", at);
    client.notify("window/workDoneProgress/cancel", json!({ "token": "last" }));
    assert_eq!(client.response(&last)["error"]["code"], -32800);
}
