//! Remembering what an expression or an action gave for the values that it read.
//!
//! Each site has its own table. It times some of its uses, grows while that pays, and sleeps
//! while a lookup costs more than it saves. None of this can change a result.

mod history;

use std::cell::{Cell, RefCell, UnsafeCell};
use std::rc::{Rc, Weak};
use std::time::Instant;

use self::history::{Advice, History, TRIAL_BITS, Table};
use super::lanes::{Column, Lanes};
use crate::Value;
use crate::value::fingerprint::{GOLDEN, mix};

const FIRST_BITS: u32 = 4;

/// One fill in this many is timed.
const FILL_SAMPLING: u32 = 16;

/// Of this many blocks, one is timed as it is looked up, and one as it is evaluated instead.
const BLOCK_SAMPLING: u32 = 128;

/// A cache is reviewed after this many blocks, however seldom it misses.
const BLOCKS_PER_REVIEW: u32 = 8 * BLOCK_SAMPLING;

/// What all the caches of a machine share.
pub(super) struct Room {
    /// The bytes that their tables may still take.
    bytes: Rc<Cell<usize>>,
    caches: RefCell<Vec<Weak<dyn Emptiable>>>,
}

trait Emptiable {
    fn empty(&self);
}

impl Room {
    pub(super) fn new(bytes: usize) -> Room {
        Room { bytes: Rc::new(bytes.into()), caches: RefCell::default() }
    }

    pub(super) fn empty_caches(&self) {
        self.caches.borrow().iter().filter_map(Weak::upgrade).for_each(|cache| cache.empty());
    }
}

impl<const K: usize> Emptiable for Cache<K> {
    fn empty(&self) {
        // SAFETY: the type is not `Sync`, and no other reference to the entries is alive.
        unsafe { &mut *self.entries.get() }.iter_mut().for_each(|entry| entry.key[0] = Value::default());
    }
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
    /// There are 2 to this power entries, and the placement is for as many.
    bits: Cell<u32>,
    placement: Cell<Placement>,
    hits: Cell<u64>,
    /// How many more uses pass it by.
    asleep: Cell<u32>,
    blocks: Cell<u32>,
    history: RefCell<History>,
    /// The nanoseconds that reading a key takes.
    key_cost: f64,
    room: Rc<Cell<usize>>,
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

/// Gives each key one of the places of a table, by multiplying.
#[derive(Clone, Copy)]
struct Placement {
    /// For the first word.
    multiplier: u64,
    shift: u32,
}

impl Placement {
    /// For a table with `bits`, whose keys mostly start with a word like `first`.
    fn new(bits: u32, first: Value) -> Placement {
        // Values that were made one after another are used together, so they get places close by.
        let multiplier =
            if first.is_object() { 1 << (64 - bits - Value::OBJECT_SPACING_BITS) } else { GOLDEN };
        Placement { multiplier, shift: 64 - bits }
    }

    /// It is less than 2 to the power of `bits`.
    #[inline(always)]
    fn of<const K: usize>(self, key: &[Value; K]) -> usize {
        let multiplier = |index: usize| if index == 0 { self.multiplier } else { mix(index as u64) | 1 };
        let terms = key
            .iter()
            .enumerate()
            .map(|(index, word)| u64::from(word.bits()).wrapping_mul(multiplier(index)));
        (terms.fold(0, u64::wrapping_add) >> self.shift) as usize
    }
}

impl<const K: usize> Cache<K> {
    pub(super) fn new(room: &Room, key_cost: u32) -> Rc<Cache<K>> {
        let cache = Rc::new(Cache {
            entries: UnsafeCell::new(empty(FIRST_BITS)),
            bits: Cell::new(FIRST_BITS),
            placement: Cell::new(Placement::new(FIRST_BITS, Value::UNSET)),
            hits: Cell::new(0),
            asleep: Cell::new(0),
            blocks: Cell::new(0),
            history: RefCell::default(),
            key_cost: key_cost.into(),
            room: Rc::clone(&room.bytes),
        });
        room.caches.borrow_mut().push(Rc::<Cache<K>>::downgrade(&cache));
        cache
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

    #[inline(always)]
    pub(super) fn get(&self, key: &[Value; K]) -> Option<Value> {
        // SAFETY: the type is not `Sync`, and no other reference to the entries is alive.
        let entry = unsafe { &*self.entries.get() }[self.placement.get().of(key)];
        if !entry.has(key) {
            return None;
        }
        self.hits.set(self.hits.get().wrapping_add(1));
        Some(entry.result)
    }

    /// Counts a use by each of `lanes` against its sleep.
    #[inline]
    pub(super) fn is_asleep_for(&self, lanes: Lanes) -> bool {
        self.asleep.get() > 0 && self.asleep.replace(self.asleep.get().saturating_sub(lanes.len() as u32)) > 0
    }

    /// Puts the results for the keys of `lanes` into `results`. `compute` does that for the lanes
    /// that it gets, which are mostly one for each key that is missing.
    #[inline(always)]
    pub(super) fn look_up_all<E>(
        &self,
        lanes: Lanes,
        keys: [&Column; K],
        results: &Column,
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
        keys: [&Column; K],
        results: &Column,
        compute: impl FnOnce(Lanes) -> Result<(), E>,
    ) -> Result<(), E> {
        let (blocks, started) = (self.blocks.get(), Instant::now());
        if !blocks.is_multiple_of(BLOCK_SAMPLING) && !self.history.borrow().is_plainly_useful {
            compute(lanes)?;
            self.history.borrow_mut().timed_bypasses.add(started, lanes.len());
            return Ok(());
        }
        let missing = self.get_all(lanes, keys, results);
        self.history.borrow_mut().timed_probes.add_probes(started, lanes.len());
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
    fn get_all(&self, lanes: Lanes, keys: [&Column; K], results: &Column) -> Lanes {
        // SAFETY: as in `get`.
        let (entries, placement) = (unsafe { &*self.entries.get() }, self.placement.get());
        let missing = lanes.filter(|lane| {
            let key = keys.map(|words| words.get(lane));
            // SAFETY: the placement is for this number of entries.
            let entry = unsafe { entries.get_unchecked(placement.of(&key)) };
            results.set(lane, entry.result);
            !entry.has(&key)
        });
        self.hits.set(self.hits.get().wrapping_add(lanes.len() as u64));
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

    #[inline(never)]
    fn fill_all<E>(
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
            let twin = std::mem::replace(
                &mut latest[Placement::new(PLACE_BITS, Value::UNSET).of(&key(lane))],
                lane as u8,
            );
            twins[lane] = twin;
            usize::from(twin) != lane && key(twin.into()) == key(lane)
        });
        let leaders = missing - followers;
        self.hits.set(self.hits.get().saturating_sub(leaders.len() as u64));
        self.timed(leaders.len(), || compute(leaders))?;
        leaders.for_each(|lane| self.store(Entry { key: key(lane), result: results.get(lane) }));
        followers.for_each(|lane| results.set(lane, results.get(twins[lane].into())));
        self.review_if_due();
        Ok(())
    }

    #[inline]
    fn timed<T, E>(&self, misses: usize, compute: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let History { fills, timed_fills, .. } = *self.history.borrow();
        let is_sampled = fills % FILL_SAMPLING == FILL_SAMPLING / 4 || (misses > 1 && timed_fills.is_empty());
        let started = is_sampled.then(Instant::now);
        let result = compute()?;
        let mut history = self.history.borrow_mut();
        started.inspect(|&started| history.timed_fills.add(started, misses));
        (history.misses, history.fills) = (history.misses + misses as u32, history.fills + 1);
        Ok(result)
    }

    #[inline]
    fn review_if_due(&self) {
        if self.history.borrow().misses >= 1 << self.bits.get() {
            self.review();
        }
    }

    #[inline]
    fn store(&self, entry: Entry<K>) {
        let place = self.placement.get().of(&entry.key);
        // SAFETY: as in `get`.
        unsafe { (*self.entries.get())[place] = entry };
    }

    #[cold]
    fn review(&self) {
        let bits = self.bits.get();
        let (bytes, is_for_blocks) = (size_of::<Entry<K>>() << bits, self.blocks.get() > 0);
        let mut history = self.history.borrow_mut();
        match history.review(Table {
            bits,
            bytes,
            hits: self.hits.get(),
            key_cost: self.key_cost,
            is_for_blocks,
        }) {
            Advice::Keep => {}
            Advice::Grow { bits } => self.resize(bits),
            Advice::Sleep { uses } => {
                self.asleep.set(uses);
                self.resize(bits.min(TRIAL_BITS));
            }
        }
        if history.misses == 0 {
            self.hits.set(0);
        }
    }

    fn resize(&self, bits: u32) {
        let bytes = |bits: u32| size_of::<Entry<K>>() << bits;
        let Some(room) = (self.room.get() + bytes(self.bits.get())).checked_sub(bytes(bits)) else { return };
        self.room.set(room);
        // SAFETY: as in `get`.
        let old = unsafe { std::ptr::replace(self.entries.get(), empty(bits)) };
        let kept = || old.iter().filter(|entry| entry.key[0] != Value::default());
        // Atoms would all get the same few places among objects.
        let first = kept().map(|entry| entry.key[0]).reduce(|a, b| if a.is_object() { b } else { a });
        self.bits.set(bits);
        self.placement.set(Placement::new(bits, first.unwrap_or(Value::UNSET)));
        kept().for_each(|&entry| self.store(entry));
    }
}
