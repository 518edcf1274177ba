//! The thread that keystrokes wait for: questions first, then the quick passes that nobody asked for.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::state::{Buffer, Pass, Shared, wait};
use super::{Failure, Job, Outcome, View, contain_panic};
use crate::workspace::Workspace;

/// How long work is held up for the first scan of a folder, and how long a question about text that has
/// changed since is still worth answering.
const PATIENCE: Duration = Duration::from_secs(1);

pub(super) struct Question {
    pub(super) path: Option<PathBuf>,
    /// `None` unless the document is open.
    pub(super) buffer: Option<Buffer>,
    /// Whether its outcomes were known to be current when it was asked.
    pub(super) is_settled: bool,
    pub(super) workspace: Workspace,
    pub(super) asked: Instant,
    pub(super) abandoned: Box<dyn Fn() -> bool + Send + Sync>,
    pub(super) answer: Box<dyn FnOnce(&View) + Send>,
}

pub(super) fn work(shared: &Shared) {
    let mut state = shared.lock();
    while !state.closed {
        let scan_time_left = state
            .unscanned_since
            .and_then(|since| PATIENCE.checked_sub(since.elapsed()));
        if let Some(left) = scan_time_left {
            state = wait(&shared.foreground, state, left);
        } else if let Some(mut question) = state.questions.pop_front() {
            question.workspace.adopt_scan(&state.workspace);
            // A quick pass that was running may have finished since.
            if let Some(buffer) = question.buffer.as_mut().filter(|_| !question.is_settled)
                && let Some(open) = state.entry(buffer)
            {
                *buffer = open.buffer.clone();
            }
            drop(state);
            // A question that panics is dropped unanswered, which is how its asker finds out.
            let _ = contain_panic(|| {
                answer(shared, question);
                Ok(())
            });
            state = shared.lock();
        } else if let Some(open) = state
            .open
            .values()
            .find(|open| open.awaits_quick && state.unscanned_since.is_none())
        {
            let (buffer, workspace) = (open.buffer.clone(), state.workspace.clone());
            drop(state);
            report(shared, &workspace, &buffer);
            state = shared.lock();
        } else {
            state = wait(&shared.foreground, state, Duration::MAX);
        }
    }
}

fn answer(shared: &Shared, question: Question) {
    let Question {
        path,
        buffer,
        is_settled,
        mut workspace,
        asked,
        abandoned,
        answer,
    } = question;
    workspace.scan_buffers(path.as_deref());
    let buffer = buffer.map(Ok).unwrap_or_else(|| {
        let document = workspace
            .document(&path.unwrap_or_default())
            .map_err(Failure::Unreadable)?;
        let settings = shared.host.settings(&document.path);
        Ok(Buffer::new(document, settings))
    });
    let is_superseded = || {
        buffer
            .as_ref()
            .is_ok_and(|buffer| buffer.latest.is_superseded())
    };
    let cancelled = || abandoned() || (is_superseded() && asked.elapsed() > PATIENCE);
    let job = buffer.as_ref().map_err(Failure::clone).map(|buffer| Job {
        cancelled: &cancelled,
        ..Job::new(&workspace, &buffer.document, &buffer.settings)
    });
    let best = |job: Job| {
        let buffer = buffer.as_ref().map_err(Failure::clone)?;
        let current = |pass: Pass| {
            if is_settled {
                buffer.outcomes[pass as usize].clone()
            } else {
                buffer.current(pass, job)
            }
        };
        let mut settled = [Pass::WithImporters, Pass::Full]
            .into_iter()
            .filter_map(current);
        Ok(settled
            .find(|outcome| {
                outcome
                    .analysis()
                    .is_ok_and(|analysis| !analysis.facts.gave_up)
            })
            .unwrap_or_else(|| quick(shared, buffer, job)))
    };
    answer(&View {
        workspace: &workspace,
        job,
        best: &best,
    });
}

fn quick(shared: &Shared, buffer: &Buffer, job: Job) -> Arc<Outcome> {
    buffer.current(Pass::Quick, job).unwrap_or_else(|| {
        let outcome = Arc::new(
            Job {
                checkpoint: Some(&buffer.checkpoint),
                ..job.quick()
            }
            .run(),
        );
        if !outcome.was_cancelled() {
            shared.lock().keep(buffer, Pass::Quick, &outcome);
        }
        outcome
    })
}

fn report(shared: &Shared, workspace: &Workspace, buffer: &Buffer) {
    let cancelled = || buffer.latest.is_superseded();
    let job = Job {
        cancelled: &cancelled,
        ..Job::new(workspace, &buffer.document, &buffer.settings)
    };
    let outcome = quick(shared, buffer, job);
    // The question that followed the edit has come by now, and goes before the reports.
    if cancelled() || !shared.lock().questions.is_empty() {
        return;
    }
    outcome.diagnostics();
    if let Some(open) = shared.lock().entry(buffer) {
        open.publish_quick(&*shared.host, &outcome);
    }
    shared.background.notify_one();
}
