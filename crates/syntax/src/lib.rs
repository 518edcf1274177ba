//! Text in, a lossless rowan tree out. Never fails, and knows nothing of binding.
//!
//! One reader serves every dialect. Atoms are tokens; [`SyntaxKind`] gives the shape of each node,
//! and [`decode`] the value of each token. A top-level form that holds an error is wrapped in a
//! [`SyntaxKind::Broken`] node, so everything outside such nodes is well formed.

pub mod decode;
mod error;
mod kind;
mod lexer;
mod reader;
mod reparse;
mod skim;
mod token_cache;

pub use error::{ErrorKind, SyntaxError};
pub use kind::{Scheme, SyntaxKind};
pub use lexer::{AtForm, AtItem, is_at_form, read_at_form};
pub use reader::closer_of;
pub use rowan::{GreenNode, GreenNodeData, GreenTokenData, NodeOrToken, TextRange, TextSize};
pub use skim::skim;

use std::sync::{Arc, Weak};

use lexer::Lexer;
use reader::Reader;

pub type SyntaxNode = rowan::SyntaxNode<Scheme>;
pub type SyntaxToken = rowan::SyntaxToken<Scheme>;
pub type SyntaxElement = rowan::SyntaxElement<Scheme>;
pub type GreenElement<'tree> = NodeOrToken<&'tree GreenNodeData, &'tree GreenTokenData>;

/// Data nested deeper than this are an error, because rowan drops and compares trees by recursion.
pub const MAX_NESTING: usize = 2000;

/// A text as read. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Parse(Arc<Tree>);

/// Finds a [`Parse`] again for as long as some clone of it lives, and does not keep it alive.
#[derive(Clone, Debug, Default)]
pub struct WeakParse(Weak<Tree>);

#[derive(Debug)]
struct Tree {
    green: GreenNode,
    errors: Vec<SyntaxError>,
    /// Whether each top-level form would read the same whatever the lines around it held.
    forms_are_independent: bool,
}

/// Reads a whole text, which must be shorter than 4 GiB.
pub fn parse(text: &str) -> Parse {
    let strict = Reader::strict(text).read_all();
    // Recovery guesses from the layout, which a balanced text need not follow. So it is tried only
    // when the text is known to be unbalanced.
    if strict.is_unclosed() {
        Reader::recovering(text).read_all()
    } else {
        strict
    }
}

/// The start of a text, as `read` takes it.
#[derive(Clone, Debug)]
pub struct FirstDatum {
    /// Ends with the first datum. It holds none if the text has only comments and blanks.
    pub parse: Parse,
    /// The byte offset just past the datum.
    pub end: usize,
    /// Whether `#!fold-case` is in force at `end`.
    pub fold_case: bool,
}

/// Reads up to the end of the first datum. [`Parse::is_unclosed`] tells if more text is needed.
pub fn parse_first(text: &str, fold_case: bool) -> FirstDatum {
    let mut lexer = Lexer::new(text);
    lexer.fold_case = fold_case;
    Reader::read_first(lexer)
}

impl WeakParse {
    pub fn upgrade(&self) -> Option<Parse> {
        self.0.upgrade().map(Parse)
    }
}

impl From<Tree> for Parse {
    fn from(tree: Tree) -> Parse {
        Parse(Arc::new(tree))
    }
}

impl Parse {
    pub fn downgrade(&self) -> WeakParse {
        WeakParse(Arc::downgrade(&self.0))
    }

    /// The [`SyntaxKind::Root`] node.
    pub fn green(&self) -> &GreenNode {
        &self.0.green
    }

    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.0.green.clone())
    }

    /// In order of position.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.0.errors
    }

    /// The top-level forms, broken ones included, each with its offset.
    pub fn forms(&self) -> impl Iterator<Item = (TextSize, GreenElement<'_>)> {
        items(&self.0.green, TextSize::new(0))
    }

    /// Whether some bracket, string or comment lacks its end.
    pub fn is_unclosed(&self) -> bool {
        self.0.errors.iter().any(|error| error.kind.is_unclosed())
    }

    /// What a `#lang` line before the first form names, and the range of that line.
    pub fn language(&self) -> Option<(&str, TextRange)> {
        children(&self.0.green, TextSize::new(0))
            .take_while(|&(_, child)| kind_of(child).is_trivia())
            .find(|&(_, child)| kind_of(child) == SyntaxKind::Language)
            .and_then(|(start, child)| {
                let name = child.into_token()?.text().strip_prefix("#lang")?.trim();
                Some((name, TextRange::at(start, child.text_len())))
            })
    }
}

pub fn kind_of(element: GreenElement<'_>) -> SyntaxKind {
    element.kind().into()
}

/// Every child of a node that starts at `start`, each with its offset.
pub fn children(
    node: &GreenNodeData,
    start: TextSize,
) -> impl Iterator<Item = (TextSize, GreenElement<'_>)> {
    node.children().scan(start, |next, child| {
        let offset = *next;
        *next += child.text_len();
        Some((offset, child))
    })
}

/// The children that are data, and the dot of a dotted list: no brackets, prefixes or comments.
pub fn items(
    node: &GreenNodeData,
    start: TextSize,
) -> impl Iterator<Item = (TextSize, GreenElement<'_>)> {
    children(node, start).filter(|&(_, child)| kind_of(child).is_item())
}

/// The name that the text spells, if it is one identifier and nothing else.
pub fn identifier(text: &str) -> Option<String> {
    let parse = parse(text);
    let (_, first) = parse.forms().next()?;
    // The reader skips blanks and comments, and stops a word at a delimiter. Only a token that is
    // the whole text shows that there were none.
    let is_all = first.into_token()?.text() == text && kind_of(first) == SyntaxKind::Symbol;
    is_all.then(|| decode::symbol(SyntaxKind::Symbol, text).into_owned())
}

/// Whether a form's head is spelled like that of a definition: `define-record`, `defmacro`,
/// `r7rs-define`, but not `default-port` or `defined?`. A guess, for where its binding is not
/// known.
pub fn is_definition_head(spelling: &str) -> bool {
    let has_prefix = spelling.starts_with("def") && !spelling.starts_with("default");
    (has_prefix || spelling.contains("define")) && !spelling.ends_with('?')
}
