//! One walk over the tree, which finds where each line is and where it belongs.

use std::ops::Range;
use std::sync::Arc;

use syntax::{GreenElement, GreenNodeData, NodeOrToken, Parse, SyntaxKind, TextSize, kind_of};
use unicode_width::UnicodeWidthChar;

use crate::list::{Head, OpenList};
use crate::rules::rule_of;
use crate::{Rules, Style, datum};

const BLANKS: [char; 2] = [' ', '\t'];
const LINE_ENDS: [char; 2] = ['\n', '\r'];

const NAME_OPTIONS: [&str; 4] = ["#:export", "#:re-export", "#:replace", "#:select"];
const LIBRARIES: [&str; 3] = ["library", "define-library", "module"];

/// A comment with one semicolon that is this far right is a remark in the margin.
const MARGIN: usize = 32;

/// No line is put further right, so that a deep nest cannot make a file many times larger.
const MAX_COLUMN: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Nothing,
    Comment,
    Code,
}

/// A line that starts between two tokens.
#[derive(Clone, Debug)]
pub struct Line {
    /// Its indentation.
    pub blanks: Range<usize>,
    /// Those at the end of the line above.
    pub blanks_above: Range<usize>,
    pub content: Content,
    pub column: usize,
    pub wanted: usize,
    /// The column of the bracket of the list that it is in.
    pub bracket: Option<usize>,
}

/// A column, before and after its line is moved.
#[derive(Clone, Copy, Default)]
struct Column {
    old: usize,
    new: usize,
}

pub struct Layout<'a> {
    text: &'a str,
    style: &'a Style,
    macros: &'a [Arc<Rules>],
    /// A line that starts in here is taken to move to where it belongs.
    moving: Range<usize>,
    offset: usize,
    column: Column,
    /// Whether only blanks have been passed on this line.
    is_at_start: bool,
    /// The comment after the code on the line above, which this line may go on with.
    remark: Option<Column>,
    open: Vec<OpenList>,
    pub lines: Vec<Line>,
    /// Those at the end of the latest line, so far.
    pub last_blanks: Range<usize>,
}

impl<'a> Layout<'a> {
    pub fn new(
        text: &'a str,
        style: &'a Style,
        macros: &'a [Arc<Rules>],
        moving: Range<usize>,
    ) -> Self {
        Layout {
            text,
            style,
            macros,
            moving,
            offset: 0,
            column: Column::default(),
            is_at_start: true,
            remark: None,
            open: Vec::new(),
            lines: Vec::new(),
            last_blanks: 0..0,
        }
    }

    /// Goes through the top-level forms that have a part of the range, and none of the offsets in
    /// `shunned`, which are in order.
    pub fn walk(&mut self, parse: &Parse, range: Range<usize>, shunned: &[usize]) {
        for (start, child) in syntax::children(parse.green(), TextSize::new(0)) {
            let (start, end) = (usize::from(start), usize::from(start + child.text_len()));
            if start >= range.end {
                break;
            }
            let next_shunned = shunned.get(shunned.partition_point(|&offset| offset < start));
            let is_taken = end > range.start && next_shunned.is_none_or(|&offset| offset >= end);
            if is_taken || child.as_token().is_some() {
                self.element(child);
            } else {
                self.pass(&self.text[start..end]);
                self.remark = None;
            }
        }
    }

    fn element(&mut self, element: GreenElement<'_>) {
        let node = match element {
            NodeOrToken::Token(token) => return self.token(kind_of(element), token.text()),
            NodeOrToken::Node(node) => node,
        };
        match node.children().next() {
            Some(first) if kind_of(first) == SyntaxKind::Open => self.list(node),
            // What follows a prefix is placed as if the prefix were not there.
            _ => node.children().for_each(|child| self.element(child)),
        }
    }

    fn list(&mut self, node: &GreenNodeData) {
        let mut children = node.children();
        children.next().inspect(|&opener| self.element(opener));
        let mut list = OpenList::new(self.column.new.saturating_sub(1));
        list.flush_body = self.flush_body(node);
        list.is_library = datum::head(NodeOrToken::Node(node)) == Some("define-library");
        self.open.push(list);
        for child in children {
            if kind_of(child).is_item() {
                self.item(node, child);
            }
            self.element(child);
        }
        self.open.pop();
    }

    /// Tells the innermost list of the item that comes next.
    fn item(&mut self, node: &GreenNodeData, item: GreenElement<'_>) {
        let (kind, column) = (kind_of(item), self.column.new);
        let is_first = self.open.last().is_some_and(OpenList::is_empty);
        let head = is_first.then(|| self.head(node, item));
        match (self.open.last_mut(), head) {
            (Some(list), Some(head)) => list.start_with(head, column),
            (Some(list), None) if self.is_at_start => list.add_line(kind, column),
            (Some(list), None) => list.add(kind, column),
            (None, _) => {}
        }
    }

    fn head(&self, node: &GreenNodeData, first: GreenElement<'_>) -> Head {
        match (datum::symbol(first), kind_of(first)) {
            _ if SyntaxKind::from(node.kind()) != SyntaxKind::List => Head::Datum,
            // A name on a line below its bracket is the first of several, and no operator.
            (Some(_), _) if self.is_at_start || self.follows_option() => Head::Datum,
            (Some(name), _) => Head::Name(rule_of(name, self.style, self.macros)),
            (None, SyntaxKind::Keyword | SyntaxKind::Marker) => Head::Keyword,
            (None, _) => Head::Datum,
        }
    }

    /// Whether the list whose bracket was just passed holds the names for one of Guile's options.
    fn follows_option(&self) -> bool {
        let before = self.text[..self.offset]
            .strip_suffix('(')
            .unwrap_or_default();
        NAME_OPTIONS
            .iter()
            .any(|option| before.trim_end().ends_with(option))
    }

    /// Where the body starts, if the list whose bracket was just passed holds a library's body,
    /// and that starts in column 0.
    fn flush_body(&self, node: &GreenNodeData) -> Option<usize> {
        // What comes before the body: the head, and the name of a library.
        let heading = match (&self.open[..], datum::head(NodeOrToken::Node(node))) {
            ([], Some(head)) if LIBRARIES.contains(&head) => 2,
            ([outer], Some("begin")) if outer.is_library => 1,
            _ => return None,
        };
        let is_body = |&(_, item): &(TextSize, GreenElement<'_>)| {
            !matches!(datum::head(item), Some("export" | "import"))
        };
        let before = |start: TextSize| &self.text[..start.into()];
        let starts_line = |start| before(start).trim_end_matches(BLANKS).ends_with(LINE_ENDS);
        let start = TextSize::new(self.offset as u32 - 1);
        let mut body = syntax::items(node, start).skip(heading).filter(is_body);
        let (first, _) = body.find(|&(start, _)| starts_line(start))?;
        before(first).ends_with(LINE_ENDS).then_some(first.into())
    }

    fn token(&mut self, kind: SyntaxKind, text: &str) {
        match kind {
            SyntaxKind::Whitespace => self.whitespace(text),
            SyntaxKind::LineComment => {
                // A comment on a line of its own starts no remark, but may go on with one.
                let follows_remark = self
                    .remark
                    .is_some_and(|above| above.old == self.column.old);
                self.remark = (!self.is_at_start || follows_remark).then_some(self.column);
                self.pass(text);
                self.last_blanks.start -= text.len() - text.trim_end_matches(BLANKS).len();
            }
            _ => {
                // In Racket's `@` form, where the first line is beside the others is part of the text.
                if syntax::is_at_form(kind, text)
                    && text.contains(LINE_ENDS)
                    && let Some(line) = self.lines.last_mut()
                {
                    line.wanted = line.column;
                }
                self.remark = None;
                self.pass(text);
            }
        }
    }

    fn whitespace(&mut self, text: &str) {
        let mut rest = text;
        if self.offset == 0 {
            rest = self.start_line(rest, 0..0);
        }
        while let Some(length) = rest.find(LINE_ENDS) {
            self.pass_space(&rest[..length]);
            let blanks_above = self.last_blanks.clone();
            let ending = 1 + usize::from(rest[length..].starts_with("\r\n"));
            if self.is_at_start {
                self.remark = None;
            }
            self.offset += ending;
            rest = self.start_line(&rest[length + ending..], blanks_above);
        }
        self.pass_space(rest);
    }

    /// Passes the indentation with which `space` starts, and gives what is left of it.
    fn start_line<'s>(&mut self, space: &'s str, blanks_above: Range<usize>) -> &'s str {
        let rest = space.trim_start_matches(BLANKS);
        let blanks = self.offset..self.offset + space.len() - rest.len();
        let column = self.width_after(0, &self.text[blanks.clone()]);
        let ahead = &self.text[blanks.end..];
        let content = match ahead.as_bytes() {
            [] | [b'\n' | b'\r', ..] => Content::Nothing,
            [b';', ..] | [b'#', b'|', ..] => Content::Comment,
            _ => Content::Code,
        };
        let wanted = self.wanted(ahead, column);
        let new = if self.moving.contains(&blanks.start) {
            wanted
        } else {
            column
        };
        self.column = Column { old: column, new };
        self.is_at_start = true;
        self.offset = blanks.end;
        self.last_blanks = blanks.clone();
        self.lines.push(Line {
            blanks,
            blanks_above,
            content,
            column,
            wanted,
            bracket: self.open.last().map(|list| list.bracket),
        });
        rest
    }

    /// The column for a line that is now in `column`, and that starts as `ahead` does.
    fn wanted(&self, ahead: &str, column: usize) -> usize {
        if let Some(remark) = self.remark
            && ahead.starts_with(';')
            && remark.old == column
        {
            return remark.new;
        }
        if stays(ahead, column) {
            return column;
        }
        let next = if ahead.starts_with("#:") {
            SyntaxKind::Keyword
        } else {
            SyntaxKind::Symbol
        };
        let Some(list) = self.open.last() else {
            return 0;
        };
        match list.flush_body {
            // The exports and imports before such a body may be indented or not.
            Some(body) if self.offset < body && column > 0 => list.bracket + self.style.body_width,
            Some(_) => 0,
            None => list
                .next_column(next, self.style.body_width)
                .min(MAX_COLUMN),
        }
    }

    /// Passes white space within a line.
    fn pass_space(&mut self, space: &str) {
        let (earlier, was_at_start) = (self.last_blanks.start, self.is_at_start);
        self.pass(space);
        self.is_at_start = was_at_start;
        // A form feed or the like stays, and so does all before it.
        self.last_blanks.start = match space.trim_end_matches(BLANKS).len() {
            0 => earlier,
            kept => self.offset - space.len() + kept,
        };
    }

    /// Passes text that does not change.
    fn pass(&mut self, text: &str) {
        self.offset += text.len();
        self.is_at_start = false;
        self.last_blanks = self.offset..self.offset;
        let last_line = match memchr::memrchr2(b'\n', b'\r', text.as_bytes()) {
            Some(end) => {
                self.column = Column::default();
                &text[end + 1..]
            }
            None => text,
        };
        self.column = Column {
            old: self.width_after(self.column.old, last_line),
            new: self.width_after(self.column.new, last_line),
        };
    }

    fn width_after(&self, column: usize, text: &str) -> usize {
        let tab = self.style.tab_width;
        text.chars()
            .fold(column, |column, character| match character {
                '\t' => (column / tab + 1) * tab,
                _ => column + character.width().unwrap_or(0),
            })
    }
}

/// Whether a line that starts like this is left in its column, wherever it is in a form.
fn stays(ahead: &str, column: usize) -> bool {
    let line = ahead.split(LINE_ENDS).next().unwrap_or_default();
    match line.as_bytes() {
        // A heading.
        [b';', b';', b';', ..] => true,
        [b';', b';', ..] => false,
        // Code that is commented out, or a remark in the margin.
        [b';', ..] => column == 0 || column >= MARGIN,
        // The other lines of the comment do not move, so its first must not.
        [b'#', b'|', ..] => !line.contains("|#"),
        // A page break.
        _ => line.starts_with(char::is_whitespace),
    }
}
