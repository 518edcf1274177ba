mod brackets;
mod columns;
mod properties;
mod rules;
mod structure;
mod typing;

use schemeflow_indent::{Indenter, Style, apply};

fn format_with(style: Style, text: &str) -> String {
    let parse = syntax::parse(text);
    apply(
        text,
        &Indenter::new(text, &parse, style, Vec::new()).whole(),
    )
}

fn format(text: &str) -> String {
    format_with(Style::default(), text)
}

fn flattened(text: &str) -> String {
    text.split_inclusive('\n')
        .map(|line| line.trim_start_matches(' '))
        .collect()
}

/// The text comes back from having its indentation taken out.
#[track_caller]
fn assert_restored(text: &str) {
    assert_eq!(format(&flattened(text)), text);
}
