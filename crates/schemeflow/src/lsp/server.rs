//! One handler for each method. A handler changes the session before its first `await`, never
//! awaits the client, and does no analysis.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ide::driver::{Change, Need, Session};
use ide::workspace::Document;
use ide::{Access, SourceFile};
use ir::Span;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::ls_types::*;
use tower_lsp::{Client, LanguageServer};

use super::editor::{Editor, OpenDocument};
use super::progress::Bars;
use super::requests::or_refusal;
use super::{Inbox, uri, watch_parent};

pub struct Server {
    pub(super) client: Client,
    pub(super) bars: Bars,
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
            bars: Bars::default(),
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
        // Setting the folders holds work up for a scan, and most opens change none.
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
        // Before the scan is asked for, so that it waits for the answer.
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
            // The answer may have come too late for the first scan.
            session.rescan();
        });
    }

    /// Has the client ask again for what it keeps on show, whenever a full pass may have changed
    /// it.
    fn start_refreshing(&self) {
        let (client, editor) = (self.client.clone(), self.editor.clone());
        tokio::spawn(async move {
            loop {
                // Signals that come while the client is answering are merged into one.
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

    pub(super) async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.bars.cancel(&params.token);
    }

    pub(super) async fn why(&self, place: TextDocumentPositionParams) -> Result<Vec<Value>> {
        let chains = self.at(place, Need::Position, |at| {
            let chains = at.analysis.why(at.position).into_iter();
            Some(
                chains
                    .map(|chain| at.editor.chain(at.outcome, chain))
                    .collect(),
            )
        });
        Ok(chains.await?.unwrap_or_default())
    }

    pub(super) async fn expand_macro(
        &self,
        place: TextDocumentPositionParams,
    ) -> Result<Option<Value>> {
        self.at(place, Need::Position, |at| {
            let expansion = at.analysis.expand_macro(at.position)?;
            Some(at.editor.macro_expansion(&at.outcome.document, expansion))
        })
        .await
    }

    async fn tokens(&self, uri: &Uri, range: Option<Range>) -> Result<Option<SemanticTokens>> {
        self.ask(uri, Need::File, move |editor, view| {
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
        // The file's project joins first, so that no report is made without its libraries.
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
        // Each range is in the text that the change before it left.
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
                // Only what differs counts as changed, so that the other reports stay on show.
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

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session
            .saved(self.editor.path(&params.text_document.uri));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session
            .close(&self.editor.path(&params.text_document.uri));
        self.editor.forget(&params.text_document.uri);
        self.update_folders();
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get("schemeflow") {
            // Many clients only say that something has changed, and wait to be asked what.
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
        self.near(
            params.text_document_position_params,
            |editor, view, offset| {
                let hover = editor.styled(|style| view.hover(offset, style))?;
                let document = view.document()?;
                Ok(hover.map(|hover| editor.hover(document, hover)))
            },
        )
        .await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.near(
            params.text_document_position_params,
            |editor, view, offset| {
                let style = editor.capabilities().definitions;
                Ok(view
                    .definition(offset)?
                    .map(|jump| editor.jump(jump, style)))
            },
        )
        .await
    }

    async fn goto_declaration(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.near(
            params.text_document_position_params,
            |editor, view, offset| {
                let style = editor.capabilities().declarations;
                Ok(view
                    .declaration(offset)?
                    .map(|jump| editor.jump(jump, style)))
            },
        )
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let (at, progress) = (
            params.text_document_position,
            params.work_done_progress_params,
        );
        let uri = Some(&at.text_document.uri);
        self.search(uri, "Finding references", progress, move |editor, view| {
            let mut references = view.references(editor.offset(view.document()?, at.position))?;
            if !params.context.include_declaration {
                references.retain(|_, access| *access != Access::Declaration);
            }
            let locations = references.keys().filter_map(|place| editor.location(place));
            Ok(Some(locations.collect()))
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, Need::File, |at| {
            let mut references = at.analysis.references(at.position);
            references.retain(|found| found.span.file == at.position.file);
            let highlight = |reference| at.editor.highlight(&at.outcome.document, reference);
            Some(references.into_iter().map(highlight).collect())
        })
        .await
    }

    async fn prepare_rename(
        &self,
        place: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let answer = self.at(place, Need::File, |at| {
            let name = at.analysis.prepare_rename(at.position);
            let range = name.map(|span| at.editor.range(&at.outcome.document, span));
            Some(range.map(PrepareRenameResponse::Range))
        });
        or_refusal(answer.await)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (at, progress) = (
            params.text_document_position,
            params.work_done_progress_params,
        );
        let uri = Some(&at.text_document.uri);
        let answer = self.search(uri, "Renaming", progress, move |editor, view| {
            let offset = editor.offset(view.document()?, at.position);
            let edits = view.rename(offset, &params.new_name)?;
            Ok(Some(edits.map(|edits| editor.workspace_edit(edits))))
        });
        or_refusal(answer.await)
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at(params.text_document_position_params, Need::Position, |at| {
            let items = at.analysis.call_items(at.position).into_iter();
            let items: Vec<_> = items
                .filter_map(|item| at.editor.call_item(at.outcome.procedure(item)?))
                .collect();
            (!items.is_empty()).then_some(items)
        })
        .await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        let (uri, progress) = (Some(&params.item.uri), params.work_done_progress_params);
        self.search(uri, "Finding callers", progress, move |editor, view| {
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
        self.ask(&params.item.uri, Need::File, move |editor, view| {
            let (start, end) = editor.offsets(view.document()?, params.item.selection_range);
            let calls = view.outgoing_calls(start, end)?;
            Ok(Some(editor.calls(calls, |to, from_ranges| {
                CallHierarchyOutgoingCall { to, from_ranges }
            })))
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, Need::Position, |at| {
            let help = at.analysis.signature_help(at.position)?;
            Some(at.editor.signature_help(help))
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(
            &params.text_document.uri,
            Need::File,
            move |editor, view| {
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
            },
        )
        .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.near(params.text_document_position, |editor, view, offset| {
            let (completions, document) = (view.completions(offset)?, view.document()?);
            Ok(completions.map(|completions| editor.completions(document, completions)))
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.actions(params).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.indent(&params.text_document.uri, |_, _, indenter| indenter.whole())
            .await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.indent(
            &params.text_document.uri,
            move |editor, document, indenter| {
                let (start, end) = editor.offsets(document, params.range);
                indenter.lines(start as usize..end as usize)
            },
        )
        .await
    }

    async fn on_type_formatting(
        &self,
        params: DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        let at = params.text_document_position;
        self.indent(&at.text_document.uri, move |editor, document, indenter| {
            indenter.new_line(editor.offset(document, at.position) as usize)
        })
        .await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(&params.text_document.uri, Need::Nothing, |editor, view| {
            Ok(Some(editor.document_symbols(view.document()?)))
        })
        .await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<WorkspaceSymbolResponse>> {
        let progress = params.work_done_progress_params;
        self.search(None, "Finding symbols", progress, move |editor, view| {
            let symbols = editor.flat_symbols(view.symbols(&params.query)?);
            Ok(Some(WorkspaceSymbolResponse::Flat(symbols)))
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
        self.ask(&params.text_document.uri, Need::Nothing, |editor, view| {
            let document = view.document()?;
            Ok(Some(
                editor.folds(document, SourceFile::alone(document).folds()),
            ))
        })
        .await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(
            &params.text_document.uri,
            Need::Nothing,
            move |editor, view| {
                let document = view.document()?;
                let file = SourceFile::alone(document);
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
            },
        )
        .await
    }
}
