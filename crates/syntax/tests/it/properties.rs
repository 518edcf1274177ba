//! What holds for any text.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use schemeflow_syntax::{SyntaxKind, TextRange, TextSize, kind_of, parse, parse_first, skim};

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

/// Nested data of every kind of token, which are well formed more often than not.
fn data() -> impl Strategy<Value = String> {
    const ATOMS: &str = r##"a ~ x' can't a'b a#b 1 -1.5 ... . .a λ "s" "(\"" "\d" "\x41;" #\( #\; #\space #t #t#f #:k #:#{)}# #{)}# |)| a|b a\x41; #|(|# #!r6rs #!eof #!(!# #nil #0# #/[)]/ #?= #z"##;
    let atom = select(ATOMS.split(' ').collect::<Vec<_>>()).prop_map(String::from);
    let gap = || {
        select(
            &[
                " ",
                " ",
                "\n           ",
                "",
                "\t",
                " ;(\n",
                " ;(\r",
                "\u{2028}",
            ][..],
        )
    };
    let datum = atom.prop_recursive(4, 16, 4, move |inner| {
        let prefix = select(&["'", "`", ",@", "#;", "#~", "#$@", "#0=", "#&"][..]);
        let brackets = select(&["()", "()", "()", "[]", "#()", "#u8()", "#f32()"][..]);
        let items = prop::collection::vec((inner.clone(), gap()), 0..4);
        prop_oneof![
            1 => (prefix, inner).prop_map(|(prefix, datum)| format!("{prefix}{datum}")),
            3 => (brackets, items).prop_map(|(brackets, items)| {
                let (open, close) = brackets.split_at(brackets.len() - 1);
                format!("{open}{}{close}", joined(items))
            }),
        ]
    });
    prop::collection::vec((datum, gap()), 0..4).prop_map(joined)
}

fn joined(items: Vec<(String, &str)>) -> String {
    items.into_iter().map(|(item, gap)| item + gap).collect()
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
    fn skimming_finds_the_forms_that_reading_does(text in prop_oneof![4 => data(), 1 => noise(8)]) {
        let whole = parse(&text);
        let Some(ranges) = skim(&text) else {
            let reaches_far = ["#!", "#<", "#lang", "|"].iter().any(|sign| text.contains(sign));
            prop_assert!(reaches_far || !whole.errors().is_empty());
            return Ok(());
        };
        prop_assert_eq!(whole.errors(), []);
        prop_assert_eq!(ranges.len(), whole.forms().count());
        for (range, (start, form)) in ranges.into_iter().zip(whole.forms()) {
            prop_assert_eq!(range.start, u32::from(start));
            let alone = parse(&text[range.start as usize..range.end as usize]);
            let items: Vec<_> = alone.green().children().map(|item| item.to_owned()).collect();
            prop_assert_eq!(items, [form.to_owned()]);
        }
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

#[test]
fn skimming_passes_a_script_header_and_gives_up_on_what_changes_reading() {
    let script = "#!/bin/sh\nexec guile (\n!#\n(a) #;b #~(c #$d)";
    assert_eq!(skim(script), Some(vec![26..29, 34..43]));
    let deep = "(".repeat(3000) + &")".repeat(3000);
    for text in [
        "#!fold-case A",
        "#lang sicp\na",
        "#<<a\nb\na\n",
        "(a]",
        &deep,
    ] {
        assert_eq!(skim(text), None, "{text}");
    }
}
