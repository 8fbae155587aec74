//! The fingerprint of a value when each point of the group is replaced by its color.

use smallvec::SmallVec;

use super::images::{Images, MAX_PACKED_POINTS, Support, ValueImages};
use crate::value::{Heap, Tag, Value, fingerprint};

const CACHE_BITS: u32 = 14;

/// A color for each point. The colors are the numbers of the points, and one more that marks a point.
pub(super) type Colors = SmallVec<[u32; 16]>;

pub(super) struct Coloring {
    pub(super) colors: Colors,
    /// Four bits for each color, or a hash if they are too many.
    word: u64,
}

impl Coloring {
    #[inline]
    pub(super) fn new(colors: Colors) -> Coloring {
        let word = match colors.len() <= MAX_PACKED_POINTS {
            true => colors.iter().rfold(0, |word, &color| word << 4 | u64::from(color)),
            false => colors.iter().fold(1, |word, &color| fingerprint::pair(word, color.into())),
        };
        Coloring { colors, word }
    }

    /// Whether they give the same colors to the points of a value.
    #[inline]
    pub(super) fn agrees_with(&self, other: &Coloring, support: Support) -> bool {
        (self.word ^ other.word) & support == 0
    }
}

#[derive(Clone, Copy, Default)]
struct ColoredValue {
    value: Value,
    /// The part of the coloring that concerns the value.
    word: u64,
    fingerprint: u64,
}

pub(super) struct ColoredHasher {
    /// The fingerprint that stands for each color.
    hashes: Vec<u64>,
    cache: Vec<ColoredValue>,
}

impl ColoredHasher {
    pub(super) fn new(hashes: Vec<u64>) -> ColoredHasher {
        ColoredHasher { hashes, cache: vec![ColoredValue::default(); 1 << CACHE_BITS] }
    }

    /// For a value that holds the points in `support`.
    #[inline]
    pub(super) fn hash(
        &mut self,
        (heap, images): (&mut Heap, &mut Images),
        (value, support): (Value, Support),
        coloring: &Coloring,
    ) -> u64 {
        if !value.is_object() {
            return self.hash_part((heap, images), value, coloring);
        }
        let word = coloring.word & support;
        let mixed = (word ^ word >> 29 ^ u64::from(value.bits()) << 30).wrapping_mul(fingerprint::GOLDEN);
        let place = (mixed >> (64 - CACHE_BITS)) as usize;
        if (self.cache[place].value, self.cache[place].word) != (value, word) {
            let fingerprint = self.hash_anew((heap, images), value, coloring);
            self.cache[place] = ColoredValue { value, word, fingerprint };
        }
        self.cache[place].fingerprint
    }

    #[inline(never)]
    fn hash_anew(
        &mut self,
        (heap, images): (&mut Heap, &mut Images),
        object: Value,
        coloring: &Coloring,
    ) -> u64 {
        let (mut sum, domain) = (0u64, object.is(Tag::Function).then(|| heap.domain(object)));
        for index in 0..heap.len(object) {
            let part = heap.part(object, index);
            let mut term = self.hash_part((heap, images), part, coloring);
            if let Some(key) = domain.map(|domain| heap.part(domain, index)) {
                term = fingerprint::pair(self.hash_part((heap, images), key, coloring), term);
            }
            sum = sum.wrapping_add(term);
        }
        fingerprint::seal(object, sum)
    }

    #[inline(always)]
    fn hash_part(
        &mut self,
        (heap, images): (&mut Heap, &mut Images),
        part: Value,
        coloring: &Coloring,
    ) -> u64 {
        match images.of(heap, part) {
            ValueImages::Fixed(fingerprint) => fingerprint,
            ValueImages::Row(row) if !part.is_object() => {
                self.hashes[coloring.colors[row as usize - 1] as usize]
            }
            ValueImages::Row(row) => {
                let support = images.support(row);
                self.hash((heap, images), (part, support), coloring)
            }
        }
    }
}
