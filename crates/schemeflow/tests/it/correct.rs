//! Requires that `check` says nothing false of the programs in `tests/systems/correct`. A real
//! system ran each, and the `.ran` file beside it lists the marks that it printed.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::project::{Project, entries, files_under, list, repository};

/// The text that a report covers.
fn covered(project: &Project, report: &Value) -> String {
    let place = |end: &str| {
        let number = |name: &str| report[end][name].as_u64().unwrap();
        (number("line"), number("column"))
    };
    let range = place("start")..place("end");
    let mut covered = String::new();
    let text = project.read(report["file"].as_str().unwrap());
    for (line, text) in (1..).zip(text.split_inclusive('\n')) {
        for (column, letter) in (1..).zip(text.chars()) {
            if range.contains(&(line, column)) {
                covered.push(letter);
            }
        }
    }
    covered
}

/// The `--dialect` flag, if the first line is like `; runs in: chez --program; dialect set`.
fn dialect_flag(program: &str) -> String {
    let header = program.lines().next().unwrap();
    let system = header.strip_prefix("; runs in: ").unwrap();
    if system.contains("; dialect set") {
        format!("--dialect {} ", system.split([' ', ';']).next().unwrap())
    } else {
        String::new()
    }
}

/// The warnings and errors, and the dead branches that hold a mark which ran.
fn false_reports(project: &Project, main: &str, ran: &str) -> Vec<String> {
    project.write("schemeflow.toml", "[diagnostics]\nsample-data = true\n");
    let dialect = dialect_flag(&project.read(main));
    let mut faults = Vec::new();
    for precision in ["quick", "full"] {
        let arguments = format!("check --format json --precision {precision} {dialect}.");
        let output = project.run(&arguments);
        if output.status > 1 {
            return vec![output.stderr];
        }
        for report in list(&output.json()) {
            let is_false = if report["code"] == "dead-branch" {
                let text = covered(project, report);
                ran.lines().any(|mark| text.contains(&format!("{mark} ")))
            } else {
                report["severity"] == "warning" || report["severity"] == "error"
            };
            if is_false {
                faults.push(format!("({precision}) {}", report["message"]));
            }
        }
    }
    faults
}

/// The name of the file that the system runs.
fn main_of(case: &Path) -> &'static str {
    let is_racket = case.extension().is_some_and(|ending| ending == "rkt");
    if is_racket || case.join("main.rkt").exists() {
        "main.rkt"
    } else {
        "main.scm"
    }
}

/// A case is a folder with a main file, or that file alone under another name.
fn project_of(case: &Path) -> Project {
    let project = Project::new(&[]);
    for path in files_under(case) {
        let name = path.strip_prefix(case).unwrap().to_str().unwrap();
        let name = if name.is_empty() { main_of(case) } else { name };
        project.write(name, fs::read(&path).unwrap());
    }
    project
}

#[test]
fn nothing_false_is_said_of_a_correct_program() {
    let kinds = entries(&repository("tests/systems/correct"));
    let mut cases: Vec<_> = kinds.iter().flat_map(|kind| entries(kind)).collect();
    cases.retain(|case| case.extension().is_none_or(|ending| ending != "ran"));
    let mut faults = Vec::new();
    for case in &cases {
        let ran = fs::read_to_string(case.with_extension("ran")).unwrap();
        let name = case.file_name().unwrap().display();
        let reports = false_reports(&project_of(case), main_of(case), &ran);
        faults.extend(reports.iter().map(|report| format!("{name}: {report}")));
    }
    assert!(
        !cases.is_empty() && faults.is_empty(),
        "\n{}",
        faults.join("\n")
    );
}

#[test]
fn a_warning_is_false_and_so_is_a_dead_branch_that_ran() {
    let count = |body: &str, ran: &str| {
        let text = format!("; runs in: guile\n{body}");
        false_reports(&Project::new(&[("main.scm", &text)]), "main.scm", ran).len()
    };
    let branch = "(define (f x) (if x (display \"@1y \") (display \"@1n \")))\n(f #t)";
    assert_eq!(count(branch, "@1y\n"), 0);
    assert_eq!(count(branch, "@1n\n"), 2);
    assert_eq!(count("(car 5)", ""), 2);
}
