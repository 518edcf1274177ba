//! Generated programs print the same before and after each code action, in both orders of operands.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use ir::Span;
use machine::concrete::{Access, Concrete, Order, Outcome};

use crate::actions::{applied, fixes, indent};
use crate::fixture::Fixture;

const PROGRAMS: u64 = 40;

/// What a careless action would upset: effects, a macro that quotes and copies its operand, one
/// that drops it, and a continuation that is entered twice.
const PREAMBLE: &str =
    "(import (scheme base) (scheme write) (scheme char) (only (scheme cxr) caddr))
(define cell (list 0))
(define (say n) (display n) (display \" \") n)
(define (bump!) (set-car! cell (+ (car cell) 1)) (car cell))
(define (double n) (* n 2))
(define again #f)
(define (mark) (call/cc (lambda (k) (set! again k) 1)))
(define-syntax twice (syntax-rules () ((_ e) (begin (write 'e) e e))))
(define-syntax never (syntax-rules () ((_ e) 0)))
";

/// Each gives a number. `E` is an expression, `V` any variable, and `N` one name throughout.
const SHAPES: [&str; 36] = [
    "(+ E E)",
    "(- E E)",
    "(double E)",
    "(say E)",
    "(say E)",
    "(bump!)",
    "(car cell)",
    "(mark)",
    "(twice E)",
    "(never E)",
    "(begin E E)",
    "(begin (set! V E) E)",
    "(if (odd? E) E E)",
    "(if (number? E) E E)",
    "(if (pair? V) E E)",
    "(cond ((odd? E) E) ((string? V) E) (else E))",
    "(cond ((number? E) E) (else E))",
    "(case E ((1 2) E) ((none) E) (else E))",
    "(or E E)",
    "(and E E)",
    "(begin (unless V E) E)",
    "(let ((N E)) E)",
    "(let ((N E)) (+ N E))",
    "(let ((N E)) (say N) E)",
    "(let ((N E) (other E)) (- N other))",
    "(let* ((N E) (other (+ N E))) (+ other E))",
    "(let ((N V)) (+ E N))",
    "(let ((other E)) (define own (+ other E)) (+ own E))",
    "(let ((N E)) (let ((get (lambda () N))) E (get)))",
    "(let () (define (early) (late)) (define (late) E) (early))",
    "(let loop ((count 2)) (if (= count 0) E (+ E (loop (- count 1)))))",
    "(call/cc (lambda (out) (+ E (out E))))",
    "(call-with-values (lambda () (values E E)) -)",
    "(guard (raised (#t raised)) (+ E (raise E)))",
    "(cadr `(1 ,E))",
    "(caddr (list E E E))",
];

/// Few names, so that they often hide each other.
fn expression(random: &mut Rng, depth: u32) -> String {
    let names = ["a", "b", "value"];
    let any_name = |random: &mut Rng| names[random.usize(..names.len())].to_owned();
    if depth == 0 {
        return match random.u8(..4) {
            0 => random.u8(..9).to_string(),
            1 => "(bump!)".to_owned(),
            _ => any_name(random),
        };
    }
    let (shape, new) = (SHAPES[random.usize(..SHAPES.len())], any_name(random));
    let fill = |letter| match letter {
        'E' => {
            let depth = random.u32(..depth);
            expression(random, depth)
        }
        'V' => any_name(random),
        'N' => new.clone(),
        _ => letter.to_string(),
    };
    shape.chars().map(fill).collect()
}

fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let [first, second] = [(); 2].map(|()| expression(&mut random, 3));
    format!(
        "{PREAMBLE}(define (main a b value)\n  (say {first})\n  {second})
(let ((entries 0))
  (say (main (bump!) (bump!) (bump!)))
  (set! entries (+ entries 1))
  (if (and again (< entries 2)) (again 5)))"
    )
}

fn output(text: &str) -> [String; 2] {
    let expansion = expand::expand_text(text);
    assert_eq!(expansion.problems, [], "{text}");
    [Order::LeftToRight, Order::RightToLeft].map(|order| {
        let printed = Arc::new(Mutex::new(Vec::new()));
        let mut machine = Concrete::new(Access::Sealed);
        machine.redirect_output(printed.clone());
        machine.set_order(order);
        machine.set_fuel(1_000_000);
        let outcome = machine.run_program(&expansion.program, &mut ());
        assert!(matches!(outcome, Outcome::Done(_)), "{text}");
        machine.flush().unwrap();
        String::from_utf8(printed.lock().unwrap().clone()).unwrap()
    })
}

#[test]
fn no_action_changes_what_a_program_prints() {
    let mut counts = BTreeMap::<String, usize>::new();
    for text in (0..PROGRAMS).map(program) {
        let (fixture, before) = (Fixture::new(&text), output(&text));
        assert!(!before[0].is_empty());
        let span = |range: syntax::TextRange| Span {
            file: fixture.cursor.file,
            start: range.start().into(),
            end: range.end().into(),
        };
        let tree = syntax::parse(&text).syntax();
        let mut actions = fixes(&fixture, span(tree.text_range()));
        let main = tree.children().nth(9).unwrap();
        for form in main.descendants_with_tokens() {
            let selection = span(form.text_range());
            actions.extend(fixture.analysis.refactorings(selection, &indent));
        }
        let mut seen = Vec::new();
        for action in actions {
            let edited = applied(&fixture, &action);
            if !seen.contains(&edited) {
                assert_eq!(output(&edited), before, "{text}\nbecame\n{edited}");
                let kind = action.title.split(" `").next().unwrap();
                *counts.entry(kind.to_owned()).or_default() += 1;
                seen.push(edited);
            }
        }
    }
    let kinds = [
        "Extract a procedure",
        "Extract a variable",
        "Inline",
        "Remove all unused imports",
        "Remove the dead branch",
        "Remove the unused import",
        "Silence",
    ];
    assert_eq!(Vec::from_iter(counts.keys()), kinds);
    assert!(counts.values().all(|&count| count >= 10), "{counts:?}");
}
