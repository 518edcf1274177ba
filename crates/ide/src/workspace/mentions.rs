//! What a search of a file's text tells, at a small part of the cost of its tree.
//!
//! Each test may say yes wrongly, and so only chooses the text that is worth reading.

use expand::LibraryName;
use ir::Symbol;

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
