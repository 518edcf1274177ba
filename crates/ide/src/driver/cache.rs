//! What one thread keeps from each expansion for the next.

use std::sync::{Mutex, MutexGuard, PoisonError};

use expand::Checkpoint;

/// The modules that a thread has expanded, for whichever document. Each thread that runs jobs has one.
#[derive(Default)]
pub struct ModuleCache(Mutex<Option<Checkpoint>>);

impl ModuleCache {
    /// The checkpoint is out of the cache meanwhile, so a panic cannot leave a half-changed one behind.
    pub(super) fn lend<T>(&self, work: impl FnOnce(&Checkpoint) -> T) -> T {
        let checkpoint = self.slot().take().unwrap_or_default();
        let result = work(&checkpoint);
        *self.slot() = Some(checkpoint);
        result
    }

    fn slot(&self) -> MutexGuard<'_, Option<Checkpoint>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
