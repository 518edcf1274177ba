//! What a session shares with its threads, under one lock.

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::buffer::{Buffer, Latest};
use super::change::Carried;
use super::importers::Importers;
use super::question::{Question, Request};
use super::view::Pass;
use super::{Host, Outcome, Status};
use crate::workspace::Workspace;
use crate::{Code, Diagnostic};

pub(super) struct Open {
    pub(super) buffer: Buffer,
    /// As last announced.
    pub(super) status: Status,
    pub(super) carried: Carried,
    pub(super) awaits_quick: bool,
    /// The revision at which the settled outcomes were last found current.
    pub(super) verified: Option<u64>,
}

impl Open {
    pub(super) fn publish_quick(&mut self, host: &dyn Host, outcome: &Outcome) {
        // The quick pass finds less than the full one, whose reports would blink without this.
        host.publish(
            self.status.version,
            outcome,
            &self.carried.merge(outcome.diagnostics()),
        );
        self.awaits_quick = false;
    }

    pub(super) fn publish_settled(
        &mut self,
        host: &dyn Host,
        outcome: &Outcome,
        diagnostics: &[Diagnostic],
    ) {
        host.publish(self.status.version, outcome, diagnostics);
        self.carried = Carried::new(diagnostics);
        self.status.kind = outcome.kind();
        self.status.limited = outcome.analysis.is_err()
            || diagnostics
                .iter()
                .any(|diagnostic| diagnostic.code == Code::AnalysisLimit);
    }

    pub(super) fn announce_settled(&mut self, host: &dyn Host) {
        self.status.settled = true;
        host.status(&self.buffer.document.path, self.status);
    }

    pub(super) fn announce_work(&mut self, host: &dyn Host) {
        if std::mem::take(&mut self.status.settled) {
            host.status(&self.buffer.document.path, self.status);
        }
    }
}

pub(super) struct State {
    pub(super) workspace: Workspace,
    pub(super) open: BTreeMap<PathBuf, Open>,
    /// Advances with every change to the workspace, which cancels the running full pass.
    pub(super) revision: Latest,
    pub(super) last_edited: PathBuf,
    pub(super) questions: VecDeque<Question>,
    pub(super) searches: VecDeque<Question>,
    pub(super) importers: Importers,
    pub(super) scan_wanted: bool,
    /// Since when the catalogue has lacked some folder altogether.
    pub(super) unscanned_since: Option<Instant>,
    /// Old outcomes, which take milliseconds to free, for the background thread to drop.
    pub(super) garbage: Vec<Arc<Outcome>>,
    pub(super) closed: bool,
}

impl State {
    pub(super) fn question(&self, request: Request) -> Question {
        let open = request.path.as_ref().and_then(|path| self.open.get(path));
        Question {
            request,
            buffer: open.map(|open| open.buffer.clone()),
            is_settled: open.is_some_and(|open| open.verified == Some(self.revision.value)),
            workspace: self.workspace.clone(),
            asked: Instant::now(),
        }
    }

    /// The entry of a buffer that has not been edited or closed since it was taken.
    pub(super) fn entry(&mut self, buffer: &Buffer) -> Option<&mut Open> {
        if buffer.latest.is_superseded() {
            return None;
        }
        self.open.get_mut(&buffer.document.path)
    }

    pub(super) fn keep(&mut self, buffer: &Buffer, pass: Pass, outcome: &Arc<Outcome>) {
        let displaced = match self.entry(buffer) {
            Some(open) => open.buffer.outcomes[pass as usize].replace(outcome.clone()),
            // It is of no use now, but the background thread should be the one to free it.
            None => Some(outcome.clone()),
        };
        self.garbage.extend(displaced);
    }
}

pub(super) struct Shared {
    pub(super) state: Mutex<State>,
    pub(super) foreground: Condvar,
    pub(super) background: Condvar,
    pub(super) searcher: Condvar,
    pub(super) host: Arc<dyn Host>,
    /// Whether a question that must not wait for a large document has come since the foreground
    /// thread last chose its work. It changes only under the lock, but a running job reads it
    /// without.
    foreground_wanted: AtomicBool,
}

impl Shared {
    pub(super) fn new(state: State, host: Arc<dyn Host>) -> Shared {
        Shared {
            state: Mutex::new(state),
            foreground: Condvar::new(),
            background: Condvar::new(),
            searcher: Condvar::new(),
            host,
            foreground_wanted: AtomicBool::new(false),
        }
    }

    pub(super) fn is_foreground_wanted(&self) -> bool {
        self.foreground_wanted.load(Ordering::Relaxed)
    }

    pub(super) fn set_foreground_wanted(&self) {
        self.foreground_wanted.store(true, Ordering::Relaxed);
    }

    pub(super) fn set_foreground_unwanted(&self) {
        self.foreground_wanted.store(false, Ordering::Relaxed);
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        // A panic must cost one job, and not every later one.
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn wake(&self) {
        self.foreground.notify_one();
        self.background.notify_one();
        self.searcher.notify_one();
    }
}

pub(super) fn wait<'a>(
    signal: &Condvar,
    state: MutexGuard<'a, State>,
    at_most: Duration,
) -> MutexGuard<'a, State> {
    signal
        .wait_timeout(state, at_most)
        .unwrap_or_else(PoisonError::into_inner)
        .0
}
