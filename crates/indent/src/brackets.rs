//! Where a bracket belongs, by the indentation of its form.
//!
//! Each line that is out of its column suggests a repair on the line above. The repairs are tried,
//! and the one that leaves the indentation making most sense is taken. Odd indentation elsewhere
//! counts against all of them alike.

use std::ops::Range;

use syntax::{ErrorKind, Parse, SyntaxKind, SyntaxNode, SyntaxToken, TextSize};

use crate::layout::{Content, Layout, Line};
use crate::{Edit, Style, apply};

/// The bytes that are read again for one form, in all.
const BUDGET: usize = 1 << 20;

/// The most lines whose repairs are tried.
const MAX_SUSPECTS: usize = 12;

/// What a line counts for that its brackets contradict in any style. One that is only in an unusual
/// column counts for 1.
const CONTRADICTION: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    MissingCloser,
    EarlyCloser,
    MissingOpener,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub slip: Slip,
    /// The token at which the slip is.
    pub place: Range<usize>,
    /// The start of the list that ends too late or too early.
    pub list: usize,
    /// In order. A second edit takes away or adds the bracket that kept the form balanced.
    pub edits: Vec<Edit>,
}

/// For the text of one form, from the start of its line. `None` if the indentation shows nothing.
///
/// A balanced form may well be right as it is. Its repair is only for explaining a known fault.
pub fn repair(text: &str) -> Option<Repair> {
    let form = Reading::of(text.to_owned());
    if form.lines.iter().all(|line| line.column == 0) {
        return None;
    }
    let mut search = Search { bytes_left: BUDGET };
    match form.unclosed() {
        0 => search.move_closer(&form),
        1.. => match search.best(&form, Reading::closings) {
            // With no line out of place, all is as it should be up to the last.
            None if form.is_consistent() => form.closing_at_end(),
            found => found,
        },
        _ => search.best(&form, Reading::reopenings),
    }
}

type Suggest = fn(&Reading, &Line) -> Vec<Repair>;

struct Search {
    bytes_left: usize,
}

impl Search {
    fn try_out(&mut self, form: &Reading, edits: &[Edit]) -> Option<Reading> {
        self.bytes_left = self.bytes_left.checked_sub(form.text.len())?;
        Some(Reading::of(apply(&form.text, edits)))
    }

    /// The repair that lowers the cost most, without tipping the balance the other way.
    fn best(&mut self, form: &Reading, suggest: Suggest) -> Option<Repair> {
        let (mut best, mut least) = (None, form.cost());
        for repair in form.suspects().flat_map(|line| suggest(form, line)) {
            let Some(repaired) = self.try_out(form, &repair.edits) else {
                break;
            };
            if repaired.cost() < least && repaired.unclosed() * form.unclosed() >= 0 {
                (best, least) = (Some(repair), repaired.cost());
            }
        }
        best
    }

    /// A closer in one place for a closer in a later one, or the other way round.
    fn move_closer(&mut self, form: &Reading) -> Option<Repair> {
        let (mut best, mut least) = (None, form.cost());
        let suggest = |line| {
            form.closings(line)
                .into_iter()
                .take(1)
                .chain(form.early_closer(line))
        };
        for mut repair in form.suspects().flat_map(suggest) {
            let Some(halfway) = self.try_out(form, &repair.edits) else {
                break;
            };
            let second = match repair.slip {
                Slip::MissingCloser => self
                    .best(&halfway, |form, line| {
                        Vec::from_iter(form.early_closer(line))
                    })
                    .or_else(|| halfway.last_closer()),
                _ => self
                    .best(&halfway, Reading::closings)
                    .or_else(|| halfway.closing_at_end()),
            };
            let first = &repair.edits[0];
            let Some(mut second) = second.and_then(|mut second| second.edits.pop()) else {
                continue;
            };
            if second.range.start <= first.range.start + first.text.len() {
                continue;
            }
            // Its offsets are in the text that the first edit left.
            let back = |offset: usize| offset + first.range.len() - first.text.len();
            second.range = back(second.range.start)..back(second.range.end);
            repair.edits.push(second);
            if let Some(repaired) = self.try_out(form, &repair.edits)
                && repaired.cost() < least
                && repaired.is_consistent()
                && repaired.parse.errors().is_empty()
            {
                (best, least) = (Some(repair), repaired.cost());
            }
        }
        best
    }
}

struct Reading {
    text: String,
    parse: Parse,
    /// Those of code, but the first.
    lines: Vec<Line>,
}

impl Reading {
    fn of(text: String) -> Reading {
        let (parse, style) = (syntax::parse(&text), Style::default());
        let mut layout = Layout::new(&text, &style, &[], 0..0);
        layout.walk(&parse, 0..text.len(), &[]);
        let mut lines = layout.lines;
        lines.retain(|line| line.content == Content::Code && line.blanks.start > 0);
        Reading { text, parse, lines }
    }

    /// 1 if a closer is missing, and -1 if there is one too many.
    fn unclosed(&self) -> i32 {
        match self.parse.errors().first().map(|error| error.kind) {
            Some(ErrorKind::UnclosedBracket { .. }) => 1,
            Some(ErrorKind::StrayCloser) => -1,
            _ => 0,
        }
    }

    fn cost(&self) -> usize {
        self.lines.iter().map(cost).sum()
    }

    fn is_consistent(&self) -> bool {
        self.lines.iter().all(|line| cost(line) < CONTRADICTION)
    }

    /// The lines that are out of their column, from the nearest to the first contradiction.
    fn suspects(&self) -> impl Iterator<Item = &Line> {
        let first = self
            .lines
            .iter()
            .position(|line| cost(line) == CONTRADICTION);
        let mut suspects: Vec<_> = self
            .lines
            .iter()
            .enumerate()
            .filter(|(_, line)| cost(line) > 0)
            .collect();
        suspects.sort_by_key(|(index, _)| index.abs_diff(first.unwrap_or(self.lines.len())));
        suspects
            .into_iter()
            .take(MAX_SUSPECTS)
            .map(|(_, line)| line)
    }

    /// The last token before this offset that is no blank or comment.
    fn code_before(&self, offset: usize) -> Option<SyntaxToken> {
        let tokens = self
            .parse
            .syntax()
            .token_at_offset(TextSize::new(offset as u32));
        let mut earlier = std::iter::successors(tokens.left_biased(), SyntaxToken::prev_token);
        earlier.find(|token| !token.kind().is_trivia())
    }

    /// For a line that is too far left: ending one, two or more of the lists around it above it.
    fn closings(&self, line: &Line) -> Vec<Repair> {
        if line.column > line.wanted {
            return Vec::new();
        }
        self.closings_before(line.blanks.start)
    }

    fn closing_at_end(&self) -> Option<Repair> {
        self.closings_before(self.text.len()).pop()
    }

    fn closings_before(&self, offset: usize) -> Vec<Repair> {
        let Some(last) = self.code_before(offset) else {
            return Vec::new();
        };
        // A closer's own list has ended.
        let lists = last
            .parent_ancestors()
            .skip(usize::from(last.kind() == SyntaxKind::Close));
        let openers = lists.filter_map(|list| opener(&list));
        let (place, mut closers) = (range(&last), String::new());
        let close = |opener: SyntaxToken| {
            closers.push(syntax::closer_of(opener.text()).unwrap_or(')'));
            Repair {
                slip: Slip::MissingCloser,
                place: place.clone(),
                list: range(&opener).start,
                edits: vec![insertion(place.end, &closers)],
            }
        };
        openers.map(close).collect()
    }

    /// For a line that is too far right: the ways for it to be inside something on the line above.
    fn reopenings(&self, line: &Line) -> Vec<Repair> {
        let mut repairs = Vec::from_iter(self.early_closer(line));
        // `(let (a 1)` lacks a bracket before that list, and `when ready` one before that name.
        let list = repairs.first().map(|repair| repair.list);
        let above = self
            .lines
            .iter()
            .take_while(|other| other.blanks.start < line.blanks.start);
        let outer = above.filter(|other| other.column < line.column).last();
        let code_above = outer.map_or(self.text.len() - self.text.trim_start().len(), |outer| {
            outer.blanks.end
        });
        for start in [code_above].into_iter().chain(list) {
            repairs.extend(self.code_before(start + 1).map(|first| Repair {
                slip: Slip::MissingOpener,
                place: range(&first),
                list: start,
                edits: vec![insertion(range(&first).start, "(")],
            }));
        }
        repairs
    }

    fn early_closer(&self, line: &Line) -> Option<Repair> {
        if line.column < line.wanted {
            return None;
        }
        removal(&self.code_before(line.blanks.start)?)
    }

    fn last_closer(&self) -> Option<Repair> {
        removal(&self.code_before(self.text.len())?)
    }
}

fn cost(line: &Line) -> usize {
    match line.bracket {
        _ if line.column == line.wanted => 0,
        // It is in no list, or it is not to the right of its list's bracket.
        None => CONTRADICTION,
        Some(bracket) if line.column <= bracket => CONTRADICTION,
        Some(_) => 1,
    }
}

fn removal(closer: &SyntaxToken) -> Option<Repair> {
    (closer.kind() == SyntaxKind::Close).then_some(Repair {
        slip: Slip::EarlyCloser,
        place: range(closer),
        list: closer.parent()?.text_range().start().into(),
        edits: vec![Edit {
            range: range(closer),
            text: String::new(),
        }],
    })
}

fn insertion(offset: usize, text: &str) -> Edit {
    Edit {
        range: offset..offset,
        text: text.to_owned(),
    }
}

fn opener(node: &SyntaxNode) -> Option<SyntaxToken> {
    let first = node.first_child_or_token()?.into_token()?;
    (first.kind() == SyntaxKind::Open).then_some(first)
}

fn range(token: &SyntaxToken) -> Range<usize> {
    token.text_range().into()
}
