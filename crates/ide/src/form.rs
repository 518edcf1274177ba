//! The tree as the features read it: data with spans.

use ir::{FileId, Span};
use syntax::{SyntaxElement, SyntaxKind, SyntaxToken, TextRange, decode};

use crate::SourceFile;

/// A node or a token of a file's tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Form {
    file: FileId,
    element: SyntaxElement,
}

impl SourceFile {
    pub(crate) fn root(&self) -> Form {
        Form {
            file: self.id,
            element: self.parse().syntax().into(),
        }
    }

    /// The smallest form that covers the span.
    pub(crate) fn covering(&self, span: Span) -> Option<Form> {
        let root = self.parse().syntax();
        let range = TextRange::new(span.start.into(), span.end.max(span.start).into());
        // rowan panics on a range outside the tree, and a span may come from a client.
        root.text_range().contains_range(range).then(|| Form {
            file: self.id,
            element: root.covering_element(range),
        })
    }

    /// The token that has the byte at this offset.
    pub(crate) fn token_at(&self, offset: u32) -> Option<Form> {
        self.covering(Span {
            file: self.id,
            start: offset,
            end: offset.checked_add(1)?,
        })
    }

    /// The token that has the byte before this offset.
    pub(crate) fn token_before(&self, offset: u32) -> Option<Form> {
        self.token_at(offset.checked_sub(1)?)
    }

    /// The atom under the cursor, or the form whose bracket is there. An editor puts its cursor
    /// between characters, so the end of an identifier counts as on it.
    pub(crate) fn form_at(&self, offset: u32) -> Option<Form> {
        let after = self.token_at(offset);
        let before = self.token_before(offset);
        let kinds = (
            before.as_ref().map(Form::kind),
            after.as_ref().map(Form::kind),
        );
        match kinds {
            // What starts at the cursor wins over what ends there.
            (_, Some(SyntaxKind::Open | SyntaxKind::Prefix)) => after?.parent(),
            (_, Some(kind)) if kind.is_item() => after,
            // In `(f x|)` the name that was just typed is meant, and not the list.
            (Some(kind), _) if kind.is_symbol() => before,
            (_, Some(SyntaxKind::Close)) => after?.parent(),
            _ => None,
        }
    }
}

impl Form {
    /// For a text that is no file, and whose spans are of no use.
    pub fn root_of(parse: &syntax::Parse) -> Form {
        Form {
            file: FileId(0),
            element: parse.syntax().into(),
        }
    }

    fn with(&self, element: impl Into<SyntaxElement>) -> Form {
        Form {
            file: self.file,
            element: element.into(),
        }
    }

    pub fn kind(&self) -> SyntaxKind {
        self.element.kind()
    }

    pub fn is_list(&self) -> bool {
        self.kind() == SyntaxKind::List
    }

    pub fn is_comment(&self) -> bool {
        matches!(
            self.kind(),
            SyntaxKind::LineComment | SyntaxKind::BlockComment
        )
    }

    pub fn span(&self) -> Span {
        let range = self.element.text_range();
        Span {
            file: self.file,
            start: range.start().into(),
            end: range.end().into(),
        }
    }

    /// Empty for a node.
    pub fn token_text(&self) -> &str {
        self.element.as_token().map_or("", SyntaxToken::text)
    }

    /// How many line ends a token holds.
    pub fn line_breaks(&self) -> usize {
        let text = self.token_text();
        // The larger count is right for each of LF, CR and CRLF, where a sum would count CRLF
        // twice.
        text.matches('\n').count().max(text.matches('\r').count())
    }

    /// Whether only blanks stand before it on its line.
    pub fn starts_line(&self) -> bool {
        self.earlier_siblings().next().is_none_or(|before| {
            before.kind() == SyntaxKind::Whitespace
                && (before.line_breaks() > 0 || before.span().start == 0)
        })
    }

    pub fn symbol(&self) -> Option<String> {
        self.kind()
            .is_symbol()
            .then(|| decode::symbol(self.kind(), self.token_text()).into_owned())
    }

    pub fn parent(&self) -> Option<Form> {
        self.element.parent().map(|parent| self.with(parent))
    }

    /// Itself, then each form around it.
    pub fn ancestors(&self) -> impl Iterator<Item = Form> + use<> {
        std::iter::successors(Some(self.clone()), Form::parent)
    }

    /// The nearest first, with comments and blanks.
    pub fn earlier_siblings(&self) -> impl Iterator<Item = Form> + use<> {
        let step = |form: &Form| {
            form.element
                .prev_sibling_or_token()
                .map(|sibling| form.with(sibling))
        };
        std::iter::successors(step(self), step)
    }

    /// The nearest first, with comments and blanks.
    pub fn later_siblings(&self) -> impl Iterator<Item = Form> + use<> {
        let step = |form: &Form| {
            form.element
                .next_sibling_or_token()
                .map(|sibling| form.with(sibling))
        };
        std::iter::successors(step(self), step)
    }

    /// With brackets, comments and blanks.
    pub fn children(&self) -> impl Iterator<Item = Form> + use<> {
        let file = self.file;
        let children = self
            .element
            .as_node()
            .map(|node| node.children_with_tokens());
        children
            .into_iter()
            .flatten()
            .map(move |element| Form { file, element })
    }

    /// Itself, then all that is inside it, in order of place.
    pub fn descendants(&self) -> impl Iterator<Item = Form> + use<> {
        let mut pending = vec![self.clone()];
        std::iter::from_fn(move || {
            let form = pending.pop()?;
            let items: Vec<_> = form.items().collect();
            // The stack gives the last first, so the items go on in reverse.
            pending.extend(items.into_iter().rev());
            Some(form)
        })
    }

    /// The data inside it, and the dot of a dotted list.
    pub fn items(&self) -> impl Iterator<Item = Form> + use<> {
        self.children().filter(|child| child.kind().is_item())
    }

    /// The name with which a list starts.
    pub fn head(&self) -> Option<String> {
        if !self.is_list() {
            return None;
        }
        self.items().next()?.symbol()
    }

    /// Whether it is a list whose head is spelled like that of a definition.
    pub fn is_definition(&self) -> bool {
        self.head()
            .is_some_and(|head| syntax::is_definition_head(&head))
    }

    /// Whether it is a list whose head is spelled like `define-syntax` or `defmacro`.
    pub fn is_macro_definition(&self) -> bool {
        self.head().is_some_and(|head| {
            let head = head.to_lowercase();
            head.contains("syntax") || head.contains("macro")
        })
    }

    /// Itself if it is an atom, and otherwise its first item's: the name in `((curried a) b)`.
    pub fn innermost_head(self) -> Form {
        let mut form = self;
        while let Some(first) = form.items().next() {
            form = first;
        }
        form
    }

    /// The list of which it is the first item.
    pub fn headed_list(&self) -> Option<Form> {
        self.parent()
            .filter(|list| list.is_list() && list.items().next().as_ref() == Some(self))
    }

    /// Whether it is a node that ends in a closing bracket of its own.
    pub fn is_closed(&self) -> bool {
        let last = self
            .element
            .as_node()
            .and_then(|node| node.last_child_or_token());
        last.is_some_and(|last| last.kind() == SyntaxKind::Close)
    }
}
