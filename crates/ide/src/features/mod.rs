//! One file a feature: its result, and the methods that compute it.

mod call_counts;
mod call_graph;
mod call_hierarchy;
mod completion;
mod definition;
mod expand_macro;
mod field;
mod folding;
mod hover;
mod inlay_hints;
mod references;
mod rename;
mod selection;
mod semantic_tokens;
mod signature_help;
mod staged;
mod symbols;
mod why;

pub use call_counts::CallCounts;
pub use call_graph::{CallEdge, CallGraph};
pub use call_hierarchy::{CallItem, Calls};
pub use completion::{Completion, Completions};
pub use definition::{Links, Target};
pub use expand_macro::MacroExpansion;
pub use folding::{Fold, FoldKind};
pub use hover::Hover;
pub use inlay_hints::InlayHint;
pub use references::{Access, Reference};
pub use rename::Edit;
pub use semantic_tokens::SemanticToken;
pub use signature_help::{Signature, SignatureHelp};
pub(crate) use staged::Staged;
pub use symbols::{DocumentSymbol, SymbolKind};
pub use why::{Chain, Step};
