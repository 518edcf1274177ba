//! A file as people save it gives the same result as a clean one, on its own and through an import.

use serde_json::Value;

use crate::client::Client;
use crate::project::{Output, Project};

const LIBRARY: &str = "; note\n(define-library (util) (export café) (import (scheme base))\n \
                       (begin (define (pick x) (if x 'é 'no))\n (define (café) (pick #t))))\n";
const PROGRAM: &str =
    "; note\n(import (scheme base) (util))\n(define (twice f) (f) (f 'é))\n(twice café)\n";

fn results(save: impl Fn(&str) -> Vec<u8>) -> (Value, Vec<String>) {
    let project = Project::new(&[]);
    project.write("util.sld", save(LIBRARY));
    project.write("main.scm", save(PROGRAM));
    (
        project.run("check --format json .").json(),
        project.places("definition main.scm:3:20"),
    )
}

fn assert_same(save: impl Fn(&str) -> Vec<u8>) {
    let clean = results(|text| text.into());
    assert_eq!(
        [&clean.0[0]["code"], &clean.0[1]["code"]],
        ["wrong-arity", "dead-branch"]
    );
    assert_eq!(clean.1, ["util.sld:4"]);
    assert_eq!(results(save), clean);
}

#[test]
fn a_byte_order_mark() {
    assert_same(|text| format!("\u{FEFF}{text}").into());
}

#[test]
fn utf16_in_either_order_with_or_without_a_mark() {
    for mark in ["\u{FEFF}", ""] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same(|text| {
                format!("{mark}{text}")
                    .encode_utf16()
                    .flat_map(bytes)
                    .collect()
            });
        }
    }
}

#[test]
fn latin1_with_a_word_about_the_guess() {
    assert_same(|text| text.chars().map(|character| character as u8).collect());
    let project = Project::new(&[]);
    project.write("old.scm", b"1\n'caf\xE9");
    assert!(
        project
            .run("check old.scm")
            .stderr
            .contains("old.scm: line 2 is not UTF-8, and was read as Latin-1")
    );
}

#[test]
fn crlf_and_cr() {
    assert_same(|text| text.replace('\n', "\r\n").into());
    assert_same(|text| text.replace('\n', "\r").into());
}

#[test]
fn form_feeds_and_tabs() {
    assert_same(|text| text.replace("; note", "\u{C}").replace(' ', "\t").into());
}

#[test]
fn a_shebang_line() {
    assert_same(|text| {
        text.replace("; note", "#!/usr/bin/env scheme-script")
            .into()
    });
}

#[test]
fn a_closing_control_z() {
    assert_same(|text| format!("{text}\u{1A}").into());
}

#[test]
fn an_old_script_in_upper_case() {
    let script = "(define (choose x) (if x (car '(1)) 2))\n(display (choose #t))\n";
    for text in [script.to_owned(), script.to_uppercase()] {
        assert_eq!(
            Project::new(&[("old.scm", &text)]).reports("old.scm"),
            ["old.scm:1:37 dead-branch"]
        );
    }
}

#[test]
fn an_editor_may_keep_the_mark_and_the_control_z() {
    let project = Project::new(&[]);
    let mut client = Client::start(&project);
    client.open_text(
        "main.scm",
        "\u{FEFF}(define (choose x) (if x 1 2))\r(choose #t)\r\u{1A}",
    );
    assert_eq!(client.codes("main.scm"), ["dead-branch"]);
}

#[test]
fn paths_with_spaces_and_accents() {
    let project = Project::new(&[
        ("mes progrès/util.sld", LIBRARY),
        ("mes progrès/a b+λ #1.scm", PROGRAM),
    ]);
    let output = Output::of(project.command().args([
        "query",
        "definition",
        "mes progrès/a b+λ #1.scm:3:20",
    ]));
    assert!(
        output.stdout.starts_with("mes progrès") && output.stdout.contains("util.sld:4:11"),
        "{}",
        output.stdout
    );
    let mut client = Client::start(&project);
    client.open("mes progrès/a b+λ #1.scm");
    assert_eq!(
        client.definitions("mes progrès/a b+λ #1.scm", "f) (f '"),
        ["mes progrès/util.sld:4"]
    );
}
