//! Reading again after an edit.

use rowan::{GreenNode, NodeOrToken, TextRange, TextSize};

use crate::reader::Reader;
use crate::{GreenElement, Parse, SyntaxError, SyntaxKind, Tree, children, kind_of, parse};

impl Parse {
    /// The same as `parse(new_text)`, where `new_text` is this text with something else in place of
    /// `replaced`. Top-level forms away from the edit are shared with `self` whenever that is safe.
    pub fn edit(&self, replaced: TextRange, new_text: &str) -> Parse {
        self.reread_around(replaced, new_text)
            .unwrap_or_else(|| parse(new_text))
    }

    /// As [`Parse::edit`], for a caller that has the two texts but not the edit.
    pub fn reparse(&self, old_text: &str, new_text: &str) -> Parse {
        let (old, new) = (old_text.as_bytes(), new_text.as_bytes());
        let prefix = shared_length(old.chunks(BLOCK), new.chunks(BLOCK), |block| block.iter());
        // The suffix is sought after the prefix, so that the two cannot overlap in a repetitive
        // text.
        let (old_rest, new_rest) = (old[prefix..].rchunks(BLOCK), new[prefix..].rchunks(BLOCK));
        let suffix = shared_length(old_rest, new_rest, |block| block.iter().rev());
        let offset = |index: usize| TextSize::new(index as u32);
        self.edit(
            TextRange::new(offset(prefix), offset(old.len() - suffix)),
            new_text,
        )
    }

    /// Reads from the last line break between forms before the edit to the first one after it. No
    /// token looks across such a break, so if that stretch still ends between forms, the rest
    /// stands.
    fn reread_around(&self, replaced: TextRange, new_text: &str) -> Option<Parse> {
        if !self.0.forms_are_independent {
            return None;
        }
        let old_length = self.0.green.text_len();
        let (mut first, mut start) = (0, TextSize::new(0));
        let mut after = None;
        for (index, (offset, child)) in children(&self.0.green, start).enumerate() {
            let end = offset + child.text_len();
            if is_line_break(child) && end <= replaced.start() {
                (first, start) = (index, offset);
            } else if is_line_break(child) && offset >= replaced.end() {
                after = Some((index + 1, end));
                break;
            }
        }
        let (last, old_end) = after.unwrap_or((self.0.green.children().len(), old_length));
        // The text after the stretch is unchanged, so it is as far from the end as it was.
        let new_end = TextSize::of(new_text).checked_sub(old_length - old_end)?;

        let stretch = Reader::strict(new_text.get(start.into()..new_end.into())?).read_all();
        // If the closing line break has become part of a token or a list, the edit reaches further.
        let ends_between_forms =
            after.is_none() || stretch.0.green.children().last().is_some_and(is_line_break);
        if !stretch.0.forms_are_independent || stretch.is_unclosed() || !ends_between_forms {
            return None;
        }

        let moved = |error: &SyntaxError, from, to| SyntaxError {
            range: error.range - from + to,
            ..*error
        };
        // An error lies within its form, so those outside the stretch only need moving.
        let earlier = self
            .errors()
            .iter()
            .filter(|error| error.range.start() < start)
            .cloned();
        let within = stretch
            .errors()
            .iter()
            .map(|error| moved(error, TextSize::new(0), start));
        let later = self
            .errors()
            .iter()
            .filter(|error| error.range.start() >= old_end);
        let errors = earlier
            .chain(within)
            .chain(later.map(|error| moved(error, old_end, new_end)))
            .collect();

        let old = || self.0.green.children();
        let forms = old()
            .take(first)
            .chain(stretch.0.green.children())
            .chain(old().skip(last));
        let forms: Vec<_> = forms.map(|form| form.to_owned()).collect();
        Some(Parse::from(Tree {
            green: GreenNode::new(SyntaxKind::Root.into(), forms),
            errors,
            forms_are_independent: true,
        }))
    }
}

/// Texts are compared a block at a time, which is many times faster than by bytes.
const BLOCK: usize = 512;

fn shared_length<'text, Bytes: Iterator<Item = &'text u8>>(
    old: impl Iterator<Item = &'text [u8]>,
    new: impl Iterator<Item = &'text [u8]>,
    bytes: impl Fn(&'text [u8]) -> Bytes,
) -> usize {
    let mut length = 0;
    for (old, new) in old.zip(new) {
        // Every earlier block was equal, so the first difference is in this one.
        if old != new {
            return length
                + bytes(old)
                    .zip(bytes(new))
                    .take_while(|(old, new)| old == new)
                    .count();
        }
        length += old.len();
    }
    length
}

fn is_line_break(element: GreenElement<'_>) -> bool {
    kind_of(element) == SyntaxKind::Whitespace
        && matches!(element, NodeOrToken::Token(token) if token.text().contains(['\n', '\r']))
}
