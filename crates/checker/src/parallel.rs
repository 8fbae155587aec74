//! Sharing out a few large tasks while the search stands still.

use std::thread::Builder;

use parking_lot::Mutex;

/// Stacks count against a limit on data, and these tasks do not recurse.
const STACK_BYTES: usize = 256 << 10;

/// Does the tasks on at most `threads` threads, and gives what one thread would: the result of the
/// first task that has one. The tasks after that one may not be done.
pub(crate) fn find_first<Task, Found: Send>(
    threads: usize,
    tasks: impl ExactSizeIterator<Item = Task> + Send,
    work: impl Fn(Task) -> Option<Found> + Sync,
) -> Option<Found> {
    let helpers = threads.min(tasks.len()).saturating_sub(1);
    let tasks = Mutex::new(Some(tasks.enumerate()));
    let take = || tasks.lock().as_mut()?.next();
    let search = || {
        let found = std::iter::from_fn(take).find_map(|(number, task)| Some((number, work(task)?)));
        found.inspect(|_| *tasks.lock() = None)
    };
    std::thread::scope(|scope| {
        // A thread that cannot start leaves its tasks to the others.
        let spawn = |_| Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, search).ok();
        let helpers: Vec<_> = (0..helpers).filter_map(spawn).collect();
        let all = std::iter::once(search()).chain(helpers.into_iter().map(crate::run::join));
        all.flatten().min_by_key(|found| found.0).map(|found| found.1)
    })
}

pub(crate) fn for_each<Task>(
    threads: usize,
    tasks: impl ExactSizeIterator<Item = Task> + Send,
    work: impl Fn(Task) + Sync,
) {
    find_first(threads, tasks, |task| {
        work(task);
        None::<()>
    });
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn the_earliest_task_wins_though_a_later_one_ends_too() {
        let both_started = Barrier::new(2);
        let work = |task: u32| {
            (task == 3 || task == 4).then(|| {
                both_started.wait();
                task
            })
        };
        assert_eq!(find_first(2, 0..10, work), Some(3));
    }

    #[test]
    fn every_task_is_done_once() {
        let mut marks = [0; 100];
        for_each(4, marks.iter_mut(), |mark| *mark += 1);
        assert_eq!(marks, [1; 100]);
    }
}
