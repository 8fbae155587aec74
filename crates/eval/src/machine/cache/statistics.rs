//! What a cache has cost and saved lately, and the size that it should therefore have.

use std::time::Instant;

/// A table this small may grow before its usefulness is judged.
pub(super) const TRIAL_BITS: u32 = 8;
const MAX_BITS: u32 = 20;

const CLOCK_NANOSECONDS: u64 = 25;

/// A longer time may include that of another process, so it is cut to this. It still counts as
/// expensive.
const LONGEST_SAMPLE: u64 = 20_000;

/// The nanoseconds that keeping a result takes.
const STORE_COST: f64 = 12.0;

/// The share of the wait for memory that remains when several probes overlap.
const OVERLAP: f64 = 0.3;

/// A table also slows down other work, which it pushes out of the processor's caches.
const CACHE_PRESSURE: f64 = 1.5;

/// The times of some of the occasions on which something was done for one or more keys.
#[derive(Clone, Copy, Default)]
pub(super) struct TimeSamples {
    nanoseconds: u64,
    keys: u64,
    count: u32,
}

impl TimeSamples {
    /// `longest` is the most nanoseconds that count for each key.
    fn add_at_most(&mut self, started: Instant, keys: usize, longest: u64) {
        let nanoseconds = (started.elapsed().as_nanos() as u64).saturating_sub(CLOCK_NANOSECONDS);
        self.nanoseconds += nanoseconds.min(longest * keys as u64);
        (self.keys, self.count) = (self.keys + keys as u64, self.count + 1);
    }

    pub(super) fn add(&mut self, started: Instant, keys: usize) {
        self.add_at_most(started, keys, LONGEST_SAMPLE);
    }

    pub(super) fn add_probes(&mut self, started: Instant, keys: usize) {
        self.add_at_most(started, keys, 200);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The nanoseconds for each key, if there are at least `count` samples.
    fn mean(&self, count: u32) -> Option<f64> {
        (self.count >= count).then(|| self.nanoseconds as f64 / self.keys.max(1) as f64)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct CacheStatistics {
    /// The counts since the last review.
    pub(super) misses: u32,
    pub(super) fills: u32,
    pub(super) timed_fills: TimeSamples,
    /// The times of blocks that were looked up, and of blocks that were evaluated without the cache.
    /// The times of the misses alone would overstate the saving: each of a few lanes costs more than a
    /// lane of a full block.
    pub(super) timed_probes: TimeSamples,
    pub(super) timed_bypasses: TimeSamples,
    /// For how many uses the cache was bypassed last time.
    last_bypass: u32,
    miss_rate_before_growth: f64,
    reviews_since_growth: u32,
    /// Evaluating is so slow that no block is spent on timing it.
    pub(super) is_clearly_useful: bool,
}

/// The cache under review.
pub(super) struct CacheUsage {
    pub(super) bits: u32,
    pub(super) bytes: usize,
    pub(super) hits: u64,
    /// The nanoseconds that reading a key takes.
    pub(super) key_cost: f64,
    pub(super) is_for_blocks: bool,
}

pub(super) enum SizeDecision {
    Keep,
    Grow { bits: u32 },
    Bypass { uses: u32 },
}

/// The nanoseconds that a probe takes. A machine has many tables, which share the processor's caches.
fn probe_cost(bytes: usize) -> f64 {
    match bytes {
        0..=0x2000 => 5.0,
        0x2001..=0x1_0000 => 9.0,
        0x1_0001..=0x4_0000 => 18.0,
        0x4_0001..=0x10_0000 => 35.0,
        0x10_0001..=0x40_0000 => 70.0,
        _ => 120.0,
    }
}

impl CacheStatistics {
    pub(super) fn review(
        &mut self,
        CacheUsage { bits, bytes, hits, key_cost, is_for_blocks }: CacheUsage,
    ) -> SizeDecision {
        let (misses, share) = (f64::from(self.misses), if is_for_blocks { OVERLAP } else { 1.0 });
        let (miss_rate, miss_cost) =
            (misses / (misses + hits as f64).max(1.0), self.timed_fills.mean(1).unwrap_or(0.0));
        let probe = self
            .timed_probes
            .mean(4)
            .map(|time| time * CACHE_PRESSURE)
            .unwrap_or(share * (key_cost + probe_cost(bytes)));
        let plain_cost = self.timed_bypasses.mean(4).or(self.timed_fills.mean(1)).unwrap_or(f64::INFINITY);
        let (saving, overhead) = (
            (1.0 - miss_rate) * plain_cost,
            probe + miss_rate * (STORE_COST + (miss_cost - plain_cost).max(0.0)),
        );
        let has_overflowed = self.misses >= 1 << bits;
        let is_on_trial =
            has_overflowed && (bits < TRIAL_BITS || (bits < TRIAL_BITS + 6 && saving * 4.0 > overhead));
        // A larger table does not prevent the misses on values that are new.
        let has_gained = miss_rate < 0.8 * self.miss_rate_before_growth || self.reviews_since_growth >= 3;
        let gains_from_room =
            miss_rate * miss_cost / 2.0 > share * (probe_cost(4 * bytes) - probe_cost(bytes));
        self.is_clearly_useful = plain_cost > 20.0 * probe;
        (self.timed_probes, self.timed_bypasses) = Default::default();
        if saving < overhead && !is_on_trial {
            *self = CacheStatistics {
                last_bypass: self.last_bypass.saturating_mul(3).clamp(16 << bits.max(TRIAL_BITS), 1 << 28),
                ..CacheStatistics::default()
            };
            return SizeDecision::Bypass { uses: self.last_bypass };
        }
        if !has_overflowed {
            return SizeDecision::Keep;
        }
        (self.misses, self.fills, self.timed_fills) = Default::default();
        self.reviews_since_growth += 1;
        if bits < TRIAL_BITS + 4 || (has_gained && gains_from_room) {
            (self.miss_rate_before_growth, self.reviews_since_growth) = (miss_rate, 0);
            return SizeDecision::Grow { bits: MAX_BITS.min(bits + 2) };
        }
        SizeDecision::Keep
    }
}
