//! What one thread keeps from each expansion for the next.

use std::sync::{Mutex, MutexGuard, PoisonError};

use expand::{Cache, Purpose};

use super::known::KnownFiles;

/// The modules that a thread has expanded, for whichever document. Each thread that runs jobs has
/// one.
#[derive(Default)]
pub struct ModuleCache {
    purpose: Purpose,
    kept: Mutex<Option<(Cache, KnownFiles)>>,
}

impl ModuleCache {
    /// For jobs that are asked for their reports and nothing else.
    pub fn for_reports() -> ModuleCache {
        ModuleCache {
            purpose: Purpose::Checking,
            ..ModuleCache::default()
        }
    }

    /// The contents are out of the cache meanwhile, so a panic cannot leave them half changed.
    pub(super) fn lend<T>(&self, work: impl FnOnce(&mut Cache, &mut KnownFiles) -> T) -> T {
        let empty = || (Cache::new(self.purpose), KnownFiles::default());
        let (mut cache, mut files) = self.slot().take().unwrap_or_else(empty);
        let result = work(&mut cache, &mut files);
        *self.slot() = Some((cache, files));
        result
    }

    fn slot(&self) -> MutexGuard<'_, Option<(Cache, KnownFiles)>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
