//! Broken text.

use expect_test::expect;
use schemeflow_syntax::{ErrorKind, MAX_NESTING, parse};

use crate::outline;

#[test]
fn column_zero_matters_only_to_a_form_that_never_closes() {
    expect![[r#"
        List "(a\n(b))"
        List "(d \"\n(e\")"
        Broken "(f (g\n"
        List "(h)"
        "(": this bracket is never closed: missing `)`
    "#]]
    .assert_eq(&outline("(a\n(b))\n#|\n(c\n|#\n(d \"\n(e\")\n(f (g\n(h)"));
}

#[test]
fn an_unclosed_string_spoils_one_form() {
    expect![[r#"
        Broken "(a \"b)\n"
        List "(c \"d\")"
        List "(e \"\")"
        "\"b)": this string is never closed
    "#]]
    .assert_eq(&outline("(a \"b)\n(c \"d\")\n(e \"\")\n"));
}

#[test]
fn an_unclosed_comment_or_symbol_spoils_one_form() {
    expect![[r##"
        Broken "(a |b c)\n"
        List "(d)"
        Broken "#| e\n"
        List "(f)"
        Broken "'"
        "|b c)": this quoted symbol is never closed
        "#| e": this block comment is never closed
        "'": expected a datum after this
    "##]]
    .assert_eq(&outline("(a |b c)\n(d)\n#| e\n(f)\n'"));
}

#[test]
fn a_stray_closer_takes_with_it_only_what_spilled_out() {
    expect![[r#"
        List "(a)"
        Broken ")"
        Broken "(b (c))\n  (d))"
        List "(e)"
        ")": unexpected closing bracket: nothing is open here
        ")": unexpected closing bracket: nothing is open here
    "#]]
    .assert_eq(&outline("(a))\n(b (c))\n  (d))\n(e)"));
}

#[test]
fn each_error_names_its_cause() {
    let text =
        r#"(a] (') (. a b) (a .) (a . b c) #(a . b) #<a> #\spice "\q" #u8(256 a (1) '1) #;(#z) ok"#;
    expect![[r##"
        Broken "(a]"
        Broken "(')"
        Broken "(. a b)"
        Broken "(a .)"
        Broken "(a . b c)"
        Broken "#(a . b)"
        Broken "#<a>"
        Broken "#\\spice"
        Broken "\"\\q\""
        Broken "#u8(256 a (1) '1)"
        Broken "#;(#z)"
        Symbol "ok"
        "]": mismatched bracket: expected `)`
        "'": expected a datum after this
        ".": a dot belongs in a list, just before its last datum
        ".": a dot belongs in a list, just before its last datum
        ".": a dot belongs in a list, just before its last datum
        ".": a dot belongs in a list, just before its last datum
        "#<a>": unknown `#` syntax
        "#\\spice": unknown character name
        "\\q": unknown escape sequence
        "256": a bytevector holds only exact integers from 0 to 255
        "a": a bytevector holds only exact integers from 0 to 255
        "(1)": a bytevector holds only exact integers from 0 to 255
        "'": a bytevector holds only exact integers from 0 to 255
        "#z": unknown `#` syntax
    "##]]
    .assert_eq(&outline(text));
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth| format!("{}{} after", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(parse(&nested(MAX_NESTING)).errors(), []);
    for text in [
        nested(MAX_NESTING + 1),
        nested(200_000),
        format!("{}a after", "'".repeat(200_000)),
    ] {
        let parse = parse(&text);
        assert_eq!(
            parse
                .errors()
                .iter()
                .map(|error| error.kind)
                .collect::<Vec<_>>(),
            [ErrorKind::TooDeep]
        );
        assert_eq!(parse.forms().count(), 2);
    }
    assert_eq!(parse(&"(".repeat(200_000)).errors().len(), 2);
}

/// Were any of these quadratic, the test would not end in reasonable time.
#[test]
fn many_unclosed_things_are_read_in_linear_time() {
    for unit in [
        "(\n", "(#|\n", "(#{a\n", "#! \n", "#!a ", "(#<<A\n", "(#/[\n", "(#>\n", "a ) ",
    ] {
        let text = unit.repeat(20_000);
        assert_eq!(usize::from(parse(&text).green().text_len()), text.len());
    }
}
