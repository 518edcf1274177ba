//! Enter, and indenting a range. `$` is the cursor.

use schemeflow_indent::{Indenter, Style, apply};

fn enter(marked: &str) -> String {
    let (offset, text) = (marked.find('$').unwrap(), marked.replace('$', ""));
    let parse = syntax::parse(&text);
    let indenter = Indenter::new(&text, &parse, Style::default(), Vec::new());
    apply(&text, &indenter.new_line(offset))
}

#[test]
fn enter_indents_unfinished_code() {
    assert_eq!(enter("(define (f x) \n$"), "(define (f x)\n  ");
    assert_eq!(
        enter("(let ((a 1)\n$\n(next)"),
        "(let ((a 1)\n      \n(next)"
    );
    assert_eq!(enter("(let ((a 1)\r\n  $))"), "(let ((a 1)\r\n      ))");
    assert_eq!(enter("(unclosed\n(if a\n$b"), "(unclosed\n(if a\n    b");
    assert_eq!(enter("(f (g))\n    $"), "(f (g))\n");
    assert_eq!(enter("(f ; why\n$"), "(f ; why\n ");
}

#[test]
fn enter_follows_the_line_above() {
    assert_eq!(enter("(if a\n  b\n$"), "(if a\n  b\n  ");
    assert_eq!(enter("(begin\n  a\n  \n$"), "(begin\n  a\n\n  ");
}

#[test]
fn enter_changes_nothing_in_a_string_or_a_comment() {
    assert_eq!(enter("(f \"a \n$b\")"), "(f \"a \nb\")");
    assert_eq!(enter("(f \"a \n$"), "(f \"a \n");
    assert_eq!(enter("(f #| a \n $|#)"), "(f #| a \n |#)");
}

#[test]
fn a_range_changes_only_its_own_lines() {
    let text = "(a \n   (b \nc \nd \ne ";
    let parse = syntax::parse(text);
    let indenter = Indenter::new(text, &parse, Style::default(), Vec::new());
    let range = text.find('c').unwrap()..text.find('e').unwrap();
    assert_eq!(
        apply(text, &indenter.lines(range)),
        "(a \n   (b \n    c\n    d\ne "
    );
}
