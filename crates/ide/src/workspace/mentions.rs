//! What a search of a file's text tells, at a small part of the cost of its tree.
//!
//! Each test may say yes wrongly, and so only chooses the text that is worth reading.

use expand::{Inclusion, LibraryName};
use ir::Symbol;
use syntax::{Parse, SyntaxKind, TextRange};

use super::Document;

/// Every form that includes or loads a file has one of these words in its name.
pub(super) const INCLUDE: &str = "include";
pub(super) const LOAD: &str = "load";

impl Document {
    pub(crate) fn mentions(&self, word: &str) -> bool {
        self.places_of(word).next().is_some()
    }

    /// Whether an identifier may end in this name. What comes before it may be an import's prefix.
    pub(crate) fn may_use(&self, name: &str) -> bool {
        // Only characters that surely continue a name are listed, since a wrong no loses a use.
        let continues_name = |next: char| next.is_alphanumeric() || "-?!*>".contains(next);
        self.places_of(name)
            .any(|(_, after)| !after.starts_with(continues_name))
    }

    /// Whether the name follows a head such as `define`, directly or after opening brackets.
    pub(super) fn may_define(&self, name: &str) -> bool {
        self.places_of(name).any(|(before, after)| {
            // The word is only a part of a longer name.
            if before.ends_with(is_in_name) || after.starts_with(is_in_name) {
                return false;
            }
            let lead = before.trim_end_matches(['(', '[']).trim_end();
            let head = &lead[lead.trim_end_matches(is_in_name).len()..];
            syntax::is_definition_head(head)
        })
    }

    /// Each list of plain words that starts with this one, as the name of a library.
    pub(super) fn lists_of_words(&self, first: &str) -> Vec<LibraryName> {
        let lists = self.places_of(first).filter_map(|(before, after)| {
            if !before.ends_with('(') || !after.starts_with(' ') {
                return None;
            }
            // A list with a string or another list in it stops before its own closing bracket.
            let end = after.find(|next: char| next != ' ' && !is_in_name(next))?;
            let words = std::iter::once(first).chain(after[..end].split_whitespace());
            let is_closed = after[end..].starts_with(')');
            is_closed.then(|| LibraryName(words.map(Symbol::new).collect()))
        });
        lists.collect()
    }

    /// Whether a form with this word in its head may have a path as its operand.
    pub(super) fn may_name_file(&self, word: &str) -> bool {
        self.naming_heads(word).next().is_some()
    }

    /// The files that it includes or loads, however deep the forms that name them are.
    pub(super) fn nested_paths(&self) -> Vec<(Inclusion, String)> {
        let words = [INCLUDE, LOAD].into_iter();
        let mut heads: Vec<_> = words.flat_map(|word| self.naming_heads(word)).collect();
        if heads.is_empty() || self.is_too_large() {
            return Vec::new();
        }
        let Some(forms) = syntax::skim(&self.text) else {
            // Only the reader can tell where the forms of a broken text end.
            return paths_in(&self.text, &self.parse());
        };
        // Only the forms that hold such a head are read, each found by a binary search.
        heads.sort_unstable();
        let mut paths = Vec::new();
        for form in forms {
            let range = form.start as usize..form.end as usize;
            let next_head = heads.get(heads.partition_point(|&head| head < range.start));
            if next_head.is_some_and(|head| range.contains(head)) {
                let text = &self.text[range];
                paths.extend(paths_in(text, &syntax::parse(text)));
            }
        }
        paths
    }

    /// The offset of the word in each place where it may be in the head of a form that names a
    /// file.
    fn naming_heads(&self, word: &str) -> impl Iterator<Item = usize> {
        self.places_of(word).filter_map(move |(before, after)| {
            let lead = before.trim_end_matches(is_in_name);
            let lead = lead.trim_end_matches([' ', '\t']);
            let rest = after.trim_start_matches(is_in_name).trim_start();
            // A comment, which ends in a line break or `#`, may part a head from its bracket.
            let may_be_head = lead.ends_with(['(', '[', '\n', '\r', '#']);
            let may_have_path = rest.starts_with(['"', '(', '[', ';', '#']);
            (may_be_head && may_have_path).then_some(before.len())
        })
    }

    /// The text before and after each place where the word is, as given or in capitals.
    fn places_of(&self, word: &str) -> impl Iterator<Item = (&str, &str)> {
        let text = &*self.text;
        // Old code is written in capitals, and read with its case folded.
        let spellings = [word.to_owned(), word.to_uppercase()].into_iter();
        spellings.flat_map(move |word| {
            let length = word.len();
            let found = memchr::memmem::find_iter(text.as_bytes(), &word).into_owned();
            found.map(move |at| (&text[..at], &text[at + length..]))
        })
    }
}

fn is_in_name(character: char) -> bool {
    !character.is_whitespace() && !"()[]\";".contains(character)
}

/// An outline has only the paths at the top level, so each likely list is outlined by itself.
fn paths_in(text: &str, parse: &Parse) -> Vec<(Inclusion, String)> {
    let (mut pending, mut paths): (Vec<_>, _) = (parse.forms().collect(), Vec::new());
    while let Some((start, element)) = pending.pop() {
        let Some(node) = element.into_node() else {
            continue;
        };
        let items = || syntax::items(node, start);
        let head = items().next().and_then(|(_, head)| head.into_token());
        let head = head.map_or("", |head| head.text());
        let names_file = [INCLUDE, LOAD].iter().any(|word| head.contains(word))
            && items().any(|(_, item)| syntax::kind_of(item) == SyntaxKind::String);
        if names_file {
            let form = &text[TextRange::at(start, node.text_len())];
            paths.extend(expand::outline(&syntax::parse(form)).paths);
        } else {
            pending.extend(items());
        }
    }
    paths
}
