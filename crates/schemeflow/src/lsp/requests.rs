//! Hands a request to the session, and turns its answer or its failure into a response.

use std::sync::Arc;

use ide::driver::{Failure, Outcome, View, contain_panic};
use ide::{Analysis, Position};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::ls_types::{TextDocumentPositionParams, Uri, error_codes};

use super::editor::Editor;
use super::server::Server;

type Answer<T> = std::result::Result<Option<T>, Failure>;

/// The cursor of a request, in the analysis that answers it.
pub struct Cursor<'a> {
    pub editor: &'a Editor,
    pub outcome: &'a Outcome,
    pub analysis: &'a Analysis,
    pub position: Position,
}

impl Server {
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        uri: Option<&Uri>,
        answer: impl FnOnce(&Editor, &View) -> Answer<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (reply, replied) = oneshot::channel();
        let (editor, path) = (self.editor.clone(), uri.map(|uri| self.editor.path(uri)));
        // Cancelling the request drops this future, and the token with it.
        let token = Arc::new(());
        let watcher = Arc::downgrade(&token);
        self.session.ask(
            path.as_deref(),
            move || watcher.strong_count() == 0,
            move |view| drop(reply.send(contain_panic(|| answer(&editor, view)))),
        );
        match replied.await.map_err(|_| Error::internal_error())? {
            Ok(answer) => Ok(answer),
            Err(Failure::TooLarge | Failure::Unreadable(_)) => Ok(None),
            Err(Failure::Cancelled) => Err(Error::content_modified()),
            Err(failure @ Failure::Panicked(_)) => Err(Error {
                message: failure.to_string().into(),
                ..Error::internal_error()
            }),
        }
    }

    /// For an answer that may need other files' analyses, at an offset.
    pub(super) async fn search<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        answer: impl FnOnce(&Editor, &View, u32) -> Answer<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let answer = move |editor: &Editor, view: &View| {
            answer(editor, view, editor.offset(view.document()?, at.position))
        };
        self.ask(Some(&at.text_document.uri), answer).await
    }

    pub(super) async fn at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        answer: impl FnOnce(Cursor) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let answer = |editor: &Editor, view: &View, offset| {
            let outcome = &*view.outcome()?;
            Ok(answer(Cursor {
                editor,
                outcome,
                analysis: outcome.analysis()?,
                position: outcome.position(offset),
            }))
        };
        self.search(at, answer).await
    }
}

/// For an answer that may be a reason for refusing.
pub fn or_refusal<T>(answer: Result<Option<std::result::Result<T, String>>>) -> Result<Option<T>> {
    let code = ErrorCode::ServerError(error_codes::REQUEST_FAILED);
    answer?.transpose().map_err(|reason| Error {
        code,
        message: reason.into(),
        data: None,
    })
}
