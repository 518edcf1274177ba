//! `fmt`, and the requests to indent.

use std::fs::{self, File};

use serde_json::{Value, json};

use crate::client::{Client, bytes};
use crate::project::{Output, Project, list};

const FLAT: &str = "(define (f)\n1)\n";
const INDENTED: &str = "(define (f)\n  1)\n";

#[test]
fn check_lists_what_fmt_then_changes() {
    let project = Project::new(&[("a.scm", FLAT), ("sub/b.sld", INDENTED), ("c.txt", FLAT)]);
    let checked = project.run("fmt --check .");
    assert_eq!((checked.status, &*checked.stdout), (1, "a.scm\n"));
    assert_eq!(project.read("a.scm"), FLAT);
    assert_eq!(project.run("fmt .").status, 0);
    assert_eq!(
        [project.read("a.scm"), project.read("c.txt")],
        [INDENTED, FLAT]
    );
    assert_eq!(project.run("fmt --check .").status, 0);
}

#[test]
fn an_unbalanced_file_is_named_and_left_and_the_others_are_done() {
    let broken = "(a\nb)\n(c\nd";
    let project = Project::new(&[("a.scm", broken), ("b.scm", FLAT)]);
    let output = project.run("fmt a.scm absent.scm b.scm");
    assert_eq!(output.status, 2);
    assert!(
        output
            .stderr
            .contains("a.scm:3:1: this bracket is never closed")
    );
    assert!(output.stderr.contains("absent.scm: no such file"));
    assert_eq!(
        [project.read("a.scm"), project.read("b.scm")],
        [broken, INDENTED]
    );
}

#[test]
fn standard_input_always_comes_back() {
    for (input, status, output) in [(FLAT, 0, INDENTED), ("(a\n\x1b", 2, "(a\n\x1b")] {
        let project = Project::new(&[("input", input)]);
        let file = File::open(project.root.join("input")).unwrap();
        let done = Output::of(project.command().args(["fmt", "-"]).stdin(file));
        assert_eq!((done.status, &*done.stdout), (status, output));
    }
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_endings() {
    let utf16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect::<Vec<_>>()
    };
    let cases: [(&[u8], &[u8]); 4] = [
        (
            b"\xEF\xBB\xBF (a \r\nb\rc)\n",
            b"\xEF\xBB\xBF(a\r\n b\r c)\n",
        ),
        (
            b"(\xCE\xBB ()\n\"\xE9\") \x1A",
            b"(\xCE\xBB ()\n  \"\xE9\")\x1A",
        ),
        (
            b"; coding: sjis\n(\x95\x5C a\nb)",
            b"; coding: sjis\n(\x95\x5C a\n    b)",
        ),
        (
            &utf16("\u{FEFF}(a \r\n\u{A20})"),
            &utf16("\u{FEFF}(a\r\n \u{A20})"),
        ),
    ];
    for (before, after) in cases {
        let project = Project::new(&[]);
        project.write("a.scm", before);
        assert_eq!(project.run("fmt a.scm").status, 0);
        assert_eq!(fs::read(project.root.join("a.scm")).unwrap(), after);
    }
}

#[cfg(unix)]
#[test]
fn a_link_and_a_mode_are_kept_and_a_read_only_file_is_refused() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = Project::new(&[("script", FLAT), ("locked.scm", FLAT)]);
    let path = |name| project.root.join(name);
    symlink("script", path("link.scm")).unwrap();
    fs::set_permissions(path("script"), PermissionsExt::from_mode(0o750)).unwrap();
    fs::set_permissions(path("locked.scm"), PermissionsExt::from_mode(0o444)).unwrap();
    let output = project.run("fmt link.scm locked.scm");
    assert_eq!(output.stderr, "schemeflow: locked.scm: it is read-only\n");
    assert_eq!(
        [project.read("script"), project.read("locked.scm")],
        [INDENTED, FLAT]
    );
    assert!(path("link.scm").is_symlink());
    assert_eq!(
        fs::metadata(path("script")).unwrap().permissions().mode() & 0o777,
        0o750
    );
    assert_eq!(fs::read_dir(&project.root).unwrap().count(), 3);
}

/// Gives the text after the edits.
fn indent(client: &mut Client, method: &str, name: &str, mut parameters: Value) -> String {
    parameters["textDocument"] = json!({ "uri": client.uri(name) });
    parameters["options"] = json!({ "tabSize": 7, "insertSpaces": false });
    let edits = client.request(&format!("textDocument/{method}"), parameters);
    let mut text = client.text(name).to_owned();
    for edit in list(&edits).iter().rev() {
        text.replace_range(
            bytes(&text, &edit["range"]),
            edit["newText"].as_str().unwrap(),
        );
    }
    text
}

#[test]
fn an_editor_and_fmt_take_the_same_rules_from_a_project() {
    let project = Project::new(&[
        (
            ".editorconfig",
            "root = true\n[*.scm]\nindent_size = 3\n[*.c]\nindent_style = tab",
        ),
        (
            "src/.editorconfig",
            "[a.scm]\ntrim_trailing_whitespace = false",
        ),
        (
            ".dir-locals.el",
            "((scheme-mode (eval put 'stated 'scheme-indent-function 1)))",
        ),
        (
            "m.scm",
            "(define-module (m) #:export (inferred))\n(define-syntax-rule (inferred a body ...) 1)",
        ),
        (
            "src/a.scm",
            "(use-modules (m))\n(stated 1 \n(inferred 2\n3))",
        ),
    ]);
    let expected = "(use-modules (m))\n(stated 1 \n   (inferred 2\n      3))";
    let mut client = Client::start(&project);
    client.open("src/a.scm");
    client.settled("src/a.scm");
    assert_eq!(
        indent(&mut client, "formatting", "src/a.scm", json!({})),
        expected
    );
    project.run("fmt .");
    assert_eq!(project.read("src/a.scm"), expected);
}

#[test]
fn a_new_line_and_a_range_are_indented_in_unfinished_code() {
    let project = Project::new(&[]);
    let (mut client, name) = (Client::start(&project), "untitled:1");
    client.open_text(name, "(list \"😀\" \r\n(if a\r\n");
    client.replace(name, "(if", " (if");
    let at = |line| json!({ "line": line, "character": 0 });
    let typed = json!({ "position": at(2), "ch": "\n" });
    assert_eq!(
        indent(&mut client, "onTypeFormatting", name, typed),
        "(list \"😀\" \r\n (if a\r\n     "
    );
    let range = json!({ "range": { "start": at(0), "end": at(2) } });
    assert_eq!(
        indent(&mut client, "rangeFormatting", name, range),
        "(list \"😀\"\r\n      (if a\r\n"
    );
}

#[test]
fn a_bracket_is_reported_where_the_indentation_has_it() {
    let project = Project::new(&[
        (
            "missing.scm",
            "(define (f x)\n  (display (+ x 1)\n  (newline))\n(f 1)",
        ),
        ("early.scm", "(define (f x)\n  (let ((y x)))\n    y))"),
        (
            "misplaced.scm",
            "(define (f x)\n  (let ((y x)\n    (display y 1))\n    y))",
        ),
        (
            "odd.scm",
            "(define (f x)\n  (let ((y x)\n    (z x))\n    (+ y\n  z)))\n    (f 1)",
        ),
    ]);
    let expected = ["early.scm:2:15", "misplaced.scm:2:13", "missing.scm:2:18"];
    assert_eq!(
        project.reports("."),
        expected.map(|place| format!("{place} syntax-error"))
    );
    let output = project.run("check missing.scm").stdout;
    let message =
        "missing `)` on line 2: by the indentation, `(display (+ x 1)` on line 2 ends there";
    assert!(output.contains(message), "{output}");
}

#[test]
fn indentation_explains_only_a_report_that_the_move_could_mend() {
    let project = Project::new(&[
        (
            "swallowed.scm",
            "(define (f x)\n  (cons (car x\n        (cdr x))))\n(f '(1))",
        ),
        (
            "unrelated.scm",
            "(define (f)\n  (call-with-values\n  (lambda () 1)\n  (lambda (n) (car n))))\n(f)",
        ),
    ]);
    let output = project.run("check swallowed.scm").stdout;
    assert!(
        output.contains("is a bracket misplaced on line 2?"),
        "{output}"
    );
    let output = project.run("check unrelated.scm").stdout;
    assert!(
        output.contains("`car` needs") && !output.contains("indentation"),
        "{output}"
    );
}
