//! Remembering what an expression or an action gave for the values that it read.
//!
//! Each site has its own table. It times some of its misses, grows while that pays, and sleeps
//! while a lookup costs more than it saves. None of this can change a result.

use std::cell::{Cell, UnsafeCell};
use std::rc::Rc;
use std::time::Instant;

use super::lanes::{Column, Lanes};
use crate::Value;

const FIRST_BITS: u32 = 4;
const MAX_BITS: u32 = 20;

/// A table this small is given more room before it is judged.
const TRIAL_BITS: u32 = 8;

/// One fill in this many is timed.
const SAMPLING: u32 = 16;
const CLOCK_NANOSECONDS: u64 = 25;

/// A longer time may be that of another process, and says "expensive" all the same.
const LONGEST_SAMPLE: u64 = 20_000;

/// The bytes that all of a machine's tables may still take.
pub(super) type Room = Rc<Cell<usize>>;

/// How a cache is looked up.
#[derive(Clone, Copy)]
pub(super) enum Probing {
    Alone,
    /// For a block of states at a time, so that the waits for memory overlap.
    Together,
}

/// No key starts with the word 0, so the default is an empty entry.
#[derive(Clone, Copy)]
struct Entry<const K: usize> {
    key: [Value; K],
    result: Value,
}

/// Maps keys of `K` words to one word. Of keys with the same place, it keeps the last.
pub(super) struct Cache<const K: usize> {
    /// No reference to it outlives a method, and none calls out while it holds one.
    entries: UnsafeCell<Box<[Entry<K>]>>,
    bits: Cell<u32>,
    hits: Cell<u32>,
    /// How many more uses pass it by.
    asleep: Cell<u32>,
    history: Cell<History>,
    /// The nanoseconds that reading a key takes.
    key_cost: f64,
    probing: Probing,
    room: Room,
}

#[derive(Clone, Copy, Default)]
struct History {
    misses: u32,
    /// How often misses were computed, one or a block at a time.
    fills: u32,
    timed_misses: u32,
    timed_nanoseconds: u64,
    /// The length of the last sleep.
    nap: u32,
    miss_rate_before_growth: f64,
    reviews_since_growth: u32,
}

impl<const K: usize> Entry<K> {
    #[inline(always)]
    fn has(&self, key: &[Value; K]) -> bool {
        key.iter().zip(self.key).fold(0, |difference, (a, b)| difference | (a.bits() ^ b.bits())) == 0
    }
}

fn empty<const K: usize>(bits: u32) -> Box<[Entry<K>]> {
    vec![Entry { key: [Value::default(); K], result: Value::default() }; 1 << bits].into()
}

#[inline(always)]
fn multiplier(index: usize) -> u64 {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    if index == 0 { GOLDEN } else { crate::value::fingerprint::mix(index as u64) | 1 }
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

impl<const K: usize> Cache<K> {
    pub(super) fn new(room: &Room, key_cost: u32, probing: Probing) -> Cache<K> {
        Cache {
            entries: UnsafeCell::new(empty(FIRST_BITS)),
            bits: Cell::new(FIRST_BITS),
            hits: Cell::new(0),
            asleep: Cell::new(0),
            history: Cell::default(),
            key_cost: key_cost.into(),
            probing,
            room: Rc::clone(room),
        }
    }

    /// Counts one use against its sleep.
    #[inline(always)]
    pub(super) fn is_asleep(&self) -> bool {
        let asleep = self.asleep.get();
        if asleep > 0 {
            self.asleep.set(asleep - 1);
        }
        asleep > 0
    }

    /// Counts a use by each of `lanes` against its sleep.
    #[inline]
    pub(super) fn is_asleep_for(&self, lanes: Lanes) -> bool {
        self.asleep.get() > 0 && self.asleep.replace(self.asleep.get().saturating_sub(lanes.len() as u32)) > 0
    }

    #[inline(always)]
    fn place(key: &[Value; K], bits: u32) -> usize {
        // Values that were made one after another are used together, so they get places close by.
        let (first, near) = if key[0].is_object() { (0, key[0].index() / 8) } else { (key[0].bits(), 0) };
        let words = std::iter::once(first).chain(key[1..].iter().map(|word| word.bits()));
        let terms = words.enumerate().map(|(index, word)| u64::from(word).wrapping_mul(multiplier(index)));
        ((terms.fold(0, u64::wrapping_add) >> (64 - bits)) as usize + near) & ((1 << bits) - 1)
    }

    #[inline(always)]
    pub(super) fn get(&self, key: &[Value; K]) -> Option<Value> {
        // SAFETY: the type is not `Sync`, and no other reference to the entries is alive.
        let entry = unsafe { &*self.entries.get() }[Self::place(key, self.bits.get())];
        if !entry.has(key) {
            return None;
        }
        self.hits.set(self.hits.get().wrapping_add(1));
        Some(entry.result)
    }

    /// Puts the results for the keys of `lanes` into `results`, and returns the lanes that have none.
    #[inline(always)]
    pub(super) fn get_all(&self, lanes: Lanes, keys: [&Column; K], results: &Column) -> Lanes {
        // SAFETY: as in `get`.
        let (entries, bits) = (unsafe { &*self.entries.get() }, self.bits.get());
        let missing = lanes.filter(|lane| {
            let key = keys.map(|words| words.get(lane));
            let entry = entries[Self::place(&key, bits)];
            results.set(lane, entry.result);
            !entry.has(&key)
        });
        self.hits.set(self.hits.get().wrapping_add(lanes.len() as u32));
        missing
    }

    /// Computes and keeps the result for a key that [`Cache::get`] has not found.
    #[inline(never)]
    pub(super) fn fill<E>(
        &self,
        key: [Value; K],
        compute: impl FnOnce() -> Result<Value, E>,
    ) -> Result<Value, E> {
        let result = self.timed(1, compute)?;
        self.store(Entry { key, result });
        self.review_if_due();
        Ok(result)
    }

    /// Computes and keeps the results that [`Cache::get_all`] has not found. Of lanes with the same
    /// key, `compute` gets mostly one.
    #[inline(never)]
    pub(super) fn fill_all<E>(
        &self,
        missing: Lanes,
        keys: [&Column; K],
        results: &Column,
        compute: impl FnOnce(Lanes) -> Result<(), E>,
    ) -> Result<(), E> {
        const PLACE_BITS: u32 = 7;
        let key = |lane: usize| keys.map(|words| words.get(lane));
        let (mut latest, mut twins) = ([missing.first() as u8; 1 << PLACE_BITS], [0; Lanes::COUNT]);
        let followers = missing.filter(|lane| {
            let twin = std::mem::replace(&mut latest[Self::place(&key(lane), PLACE_BITS)], lane as u8);
            twins[lane] = twin;
            usize::from(twin) != lane && key(twin.into()) == key(lane)
        });
        let leaders = missing - followers;
        self.hits.set(self.hits.get().wrapping_sub(leaders.len() as u32));
        self.timed(leaders.len() as u32, || compute(leaders))?;
        leaders.for_each(|lane| self.store(Entry { key: key(lane), result: results.get(lane) }));
        followers.for_each(|lane| results.set(lane, results.get(twins[lane].into())));
        self.review_if_due();
        Ok(())
    }

    #[inline]
    fn timed<T, E>(&self, misses: u32, compute: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let History { fills, timed_misses, .. } = self.history.get();
        let started =
            (fills % SAMPLING == SAMPLING / 4 || (misses > 1 && timed_misses == 0)).then(Instant::now);
        let result = compute()?;
        let mut history = self.history.get();
        if let Some(started) = started {
            let nanoseconds = (started.elapsed().as_nanos() as u64).saturating_sub(CLOCK_NANOSECONDS);
            history.timed_nanoseconds += nanoseconds.min(LONGEST_SAMPLE * u64::from(misses));
            history.timed_misses += misses;
        }
        (history.misses, history.fills) = (history.misses + misses, history.fills + 1);
        self.history.set(history);
        Ok(result)
    }

    #[inline]
    fn review_if_due(&self) {
        if self.history.get().misses >= 1 << self.bits.get() {
            self.review();
        }
    }

    #[inline]
    fn store(&self, entry: Entry<K>) {
        let place = Self::place(&entry.key, self.bits.get());
        // SAFETY: as in `get`.
        unsafe { (*self.entries.get())[place] = entry };
    }

    #[cold]
    fn review(&self) {
        let (bits, mut history) = (self.bits.get(), self.history.get());
        let misses = f64::from(std::mem::take(&mut history.misses));
        let cost = history.timed_nanoseconds as f64 / f64::from(history.timed_misses.max(1));
        (history.fills, history.timed_misses, history.timed_nanoseconds) = (0, 0, 0);
        let share = match self.probing {
            Probing::Alone => 1.0,
            Probing::Together => 0.3,
        };
        let probe_cost = |bytes: usize| share * probe_cost(bytes);
        let miss_rate = misses / (misses + f64::from(self.hits.take()));
        let bytes = size_of::<Entry<K>>() << bits;
        let (saving, overhead) =
            ((1.0 - miss_rate) * cost, share * self.key_cost + probe_cost(bytes) + miss_rate * 12.0);
        let is_on_trial = bits < TRIAL_BITS || (bits < TRIAL_BITS + 6 && saving * 4.0 > overhead);
        // Misses on values that are new do not go away with more room.
        let has_gained =
            miss_rate < 0.8 * history.miss_rate_before_growth || history.reviews_since_growth >= 3;
        history.reviews_since_growth += 1;
        if saving < overhead && !is_on_trial {
            history.nap = history.nap.saturating_mul(3).clamp(16 << bits, 1 << 28);
            self.asleep.set(history.nap);
            self.resize(TRIAL_BITS);
        } else if bits < TRIAL_BITS + 4
            || (has_gained && miss_rate * cost / 2.0 > probe_cost(4 * bytes) - probe_cost(bytes))
        {
            (history.miss_rate_before_growth, history.reviews_since_growth) = (miss_rate, 0);
            self.resize(MAX_BITS.min(bits + 2));
        }
        self.history.set(history);
    }

    fn resize(&self, bits: u32) {
        let bytes = |bits: u32| size_of::<Entry<K>>() << bits;
        let Some(room) = (self.room.get() + bytes(self.bits.get())).checked_sub(bytes(bits)) else { return };
        self.room.set(room);
        self.bits.set(bits);
        // SAFETY: as in `get`.
        let old = unsafe { std::ptr::replace(self.entries.get(), empty(bits)) };
        old.iter().filter(|entry| entry.key[0] != Value::default()).for_each(|&entry| self.store(entry));
    }
}
