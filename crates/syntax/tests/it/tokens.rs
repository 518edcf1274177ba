//! Well-formed text in every dialect, and the values of its tokens.

use schemeflow_syntax::SyntaxKind::{self, *};
use schemeflow_syntax::{decode, kind_of, parse, parse_first};

use crate::text_of;

/// Each sample reads without error as exactly one datum of this kind, alone and inside a list.
#[track_caller]
fn assert_kind(kind: SyntaxKind, samples: &[&str]) {
    for sample in samples {
        let alone = parse(sample);
        let forms: Vec<_> = alone
            .forms()
            .map(|(_, form)| (kind_of(form), text_of(form)))
            .collect();
        assert_eq!(forms, [(kind, sample.to_string())]);
        assert_eq!(parse(&format!("({sample}\n)")).errors(), [], "{sample}");
    }
}

#[test]
fn numbers_and_symbols() {
    assert_kind(
        Number,
        &[
            "1", "-1/2", "+.5e3", "#x1F", "#e#b101", "#X#Iff", "+inf.0", "-i", "1@2", "3+4i",
        ],
    );
    assert_kind(
        Symbol,
        &[
            "+", "-", "...", "1+", "-1+", "->x", ".a", "a.b", "λ", "a#", "a'", "@", ":a", "a:",
        ],
    );
    assert_kind(
        Symbol,
        &[
            "|a b|",
            "||",
            "|\\||",
            "a|b c|d",
            "|two\nlines|",
            "a\\x41;b",
            "|",
            "{",
            "}",
        ],
    );
    assert_kind(
        Symbol,
        &[
            "can't",
            "x''",
            "##car",
            "##sys#slot",
            "#{a b c}#",
            "#{}}#",
            "#{g0 unique}",
        ],
    );
}

#[test]
fn other_atoms() {
    assert_kind(Boolean, &["#t", "#false", "#T", "#TRUE"]);
    assert_kind(
        Char,
        &[
            "#\\a", "#\\(", "#\\)", "#\\ ", "#\\;", "#\\|", "#\\\\", "#\\#", "#\\'", "#\\x", "#\\λ",
        ],
    );
    assert_kind(
        String,
        &["\"\"", "\"a\\\"b\"", "\"a\n(b\"", "#<<END\n\" )\nEND"],
    );
    assert_kind(Keyword, &["#:key", "#:|a b|", "#:#{a b c}#"]);
    assert_kind(Eof, &["#!eof"]);
    assert_kind(Marker, &["#!optional", "#!rest", "#!key"]);
    assert_kind(LabelReference, &["#12#"]);
    assert_kind(
        Opaque,
        &[
            "#nil",
            "#!default",
            "#!void",
            "#*101",
            "#\\c-m-x",
            "#\\M-\\)",
            "#36rz",
            "#xf_f",
            "#%car",
            "#3%car",
            "#u8\"a\"",
        ],
    );
    assert_kind(Opaque, &["#/a\\/[/)]\"/i", "#[[:alpha:]\\])]", "#[]"]);
    assert_kind(Interpolation, &["#\"~(f x)\"", "#<#END\n#(f x)\nEND"]);
}

#[test]
fn compound_data() {
    assert_kind(
        List,
        &[
            "()",
            "[a (b)]",
            "(a . b)",
            "(a b . #;c d #;e)",
            "(#t#f)",
            "(a\"b\"c)",
        ],
    );
    assert_kind(Vector, &["#()", "#(1 #(2))"]);
    assert_kind(Bytevector, &["#u8()", "#u8(0 #xff #;(a) 1)", "#vu8(1)"]);
    assert_kind(
        Abbreviation,
        &[
            "'a",
            "`(,a ,@b)",
            "#'a",
            "#`(#,a #,@b)",
            "' #;a b",
            "''()",
            "#$a",
            "#~(#$@a #+b)",
        ],
    );
    assert_kind(Labelled, &["#0=(a . #0#)"]);
    assert_kind(
        OpaqueForm,
        &[
            "#f32(1.0)",
            "#2((1) (2))",
            "#1u8@1(1)",
            "#3(a)",
            "#&a",
            "#vfx(1)",
        ],
    );
}

#[test]
fn comments_and_directives_are_not_data() {
    for trivia in [
        "; a (\r",
        "#| a #| ) |# \" |#",
        "#;(a b) ",
        "#; #; a b ",
        "#!r6rs ",
        "#?=",
        "#!/bin/scheme -q\n",
        "#! /bin/scheme\n",
        "#!/bin/sh\nexec guile \"$0\n!#\n",
        "#lang sicp\n",
        "#> f(\"); <#",
        "\u{feff}\x0c\u{a0}\t",
    ] {
        assert_eq!(
            crate::outline(&format!("{trivia}x\x1a")),
            "Symbol \"x\"\n",
            "{trivia}"
        );
    }
    assert_eq!(
        parse("; a\n#lang typed/racket\n1")
            .language()
            .map(|(name, _)| name),
        Some("typed/racket")
    );
    assert_eq!(parse("1").language(), None);
}

#[test]
fn symbol_names() {
    let parse = parse(
        r"A |a\x41;\n\|| a\x3bb;b #{a b c}# #!fold-case ÄB A|B|C #!no-fold-case B |a||b| c'de",
    );
    let names = parse
        .forms()
        .map(|(_, form)| decode::symbol(kind_of(form), &text_of(form)).into_owned());
    assert_eq!(
        names.collect::<Vec<_>>(),
        [
            "A", "aA\n|", "aλb", "a b c", "äb", "aBc", "B", "a", "b", "c", "'de"
        ]
    );
    assert_eq!(decode::keyword("#:|a b|"), "a b");
}

#[test]
fn character_values() {
    for (name, value) in [
        ("a", 'a'),
        ("x", 'x'),
        ("x3bb", 'λ'),
        ("SPACE", ' '),
        ("nul", '\0'),
        ("esc", '\x1b'),
        ("101", 'A'),
    ] {
        assert_eq!(decode::character(&format!("#\\{name}")), Some(value));
    }
    for name in ["xd800", "x110000", "x+1", "spice"] {
        assert_eq!(decode::character(&format!("#\\{name}")), None);
    }
}

#[test]
fn string_values() {
    for (written, value) in [
        (r#""\a\b\t\n\r\"\\\|""#, "\x07\x08\t\n\r\"\\|"),
        (r#""\x3bb;\x41\u03bb\101\0""#, "λAλA\0"),
        ("\"a \\ \t\r\n  b\"", "a b"),
        ("\"a\r\nb\rc\"", "a\nb\nc"),
        ("#<<E\na\\n\nb\nE", "a\\n\nb"),
        ("#<<E\nE", ""),
    ] {
        assert_eq!(decode::string(written), value);
    }
}

#[test]
fn bytevector_values() {
    let parse = parse("#u8(1 #;2 #xff)");
    let node = parse.forms().find_map(|(_, form)| form.into_node());
    assert_eq!(node.and_then(decode::bytevector), Some(vec![1, 255]));
}

#[test]
fn the_first_datum_alone() {
    let read = |text| {
        let first = parse_first(text, false);
        (
            first.parse.forms().count(),
            first.end,
            first.parse.is_unclosed(),
            first.fold_case,
        )
    };
    assert_eq!(read(" #;a (b\n(c)) )\""), (1, 12, false, false));
    assert_eq!(read("#!fold-case A B"), (1, 13, false, true));
    assert_eq!(read(" ; only this"), (0, 12, false, false));
    assert_eq!(read("(a\n(b)"), (1, 6, true, false));
    assert_eq!(read("'"), (1, 1, true, false));
}

#[test]
fn heads_that_are_spelled_like_definitions() {
    let heads = "define define-public defmacro r7rs-define default-port defined? let";
    let definitions: Vec<_> = heads
        .split(' ')
        .filter(|head| schemeflow_syntax::is_definition_head(head))
        .collect();
    assert_eq!(
        definitions,
        ["define", "define-public", "defmacro", "r7rs-define"]
    );
}

#[test]
fn braces_are_brackets_after_a_lang_line() {
    let read = |text: &str| crate::outline(&format!("#lang racket\n{text}"));
    let plain = |text: &str| read(text).replace(['{', '['], "(").replace(['}', ']'], ")");
    assert_eq!(plain("{f{g 1}#t #:k}"), plain("(f(g 1)#t #:k)"));
    assert_eq!(plain("#[#[a] #{b}]"), plain("#(#(a) #(b))"));
    assert_eq!(read("#\\{ |a{| \"}\""), crate::outline("#\\{ |a{| \"}\""));
    assert_eq!(parse("#lang racket\n{#\\} #\\a}").errors(), []);
    assert_eq!(parse("#lang racket\n{a)").errors().len(), 1);
    assert_eq!(crate::outline("{a}"), "Symbol \"{a}\"\n");
}

#[test]
fn an_at_form_is_one_token_with_code_and_text_inside() {
    use schemeflow_syntax::{AtItem, read_at_form};
    let read = |text: &str| crate::outline(&format!("#lang at-exp racket\n{text}"));
    let forms = [
        ("@f{a ) {b} \" ; c}", r#"f "a ) {b} \" ; c""#),
        (
            "@f[1 \"]\" @g{]}]{@x, @(h \"}\") @|y|z}",
            r#"f 1 "]" @g{]} @x ", " @(h "}") " " y "z""#,
        ),
        ("@f|<{} @no |<@yes}>|", r#"f "} @no " @yes"#),
        ("@f{a @; } @no\n @;{@no} @'@b{c}}", r#"f "a  " @'@b{c}"#),
        ("@f{a@\"}\"b@||c}", r#"f "a}b"  "c""#),
        ("@f{\n   a \n\n  b\n}", r#"f " " "a" "\n" "\n" "b""#),
        ("@f{a\r\n\tb\n c}", r#"f "a" "\n" "       " "b" "\n" "c""#),
        ("@f{\n}", r#"f "\n""#),
    ];
    for (form, expected) in forms {
        assert_eq!(read(form), format!("Interpolation {form:?}\n"));
        let inside = read_at_form(form).unwrap();
        let texts = inside.items.iter().map(|(_, item)| match item {
            AtItem::Code(parse) => parse.syntax().to_string(),
            AtItem::Text(text) => format!("{text:?}"),
        });
        assert_eq!(texts.collect::<Vec<_>>().join(" "), expected);
        assert!(inside.is_exact, "{form}");
    }
    // The first depends on the form's column, and the others are not lists of their items.
    for form in ["@f{a\n     b}", "@'f{a}", "@|a|"] {
        assert!(!read_at_form(form).unwrap().is_exact, "{form}");
    }
    assert_eq!(read("@x @;{a} @; b\n a@b"), crate::outline("x a@b"));
    for unreadable in ["@f{a", &"@f[".repeat(10_000), &"@{".repeat(10_000)] {
        let parse = parse(&format!("#lang at-exp racket\n{unreadable}"));
        assert_eq!(parse.errors().len(), 1);
    }
}
