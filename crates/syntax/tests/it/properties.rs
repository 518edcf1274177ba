//! What holds for any text.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use schemeflow_syntax::{SyntaxKind, TextRange, TextSize, kind_of, parse, parse_first};

use crate::assert_same;

const FRAGMENTS: &str = "( ) [ ] \n \r \n( \" \\ | ; . ' ` , @ # #; #| |# #( #u8( #\\ #! !# #!fold-case #0= #0# \
                         #{ }# } #<<a #/ / #[ #: #t #lang a B 1 x41; λ \u{feff} \u{2028}";

fn noise(longest: usize) -> impl Strategy<Value = String> {
    let fragment = select(
        FRAGMENTS
            .split(' ')
            .chain([" ", " ", "\n"])
            .collect::<Vec<_>>(),
    );
    prop::collection::vec(fragment, 0..longest).prop_map(|fragments| fragments.concat())
}

/// Mostly well-formed lines, which is where an edit is read incrementally.
fn program() -> impl Strategy<Value = String> {
    let form = select(
        [
            "(a b)\n",
            "(a\n (b \"c\"))\n",
            "; a\n",
            "a ",
            "'a\n\n",
            "#;a\n",
            "(#z)\n",
            "a|b\n",
        ]
        .to_vec(),
    );
    let line = prop_oneof![12 => form.prop_map(String::from), 1 => noise(4)];
    prop::collection::vec(line, 0..10).prop_map(|lines| lines.concat())
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_tree_prints_back(text in prop_oneof![noise(30), any::<String>()]) {
        prop_assert_eq!(&parse(&text).green().to_string(), &text);
        let first = parse_first(&text, false);
        prop_assert_eq!(first.parse.green().to_string(), &text[..first.end]);
    }

    #[test]
    fn errors_and_broken_forms_go_together(text in noise(30)) {
        let parse = parse(&text);
        let broken = parse.forms().filter(|&(_, form)| kind_of(form) == SyntaxKind::Broken);
        let broken: Vec<_> = broken.map(|(start, form)| TextRange::at(start, form.text_len())).collect();
        let errors = || parse.errors().iter().map(|error| error.range);
        prop_assert!(errors().all(|error| broken.iter().any(|form| form.contains_range(error))));
        prop_assert!(broken.iter().all(|form| errors().any(|error| form.contains_range(error))));
    }

    #[test]
    fn editing_equals_reading_afresh(
        mut text in program(),
        edits in prop::collection::vec((any::<Index>(), 0..4_usize, noise(3)), 1..4),
    ) {
        let mut current = parse(&text);
        for (place, removed, inserted) in edits {
            let boundaries: Vec<_> = text.char_indices().map(|(index, _)| index).chain([text.len()]).collect();
            let first = place.index(boundaries.len());
            let (start, end) = (boundaries[first], *boundaries.get(first + removed).unwrap_or(&text.len()));
            let edited = [&text[..start], &inserted, &text[end..]].concat();
            let fresh = parse(&edited);
            assert_same(&current.reparse(&text, &edited), &fresh);
            current = current.edit(TextRange::new(TextSize::of(&text[..start]), TextSize::of(&text[..end])), &edited);
            assert_same(&current, &fresh);
            text = edited;
        }
    }
}

#[test]
fn an_edit_shares_the_forms_that_it_does_not_touch() {
    let (before, after) = ("(a)\n(b)\n(c)\n", "(a)\n(b x)\n(c)\n");
    let old = parse(before);
    let new = old.reparse(before, after);
    let shared = old.forms().zip(new.forms()).map(|((_, old), (_, new))| {
        old.into_node()
            .zip(new.into_node())
            .is_some_and(|(old, new)| std::ptr::eq(old, new))
    });
    assert_eq!(shared.collect::<Vec<_>>(), [true, false, true]);
}
