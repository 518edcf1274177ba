//! Sharing the work of a search among the cores.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use super::{Failure, ModuleCache, STACK_BYTES, contain_panic};

/// Each thread holds an analysis and a cache, so this bounds the memory.
const MAX_THREADS: usize = 8;

/// How far a search has come. A search with several rounds starts again from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

/// The current thread, and as many more as it has caches for.
#[derive(Clone, Copy)]
pub struct Crew<'a> {
    /// The first is the current thread's.
    pub caches: &'a [ModuleCache],
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

impl Crew<'_> {
    /// One for each thread that is worth having.
    pub fn caches_for_every_core(empty: fn() -> ModuleCache) -> Vec<ModuleCache> {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        (0..cores.min(MAX_THREADS)).map(|_| empty()).collect()
    }

    /// The results in the order of the items. No item is begun after one has failed.
    pub fn map<Item: Sync, T: Send>(
        self,
        items: &[Item],
        work: impl Fn(&Item, &ModuleCache) -> Result<T, Failure> + Sync,
    ) -> Result<Vec<T>, Failure> {
        let total = items.len();
        if total == 0 {
            return Ok(Vec::new());
        }
        (self.progress)(Progress { done: 0, total });
        let (begun, finished) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let has_failed = AtomicBool::new(false);
        let share = |cache: &ModuleCache| {
            let mut results = Vec::new();
            while !has_failed.load(Ordering::Relaxed) {
                // Items are taken one at a time, so a slow one holds up no others. The counter only
                // hands out numbers; the results are ordered by joining the threads.
                let index = begun.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else {
                    break;
                };
                let result = contain_panic(|| work(item, cache));
                has_failed.fetch_or(result.is_err(), Ordering::Relaxed);
                results.push((index, result));
                let done = finished.fetch_add(1, Ordering::Relaxed) + 1;
                (self.progress)(Progress { done, total });
            }
            results
        };
        let mut results = thread::scope(|scope| {
            // A thread that cannot be started leaves its share to the others.
            let spawn = |cache| {
                let builder = thread::Builder::new().stack_size(STACK_BYTES);
                builder.spawn_scoped(scope, move || share(cache)).ok()
            };
            let helpers: Vec<_> = self
                .caches
                .iter()
                .take(total)
                .skip(1)
                .filter_map(spawn)
                .collect();
            // This thread works too, so the search ends even if no helper could be started.
            let mut results = share(&self.caches[0]);
            for helper in helpers {
                results.extend(
                    helper
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                );
            }
            results
        });
        // The answer must not depend on which thread was the faster.
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
