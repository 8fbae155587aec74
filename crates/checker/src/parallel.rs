//! Sharing out a few large tasks while the search stands still.

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

/// Stacks count against a limit on data, and these tasks do not recurse.
const STACK_BYTES: usize = 512 << 10;

/// The result of the first task that has one, from at most `threads` threads. The tasks after
/// that one may not be done.
pub(crate) fn find_first<Task: Send, Found: Send>(
    threads: usize,
    tasks: impl Iterator<Item = Task>,
    work: impl Fn(Task) -> Option<Found> + Sync,
) -> Option<Found> {
    let tasks: Vec<Task> = tasks.collect();
    let threads = threads.min(tasks.len());
    // A pool of its own, since two checks in one process must not share threads.
    let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES));
    match pool.and_then(|pool| pool.build().ok()) {
        Some(pool) => pool.install(|| tasks.into_par_iter().with_max_len(1).find_map_first(&work)),
        None => tasks.into_iter().find_map(work),
    }
}

pub(crate) fn for_each<Task: Send>(
    threads: usize,
    tasks: impl Iterator<Item = Task>,
    work: impl Fn(Task) + Sync,
) {
    find_first(threads, tasks, |task| {
        work(task);
        None::<()>
    });
}
