//! What holds of every text.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use schemeflow_indent::{Blanks, Indenter, Style, apply, repair};
use syntax::SyntaxKind;

use crate::format_with;

const ATOMS: [&str; 24] = [
    "a",
    "define",
    "let",
    "do",
    "begin",
    "library",
    "define-library",
    "export",
    "#:key",
    "1",
    "表",
    "\"s \n t\"",
    "|b \n c|",
    "#\\ ",
    "#\\\n",
    "#\\(",
    "'q",
    "#;x",
    "#!eof",
    "#<<E\n h \nE\n",
    "#!fold-case",
    "#{ \n }#",
    "#\\\t",
    "#!r6rs",
];
const GAPS: [&str; 16] = [
    " ",
    " ",
    "\n",
    "\n",
    "\n  ",
    " \n\t",
    "\r\n ",
    "\r",
    "\n\n",
    " ; c \n",
    "\n;; c\n",
    "\n   ; c\n",
    "\t;;; c\n ",
    " #| c \n |# ",
    "\n\x0c \n",
    "\n #|c|# ",
];

fn datum() -> impl Strategy<Value = String> {
    let atom = prop::sample::select(&ATOMS[..]).prop_map(str::to_owned);
    atom.prop_recursive(5, 60, 6, |inner| {
        let brackets = [
            ("(", ")"),
            ("(", ")"),
            ("[", "]"),
            ("#(", ")"),
            ("`(", ")"),
            ("( ", ")"),
        ];
        (prop::sample::select(brackets.to_vec()), sequence(inner))
            .prop_map(|((open, close), items)| format!("{open}{items}{close}"))
    })
}

fn sequence(datum: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let item = (datum, prop::sample::select(&GAPS[..])).prop_map(|(datum, gap)| datum + gap);
    prop::collection::vec(item, 0..6).prop_map(|items| items.concat())
}

fn style() -> impl Strategy<Value = Style> {
    prop::sample::select(vec![Blanks::AsFound, Blanks::Spaces, Blanks::Tabs]).prop_map(|blanks| {
        let mut style = Style::default();
        style.blanks = blanks;
        style
    })
}

fn tokens(text: &str) -> Vec<(SyntaxKind, String)> {
    let all = syntax::parse(text).syntax().descendants_with_tokens();
    let spell = |token: syntax::SyntaxToken| match token.kind() {
        SyntaxKind::Whitespace => None,
        SyntaxKind::LineComment => Some((token.kind(), token.text().trim_end().to_owned())),
        kind => Some((kind, token.text().to_owned())),
    };
    all.filter_map(|element| spell(element.into_token()?))
        .collect()
}

fn cores(text: &str) -> Vec<&str> {
    text.split(['\n', '\r'])
        .map(|line| line.trim_matches([' ', '\t']))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        cases: 1500,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn formatting_keeps_the_data_and_is_done_in_one_go(text in sequence(datum()), style in style()) {
        let once = format_with(style.clone(), &text);
        prop_assert_eq!(tokens(&once), tokens(&text));
        prop_assert_eq!(cores(&once), cores(&text));
        prop_assert_eq!(format_with(style, &once), once);
    }

    #[test]
    fn broken_text_loses_nothing(text in "[()\\[a;\"'#|\\\\ \t\n\ré]{0,40}", offset in 0..45usize) {
        let parse = syntax::parse(&text);
        let indenter = Indenter::new(&text, &parse, Style::default(), Vec::new());
        for edits in [indenter.whole(), indenter.new_line(offset), indenter.lines(offset / 2..offset)] {
            let squeezed = |text: &str| text.replace([' ', '\t'], "");
            prop_assert_eq!(squeezed(&apply(&text, &edits)), squeezed(&text));
        }
        if let Some(repair) = repair(&text) {
            let bare = |text: &str| text.replace(['(', ')', ']'], "");
            prop_assert_eq!(bare(&apply(&text, &repair.edits)), bare(&text));
        }
    }
}
