//! Sets of data are widened at fixed sizes, and sets of procedures never are.

use schemeflow_flow::{Fact, Precision};
use standard::Kinds;

use crate::analyse;
use crate::examples::marked;

/// The text for each number below `count`, with that number in place of each `N`.
pub fn repeated(count: usize, text: &str) -> String {
    let numbered = |number: usize| text.replace('N', &number.to_string());
    (0..count).map(numbered).collect()
}

pub fn quick_value(text: &str) -> Fact {
    let (_, expansion, expr) = marked(text);
    analyse(&expansion, Precision::Quick).value(expr).clone()
}

/// The value of a parameter that receives `count` different operands.
fn parameter_given(count: usize, operand: &str) -> Fact {
    let calls = repeated(count, &format!("(id {operand})"));
    quick_value(&format!("(define (id x) ^x) {calls}"))
}

#[test]
fn too_many_constants_become_any_of_their_kind() {
    for (operand, bound, kind) in [
        ("'sN", 32, Kinds::SYMBOL),
        ("N", 6, Kinds::INTEGER),
        ("\"N\"", 6, Kinds::STRING),
    ] {
        assert_eq!(parameter_given(bound, operand).constants.len(), bound);
        let widened = parameter_given(bound + 1, operand);
        assert_eq!((widened.kinds, widened.constants.len()), (kind, 0));
        assert!(widened.unknown.is_empty());
    }
}

#[test]
fn widening_one_kind_keeps_the_constants_of_another() {
    let calls = repeated(50, "(id N)");
    let fact = quick_value(&format!("(define (id x) ^x) (id 'red) {calls} (id 'green)"));
    assert_eq!(fact.kinds, Kinds::INTEGER | Kinds::SYMBOL);
    assert_eq!(fact.constants.len(), 2);
}

#[test]
fn a_set_of_closures_is_exact_at_any_size() {
    let fact = parameter_given(1_000, "(lambda () N)");
    assert_eq!(fact.procedures.len(), 1_000);
    assert!(fact.unknown.is_empty());
}

#[test]
fn merged_containers_keep_every_closure() {
    for count in [16, 17, 200] {
        let calls = repeated(count, "(first (cons (lambda () N) 0))");
        let fact = quick_value(&format!("(define (first p) ^(car p)) {calls}"));
        assert_eq!(fact.procedures.len(), count);
    }
}

#[test]
fn a_store_into_a_merged_container_reaches_its_members() {
    let pairs = repeated(40, "(define pN (cons 'old 0)) (change! pN)");
    let text = format!("(define (change! p) (set-car! p 'new)) {pairs} ^(car p0)");
    assert_eq!(quick_value(&text).constants.len(), 2);
}

#[test]
fn containers_that_never_meet_are_not_merged() {
    let calls = repeated(40, "(first (cons 'a 0)) (second (cons N 0))");
    let text = format!("(define (first p) (car p)) (define (second p) ^(car p)) {calls}");
    assert_eq!(quick_value(&text).kinds, Kinds::INTEGER);
}

#[test]
fn unrelated_definitions_widen_nothing() {
    let program = format!(
        "(define (id x) ^x) {} {}",
        repeated(32, "(id 'sN)"),
        repeated(16, "(id (list #t))"),
    );
    let others = repeated(3_000, "(define otherN (list 'otherN N))");
    let alone = quick_value(&program);
    assert_eq!(alone.constants.len(), 32);
    assert_eq!(quick_value(&format!("{program} {others}")), alone);
}
