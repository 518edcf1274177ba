//! The thread that keystrokes wait for: questions first, then the quick passes that nobody asked
//! for.

use std::sync::Arc;
use std::time::Duration;

use super::buffer::Buffer;
use super::question::Question;
use super::state::{Shared, State, wait};
use super::view::Pass;
use super::{Job, ModuleCache};
use crate::workspace::Workspace;

/// How long work is held up for the first scan of a folder.
const PATIENCE: Duration = Duration::from_secs(1);

pub(super) fn work(shared: &Shared) {
    let cache = [ModuleCache::default()];
    let mut state = shared.lock();
    while !state.closed {
        // Whatever is waiting is taken next, so nothing has to make way until more is asked.
        shared.set_foreground_unwanted();
        let scan_time_left = state
            .unscanned_since
            .and_then(|since| PATIENCE.checked_sub(since.elapsed()));
        // An answer from before the scan may lack its target, so a short wait is worth it.
        if let Some(left) = scan_time_left {
            state = wait(&shared.foreground, state, left);
        } else if let Some(mut question) = most_urgent(&mut state) {
            question.catch_up(&mut state);
            // The lock is never held during an analysis, so edits are taken in meanwhile.
            drop(state);
            let unanswered = question.answer(shared, &cache);
            state = shared.lock();
            if let Some(question) = unanswered {
                // It has made way for another, and keeps its turn among its equals.
                state.questions.push_front(question);
            }
        } else if let Some(buffer) = shortest_unreported(&state) {
            let workspace = state.workspace.clone();
            drop(state);
            report(shared, &cache[0], &workspace, &buffer);
            state = shared.lock();
        } else {
            state = wait(&shared.foreground, state, Duration::MAX);
        }
    }
}

/// The first to be asked, among equals.
fn most_urgent(state: &mut State) -> Option<Question> {
    let questions = &mut state.questions;
    let index = (0..questions.len()).min_by_key(|&index| questions[index].urgency())?;
    questions.remove(index)
}

fn shortest_unreported(state: &State) -> Option<Buffer> {
    // Until the scan, a library of the workspace could be reported as missing.
    if state.unscanned_since.is_some() {
        return None;
    }
    let unreported = state.open.values().filter(|open| open.awaits_quick);
    let shortest = unreported.min_by_key(|open| open.buffer.document.text.len())?;
    Some(shortest.buffer.clone())
}

/// If it returns early, the buffer still awaits its quick pass and is taken up again.
fn report(shared: &Shared, cache: &ModuleCache, workspace: &Workspace, buffer: &Buffer) {
    // A question about a small document would only start the same pass again.
    let yields = buffer.document.is_large();
    let cancelled = || buffer.latest.is_superseded() || (yields && shared.is_foreground_wanted());
    let job = Job {
        cancelled: &cancelled,
        cache: Some(cache),
        ..Job::new(workspace, &buffer.document, &buffer.settings)
    };
    let outcome = buffer.current(Pass::Quick, job).unwrap_or_else(|| {
        let outcome = Arc::new(job.quick().run());
        if !outcome.was_cancelled() {
            shared.lock().keep(buffer, Pass::Quick, &outcome);
        }
        outcome
    });
    // The question that followed the edit has come by now, and goes before the reports.
    if cancelled() || !shared.lock().questions.is_empty() {
        return;
    }
    // They are worked out once and kept. Doing that now keeps the work outside the lock.
    outcome.diagnostics();
    if let Some(open) = shared.lock().entry(buffer) {
        open.publish_quick(&*shared.host, &outcome);
    }
    // The full pass was waiting for this one.
    shared.background.notify_one();
}
