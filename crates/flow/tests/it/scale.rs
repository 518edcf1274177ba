//! Work grows with the program, and what is skipped to keep it so loses nothing.

use schemeflow_flow::Precision;
use standard::Kinds;

use crate::analyse;
use crate::bounds::{quick_value, repeated};

const RECORD: &str =
    "(define-record-type part (make name inputs) part? (name name) (inputs inputs))";

fn steps(text: &str) -> usize {
    let facts = analyse(&expand::expand_text(text), Precision::Quick);
    assert!(!facts.gave_up);
    facts.statistics.steps
}

#[test]
fn records_at_the_top_level_take_linear_work() {
    let program = |count| {
        let definitions = repeated(
            count,
            "(define pN (make 'nameN (lambda () (list N)))) (set! all (cons pN all))",
        );
        format!("{RECORD} (define all '()) {definitions} (for-each (lambda (p) ((inputs p))) all)")
    };
    assert!(steps(&program(2_000)) < 5 * steps(&program(500)));
}

#[test]
fn a_call_whose_callees_arrive_one_by_one_enters_each_once() {
    let count = 1_000;
    let link = |number: usize| format!("(define (f{number}) f{})", number + 1);
    let chain: String = (0..count).map(link).collect();
    let text = format!("{chain} (define (f{count}) f0) (define (run f) (run (f))) (run f0)");
    // Comparing the sets is still quadratic, but takes far less than a step for each pair.
    assert!(steps(&text) < count * count);
}

/// Calls twenty closures, and `last`, from one place in `call-all`.
fn with_many_callees(last: &str, rest: &str) -> String {
    let others = repeated(20, "(set! callee (lambda (x) N))");
    format!("(define callee {last}) {others} (define (call-all x) (callee x)) {rest}")
}

#[test]
fn callees_are_entered_again_with_new_arguments() {
    let text = with_many_callees("(lambda (x) ^x)", "(call-all 1) (call-all 'late)");
    assert_eq!(quick_value(&text).kinds, Kinds::INTEGER | Kinds::SYMBOL);
}

#[test]
fn callees_are_entered_again_under_new_handlers() {
    let text = with_many_callees(
        "(lambda (x) ^(raise-continuable x))",
        "(call-all 1) (with-exception-handler (lambda (e) 'handled) (lambda () (call-all 1)))",
    );
    assert!(quick_value(&text).kinds.contains(Kinds::SYMBOL));
}

#[test]
fn a_primitive_among_many_callees_sees_later_stores() {
    let text = with_many_callees(
        "car",
        "(define p (list 1)) ^(call-all p) (set-car! p 'late)",
    );
    assert!(quick_value(&text).kinds.contains(Kinds::SYMBOL));
}
