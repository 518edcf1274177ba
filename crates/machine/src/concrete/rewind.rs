//! Freeing all that a computation has made, in one go.
//!
//! A host that makes many short calls then uses the same stretch of the store for each, which stays
//! in the processor's cache, and seldom needs the collector.

use super::machine::Concrete;

/// How full a machine was when its watch began.
#[derive(Clone, Copy)]
pub struct Level {
    pub cells: usize,
    pub objects: usize,
    /// The bytes that the objects held.
    pub object_bytes: usize,
    pub kept: usize,
}

impl Concrete {
    /// Frees what was made since [`Concrete::watch_for_changes`], if nothing older can lead to it.
    /// The host must hold no such value but by [`Concrete::keep`].
    pub fn free_since_watch(&mut self) {
        let Some(level) = self.heap.watch.as_ref().and_then(|watch| watch.level) else {
            return;
        };
        let is_idle = self.state.is_none() && self.requests.is_empty();
        // Only a root, or a write to something old, could point to the new things.
        if is_idle && self.kept.len() == level.kept && !self.has_changed() {
            self.heap.truncate(level);
        }
    }
}
