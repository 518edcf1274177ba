//! Texts that have the ending of a Scheme file, and are in some other language.

use std::ops::Range;

use syntax::{Parse, SyntaxKind, TextRange};

use super::definitions::Opening;

/// With fewer forms than this, stray words are more likely a program that is being typed.
const MIN_FORMS_OF_PROSE: usize = 8;

/// What a text is, and the place that shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Foreign {
    /// The start of a sentence for the user. A text that names its language needs none.
    pub reason: Option<String>,
    pub range: TextRange,
}

impl Foreign {
    /// `ranges` are those of the top-level forms. A text that has errors has a `tree`.
    pub(super) fn of(text: &str, ranges: &[Range<u32>], tree: Option<&Parse>) -> Option<Foreign> {
        if let Some((_, range)) = tree.and_then(Parse::language) {
            return Some(Foreign {
                reason: None,
                range,
            });
        }
        let forms: Vec<_> = ranges
            .iter()
            .map(|range| &text[range.start as usize..range.end as usize])
            .collect();
        let what = if forms.first()?.starts_with("#reader") {
            "is in a format of DrRacket's own"
        } else if is_template(text, &forms) {
            "is a template that something else fills in"
        } else if forms.iter().any(|form| is_declaration(form)) {
            return None;
        } else if text.contains('@') && has_word(text, is_capture) {
            "is a tree-sitter query"
        } else if is_prose(&forms) {
            "is not Scheme"
        } else {
            return None;
        };
        Some(Foreign {
            reason: Some(format!("this text {what}")),
            range: TextRange::empty(ranges[0].start.into()),
        })
    }
}

/// Whether a form is one that only a program has.
fn is_declaration(form: &str) -> bool {
    Opening::of(form).is_some_and(|opening| {
        let head = opening.head.to_ascii_lowercase();
        let family = head.split(['-', '*']).next().unwrap_or_default();
        matches!(family, "define" | "import" | "library" | "use" | "load")
    })
}

/// As in `(identifier) @variable`.
fn is_capture(word: &str) -> bool {
    let name = word.strip_prefix('@').unwrap_or_default();
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

fn is_template(text: &str, forms: &[&str]) -> bool {
    let is_marker = |word: &str| word.contains("{{") || matches!(word, "{%" | "{%-" | "<%" | "<%=");
    // The search of the text spares most files their reading, and most forms of the others.
    let may_have_marker = |text: &str| {
        let has = |marker: &str| memchr::memmem::find(text.as_bytes(), marker.as_bytes()).is_some();
        has("{{") || has("{%") || has("<%")
    };
    let has_marker = |form: &&str| may_have_marker(form) && has_word(form, is_marker);
    may_have_marker(text) && forms.iter().any(has_marker)
}

/// Whether the text has such a symbol, and not just a string or a comment that holds one.
fn has_word(text: &str, is_wanted: impl Fn(&str) -> bool) -> bool {
    let elements = syntax::parse(text).syntax().descendants_with_tokens();
    let mut tokens = elements.filter_map(|element| element.into_token());
    tokens.any(|token| {
        // Between bars or Guile's `#{ }#`, a symbol may hold anything.
        let is_plain = token.kind() == SyntaxKind::Symbol && !token.text().contains(['|', '#']);
        is_plain && is_wanted(token.text())
    })
}

/// Whether most forms are bare words, as in markup or plain text.
fn is_prose(forms: &[&str]) -> bool {
    let is_word =
        |form: &&&str| form.starts_with(|first: char| first.is_alphabetic() || first == '<');
    let words = forms.iter().filter(is_word);
    forms.len() >= MIN_FORMS_OF_PROSE && 4 * words.count() > 3 * forms.len()
}
