//! The open documents of one editor, kept analysed by three threads.
//!
//! The foreground thread runs quick passes and answers questions about one document; the searcher
//! answers those about the workspace; the background thread scans the disk and runs full passes.
//! All work on snapshots, so no method here waits for an analysis.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use expand::Kind;

use super::buffer::{Buffer, Latest};
use super::change::Carried;
use super::question::Urgency;
use super::state::{Open, Shared, State};
use super::{
    Change, Need, Outcome, Request, STACK_BYTES, Settings, background, foreground, searcher,
};
use crate::Diagnostic;
use crate::workspace::{Document, FileSystem, Workspace};

/// The editor's side. Calls about one document come in order, and must not call back into the
/// session.
pub trait Host: Send + Sync {
    fn settings(&self, path: &Path) -> Settings;

    /// Waits a short while at most for settings that are on their way.
    fn await_settings(&self);

    fn shows_related_places(&self) -> bool;

    /// The spans of the diagnostics are in the outcome's own document.
    fn publish(&self, version: i32, outcome: &Outcome, diagnostics: &[Diagnostic]);

    /// The same for a file that is not open. `None` takes its reports away.
    fn publish_closed(&self, path: &Path, reports: Option<(&Outcome, &[Diagnostic])>);

    fn status(&self, path: &Path, status: Status);

    /// Tells the user of something that is about no one document. It may be said many times.
    fn warn(&self, message: &str);

    /// Questions about the open documents may have other answers than before, though none was
    /// edited.
    fn answers_changed(&self);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub version: i32,
    pub settled: bool,
    pub limited: bool,
    pub kind: Option<Kind>,
}

pub struct Session(Arc<Shared>);

impl Session {
    pub fn start(
        file_system: Arc<dyn FileSystem>,
        host: Arc<dyn Host>,
    ) -> std::io::Result<Session> {
        let state = State {
            workspace: Workspace::new(file_system, Vec::new()),
            open: BTreeMap::new(),
            revision: Latest::default(),
            last_edited: PathBuf::new(),
            questions: VecDeque::new(),
            searches: VecDeque::new(),
            importers: Default::default(),
            scan_wanted: false,
            unscanned_since: None,
            garbage: Vec::new(),
            closed: false,
        };
        let shared = Arc::new(Shared::new(state, host));
        for (name, work) in [
            ("foreground", foreground::work as fn(&Shared)),
            ("background", background::work),
            ("searcher", searcher::work),
        ] {
            let shared = shared.clone();
            std::thread::Builder::new()
                .name(name.into())
                .stack_size(STACK_BYTES)
                .spawn(move || work(&shared))?;
        }
        Ok(Session(shared))
    }

    pub fn set_folders(&self, folders: Vec<PathBuf>) {
        self.change(|state| {
            state.workspace.set_folders(folders);
            state.unscanned_since = Some(Instant::now());
            state.scan_wanted = true;
        });
    }

    /// Looks at the disk and the settings now, and settles nothing until then.
    pub fn rescan(&self) {
        self.0.lock().scan_wanted = true;
        self.0.background.notify_one();
    }

    /// Looks at the disk now, and later at the closed files that use this one.
    pub fn saved(&self, path: PathBuf) {
        self.change(|state| {
            state.importers.saved(path);
            state.scan_wanted = true;
        });
    }

    pub fn open(&self, document: Arc<Document>, version: i32) {
        // A client may open a document twice. Closing cancels the work on the earlier text.
        self.close(&document.path);
        let path = document.path.clone();
        let buffer = Buffer::new(document.clone(), self.0.host.settings(&path));
        let status = Status {
            version,
            settled: false,
            limited: false,
            kind: None,
        };
        self.change(|state| {
            state.workspace.set_buffer(document);
            self.0.host.status(&path, status);
            state.open.insert(
                path,
                Open {
                    buffer,
                    status,
                    carried: Carried::default(),
                    awaits_quick: true,
                    verified: None,
                },
            );
        });
    }

    /// Gives an open document its next text, which these changes made in this order.
    pub fn edit(&self, document: Arc<Document>, version: i32, changes: &[Change]) {
        self.change(|state| {
            let Some(open) = state.open.get_mut(&document.path) else {
                return;
            };
            // From here on, no worker that took the old text can publish or keep anything for it.
            open.buffer.latest.advance();
            open.buffer.document = document.clone();
            open.awaits_quick = true;
            changes
                .iter()
                .for_each(|change| open.carried.follow(change));
            open.status = Status {
                version,
                settled: false,
                ..open.status
            };
            self.0.host.status(&document.path, open.status);
            state
                .garbage
                .extend(open.buffer.outcomes.iter_mut().filter_map(Option::take));
            state.last_edited.clone_from(&document.path);
            state.workspace.set_buffer(document);
        });
    }

    /// Nothing more is published for the document once this returns.
    pub fn close(&self, path: &Path) {
        self.change(|state| {
            if let Some(mut open) = state.open.remove(path) {
                open.buffer.latest.advance();
                state
                    .garbage
                    .extend(open.buffer.outcomes.into_iter().flatten());
                state.workspace.remove_buffer(path);
            }
            // The file on the disk counts again, and may differ from the buffer.
            state.scan_wanted = true;
        });
    }

    /// Has the request answered on another thread, with the workspace as it is now.
    pub fn ask(&self, request: Request) {
        let mut state = self.0.lock();
        let need = request.need;
        let question = state.question(request);
        if need == Need::Workspace {
            state.searches.push_back(question);
            return self.0.searcher.notify_one();
        }
        // Two that both yield would otherwise interrupt each other.
        if question.urgency() != Urgency::Yielding {
            self.0.set_foreground_wanted();
        }
        state.questions.push_back(question);
        self.0.foreground.notify_one();
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.0.lock();
        // Any change may bear on any open file, so each is checked again before it counts as
        // settled.
        state.revision.advance();
        change(&mut state);
        self.0.wake();
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.change(|state| state.closed = true);
    }
}
