//! The hash table of a cache. All the unsafe code of the caches is here.

use std::cell::{Cell, UnsafeCell};

use crate::Value;
use crate::machine::lanes::{LaneColumn, Lanes};
use crate::value::fingerprint::{GOLDEN, mix};

/// No key starts with the word 0, so the default is an empty entry.
#[derive(Clone, Copy)]
pub(super) struct CacheEntry<const K: usize> {
    pub(super) key: [Value; K],
    pub(super) result: Value,
}

impl<const K: usize> CacheEntry<K> {
    #[inline(always)]
    fn has(&self, key: &[Value; K]) -> bool {
        key.iter().zip(self.key).fold(0, |difference, (a, b)| difference | (a.bits() ^ b.bits())) == 0
    }
}

fn empty<const K: usize>(bits: u32) -> Box<[CacheEntry<K>]> {
    vec![CacheEntry { key: [Value::default(); K], result: Value::default() }; 1 << bits].into()
}

/// Gives each key one of the places of a table, by multiplying.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    /// For the first word.
    multiplier: u64,
    shift: u32,
}

impl Placement {
    /// For a table with `bits`, whose keys mostly start with a word like `first`.
    pub(super) fn new(bits: u32, first: Value) -> Placement {
        // Values that were made one after another are used together, so they get places close by.
        let multiplier =
            if first.is_object() { 1 << (64 - bits - Value::OBJECT_SPACING_BITS) } else { GOLDEN };
        Placement { multiplier, shift: 64 - bits }
    }

    /// It is less than 2 to the power of `bits`.
    #[inline(always)]
    pub(super) fn of<const K: usize>(self, key: &[Value; K]) -> usize {
        let multiplier = |index: usize| if index == 0 { self.multiplier } else { mix(index as u64) | 1 };
        let terms = key
            .iter()
            .enumerate()
            .map(|(index, word)| u64::from(word.bits()).wrapping_mul(multiplier(index)));
        (terms.fold(0, u64::wrapping_add) >> self.shift) as usize
    }
}

/// Maps keys of `K` words to one word. Of keys with the same place, it keeps the last.
///
/// It changes through a shared reference, without the checks of a `RefCell`. That is sound because
/// the type is not `Sync`, no reference to the entries outlives a method, and no method runs its
/// caller's code.
pub(super) struct CacheTable<const K: usize> {
    entries: UnsafeCell<Box<[CacheEntry<K>]>>,
    /// There are 2 to this power entries, and the placement is for as many.
    bits: Cell<u32>,
    placement: Cell<Placement>,
}

impl<const K: usize> CacheTable<K> {
    pub(super) fn new(bits: u32) -> CacheTable<K> {
        CacheTable {
            entries: UnsafeCell::new(empty(bits)),
            bits: Cell::new(bits),
            placement: Cell::new(Placement::new(bits, Value::UNSET)),
        }
    }

    #[inline(always)]
    pub(super) fn bits(&self) -> u32 {
        self.bits.get()
    }

    #[inline(always)]
    pub(super) fn get(&self, key: &[Value; K]) -> Option<Value> {
        // SAFETY: the type is not `Sync`, and no other reference to the entries is alive.
        let entry = unsafe { &*self.entries.get() }[self.placement.get().of(key)];
        if entry.has(key) { Some(entry.result) } else { None }
    }

    /// Writes the results for the keys of `lanes`, and returns the lanes that have none.
    #[inline(always)]
    pub(super) fn get_all(&self, lanes: Lanes, keys: [&LaneColumn; K], results: &LaneColumn) -> Lanes {
        // SAFETY: as in `get`.
        let (entries, placement) = (unsafe { &*self.entries.get() }, self.placement.get());
        lanes.filter(|lane| {
            let key = keys.map(|words| words.get(lane));
            // SAFETY: the placement is for this number of entries.
            let entry = unsafe { entries.get_unchecked(placement.of(&key)) };
            results.set(lane, entry.result);
            !entry.has(&key)
        })
    }

    #[inline]
    pub(super) fn store(&self, entry: CacheEntry<K>) {
        let place = self.placement.get().of(&entry.key);
        // SAFETY: as in `get`.
        unsafe { (*self.entries.get())[place] = entry };
    }

    pub(super) fn clear(&self) {
        // SAFETY: as in `get`.
        unsafe { &mut *self.entries.get() }.iter_mut().for_each(|entry| entry.key[0] = Value::default());
    }

    /// Moves the entries to a table with 2 to the power of `bits` places.
    pub(super) fn resize(&self, bits: u32) {
        // SAFETY: as in `get`.
        let old = unsafe { std::ptr::replace(self.entries.get(), empty(bits)) };
        let kept = || old.iter().filter(|entry| entry.key[0] != Value::default());
        // The placement for objects would give all atoms the same few places, so one atom decides.
        let first = kept().map(|entry| entry.key[0]).reduce(|a, b| if a.is_object() { b } else { a });
        self.bits.set(bits);
        self.placement.set(Placement::new(bits, first.unwrap_or(Value::UNSET)));
        kept().for_each(|&entry| self.store(entry));
    }
}
