//! The terms whose sum is the fingerprint of a state, one for each variable.
//!
//! A successor reuses the terms of the variables that it does not change.

use super::lanes::Lanes;
use super::successors::Changes;
use crate::Program;
use crate::value::{Heap, OrbitHasher, Permutation, Value, fingerprint};

pub(super) struct FingerprintTerms {
    method: Method,
    /// The hash of each variable's name, if the variable has a term.
    keys: Vec<Option<u64>>,
    /// For each lane, a term for each variable.
    terms: Vec<u64>,
    sums: [u64; Lanes::COUNT],
}

enum Method {
    None,
    Sum,
    Orbit(Box<OrbitHasher>),
    /// The fingerprint is that of a view, which is evaluated once the state is complete.
    View(Option<Box<OrbitHasher>>),
}

/// The index of a variable whose value no state can have.
pub(super) struct UnstorableVariable(pub(super) usize);

impl FingerprintTerms {
    pub(super) fn new(program: &Program, heap: &Heap) -> FingerprintTerms {
        let key = |(index, name): (usize, &str)| program.is_viewed(index).then(|| fingerprint::text(name));
        let keys: Vec<Option<u64>> =
            program.variables.iter().map(|it| &*it.name).enumerate().map(key).collect();
        let orbits = |keys: &[(usize, u64)]| {
            let is_format_1 = program.settings.format_1_fingerprints;
            program.symmetry.as_ref().map(|group| Box::new(OrbitHasher::new(heap, group, keys, is_format_1)))
        };
        let counted: Vec<_> =
            keys.iter().enumerate().filter_map(|(index, &key)| Some((index, key?))).collect();
        let method = match program.evaluated_view() {
            Some(_) => Method::View(orbits(&[(0, 0)])),
            None => orbits(&counted).map_or(Method::Sum, Method::Orbit),
        };
        let keys = keys.into_iter().map(|key| key.filter(|_| matches!(method, Method::Sum))).collect();
        FingerprintTerms {
            method,
            keys,
            terms: vec![0; Lanes::COUNT * program.variables.len()],
            sums: [0; Lanes::COUNT],
        }
    }

    /// From now on, no variable has a term.
    pub(super) fn skip(&mut self) {
        self.method = Method::None;
        self.keys.fill(None);
    }

    pub(super) fn is_skipped(&self) -> bool {
        matches!(self.method, Method::None)
    }

    #[inline]
    pub(super) fn needs_view(&self) -> bool {
        matches!(self.method, Method::View(_))
    }

    pub(super) fn bytes(&self) -> usize {
        match &self.method {
            Method::Orbit(orbits) | Method::View(Some(orbits)) => orbits.bytes(),
            Method::None | Method::Sum | Method::View(None) => 0,
        }
    }

    #[inline]
    pub(super) fn has_orbits(&self) -> bool {
        matches!(self.method, Method::Orbit(_))
    }

    /// What gives the fingerprint of a whole state, if that is not the sum of these terms.
    #[inline]
    pub(super) fn orbits(&mut self) -> Option<&mut OrbitHasher> {
        if let Method::Orbit(orbits) = &mut self.method { Some(orbits) } else { None }
    }

    /// Makes the state of each of the first `lanes` one without variables.
    pub(super) fn clear(&mut self, lanes: usize) {
        self.terms[..lanes * self.keys.len()].fill(0);
        self.sums[..lanes].fill(0);
    }

    /// Keeps the terms of a state.
    #[inline]
    pub(super) fn split(&mut self, heap: &mut Heap, lane: usize, state: &[Value]) {
        let (terms, mut sum) = (&mut self.terms[lane * self.keys.len()..], 0u64);
        for ((key, &value), term) in self.keys.iter().zip(state).zip(terms) {
            if let Some(key) = *key {
                *term = fingerprint::pair(key, heap.fingerprint(value));
                sum = sum.wrapping_add(*term);
            }
        }
        self.sums[lane] = sum;
    }

    /// The fingerprint of the state that has been split into lane 0, unless a view is evaluated.
    #[inline]
    pub(super) fn of_state(&mut self, heap: &mut Heap, state: &[Value]) -> u64 {
        let sum = self.sums[0];
        self.orbits().map_or_else(|| fingerprint::seal_state(sum), |orbits| orbits.fingerprint(heap, state))
    }

    /// The fingerprint that a state has without view and symmetry.
    pub(super) fn of_all_variables(program: &Program, heap: &mut Heap, state: &[Value]) -> u64 {
        let keys = program.variables.iter().map(|variable| fingerprint::text(&variable.name));
        let terms = keys.zip(state).map(|(key, &value)| fingerprint::pair(key, heap.fingerprint(value)));
        fingerprint::seal_state(terms.fold(0, u64::wrapping_add))
    }

    /// Turns `row`, which holds the state of lane 0, into a successor, and returns its fingerprint.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        heap: &mut Heap,
        row: &mut [Value],
        assigned: impl Iterator<Item = (usize, Value)>,
    ) -> Result<(u64, Changes), UnstorableVariable> {
        let (mut sum, mut changes) = (self.sums[0], Changes::NONE);
        for (index, new) in assigned {
            if new == std::mem::replace(&mut row[index], new) {
                continue;
            }
            if !heap.is_storable(new) {
                return Err(UnstorableVariable(index));
            }
            changes.add(index);
            if let Some(key) = self.keys[index] {
                let term = fingerprint::pair(key, heap.fingerprint(new));
                sum = sum.wrapping_sub(self.terms[index]).wrapping_add(term);
            }
        }
        let of_orbit = self.orbits().map(|orbits| orbits.fingerprint(heap, row));
        Ok((of_orbit.unwrap_or_else(|| fingerprint::seal_state(sum)), changes))
    }

    /// A variable's key, if it has a term, and that term in each lane.
    #[inline(always)]
    pub(super) fn of_variable(&self, variable: usize) -> (Option<u64>, impl Fn(usize) -> u64) {
        let (terms, width) = (&self.terms[variable..], self.keys.len());
        (self.keys[variable], move |lane| terms[lane * width])
    }

    /// The fingerprint of a state whose sum differs by so much from the lane's.
    #[inline(always)]
    pub(super) fn seal(&self, lane: usize, difference: u64) -> u64 {
        fingerprint::seal_state(self.sums[lane % Lanes::COUNT].wrapping_add(difference))
    }

    /// The fingerprint of a state with this view.
    #[inline]
    pub(super) fn of_view(&mut self, heap: &mut Heap, view: Value) -> u64 {
        match &mut self.method {
            Method::View(Some(orbits)) => orbits.view_fingerprint(heap, view),
            _ => fingerprint::seal_state(heap.fingerprint(view)),
        }
    }

    /// See [`OrbitHasher::latest_permutation`].
    pub(super) fn latest_permutation(&mut self, heap: &mut Heap) -> Permutation {
        match &mut self.method {
            Method::Orbit(orbits) | Method::View(Some(orbits)) => orbits.latest_permutation(heap),
            Method::None | Method::Sum | Method::View(None) => Permutation::new(),
        }
    }
}
