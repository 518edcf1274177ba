//! From the reader's tree to forms.

use ir::{Datum, FileId, Number, Span, Symbol};
use rustc_hash::FxHashMap;
use syntax::{
    AtItem, GreenElement, GreenNodeData, NodeOrToken, Parse, SyntaxKind, TextRange, TextSize,
    decode,
};

use super::interpolation::interpolated_code;
use super::racket::{UNKNOWN_HEAD, has_unquote, infix_position, is_racket_number, unquoted_symbol};
use super::{Form, Forms, Provenance, Shape, deeper};

/// Whether the case of identifiers counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Case {
    Kept,
    Folded,
}

/// How keywords are written, besides `#:name`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keywords {
    HashOnly,
    /// `:name`
    Prefix,
    /// `name:`
    Suffix,
}

/// Whose meaning a few shapes have, that the reader takes from any text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shapes {
    Scheme,
    /// `#"text"` is bytes, `(a . op . b)` is `(op a b)`, and braces are brackets.
    Racket,
}

/// What the words of a tree stand for, where systems differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Notation {
    pub case: Case,
    pub keywords: Keywords,
    pub shapes: Shapes,
}

impl Notation {
    pub const PLAIN: Notation = Notation {
        case: Case::Kept,
        keywords: Keywords::HashOnly,
        shapes: Shapes::Scheme,
    };
}

impl Keywords {
    /// The name of the keyword that a word spells, if it spells one.
    fn name_in(self, word: &str) -> Option<&str> {
        let name = match self {
            Keywords::HashOnly => None,
            Keywords::Prefix => word.strip_prefix(':'),
            Keywords::Suffix => word.strip_suffix(':'),
        };
        // A colon by itself is a symbol.
        name.filter(|name| !name.is_empty())
    }
}

impl Forms {
    /// All the top-level forms of a tree.
    pub fn read(&mut self, file: FileId, parse: &Parse, notation: Notation) -> Vec<Form> {
        let read = |(start, element)| {
            self.read_item(file, parse, (start, element), start.into(), notation)
        };
        parse.forms().filter_map(read).collect()
    }

    /// The top-level form that starts at this offset of a tree. Its spans count from its own start.
    pub fn read_at(
        &mut self,
        file: FileId,
        parse: &Parse,
        start: u32,
        notation: Notation,
    ) -> Option<Form> {
        let first_byte = TextRange::at(start.into(), 1.into());
        let found = parse.syntax().child_or_token_at_range(first_byte)?;
        let element = parse.green().children().nth(found.index())?;
        self.read_item(file, parse, (start.into(), element), 0, notation)
    }

    /// `item` is an element with its offset in the tree; `start` is the offset that its span gets.
    fn read_item(
        &mut self,
        file: FileId,
        parse: &Parse,
        item: (TextSize, GreenElement<'_>),
        start: u32,
        notation: Notation,
    ) -> Option<Form> {
        let (offset, element) = item;
        let mut reader = Reader {
            forms: self,
            file,
            notation,
            labels: FxHashMap::default(),
            stack: Vec::new(),
        };
        let form = reader.element(start.into(), element)?;
        if notation.shapes == Shapes::Racket {
            self.mark_unread_racket(form, parse, u32::from(offset) - start);
        } else if syntax::kind_of(element) == SyntaxKind::Broken {
            self.mark_broken(form, parse, u32::from(offset) - start);
        }
        Some(form)
    }

    /// In a form that only holds others, what is in doubt is each that has an error, and the last,
    /// which has swallowed the rest if it lacks a bracket.
    fn mark_broken(&mut self, form: Form, parse: &Parse, shift: u32) {
        self.nodes[form].broken = true;
        if !self.is_container(form) {
            return;
        }
        let children: Vec<_> = self.children(form).collect();
        for (position, &child) in children.iter().enumerate() {
            let span = self[child].span;
            let errors = parse.errors();
            // Errors are in the order of the text, so only the first from the child's start on can
            // show that it has one.
            let next =
                errors.partition_point(|error| u32::from(error.range.start()) < span.start + shift);
            let has_error = errors
                .get(next)
                .is_some_and(|error| u32::from(error.range.start()) < span.end + shift);
            if has_error || position + 1 == children.len() {
                deeper(|| self.mark_broken(child, parse, shift));
            }
        }
    }

    pub fn is_container(&self, form: Form) -> bool {
        matches!(
            self.head_spelling(form),
            "library" | "define-library" | "begin"
        )
    }
}

/// The text of the token that a list starts with.
pub(crate) fn head_text(node: &GreenNodeData) -> Option<&str> {
    let (_, head) = syntax::items(node, TextSize::new(0)).next()?;
    Some(head.into_token()?.text())
}

struct Reader<'a> {
    forms: &'a mut Forms,
    file: FileId,
    notation: Notation,
    labels: FxHashMap<u64, Form>,
    /// The items of the lists that are open.
    stack: Vec<Form>,
}

impl Reader<'_> {
    fn place(&self, start: TextSize, length: TextSize) -> (Span, Provenance) {
        // The prelude's text is never shown, so its forms have no place of their own.
        if self.file == FileId::STANDARD {
            return (Span::STANDARD, Provenance::Template);
        }
        (
            Span {
                file: self.file,
                start: start.into(),
                end: (start + length).into(),
            },
            Provenance::Written,
        )
    }

    fn element(&mut self, start: TextSize, element: GreenElement<'_>) -> Option<Form> {
        let (span, provenance) = self.place(start, element.text_len());
        let shape = match element {
            NodeOrToken::Token(token) => self.token(token.kind().into(), token.text(), span)?,
            NodeOrToken::Node(node) => match node.kind().into() {
                SyntaxKind::List => return Some(deeper(|| self.list(start, node))),
                SyntaxKind::Vector => {
                    let first = deeper(|| self.push_items(start, node)).0;
                    let run = self.forms.run(&self.stack[first..]);
                    self.stack.truncate(first);
                    Shape::Vector(run)
                }
                SyntaxKind::Bytevector => self.atom(Datum::Bytevector(
                    decode::bytevector(node).unwrap_or_default().into(),
                )),
                SyntaxKind::Abbreviation => deeper(|| self.abbreviation(start, node))?,
                SyntaxKind::Labelled => return deeper(|| self.labelled(start, node)),
                SyntaxKind::Broken => return self.first_item(start, node),
                _ if self.notation.shapes == Shapes::Racket && has_unquote(node) => {
                    deeper(|| self.unknown_form(start, node))
                }
                _ => Shape::Opaque(self.forms.intern(decode::opener(node))),
            },
        };
        Some(self.forms.add(shape, span, provenance))
    }

    fn first_item(&mut self, start: TextSize, node: &GreenNodeData) -> Option<Form> {
        syntax::items(node, start).find_map(|(start, item)| self.element(start, item))
    }

    fn atom(&mut self, datum: Datum) -> Shape {
        Shape::Atom(self.forms.atoms.push(datum))
    }

    fn token(&mut self, kind: SyntaxKind, text: &str, span: Span) -> Option<Shape> {
        let datum = match kind {
            SyntaxKind::Symbol
                if self.notation.shapes == Shapes::Racket && is_racket_number(text) =>
            {
                None
            }
            SyntaxKind::Symbol
                if self.notation.shapes == Shapes::Racket && text.contains(['\\', '|']) =>
            {
                return Some(Shape::Identifier(self.forms.intern(&unquoted_symbol(text))));
            }
            SyntaxKind::Symbol | SyntaxKind::FoldedSymbol | SyntaxKind::Marker => {
                if let Some(name) = self.notation.keywords.name_in(text) {
                    return Some(self.atom(Datum::Keyword(Symbol::new(name))));
                }
                let kind = if self.notation.case == Case::Folded {
                    SyntaxKind::FoldedSymbol
                } else {
                    kind
                };
                return Some(Shape::Identifier(
                    self.forms.intern(&decode::symbol(kind, text)),
                ));
            }
            // Chez Scheme's `#%car` and `#3%car` are names, whose prefix says where to look.
            _ if ["#%", "#2%", "#3%"]
                .iter()
                .any(|prefix| text.starts_with(prefix)) =>
            {
                return Some(Shape::Identifier(self.forms.intern(text)));
            }
            SyntaxKind::Dot => return None,
            _ if syntax::is_at_form(kind, text) => {
                return Some(self.at_form(text, span));
            }
            SyntaxKind::Interpolation if self.notation.shapes == Shapes::Racket => None,
            SyntaxKind::Interpolation => return Some(self.interpolation(text, span)),
            SyntaxKind::LabelReference => {
                if let Some(&target) = decode::label(text).and_then(|label| self.labels.get(&label))
                {
                    return Some(Shape::Label(target));
                }
                None
            }
            SyntaxKind::Keyword => Some(Datum::Keyword(Symbol::new(&decode::keyword(text)))),
            SyntaxKind::Number => Number::parse(text, 10).ok().map(Datum::Number),
            SyntaxKind::String => Some(Datum::String(decode::string(text).into())),
            SyntaxKind::Char => decode::character(text).map(Datum::Char),
            SyntaxKind::Boolean => Some(Datum::Boolean(decode::boolean(text))),
            SyntaxKind::Eof => Some(Datum::Eof),
            _ => None,
        };
        Some(match datum {
            Some(datum) => self.atom(datum),
            // A token that we cannot decode is a constant whose value is unknown. The start of its
            // text is enough to name it.
            None => Shape::Opaque(
                self.forms
                    .intern(&text.chars().take(24).collect::<String>()),
            ),
        })
    }

    /// Gauche's `#"sum: ~(+ a b)"` is a form with the head `#"` and the code inside the string.
    fn interpolation(&mut self, text: &str, span: Span) -> Shape {
        let Some(parts) = interpolated_code(text) else {
            return self.mention_words(text, span);
        };
        let head = Shape::Identifier(self.forms.intern("#\""));
        let mut items = vec![self.forms.add(head, span, Provenance::Computed)];
        for (offset, parse) in &parts {
            let start = TextSize::new(span.start + *offset as u32);
            items.extend(self.first_item(start, parse.green()));
        }
        Shape::List(self.forms.run(&items), None)
    }

    /// A table, box or structure that a quasiquotation fills in.
    fn unknown_form(&mut self, start: TextSize, node: &GreenNodeData) -> Shape {
        let (span, _) = self.place(start, node.text_len());
        let head = Shape::Identifier(self.forms.intern(UNKNOWN_HEAD));
        let mut items = vec![self.forms.add(head, span, Provenance::Computed)];
        let inside = syntax::items(node, start);
        items.extend(inside.filter_map(|(start, item)| self.element(start, item)));
        Shape::List(self.forms.run(&items), None)
    }

    /// The list that an `@` form stands for. Where that is not certain, it is an unknown form.
    fn at_form(&mut self, text: &str, span: Span) -> Shape {
        let (form, mut items) = (syntax::read_at_form(text), Vec::new());
        if !form.as_ref().is_some_and(|form| form.is_exact) {
            let head = Shape::Identifier(self.forms.intern(UNKNOWN_HEAD));
            items.push(self.forms.add(head, span, Provenance::Computed));
        }
        let Some(form) = form else {
            let words = self.mention_words(text, span);
            items.push(self.forms.add(words, span, Provenance::Computed));
            return Shape::List(self.forms.run(&items), None);
        };
        for (range, item) in &form.items {
            let start = TextSize::new(span.start + range.start as u32);
            match item {
                AtItem::Code(parse) => {
                    let code = syntax::items(parse.green(), start);
                    items.extend(code.filter_map(|(start, item)| self.element(start, item)));
                }
                AtItem::Text(string) => {
                    let (span, provenance) = self.place(start, TextSize::new(range.len() as u32));
                    let shape = self.atom(Datum::String(string.as_str().into()));
                    items.push(self.forms.add(shape, span, provenance));
                }
            }
        }
        Shape::List(self.forms.run(&items), None)
    }

    /// An unknown form that mentions every word of a text with code inside it.
    fn mention_words(&mut self, text: &str, span: Span) -> Shape {
        // Any word may be a variable, and the head `#` is a name that nothing binds.
        let words =
            text.split(|letter: char| letter.is_whitespace() || "()[]{}\"'`,~#|".contains(letter));
        // In LilyPond's `#{ $music \more #}` a variable has a mark before it.
        let words = words.map(|word| word.trim_start_matches(['$', '\\', '@']));
        let words: Vec<_> = std::iter::once("#")
            .chain(words.filter(|word| !word.is_empty()))
            .map(|word| {
                let name = self.forms.intern(word);
                self.forms
                    .add(Shape::Identifier(name), span, Provenance::Computed)
            })
            .collect();
        Shape::List(self.forms.run(&words), None)
    }

    /// Gives where the items start on the stack, and whether there was a dot.
    fn push_items(&mut self, start: TextSize, node: &GreenNodeData) -> (usize, bool) {
        let first = self.stack.len();
        let (mut dotted, mut previous) = (false, None);
        for (start, item) in syntax::items(node, start) {
            dotted |= syntax::kind_of(item) == SyntaxKind::Dot;
            if let Some(form) = self.element(start, item) {
                self.forms.nodes[form].previous = previous.replace(form);
                self.stack.push(form);
            }
        }
        (first, dotted)
    }

    fn list(&mut self, start: TextSize, node: &GreenNodeData) -> Form {
        let (span, provenance) = self.place(start, node.text_len());
        let (first, dotted) = self.push_items(start, node);
        if dotted
            && self.notation.shapes == Shapes::Racket
            && let Some(position) = infix_position(node)
        {
            self.stack[first..=first + position].rotate_right(1);
            let list = self
                .forms
                .list(&self.stack[first..], None, span, provenance);
            self.stack.truncate(first);
            return list;
        }
        // In broken text such as `(a . b c)`, the last item is taken for the tail.
        let tail = if dotted && self.stack.len() > first {
            self.stack.pop()
        } else {
            None
        };
        let list = self
            .forms
            .list(&self.stack[first..], tail, span, provenance);
        self.stack.truncate(first);
        list
    }

    fn abbreviation(&mut self, start: TextSize, node: &GreenNodeData) -> Option<Shape> {
        // `'x` is read as `(quote x)`. The keyword is not written, as the text does not spell it.
        let prefix = decode::opener(node);
        let name = self.forms.intern(decode::abbreviation(prefix)?);
        // Gauche's older way to interpolate is #`"sum: ,(+ a b)".
        if let Some((_, NodeOrToken::Token(string))) = syntax::items(node, start).next()
            && prefix == "#`"
            && string.text().contains(',')
        {
            let (span, _) = self.place(start, node.text_len());
            return Some(self.mention_words(string.text(), span));
        }
        let (span, _) = self.place(start, TextSize::of(prefix));
        let keyword = self
            .forms
            .add(Shape::Identifier(name), span, Provenance::Computed);
        let datum = self.first_item(start, node)?;
        Some(Shape::List(self.forms.run(&[keyword, datum]), None))
    }

    fn labelled(&mut self, start: TextSize, node: &GreenNodeData) -> Option<Form> {
        let (span, provenance) = self.place(start, node.text_len());
        // The target exists before its datum is read, since `#0=(a . #0#)` refers to it from
        // inside.
        let unfinished = self.atom(Datum::Unspecified);
        let target = self.forms.add(unfinished, span, provenance);
        self.labels
            .insert(decode::label(decode::opener(node))?, target);
        let datum = self.first_item(start, node)?;
        // `#0=#0#` denotes nothing, and leaving it unfinished keeps labels from forming a cycle
        // alone.
        self.forms.nodes[target].shape = match self.forms[datum].shape {
            Shape::Label(other) => self.forms[other].shape,
            shape => shape,
        };
        // As a label it is not spliced into a list of which it is the tail, and so keeps its
        // identity.
        Some(self.forms.add(Shape::Label(target), span, provenance))
    }
}
