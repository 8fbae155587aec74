//! Where a worker's time goes, for `-debug`.

use std::time::Duration;

#[derive(Clone, Copy, Default)]
pub(super) struct TimeShares {
    pub(super) total: Duration,
    /// In work that only one thread can do at a time: under the scheduler's lock, or as the leader.
    pub(super) serial: Duration,
    /// For a job, for that lock, or for the answers of the shards.
    pub(super) waiting: Duration,
}

impl TimeShares {
    /// The serial share is that of the time worked, so its inverse bounds the gain from more workers.
    pub(super) fn report(workers: &[TimeShares]) {
        let sum =
            |part: fn(&TimeShares) -> Duration| workers.iter().map(part).sum::<Duration>().as_secs_f64();
        let (total, serial, waiting) = (sum(|it| it.total), sum(|it| it.serial), sum(|it| it.waiting));
        let percent = |part: f64, whole: f64| format!("{:.2}%", 100.0 * part / whole.max(f64::EPSILON));
        let (serial, waiting) = (percent(serial, total - waiting), percent(waiting, total));
        tracing::debug!(%serial, %waiting, "shares of the workers' time");
    }
}
