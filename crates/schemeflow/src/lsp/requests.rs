//! Hands a request to the session, and turns its answer or its failure into a response.

use std::sync::Arc;

use ide::driver::{Failure, Need, Outcome, Request, View, contain_panic};
use ide::{Analysis, Position};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::ls_types::{TextDocumentPositionParams, Uri, WorkDoneProgressParams, error_codes};

use super::editor::Editor;
use super::progress::{Bar, Token};
use super::server::Server;

type Answer<T> = std::result::Result<Option<T>, Failure>;

/// The cursor of a request, in the analysis that answers it.
pub struct Cursor<'a> {
    pub editor: &'a Editor,
    pub outcome: &'a Outcome,
    pub analysis: &'a Analysis,
    pub position: Position,
}

/// Lives as long as the future of a request, which cancelling drops.
struct Interest(Option<Arc<Bar>>);

impl Drop for Interest {
    fn drop(&mut self) {
        // This comes before the response, after which the request's own token means nothing.
        self.0.as_deref().inspect(|bar| bar.end());
    }
}

impl Server {
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        uri: &Uri,
        need: Need,
        answer: impl FnOnce(&Editor, &View) -> Answer<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.submit(Some(uri), need, None, answer).await
    }

    /// For an answer that covers the workspace.
    pub(super) async fn search<T: Send + 'static>(
        &self,
        uri: Option<&Uri>,
        title: &'static str,
        progress: WorkDoneProgressParams,
        answer: impl FnOnce(&Editor, &View) -> Answer<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let token = match progress.work_done_token {
            Some(token) => Token::Given(token),
            None if self.editor.capabilities().progress => Token::Offered(self.client.clone()),
            None => Token::Unsupported,
        };
        let bar = self.bars.add(title, token, self.editor.outbox.clone());
        self.submit(uri, Need::Workspace, Some(bar), answer).await
    }

    /// For an answer from the view of one position, at an offset.
    pub(super) async fn near<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        answer: impl FnOnce(&Editor, &View, u32) -> Answer<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let answer = move |editor: &Editor, view: &View| {
            answer(editor, view, editor.offset(view.document()?, at.position))
        };
        self.ask(&at.text_document.uri, Need::Position, answer)
            .await
    }

    /// For an answer from one analysis, which covers the position, or all of its file.
    pub(super) async fn at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        need: Need,
        answer: impl FnOnce(Cursor) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let answer = move |editor: &Editor, view: &View| {
            let offset = editor.offset(view.document()?, at.position);
            let outcome = match need {
                Need::Position => view.outcome_at(offset)?,
                _ => view.outcome()?,
            };
            Ok(answer(Cursor {
                editor,
                outcome: &outcome,
                analysis: outcome.analysis()?,
                position: outcome.position(offset),
            }))
        };
        self.ask(&at.text_document.uri, need, answer).await
    }

    async fn submit<T: Send + 'static>(
        &self,
        uri: Option<&Uri>,
        need: Need,
        bar: Option<Arc<Bar>>,
        answer: impl FnOnce(&Editor, &View) -> Answer<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (reply, replied) = oneshot::channel();
        let _interest = Interest(bar.clone());
        // The worker only counts its holders, so that it never keeps the request alive.
        let alive = Arc::new(());
        let watcher = Arc::downgrade(&alive);
        let (editor, shown) = (self.editor.clone(), bar.clone());
        let is_stopped = move || bar.as_deref().is_some_and(Bar::is_cancelled);
        let was_stopped = is_stopped.clone();
        self.session.ask(Request {
            path: uri.map(|uri| self.editor.path(uri)),
            need,
            abandoned: Box::new(move || watcher.strong_count() == 0 || is_stopped()),
            progress: Box::new(move |progress| {
                shown.as_ref().inspect(|bar| bar.report(progress));
            }),
            answer: Box::new(move |view| drop(reply.send(contain_panic(|| answer(&editor, view))))),
        });
        // The sender is dropped unused only if the worker panicked outside the answer.
        match replied.await.map_err(|_| Error::internal_error())? {
            Ok(answer) => Ok(answer),
            // An error would pop up at every move of the cursor.
            Err(Failure::TooLarge | Failure::Unreadable(_)) => Ok(None),
            Err(Failure::Cancelled) if was_stopped() => Err(Error::request_cancelled()),
            // The client did not ask for this, so it is told that the text has moved on.
            Err(Failure::Cancelled) => Err(Error::content_modified()),
            Err(failure @ Failure::Panicked(_)) => Err(Error {
                message: failure.to_string().into(),
                ..Error::internal_error()
            }),
        }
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
