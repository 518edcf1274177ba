//! The open documents of one editor, kept analysed by two threads.
//!
//! The foreground thread runs quick passes and answers questions; the background thread scans the disk
//! and runs full passes. Both work on snapshots, so no method here waits for an analysis.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use expand::{Checkpoint, Kind};

use super::foreground::Question;
use super::{Failure, Job, Outcome, STACK_BYTES, Settings, View, background, foreground};
use crate::workspace::{Document, FileSystem, Workspace};
use crate::{Code, Diagnostic};

/// The editor's side. Calls about one document come in order, and must not call back into the session.
pub trait Host: Send + Sync {
    fn settings(&self, path: &Path) -> Settings;

    /// Waits a short while at most for settings that are on their way.
    fn await_settings(&self);

    /// The spans of the diagnostics are in the outcome's own document.
    fn publish(&self, version: i32, outcome: &Outcome, diagnostics: &[Diagnostic]);

    fn status(&self, path: &Path, status: Status);

    /// Questions about the open documents may have other answers than before, though none was edited.
    fn answers_changed(&self);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub version: i32,
    pub settled: bool,
    pub limited: bool,
    pub kind: Option<Kind>,
}

/// Bytes of a text, and how many took their place.
pub struct Change {
    pub replaced: Range<u32>,
    pub inserted: u32,
}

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
        Buffer { document, settings: Arc::new(settings), checkpoint, outcomes, latest }
    }

    pub(super) fn current(&self, pass: Pass, now: Job) -> Option<Arc<Outcome>> {
        self.outcomes[pass as usize].clone().filter(|outcome| outcome.is_current(now))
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
    /// The reports of the last full pass that depend on flow, moved along with the text since.
    pub(super) carried: Vec<Diagnostic>,
    pub(super) awaits_quick: bool,
    /// The revision at which the settled outcomes were last found current.
    pub(super) verified: Option<u64>,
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
        self.open.get_mut(&buffer.document.path).filter(|_| !buffer.latest.is_superseded())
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
    state: Mutex<State>,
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
    signal.wait_timeout(state, at_most).unwrap_or_else(PoisonError::into_inner).0
}

pub struct Session(Arc<Shared>);

impl Session {
    pub fn start(file_system: Arc<dyn FileSystem>, host: Arc<dyn Host>) -> std::io::Result<Session> {
        let state = State {
            workspace: Workspace::new(file_system, Vec::new()),
            open: BTreeMap::new(),
            revision: Latest::default(),
            last_edited: PathBuf::new(),
            questions: VecDeque::new(),
            scan_wanted: false,
            unscanned_since: None,
            garbage: Vec::new(),
            closed: false,
        };
        let (foreground, background) = Default::default();
        let shared = Arc::new(Shared { state: Mutex::new(state), foreground, background, host });
        for (name, work) in
            [("foreground", foreground::work as fn(&Shared)), ("background", background::work)]
        {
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

    pub fn open(&self, document: Arc<Document>, version: i32) {
        self.close(&document.path);
        let path = document.path.clone();
        let buffer = Buffer::new(document.clone(), self.0.host.settings(&path));
        let status = Status { version, settled: false, limited: false, kind: None };
        self.change(|state| {
            state.workspace.set_buffer(document);
            self.0.host.status(&path, status);
            state.open.insert(
                path,
                Open { buffer, status, carried: Vec::new(), awaits_quick: true, verified: None },
            );
        });
    }

    /// Gives an open document its next text, which these changes made in this order.
    pub fn edit(&self, document: Arc<Document>, version: i32, changes: &[Change]) {
        self.change(|state| {
            let Some(open) = state.open.get_mut(&document.path) else { return };
            open.buffer.latest.advance();
            open.buffer.document = document.clone();
            open.awaits_quick = true;
            for change in changes {
                open.carried.retain_mut(|diagnostic| change.carry(diagnostic));
            }
            open.status = Status { version, settled: false, ..open.status };
            self.0.host.status(&document.path, open.status);
            state.garbage.extend(open.buffer.outcomes.iter_mut().filter_map(Option::take));
            state.last_edited.clone_from(&document.path);
            state.workspace.set_buffer(document);
        });
    }

    /// Nothing more is published for the document once this returns.
    pub fn close(&self, path: &Path) {
        self.change(|state| {
            if let Some(mut open) = state.open.remove(path) {
                open.buffer.latest.advance();
                state.garbage.extend(open.buffer.outcomes.into_iter().flatten());
                state.workspace.remove_buffer(path);
            }
            state.scan_wanted = true;
        });
    }

    /// Calls `answer` on another thread, with the workspace as it is now. Its work is cancelled once
    /// `abandoned` gives true.
    pub fn ask(
        &self,
        path: Option<&Path>,
        abandoned: impl Fn() -> bool + Send + Sync + 'static,
        answer: impl FnOnce(&View) + Send + 'static,
    ) {
        let mut state = self.0.lock();
        let question = Question {
            path: path.map(Path::to_owned),
            buffer: path.and_then(|path| state.open.get(path)).map(|open| open.buffer.clone()),
            workspace: state.workspace.clone(),
            asked: Instant::now(),
            abandoned: Box::new(abandoned),
            answer: Box::new(answer),
        };
        state.questions.push_back(question);
        self.0.foreground.notify_one();
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.0.lock();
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

impl Change {
    /// The smallest one that makes `new` of `old`, with the text that it inserts.
    pub fn between<'a>(old: &str, new: &'a str) -> (Change, &'a str) {
        let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
            pairs.take_while(|(old, new)| old == new).map(|(character, _)| character.len_utf8()).sum()
        };
        let prefix = shared(&mut old.chars().zip(new.chars()));
        let suffix = shared(&mut old[prefix..].chars().rev().zip(new[prefix..].chars().rev()));
        let inserted = &new[prefix..new.len() - suffix];
        (
            Change { replaced: prefix as u32..(old.len() - suffix) as u32, inserted: inserted.len() as u32 },
            inserted,
        )
    }

    /// Moves a report along with the text, unless the change touches it.
    fn carry(&self, diagnostic: &mut Diagnostic) -> bool {
        let (span, replaced) = (&mut diagnostic.span, &self.replaced);
        if replaced.end <= span.start {
            span.start = span.start - replaced.end + replaced.start + self.inserted;
            span.end = span.end - replaced.end + replaced.start + self.inserted;
            return true;
        }
        span.end <= replaced.start
    }
}

impl Open {
    /// Publishes a quick pass's reports, with those of the last full pass that they lack.
    pub(super) fn publish_quick(&mut self, host: &dyn Host, outcome: &Outcome) {
        let covers = |carried: &Diagnostic, found: &Diagnostic| {
            let inside = carried.span.start <= found.span.start && found.span.end <= carried.span.end;
            carried.code == found.code && inside
        };
        let same_place = |one: &Diagnostic, other: &Diagnostic| covers(one, other) && covers(other, one);
        let found = outcome.diagnostics();
        let carried =
            || self.carried.iter().filter(|carried| !found.iter().any(|found| same_place(carried, found)));
        let mut diagnostics: Vec<_> = carried().cloned().collect();
        let uncovered =
            found.iter().filter(|found| !diagnostics.iter().any(|carried| covers(carried, found)));
        diagnostics.extend(uncovered.cloned().collect::<Vec<_>>());
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        host.publish(self.status.version, outcome, &diagnostics);
    }

    pub(super) fn publish_settled(&mut self, host: &dyn Host, outcome: &Outcome) {
        let diagnostics = outcome.diagnostics();
        host.publish(self.status.version, outcome, diagnostics);
        let is_from_flow = |code| {
            matches!(code, Code::DeadBranch | Code::WrongArity | Code::NotAProcedure | Code::WrongType)
        };
        self.carried = (diagnostics.iter().filter(|diagnostic| is_from_flow(diagnostic.code)))
            .map(|diagnostic| Diagnostic { related: Vec::new(), fixes: Vec::new(), ..diagnostic.clone() })
            .collect();
        self.status.kind = outcome.kind();
        self.status.limited = outcome.analysis.is_err()
            || diagnostics.iter().any(|diagnostic| diagnostic.code == Code::AnalysisLimit);
    }

    pub(super) fn announce(&mut self, host: &dyn Host, settled: bool) {
        if self.status.settled != settled {
            self.status.settled = settled;
            host.status(&self.buffer.document.path, self.status);
        }
    }
}
