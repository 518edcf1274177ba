//! Finding where a bracket belongs.

use schemeflow_indent::{apply, repair};

const PROGRAM: &str = "\
(define (report items)
  (let ((count (length items))
        (total (apply + items)))
    (cond ((zero? count) ; nothing to do
           (display \"none\"))
          (else
           (for-each (lambda (item)
                       (display item)
                       (newline))
                     items)))
    (/ total count)))";

fn repaired(text: &str) -> Option<String> {
    repair(text).map(|repair| apply(text, &repair.edits))
}

/// The offset of the last bracket of each line but the last.
fn line_ends() -> impl Iterator<Item = usize> {
    let ends = PROGRAM
        .match_indices(")\n")
        .chain(PROGRAM.match_indices(") ;"));
    ends.map(|(offset, _)| offset)
}

fn without(offset: usize) -> String {
    [&PROGRAM[..offset], &PROGRAM[offset + 1..]].concat()
}

fn doubled(offset: usize) -> String {
    [&PROGRAM[..=offset], &PROGRAM[offset..]].concat()
}

#[test]
fn a_closer_that_is_missing_or_doubled_is_found() {
    for offset in line_ends() {
        assert_eq!(repaired(&without(offset)).as_deref(), Some(PROGRAM));
        assert_eq!(repaired(&doubled(offset)).as_deref(), Some(PROGRAM));
    }
    let unfinished = PROGRAM.trim_end_matches(')');
    assert_eq!(repaired(unfinished).as_deref(), Some(PROGRAM));
}

#[test]
fn so_is_one_that_was_made_up_for_at_the_end() {
    for offset in line_ends() {
        assert_eq!(repaired(&(without(offset) + ")")).as_deref(), Some(PROGRAM));
        let early = doubled(offset);
        // Closing the whole form early leaves no one form to look at.
        if !early.starts_with("(define (report items))") {
            assert_eq!(
                repaired(&early[..early.len() - 1]).as_deref(),
                Some(PROGRAM)
            );
        }
    }
}

#[test]
fn a_missing_opener_is_found() {
    for (whole, slip) in [("((count", "(count"), ("(for-each", "for-each")] {
        let text = PROGRAM.replace(whole, slip);
        assert_eq!(repaired(&text).as_deref(), Some(PROGRAM));
    }
}

#[test]
fn odd_indentation_elsewhere_does_not_mislead() {
    let right = "(define (f)\n  (call/cc (lambda (k)\n    (k 1)))\n  (g [h 2])\n  (g 3))";
    assert_eq!(repaired(&right.replace("])", "]")).as_deref(), Some(right));
}

#[test]
fn nothing_is_guessed_without_indentation() {
    assert_eq!(repair(PROGRAM), None);
    assert_eq!(repair("(f (g 1)"), None);
    assert_eq!(repair("(f\ng\nh"), None);
}
