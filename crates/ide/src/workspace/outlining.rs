//! Making the outlines of many files on every core.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::Document;
use crate::driver::STACK_BYTES;

/// A thread is started for each this many bytes of text. Less is outlined in a few milliseconds.
const BYTES_FOR_A_THREAD: usize = 1 << 20;
const MAX_THREADS: usize = 8;

pub(super) fn make_outlines(documents: &[&Document]) {
    let bytes: usize = documents.iter().map(|document| document.text.len()).sum();
    let wanted = (bytes / BYTES_FOR_A_THREAD).min(MAX_THREADS);
    if wanted < 2 {
        return;
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let next = AtomicUsize::new(0);
    let work = || {
        while let Some(document) = documents.get(next.fetch_add(1, Ordering::Relaxed)) {
            document.outline();
        }
    };
    thread::scope(|scope| {
        for _ in 1..wanted.min(cores) {
            // A thread that cannot be started leaves its share to the others.
            let builder = thread::Builder::new().stack_size(STACK_BYTES);
            drop(builder.spawn_scoped(scope, work));
        }
        work();
    });
}
