//! The language server.
//!
//! tower-lsp routes messages and keeps the lifecycle. The loop that feeds it is ours, because its
//! own lets a message overtake an earlier one and stops at the first that it cannot read.

mod actions;
mod capabilities;
mod convert;
mod editor;
mod formatting;
mod framing;
mod mending;
mod progress;
mod requests;
mod server;
pub mod uri;

use std::io;
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use framing::Incoming;
use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use server::Server;
use tokio::sync::mpsc::{Receiver, Sender, channel};
use tokio::sync::oneshot;
use tokio::task::JoinSet;
use tokio::time::timeout;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ClientSocket, LspService};
use tower_service::Service;

/// How long the last answers may take to be made, and again to be written, when the client is
/// leaving.
const FAREWELL: Duration = Duration::from_secs(2);
/// How many messages are read ahead of the one being handled.
const READ_AHEAD: usize = 16;
/// The pause between two looks at whether the editor's process is still there.
#[cfg(unix)]
const WATCH_INTERVAL: Duration = Duration::from_millis(500);

/// `None` ends the session.
type Inbox = Sender<Option<Incoming>>;

/// Messages for the client, written in order by one thread, so that sending never waits.
#[derive(Clone)]
pub struct Outbox(mpsc::Sender<Outgoing>);

enum Outgoing {
    Body(String),
    /// Signalled once all before it is written.
    Mark(oneshot::Sender<()>),
}

impl Outbox {
    fn send(&self, message: &impl Serialize) {
        // It fails only once the output is closed, and then the session is ending.
        let _ = serde_json::to_string(message).map(|body| self.0.send(Outgoing::Body(body)));
    }

    /// An editor may pop up the message of any error.
    fn respond(&self, response: Response) {
        let (id, mut result) = response.into_parts();
        if let Err(error) = &mut result {
            error.message = crate::escape::notification(&error.message).into();
        }
        self.send(&Response::from_parts(id, result));
    }

    fn notify(&self, method: &'static str, parameters: impl Serialize) {
        if let Ok(parameters) = serde_json::to_value(parameters) {
            self.send(&Request::build(method).params(parameters).finish());
        }
    }

    async fn written(&self) {
        let (mark, reached) = oneshot::channel();
        if self.0.send(Outgoing::Mark(mark)).is_ok() {
            let _ = timeout(FAREWELL, reached).await;
        }
    }
}

pub fn serve() -> Result<ExitCode, String> {
    let cannot_start = |error: io::Error| format!("cannot start the server: {error}");
    // Input is bounded, so a flood waits in the pipe. Output is not, so no worker ever waits for a
    // client that is slow to read.
    let (inbox, incoming) = channel(READ_AHEAD);
    let (outbox, outgoing) = mpsc::channel();
    let (outbox, reader, writer) = (Outbox(outbox), inbox.clone(), inbox.clone());
    thread::Builder::new()
        .spawn(move || read_input(&reader))
        .map_err(cannot_start)?;
    thread::Builder::new()
        .spawn(move || write_output(outgoing, &writer))
        .map_err(cannot_start)?;
    let editor = Arc::new(editor::Editor::new(outbox.clone()));
    let session = editor.start_session().map_err(cannot_start)?;
    let (service, socket) = LspService::build(|client| Server::new(client, editor, session, inbox))
        .custom_method("schemeflow/why", Server::why)
        .custom_method("schemeflow/expandMacro", Server::expand_macro)
        .custom_method("schemeflow/restructure", Server::restructure)
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .finish();
    // Handlers do no analysis, so one thread serves them all.
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .map_err(cannot_start)?;
    let was_shut_down = runtime.block_on(dispatch(service, socket, incoming, outbox));
    // The protocol asks for status 1 unless `shutdown` came first.
    Ok(ExitCode::from(u8::from(!was_shut_down)))
}

fn read_input(inbox: &Inbox) {
    let mut mender = mending::Mender::default();
    for message in framing::read(io::stdin().lock()) {
        let message = match message {
            Incoming::Request(request) => Incoming::Request(mender.mend(request)),
            other => other,
        };
        if inbox.blocking_send(Some(message)).is_err() {
            return;
        }
    }
    let _ = inbox.blocking_send(None);
}

fn write_output(outgoing: mpsc::Receiver<Outgoing>, inbox: &Inbox) {
    let mut output = io::stdout();
    for message in outgoing {
        match message {
            Outgoing::Body(body) if framing::write(&mut output, &body).is_err() => break,
            Outgoing::Body(_) => {}
            Outgoing::Mark(mark) => drop(mark.send(())),
        }
    }
    // Nobody is reading the answers any more.
    let _ = inbox.blocking_send(None);
}

/// Handles messages until the client leaves, and tells whether it shut the server down first.
async fn dispatch(
    mut service: LspService<Server>,
    socket: ClientSocket,
    mut incoming: Receiver<Option<Incoming>>,
    outbox: Outbox,
) -> bool {
    let (mut to_client, mut from_client) = socket.split();
    let forward = outbox.clone();
    tokio::spawn(async move {
        while let Some(request) = to_client.next().await {
            forward.send(&request);
        }
    });
    let mut waiting = JoinSet::new();
    while let Some(Some(message)) = incoming.recv().await {
        // Finished handlers would pile up for as long as the session lasts.
        while waiting.try_join_next().is_some() {}
        match message {
            Incoming::Request(request) if request.method() == "exit" => break,
            Incoming::Request(request) => {
                // Requests that came earlier are answered before their documents are closed.
                if request.method() == "shutdown" {
                    finish(&mut waiting).await;
                }
                start(&mut service, request, &outbox, &mut waiting);
            }
            Incoming::Response(response) => drop(from_client.send(response).await),
            Incoming::Bad(error) => outbox.respond(error),
        }
    }
    finish(&mut waiting).await;
    // The process ends on return, and would take unwritten answers with it.
    outbox.written().await;
    service.inner().is_shut_down()
}

/// Runs a handler up to its first wait before the next message is looked at, which keeps them in
/// order.
fn start(
    service: &mut LspService<Server>,
    request: Request,
    outbox: &Outbox,
    waiting: &mut JoinSet<()>,
) {
    let id = request.id().cloned();
    let request = match (id.clone(), request.method()) {
        (Some(id), method) if method != "initialize" && !service.inner().is_serving() => {
            return outbox.respond(Response::from_error(id, service.inner().refusal()));
        }
        // Clients have many ways to give no parameters, and tower-lsp accepts one for each method.
        (Some(id), "shutdown") => Request::build("shutdown").id(id).finish(),
        (None, "initialized") => Request::build("initialized")
            .params(serde_json::json!({}))
            .finish(),
        _ => request,
    };
    let (handling, outbox) = (
        std::panic::AssertUnwindSafe(service.call(request)).catch_unwind(),
        outbox.clone(),
    );
    let mut answering = Box::pin(async move {
        let response = match handling.await {
            Ok(Ok(Some(response))) => Some(response),
            // tower-lsp leaves a request for an unknown `$/` method unanswered.
            Ok(_) => id.map(|id| Response::from_error(id, Error::method_not_found())),
            Err(_) => id.map(|id| Response::from_error(id, Error::internal_error())),
        };
        if let Some(response) = response {
            outbox.respond(response);
        }
    });
    if (&mut answering).now_or_never().is_none() {
        waiting.spawn(answering);
    }
}

async fn finish(waiting: &mut JoinSet<()>) {
    let _ = timeout(FAREWELL, async {
        while waiting.join_next().await.is_some() {}
    })
    .await;
}

/// Ends the session when the editor's process does. One that cannot be seen at the start is in
/// another container, and is not watched.
#[cfg(unix)]
fn watch_parent(process: u32, inbox: Inbox) {
    use rustix::process::{Pid, test_kill_process};
    let Some(process) = i32::try_from(process).ok().and_then(Pid::from_raw) else {
        return;
    };
    // Any other error, such as a lack of permission, means that the process is there.
    let is_alive = move || test_kill_process(process) != Err(rustix::io::Errno::SRCH);
    if is_alive() {
        tokio::spawn(async move {
            while is_alive() {
                tokio::time::sleep(WATCH_INTERVAL).await;
            }
            let _ = inbox.send(None).await;
        });
    }
}

/// Elsewhere the end of the input is the only sign.
#[cfg(not(unix))]
fn watch_parent(_: u32, _: Inbox) {}
