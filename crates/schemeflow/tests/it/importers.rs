//! A saved change to a library shows in the files that use it and are not open.

use serde_json::Value;

use crate::client::Client;
use crate::project::{Project, list};

const LIBRARY: &str =
    "(define-library (lib) (export area) (import (scheme base)) (begin (define (area w) w)))";

fn start() -> (Project, Client) {
    let project = Project::new(&[
        ("lib.sld", LIBRARY),
        ("user.scm", "(import (scheme base) (lib)) (area 1)"),
        (
            "other.sld",
            "(define-library (other) (export f) (import (scheme base) (lib)) (include \"body.scm\"))",
        ),
        ("body.scm", "(define (f) (area 1))"),
        ("apart.scm", "(import (scheme base)) (car 1 2)"),
    ]);
    let mut client = Client::start(&project);
    client.open("lib.sld");
    (project, client)
}

fn save_with(project: &Project, client: &mut Client, old: &str, new: &str) {
    client.replace("lib.sld", old, new);
    project.write("lib.sld", client.text("lib.sld"));
    client.notify("textDocument/didSave", client.document("lib.sld"));
}

fn await_closed(client: &mut Client, name: &str, codes: &[&str]) {
    let has_codes = |published: &&Value| {
        let reports = list(&published["diagnostics"]).iter();
        reports.map(|report| &report["code"]).eq(codes)
    };
    client.until(|client| {
        let latest = client.heard("textDocument/publishDiagnostics", name).next();
        latest.filter(has_codes).map(drop)
    });
}

#[test]
fn reports_come_with_one_save_and_go_with_the_next() {
    let (project, mut client) = start();
    save_with(&project, &mut client, "(area w)", "(area w h)");
    await_closed(&mut client, "user.scm", &["wrong-arity"]);
    await_closed(&mut client, "body.scm", &["wrong-arity"]);
    save_with(&project, &mut client, "(area w h)", "(area w)");
    await_closed(&mut client, "user.scm", &[]);
    await_closed(&mut client, "body.scm", &[]);
    for silent in ["apart.scm", "other.sld"] {
        assert_eq!(
            client
                .heard("textDocument/publishDiagnostics", silent)
                .count(),
            0
        );
    }
}

#[test]
fn reports_go_when_the_closed_file_is_mended_or_removed() {
    let (project, mut client) = start();
    save_with(&project, &mut client, "(area w)", "(area w h)");
    await_closed(&mut client, "user.scm", &["wrong-arity"]);
    await_closed(&mut client, "body.scm", &["wrong-arity"]);
    project.write("body.scm", "(define (f) (area 1 2))");
    std::fs::remove_file(project.root.join("user.scm")).unwrap();
    await_closed(&mut client, "user.scm", &[]);
    await_closed(&mut client, "body.scm", &[]);
}
