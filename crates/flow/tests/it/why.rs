//! The chains that explain how a value gets to the expression after `^`.

use schemeflow_flow::{Passage, Precision, Subject};
use standard::Kinds;

use crate::analyse;
use crate::examples::marked;

/// Follows the first procedure there, or else the value's kinds.
#[track_caller]
fn check(text: &str, expected: &str) {
    let (text, expansion, expr) = marked(&format!("(define (a) 1) (a) {text}"));
    for precision in [Precision::Quick, Precision::Full] {
        let facts = analyse(&expansion, precision);
        let fact = facts.value(expr);
        let subject = fact
            .procedures
            .first()
            .map_or(Subject::Kinds(fact.kinds & Kinds::ANY), |&first| {
                Subject::Procedure(first)
            });
        let show = |hop: &schemeflow_flow::Hop| {
            let quote = |expr| {
                let span = expansion.program.origins[expr].span;
                &text[span.start as usize..span.end as usize]
            };
            match hop.passage {
                Passage::Made if !fact.procedures.is_empty() => None,
                Passage::Made => Some(format!("made {}", quote(hop.expr))),
                Passage::Entered => Some(format!("entered {}", quote(hop.expr))),
                Passage::Passed { call } => Some(format!("passed {}", quote(call))),
                Passage::Bound(variable) => {
                    Some(format!("bound {}", expansion.program[variable].name))
                }
                Passage::Assigned(variable) => {
                    Some(format!("assigned {}", expansion.program[variable].name))
                }
                Passage::Stored { call } => Some(format!("stored {}", quote(call))),
                Passage::Fetched => Some(format!("fetched {}", quote(hop.expr))),
                Passage::Returned(_) => Some(format!("returned {}", quote(hop.expr))),
                Passage::Arrived => None,
            }
        };
        let hops: Vec<String> = facts
            .why(&expansion.program, expr, subject)
            .iter()
            .filter_map(show)
            .collect();
        assert_eq!(hops.join(", "), expected, "{precision:?}");
    }
}

#[test]
fn through_calls_and_variables() {
    check(
        "(define (id x) x) (define y 0) (set! y (id a)) ^y",
        "bound a, passed (id a), returned x, assigned y",
    );
}

#[test]
fn the_shortest_way_is_shown() {
    check(
        "(define (id x) x) (define (f g) ^g) (f (id a)) (f a)",
        "bound a, passed (f a)",
    );
}

#[test]
fn through_data() {
    check(
        "(define p (cons 0 a)) (vector a) ^(cdr p)",
        "bound a, stored (cons 0 a), fetched (cdr p)",
    );
    check(
        "(define l (list a)) (for-each (lambda (f) ^f) l)",
        "bound a, stored (list a), fetched (for-each (lambda (f) f) l)",
    );
    check(
        "(define (f . all) ^(car all)) (f a)",
        "bound a, stored (f a), fetched (car all)",
    );
}

#[test]
fn of_other_values() {
    check("(define (f x) ^x) (f #t)", "made #t, passed (f #t)");
    check(
        "(define (f x) ^x) (f (map a '()))",
        "made (map a '()), passed (f (map a '()))",
    );
    check("(define (f . all) ^all) (f)", "made (f)");
    check("^(cdr (list 1))", "made (list 1), fetched (cdr (list 1))");
    check(
        "(define (f x) ^x) (f mystery)",
        "entered mystery, passed (f mystery)",
    );
}
