//! The terms of a state's fingerprint, which its successors share for the variables that they keep.

use super::{Changes, Lanes};
use crate::Program;
use crate::value::{Heap, Symmetry, Value, fingerprint};

/// Under a large symmetry, the terms of fewer states are held than a block has lanes.
const MAX_TERMS: usize = 1 << 17;

pub(super) struct Terms {
    /// The hash of each variable's name.
    keys: Vec<u64>,
    pub(super) symmetry: Option<Symmetry>,
    /// For each lane and variable, a term for each permutation of the symmetry.
    terms: Vec<u64>,
    sums: Vec<u64>,
    scratch: Vec<u64>,
}

/// The index of a variable whose value no state can have.
pub(super) struct Unfit(pub(super) usize);

impl Terms {
    pub(super) fn new(program: &Program) -> Terms {
        let symmetry = program.symmetry.clone();
        let images = symmetry.as_ref().map_or(1, Symmetry::size);
        let keys: Vec<u64> =
            program.variables.iter().map(|variable| fingerprint::text(&variable.name)).collect();
        let lanes = (MAX_TERMS / (keys.len() * images).max(1)).clamp(1, Lanes::COUNT);
        Terms {
            terms: vec![0; lanes * keys.len() * images],
            sums: vec![0; lanes * images],
            scratch: vec![0; images],
            keys,
            symmetry,
        }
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
        let Terms { keys, symmetry, terms, sums, scratch } = self;
        let (variables, images) = (keys.iter().zip(state), scratch.len());
        let terms = &mut terms[lane * keys.len() * images..];
        let Some(symmetry) = symmetry else {
            let mut sum = 0u64;
            for ((&key, &value), term) in variables.zip(terms) {
                *term = fingerprint::pair(key, heap.fingerprint(value));
                sum = sum.wrapping_add(*term);
            }
            sums[lane] = sum;
            return fingerprint::seal_state(sum);
        };
        let sums = &mut sums[lane * images..][..images];
        sums.fill(0);
        for ((&key, &value), terms) in variables.zip(terms.chunks_exact_mut(images)) {
            symmetry.zip(heap, value, terms, |term, image| *term = fingerprint::pair(key, image));
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = sum.wrapping_add(*term));
        }
        least(sums)
    }

    /// Turns `row`, which holds the lane's state, into a successor, and returns its fingerprint.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        heap: &mut Heap,
        lane: usize,
        row: &mut [Value],
        assigned: impl Iterator<Item = (usize, Value)>,
    ) -> Result<(u64, Changes), Unfit> {
        let Terms { keys, symmetry, terms, sums, scratch } = self;
        let Some(symmetry) = symmetry else {
            let (mut sum, terms) = (sums[lane], &terms[lane * keys.len()..]);
            let changes = assign(heap, row, assigned, |heap, index, new| {
                let term = fingerprint::pair(keys[index], heap.fingerprint(new));
                sum = sum.wrapping_sub(terms[index]).wrapping_add(term);
            })?;
            return Ok((fingerprint::seal_state(sum), changes));
        };
        let images = scratch.len();
        scratch.copy_from_slice(&sums[lane * images..][..images]);
        let changes = assign(heap, row, assigned, |heap, index, new| {
            let (key, old_terms) = (keys[index], &terms[(lane * keys.len() + index) * images..]);
            scratch.iter_mut().zip(old_terms).for_each(|(sum, term)| *sum = sum.wrapping_sub(*term));
            symmetry
                .zip(heap, new, scratch, |sum, image| *sum = sum.wrapping_add(fingerprint::pair(key, image)));
        })?;
        Ok((least(scratch), changes))
    }

    /// The fingerprint of a state with this view.
    #[inline]
    pub(super) fn of_view(&mut self, heap: &mut Heap, view: Value) -> u64 {
        match &mut self.symmetry {
            Some(symmetry) => symmetry.zip(heap, view, &mut self.scratch, |sum, image| *sum = image),
            None => self.scratch[0] = heap.fingerprint(view),
        }
        least(&self.scratch)
    }
}

/// Calls `changed` for each variable that gets another value.
#[inline(always)]
fn assign(
    heap: &mut Heap,
    row: &mut [Value],
    assigned: impl Iterator<Item = (usize, Value)>,
    mut changed: impl FnMut(&mut Heap, usize, Value),
) -> Result<Changes, Unfit> {
    let mut changes = 0;
    for (index, new) in assigned {
        if new == std::mem::replace(&mut row[index], new) {
            continue;
        }
        if new == Value::UNSET || heap.holds_symbolic(new) {
            return Err(Unfit(index));
        }
        changes |= 1 << index.min(63);
        changed(heap, index, new);
    }
    Ok(Changes(changes))
}

/// All states of an orbit have the same sums, in some order.
#[inline]
fn least(sums: &[u64]) -> u64 {
    fingerprint::seal_state(sums.iter().copied().min().unwrap_or_default())
}
