//! One cache: a table that times some of its uses, and changes its size accordingly.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::time::Instant;

use super::statistics::{CacheStatistics, CacheUsage, SizeDecision, TRIAL_BITS};
use super::table::{CacheEntry, CacheTable, Placement};
use crate::Value;
use crate::machine::lanes::{LaneColumn, Lanes};

const FIRST_BITS: u32 = 4;

/// One fill in this many is timed.
const FILL_SAMPLING: u32 = 16;

/// Of this many blocks, one is timed as it is looked up, and one as it is evaluated instead.
const BLOCK_SAMPLING: u32 = 128;

/// A cache is reviewed after this many blocks, however seldom it misses.
const BLOCKS_PER_REVIEW: u32 = 8 * BLOCK_SAMPLING;

/// The memory that all the caches of a machine share.
pub(in crate::machine) struct CacheBudget {
    /// The bytes that their tables may still take.
    bytes: Rc<Cell<usize>>,
    caches: RefCell<Vec<Weak<dyn Clearable>>>,
}

trait Clearable {
    fn clear(&self);
}

impl CacheBudget {
    pub(super) fn new(bytes: usize) -> CacheBudget {
        CacheBudget { bytes: Rc::new(bytes.into()), caches: RefCell::default() }
    }

    pub(in crate::machine) fn clear_caches(&self) {
        self.caches.borrow().iter().filter_map(Weak::upgrade).for_each(|cache| cache.clear());
    }
}

impl<const K: usize> Clearable for Cache<K> {
    fn clear(&self) {
        self.table.clear();
    }
}

/// Maps keys of `K` words to one word. It may forget a key at any time.
pub(in crate::machine) struct Cache<const K: usize> {
    table: CacheTable<K>,
    hits: Cell<u64>,
    /// How many more uses go without the cache.
    bypasses_left: Cell<u32>,
    blocks: Cell<u32>,
    statistics: RefCell<CacheStatistics>,
    /// The nanoseconds that reading a key takes.
    key_cost: f64,
    free_bytes: Rc<Cell<usize>>,
}

impl<const K: usize> Cache<K> {
    pub(in crate::machine) fn new(budget: &CacheBudget, key_cost: u32) -> Rc<Cache<K>> {
        let cache = Rc::new(Cache {
            table: CacheTable::new(FIRST_BITS),
            hits: Cell::new(0),
            bypasses_left: Cell::new(0),
            blocks: Cell::new(0),
            statistics: RefCell::default(),
            key_cost: key_cost.into(),
            free_bytes: Rc::clone(&budget.bytes),
        });
        budget.caches.borrow_mut().push(Rc::<Cache<K>>::downgrade(&cache));
        cache
    }

    /// Whether this use must go without the cache. It counts the use.
    #[inline(always)]
    pub(in crate::machine) fn is_bypassed(&self) -> bool {
        let bypasses_left = self.bypasses_left.get();
        if bypasses_left > 0 {
            self.bypasses_left.set(bypasses_left - 1);
        }
        bypasses_left > 0
    }

    #[inline(always)]
    pub(in crate::machine) fn get(&self, key: &[Value; K]) -> Option<Value> {
        self.table.get(key).inspect(|_| self.hits.set(self.hits.get().wrapping_add(1)))
    }

    /// As [`Cache::is_bypassed`], for one use in each of `lanes`.
    #[inline]
    pub(in crate::machine) fn is_bypassed_for(&self, lanes: Lanes) -> bool {
        self.bypasses_left.get() > 0
            && self.bypasses_left.replace(self.bypasses_left.get().saturating_sub(lanes.len() as u32)) > 0
    }

    /// Puts the results for the keys of `lanes` into `results`. For the keys that are missing it calls
    /// `compute`, usually with one lane for each such key.
    #[inline(always)]
    pub(in crate::machine) fn look_up_all<E>(
        &self,
        lanes: Lanes,
        keys: [&LaneColumn; K],
        results: &LaneColumn,
        compute: impl FnOnce(Lanes) -> Result<(), E>,
    ) -> Result<(), E> {
        self.blocks.update(|blocks| blocks.wrapping_add(1));
        if self.blocks.get().is_multiple_of(BLOCK_SAMPLING / 2) {
            return self.sample_block(lanes, keys, results, compute);
        }
        let missing = self.get_all(lanes, keys, results);
        if missing.is_empty() { Ok(()) } else { self.fill_all(missing, keys, results, compute) }
    }

    #[cold]
    fn sample_block<E>(
        &self,
        lanes: Lanes,
        keys: [&LaneColumn; K],
        results: &LaneColumn,
        compute: impl FnOnce(Lanes) -> Result<(), E>,
    ) -> Result<(), E> {
        let (blocks, started) = (self.blocks.get(), Instant::now());
        if !blocks.is_multiple_of(BLOCK_SAMPLING) && !self.statistics.borrow().is_clearly_useful {
            compute(lanes)?;
            self.statistics.borrow_mut().timed_bypasses.add(started, lanes.len());
            return Ok(());
        }
        let missing = self.get_all(lanes, keys, results);
        self.statistics.borrow_mut().timed_probes.add_probes(started, lanes.len());
        if !missing.is_empty() {
            self.fill_all(missing, keys, results, compute)?;
        }
        if blocks.is_multiple_of(BLOCKS_PER_REVIEW) {
            self.review();
        }
        Ok(())
    }

    /// Returns the lanes that have no result.
    #[inline(always)]
    fn get_all(&self, lanes: Lanes, keys: [&LaneColumn; K], results: &LaneColumn) -> Lanes {
        let missing = self.table.get_all(lanes, keys, results);
        self.hits.set(self.hits.get().wrapping_add(lanes.len() as u64));
        missing
    }

    /// Computes and keeps the result for a key that [`Cache::get`] has not found.
    #[inline(never)]
    pub(in crate::machine) fn fill<E>(
        &self,
        key: [Value; K],
        compute: impl FnOnce() -> Result<Value, E>,
    ) -> Result<Value, E> {
        let result = self.timed(1, compute)?;
        self.table.store(CacheEntry { key, result });
        self.review_if_due();
        Ok(result)
    }

    #[inline(never)]
    fn fill_all<E>(
        &self,
        missing: Lanes,
        keys: [&LaneColumn; K],
        results: &LaneColumn,
        compute: impl FnOnce(Lanes) -> Result<(), E>,
    ) -> Result<(), E> {
        const PLACE_BITS: u32 = 7;
        let key = |lane: usize| keys.map(|words| words.get(lane));
        let (mut latest, mut duplicate_of) = ([missing.first() as u8; 1 << PLACE_BITS], [0; Lanes::COUNT]);
        let repeats = missing.filter(|lane| {
            let duplicate = std::mem::replace(
                &mut latest[Placement::new(PLACE_BITS, Value::UNSET).of(&key(lane))],
                lane as u8,
            );
            duplicate_of[lane] = duplicate;
            usize::from(duplicate) != lane && key(duplicate.into()) == key(lane)
        });
        let distinct = missing - repeats;
        self.hits.set(self.hits.get().saturating_sub(distinct.len() as u64));
        self.timed(distinct.len(), || compute(distinct))?;
        distinct.for_each(|lane| self.table.store(CacheEntry { key: key(lane), result: results.get(lane) }));
        repeats.for_each(|lane| results.set(lane, results.get(duplicate_of[lane].into())));
        self.review_if_due();
        Ok(())
    }

    #[inline]
    fn timed<T, E>(&self, misses: usize, compute: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let CacheStatistics { fills, timed_fills, .. } = *self.statistics.borrow();
        let is_sampled = fills % FILL_SAMPLING == FILL_SAMPLING / 4 || (misses > 1 && timed_fills.is_empty());
        let started = is_sampled.then(Instant::now);
        let result = compute()?;
        let mut statistics = self.statistics.borrow_mut();
        started.inspect(|&started| statistics.timed_fills.add(started, misses));
        (statistics.misses, statistics.fills) = (statistics.misses + misses as u32, statistics.fills + 1);
        Ok(result)
    }

    #[inline]
    fn review_if_due(&self) {
        if self.statistics.borrow().misses >= 1 << self.table.bits() {
            self.review();
        }
    }

    #[cold]
    fn review(&self) {
        let bits = self.table.bits();
        let (bytes, is_for_blocks) = (size_of::<CacheEntry<K>>() << bits, self.blocks.get() > 0);
        let mut statistics = self.statistics.borrow_mut();
        match statistics.review(CacheUsage {
            bits,
            bytes,
            hits: self.hits.get(),
            key_cost: self.key_cost,
            is_for_blocks,
        }) {
            SizeDecision::Keep => {}
            SizeDecision::Grow { bits } => self.resize(bits),
            SizeDecision::Bypass { uses } => {
                self.bypasses_left.set(uses);
                self.resize(bits.min(TRIAL_BITS));
            }
        }
        if statistics.misses == 0 {
            self.hits.set(0);
        }
    }

    fn resize(&self, bits: u32) {
        let bytes = |bits: u32| size_of::<CacheEntry<K>>() << bits;
        let Some(room) = (self.free_bytes.get() + bytes(self.table.bits())).checked_sub(bytes(bits)) else {
            return;
        };
        self.free_bytes.set(room);
        self.table.resize(bits);
    }
}
