//! The fingerprints of a block's successors under a symmetry.

use crate::machine::Machine;
use crate::machine::state::EvaluationState;
use crate::machine::successors::Successors;

/// A repeat that a table of this size misses is only handled again.
const RECENT_SIBLINGS: usize = 128;

/// Stands for a fingerprint that is still to be found. No state has it.
const PENDING: u64 = 0;

/// Finds the repeats among the successors from `first` on, whose lanes end at `ends`, and then their
/// orbits unless those can wait. So far, equal siblings have equal hashes in place of fingerprints.
pub(super) fn finish_successors(machine: &mut Machine, first: usize, ends: &[usize]) {
    let Machine { state: EvaluationState { terms, out, .. }, program, .. } = machine;
    if !terms.has_orbits() {
        return;
    }
    let (width, mut recent, mut start) = (program.layout.variables, [(0, 0); RECENT_SIBLINGS], first);
    for &end in ends {
        for index in start..end {
            let hash = std::mem::replace(&mut out.fingerprints[index], PENDING);
            let (latest, sibling) =
                std::mem::replace(&mut recent[hash as usize % RECENT_SIBLINGS], (hash, index));
            if latest == hash && sibling >= start && out.state(sibling, width) == out.state(index, width) {
                out.infos[index].original = out.infos[sibling].original;
            }
        }
        start = end;
    }
    if !out.awaits_orbits {
        let mut out = std::mem::take(out);
        machine.find_orbits_from(first, &mut out, |_| true);
        machine.state.out = out;
    }
}

impl Machine {
    /// Completes the fingerprints that [`Successors::awaits_orbits`] has left out. Those that are not
    /// wanted are arbitrary afterwards.
    pub fn find_orbits(&mut self, successors: &mut Successors, is_wanted: impl Fn(usize) -> bool) {
        self.find_orbits_from(0, successors, is_wanted);
    }

    fn find_orbits_from(&mut self, first: usize, out: &mut Successors, is_wanted: impl Fn(usize) -> bool) {
        let (Some(orbits), width) = (self.state.terms.orbits(), self.program.layout.variables) else {
            return;
        };
        for index in first..out.len() {
            let original = out.original(index);
            out.fingerprints[index] = match out.fingerprints[index] {
                PENDING if !is_wanted(index) => u64::MAX,
                PENDING if original != index && is_wanted(original) => out.fingerprints[original],
                PENDING => orbits.fingerprint(&mut self.heap, out.state(index, width)),
                known => known,
            };
        }
    }
}
