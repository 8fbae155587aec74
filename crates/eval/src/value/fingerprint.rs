//! Fingerprints: 64-bit hashes of abstract values.
//!
//! They depend on no handle, order, worker or machine. They are part of the checkpoint format
//! and must never change; `docs/fingerprints.md` defines them.

use super::table::HeaderField;
use super::{Heap, Tag, Value};

const BOOLEAN: u64 = 0x243f_6a88_85a3_08d3;
const INTEGER: u64 = 0x1319_8a2e_0370_7344;
const TEXT: u64 = 0xa409_3822_299f_31d0;
const MODEL_VALUE: u64 = 0x082e_fa98_ec4e_6c89;
const SET: u64 = 0x4528_21e6_38d0_1377;
const FUNCTION: u64 = 0xbe54_66cf_34e9_0c6c;
pub(crate) const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A bijection in which every bit of the result depends on every bit of `x`.
#[inline(always)]
pub(crate) fn mix(x: u64) -> u64 {
    let x = (x ^ x >> 32).wrapping_mul(0x0e98_46af_9b1a_615d);
    let x = (x ^ x >> 32).wrapping_mul(0x0e98_46af_9b1a_615d);
    x ^ x >> 28
}

/// The term that a key and its value add to the sum for a function or a state.
#[inline]
pub(crate) fn pair(key: u64, value: u64) -> u64 {
    mix(key.wrapping_mul(GOLDEN).wrapping_add(value))
}

pub(crate) fn text(text: &str) -> u64 {
    text.as_bytes().chunks(8).fold(mix(TEXT.wrapping_add(text.len() as u64)), |hash, chunk| {
        let mut bytes = [0; 8];
        bytes[..chunk.len()].copy_from_slice(chunk);
        mix(hash ^ u64::from_le_bytes(bytes))
    })
}

/// The fingerprint of a set or function, from the sum of its elements or of its pairs.
#[inline]
pub(super) fn seal(object: Value, sum: u64) -> u64 {
    mix(sum.wrapping_add(if object.is(Tag::Set) { SET } else { FUNCTION }))
}

/// The fingerprint of a state, from the sum of its pairs. It is never 0.
#[inline]
pub(crate) fn seal_state(sum: u64) -> u64 {
    mix(sum).max(1)
}

/// The fingerprint of an orbit. All its states have these sums, in some order.
///
/// The least sum chooses the representative, but the least of many numbers is nearly always small,
/// so alone it would collide far too often. A second hash, which does not depend on that choice,
/// makes the result uniform.
#[inline(always)]
pub(crate) fn seal_orbit(sums: &[u64]) -> u64 {
    let (least, identity) = sums.iter().fold((u64::MAX, 0u64), |(least, identity), &sum| {
        let product = u128::from(sum) * u128::from(GOLDEN);
        (least.min(sum), identity.wrapping_add(product as u64 ^ (product >> 64) as u64))
    });
    seal_state(mix(least).wrapping_add(identity))
}

#[inline]
fn integer(number: i64) -> u64 {
    mix((number as u64).wrapping_mul(GOLDEN).wrapping_add(INTEGER))
}

impl Heap {
    /// For values that hold nothing symbolic.
    #[inline(always)]
    pub(crate) fn fingerprint(&mut self, value: Value) -> u64 {
        if !value.is_object() {
            return self.atom_fingerprint(value);
        }
        let header = self.table.header(value);
        let half = |field: HeaderField| u64::from(header[field as usize].0);
        match half(HeaderField::FingerprintLow) | half(HeaderField::FingerprintHigh) << 32 {
            0 => self.first_fingerprint(value),
            known => known,
        }
    }

    /// The fingerprint of a value, if a state can have it.
    #[inline(always)]
    pub(crate) fn fingerprint_in_state(&mut self, value: Value) -> Option<u64> {
        (value != Value::UNSET && !self.holds_symbolic(value)).then(|| self.fingerprint(value))
    }

    #[inline]
    pub(super) fn atom_fingerprint(&self, value: Value) -> u64 {
        match value.as_small() {
            Some(number) => integer(number),
            None if value.is(Tag::String) => self.atoms.hash(value.index()),
            None if value.is(Tag::ModelValue) => mix(self.atoms.hash(value.index()) ^ MODEL_VALUE),
            None => mix(BOOLEAN + value.index() as u64),
        }
    }

    #[inline(never)]
    fn first_fingerprint(&mut self, object: Value) -> u64 {
        let fingerprint = match self.as_integer(object) {
            Some(number) => integer(number),
            None => {
                let mut sum = 0u64;
                for index in 0..self.len(object) {
                    let mut term = self.fingerprint(self.part(object, index));
                    if object.is(Tag::Function) {
                        term = pair(self.fingerprint(self.part(self.domain(object), index)), term);
                    }
                    sum = sum.wrapping_add(term);
                }
                seal(object, sum)
            }
        };
        self.table.set(object, HeaderField::FingerprintLow, fingerprint as u32);
        self.table.set(object, HeaderField::FingerprintHigh, (fingerprint >> 32) as u32);
        fingerprint
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    /// The pairs among `count` orbits that have one fingerprint, if sums had only `bits` bits.
    fn collisions(count: u64, size: u64, bits: u32, seal: impl Fn(&[u64]) -> u64) -> usize {
        let orbit = |orbit: u64| (0..size).map(|image| pair(orbit, image) >> (64 - bits)).collect_vec();
        let fingerprints = (0..count).map(|number| seal(&orbit(number)) >> (64 - bits)).counts();
        fingerprints.values().map(|equal| equal * (equal - 1) / 2).sum()
    }

    #[test]
    fn the_fingerprints_of_orbits_collide_as_seldom_as_uniform_ones() {
        // Of 2^13 uniform numbers with 18 bits, 128 pairs are expected to be equal, give or take 12.
        for size in [1, 2, 24, 720] {
            let found = collisions(1 << 13, size, 18, seal_orbit);
            assert!((80..=310).contains(&found), "{found} collisions in a group of {size}");
            assert!(size <= 2 || found <= 176, "{found} collisions in a group of {size}");
        }
        let least = |sums: &[u64]| seal_state(sums.iter().copied().min().unwrap());
        assert!(collisions(1 << 13, 720, 18, least) > 300 * 128);
    }

    #[test]
    fn the_fingerprint_of_an_orbit_is_the_documented_one() {
        assert_eq!(seal_orbit(&[1, 2, 3]), seal_orbit(&[3, 1, 2]));
        assert_eq!(seal_orbit(&[1, 2, 3]), 0x6b8e_745d_6d1c_18e7);
    }
}
