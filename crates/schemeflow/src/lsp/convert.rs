//! Every conversion between the editor features' terms and the protocol's.

use std::collections::{BTreeMap, BTreeSet};

use expand::Kind;
use ide::driver::{self, Destination, Jump, Outcome, Place, Procedure, Status};
use ide::workspace::{Document, LineColumn};
use ide::{Access, FoldKind, Markup, Offer, Severity, SymbolKind};
use ir::Span;
use serde_json::{Value, json};
use tower_lsp::ls_types as lsp;

use super::capabilities::JumpStyle;
use super::editor::Editor;
use crate::escape;

pub const TOKEN_TYPES: [(SymbolKind, &str); 6] = [
    (SymbolKind::Procedure, "function"),
    (SymbolKind::Variable, "variable"),
    (SymbolKind::Parameter, "parameter"),
    (SymbolKind::Macro, "macro"),
    (SymbolKind::Keyword, "keyword"),
    (SymbolKind::Record, "type"),
];
pub const TOKEN_MODIFIERS: [&str; 2] = ["declaration", "defaultLibrary"];

impl Editor {
    pub fn offset(&self, document: &Document, position: lsp::Position) -> u32 {
        let position = LineColumn {
            line: position.line,
            column: position.character,
        };
        document
            .lines()
            .offset(position, self.capabilities().unit())
    }

    /// The lesser offset comes first.
    pub fn offsets(&self, document: &Document, range: lsp::Range) -> (u32, u32) {
        let (start, end) = (
            self.offset(document, range.start),
            self.offset(document, range.end),
        );
        // A range that is the wrong way round would panic when the text is sliced.
        (start.min(end), start.max(end))
    }

    fn position(&self, document: &Document, offset: u32) -> lsp::Position {
        let position = document
            .lines()
            .position(offset, self.capabilities().unit());
        lsp::Position::new(position.line, position.column)
    }

    pub fn range(&self, document: &Document, span: Span) -> lsp::Range {
        lsp::Range::new(
            self.position(document, span.start),
            self.position(document, span.end),
        )
    }

    fn range_of(
        &self,
        Place {
            document,
            start,
            end,
        }: &Place,
    ) -> lsp::Range {
        lsp::Range::new(
            self.position(document, *start),
            self.position(document, *end),
        )
    }

    pub fn location(&self, place: &Place) -> Option<lsp::Location> {
        Some(lsp::Location::new(
            self.uri(&place.document.path)?,
            self.range_of(place),
        ))
    }

    pub fn diagnostic(&self, outcome: &Outcome, diagnostic: &ide::Diagnostic) -> lsp::Diagnostic {
        let capabilities = self.capabilities();
        let related = diagnostic.related.iter().filter_map(|step| {
            let location = self.location(&outcome.place(step.span)?)?;
            Some(lsp::DiagnosticRelatedInformation {
                location,
                message: escape::line(&step.message),
            })
        });

        let is_unnecessary =
            capabilities.unnecessary_tag && diagnostic.code.marks_unnecessary_text();
        lsp::Diagnostic {
            range: self.range(&outcome.document, diagnostic.span),
            severity: Some(match diagnostic.severity {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
                Severity::Information => lsp::DiagnosticSeverity::INFORMATION,
                Severity::Hint => lsp::DiagnosticSeverity::HINT,
            }),
            code: Some(lsp::NumberOrString::String(
                diagnostic.code.name().to_owned(),
            )),
            source: Some("schemeflow".to_owned()),
            message: diagnostic.message.clone(),
            related_information: (!diagnostic.related.is_empty()).then(|| related.collect()),
            tags: is_unnecessary.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }

    /// Lends the style in which the client shows hovers.
    pub fn styled<T>(&self, write: impl FnOnce(ide::Style) -> T) -> T {
        write(ide::Style {
            markup: self.capabilities().markup,
            address: &|path| Some(self.uri(path)?.as_str().to_owned()),
        })
    }

    pub fn hover(&self, document: &Document, hover: ide::Hover) -> lsp::Hover {
        let kind = match self.capabilities().markup {
            Markup::Markdown => lsp::MarkupKind::Markdown,
            Markup::PlainText => lsp::MarkupKind::PlainText,
        };
        let contents = lsp::HoverContents::Markup(lsp::MarkupContent {
            kind,
            value: hover.text,
        });
        lsp::Hover {
            contents,
            range: Some(self.range(document, hover.span)),
        }
    }

    pub fn jump(&self, jump: Jump, style: JumpStyle) -> lsp::GotoDefinitionResponse {
        let selection = |target: &Destination| self.location(&target.selection);
        if style == JumpStyle::Locations {
            let locations = jump.destinations.iter().filter_map(selection);
            return lsp::GotoDefinitionResponse::Array(locations.collect());
        }
        let link = |target: &Destination| {
            let selection = selection(target)?;
            Some(lsp::LocationLink {
                origin_selection_range: Some(self.range_of(&jump.origin)),
                target_uri: selection.uri,
                target_range: self.range_of(&target.form),
                target_selection_range: selection.range,
            })
        };
        lsp::GotoDefinitionResponse::Link(jump.destinations.iter().filter_map(link).collect())
    }

    pub fn highlight(
        &self,
        document: &Document,
        reference: ide::Reference,
    ) -> lsp::DocumentHighlight {
        let kind = match reference.access {
            Access::Read => lsp::DocumentHighlightKind::READ,
            Access::Declaration | Access::Write => lsp::DocumentHighlightKind::WRITE,
        };
        lsp::DocumentHighlight {
            range: self.range(document, reference.span),
            kind: Some(kind),
        }
    }

    pub fn workspace_edit(&self, edits: BTreeMap<Place, String>) -> lsp::WorkspaceEdit {
        let mut files: BTreeMap<lsp::Uri, (Option<i32>, Vec<lsp::TextEdit>)> = BTreeMap::new();
        for (place, replacement) in edits {
            let Some(location) = self.location(&place) else {
                continue;
            };
            // If the text has changed since, the version before it makes the client refuse the
            // edit.
            let open = self.open.get(&place.document.path);
            let version = open
                .map(|open| open.version - i32::from(!open.document.is_same_as(&place.document)));
            let file = files.entry(location.uri).or_insert((version, Vec::new()));
            file.1.push(lsp::TextEdit::new(location.range, replacement));
        }
        if !self.capabilities().versioned_edits {
            return lsp::WorkspaceEdit::new(
                files
                    .into_iter()
                    .map(|(uri, (_, edits))| (uri, edits))
                    .collect(),
            );
        }
        let files = files
            .into_iter()
            .map(|(uri, (version, edits))| lsp::TextDocumentEdit {
                text_document: lsp::OptionalVersionedTextDocumentIdentifier { uri, version },
                edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
            });
        lsp::WorkspaceEdit {
            document_changes: Some(lsp::DocumentChanges::Edits(files.collect())),
            ..Default::default()
        }
    }

    pub fn call_item(&self, procedure: Procedure) -> Option<lsp::CallHierarchyItem> {
        let selection = self.location(&procedure.selection)?;
        Some(lsp::CallHierarchyItem {
            name: procedure.name,
            kind: if procedure.detail.is_some() {
                lsp::SymbolKind::FUNCTION
            } else {
                lsp::SymbolKind::FILE
            },
            tags: None,
            detail: procedure.detail,
            uri: selection.uri,
            range: self.range_of(&procedure.form),
            selection_range: selection.range,
            data: None,
        })
    }

    pub fn calls<T>(
        &self,
        calls: BTreeMap<Procedure, BTreeSet<Place>>,
        make: fn(lsp::CallHierarchyItem, Vec<lsp::Range>) -> T,
    ) -> Vec<T> {
        let convert = |(procedure, sites): (Procedure, BTreeSet<Place>)| {
            Some(make(
                self.call_item(procedure)?,
                sites.iter().map(|site| self.range_of(site)).collect(),
            ))
        };
        calls.into_iter().filter_map(convert).collect()
    }

    pub fn signature_help(&self, help: ide::SignatureHelp) -> lsp::SignatureHelp {
        let signatures: Vec<_> = help
            .signatures
            .into_iter()
            .map(|signature| self.signature(signature))
            .collect();
        // Older clients read this only here, and not from each signature.
        let active_parameter = signatures
            .get(help.active)
            .and_then(|signature| signature.active_parameter);
        lsp::SignatureHelp {
            signatures,
            active_signature: Some(help.active as u32),
            active_parameter,
        }
    }

    fn signature(&self, signature: ide::Signature) -> lsp::SignatureInformation {
        let (capabilities, label) = (self.capabilities(), signature.label);
        // Offsets in a label count the same units as the columns of a document.
        let units = |end: usize| {
            label[..end]
                .chars()
                .map(|character| capabilities.unit().width(character))
                .sum()
        };
        let parameters = signature
            .parameters
            .iter()
            .map(|range| lsp::ParameterInformation {
                label: match capabilities.label_offsets {
                    true => {
                        lsp::ParameterLabel::LabelOffsets([units(range.start), units(range.end)])
                    }
                    false => lsp::ParameterLabel::Simple(label[range.clone()].to_owned()),
                },
                documentation: None,
            });
        lsp::SignatureInformation {
            parameters: Some(parameters.collect()),
            documentation: signature.documentation.map(lsp::Documentation::String),
            // With none given a client marks the first, and with one past the last it marks none.
            active_parameter: Some(
                signature
                    .active_parameter
                    .unwrap_or(signature.parameters.len()) as u32,
            ),
            label,
        }
    }

    pub fn inlay_hint(&self, document: &Document, hint: ide::InlayHint) -> lsp::InlayHint {
        lsp::InlayHint {
            position: self.position(document, hint.offset),
            label: lsp::InlayHintLabel::String(hint.label),
            kind: Some(lsp::InlayHintKind::TYPE),
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }
    }

    pub fn completions(
        &self,
        document: &Document,
        completions: ide::Completions,
    ) -> lsp::CompletionResponse {
        let range = self.range(document, completions.span);
        let is_usable = |item: &ide::Completion| {
            self.capabilities().snippets || !matches!(item.kind, Offer::Snippet(_))
        };
        let usable = completions.items.into_iter().filter(is_usable);
        let items = usable.enumerate().map(|(rank, item)| lsp::CompletionItem {
            // Clients sort this as text, so the zeros keep the order of the numbers.
            sort_text: Some(format!("{rank:05}")),
            ..self.completion(document, range, item)
        });
        lsp::CompletionResponse::List(lsp::CompletionList {
            is_incomplete: completions.incomplete,
            items: items.collect(),
        })
    }

    fn completion(
        &self,
        document: &Document,
        range: lsp::Range,
        item: ide::Completion,
    ) -> lsp::CompletionItem {
        let import = item.import.map(|edit| {
            vec![lsp::TextEdit::new(
                self.range(document, edit.span),
                edit.replacement,
            )]
        });
        let replace = |text: &str| {
            let edit = lsp::TextEdit::new(range, text.to_owned());
            Some(lsp::CompletionTextEdit::Edit(edit))
        };
        let plain = lsp::CompletionItem {
            label: item.name.clone(),
            kind: Some(completion_kind(&item.kind)),
            detail: item.detail,
            documentation: item.documentation.map(lsp::Documentation::String),
            text_edit: replace(&item.name),
            additional_text_edits: import,
            ..Default::default()
        };
        let Offer::Snippet(text) = item.kind else {
            return plain;
        };
        lsp::CompletionItem {
            label: format!("{} …", item.name),
            filter_text: Some(item.name),
            insert_text_format: Some(lsp::InsertTextFormat::SNIPPET),
            text_edit: replace(&text),
            ..plain
        }
    }

    pub fn document_symbols(
        &self,
        document: &std::sync::Arc<Document>,
    ) -> lsp::DocumentSymbolResponse {
        if self.capabilities().nested_symbols {
            return lsp::DocumentSymbolResponse::Nested(
                self.nested_symbols(document, document.symbols()),
            );
        }
        lsp::DocumentSymbolResponse::Flat(self.flat_symbols(driver::Symbol::all_in(document)))
    }

    #[expect(
        deprecated,
        reason = "the protocol's `deprecated` field has to be named"
    )]
    fn nested_symbols(
        &self,
        document: &Document,
        symbols: &[ide::DocumentSymbol],
    ) -> Vec<lsp::DocumentSymbol> {
        let convert = |symbol: &ide::DocumentSymbol| lsp::DocumentSymbol {
            name: symbol.name.clone(),
            detail: symbol.detail.clone(),
            kind: symbol_kind(symbol.kind),
            tags: None,
            deprecated: None,
            range: self.range(document, symbol.target.form),
            selection_range: self.range(document, symbol.target.selection),
            children: (!symbol.children.is_empty())
                .then(|| self.nested_symbols(document, &symbol.children)),
        };
        symbols.iter().map(convert).collect()
    }

    #[expect(
        deprecated,
        reason = "the protocol's `deprecated` field has to be named"
    )]
    pub fn flat_symbols(&self, symbols: Vec<driver::Symbol>) -> Vec<lsp::SymbolInformation> {
        let convert = |symbol: driver::Symbol| {
            Some(lsp::SymbolInformation {
                location: self.location(&symbol.form)?,
                name: symbol.name,
                kind: symbol_kind(symbol.kind),
                tags: None,
                deprecated: None,
                container_name: symbol.container,
            })
        };
        symbols.into_iter().filter_map(convert).collect()
    }

    pub fn semantic_tokens(
        &self,
        document: &Document,
        tokens: &[ide::SemanticToken],
    ) -> lsp::SemanticTokens {
        let mut previous = lsp::Position::default();
        let data = tokens.iter().filter_map(|token| {
            let token_type = TOKEN_TYPES
                .iter()
                .position(|&(kind, _)| kind == token.kind)? as u32;
            let lsp::Range { start, end } = self.range(document, token.span);
            // Few clients can show a token that spans lines.
            if start.line != end.line {
                return None;
            }
            let length = end.character.checked_sub(start.character)?;
            // Each token is placed from the last one that was sent, so a skipped one must not
            // count.
            let before = std::mem::replace(&mut previous, start);
            Some(lsp::SemanticToken {
                delta_line: start.line - before.line,
                delta_start: start.character
                    - if start.line == before.line {
                        before.character
                    } else {
                        0
                    },
                length,
                token_type,
                // The bits are in the order of `TOKEN_MODIFIERS`.
                token_modifiers_bitset: u32::from(token.declaration)
                    | u32::from(token.standard) << 1,
            })
        });
        lsp::SemanticTokens {
            result_id: None,
            data: data.collect(),
        }
    }

    pub fn folds(&self, document: &Document, folds: Vec<ide::Fold>) -> Vec<lsp::FoldingRange> {
        let convert = |fold: ide::Fold| {
            let range = self.range(document, fold.span);
            let kind = match fold.kind {
                FoldKind::Form => None,
                FoldKind::Comment => Some(lsp::FoldingRangeKind::Comment),
                FoldKind::Imports => Some(lsp::FoldingRangeKind::Imports),
            };
            lsp::FoldingRange {
                start_line: range.start.line,
                end_line: range.end.line,
                kind,
                ..Default::default()
            }
        };
        folds
            .into_iter()
            .take(self.capabilities().fold_limit)
            .map(convert)
            .collect()
    }

    /// Every position needs an answer, so one outside all forms gets an empty range.
    pub fn selection_range(
        &self,
        document: &Document,
        offset: u32,
        spans: Vec<Span>,
    ) -> lsp::SelectionRange {
        // Each range nests in the JSON, and clients limit its depth.
        let outermost_first = spans.into_iter().take(MAX_SELECTIONS).rev();
        // Each range holds its parent, so the chain is built from the outside in.
        let innermost = outermost_first.fold(None, |parent: Option<lsp::SelectionRange>, span| {
            Some(lsp::SelectionRange {
                range: self.range(document, span),
                parent: parent.map(Box::new),
            })
        });
        let position = self.position(document, offset);
        innermost.unwrap_or(lsp::SelectionRange {
            range: lsp::Range::new(position, position),
            parent: None,
        })
    }

    pub fn chain(&self, outcome: &Outcome, chain: ide::Chain) -> Value {
        let step = |step: ide::Step| {
            let location = self.location(&outcome.place(step.span)?)?;
            Some(json!({ "location": location, "message": escape::line(&step.message) }))
        };
        let steps: Vec<_> = chain.steps.into_iter().filter_map(step).collect();
        json!({ "subject": escape::line(&chain.subject), "steps": steps })
    }

    pub fn macro_expansion(&self, document: &Document, expansion: ide::MacroExpansion) -> Value {
        json!({ "range": self.range(document, expansion.span), "expansion": expansion.text })
    }
}

const MAX_SELECTIONS: usize = 100;

pub fn status(
    uri: &lsp::Uri,
    Status {
        version,
        settled,
        limited,
        kind,
    }: Status,
) -> Value {
    let kind = kind.map(|kind| {
        if kind == Kind::Program {
            "program"
        } else {
            "library"
        }
    });
    json!({ "uri": uri, "version": version, "settled": settled, "limited": limited, "kind": kind })
}

fn completion_kind(offer: &Offer) -> lsp::CompletionItemKind {
    use lsp::CompletionItemKind as Item;
    match offer {
        Offer::Name(SymbolKind::Library) => Item::MODULE,
        Offer::Name(SymbolKind::Record) => Item::STRUCT,
        Offer::Name(SymbolKind::Procedure) => Item::FUNCTION,
        Offer::Name(SymbolKind::Variable | SymbolKind::Parameter) => Item::VARIABLE,
        Offer::Name(SymbolKind::Macro | SymbolKind::Keyword) => Item::KEYWORD,
        Offer::Snippet(_) => Item::SNIPPET,
        Offer::Symbol => Item::ENUM_MEMBER,
        Offer::Keyword => Item::PROPERTY,
        Offer::Field => Item::FIELD,
        Offer::File => Item::FILE,
        Offer::Folder => Item::FOLDER,
    }
}

fn symbol_kind(kind: SymbolKind) -> lsp::SymbolKind {
    match kind {
        SymbolKind::Library => lsp::SymbolKind::MODULE,
        SymbolKind::Record => lsp::SymbolKind::CLASS,
        SymbolKind::Procedure | SymbolKind::Macro | SymbolKind::Keyword => {
            lsp::SymbolKind::FUNCTION
        }
        SymbolKind::Variable | SymbolKind::Parameter => lsp::SymbolKind::VARIABLE,
    }
}
