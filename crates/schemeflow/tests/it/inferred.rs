//! What a hover says that a procedure takes and returns, held to runs of generated procedures.

use std::fmt::Write;

use fastrand::Rng;

use crate::client::Client;
use crate::project::Project;

const PROCEDURES: usize = 120;

/// Each `_` is an expression, and `@` an earlier procedure.
const SHAPES: &[&str] = &[
    "(car _)",
    "(cdr _)",
    "(+ _ 1)",
    "(* _ _)",
    "(string-length _)",
    "(symbol->string _)",
    "(vector-ref _ 0)",
    "(length _)",
    "(cons _ _)",
    "(map car _)",
    "(_ 1)",
    "(if _ _ _)",
    "(if (pair? a) _ _)",
    "(if (null? b) _ _)",
    "(if (not (string? a)) _ _)",
    "(if (integer? b) _ _)",
    "(and (list? a) _)",
    "(or _ _)",
    "(begin _ _)",
    "(let ((a _)) _)",
    "(begin (set! b _) _)",
    "(guard (e (#t _)) _)",
    "(call/cc (lambda (k) (if _ (k _) #f) _))",
    "(let loop ((c _)) (if (pair? c) (loop (cdr c)) _))",
    "(@ _ _)",
];

/// Calls each procedure with every two samples, and prints the kinds in each call that returns.
const DRIVER: &str = "
(define samples (list 1 2.5 \"s\" 'x '() '(1) '((1)) '(1 . 2) (vector 1) #f #t (lambda (x) x)))
(define (kind x)
  (cond ((exact-integer? x) 'integer) ((number? x) 'number) ((string? x) 'string)
        ((symbol? x) 'symbol) ((null? x) 'null) ((pair? x) 'pair) ((vector? x) 'vector)
        ((procedure? x) 'procedure) (x 'true) (else 'false)))
(define (try number f)
  (for-each (lambda (a)
              (for-each (lambda (b)
                          (guard (e (#t #f))
                            (let ((result (f a b)))
                              (write (list number (kind a) (kind b) (kind result)))
                              (newline))))
                        samples))
            samples))
";

fn expression(random: &mut Rng, depth: usize, earlier: usize) -> String {
    if depth == 0 || random.usize(..4) == 0 {
        let atoms = ["a", "a", "a", "b", "b", "b", "0", "\"t\"", "#f"];
        return random.choice(atoms).unwrap().to_owned();
    }
    let shape = SHAPES[random.usize(..SHAPES.len())];
    let fill = |character| match character {
        '_' => expression(random, depth - 1, earlier),
        '@' if earlier == 0 => "cons".to_owned(),
        '@' => format!("f{}", random.usize(..earlier)),
        _ => character.to_string(),
    };
    shape.chars().map(fill).collect()
}

/// Whether one of the alternatives that a hover shows covers a kind.
fn covers(alternatives: &str, kind: &str) -> bool {
    let starts: &[&str] = match kind {
        "integer" => &["integer", "number"],
        "null" => &["'()", "list"],
        "pair" => &["pair", "list", "non-empty list"],
        "true" => &["#t", "boolean"],
        "false" => &["#f", "boolean"],
        "symbol" => &["symbol", "'x"],
        _ => &[kind],
    };
    // What is in brackets is about a container's contents.
    let mut depth = 0;
    let is_divider = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == '|' && depth == 0
    };
    let mut words = alternatives.split(is_divider).map(str::trim);
    words.any(|word| starts.iter().any(|start| word.starts_with(start)))
}

/// What `(f a: string b) → integer` says of `a`, `b` and the result.
fn claims(usage: &str) -> [Option<&str>; 3] {
    let (call, result) = match usage.split_once(" → ") {
        Some((call, result)) => (call, Some(result)),
        None => (usage, None),
    };
    let call = call.strip_suffix(')').unwrap();
    let need = |name| call.split_once(name)?.1.split(' ').next();
    [need(" a: "), need(" b: "), result]
}

#[test]
fn every_call_that_returns_is_as_the_hover_says() {
    let mut random = Rng::with_seed(11);
    let mut program = "(import (scheme base) (scheme write))\n".to_owned();
    for number in 0..PROCEDURES {
        let body = expression(&mut random, 3, number);
        writeln!(program, "(define (f{number} a b) {body})").unwrap();
    }
    // The hovers are asked for without the calls, so that they must hold for any caller.
    let calls: String = (0..PROCEDURES).map(|n| format!("(try {n} f{n})")).collect();
    let project = Project::new(&[
        ("main.scm", &program),
        ("run.scm", &format!("{program}{DRIVER}{calls}")),
    ]);
    let mut client = Client::start(&project);
    client.open("main.scm");
    client.settled("main.scm");
    let hover = |number| {
        let at = program.find(&format!("(define (f{number} ")).unwrap() + "(define (".len();
        let hover = client.request("textDocument/hover", client.at_offset("main.scm", at));
        let mut codes = hover["contents"]["value"].as_str().unwrap().split('`');
        codes
            .find(|code| code.starts_with("(f"))
            .unwrap()
            .to_owned()
    };
    let usages: Vec<_> = (0..PROCEDURES).map(hover).collect();

    let mut tested = 0;
    for line in project.run("run run.scm").stdout.lines() {
        let words: Vec<_> = line.trim_matches(['(', ')']).split(' ').collect();
        let usage = &usages[words[0].parse::<usize>().unwrap()];
        for (claim, kind) in claims(usage).into_iter().zip(&words[1..]) {
            let Some(claim) = claim else { continue };
            assert!(covers(claim, kind), "{usage}, but {line} in\n{program}");
            tested += 1;
        }
    }
    assert!(tested > 1000, "only {tested} claims were tested");
}
