//! What the client can do, and what the server offers in return.

use ide::Markup;
use ide::workspace::Unit;
use serde_json::{Value, json};
use tower_lsp::ls_types::{ClientCapabilities, ServerCapabilities};

use super::convert::{TOKEN_MODIFIERS, TOKEN_TYPES};

const ENCODINGS: [(&str, Unit); 3] = [
    ("utf-16", Unit::Utf16),
    ("utf-8", Unit::Utf8),
    ("utf-32", Unit::Character),
];

/// How a client takes the answer to a request to go somewhere.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JumpStyle {
    Locations,
    Links,
}

impl JumpStyle {
    fn of(capability: &Value) -> JumpStyle {
        if capability["linkSupport"] == true {
            JumpStyle::Links
        } else {
            JumpStyle::Locations
        }
    }
}

#[derive(Clone, Copy)]
pub struct Capabilities {
    encoding: (&'static str, Unit),
    pub markup: Markup,
    pub definitions: JumpStyle,
    pub declarations: JumpStyle,
    pub nested_symbols: bool,
    pub label_offsets: bool,
    pub snippets: bool,
    pub related_information: bool,
    pub unnecessary_tag: bool,
    pub code_actions: bool,
    pub versioned_edits: bool,
    prepare_rename: bool,
    pub fold_limit: usize,
    pub configuration: bool,
    pub refresh_hints: bool,
    pub refresh_tokens: bool,
    pub progress: bool,
    pub status: bool,
}

impl Capabilities {
    pub fn new(client: &ClientCapabilities) -> Capabilities {
        let client = json!(client);
        let (document, workspace) = (&client["textDocument"], &client["workspace"]);
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let known = |name: &Value| ENCODINGS.into_iter().find(|(known, _)| name == known);
        let prefers_markdown = document["hover"]["contentFormat"][0] == "markdown";
        Capabilities {
            encoding: list(&client["general"]["positionEncodings"])
                .iter()
                .find_map(known)
                .unwrap_or(ENCODINGS[0]),
            markup: if prefers_markdown {
                Markup::Markdown
            } else {
                Markup::PlainText
            },
            definitions: JumpStyle::of(&document["definition"]),
            declarations: JumpStyle::of(&document["declaration"]),
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            label_offsets: document["signatureHelp"]["signatureInformation"]["parameterInformation"]
                ["labelOffsetSupport"]
                == true,
            snippets: document["completion"]["completionItem"]["snippetSupport"] == true,
            related_information: document["publishDiagnostics"]["relatedInformation"] == true,
            unnecessary_tag: list(&document["publishDiagnostics"]["tagSupport"]["valueSet"])
                .contains(&json!(1)),
            code_actions: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            prepare_rename: document["rename"]["prepareSupport"] == true,
            fold_limit: document["foldingRange"]["rangeLimit"]
                .as_u64()
                .map_or(usize::MAX, |limit| limit as usize),
            configuration: workspace["configuration"] == true,
            refresh_hints: workspace["inlayHint"]["refreshSupport"] == true,
            refresh_tokens: workspace["semanticTokens"]["refreshSupport"] == true,
            progress: client["window"]["workDoneProgress"] == true,
            status: client["experimental"]["statusNotification"] == true,
        }
    }

    pub fn unit(self) -> Unit {
        self.encoding.1
    }

    pub fn offer(self) -> serde_json::Result<ServerCapabilities> {
        // A client sends a token of its own only with the requests that are offered in this way.
        let search = if self.progress {
            json!({ "workDoneProgress": true })
        } else {
            json!(true)
        };
        let rename = if self.prepare_rename {
            json!({ "prepareProvider": true, "workDoneProgress": self.progress.then_some(true) })
        } else {
            search.clone()
        };
        serde_json::from_value(json!({
            "positionEncoding": self.encoding.0,
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "declarationProvider": true,
            "referencesProvider": search,
            "documentHighlightProvider": true,
            "renameProvider": rename,
            "callHierarchyProvider": search,
            "signatureHelpProvider": { "triggerCharacters": [" "] },
            "inlayHintProvider": true,
            "completionProvider": { "triggerCharacters": ["'", ":", "\"", "/"] },
            "codeActionProvider": self.code_actions.then(|| json!({
                "codeActionKinds": ["quickfix", "refactor.extract", "refactor.inline"],
            })),
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": search,
            "semanticTokensProvider": {
                "legend": {
                    "tokenTypes": TOKEN_TYPES.map(|(_, name)| name),
                    "tokenModifiers": TOKEN_MODIFIERS,
                },
                "full": true,
                "range": true,
            },
            "documentFormattingProvider": true,
            "documentRangeFormattingProvider": true,
            "documentOnTypeFormattingProvider": { "firstTriggerCharacter": "\n" },
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            "experimental": self.status.then(|| json!({ "statusNotification": true })),
        }))
    }
}
