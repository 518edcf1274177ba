//! The thread that nothing waits for: it watches the disk, and settles each open document.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::buffer::{Buffer, Latest};
use super::state::{Shared, State, wait};
use super::view::Pass;
use super::{Job, ModuleCache, contain_panic};
use crate::workspace::Workspace;

/// The shortest pause between two looks at the disk. A slow disk gets longer ones.
const SCAN_INTERVAL: Duration = Duration::from_secs(1);
/// How many times as long as a scan the pause after it is, at least.
const REST_PER_SCAN: u32 = 30;

pub(super) fn work(shared: &Shared) {
    let cache = ModuleCache::default();
    let mut next_scan = Instant::now() + SCAN_INTERVAL;
    let mut exports_read_at = None;
    let mut state = shared.lock();
    while !state.closed {
        // A full pass begun now would take a core from the quick one, and likely be cancelled.
        let is_typing = state.open.values().any(|open| open.awaits_quick);
        let unsettled = if is_typing { None } else { unsettled(&state) };
        if !state.garbage.is_empty() {
            let garbage = std::mem::take(&mut state.garbage);
            // Freeing takes milliseconds, for which a keystroke must not wait on the lock.
            drop(state);
            drop(garbage);
        } else if state.scan_wanted
            || (next_scan <= Instant::now() && !is_typing && unsettled.is_none())
        {
            state.scan_wanted = false;
            drop(state);
            let took = scan(shared);
            // Watching a large tree then takes a small and fixed share of one core.
            next_scan = Instant::now() + SCAN_INTERVAL.max(took * REST_PER_SCAN);
        } else if let Some(buffer) = unsettled {
            let (workspace, revision) = (state.workspace.clone(), state.revision.clone());
            drop(state);
            settle(shared, &cache, workspace, &buffer, &revision);
        } else if let (Some(task), false) = (state.importers.next(), is_typing) {
            let (workspace, revision) = (state.workspace.clone(), state.revision.clone());
            drop(state);
            task.run(shared, &cache, &workspace, &revision);
        } else if !is_typing && exports_read_at != Some(state.revision.value) {
            let (workspace, revision) = (state.workspace.clone(), state.revision.clone());
            drop(state);
            let _ = contain_panic(|| {
                workspace.read_exports(|| revision.is_superseded());
                Ok(())
            });
            exports_read_at = Some(revision.value);
        } else {
            let pause = if is_typing {
                SCAN_INTERVAL
            } else {
                next_scan.saturating_duration_since(Instant::now())
            };
            drop(wait(&shared.background, state, pause));
        }
        state = shared.lock();
    }
}

/// The one being typed in comes first.
fn unsettled(state: &State) -> Option<Buffer> {
    let mut open = state
        .open
        .get(&state.last_edited)
        .into_iter()
        .chain(state.open.values());
    open.find(|open| open.verified != Some(state.revision.value))
        .map(|open| open.buffer.clone())
}

/// Takes in changes to files and settings, and gives the time that the next look is likely to take.
fn scan(shared: &Shared) -> Duration {
    let state = shared.lock();
    let (mut workspace, unscanned_since) = (state.workspace.clone(), state.unscanned_since);
    let paths: Vec<_> = state.open.keys().cloned().collect();
    drop(state);
    let started = Instant::now();
    let mut changed = contain_panic(|| Ok(workspace.scan())).unwrap_or(false);
    // A first scan reads every file, and says nothing of what the next will take.
    let took = if unscanned_since.is_some() {
        Duration::ZERO
    } else {
        started.elapsed()
    };
    complete(&workspace);
    if let Some(limit) = workspace.limit() {
        shared.host.warn(limit);
    }
    // Reports made with the default settings would appear and then vanish.
    shared.host.await_settings();
    let settings: Vec<_> = paths
        .iter()
        .map(|path| shared.host.settings(path))
        .collect();

    let mut state = shared.lock();
    // Only the scan is taken over, since the buffers may have been edited meanwhile.
    state.workspace.adopt_scan(&workspace);
    for (path, settings) in paths.iter().zip(settings) {
        if let Some(open) = state
            .open
            .get_mut(path)
            .filter(|open| *open.buffer.settings != settings)
        {
            open.buffer.settings = Arc::new(settings);
            changed = true;
        }
    }
    if changed {
        state.revision.advance();
        state.importers.disk_changed();
    }
    // A folder that was added during this scan is still unscanned.
    if state.unscanned_since == unscanned_since {
        state.unscanned_since = None;
    }
    shared.wake();
    took
}

fn complete(workspace: &Workspace) {
    // After a panic, each job that needs the broken table meets it again, and reports it.
    let _ = contain_panic(|| {
        workspace.complete_scan();
        Ok(())
    });
}

fn settle(
    shared: &Shared,
    cache: &ModuleCache,
    mut workspace: Workspace,
    buffer: &Buffer,
    revision: &Latest,
) {
    // An edit to a file's imports may change the roots of every open file, so all start again.
    if contain_panic(|| Ok(workspace.scan_buffers(None))).unwrap_or(false) {
        complete(&workspace);
        let mut state = shared.lock();
        state.workspace.adopt_scan(&workspace);
        return state.revision.advance();
    }
    let cancelled = || revision.is_superseded();
    let job = Job {
        cancelled: &cancelled,
        cache: Some(cache),
        ..Job::new(&workspace, &buffer.document, &buffer.settings)
    };
    if run_passes(shared, buffer, job).is_none() {
        return;
    }
    let mut state = shared.lock();
    // A scan that is due may find a change, so nothing is called settled before it.
    let is_final = !cancelled() && !state.scan_wanted;
    if is_final && let Some(open) = state.entry(buffer) {
        open.verified = Some(revision.value);
        if !open.status.settled {
            open.announce_settled(&*shared.host);
            shared.host.answers_changed();
        }
    }
}

/// Brings the buffer's settled outcomes and reports up to date, unless it is cancelled.
fn run_passes(shared: &Shared, buffer: &Buffer, job: Job) -> Option<()> {
    let run = |job: Job| {
        shared.lock().entry(buffer)?.announce_work(&*shared.host);
        let outcome = job.run();
        // A cancelled job's outcome is a failure that says nothing about the text.
        if (job.cancelled)() {
            return None;
        }
        Some(Arc::new(outcome))
    };
    let full = match buffer.current(Pass::Full, job) {
        Some(full) => full,
        None => {
            // With the same roots, the quick pass's expansion serves this one too.
            let quick = buffer.current(Pass::Quick, job);
            let full = run(Job {
                earlier: quick.as_deref(),
                ..job.with_navigation()
            })?;
            full.settle(job.cancelled)?;
            let explains = shared.host.shows_related_places();
            let diagnostics = if explains {
                full.explained_diagnostics()
            } else {
                full.diagnostics().to_vec()
            };
            let mut state = shared.lock();
            // Under the lock, so that no change can come between this test and the publishing.
            if (job.cancelled)() {
                return None;
            }
            state
                .entry(buffer)?
                .publish_settled(&*shared.host, &full, &diagnostics);
            state.keep(buffer, Pass::Full, &full);
            full
        }
    };
    // Importers change no report, so the reports did not have to wait for this pass.
    if buffer.current(Pass::WithImporters, job).is_none() {
        let widest = run(Job {
            earlier: Some(&full),
            ..job.with_importers()
        })?;
        shared.lock().keep(buffer, Pass::WithImporters, &widest);
    }
    Some(())
}
