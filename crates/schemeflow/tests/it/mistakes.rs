//! Each program in `tests/mistakes` has one mistake, and a twin in which that is mended.

use std::fs;
use std::path::Path;

use crate::project::{Project, entries, list, repository};

fn warnings(path: &Path) -> usize {
    let project = Project::new(&[("main.scm", &fs::read_to_string(path).unwrap())]);
    let output = project.run("check --format json main.scm").json();
    let reports = list(&output).iter();
    reports
        .filter(|report| report["severity"] == "warning" || report["severity"] == "error")
        .count()
}

#[test]
fn each_mistake_is_reported_once_and_its_twin_never() {
    let kinds = entries(&repository("tests/mistakes"));
    let programs: Vec<_> = kinds.iter().flat_map(|kind| entries(kind)).collect();
    let is_wrong = |path: &&std::path::PathBuf| {
        let is_twin = path.to_str().unwrap().ends_with(".fixed.scm");
        warnings(path) != usize::from(!is_twin)
    };
    let wrong: Vec<_> = programs.iter().filter(is_wrong).collect();
    assert!(!programs.is_empty() && wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn check_gives_the_way_to_a_failure_in_each_format() {
    let text = "(define (second-of items) (cadr items))\n(display (second-of (list 1)))\n";
    let project = Project::new(&[("main.scm", text)]);
    let json = project.run("check --format json main.scm").json();
    assert_eq!(json[0]["related"][0]["start"]["line"], 2);
    assert_eq!(json[0]["related"][0]["message"], "the run starts here");
    let sarif = project.run("check --format sarif main.scm").json();
    let related = &sarif["runs"][0]["results"][0]["relatedLocations"];
    assert_eq!(related[1]["physicalLocation"]["region"]["startColumn"], 10);
    let text = project.run("check main.scm").stdout;
    assert!(
        text.contains("note: main.scm:2:10: it makes this call"),
        "{text}"
    );
}
