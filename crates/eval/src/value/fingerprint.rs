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
#[inline(always)]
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
#[inline(always)]
pub(super) fn seal(object: Value, sum: u64) -> u64 {
    mix(sum.wrapping_add(if object.is(Tag::Set) { SET } else { FUNCTION }))
}

/// The fingerprint of a set or function that has one more term than the one with this fingerprint.
#[inline]
pub(super) fn with_term(fingerprint: u64, term: u64) -> u64 {
    const INVERSE: u64 = 0x153e_d04b_d89c_faf5;
    // Each step of `mix` is undone, the last one first.
    let x = (fingerprint ^ fingerprint >> 28 ^ fingerprint >> 56).wrapping_mul(INVERSE);
    let x = (x ^ x >> 32).wrapping_mul(INVERSE);
    mix((x ^ x >> 32).wrapping_add(term))
}

/// The fingerprint of a state, from the sum of its pairs. It is never 0.
#[inline]
pub(crate) fn seal_state(sum: u64) -> u64 {
    mix(sum).max(1)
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

    /// Whether a state can have the value.
    #[inline(always)]
    pub(crate) fn is_storable(&self, value: Value) -> bool {
        value != Value::UNSET && !self.holds_symbolic(value)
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
        self.keep_fingerprint(object, fingerprint);
        fingerprint
    }

    #[inline]
    pub(super) fn keep_fingerprint(&mut self, object: Value, fingerprint: u64) {
        self.table.set(object, HeaderField::FingerprintLow, fingerprint as u32);
        self.table.set(object, HeaderField::FingerprintHigh, (fingerprint >> 32) as u32);
    }
}
