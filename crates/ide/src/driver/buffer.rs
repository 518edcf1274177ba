//! One version of an open document, and how a worker learns that there is a later one.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::view::Pass;
use super::{Job, Outcome, Settings};
use crate::workspace::Document;

/// An open document as a worker takes it away.
#[derive(Clone)]
pub(super) struct Buffer {
    pub(super) document: Arc<Document>,
    pub(super) settings: Arc<Settings>,
    /// The outcomes that may still be current, by [`Pass`].
    pub(super) outcomes: [Option<Arc<Outcome>>; 4],
    /// Stops being true when the document is edited or closed.
    pub(super) latest: Latest,
}

impl Buffer {
    pub(super) fn new(document: Arc<Document>, settings: Settings) -> Buffer {
        let (outcomes, latest) = Default::default();
        Buffer {
            document,
            settings: Arc::new(settings),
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
