//! What the server knows of the editor: its documents, folders and settings. The session's threads
//! reach the editor through this.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use dashmap::DashMap;
use ide::Diagnostic;
use ide::driver::{Host, Outcome, Session, Settings, Status};
use ide::workspace::Document;
use serde_json::Value;
use tokio::sync::Notify;
use tower_lsp::ls_types::{
    ClientCapabilities, MessageType, PublishDiagnosticsParams, ShowMessageParams, Uri,
};

use super::capabilities::Capabilities;
use super::{Outbox, convert, uri};

use crate::escape;
use crate::files::project::project_of;
use crate::files::{self, RealFiles};
use crate::settings::Layer;

/// How long the first results wait for a client that was asked for its settings.
const SETTINGS_PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct OpenDocument {
    pub uri: Uri,
    pub version: i32,
    pub document: Arc<Document>,
}

#[derive(Default)]
struct Setup {
    /// The client's spelling of each folder, by its canonical path.
    folders: BTreeMap<PathBuf, PathBuf>,
    initial: Layer,
    latest: Layer,
    awaits_settings: bool,
    /// Those that the user has seen.
    complaints: BTreeSet<String>,
}

pub struct Editor {
    pub outbox: Outbox,
    capabilities: OnceLock<Capabilities>,
    /// By the path that the session knows it by.
    pub open: DashMap<PathBuf, OpenDocument>,
    /// That path, by the one in the document's URI.
    paths: DashMap<PathBuf, PathBuf>,
    setup: Mutex<Setup>,
    settings_arrived: Condvar,
    pub answers_changed: Notify,
}

impl Editor {
    pub fn new(outbox: Outbox) -> Editor {
        let (capabilities, open, paths, setup, settings_arrived, answers_changed) =
            Default::default();
        Editor {
            outbox,
            capabilities,
            open,
            paths,
            setup,
            settings_arrived,
            answers_changed,
        }
    }

    pub fn start_session(self: &Arc<Editor>) -> std::io::Result<Session> {
        Session::start(Arc::new(RealFiles::logging()), self.clone())
    }

    pub fn meet(&self, client: &ClientCapabilities) -> Capabilities {
        *self.capabilities.get_or_init(|| Capabilities::new(client))
    }

    pub fn capabilities(&self) -> Capabilities {
        *self
            .capabilities
            .get_or_init(|| Capabilities::new(&ClientCapabilities::default()))
    }

    fn setup(&self) -> MutexGuard<'_, Setup> {
        self.setup.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The path by which the session knows a document, open or not.
    pub fn path(&self, uri: &Uri) -> PathBuf {
        let spelled = uri::path(uri);
        self.paths
            .get(&spelled)
            .map_or(spelled.clone(), |path| path.clone())
    }

    /// Names a document by its canonical path, so that whatever imports the file gets the buffer.
    pub fn admit(&self, uri: &Uri) -> PathBuf {
        let spelled = uri::path(uri);
        let entry = self.paths.entry(spelled.clone()).or_insert_with(|| {
            // A new file has no canonical path yet, but its folder has.
            let unsaved = || {
                Some(
                    files::canonical(spelled.parent()?)
                        .ok()?
                        .join(spelled.file_name()?),
                )
            };
            let mut path = spelled.clone();
            if spelled.is_absolute()
                && let Some(canonical) = files::canonical(&spelled).ok().or_else(unsaved)
            {
                path = canonical;
            }
            // The same file may be open under another name too, and each buffer needs a path of its
            // own.
            while self.open.contains_key(&path) {
                path.as_mut_os_string().push("~");
            }
            path
        });
        entry.clone()
    }

    pub fn forget(&self, uri: &Uri) {
        if let Some((_, path)) = self.paths.remove(&uri::path(uri)) {
            self.open.remove(&path);
            // A client shows the last diagnostics of a document until it is sent others.
            let cleared = PublishDiagnosticsParams {
                uri: uri.clone(),
                diagnostics: Vec::new(),
                version: None,
            };
            self.outbox
                .notify("textDocument/publishDiagnostics", cleared);
        }
    }

    /// The URI as the client would spell it: that of the open document, or one within its folder.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        if let Some(open) = self.open.get(path) {
            return Some(open.uri.clone());
        }
        let setup = self.setup();
        // A folder sorts after those around it, so the innermost is met first.
        let mut folders = setup.folders.iter().rev();
        let spelled = folders
            .find_map(|(folder, spelled)| Some(spelled.join(path.strip_prefix(folder).ok()?)));
        uri::reference(spelled.as_deref().unwrap_or(path))
            .parse()
            .ok()
    }

    pub fn change_folders(&self, removed: &[Uri], added: &[Uri]) {
        let mut setup = self.setup();
        setup
            .folders
            .retain(|_, spelled| !removed.iter().any(|uri| uri::path(uri) == *spelled));
        for spelled in added
            .iter()
            .map(uri::path)
            .filter(|path| path.is_absolute())
        {
            setup.folders.insert(
                files::canonical(&spelled).unwrap_or(spelled.clone()),
                spelled,
            );
        }
    }

    /// The client's folders, and the project of each open file that is in none of them.
    pub fn folders(&self) -> Vec<PathBuf> {
        let mut folders: BTreeSet<_> = self.setup().folders.keys().cloned().collect();
        let is_lone = |path: &PathBuf| {
            path.is_absolute() && !folders.iter().any(|folder| path.starts_with(folder))
        };
        let lone: Vec<_> = self
            .open
            .iter()
            .map(|open| open.key().clone())
            .filter(is_lone)
            .collect();
        let parents = lone.iter().filter_map(|path| path.parent());
        folders.extend(parents.map(|folder| project_of(folder).unwrap_or(folder).to_owned()));
        folders.into_iter().collect()
    }

    pub fn set_initial_settings(&self, options: &Value) {
        let layer = self.layer(options);
        self.setup().initial = layer;
    }

    pub fn expect_settings(&self) {
        self.setup().awaits_settings = true;
    }

    /// `None` if the client had none to give.
    pub fn set_settings(&self, section: Option<&Value>) {
        let layer = section.map(|section| self.layer(section));
        let mut setup = self.setup();
        setup.latest = layer.unwrap_or(setup.latest.clone());
        setup.awaits_settings = false;
        self.settings_arrived.notify_all();
    }

    fn layer(&self, value: &Value) -> Layer {
        let mut complaints = Vec::new();
        let layer = Layer::from_json(value, &mut complaints);
        self.show(complaints);
        layer
    }

    pub fn show(&self, complaints: Vec<String>) {
        for complaint in complaints {
            // Settings are read again at every scan, and the user is told once.
            if self.setup().complaints.insert(complaint.clone()) {
                let message = ShowMessageParams {
                    typ: MessageType::WARNING,
                    message: escape::notification(&format!("schemeflow: {complaint}")),
                };
                self.outbox.notify("window/showMessage", message);
            }
        }
    }
}

impl Host for Editor {
    fn settings(&self, path: &Path) -> Settings {
        let setup = self.setup();
        let mut folders = setup.folders.keys();
        let around = folders
            .clone()
            .rfind(|folder| path.starts_with(folder))
            .or(folders.next())
            .cloned();
        let layer = setup.initial.clone().overridden_by(setup.latest.clone());
        // Reading the project's file waits for the disk, and showing a complaint takes the lock.
        drop(setup);
        let own = path.parent().filter(|folder| folder.is_absolute());
        let base = around.as_deref().or(own).unwrap_or(Path::new(""));
        let mut complaints = Vec::new();
        let project = Layer::from_project(own.unwrap_or(base), &mut complaints);
        // The project's file wins, so that the editor and `check` agree.
        let settings = layer
            .relative_to(base)
            .overridden_by(project)
            .resolve(&mut complaints);
        self.show(complaints);
        settings
    }

    fn await_settings(&self) {
        let waited =
            self.settings_arrived
                .wait_timeout_while(self.setup(), SETTINGS_PATIENCE, |setup| {
                    setup.awaits_settings
                });
        // A client that never answers is waited for only once.
        waited
            .unwrap_or_else(PoisonError::into_inner)
            .0
            .awaits_settings = false;
    }

    fn shows_related_places(&self) -> bool {
        self.capabilities().related_information
    }

    fn publish(&self, version: i32, outcome: &Outcome, diagnostics: &[Diagnostic]) {
        let Some(uri) = self.uri(&outcome.document.path) else {
            return;
        };
        let diagnostics = diagnostics
            .iter()
            .map(|diagnostic| self.diagnostic(outcome, diagnostic))
            .collect();
        let published = PublishDiagnosticsParams {
            uri,
            diagnostics,
            version: Some(version),
        };
        self.outbox
            .notify("textDocument/publishDiagnostics", published);
    }

    fn publish_closed(&self, path: &Path, reports: Option<(&Outcome, &[Diagnostic])>) {
        let Some(uri) = self.uri(path) else {
            return;
        };
        let diagnostics = reports.map(|(outcome, reports)| {
            Vec::from_iter(
                reports
                    .iter()
                    .map(|report| self.diagnostic(outcome, report)),
            )
        });
        let published = PublishDiagnosticsParams::new(uri, diagnostics.unwrap_or_default(), None);
        self.outbox
            .notify("textDocument/publishDiagnostics", published);
    }

    fn status(&self, path: &Path, status: Status) {
        if self.capabilities().status
            && let Some(uri) = self.uri(path)
        {
            self.outbox
                .notify("schemeflow/status", convert::status(&uri, status));
        }
    }

    fn warn(&self, message: &str) {
        self.show(vec![message.to_owned()]);
    }

    fn answers_changed(&self) {
        self.answers_changed.notify_one();
    }
}
