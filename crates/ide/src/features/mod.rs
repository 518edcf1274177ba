//! One file a feature.

use ir::{FileId, Span};

use crate::{Analysis, Position, SourceFile};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    PlainText,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    pub text: String,
}

/// Where to go from the text at `origin`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Links {
    pub origin: Span,
    pub targets: Vec<Target>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    pub form: Span,
    /// Within `form`.
    pub selection: Span,
}

/// One value's way from where it is made to the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    /// The value, in plain text.
    pub subject: String,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reference {
    pub span: Span,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Declaration,
    Write,
    Read,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

/// A procedure, or the top level of a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CallItem {
    pub target: Target,
    pub name: String,
    /// How a call is written; `None` for the top level of a file.
    pub detail: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Calls {
    pub item: CallItem,
    /// The operators of the calls, which are in the caller's file.
    pub sites: Vec<Span>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CallGraph {
    pub nodes: Vec<CallItem>,
    pub edges: Vec<CallEdge>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallEdge {
    /// An index into the nodes.
    pub caller: usize,
    /// `None` for unknown code.
    pub callee: Option<usize>,
    pub sites: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    pub active: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub label: String,
    /// Byte ranges of the label.
    pub parameters: Vec<std::ops::Range<usize>>,
    pub active_parameter: Option<usize>,
    /// Plain text.
    pub documentation: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: u32,
    pub label: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// The name being typed, which an item replaces.
    pub span: Span,
    /// The best first.
    pub items: Vec<Completion>,
    /// Whether items were left out, so that the editor should ask again as the name grows.
    pub incomplete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub name: String,
    pub kind: SymbolKind,
    pub detail: Option<String>,
    /// Plain text.
    pub documentation: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Library,
    Record,
    Procedure,
    Variable,
    Parameter,
    Macro,
    /// Standard syntax.
    Keyword,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentSymbol {
    pub name: String,
    pub kind: SymbolKind,
    pub detail: Option<String>,
    pub target: Target,
    pub children: Vec<DocumentSymbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub span: Span,
    /// Never `Library`.
    pub kind: SymbolKind,
    pub declaration: bool,
    pub standard: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    /// It covers more than one line.
    pub span: Span,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Form,
    Comment,
    Imports,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MacroExpansion {
    pub name: String,
    pub span: Span,
    /// Scheme text.
    pub text: String,
}

impl Analysis {
    pub fn hover(&self, _position: Position, _markup: Markup) -> Option<Hover> {
        None
    }

    pub fn definition(&self, _position: Position) -> Option<Links> {
        None
    }

    pub fn declaration(&self, _position: Position) -> Option<Links> {
        None
    }

    pub fn why(&self, _position: Position) -> Vec<Chain> {
        Vec::new()
    }

    /// Sorted, in every file of the program. Highlights are those in the position's file.
    pub fn references(&self, _position: Position) -> Vec<Reference> {
        Vec::new()
    }

    /// A position that stands for the same thing in the analysis of any importer: ask those there, and
    /// merge their answers. `None` if no other file can refer to it or call it.
    pub fn anchor(&self, _position: Position) -> Option<Position> {
        None
    }

    /// The name at the cursor, or why it cannot be renamed.
    pub fn prepare_rename(&self, _position: Position) -> Result<Span, String> {
        Err(String::new())
    }

    /// Sorted edits in every file of the program, or the reason for refusing.
    pub fn rename(&self, _position: Position, _new_name: &str) -> Result<Vec<Edit>, String> {
        Err(String::new())
    }

    pub fn call_items(&self, _position: Position) -> Vec<CallItem> {
        Vec::new()
    }

    /// The callers of the item with this selection.
    pub fn incoming_calls(&self, _selection: Span) -> Vec<Calls> {
        Vec::new()
    }

    pub fn outgoing_calls(&self, _selection: Span) -> Vec<Calls> {
        Vec::new()
    }

    pub fn call_graph(&self) -> CallGraph {
        CallGraph::default()
    }

    pub fn signature_help(&self, _position: Position) -> Option<SignatureHelp> {
        None
    }

    pub fn inlay_hints(&self, _range: Span) -> Vec<InlayHint> {
        Vec::new()
    }

    pub fn completions(&self, _position: Position) -> Option<Completions> {
        None
    }

    /// Sorted, none overlapping.
    pub fn semantic_tokens(&self, _file: FileId) -> Vec<SemanticToken> {
        Vec::new()
    }

    pub fn expand_macro(&self, _position: Position, _fully: bool) -> Option<MacroExpansion> {
        None
    }
}

impl SourceFile {
    pub fn symbols(&self) -> Vec<DocumentSymbol> {
        Vec::new()
    }

    pub fn folds(&self) -> Vec<Fold> {
        Vec::new()
    }

    /// From the innermost outwards, each within the next.
    pub fn selection_ranges(&self, _offset: u32) -> Vec<Span> {
        Vec::new()
    }
}
