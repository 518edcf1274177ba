//! What a saved change does to the files that use it and are not open.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::buffer::Latest;
use super::state::Shared;
use super::{Job, ModuleCache, contain_panic};
use crate::Severity;
use crate::workspace::{Finder, Workspace};

/// The files that are checked for one save, the nearest first. Each costs a full pass.
const MAX_FILES: usize = 64;

#[derive(Default)]
pub(super) struct Importers {
    pending: VecDeque<Task>,
    /// The closed files whose reports the editor is showing.
    reported: BTreeSet<PathBuf>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Task {
    FindUsersOf(PathBuf),
    Check(PathBuf),
}

impl Importers {
    pub fn saved(&mut self, path: PathBuf) {
        self.add(Task::FindUsersOf(path));
    }

    /// Any change on the disk may have mended what is on show.
    pub fn disk_changed(&mut self) {
        for path in self.reported.clone() {
            self.add(Task::Check(path));
        }
    }

    pub fn next(&self) -> Option<Task> {
        self.pending.front().cloned()
    }

    fn add(&mut self, task: Task) {
        if !self.pending.contains(&task) {
            self.pending.push_back(task);
        }
    }

    fn finish(&mut self, task: &Task) {
        self.pending.retain(|other| other != task);
    }
}

impl Task {
    /// Any change to the workspace cancels it, and it is then taken up again.
    pub fn run(
        &self,
        shared: &Shared,
        cache: &ModuleCache,
        workspace: &Workspace,
        revision: &Latest,
    ) {
        match self {
            Task::FindUsersOf(path) => self.find_users(path, shared, workspace),
            Task::Check(path) => self.check(path, shared, cache, workspace, revision),
        }
    }

    fn find_users(&self, path: &Path, shared: &Shared, workspace: &Workspace) {
        let settings = shared.host.settings(path);
        let finder = Finder {
            workspace,
            paths: &settings.paths,
        };
        let users = contain_panic(|| {
            let saved = workspace.document(path).ok();
            Ok(saved.map(|saved| finder.affected_by(&saved, MAX_FILES)))
        });
        let importers = &mut shared.lock().importers;
        importers.finish(self);
        for user in users.ok().flatten().unwrap_or_default() {
            importers.add(Task::Check(user.path.clone()));
        }
    }

    fn check(
        &self,
        path: &Path,
        shared: &Shared,
        cache: &ModuleCache,
        workspace: &Workspace,
        revision: &Latest,
    ) {
        let is_open = workspace.buffers().any(|buffer| buffer.path == path);
        let settings = Arc::new(shared.host.settings(path));
        let cancelled = || revision.is_superseded();
        let document = if is_open {
            None
        } else {
            workspace.document(path).ok()
        };
        let outcome = document.map(|document| {
            let job = Job {
                cancelled: &cancelled,
                cache: Some(cache),
                ..Job::new(workspace, &document, &settings)
            };
            job.run()
        });
        let mut reports = outcome
            .as_ref()
            .map_or(Vec::new(), |it| it.diagnostics().to_vec());
        // Faded text is of use only where it can be seen.
        reports.retain(|report| matches!(report.severity, Severity::Error | Severity::Warning));

        let importers = &mut shared.lock().importers;
        // Under the lock, so that the file cannot be opened between this test and the publishing.
        if cancelled() {
            return;
        }
        importers.finish(self);
        let was_reported = importers.reported.remove(path);
        match outcome {
            Some(outcome) if !reports.is_empty() => {
                importers.reported.insert(path.to_owned());
                shared.host.publish_closed(path, Some((&outcome, &reports)));
            }
            // An open file has reports of its own, which have taken the place of these.
            _ if was_reported && !is_open => shared.host.publish_closed(path, None),
            _ => {}
        }
    }
}
