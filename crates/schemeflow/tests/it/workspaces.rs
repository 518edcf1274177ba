//! Programs in many files: finding libraries, keeping up with changes, and bad input.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{Output, Project, list};

pub fn library(name: &str) -> String {
    format!("(library {name} (export run) (import (rnrs))\n(define (run job) (job)))\n")
}

pub fn importer(name: &str) -> String {
    format!("(import (rnrs) {name})\n(run\n(lambda () 1))\n")
}

/// Which of `files`, all declaring `name`, an importer gets.
fn found(name: &str, files: &[&str], flags: &str) -> Vec<String> {
    let project = Project::new(&[("app/main.sps", &importer(name)), (".ignore", "ignored/")]);
    files
        .iter()
        .for_each(|file| project.write(file, format!("{};; {file}", library(name))));
    project.places(&format!("definition{flags} app/main.sps:2:2"))
}

#[test]
fn a_library_is_found_by_the_name_that_it_declares() {
    assert_eq!(
        found("(util jobs)", &["any/where.sls"], ""),
        ["any/where.sls:2"]
    );
}

#[test]
fn a_library_is_found_by_its_path() {
    assert_eq!(
        found("(util jobs)", &[".akku/lib/util/jobs.sls"], ""),
        [".akku/lib/util/jobs.sls:2"]
    );
    assert_eq!(
        found("(srfi :999 jobs)", &[".akku/lib/srfi/%3a999/jobs.sls"], ""),
        [".akku/lib/srfi/%3a999/jobs.sls:2"]
    );
    assert_eq!(
        found("(srfi 999)", &[".akku/lib/srfi/srfi-999.sls"], ""),
        [".akku/lib/srfi/srfi-999.sls:2"]
    );
    assert_eq!(
        found("(jobs)", &["ignored/jobs.sls"], " --path ignored"),
        ["ignored/jobs.sls:2"]
    );
}

#[test]
fn the_dialects_own_variant_and_the_nearest_copy_win() {
    let variants = [
        "jobs.chezscheme.sls",
        "jobs.guile.sls",
        "jobs.ikarus.sls",
        "jobs.sls",
    ];
    assert_eq!(
        found("(jobs)", &variants, " --dialect chez"),
        ["jobs.chezscheme.sls:2"]
    );
    assert_eq!(found("(jobs)", &variants[1..], ""), ["jobs.sls:2"]);
    assert_eq!(
        found("(jobs)", &["app/jobs.sls", "a/jobs.sls"], ""),
        ["app/jobs.sls:2"]
    );
}

#[test]
fn an_installed_systems_libraries_are_found_without_running_it() {
    let module = "(define-module (site jobs) #:export (run))\n(define (run job) (job))";
    let system = Project::new(&[
        ("bin/guile", ""),
        ("share/guile/site/3.0/site/jobs.scm", module),
        ("chez/jobs.sls", &library("(jobs)")),
    ]);
    let project = Project::new(&[
        ("guile.scm", "(use-modules (site jobs))\n(run car)"),
        ("chez.sps", &importer("(jobs)")),
    ]);
    for (file, expected) in [
        ("guile.scm", "jobs.scm:2:10"),
        ("chez.sps", "jobs.sls:2:10"),
    ] {
        let mut command = project.command();
        command
            .env("PATH", system.root.join("bin"))
            .env("CHEZSCHEMELIBDIRS", system.root.join("chez"));
        assert!(
            Output::of(command.args(["query", "definition", &format!("{file}:2:2")]))
                .stdout
                .contains(expected)
        );
    }
}

#[test]
fn an_installed_guix_is_found_in_its_profiles() {
    let project = Project::new(&[("channel.scm", "(use-modules (site jobs))\n(run car)")]);
    for profile in ["on-path", ".config/guix/current", ".guix-profile"] {
        let home = Project::new(&[("on-path/bin/guix", "")]);
        home.write(
            &format!("{profile}/share/guile/site/3.0/site/jobs.scm"),
            "(define-module (site jobs) #:export (run))\n(define (run job) (job))",
        );
        let mut command = project.command();
        command.env("PATH", home.root.join("on-path/bin"));
        command
            .env("HOME", &home.root)
            .env("USERPROFILE", &home.root);
        let output = Output::of(command.args(["query", "definition", "channel.scm:2:2"]));
        assert!(output.stdout.contains("jobs.scm:2:10"), "{profile}");
    }
}

#[test]
fn no_report_rests_on_what_a_build_fills_in() {
    let project = Project::new(&[(
        "main.scm",
        "(use-modules (app config))\n(if (eq? (mode) 'fast) 1 2)\n(define (fault) (car 5))",
    )]);
    let reports = |file: &str, value: &str| {
        let header = "(define-module (app config) #:export (mode))";
        project.write(file, format!("{header}\n(define (mode) {value})"));
        project.reports("main.scm")
    };
    assert_eq!(
        reports("app/config.scm.in", "@MODE@"),
        ["main.scm:3:17 wrong-type"]
    );
    for quoted in [
        "'@MODE@",
        "(car '(@MODES@))",
        "(and (eq? '@FAST@ 'yes) 'fast)",
    ] {
        assert_eq!(
            reports("app/config.scm.in", quoted),
            ["main.scm:2:24 analysis-limit"],
            "{quoted}"
        );
    }
    assert_eq!(
        reports("app/config.scm", "'slow"),
        ["main.scm:2:24 dead-branch", "main.scm:3:17 wrong-type"]
    );
}

#[test]
fn a_module_that_is_only_a_template_is_found_until_it_is_built() {
    let module = "(define-module (app config) #:export (prefix))\n(define prefix \"@prefix@\")";
    let project = Project::new(&[
        ("app/config.scm.in", module),
        ("main.scm", "(use-modules (app config))\n(display prefix)"),
    ]);
    assert_eq!(project.reports("."), [""; 0]);
    assert_eq!(
        project.places("definition main.scm:2:10"),
        ["app/config.scm.in:2"]
    );
    project.write("app/config.scm", module);
    assert_eq!(
        project.places("definition main.scm:2:10"),
        ["app/config.scm:2"]
    );
}

#[test]
fn a_body_opened_alone_is_in_its_owners_scope() {
    let owner = "(define-library (lib) (export) (import (scheme base))\n(begin (define (helper) 1)) (include \"parts/body.scm\"))";
    let project = Project::new(&[("lib.sld", owner), ("parts/body.scm", "(helper 1)")]);
    let mut client = Client::start(&project);
    client.open("parts/body.scm");
    assert_eq!(client.codes("parts/body.scm"), ["wrong-arity"]);
    assert_eq!(
        client.definitions("parts/body.scm", "helper"),
        ["lib.sld:2"]
    );
    assert_eq!(project.reports("parts/body.scm"), project.reports("."));
}

#[test]
fn every_way_to_include_makes_an_owner() {
    let forms = [
        "(include\"body.scm\")",
        "(include-ci ; a comment\n \"other.scm\" \"body.scm\")",
        "(let ((local 1)) (include \"body.scm\"))",
        "(include-from-path \"util/body\")",
        "(include/resolve (\"util\") \"body.scm\")",
    ];
    for form in forms {
        let head = if form.contains("resolve") {
            "(import (rnrs) (including))"
        } else {
            "(use-modules (srfi srfi-1))"
        };
        let owner = format!("{head}\n(define (helper) 1)\n{form}");
        let including = "(library (including) (export include/resolve) (import (rnrs))\n\
                         (define-syntax include/resolve (lambda (form) (open-input-file \"body.scm\"))))";
        let files = [
            ("util/owner.scm", &*owner),
            ("util/body.scm", "(helper)"),
            ("util/other.scm", ""),
            ("including.sls", including),
        ];
        assert_eq!(
            Project::new(&files).places("definition util/body.scm:1:2"),
            ["util/owner.scm:2"],
            "{form}"
        );
    }
}

#[test]
fn a_branch_is_dead_only_if_it_is_dead_for_every_owner_and_loader() {
    let owner = |flag: &str| {
        format!("(import (scheme base))\n(define (flag) {flag})\n(include \"body.scm\")")
    };
    let project = Project::new(&[("a.scm", &owner("#t")), ("body.scm", "(if (flag) 1 2)")]);
    assert_eq!(project.reports("body.scm"), ["body.scm:1:14 dead-branch"]);
    project.write("b.scm", owner("#f"));
    assert_eq!(project.reports("body.scm"), [""; 0]);

    project.write("loaded.scm", "(define (choose x) (if x 1 2))\n(choose #t)");
    assert_eq!(
        project.reports("loaded.scm"),
        ["loaded.scm:1:28 dead-branch"]
    );
    project.write("loader.scm", "(load \"loaded\")\n(choose #f)");
    assert_eq!(project.reports("loaded.scm"), [""; 0]);
}

#[test]
fn a_report_does_not_depend_on_how_many_files_load_or_include_a_file() {
    for form in ["load", "include"] {
        let project = Project::new(&[("used.scm", "(define (choose x) (if x 1 2))\n(choose #t)")]);
        let user = format!("({form} \"used.scm\")\n");
        (0..40).for_each(|index| project.write(&format!("user{index}.scm"), &user));
        assert_eq!(project.reports("used.scm"), ["used.scm:1:28 dead-branch"]);
        project.write("very-last.scm", user + "(choose #f)");
        assert_eq!(project.reports("used.scm"), [""; 0]);
    }
}

#[test]
fn a_loader_that_is_left_out_is_owned_up_to_and_nothing_is_called_dead() {
    let project = Project::new(&[("loaded.scm", "(define (choose x) (if x 1 2))\n(choose #t)")]);
    project.write(
        "long.scm",
        format!("(load \"loaded.scm\");{}", "-".repeat(4 << 20)),
    );
    project.write("other.scm", "(load \"loaded.scm\")\n(choose #f)");
    assert_eq!(
        project.reports("loaded.scm"),
        ["loaded.scm:1:1 analysis-limit"]
    );
    let mut client = Client::start(&project);
    client.open("loaded.scm");
    assert_eq!(client.codes("loaded.scm"), ["analysis-limit"]);
    let published = client.heard("textDocument/publishDiagnostics", "loaded.scm");
    let mut reports = published.flat_map(|published| list(&published["diagnostics"]));
    assert!(reports.all(|report| report["code"] == "analysis-limit"));
}

#[test]
fn a_body_that_only_another_system_includes_gets_navigation_and_no_verdict() {
    let owner = "(define-library (lib) (import (scheme base)) (cond-expand ((not r7rs) (include \"body.scm\")) (else)))";
    let project = Project::new(&[
        ("lib.sld", owner),
        ("body.scm", "(define (choose x) (if x 1 2))\n(choose #t)"),
    ]);
    assert_eq!(project.reports("."), ["body.scm:1:1 analysis-limit"]);
    assert_eq!(project.places("definition body.scm:2:2"), ["body.scm:1"]);
}

#[test]
fn a_name_from_outside_the_workspace_is_not_renamed() {
    let outside = Project::new(&[("jobs.sls", &library("(jobs)"))]);
    let project = Project::new(&[("main.sps", &importer("(jobs)"))]);
    let mut client = Client::spawn(&project);
    client.initialize(
        json!({ "capabilities": {}, "initializationOptions": { "paths": [outside.root] } }),
    );
    client.open("main.sps");
    let mut at = client.at("main.sps", "run");
    at["newName"] = json!("start");
    assert!(
        client.error("textDocument/rename", at)["message"]
            .as_str()
            .unwrap()
            .contains("outside the workspace")
    );
}

#[test]
fn an_unsaved_edit_reaches_the_open_files_that_depend_on_it() {
    let project = Project::new(&[
        ("jobs.sls", &library("(jobs)")),
        ("main.sps", &importer("(jobs)")),
    ]);
    let mut client = Client::start(&project);
    ["main.sps", "jobs.sls"]
        .into_iter()
        .for_each(|file| client.open(file));
    assert_eq!(client.codes("main.sps"), [""; 0]);
    client.replace("jobs.sls", "(define (run job)", "\n(define (run job more)");
    assert_eq!(client.definitions("main.sps", "run"), ["jobs.sls:3"]);
    client.await_codes("main.sps", &["wrong-arity"]);
    client.close("jobs.sls");
    client.await_codes("main.sps", &[]);
}

#[test]
fn changes_on_disk_are_noticed_without_a_word_from_the_client() {
    let project = Project::new(&[("main.sps", &importer("(jobs)"))]);
    let mut client = Client::start(&project);
    client.open("main.sps");
    assert_eq!(client.codes("main.sps"), ["unresolved-import"]);
    project.write("new/folder/file.sls", library("(jobs)"));
    client.await_codes("main.sps", &[]);
    project.write(
        "new/folder/file.sls",
        library("(jobs)").replace("job)", "car cdr)"),
    );
    client.await_codes("main.sps", &["wrong-arity"]);
    std::fs::remove_dir_all(project.root.join("new")).unwrap();
    client.await_codes("main.sps", &["unresolved-import"]);
}

#[test]
fn folders_come_and_go() {
    let project = Project::new(&[
        ("one/main.sps", &importer("(jobs)")),
        ("two/file.sls", &library("(jobs)")),
    ]);
    let mut client = Client::spawn(&project);
    let [one, two] = ["one", "two"].map(|name| json!({ "uri": client.uri(name), "name": name }));
    client.initialize(json!({ "capabilities": {}, "workspaceFolders": [one, two] }));
    client.open("one/main.sps");
    assert_eq!(client.codes("one/main.sps"), [""; 0]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [], "removed": [two] } }),
    );
    client.await_codes("one/main.sps", &["unresolved-import"]);
}

#[test]
fn a_lone_file_and_an_untitled_buffer() {
    let project = Project::new(&[
        ("main.sps", &importer("(jobs)")),
        ("lib/file.sls", &library("(jobs)")),
    ]);
    let mut client = Client::spawn(&project);
    client.initialize(json!({ "capabilities": {}, "rootUri": null }));
    client.open("main.sps");
    client.open_text("untitled:Untitled-1", &importer("(jobs)"));
    for name in ["main.sps", "untitled:Untitled-1"] {
        assert_eq!(client.codes(name), [""; 0]);
        assert_eq!(client.definitions(name, "run"), ["lib/file.sls:2"]);
    }
    assert_eq!(
        client.ask("definition", "untitled:Untitled-1", "(lambda")[0]["uri"],
        "untitled:Untitled-1"
    );
}

/// The one report on a program whose import has gone wrong, besides the dead branch that it must
/// keep.
fn only_complaint(project: &Project) -> String {
    project.write(
        "main.sps",
        "(import (rnrs) (jobs))\n(let ((choose (lambda (x) (if x 1 2)))) (choose #t))",
    );
    let reports = project.run("check --format json .").json();
    let (dead, other): (Vec<&Value>, _) = list(&reports)
        .iter()
        .partition(|report| report["code"] == "dead-branch");
    assert_eq!((dead.len(), other.len()), (1, 1), "{reports}");
    other[0]["message"].as_str().unwrap().to_owned()
}

#[test]
fn a_missing_an_unreadable_and_an_ambiguous_library() {
    let project = Project::new(&[]);
    assert_eq!(
        only_complaint(&project),
        "library (jobs) was not found; if it is installed, add its folder to `paths` in schemeflow.toml"
    );
    project.write("jobs.sls", [1, 0, 0, 0, 0].repeat(64));
    assert_eq!(
        only_complaint(&project),
        "library (jobs) could not be read: jobs.sls: it is not a text file"
    );
    project.write("a.sls", library("(jobs)"));
    project.write("b.sls", library("(jobs)") + ";; another");
    assert_eq!(
        only_complaint(&project),
        "library (jobs) is declared twice, in a.sls and in b.sls"
    );
}

#[test]
fn an_import_cycle() {
    let cyclic =
        |name: &str, other: &str| format!("(library ({name}) (export) (import (rnrs) ({other})))");
    let project = Project::new(&[("a.sls", &cyclic("a", "b")), ("b.sls", &cyclic("b", "a"))]);
    let reports = project.run("check --format json a.sls").json();
    assert!(
        list(&reports).len() == 1 && reports[0]["message"].as_str().unwrap().contains("cycle"),
        "{reports}"
    );
}

#[cfg(unix)]
#[test]
fn dangling_and_looping_links() {
    for (target, cause) in [
        ("gone.sls", "a link to a file that does not exist"),
        ("jobs.sls", "symbolic links"),
    ] {
        let project = Project::new(&[]);
        std::os::unix::fs::symlink(target, project.root.join("jobs.sls")).unwrap();
        std::os::unix::fs::symlink(".", project.root.join("loop")).unwrap();
        assert!(only_complaint(&project).contains(cause));
    }
}

#[cfg(unix)]
#[test]
fn a_workspace_behind_a_link_keeps_the_clients_spelling() {
    let project = Project::new(&[
        ("real/main.sps", &importer("(jobs)")),
        ("real/jobs.sls", &library("(jobs)")),
    ]);
    std::os::unix::fs::symlink("real", project.root.join("link")).unwrap();
    let mut client = Client::spawn(&project);
    client.initialize(json!({ "capabilities": {}, "rootUri": client.uri("link") }));
    client.open("link/main.sps");
    assert_eq!(
        client.definitions("link/main.sps", "run"),
        ["link/jobs.sls:2"]
    );
    client.open_text("real/main.sps", ")");
    assert_eq!(
        (
            client.codes("real/main.sps").len(),
            client.codes("link/main.sps").len()
        ),
        (1, 0)
    );
}
