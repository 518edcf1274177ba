//! The thread that answers questions about the workspace, one at a time and each on every core.

use super::ModuleCache;
use std::time::Duration;

use super::Crew;
use super::state::{Shared, wait};

pub(super) fn work(shared: &Shared) {
    let caches = Crew::caches_for_every_core(ModuleCache::default);
    let mut state = shared.lock();
    while !state.closed {
        // A search of a folder that has not been scanned would find too little, and not say so.
        if state.unscanned_since.is_none()
            && let Some(mut question) = state.searches.pop_front()
        {
            question.catch_up(&mut state);
            drop(state);
            // A search has this thread to itself, so it never makes way and is never given back.
            question.answer(shared, &caches);
            state = shared.lock();
        } else {
            state = wait(&shared.searcher, state, Duration::MAX);
        }
    }
}
