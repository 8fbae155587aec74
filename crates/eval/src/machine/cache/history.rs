//! What a cache has cost and saved lately, and what follows for its size.

use std::time::Instant;

/// A table this small is given more room before it is judged.
pub(super) const TRIAL_BITS: u32 = 8;
const MAX_BITS: u32 = 20;

const CLOCK_NANOSECONDS: u64 = 25;

/// A longer time may be that of another process, and says "expensive" all the same.
const LONGEST_SAMPLE: u64 = 20_000;

/// The nanoseconds that keeping a result takes.
const STORE_COST: f64 = 12.0;

/// How much of its wait for memory a probe has left when it overlaps with others.
const OVERLAP: f64 = 0.3;

/// A table also slows down other work, which it pushes out of the processor's caches.
const CROWDING: f64 = 1.5;

/// The times of some of the occasions on which something was done for one or more keys.
#[derive(Clone, Copy, Default)]
pub(super) struct Samples {
    nanoseconds: u64,
    keys: u64,
    count: u32,
}

impl Samples {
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
pub(super) struct History {
    /// These go back to the last review.
    pub(super) misses: u32,
    pub(super) fills: u32,
    pub(super) timed_fills: Samples,
    /// Blocks that were looked up, and blocks that were evaluated whole instead. A few misses
    /// cost more each than a whole block does, so their times say too much for the cache.
    pub(super) timed_probes: Samples,
    pub(super) timed_bypasses: Samples,
    /// The length of the last sleep.
    nap: u32,
    miss_rate_before_growth: f64,
    reviews_since_growth: u32,
    /// Evaluating is so dear that no block is spent on timing it.
    pub(super) is_plainly_useful: bool,
}

/// The cache under review.
pub(super) struct Table {
    pub(super) bits: u32,
    pub(super) bytes: usize,
    pub(super) hits: u64,
    /// The nanoseconds that reading a key takes.
    pub(super) key_cost: f64,
    pub(super) is_for_blocks: bool,
}

pub(super) enum Advice {
    Keep,
    Grow { bits: u32 },
    Sleep { uses: u32 },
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

impl History {
    pub(super) fn review(&mut self, Table { bits, bytes, hits, key_cost, is_for_blocks }: Table) -> Advice {
        let (misses, share) = (f64::from(self.misses), if is_for_blocks { OVERLAP } else { 1.0 });
        let (miss_rate, miss_cost) =
            (misses / (misses + hits as f64).max(1.0), self.timed_fills.mean(1).unwrap_or(0.0));
        let probe = self
            .timed_probes
            .mean(4)
            .map(|time| time * CROWDING)
            .unwrap_or(share * (key_cost + probe_cost(bytes)));
        let plain_cost = self.timed_bypasses.mean(4).or(self.timed_fills.mean(1)).unwrap_or(f64::INFINITY);
        let (saving, overhead) = (
            (1.0 - miss_rate) * plain_cost,
            probe + miss_rate * (STORE_COST + (miss_cost - plain_cost).max(0.0)),
        );
        let has_overflowed = self.misses >= 1 << bits;
        let is_on_trial =
            has_overflowed && (bits < TRIAL_BITS || (bits < TRIAL_BITS + 6 && saving * 4.0 > overhead));
        // Misses on values that are new do not go away with more room.
        let has_gained = miss_rate < 0.8 * self.miss_rate_before_growth || self.reviews_since_growth >= 3;
        let gains_from_room =
            miss_rate * miss_cost / 2.0 > share * (probe_cost(4 * bytes) - probe_cost(bytes));
        self.is_plainly_useful = plain_cost > 20.0 * probe;
        (self.timed_probes, self.timed_bypasses) = Default::default();
        if saving < overhead && !is_on_trial {
            *self = History {
                nap: self.nap.saturating_mul(3).clamp(16 << bits.max(TRIAL_BITS), 1 << 28),
                ..History::default()
            };
            return Advice::Sleep { uses: self.nap };
        }
        if !has_overflowed {
            return Advice::Keep;
        }
        (self.misses, self.fills, self.timed_fills) = Default::default();
        self.reviews_since_growth += 1;
        if bits < TRIAL_BITS + 4 || (has_gained && gains_from_room) {
            (self.miss_rate_before_growth, self.reviews_since_growth) = (miss_rate, 0);
            return Advice::Grow { bits: MAX_BITS.min(bits + 2) };
        }
        Advice::Keep
    }
}
