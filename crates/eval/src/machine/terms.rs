//! The terms whose sum is the fingerprint of a state, one for each variable.
//!
//! A successor reuses the terms of the variables that it does not change.

use super::lanes::Lanes;
use super::successors::Changes;
use crate::Program;
use crate::value::{Heap, Symmetry, Value, fingerprint};

/// Under a large symmetry, the terms of fewer states are held than a block has lanes.
const MAX_TERMS: usize = 1 << 17;

/// About this many terms are kept for values that come up again.
const KEPT_TERMS: usize = 1 << 13;

pub(super) struct FingerprintTerms {
    /// The hash of each variable's name.
    keys: Vec<u64>,
    images: Option<SymmetryTerms>,
    /// For each lane and variable, a term for each permutation of the symmetry.
    terms: Vec<u64>,
    sums: Vec<u64>,
    scratch: Vec<u64>,
}

/// A symmetry, with the terms that some values of variables have under its permutations.
struct SymmetryTerms {
    symmetry: Symmetry,
    is_format_1: bool,
    /// The variable and the value of each row.
    owners: Vec<(u32, Value)>,
    rows: Vec<u64>,
}

impl SymmetryTerms {
    fn new(symmetry: Symmetry, is_format_1: bool) -> SymmetryTerms {
        let count = (KEPT_TERMS / symmetry.size()).next_power_of_two();
        SymmetryTerms {
            owners: vec![Default::default(); count],
            rows: vec![0; count * symmetry.size()],
            symmetry,
            is_format_1,
        }
    }

    #[inline(always)]
    fn terms(&mut self, heap: &mut Heap, variable: usize, key: u64, value: Value) -> &[u64] {
        let hash =
            (u64::from(value.bits()).wrapping_mul(fingerprint::GOLDEN).wrapping_add(key) >> 40) as usize;
        let (place, size) = (hash & (self.owners.len() - 1), self.symmetry.size());
        let row = &mut self.rows[place * size..][..size];
        if std::mem::replace(&mut self.owners[place], (variable as u32, value)) != (variable as u32, value) {
            self.symmetry.zip(heap, value, row, |term, image| *term = fingerprint::pair(key, image));
        }
        row
    }

    /// The fingerprint of a state with these sums under the permutations.
    #[inline(always)]
    fn seal(&self, sums: &[u64]) -> u64 {
        match self.is_format_1 {
            true => fingerprint::seal_state(sums.iter().copied().min().unwrap_or_default()),
            false => fingerprint::seal_orbit(sums),
        }
    }
}

/// The index of a variable whose value no state can have.
pub(super) struct UnstorableVariable(pub(super) usize);

impl FingerprintTerms {
    pub(super) fn new(program: &Program) -> FingerprintTerms {
        let symmetry = program.symmetry.clone();
        let size = symmetry.as_ref().map_or(1, Symmetry::size);
        let keys: Vec<u64> =
            program.variables.iter().map(|variable| fingerprint::text(&variable.name)).collect();
        let lanes = (MAX_TERMS / (keys.len() * size).max(1)).clamp(1, Lanes::COUNT);
        FingerprintTerms {
            terms: vec![0; lanes * keys.len() * size],
            sums: vec![0; lanes * size],
            scratch: vec![0; size],
            keys,
            images: symmetry
                .map(|symmetry| SymmetryTerms::new(symmetry, program.settings.format_1_fingerprints)),
        }
    }

    #[inline]
    pub(super) fn symmetry(&self) -> Option<&Symmetry> {
        self.images.as_ref().map(|images| &images.symmetry)
    }

    /// How many states it can hold.
    pub(super) fn lanes(&self) -> usize {
        self.sums.len() / self.scratch.len()
    }

    /// Makes the state of each of the first `lanes` one without variables.
    pub(super) fn clear(&mut self, lanes: usize) {
        self.terms[..lanes * self.keys.len() * self.scratch.len()].fill(0);
        self.sums[..lanes * self.scratch.len()].fill(0);
    }

    /// Keeps the terms of a state, and returns its fingerprint.
    #[inline]
    pub(super) fn split(&mut self, heap: &mut Heap, lane: usize, state: &[Value]) -> u64 {
        let FingerprintTerms { keys, images, terms, sums, scratch } = self;
        let (variables, size) = (keys.iter().zip(state), scratch.len());
        let terms = &mut terms[lane * keys.len() * size..];
        let Some(images) = images else {
            let mut sum = 0u64;
            for ((&key, &value), term) in variables.zip(terms) {
                *term = fingerprint::pair(key, heap.fingerprint(value));
                sum = sum.wrapping_add(*term);
            }
            sums[lane] = sum;
            return fingerprint::seal_state(sum);
        };
        let sums = &mut sums[lane * size..][..size];
        sums.fill(0);
        for ((index, (&key, &value)), terms) in variables.enumerate().zip(terms.chunks_exact_mut(size)) {
            for ((sum, term), &found) in sums.iter_mut().zip(terms).zip(images.terms(heap, index, key, value))
            {
                (*sum, *term) = (sum.wrapping_add(found), found);
            }
        }
        images.seal(sums)
    }

    /// Turns `row`, which holds the lane's state, into a successor, and returns its fingerprint.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        heap: &mut Heap,
        lane: usize,
        row: &mut [Value],
        assigned: impl Iterator<Item = (usize, Value)>,
    ) -> Result<(u64, Changes), UnstorableVariable> {
        let FingerprintTerms { keys, images, terms, sums, scratch } = self;
        let Some(images) = images else {
            let (mut sum, terms) = (sums[lane], &terms[lane * keys.len()..]);
            let changes = assign(heap, row, assigned, |heap, index, new| {
                let term = fingerprint::pair(keys[index], heap.fingerprint(new));
                sum = sum.wrapping_sub(terms[index]).wrapping_add(term);
            })?;
            return Ok((fingerprint::seal_state(sum), changes));
        };
        let size = scratch.len();
        scratch.copy_from_slice(&sums[lane * size..][..size]);
        let changes = assign(heap, row, assigned, |heap, index, value| {
            let (old, new) =
                (&terms[(lane * keys.len() + index) * size..], images.terms(heap, index, keys[index], value));
            for ((sum, &old), &new) in scratch.iter_mut().zip(old).zip(new) {
                *sum = sum.wrapping_sub(old).wrapping_add(new);
            }
        })?;
        Ok((images.seal(scratch), changes))
    }

    /// Without a symmetry, a variable's key and its term in each lane.
    #[inline(always)]
    pub(super) fn of_variable(&self, variable: usize) -> (u64, impl Fn(usize) -> u64) {
        let (terms, width) = (&self.terms[variable..], self.keys.len());
        (self.keys[variable], move |lane| terms[lane * width])
    }

    /// Without a symmetry, the fingerprint of a state whose sum differs by so much from the lane's.
    #[inline(always)]
    pub(super) fn seal(&self, lane: usize, difference: u64) -> u64 {
        fingerprint::seal_state(self.sums[lane].wrapping_add(difference))
    }

    /// The fingerprint of a state with this view.
    #[inline]
    pub(super) fn of_view(&mut self, heap: &mut Heap, view: Value) -> u64 {
        let Some(images) = &mut self.images else { return fingerprint::seal_state(heap.fingerprint(view)) };
        images.symmetry.zip(heap, view, &mut self.scratch, |sum, image| *sum = image);
        images.seal(&self.scratch)
    }
}

/// Calls `changed` for each variable that gets another value.
#[inline(always)]
fn assign(
    heap: &mut Heap,
    row: &mut [Value],
    assigned: impl Iterator<Item = (usize, Value)>,
    mut changed: impl FnMut(&mut Heap, usize, Value),
) -> Result<Changes, UnstorableVariable> {
    let mut changes = Changes::NONE;
    for (index, new) in assigned {
        if new == std::mem::replace(&mut row[index], new) {
            continue;
        }
        if new == Value::UNSET || heap.holds_symbolic(new) {
            return Err(UnstorableVariable(index));
        }
        changes.add(index);
        changed(heap, index, new);
    }
    Ok(changes)
}
