//! Remembering what an expression or an action gave for the values that it read.
//!
//! Each site has its own table, which grows while it pays and sleeps while it does not.

use crate::Value;

const FIRST_BITS: u32 = 4;
const MAX_BITS: u32 = 20;

/// A table this small is given more room before it is judged.
const TRIAL_BITS: u32 = 10;

#[derive(Clone, Copy)]
pub(super) struct CacheId(u32);

struct Cache {
    /// Direct-mapped: each entry is a key and a result. No key starts with the word 0.
    entries: Vec<Value>,
    bits: u32,
    hits: u32,
    misses: u32,
    /// How many more uses pass it by.
    asleep: u32,
    /// The length of its next sleep.
    nap: u32,
    /// The estimated cost of a miss, in nanoseconds.
    cost: u32,
}

pub(super) struct Caches {
    caches: Vec<Cache>,
    /// How many more bytes the tables may take.
    room: usize,
    /// The steps of actions, which their caches' results point into.
    pub(super) recorded: Vec<Value>,
    /// Whether values are in symbolic sets.
    pub(super) membership: CacheId,
}

#[inline]
fn place<const K: usize>(key: &[Value; K], bits: u32) -> usize {
    let (pairs, rest) = key.as_chunks::<2>();
    let words = pairs.iter().map(|[a, b]| u64::from(a.bits()) | u64::from(b.bits()) << 32);
    let hash = words
        .chain(rest.iter().map(|last| u64::from(last.bits())))
        .fold(0u64, |hash, word| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    (hash >> (64 - bits)) as usize * (K + 1)
}

impl Caches {
    pub(super) fn new(room: usize) -> Caches {
        let mut caches = Caches { caches: Vec::new(), room, recorded: Vec::new(), membership: CacheId(0) };
        caches.membership = caches.add::<2>(60);
        caches
    }

    pub(super) fn add<const K: usize>(&mut self, cost: u32) -> CacheId {
        let entries = vec![Value::default(); (K + 1) << FIRST_BITS];
        self.caches.push(Cache {
            entries,
            bits: FIRST_BITS,
            hits: 0,
            misses: 0,
            asleep: 0,
            nap: 1 << 13,
            cost,
        });
        CacheId(self.caches.len() as u32 - 1)
    }

    pub(super) fn recorded_bytes(&self) -> usize {
        size_of_val(&self.recorded[..])
    }

    pub(super) fn clear(&mut self) {
        self.recorded = Vec::new();
        for cache in &mut self.caches {
            cache.entries.fill(Value::default());
        }
    }

    /// Counts one use against a cache's sleep.
    #[inline]
    pub(super) fn is_asleep(&mut self, id: CacheId) -> bool {
        let cache = &mut self.caches[id.0 as usize];
        let is_asleep = cache.asleep > 0;
        if is_asleep {
            cache.asleep -= 1;
        }
        is_asleep
    }

    #[inline]
    pub(super) fn get<const K: usize>(&mut self, id: CacheId, key: &[Value; K]) -> Option<Value> {
        let cache = &mut self.caches[id.0 as usize];
        let start = place(key, cache.bits);
        let entry = &cache.entries[start..start + K + 1];
        if key.iter().zip(entry).fold(0, |difference, (a, b)| difference | (a.bits() ^ b.bits())) != 0 {
            return None;
        }
        cache.hits = cache.hits.saturating_add(1);
        Some(entry[K])
    }

    pub(super) fn put<const K: usize>(&mut self, id: CacheId, key: &[Value; K], result: Value) {
        let cache = &mut self.caches[id.0 as usize];
        cache.store(key, result);
        cache.misses += 1;
        if cache.misses >= 1 << (cache.bits - 1) {
            cache.review::<K>(&mut self.room);
        }
    }
}

impl Cache {
    #[inline]
    fn store<const K: usize>(&mut self, key: &[Value; K], result: Value) {
        let start = place(key, self.bits);
        self.entries[start..start + K].copy_from_slice(key);
        self.entries[start + K] = result;
    }

    #[cold]
    fn review<const K: usize>(&mut self, room: &mut usize) {
        let (hits, misses) =
            (f64::from(std::mem::take(&mut self.hits)), f64::from(std::mem::take(&mut self.misses)));
        let hit_rate = hits / (hits + misses);
        // A lookup slows down as the table outgrows the processor's caches.
        let overhead = 6.0 + K as f64 + f64::from(self.bits.saturating_sub(12)) * 3.0;
        let break_even = (overhead / f64::from(self.cost)).clamp(0.04, 0.7);
        let is_promising =
            self.bits < TRIAL_BITS || (hit_rate > break_even / 3.0 && self.bits < TRIAL_BITS + 4);
        if hit_rate < break_even && !is_promising {
            self.asleep = self.nap.max(8 << self.bits);
            self.nap = (self.asleep * 2).min(1 << 26);
        } else if (1.0 - hit_rate) * f64::from(self.cost) > 1.0 {
            self.grow::<K>(room);
        }
    }

    fn grow<const K: usize>(&mut self, room: &mut usize) {
        let more = 3 * size_of_val(&self.entries[..]);
        if self.bits >= MAX_BITS || more > *room {
            return;
        }
        *room -= more;
        self.bits += 2;
        let old = std::mem::replace(&mut self.entries, vec![Value::default(); (K + 1) << self.bits]);
        for entry in old.chunks_exact(K + 1).filter(|entry| entry[0] != Value::default()) {
            self.store::<K>(&std::array::from_fn(|index| entry[index]), entry[K]);
        }
    }
}
