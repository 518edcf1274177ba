//! Answering a question on a worker, from the outcomes that its session keeps.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use super::buffer::Buffer;
use super::question::{Need, Question, Urgency};
use super::state::{Shared, State};
use super::view::{Pass, Store};
use super::{Crew, Failure, Job, ModuleCache, Outcome, View, contain_panic};

/// How long a question about text that has changed since is still worth answering.
const SHELF_LIFE: Duration = Duration::from_secs(1);

impl Question {
    /// Takes in the scans and the passes that have finished while it waited.
    pub fn catch_up(&mut self, state: &mut State) {
        self.workspace.adopt_scan(&state.workspace);
        // There is an entry only while the text is the one that was asked about.
        if !self.is_settled
            && let Some(buffer) = &mut self.buffer
            && let Some(open) = state.entry(buffer)
        {
            *buffer = open.buffer.clone();
        }
    }

    /// Gives itself back if it has made way for another, and is to be tried again.
    pub fn answer(self, shared: &Shared, caches: &[ModuleCache]) -> Option<Question> {
        contain_panic(|| Ok(self.attempt(shared, caches))).ok()?
    }

    fn attempt(mut self, shared: &Shared, caches: &[ModuleCache]) -> Option<Question> {
        // A search follows imports backwards, so it needs the edited file's own entry too.
        let own = match self.request.need {
            Need::Workspace => None,
            _ => self.request.path.as_deref(),
        };
        self.workspace.scan_buffers(own);
        let buffer = self.buffer.clone().map_or_else(|| self.read(shared), Ok);
        let is_stale = || {
            let is_superseded = buffer
                .as_ref()
                .is_ok_and(|buffer| buffer.latest.is_superseded());
            // Cancelling at once would leave a fast typist with no answers at all.
            is_superseded && self.asked.elapsed() > SHELF_LIFE
        };
        let cancelled = || (self.request.abandoned)() || is_stale();
        let store = Kept {
            shared,
            buffer: RefCell::new(buffer.clone().ok()),
            is_settled: self.is_settled,
        };
        let view = |cancelled| View {
            workspace: &self.workspace,
            job: buffer.as_ref().map_err(Failure::clone).map(|buffer| Job {
                cancelled,
                cache: caches.first(),
                ..Job::new(&self.workspace, &buffer.document, &buffer.settings)
            }),
            store: &store,
            crew: Crew {
                caches,
                progress: &*self.request.progress,
            },
            cancelled,
            limits: RefCell::default(),
        };
        let interrupted = || cancelled() || shared.is_foreground_wanted();
        if self.urgency() == Urgency::Yielding {
            // The answer then finds this outcome in the store.
            let analysed = view(&interrupted)
                .outcome()
                .and_then(|outcome| outcome.analysis().map(drop));
            // It was only interrupted, and somebody still wants the answer.
            if analysed == Err(Failure::Cancelled) && !cancelled() {
                return Some(self);
            }
        }
        let view = view(&cancelled);
        (self.request.answer)(&view);
        // A response has no place to say that it is incomplete.
        for limit in view.limits() {
            shared.host.warn(&limit);
        }
        None
    }

    fn read(&self, shared: &Shared) -> Result<Buffer, Failure> {
        let path = self.request.path.clone().unwrap_or_default();
        let document = self
            .workspace
            .document(&path)
            .map_err(Failure::Unreadable)?;
        let settings = shared.host.settings(&document.path);
        Ok(Buffer::new(document, settings))
    }
}

/// The outcomes of a question's buffer. New ones also go to the session, unless its text has moved
/// on.
struct Kept<'a> {
    shared: &'a Shared,
    buffer: RefCell<Option<Buffer>>,
    is_settled: bool,
}

impl Store for Kept<'_> {
    fn current(&self, pass: Pass, now: Job) -> Option<Arc<Outcome>> {
        let buffer = self.buffer.borrow();
        let buffer = buffer.as_ref()?;
        match pass {
            // These were found current for this very snapshot, so they need no second look.
            Pass::WithImporters | Pass::Full if self.is_settled => {
                buffer.outcomes[pass as usize].clone()
            }
            _ => buffer.current(pass, now),
        }
    }

    fn keep(&self, pass: Pass, outcome: &Arc<Outcome>) {
        // A kept cancellation would be served as the answer until the next edit.
        if !outcome.was_cancelled()
            && let Some(buffer) = &mut *self.buffer.borrow_mut()
        {
            buffer.outcomes[pass as usize] = Some(outcome.clone());
            self.shared.lock().keep(buffer, pass, outcome);
        }
    }
}
