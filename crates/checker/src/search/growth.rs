//! Noticing that some part of the state grows with the depth of the search.
//!
//! The search only keeps a copy of a few queue entries, at levels that are ever further apart. They are
//! looked at when the leader has stopped the search for that, which happens ever more rarely.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use parking_lot::Mutex;
use tlacheck_eval::{Peaks, Quantity, Segment};

use crate::event::{Event, GrowingPart};
use crate::run::Run;
use crate::store::QueueEntry;

/// Each level is a quarter deeper than the one before, so these cover the last two thirds of the search.
const SAMPLED_LEVELS: usize = 6;

/// A level's sample is thinned out when it is larger, down to one entry.
const SAMPLE_WORDS: usize = 1 << 16;

/// A larger entry is never copied.
const MAX_ENTRY_WORDS: usize = 1 << 18;

const FIRST_REVIEW: Duration = Duration::from_secs(5);

/// A smaller number or size says too little.
const MIN_PEAK: u64 = 5;

const MAX_PARTS: usize = 3;

/// Some states of a few levels.
#[derive(Default)]
pub(super) struct LevelSamples {
    /// An entry of a lower level is of no interest.
    lowest_wanted: AtomicU64,
    levels: Mutex<VecDeque<LevelSample>>,
}

struct LevelSample {
    level: u64,
    /// How many entries the level has had. Those whose number is a multiple of `stride` are kept.
    entries: u64,
    stride: u64,
    kept: Vec<(u64, Segment)>,
}

impl LevelSamples {
    #[inline]
    pub(super) fn observe(&self, entry: &QueueEntry) {
        if entry.level >= self.lowest_wanted.load(Ordering::Relaxed) {
            self.add(entry);
        }
    }

    fn add(&self, &QueueEntry { level, ref segment, .. }: &QueueEntry) {
        let mut levels = self.levels.lock();
        let next = levels.back().map_or(0, |last| last.level + last.level.div_ceil(4));
        if level >= next {
            if levels.len() == SAMPLED_LEVELS {
                levels.pop_front();
            }
            levels.push_back(LevelSample { level, entries: 0, stride: 1, kept: Vec::new() });
        }
        let sample = levels.back_mut().filter(|last| last.level == level);
        self.lowest_wanted.store(if sample.is_some() { level } else { next }, Ordering::Relaxed);
        if let Some(sample) = sample.filter(|_| segment.words.len() <= MAX_ENTRY_WORDS) {
            sample.add(segment);
        }
    }

    /// The quantities whose peak has risen from each third of the sampled levels to the next.
    fn growing_parts(&self, run: &Run<'_>) -> Vec<GrowingPart> {
        let (mut machine, mut peaks, mut thirds) = (run.machine(), Peaks::default(), Vec::new());
        let mut levels = self.levels.lock();
        let levels = levels.make_contiguous();
        let (_, sampled) = levels.split_at(levels.len() % 3);
        for third in sampled.chunks((sampled.len() / 3).max(1)) {
            let mut segments = third.iter().flat_map(|sample| &sample.kept);
            if segments.any(|(_, segment)| machine.measure(segment, &mut peaks).is_err()) {
                return Vec::new();
            }
            thirds.push((third[third.len() - 1].level, peaks.clone()));
        }
        let Ok(thirds) = <[(u64, Peaks); 3]>::try_from(thirds) else { return Vec::new() };
        let part = |quantity: Quantity| {
            let peaks =
                thirds.each_ref().map(|(level, peaks)| (*level, peaks.get(&quantity).map_or(0, |it| *it)));
            let [first, second, third] = peaks.map(|(_, peak)| peak.unsigned_abs());
            (0 < first && first < second && second < third && third >= MIN_PEAK)
                .then_some(GrowingPart { quantity, peaks })
        };
        let mut parts: Vec<GrowingPart> = peaks.into_keys().filter_map(part).collect();
        // What a message holds is mostly a copy of another variable.
        parts.sort_by_key(|it| {
            (it.quantity.part.starts_with('('), std::cmp::Reverse(it.peaks[2].1.unsigned_abs()))
        });
        parts.truncate(MAX_PARTS);
        parts
    }
}

impl LevelSample {
    fn add(&mut self, segment: &Segment) {
        self.entries += 1;
        if self.entries.is_multiple_of(self.stride) {
            self.kept.push((self.entries, segment.clone()));
            while self.kept.len() > 1
                && self.kept.iter().map(|it| it.1.words.len()).sum::<usize>() > SAMPLE_WORDS
            {
                self.stride *= 2;
                self.kept.retain(|(number, _)| number.is_multiple_of(self.stride));
            }
        }
    }
}

/// Tells of growing parts now and then, and when the search is stopped.
pub(super) struct GrowthWatch {
    pub(super) due: Duration,
    told: Vec<Quantity>,
}

impl GrowthWatch {
    pub(super) fn new() -> GrowthWatch {
        GrowthWatch { due: FIRST_REVIEW, told: Vec::new() }
    }

    /// `widths` has the number of states in each level.
    pub(super) fn review(&mut self, run: &Run<'_>, samples: &LevelSamples, widths: &[u64], is_last: bool) {
        if !is_last && run.elapsed() < self.due {
            return;
        }
        let parts = if is_narrowing(widths) { Vec::new() } else { samples.growing_parts(run) };
        self.due = run.elapsed() * 3;
        if parts.iter().any(|part| is_last || !self.told.contains(&part.quantity)) {
            self.told.extend(parts.iter().map(|part| part.quantity.clone()));
            run.send(Event::Growth(parts));
        }
    }
}

/// Whether the search seems to be near its end. Its last level is not complete, so that does not count.
fn is_narrowing(widths: &[u64]) -> bool {
    let [.., last_complete, _] = widths else { return false };
    2 * last_complete < widths[(widths.len() - 2) * 2 / 3]
}
