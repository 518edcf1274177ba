//! `run` and `trace`.

use std::fs::{self, File};

use crate::project::{Output, Project, entries, repository};

fn run(text: &str) -> Output {
    Project::new(&[("main.scm", text)]).run("run --memory 1 main.scm")
}

#[test]
fn the_programs_pass_their_own_tests() {
    let library = fs::read_to_string(repository("tests/conformance/chibi/test.sld")).unwrap();
    for program in entries(&repository("tests/programs")) {
        let text = fs::read_to_string(&program).unwrap();
        let output =
            Project::new(&[("main.scm", &text), ("chibi/test.sld", &library)]).run("run main.scm");
        assert!(
            output.stdout.ends_with(" passed, 0 failed\n"),
            "{program:?}: {}{}",
            output.stdout,
            output.stderr
        );
    }
}

#[test]
fn an_error_gives_its_message_and_its_place_in_the_users_file() {
    let cases = [
        (
            "(define (first x)\n  (car x))\n(first 5)",
            "2:3: car: expected a pair, got 5",
        ),
        (
            "(define (fail)\n  (error \"no luck:\" \"text\" 'name))\n(fail)",
            "2:3: no luck: \"text\" name",
        ),
        (
            "(list 1\n (map (lambda (x) (map - x)) '((1) . 2)))",
            "2:2: car: expected a pair, got 2",
        ),
        (
            "(define-record-type <p> (p x) p? (x p-x))\n(p-x 1)",
            "2:1: expected a record of type p, got 1",
        ),
        (
            "(guard (e ((string? e) e))\n  (raise '(odd)))",
            "2:3: uncaught exception: (odd)",
        ),
        (
            "(define (f x) x)\n(f 1 2)",
            "2:1: f: wrong number of arguments: got 2, expected 1",
        ),
        ("(\"text\" 1)", "1:1: not a procedure: \"text\""),
        (
            "(if (+ 1 (car 5)) 1 2)",
            "1:10: car: expected a pair, got 5",
        ),
        ("(list missing)", "1:7: unbound variable: missing"),
    ];
    for (text, message) in cases {
        let output = run(text);
        assert_eq!(
            (output.status, output.stderr),
            (1, format!("schemeflow: main.scm:{message}\n"))
        );
    }
}

#[test]
fn a_broken_form_is_reported_and_stops_the_program_there() {
    let output = run("(display 1)\n(display (car\n(display 3)\n");
    assert_eq!((output.status, &*output.stdout), (1, "1"));
    assert!(
        output.stderr.starts_with("schemeflow: main.scm:2:"),
        "{}",
        output.stderr
    );

    let output = run("(import (scheme write) (no such))\n(display 1)");
    assert_eq!((output.status, &*output.stdout), (1, ""));
    assert!(output.stderr.contains("(no such)"), "{}", output.stderr);
    assert_eq!(Project::new(&[]).run("run absent.scm").status, 2);
}

#[test]
fn a_program_has_its_arguments_its_input_and_its_exit_status() {
    let text = "(write (command-line)) (write (read)) (write (read-line))
                (dynamic-wind list (lambda () (exit 7)) (lambda () (display 'after)))";
    let project = Project::new(&[("main.scm", text), ("input", "(a\n b) rest\n")]);
    let input = File::open(project.root.join("input")).unwrap();
    let output = Output::of(
        project
            .command()
            .args(["run", "main.scm", "-x", "y"])
            .stdin(input),
    );
    assert_eq!(
        (output.status, &*output.stdout),
        (7, "(\"main.scm\" \"-x\" \"y\")(a b)\" rest\"after")
    );
}

#[test]
fn a_long_loop_runs_in_constant_memory_and_deep_recursion_meets_the_limit() {
    let loops =
        "(define (spin n) (cond ((zero? n) 'done) (else (and n (apply spin (list (- n 1)))))))
                 (define (lazy n) (if (zero? n) (delay 'forced) (delay-force (lazy (- n 1)))))
                 (display (list (spin 30000) (force (lazy 15000))))";
    assert_eq!(run(loops).stdout, "(done forced)");

    let output = run("(define (spin n) (if (zero? n) 0 (+ 1 (spin (- n 1))))) (spin 30000)");
    assert!(
        output.status == 1 && output.stderr.contains("out of memory"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_scheme_file_is_traced_on_the_concrete_machine() {
    let project = Project::new(&[
        (
            "main.scm",
            "(define (twice n) (* 2 n))\n(display (twice 4))\n",
        ),
        ("loop.scm", "(let loop () (loop))"),
        ("let.scm", "(let ((a 1) (b ((lambda (x . y) x) 2))) a)"),
    ]);
    let trace = project.run("trace main.scm").stdout;
    assert!(
        trace.contains("eval (* 2 n)  ; main.scm:1:19\n       ρ: n ↦ 4\n       κ: (display □)\n"),
        "{trace}"
    );
    let frames = project.run("trace let.scm").stdout;
    assert!(
        frames.contains("eval ((lambda (x . y) x) 2)")
            && frames.contains("κ: (let ((a 1) (b □)) a)"),
        "{frames}"
    );
    assert!(
        trace.contains("return 8\n") && trace.contains("output: \"8\"\n"),
        "{trace}"
    );
    assert!(
        project
            .run("trace loop.scm")
            .stdout
            .ends_with("stopped at the limit of 1000 states\n")
    );
}

#[test]
fn a_small_term_is_traced_on_each_of_the_papers_machines() {
    let project = Project::new(&[
        ("term.scm", "((lambda (x) x) (lambda (y) y))"),
        ("large.scm", "(lambda (x)\n  12)"),
    ]);
    for (_, name, _) in calculus::Machine::ALL {
        let output = project.run(&format!("trace term.scm --machine {name}"));
        let last = output.stdout.lines().last().unwrap_or_default();
        assert!(
            last.starts_with("result: ") && last.contains('y'),
            "{name}: {}{}",
            output.stdout,
            output.stderr
        );

        let output = project.run(&format!("trace large.scm --machine {name}"));
        assert_eq!(output.status, 2);
        assert!(
            output
                .stderr
                .contains("large.scm:2:3: outside the paper's small language"),
            "{}",
            output.stderr
        );
    }
}
