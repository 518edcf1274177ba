//! Edits that move brackets and keep them in pairs: slurp, barf and raise.

use std::ops::Range;

use syntax::{SyntaxElement, SyntaxKind, SyntaxNode, TextSize};

use crate::{Edit, Indenter, apply};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// The list around the cursor takes in the datum after it.
    Slurp,
    /// The list around the cursor puts out its last datum.
    Barf,
    /// The datum at the cursor takes the place of the list around it.
    Raise,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Restructuring {
    pub edit: Edit,
    /// In the text after the edit.
    pub cursor: usize,
}

impl Indenter<'_> {
    /// `None` if there is nothing to move, or if the form has an error.
    pub fn restructure(&self, offset: usize, how: Move) -> Option<Restructuring> {
        let mut lists = self.lists_around(offset)?.into_iter();
        let (edit, cursor) = match how {
            // At the end of its own list, a list has nothing to take, so the one around it does.
            Move::Slurp => (lists.find_map(|list| self.slurp(&list))?, offset),
            Move::Barf => {
                let edit = self.barf(&lists.next()?)?;
                let cursor = offset.min(edit.range.start);
                (edit, cursor)
            }
            Move::Raise => {
                let edit = self.raise(&lists.next()?, offset)?;
                let cursor = edit.range.start;
                (edit, cursor)
            }
        };
        let moved = apply(self.text, std::slice::from_ref(&edit));
        // A dot may have been left with nothing after it.
        if self
            .parse
            .edit(text_range(&edit.range), &moved)
            .errors()
            .len()
            > self.parse.errors().len()
        {
            return None;
        }
        let edit = self.indented(edit);
        Some(Restructuring { edit, cursor })
    }

    /// The same edit, with each line that starts in its new text indented.
    pub fn indented(&self, edit: Edit) -> Edit {
        let Some(first_break) = edit.text.find(['\n', '\r']) else {
            return edit;
        };
        let text = apply(self.text, std::slice::from_ref(&edit));
        let after = Indenter {
            text: &text,
            parse: &self.parse.edit(text_range(&edit.range), &text),
            style: self.style.clone(),
            macros: self.macros.clone(),
        };
        let (start, end) = (edit.range.start, edit.range.start + edit.text.len());
        let second_line =
            start + first_break + 1 + usize::from(edit.text[first_break..].starts_with("\r\n"));
        let mut edits = after.lines(second_line..end + 1);
        edits.retain(|inner| inner.range.end <= end);
        Edit {
            range: edit.range,
            text: apply(&text[..end], &edits).split_off(start),
        }
    }

    /// The innermost first.
    fn lists_around(&self, offset: usize) -> Option<Vec<SyntaxNode>> {
        let root = self.parse.syntax();
        let at = TextSize::new(offset.min(self.text.len()) as u32);
        let around: Vec<_> = root
            .token_at_offset(at)
            .right_biased()?
            .parent_ancestors()
            .collect();
        if around.iter().any(|node| node.kind() == SyntaxKind::Broken) {
            return None;
        }
        let holds_cursor = |node: &SyntaxNode| {
            let opener = node.first_child_or_token();
            opener.is_some_and(|first| {
                first.kind() == SyntaxKind::Open && first.text_range().end() <= at
            })
        };
        Some(around.into_iter().filter(holds_cursor).collect())
    }

    fn slurp(&self, list: &SyntaxNode) -> Option<Edit> {
        let closer = range(&list.last_child_or_token()?);
        // What follows `'(a)` is beside the quotation, and not beside the list.
        let ends_alike = |node: &SyntaxNode| range_of(node).end == closer.end;
        let whole = list.ancestors().take_while(ends_alike).last()?;
        let mut later = std::iter::successors(
            whole.next_sibling_or_token(),
            SyntaxElement::next_sibling_or_token,
        );
        let next = later.find(|sibling| sibling.kind().is_item())?;
        if matches!(next.kind(), SyntaxKind::Dot | SyntaxKind::Broken) {
            return None;
        }
        let mut taken = &self.text[closer.end..range(&next).end];
        if items(list).is_empty() {
            taken = taken.trim_start_matches(' ');
        }
        // In `(a)b` only the bracket parts two words.
        let is_joined = closer.end == range(&next).start && !items(list).is_empty();
        let gap = if is_joined { " " } else { "" };
        Some(Edit {
            range: closer.start..range(&next).end,
            text: [gap, taken, &self.text[closer]].concat(),
        })
    }

    fn barf(&self, list: &SyntaxNode) -> Option<Edit> {
        let (opener, closer) = (list.first_child_or_token()?, list.last_child_or_token()?);
        let mut items = items(list);
        let last = items.pop()?;
        let start = range(items.last().unwrap_or(&opener)).end;
        let gap = if start == range(&last).start { " " } else { "" };
        // Blanks before the closer go, unless they end a comment.
        let tail = &self.text[range(&last).end..range(&closer).start];
        let tail = if tail.trim().is_empty() { "" } else { tail };
        Some(Edit {
            range: start..range(&closer).end,
            text: [
                &self.text[range(&closer)],
                gap,
                &self.text[start..range(&last).end],
                tail,
            ]
            .concat(),
        })
    }

    fn raise(&self, list: &SyntaxNode, offset: usize) -> Option<Edit> {
        let items = items(list);
        let at_or_after = items.iter().find(|item| offset <= range(item).end);
        let kept = at_or_after.or(items.last())?;
        let place = range_of(list);
        // In `f(g x)` only the brackets part the words.
        let gap = |neighbour: Option<char>| match neighbour {
            Some(next) if !next.is_whitespace() && !"()[]'`,@".contains(next) => " ",
            _ => "",
        };
        let before = gap(self.text[..place.start].chars().next_back());
        let after = gap(self.text[place.end..].chars().next());
        Some(Edit {
            text: [before, &self.text[range(kept)], after].concat(),
            range: place,
        })
    }
}

fn items(list: &SyntaxNode) -> Vec<SyntaxElement> {
    let children = list.children_with_tokens();
    children.filter(|child| child.kind().is_item()).collect()
}

fn range(element: &SyntaxElement) -> Range<usize> {
    element.text_range().into()
}

fn range_of(node: &SyntaxNode) -> Range<usize> {
    node.text_range().into()
}

fn text_range(range: &Range<usize>) -> syntax::TextRange {
    syntax::TextRange::new((range.start as u32).into(), (range.end as u32).into())
}
