//! What a look-up of a continuation mark gives, at the expression after `^`.

use schemeflow_flow::{Precision, Subject};
use standard::Kinds;

use crate::analyse;
use crate::bounds::{quick_value, repeated};
use crate::examples::marked;

const PREAMBLE: &str = "(import (scheme base) (srfi 157))
(define-syntax marking (syntax-rules () ((_ . parts) (with-continuation-mark . parts))))
(define (mark key) (continuation-mark-set-first (current-continuation-marks) key))
(define-record-type key (make-key) key?)";

fn kinds(text: &str) -> Kinds {
    quick_value(&format!("{PREAMBLE} {text}")).kinds
}

#[test]
fn only_a_key_that_is_certainly_the_same_hides_outer_marks() {
    let nested = |inner| {
        kinds(&format!(
            "(marking 'k 1 (list (marking {inner} 'a ^(mark 'k))))"
        ))
    };
    assert_eq!(nested("'k"), Kinds::SYMBOL);
    assert_eq!(nested("'j"), Kinds::INTEGER);
    assert_eq!(
        nested("(string->symbol \"k\")"),
        Kinds::SYMBOL | Kinds::INTEGER
    );
}

#[test]
fn one_place_can_make_two_keys() {
    let text = "(define (new) (make-key)) (marking (new) 1 ^(mark (new)))";
    assert_eq!(kinds(text), Kinds::INTEGER | Kinds::FALSE);
}

#[test]
fn unknown_code_marks_only_with_keys_that_it_can_name() {
    let text = "(define k (make-key)) (marking k 1 ((values mystery) (lambda () ^(mark k))))";
    assert_eq!(kinds(text), Kinds::INTEGER | Kinds::FALSE);
    assert!(kinds(&format!("{text} (mystery k)")).contains(Kinds::STRING));
    assert!(kinds("(marking 'k 1 (mystery (lambda () ^(mark 'k))))").contains(Kinds::STRING));
}

#[test]
fn unknown_code_reads_only_the_marks_that_it_can_name() {
    let argument = |rest| {
        kinds(&format!(
            "(define k (make-key)) (define (f x) ^x) (f 1) {rest}"
        ))
    };
    assert_eq!(argument("(marking 'k f 0)"), Kinds::INTEGER);
    assert_eq!(argument("(marking k f (mystery))"), Kinds::INTEGER);
    assert!(argument("(marking 'k f (mystery))").contains(Kinds::STRING));
    assert!(argument("(marking k f (mystery k))").contains(Kinds::STRING));
}

#[test]
fn a_handler_sees_the_marks_of_a_primitive_that_fails() {
    let text = "(define k (make-key))
        (with-exception-handler (lambda (e) ^(mark k)) (lambda () (marking k 1 (car 0))))";
    assert!(kinds(text).contains(Kinds::INTEGER));
}

#[test]
fn many_callees_are_entered_again_under_new_marks() {
    let others = repeated(20, "(set! callee (lambda () N))");
    let text = format!(
        "(define callee (lambda () ^(mark 'k))) {others} (define (call-all) (callee))
         (define (main) (call-all) (marking 'k 'late (call-all))) (main)"
    );
    assert_eq!(kinds(&text), Kinds::SYMBOL | Kinds::FALSE);
}

#[test]
fn a_mark_under_very_many_others_is_still_found() {
    let (others, ends) = (repeated(100, "(marking N 0 "), ")".repeat(100));
    let text = format!("(marking 'k 'deep {others} ^(mark 'k) {ends})");
    assert!(kinds(&text).contains(Kinds::SYMBOL));
}

#[test]
fn many_marks_take_linear_work() {
    let steps = |count| {
        let look_up = "(continuation-mark-set-first (current-continuation-marks) 'kN)";
        let uses = repeated(
            count,
            &format!("(mystery (lambda () (marking N 0 {look_up})))"),
        );
        let facts = analyse(
            &expand::expand_text(&format!("{PREAMBLE} {uses}")),
            Precision::Quick,
        );
        assert!(!facts.gave_up);
        facts.statistics.steps
    };
    assert!(steps(1_200) < 5 * steps(300));
}

#[test]
fn a_chain_leads_from_a_look_up_back_to_the_mark() {
    let text = format!(
        "{PREAMBLE} (with-continuation-mark 'k (lambda () 1)
           ^(continuation-mark-set-first (current-continuation-marks) 'k))"
    );
    let (text, expansion, expr) = marked(&text);
    let facts = analyse(&expansion, Precision::Quick);
    let subject = Subject::Procedure(facts.value(expr).procedures[0]);
    let hops = facts.why(&expansion.program, expr, subject);
    let start = expansion.program.origins[hops[0].expr].span.start as usize;
    assert!(text[start..].starts_with("(lambda () 1)"), "{hops:?}");
}
