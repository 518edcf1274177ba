//! The tree prints back to its text, its tokens decode, and an edit equals a fresh reading.

#![no_main]

use syntax::{Parse, SyntaxKind, decode};

libfuzzer_sys::fuzz_target!(|input: &str| {
    // Up to three `~` cut the input into: text before, text removed, text inserted, text after.
    let mut parts = input.splitn(4, '~');
    let [before, removed, inserted, after] = [(); 4].map(|()| parts.next().unwrap_or_default());
    let (old_text, new_text) = (
        [before, removed, after].concat(),
        [before, inserted, after].concat(),
    );

    let fresh = syntax::parse(&new_text);
    assert_eq!(fresh.green().to_string(), new_text);
    assert!(
        fresh
            .errors()
            .iter()
            .all(|error| new_text.get(std::ops::Range::from(error.range)).is_some())
    );
    decode_all(&fresh);

    let edited = syntax::parse(&old_text).reparse(&old_text, &new_text);
    assert_eq!(
        (edited.green(), edited.errors()),
        (fresh.green(), fresh.errors())
    );

    let first = syntax::parse_first(&new_text, false);
    assert_eq!(first.parse.green().to_string(), new_text[..first.end]);
});

fn decode_all(parse: &Parse) {
    for element in parse.syntax().descendants_with_tokens() {
        let Some(token) = element.as_token() else {
            continue;
        };
        match token.kind() {
            kind if kind.is_symbol() => drop(decode::symbol(kind, token.text())),
            SyntaxKind::Keyword => drop(decode::keyword(token.text())),
            SyntaxKind::String => drop(decode::string(token.text())),
            SyntaxKind::Char => assert!(decode::character(token.text()).is_some()),
            SyntaxKind::LabelReference => assert!(decode::label(token.text()).is_some()),
            _ => {}
        }
    }
}
