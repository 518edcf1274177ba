//! What a session shares with its two threads, under one lock.

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use expand::Checkpoint;

use super::change::Carried;
use super::foreground::Question;
use super::{Failure, Host, Job, Outcome, Settings, Status};
use crate::workspace::{Document, Workspace};
use crate::{Code, Diagnostic};

/// An open document as a worker takes it away.
#[derive(Clone)]
pub(super) struct Buffer {
    pub(super) document: Arc<Document>,
    pub(super) settings: Arc<Settings>,
    pub(super) checkpoint: Arc<Checkpoint>,
    /// The outcomes that may still be current, by [`Pass`].
    pub(super) outcomes: [Option<Arc<Outcome>>; 3],
    /// Stops being true when the document is edited or closed.
    pub(super) latest: Latest,
}

/// From the best answers to the soonest.
#[derive(Clone, Copy)]
pub(super) enum Pass {
    WithImporters,
    Full,
    Quick,
}

impl Buffer {
    pub(super) fn new(document: Arc<Document>, settings: Settings) -> Buffer {
        let (checkpoint, outcomes, latest) = Default::default();
        Buffer {
            document,
            settings: Arc::new(settings),
            checkpoint,
            outcomes,
            latest,
        }
    }

    pub(super) fn current(&self, pass: Pass, now: Job) -> Option<Arc<Outcome>> {
        self.outcomes[pass as usize]
            .clone()
            .filter(|outcome| outcome.is_current(now))
    }
}

/// One value of a shared counter, which tells without a lock whether the counter has moved on.
#[derive(Clone, Default)]
pub(super) struct Latest {
    counter: Arc<AtomicU64>,
    pub(super) value: u64,
}

impl Latest {
    pub(super) fn is_superseded(&self) -> bool {
        self.counter.load(Ordering::Relaxed) != self.value
    }

    pub(super) fn advance(&mut self) {
        self.value += 1;
        self.counter.store(self.value, Ordering::Relaxed);
    }
}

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

    pub(super) fn announce(&mut self, host: &dyn Host, settled: bool) {
        if self.status.settled != settled {
            self.status.settled = settled;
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
    pub(super) scan_wanted: bool,
    /// Since when the catalogue has lacked some folder altogether.
    pub(super) unscanned_since: Option<Instant>,
    /// Old outcomes, which take milliseconds to free, for the background thread to drop.
    pub(super) garbage: Vec<Arc<Outcome>>,
    pub(super) closed: bool,
}

impl State {
    /// The entry of a buffer that has not been edited or closed since it was taken.
    pub(super) fn entry(&mut self, buffer: &Buffer) -> Option<&mut Open> {
        self.open
            .get_mut(&buffer.document.path)
            .filter(|_| !buffer.latest.is_superseded())
    }

    pub(super) fn keep(&mut self, buffer: &Buffer, pass: Pass, outcome: &Arc<Outcome>) {
        let displaced = match self.entry(buffer) {
            Some(open) => {
                if matches!(outcome.analysis, Err(Failure::Panicked(_))) {
                    open.buffer.checkpoint = Arc::default();
                }
                open.buffer.outcomes[pass as usize].replace(outcome.clone())
            }
            None => Some(outcome.clone()),
        };
        self.garbage.extend(displaced);
    }
}

pub(super) struct Shared {
    pub(super) state: Mutex<State>,
    pub(super) foreground: Condvar,
    pub(super) background: Condvar,
    pub(super) host: Arc<dyn Host>,
}

impl Shared {
    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn wake(&self) {
        self.foreground.notify_one();
        self.background.notify_one();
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
