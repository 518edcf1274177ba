//! Slurp, barf and raise. `$` is the cursor.

use schemeflow_indent::{Indenter, Move, Style, apply};

#[track_caller]
fn check(how: Move, marked: &str, expected: Option<&str>) {
    let (offset, text) = (marked.find('$').unwrap(), marked.replace('$', ""));
    let parse = syntax::parse(&text);
    let indenter = Indenter::new(&text, &parse, Style::default(), Vec::new());
    let moved = indenter.restructure(offset, how).map(|done| {
        let mut text = apply(&text, &[done.edit]);
        text.insert(done.cursor, '$');
        text
    });
    assert_eq!(moved.as_deref(), expected);
}

#[test]
fn slurp_takes_the_next_datum() {
    check(Move::Slurp, "(a$) 'b c", Some("(a$ 'b) c"));
    check(Move::Slurp, "'[$] \")\"", Some("'[$\")\"]"));
    check(Move::Slurp, "(f (a$))b", Some("(f (a$) b)"));
    check(
        Move::Slurp,
        "(when $a) ; )\r\n(b\r\n c)",
        Some("(when $a ; )\r\n  (b\r\n   c))"),
    );
    check(Move::Slurp, "((a$) . b)", None);
    check(Move::Slurp, "$(a) b", None);
    check(Move::Slurp, "((a$) b", None);
}

#[test]
fn barf_puts_out_the_last_datum() {
    check(Move::Barf, "(a b$ #\\) )", Some("(a b$) #\\)"));
    check(Move::Barf, "#(a$)", Some("#($) a"));
    check(
        Move::Barf,
        "(f ($a ; c\n    b ; d\n))",
        Some("(f ($a) ; c\n   b ; d\n   )"),
    );
    check(Move::Barf, "($a . b)", None);
    check(Move::Barf, "($)", None);
}

#[test]
fn raise_puts_a_datum_in_its_lists_place() {
    check(
        Move::Raise,
        "(f (if a $(g 1\n            2) b))",
        Some("(f $(g 1\n      2))"),
    );
    check(Move::Raise, "(f(g x$)y)", Some("(f$ x y)"));
    check(Move::Raise, "$a", None);
}
