//! `check`, `query` and `graph`.

use serde_json::json;

use crate::project::{Project, list};

const DEAD: &str = "(define (choose x) (if x \"λ😀\" 'no))\n(choose #t)\n";
const CALLS: &str = "(define (call f) (f))\n(define (one) 1)\n(call one)\n";

#[test]
fn the_exit_status_follows_the_worst_report() {
    let project = Project::new(&[
        ("clean.scm", CALLS),
        ("hint.scm", DEAD),
        ("broken.scm", "(car"),
    ]);
    let cases = [
        ("clean.scm", 0),
        ("hint.scm", 0),
        ("--deny dead-branch hint.scm", 1),
        ("broken.scm", 1),
        ("--deny nothing .", 2),
    ];
    for (arguments, status) in cases {
        assert_eq!(
            project.run(&format!("check {arguments}")).status,
            status,
            "{arguments}"
        );
    }
}

#[test]
fn a_missing_file_gets_one_line_and_the_others_are_checked() {
    let project = Project::new(&[("hint.scm", DEAD)]);
    let output = project.run("check absent.scm");
    assert_eq!(
        (output.status, &*output.stdout, &*output.stderr),
        (2, "", "schemeflow: absent.scm: no such file\n")
    );
    let output = project.run("check absent.scm hint.scm");
    assert!(output.status == 2 && output.stdout.contains("dead-branch"));
}

#[test]
fn text_has_the_place_and_an_excerpt() {
    let output = Project::new(&[("a.scm", "(define (choose x)\r  (if x 1 'no))\r(choose #t)")])
        .run("check a.scm");
    let (title, rest) = output.stdout.split_once('\n').unwrap();
    assert!(
        title.starts_with("hint[dead-branch]: never runs"),
        "{title}"
    );
    assert_eq!(
        rest,
        " --> a.scm:2:11\n  |\n2 |   (if x 1 'no))\n  |           ^^^\n\n1 file checked: 1 hint\n"
    );
}

#[test]
fn json_and_sarif_count_characters_from_one() {
    let project = Project::new(&[("a b.scm", DEAD)]);
    let reports = project.run("check --format json .").json();
    let (start, end) = (
        json!({ "line": 1, "column": 31 }),
        json!({ "line": 1, "column": 34 }),
    );
    let message = &reports[0]["message"];
    let report = json!({ "file": "a b.scm", "code": "dead-branch", "severity": "hint", "related": [], "message": message, "start": start, "end": end });
    assert_eq!(reports, json!([report]));
    let run = &project.run("check --format sarif .").json()["runs"][0];
    let region = json!({ "startLine": 1, "startColumn": 31, "endLine": 1, "endColumn": 34 });
    let location = json!({ "physicalLocation": { "artifactLocation": { "uri": "a%20b.scm" }, "region": region } });
    let result = json!({ "ruleId": "dead-branch", "level": "note", "message": { "text": message }, "locations": [location], "relatedLocations": [] });
    assert_eq!(
        (&run["results"], &run["columnKind"]),
        (&json!([result]), &json!("unicodeCodePoints"))
    );
}

#[test]
fn a_folder_is_checked_in_order_without_what_is_hidden_or_ignored() {
    let long = DEAD.to_owned() + &";; padding\n".repeat(100);
    let files = [
        ("z.scm", &*long),
        ("sub/b.SLS", DEAD),
        ("a.ss", DEAD),
        (".#a.ss", DEAD),
        ("notes.txt", DEAD),
        ("out/c.scm", DEAD),
    ];
    let project = Project::new(&files);
    project.write(".ignore", "out/");
    let expected = ["a.ss", "sub/b.SLS", "z.scm"].map(|file| format!("{file}:1:31 dead-branch"));
    assert_eq!(project.reports(". a.ss"), expected);
}

#[test]
fn each_kind_of_query() {
    let project = Project::new(&[("a.scm", CALLS)]);
    assert!(project.run("query hover a.scm:1:19").stdout.contains("one"));
    assert_eq!(
        project.run("query definition a.scm:1:19").stdout,
        "a.scm:2:10: (define (one) 1)\n"
    );
    assert_eq!(
        project.places("references a.scm:2:10"),
        ["a.scm:2", "a.scm:3"]
    );
    assert_eq!(
        project.run("query callers a.scm:2:10").stdout,
        "a.scm:1:19: call\n"
    );
    let steps = project.places("why a.scm:1:19");
    assert!(
        steps[0] == "a.scm:2"
            && steps.contains(&"a.scm:3".to_owned())
            && steps.ends_with(&["a.scm:1".to_owned()])
    );
}

#[test]
fn a_bad_place_is_explained() {
    let project = Project::new(&[("a.scm", CALLS)]);
    let cases = [
        ("a.scm:9:1", "there is no line 9"),
        ("a.scm:3:40", "line 3 has only 10 characters"),
        ("a.scm:0:1", "FILE:LINE:COL"),
    ];
    for (place, explanation) in cases {
        let output = project.run(&format!("query hover {place}"));
        assert!(
            output.status == 2 && output.stderr.contains(explanation),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn the_call_graph_has_indirect_calls() {
    let project = Project::new(&[("a.scm", CALLS)]);
    let graph = project.run("graph --calls --format json a.scm").json();
    let id = |label: &str| {
        &list(&graph["nodes"])
            .iter()
            .find(|node| node["label"] == label)
            .unwrap()["id"]
    };
    assert!(list(&graph["edges"]).contains(&json!({ "from": id("call"), "to": id("one") })));
    assert!(project.run("graph a.scm").stdout.contains(&format!(
        "  {} -> {};\n",
        id("call"),
        id("one")
    )));
}

#[test]
fn the_state_graph_goes_from_a_call_into_its_callee() {
    let graph = Project::new(&[("a.scm", CALLS)])
        .run("graph --states --format json a.scm")
        .json();
    let id = |control: &str| {
        let has_control = |node: &&serde_json::Value| {
            node["label"].as_str().unwrap().lines().next() == Some(control)
        };
        &list(&graph["nodes"]).iter().find(has_control).unwrap()["id"]
    };
    assert!(
        list(&graph["edges"]).contains(&json!({ "from": id("(call one)"), "to": id("(f)") })),
        "{graph}"
    );
}

#[test]
fn study_flags_choose_the_machine_and_stats_show_it() {
    let project = Project::new(&[(
        "a.scm",
        "(define (id x) x)\n((id (lambda () 1)))\n((id (lambda () 2)))\n",
    )]);
    let single = |flags: &str| {
        let stderr = project.run(&format!("check --stats {flags} a.scm")).stderr;
        stderr
            .lines()
            .find_map(|line| line.strip_prefix("single-target calls: "))
            .unwrap()
            .to_owned()
    };
    assert_ne!(single("--policy 0-cfa"), "4 of 4 (100.0%)");
    assert_eq!(single("--policy k-cfa -k 1"), "4 of 4 (100.0%)");
    assert_eq!(single("--policy 0-cfa --collect"), "4 of 4 (100.0%)");
}
