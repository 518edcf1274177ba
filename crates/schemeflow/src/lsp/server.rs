//! One handler for each method. A handler changes the session before its first `await`, never awaits the
//! client, and does no analysis.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ide::Access;
use ide::driver::{Change, Session};
use ide::workspace::Document;
use ir::{FileId, Span};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::ls_types::*;
use tower_lsp::{Client, LanguageServer};

use super::editor::{Editor, OpenDocument};
use super::requests::{Cursor, or_refusal};
use super::{Inbox, uri, watch_parent};

pub struct Server {
    client: Client,
    pub(super) editor: Arc<Editor>,
    pub(super) session: Arc<Session>,
    inbox: Inbox,
    /// Those that the session has.
    folders: Mutex<Vec<PathBuf>>,
    /// Kept until a complaint about them may be sent.
    initial_settings: OnceLock<Value>,
    is_shut_down: AtomicBool,
}

impl Server {
    pub(super) fn new(
        client: Client,
        editor: Arc<Editor>,
        session: Session,
        inbox: Inbox,
    ) -> Server {
        let (folders, initial_settings, is_shut_down) = Default::default();
        Server {
            client,
            editor,
            session: Arc::new(session),
            inbox,
            folders,
            initial_settings,
            is_shut_down,
        }
    }

    pub(super) fn is_shut_down(&self) -> bool {
        self.is_shut_down.load(Ordering::Relaxed)
    }

    pub(super) fn is_serving(&self) -> bool {
        self.initial_settings.get().is_some() && !self.is_shut_down()
    }

    /// The answer to any request while it is not serving, even to one that tower-lsp does not know.
    pub(super) fn refusal(&self) -> Error {
        if self.is_shut_down() {
            return Error::invalid_request();
        }
        let code = ErrorCode::ServerError(error_codes::SERVER_NOT_INITIALIZED);
        Error {
            code,
            message: "the server is not initialized".into(),
            data: None,
        }
    }

    fn update_folders(&self) {
        let (mut known, folders) = (
            self.folders.lock().unwrap_or_else(PoisonError::into_inner),
            self.editor.folders(),
        );
        if *known != folders {
            known.clone_from(&folders);
            self.session.set_folders(folders);
        }
    }

    fn request_settings(&self) {
        let (client, editor, session) = (
            self.client.clone(),
            self.editor.clone(),
            self.session.clone(),
        );
        editor.expect_settings();
        session.rescan();
        tokio::spawn(async move {
            let item = ConfigurationItem {
                scope_uri: None,
                section: Some("schemeflow".to_owned()),
            };
            editor.set_settings(
                client
                    .configuration(vec![item])
                    .await
                    .unwrap_or_default()
                    .first(),
            );
            session.rescan();
        });
    }

    /// Has the client ask again for what it keeps on show, whenever a full pass may have changed it.
    fn start_refreshing(&self) {
        let (client, editor) = (self.client.clone(), self.editor.clone());
        tokio::spawn(async move {
            loop {
                editor.answers_changed.notified().await;
                // A client that refuses only goes on showing what it has.
                if editor.capabilities().refresh_hints {
                    let _ = client.inlay_hint_refresh().await;
                }
                if editor.capabilities().refresh_tokens {
                    let _ = client.semantic_tokens_refresh().await;
                }
            }
        });
    }

    pub(super) async fn why(&self, at: TextDocumentPositionParams) -> Result<Vec<Value>> {
        let chains = self.at(
            at,
            |Cursor {
                 editor,
                 outcome,
                 analysis,
                 position,
             }| {
                Some(
                    analysis
                        .why(position)
                        .into_iter()
                        .map(|chain| editor.chain(outcome, chain))
                        .collect(),
                )
            },
        );
        Ok(chains.await?.unwrap_or_default())
    }

    pub(super) async fn expand_macro(
        &self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<Value>> {
        self.at(
            at,
            |Cursor {
                 editor,
                 outcome,
                 analysis,
                 position,
             }| {
                Some(
                    editor.macro_expansion(
                        &outcome.document,
                        analysis.expand_macro(position, false)?,
                    ),
                )
            },
        )
        .await
    }

    async fn tokens(&self, uri: &Uri, range: Option<Range>) -> Result<Option<SemanticTokens>> {
        self.ask(Some(uri), move |editor, view| {
            let outcome = view.outcome()?;
            let mut tokens = outcome.analysis()?.semantic_tokens(outcome.file());
            if let Some((start, end)) = range.map(|range| editor.offsets(&outcome.document, range))
            {
                tokens.retain(|token| start < token.span.end && token.span.start < end);
            }
            Ok(Some(editor.semantic_tokens(&outcome.document, &tokens)))
        })
        .await
    }
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let capabilities = self
            .editor
            .meet(&params.capabilities)
            .offer()
            .map_err(|_| Error::internal_error())?;
        let mut folders: Vec<_> = params
            .workspace_folders
            .into_iter()
            .flatten()
            .map(|folder| folder.uri)
            .collect();
        #[expect(
            deprecated,
            reason = "older clients name their one folder only in these ways"
        )]
        if folders.is_empty() {
            let root_path = params
                .root_path
                .and_then(|path| uri::reference(path.as_ref()).parse().ok());
            folders.extend(params.root_uri.or(root_path));
        }
        self.editor.change_folders(&[], &folders);
        self.initial_settings
            .get_or_init(|| params.initialization_options.unwrap_or_default());
        if let Some(process) = params.process_id {
            watch_parent(process, self.inbox.clone());
        }
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        let server_info = Some(ServerInfo {
            name: "schemeflow".to_owned(),
            version,
        });
        Ok(InitializeResult {
            capabilities,
            server_info,
            ..Default::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.editor
            .set_initial_settings(self.initial_settings.get().unwrap_or(&Value::Null));
        if self.editor.capabilities().configuration {
            self.request_settings();
        }
        self.update_folders();
        self.start_refreshing();
    }

    async fn shutdown(&self) -> Result<()> {
        self.is_shut_down.store(true, Ordering::Relaxed);
        let paths: Vec<_> = self
            .editor
            .open
            .iter()
            .map(|open| open.key().clone())
            .collect();
        paths.iter().for_each(|path| self.session.close(path));
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem {
            uri, version, text, ..
        } = params.text_document;
        let path = self.editor.admit(&uri);
        let document = Arc::new(Document::new(path.clone(), text.into()));
        self.editor.open.insert(
            path,
            OpenDocument {
                uri,
                version,
                document: document.clone(),
            },
        );
        self.update_folders();
        self.session.open(document, version);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let (path, version) = (
            self.editor.path(&params.text_document.uri),
            params.text_document.version,
        );
        let Some(mut document) = self
            .editor
            .open
            .get(&path)
            .map(|open| open.document.clone())
        else {
            return;
        };
        let mut changes = Vec::new();
        for TextDocumentContentChangeEvent { range, text, .. } in &params.content_changes {
            let (change, inserted) = match range.map(|range| self.editor.offsets(&document, range))
            {
                Some((start, end)) => (
                    Change {
                        replaced: start..end,
                        inserted: text.len() as u32,
                    },
                    text.as_str(),
                ),
                None => Change::between(&document.text, text),
            };
            document = Arc::new(document.edited(
                change.replaced.start as usize..change.replaced.end as usize,
                inserted,
            ));
            changes.push(change);
        }
        self.editor.open.alter(&path, |_, open| OpenDocument {
            version,
            document: document.clone(),
            ..open
        });
        self.session.edit(document, version, &changes);
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.session.rescan();
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session
            .close(&self.editor.path(&params.text_document.uri));
        self.editor.forget(&params.text_document.uri);
        self.update_folders();
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get("schemeflow") {
            None if self.editor.capabilities().configuration => self.request_settings(),
            section => {
                self.editor.set_settings(section);
                self.session.rescan();
            }
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let uris = |folders: Vec<WorkspaceFolder>| {
            folders
                .into_iter()
                .map(|folder| folder.uri)
                .collect::<Vec<_>>()
        };
        self.editor
            .change_folders(&uris(params.event.removed), &uris(params.event.added));
        self.update_folders();
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.session.rescan();
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(
            params.text_document_position_params,
            |Cursor {
                 editor,
                 outcome,
                 analysis,
                 position,
             }| {
                Some(editor.hover(
                    &outcome.document,
                    analysis.hover(position, editor.capabilities().markup)?,
                ))
            },
        )
        .await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(
            params.text_document_position_params,
            |Cursor {
                 editor,
                 outcome,
                 analysis,
                 position,
             }| {
                Some(editor.links(
                    outcome,
                    analysis.definition(position)?,
                    editor.capabilities().definition_links,
                ))
            },
        )
        .await
    }

    async fn goto_declaration(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(
            params.text_document_position_params,
            |Cursor {
                 editor,
                 outcome,
                 analysis,
                 position,
             }| {
                Some(editor.links(
                    outcome,
                    analysis.declaration(position)?,
                    editor.capabilities().declaration_links,
                ))
            },
        )
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.search(
            params.text_document_position,
            move |editor, view, offset| {
                let mut references = view.references(offset)?;
                references.retain(|_, access| {
                    params.context.include_declaration || *access != Access::Declaration
                });
                Ok(Some(
                    references
                        .keys()
                        .filter_map(|place| editor.location(place))
                        .collect(),
                ))
            },
        )
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(
            params.text_document_position_params,
            |Cursor {
                 editor,
                 outcome,
                 analysis,
                 position,
             }| {
                let here = analysis
                    .references(position)
                    .into_iter()
                    .filter(|found| found.span.file == position.file);
                Some(
                    here.map(|reference| editor.highlight(&outcome.document, reference))
                        .collect(),
                )
            },
        )
        .await
    }

    async fn prepare_rename(
        &self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let answer = self.at(
            at,
            |Cursor {
                 editor,
                 outcome,
                 analysis,
                 position,
             }| {
                let name = analysis.prepare_rename(position);
                Some(name.map(|span| {
                    PrepareRenameResponse::Range(editor.range(&outcome.document, span))
                }))
            },
        );
        or_refusal(answer.await)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let answer = self.search(
            params.text_document_position,
            move |editor, view, offset| {
                Ok(Some(
                    view.rename(offset, &params.new_name)?
                        .map(|edits| editor.workspace_edit(edits)),
                ))
            },
        );
        or_refusal(answer.await)
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at(
            params.text_document_position_params,
            |Cursor {
                 editor,
                 outcome,
                 analysis,
                 position,
             }| {
                let items = analysis.call_items(position).into_iter();
                let items: Vec<_> = items
                    .filter_map(|item| editor.call_item(outcome.procedure(item)?))
                    .collect();
                (!items.is_empty()).then_some(items)
            },
        )
        .await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.ask(Some(&params.item.uri), move |editor, view| {
            let (start, end) = editor.offsets(view.document()?, params.item.selection_range);
            let calls = view.incoming_calls(start, end)?;
            Ok(Some(editor.calls(calls, |from, from_ranges| {
                CallHierarchyIncomingCall { from, from_ranges }
            })))
        })
        .await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.ask(Some(&params.item.uri), move |editor, view| {
            let (start, end) = editor.offsets(view.document()?, params.item.selection_range);
            let calls = view.outgoing_calls(start, end)?;
            Ok(Some(editor.calls(calls, |to, from_ranges| {
                CallHierarchyOutgoingCall { to, from_ranges }
            })))
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(
            params.text_document_position_params,
            |Cursor {
                 editor,
                 analysis,
                 position,
                 ..
             }| { Some(editor.signature_help(analysis.signature_help(position)?)) },
        )
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(Some(&params.text_document.uri), move |editor, view| {
            let outcome = view.outcome()?;
            let (start, end) = editor.offsets(&outcome.document, params.range);
            let hints = outcome.analysis()?.inlay_hints(Span {
                file: outcome.file(),
                start,
                end,
            });
            Ok(Some(
                hints
                    .into_iter()
                    .map(|hint| editor.inlay_hint(&outcome.document, hint))
                    .collect(),
            ))
        })
        .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.at(
            params.text_document_position,
            |Cursor {
                 editor,
                 outcome,
                 analysis,
                 position,
             }| {
                Some(editor.completions(&outcome.document, analysis.completions(position)?))
            },
        )
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let is_fix = |kind: &CodeActionKind| {
            [CodeActionKind::EMPTY, CodeActionKind::QUICKFIX].contains(kind)
        };
        if params
            .context
            .only
            .is_some_and(|kinds| !kinds.iter().any(is_fix))
        {
            return Ok(None);
        }
        self.ask(Some(&params.text_document.uri), move |editor, view| {
            let outcome = view.outcome()?;
            let (start, end) = editor.offsets(&outcome.document, params.range);
            let touched = outcome
                .diagnostics()
                .iter()
                .filter(|found| found.span.start <= end && start <= found.span.end);
            Ok(Some(
                touched
                    .flat_map(|diagnostic| editor.quick_fixes(&outcome, diagnostic))
                    .collect(),
            ))
        })
        .await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(Some(&params.text_document.uri), |editor, view| {
            Ok(Some(editor.document_symbols(view.document()?)))
        })
        .await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<WorkspaceSymbolResponse>> {
        self.ask(None, move |editor, view| {
            Ok(Some(WorkspaceSymbolResponse::Flat(
                editor.flat_symbols(view.symbols(&params.query)),
            )))
        })
        .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        Ok(self
            .tokens(&params.text_document.uri, None)
            .await?
            .map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        Ok(self
            .tokens(&params.text_document.uri, Some(params.range))
            .await?
            .map(Into::into))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(Some(&params.text_document.uri), |editor, view| {
            let document = view.document()?;
            Ok(Some(
                editor.folds(document, document.source_file(FileId(0)).folds()),
            ))
        })
        .await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(Some(&params.text_document.uri), move |editor, view| {
            let document = view.document()?;
            let file = document.source_file(FileId(0));
            let offsets = params
                .positions
                .iter()
                .map(|&position| editor.offset(document, position));
            Ok(Some(
                offsets
                    .map(|offset| {
                        editor.selection_range(document, offset, file.selection_ranges(offset))
                    })
                    .collect(),
            ))
        })
        .await
    }
}
