//! Past a limit the user gets a clear message, and the other files keep working.

use serde_json::Value;

use crate::client::Client;
use crate::project::{Project, list};

const DEAD: &str = "(define (choose x) (if x 1 2))\n(choose #t)\n";

/// The reports on `text`, which is checked beside a file that must keep its own.
fn reports_on(text: &str) -> Vec<(String, String)> {
    let output =
        Project::new(&[("monster.scm", text), ("other.scm", DEAD)]).run("check --format json .");
    assert!(output.status < 2, "{}", output.stderr);
    let reports = output.json();
    let (last, own) = list(&reports).split_last().unwrap();
    assert_eq!([&last["file"], &last["code"]], ["other.scm", "dead-branch"]);
    own.iter()
        .map(|report| {
            ["code", "message"]
                .map(|key| report[key].as_str().unwrap().to_owned())
                .into()
        })
        .collect()
}

fn assert_one_report(text: &str, word: &str) {
    let reports = reports_on(text);
    assert!(
        reports.len() == 1 && reports[0].1.contains(word),
        "{reports:?}"
    );
}

#[test]
fn a_file_that_is_too_large() {
    let large = ";".repeat((16 << 20) + 1);
    let project = Project::new(&[("large.scm", &large), ("other.scm", DEAD)]);
    let output = project.run("check .");
    assert_eq!(
        (output.status, &*output.stderr),
        (
            2,
            "schemeflow: large.scm: the file is over the limit of 16 MiB\n"
        )
    );
    assert!(output.stdout.contains("dead-branch"));

    let mut client = Client::start(&project);
    client.open("large.scm");
    assert_eq!(client.codes("large.scm"), ["analysis-limit"]);
    assert_eq!(
        client
            .heard("schemeflow/status", "large.scm")
            .next()
            .unwrap()["limited"],
        true
    );
    assert_eq!(client.ask("hover", "large.scm", ";"), Value::Null);
    client.edit("large.scm", &[(0..1000, DEAD)]);
    assert_eq!(client.codes("large.scm"), ["dead-branch"]);
}

#[test]
fn a_message_that_is_too_large() {
    let project = Project::new(&[("other.scm", DEAD)]);
    let mut client = Client::start(&project);
    let body = vec![b' '; (64 << 20) + 1];
    client.write(format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes());
    assert_eq!(
        client.response(&Value::Null)["error"]["message"],
        "the message is over the limit of 64 MiB"
    );
    client.write(&body);
    client.open("other.scm");
    assert_eq!(client.codes("other.scm"), ["dead-branch"]);
}

#[test]
fn brackets_without_end() {
    let reports = reports_on(&"(".repeat(200_000));
    assert!(
        (1..5).contains(&reports.len())
            && reports.iter().any(|(_, message)| message.contains("2000")),
        "{reports:?}"
    );
}

#[test]
fn a_flood_of_reports() {
    let reports = reports_on(&")".repeat(5000));
    assert_eq!(reports.len(), 1001);
    assert_eq!(
        reports[1000].1,
        "only the first 1000 `syntax-error` reports of a file are shown"
    );
}

#[test]
fn the_deepest_nesting_that_is_allowed() {
    for opening in ["(car ", "(lambda (x) ", "(if (read) 1 ", "(list (read) "] {
        let depth = syntax::MAX_NESTING - 2;
        let reports = reports_on(&format!(
            "{}(read){}",
            opening.repeat(depth),
            ")".repeat(depth)
        ));
        assert!(
            reports.iter().all(|(code, _)| code == "analysis-limit"),
            "{reports:?}"
        );
    }
}

#[test]
fn a_long_list_and_a_long_body() {
    assert_eq!(
        reports_on(&format!("(display '({}))", "1 ".repeat(100_000))),
        []
    );
    assert_eq!(
        reports_on(&format!(
            "(define (f) {})\n(f)",
            "(newline) ".repeat(10_000)
        )),
        []
    );
}

#[test]
fn a_macro_that_loops_or_doubles() {
    assert_one_report(
        "(define-syntax again (syntax-rules () ((_) (again))))\n(again)",
        "again",
    );
    assert_one_report(
        "(define-syntax double (syntax-rules () ((_ x ...) (double x ... x ...))))\n(double 1)",
        "double",
    );
}

#[test]
fn a_procedural_macro_that_loops_or_hoards() {
    assert_one_report("(define-macro (spin) (let loop () (loop)))\n(spin)", "spin");
    assert_one_report(
        "(define-macro (hoard) (let loop ((all '())) (loop (cons (make-vector 100000 0) all))))\n(hoard)",
        "hoard",
    );
}

#[test]
fn huge_numbers_and_cyclic_literals() {
    assert_eq!(
        reports_on("(display (expt 7 (expt 9 (expt 9 9))))\n(display '#0=(a #0# . #0#))"),
        []
    );
    assert!(
        reports_on(&format!(
            "(display #e1e999999999)\n(display {})",
            "9".repeat(20_000)
        ))
        .len()
            <= 2
    );
}

#[test]
fn a_file_that_includes_itself() {
    assert_one_report("(include \"monster.scm\")", "monster.scm");
}

#[cfg(unix)]
#[test]
fn a_device_or_a_pipe_is_never_read() {
    assert_one_report("(include \"/dev/zero\")", "not a regular file");
    let project = Project::new(&[("main.scm", "(load \"pipe.scm\")")]);
    assert!(
        std::process::Command::new("mkfifo")
            .arg(project.root.join("pipe.scm"))
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(
        project.run("check pipe.scm").stderr,
        "schemeflow: pipe.scm: it is not a regular file\n"
    );
    assert!(project.run("check .").stdout.contains("not a regular file"));
}

#[test]
fn failures_under_handlers_hide_no_other() {
    let expected = "(guard (error (#t 0)) (car 1))\n".repeat(300);
    let reports = reports_on(&format!("{expected}(car 5)"));
    assert_eq!(reports.len(), 1, "{reports:?}");
}

#[test]
fn failing_calls_that_are_not_looked_into_are_owned_up_to() {
    let failing = (0..2001).map(|index| format!("(define (f{index}) (car 1))\n"));
    let reports = reports_on(&failing.collect::<String>());
    assert!(
        reports
            .last()
            .unwrap()
            .1
            .contains("first 2000 failing calls")
    );
}
