//! Numbers and times, spelled as TLC spells them.

use std::time::Duration;

use tlacheck_checker::event::Summary;

pub(crate) const TIME_FORMAT: &str = "%Y-%m-%d %H:%M:%S";

/// `1,234,567`
pub(crate) fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

pub(crate) fn plural(count: u64) -> &'static str {
    if count == 1 { "" } else { "s" }
}

/// The two largest units, or seconds alone: `07s`, `02min 07s`, `01h 02min`, `3d 01h`.
pub(crate) fn duration(elapsed: Duration) -> String {
    let seconds = elapsed.as_secs();
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    match (days, hours, minutes) {
        (0, 0, 0) => format!("{seconds:02}s"),
        (0, 0, _) => format!("{minutes:02}min {:02}s", seconds % 60),
        (0, _, _) => format!("{hours:02}h {:02}min", minutes % 60),
        _ => format!("{days}d {:02}h", hours % 24),
    }
}

pub(crate) fn now() -> String {
    chrono::Local::now().format(TIME_FORMAT).to_string()
}

/// The chance that some generated state was taken for another one.
pub(crate) fn collision_chance(Summary { progress, collision_factor, .. }: &Summary) -> f64 {
    collision_factor * progress.distinct as f64 * progress.generated.saturating_sub(progress.distinct) as f64
        / 2f64.powi(64)
}

/// `5.9E-13`
pub(crate) fn probability(chance: f64) -> String {
    if chance == 0.0 || chance >= 0.1 { format!("{:.1}", chance.min(1.0)) } else { format!("{chance:.1E}") }
}

#[cfg(test)]
mod tests {
    use tlacheck_checker::event::{Progress, Verdict};

    use super::*;

    #[test]
    fn groups_digits() {
        assert_eq!([0, 999, 1000, 8_038_041].map(grouped), ["0", "999", "1,000", "8,038,041"]);
    }

    #[test]
    fn shows_the_two_largest_units() {
        let shown = [7, 127, 3725, 262_800].map(Duration::from_secs).map(duration);
        assert_eq!(shown, ["07s", "02min 07s", "01h 02min", "3d 01h"]);
    }

    #[test]
    fn estimates_collisions() {
        let progress = Progress { generated: 21_610, distinct: 513, ..Progress::default() };
        let summary = Summary { progress, ..Summary::of(Verdict::Passed) };
        assert_eq!(probability(collision_chance(&summary)), "5.9E-13");
        assert_eq!(probability(collision_chance(&Summary { collision_factor: 10.0, ..summary })), "5.9E-12");
        assert_eq!(probability(collision_chance(&Summary::of(Verdict::Passed))), "0.0");
    }
}
