//! Tokens to a tree, with an explicit stack of the nodes still open.

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange, TextSize};

use crate::lexer::{Lexer, MAX_FAILED_SEARCHES, Token};
use crate::token_cache::TokenCache;
use crate::{ErrorKind, FirstDatum, MAX_NESTING, Parse, SyntaxError, SyntaxKind, Tree, decode};

/// A node that has begun and not ended.
struct Frame {
    kind: SyntaxKind,
    opener: TextRange,
    /// `None` after a prefix, which one datum ends.
    closer: Option<char>,
    first_child: usize,
    /// How many data it holds, or holds after `dot` if there is one.
    data: u32,
    dot: Option<TextRange>,
}

pub(crate) struct Reader<'text> {
    lexer: Lexer<'text>,
    tokens: TokenCache,
    /// The children so far of the root and of every frame.
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    frames: Vec<Frame>,
    /// Brackets open beyond [`MAX_NESTING`], whose tokens get no nodes.
    excess_depth: usize,
    errors: Vec<SyntaxError>,
    /// Where in `children` and `errors` the current top-level form begins.
    form_first_child: usize,
    form_first_error: usize,
    /// Where in `children` the last form in column 0 begins, unless something since is broken.
    margin_form: Option<usize>,
    /// The current top-level form is known to close at this offset.
    closes_at: usize,
    unclosed_forms: u32,
}

impl<'text> Reader<'text> {
    /// Reads as a Scheme system would.
    pub fn strict(text: &'text str) -> Self {
        Self::new(Lexer::new(text), text.len())
    }

    /// Ends a form that never closes at the next opening bracket in column 0.
    pub fn recovering(text: &'text str) -> Self {
        let mut lexer = Lexer::new(text);
        lexer.recovering = true;
        Self::new(lexer, text.len())
    }

    pub fn new(lexer: Lexer<'text>, expected_length: usize) -> Self {
        Reader {
            lexer,
            tokens: TokenCache::new(expected_length),
            children: Vec::new(),
            frames: Vec::new(),
            excess_depth: 0,
            errors: Vec::new(),
            form_first_child: 0,
            form_first_error: 0,
            margin_form: None,
            closes_at: 0,
            unclosed_forms: 0,
        }
    }

    pub fn read_all(mut self) -> Parse {
        while let Some(token) = self.lexer.next() {
            self.read(token);
        }
        self.finish()
    }

    pub fn read_first(lexer: Lexer<'text>) -> FirstDatum {
        let mut reader = Self::new(lexer, 0);
        while let Some(token) = reader.lexer.next() {
            reader.read(token);
            let last = reader
                .children
                .last()
                .map(|child| SyntaxKind::from(child.kind()));
            // A datum comment also leaves no frame open, but is no item, so reading goes on past
            // it.
            if reader.frames.is_empty() && last.is_some_and(SyntaxKind::is_item) {
                break;
            }
        }
        FirstDatum {
            end: reader.lexer.position,
            fold_case: reader.lexer.fold_case,
            parse: reader.finish(),
        }
    }

    fn finish(mut self) -> Parse {
        self.abandon_form();
        // An unclosed bracket is found last, and reported where it opens.
        self.errors.sort_by_key(|error| error.range.start());
        Parse::from(Tree {
            green: GreenNode::new(SyntaxKind::Root.into(), self.children),
            // Recovery looks ahead to decide where a form ends, so any line may bear on any other.
            forms_are_independent: !self.lexer.saw_far && !self.lexer.recovering,
            errors: self.errors,
        })
    }

    fn read(&mut self, token: Token<'text>) {
        // Blanks and comments neither start a form nor complete a datum.
        if token.kind.is_trivia() {
            return self.push(token);
        }
        if self.lexer.recovering && self.interrupts_form(token) {
            self.abandon_form();
        }
        if self.frames.is_empty() {
            self.begin_form(token);
        }
        match token.kind {
            SyntaxKind::Open | SyntaxKind::Prefix => self.open(token),
            SyntaxKind::Close => self.close(token),
            // The atom's own list has no frame, so it must not count as a datum of the last one.
            _ if self.excess_depth > 0 && token.error.is_none() => self.push(token),
            SyntaxKind::Dot => self.dot(token),
            _ => self.atom(token),
        }
    }

    fn push(&mut self, token: Token<'text>) {
        self.children.push(NodeOrToken::Token(
            self.tokens.token(token.kind, token.text),
        ));
    }

    fn report(&mut self, kind: ErrorKind, range: TextRange) {
        self.errors.push(SyntaxError { range, kind });
    }

    fn open(&mut self, token: Token<'text>) {
        if self.frames.len() < MAX_NESTING {
            let closer = closer_of(token.text);
            let (kind, first_child) = (node_opened_by(token), self.children.len());
            self.frames.push(Frame {
                kind,
                opener: range_of(token),
                closer,
                first_child,
                data: 0,
                dot: None,
            });
        } else {
            // One report stands for a whole run of brackets that are too deep.
            if self.errors[self.form_first_error..]
                .last()
                .is_none_or(|last| last.kind != ErrorKind::TooDeep)
            {
                self.report(ErrorKind::TooDeep, range_of(token));
            }
            // A prefix has no closer that would take its level away again.
            self.excess_depth += usize::from(token.kind == SyntaxKind::Open);
        }
        self.push(token);
    }

    fn close(&mut self, token: Token<'text>) {
        if self.excess_depth > 0 {
            self.push(token);
            self.excess_depth -= 1;
            // All that was too deep counts as one datum, so the brackets around it still pair up.
            if self.excess_depth == 0 {
                self.complete_datum();
            }
            return;
        }
        // In `(a ')` the prefix lacks its datum, and the bracket still closes the list.
        while let Some(prefix) = self.frames.pop_if(|frame| frame.closer.is_none()) {
            self.report(ErrorKind::MissingDatum, prefix.opener);
            self.wrap(prefix.kind, prefix.first_child);
        }
        self.push(token);
        let Some(frame) = self.frames.pop() else {
            self.report(ErrorKind::StrayCloser, range_of(token));
            return self.end_form();
        };
        // The wrong kind of bracket closes the list anyway, which keeps the damage to one error.
        if let Some(expected) = frame
            .closer
            .filter(|&expected| !token.text.starts_with(expected))
        {
            self.report(ErrorKind::MismatchedCloser { expected }, range_of(token));
        }
        // The count started again at the dot, and a tail is exactly one datum.
        if let Some(dot) = frame.dot
            && frame.data != 1
        {
            self.report(ErrorKind::MisplacedDot, dot);
        }
        self.wrap(frame.kind, frame.first_child);
        self.reject_in_bytevector(frame.opener.cover(range_of(token)), || false);
        self.complete_datum();
    }

    fn dot(&mut self, token: Token<'text>) {
        self.push(token);
        match self.frames.last_mut() {
            // Guile reads `(. x)` as `x`, so nothing need come before the dot.
            Some(list) if list.kind == SyntaxKind::List && list.dot.is_none() => {
                list.dot = Some(range_of(token));
                list.data = 0;
            }
            _ => {
                self.report(ErrorKind::MisplacedDot, range_of(token));
                // It stands in for a datum, so that a prefix before it is not reported as well.
                self.complete_datum();
            }
        }
    }

    fn atom(&mut self, token: Token<'text>) {
        self.push(token);
        match token.error {
            Some(error) if error.is_unclosed() => {
                // The token runs on to the next form, and underlining all of it would hide its
                // start.
                let first_line = token.text.split(['\n', '\r']).next().unwrap_or_default();
                self.report(
                    error,
                    range_of(Token {
                        text: first_line,
                        ..token
                    }),
                );
                // The token has swallowed the closing brackets, so their absence is no second
                // error.
                return self.close_frames();
            }
            Some(error) => self.report(error, range_of(token)),
            None => {
                self.reject_in_bytevector(range_of(token), || decode::byte(token.text).is_some())
            }
        }
        // A here-document is a string too, but has no escapes.
        if token.kind == SyntaxKind::String && token.text.starts_with('"') {
            decode::unescape(token.text, |escape| {
                let escape = Token {
                    start: token.start + escape.start,
                    text: &token.text[escape],
                    ..token
                };
                self.report(ErrorKind::UnknownEscape, range_of(escape));
            });
        }
        if self.excess_depth == 0 {
            self.complete_datum();
        }
    }

    fn reject_in_bytevector(&mut self, range: TextRange, is_byte: impl FnOnce() -> bool) {
        if self
            .frames
            .last()
            .is_some_and(|frame| frame.kind == SyntaxKind::Bytevector)
            && !is_byte()
        {
            self.report(ErrorKind::NotAByte, range);
        }
    }

    /// Hands the datum just read to the prefixes that wait for it, and then to the enclosing list.
    fn complete_datum(&mut self) {
        while let Some(prefix) = self.frames.pop_if(|frame| frame.closer.is_none()) {
            self.wrap(prefix.kind, prefix.first_child);
            // The comment uses the datum up, so whatever is around it still waits for one.
            if prefix.kind == SyntaxKind::DatumComment {
                if self.frames.is_empty() {
                    self.end_form();
                }
                return;
            }
            self.reject_in_bytevector(prefix.opener, || false);
        }
        match self.frames.last_mut() {
            Some(frame) => frame.data += 1,
            None => self.end_form(),
        }
    }

    fn wrap(&mut self, kind: SyntaxKind, first_child: usize) {
        let node = GreenNode::new(kind.into(), self.children.drain(first_child..));
        self.children.push(NodeOrToken::Node(node));
    }

    fn begin_form(&mut self, token: Token<'text>) {
        self.form_first_child = self.children.len();
        self.form_first_error = self.errors.len();
        if token.kind == SyntaxKind::Close {
            self.reclaim_spilled_forms();
        } else if self.lexer.starts_line(token.start) {
            self.margin_form = Some(self.children.len());
        }
    }

    /// When a form closes too early, its remainder spills out as indented forms and then a stray
    /// closer. None of that means what was intended, so all of it becomes one broken form.
    fn reclaim_spilled_forms(&mut self) {
        self.lexer.saw_far = true;
        let Some(first) = self.margin_form else {
            return;
        };
        // With nothing spilled, the closer is merely one too many and the form before it is whole.
        if self.children[first + 1..]
            .iter()
            .any(|child| SyntaxKind::from(child.kind()).is_item())
        {
            self.form_first_child = first;
        }
    }

    fn end_form(&mut self) {
        if self.errors.len() > self.form_first_error {
            // Wrapping moves the children, so the index would point at something else.
            self.margin_form = None;
            self.wrap(SyntaxKind::Broken, self.form_first_child);
        }
    }

    /// Whether `token` is an opening bracket in column 0, inside a form that never closes.
    fn interrupts_form(&mut self, token: Token<'text>) -> bool {
        let in_column_zero = matches!(token.text, "(" | "[") && self.lexer.starts_line(token.start);
        if !in_column_zero || self.frames.is_empty() || token.start < self.closes_at {
            return false;
        }
        let brackets = self
            .frames
            .iter()
            .filter(|frame| frame.closer.is_some())
            .count();
        // Only prefixes are open, and this bracket starts the datum that they wait for.
        if brackets == 0 {
            return false;
        }
        // Some people do write inner forms in column 0. The offset of the close is kept, so that
        // one search serves them all.
        let mut ahead = self.lexer.clone();
        if self.unclosed_forms < MAX_FAILED_SEARCHES
            && ahead.skip_to_close(brackets + self.excess_depth + 1)
        {
            self.closes_at = ahead.position;
            return false;
        }
        self.unclosed_forms += 1;
        true
    }

    /// Ends the current top-level form, if there is one, as unclosed.
    fn abandon_form(&mut self) {
        let Some(innermost) = self.frames.last() else {
            return;
        };
        match self
            .frames
            .iter()
            .find_map(|frame| Some((frame.closer?, frame.opener)))
        {
            Some((expected, opener)) => {
                self.report(ErrorKind::UnclosedBracket { expected }, opener)
            }
            None => self.report(ErrorKind::UnclosedPrefix, innermost.opener),
        }
        self.close_frames();
    }

    fn close_frames(&mut self) {
        self.excess_depth = 0;
        while let Some(frame) = self.frames.pop() {
            self.wrap(frame.kind, frame.first_child);
        }
        self.end_form();
    }
}

/// The bracket that closes what this token opens. A prefix has none.
pub fn closer_of(opener: &str) -> Option<char> {
    match opener.chars().next_back()? {
        '(' => Some(')'),
        '[' => Some(']'),
        '{' => Some('}'),
        _ => None,
    }
}

fn range_of(token: Token<'_>) -> TextRange {
    TextRange::at(TextSize::new(token.start as u32), TextSize::of(token.text))
}

pub(crate) fn node_opened_by(token: Token<'_>) -> SyntaxKind {
    match token.text {
        "(" | "[" | "{" => SyntaxKind::List,
        "#(" | "#[" | "#{" => SyntaxKind::Vector,
        "#u8(" | "#U8(" | "#vu8(" => SyntaxKind::Bytevector,
        "#;" => SyntaxKind::DatumComment,
        prefix if decode::abbreviation(prefix).is_some() => SyntaxKind::Abbreviation,
        prefix if decode::label(prefix).is_some() => SyntaxKind::Labelled,
        _ => SyntaxKind::OpaqueForm,
    }
}
