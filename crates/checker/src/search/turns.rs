//! Adding successors to the seen set in the order of the jobs, without waiting for each other.
//!
//! A worker leaves its claim here and goes on. Whoever brings the claim whose turn it is commits
//! that one and all that follow it without a gap.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::store::{SeenSet, StoreError, Ticket};

/// How often a worker looks for its answer before it sleeps. One is usually near.
const SPINS: u32 = 2000;

/// A batch's place in the order. Most jobs are one batch; one with too many successors is several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Turn {
    pub(super) job: u64,
    pub(super) batch: u64,
}

impl Turn {
    /// The turn after this one, which may be the last of its job.
    pub(super) fn next(self, is_last: bool) -> Turn {
        if is_last { Turn { job: self.job + 1, batch: 0 } } else { Turn { batch: self.batch + 1, ..self } }
    }
}

/// The successors of a batch that may be new.
pub(super) struct Claim {
    ticket: Ticket,
    /// Their indexes in the batch.
    candidates: Vec<u32>,
    /// A copy, so that a commit on another core does not draw the batch into that core's cache.
    fingerprints: Vec<u64>,
    /// The places in these two lists of all, and after the commit of those that are new.
    places: Vec<u32>,
    pub(super) is_last: bool,
}

impl Claim {
    /// For those of a batch's `fingerprints` whose indexes are `candidates`.
    pub(super) fn new(ticket: Ticket, fingerprints: &[u64], candidates: Vec<u32>, is_last: bool) -> Claim {
        let fingerprints = candidates.iter().map(|&index| fingerprints[index as usize]).collect();
        Claim { ticket, fingerprints, places: (0..candidates.len() as u32).collect(), candidates, is_last }
    }

    /// The indexes in the batch of the successors that the commit has found to be new.
    pub(super) fn into_new(self) -> Vec<u32> {
        self.places.into_iter().map(|place| self.candidates[place as usize]).collect()
    }
}

pub(super) enum Answer {
    Committed(Claim),
    NotYet,
    /// The search has ended.
    Never,
}

#[derive(Default)]
pub(super) struct Turns {
    claims: Mutex<Claims>,
    /// Counts the changes that a worker may be waiting for.
    changes: AtomicU64,
    changed: Condvar,
}

#[derive(Default)]
struct Claims {
    turn: Turn,
    waiting: BTreeMap<Turn, Claim>,
    committed: BTreeMap<Turn, Claim>,
    is_closed: bool,
}

impl Turns {
    pub(super) fn submit(&self, seen: &SeenSet, turn: Turn, claim: Claim) -> Result<(), StoreError> {
        let mut claims = self.claims.lock();
        claims.waiting.insert(turn, claim);
        // While a claim is being committed, the turn stays its own, so nobody else gets into the loop.
        while let turn = claims.turn
            && !claims.is_closed
            && let Some(mut claim) = claims.waiting.remove(&turn)
        {
            MutexGuard::unlocked(&mut claims, || {
                seen.commit(claim.ticket, &claim.fingerprints, &mut claim.places)
            })?;
            claims.turn = turn.next(claim.is_last);
            claims.committed.insert(turn, claim);
            self.announce();
        }
        Ok(())
    }

    pub(super) fn answer(&self, turn: Turn) -> Answer {
        self.claims.lock().answer(turn)
    }

    /// As [`Turns::answer`], once that is no longer [`Answer::NotYet`].
    pub(super) fn await_answer(&self, turn: Turn) -> Answer {
        let (mut claims, mut spins) = (self.claims.lock(), 0..SPINS);
        loop {
            match claims.answer(turn) {
                Answer::NotYet if spins.is_empty() => self.changed.wait(&mut claims),
                Answer::NotYet => {
                    let known = self.changes.load(Ordering::Relaxed);
                    MutexGuard::unlocked(&mut claims, || {
                        while self.changes.load(Ordering::Relaxed) == known && spins.next().is_some() {
                            std::hint::spin_loop();
                        }
                    });
                }
                answer => return answer,
            }
        }
    }

    pub(super) fn close(&self) {
        self.claims.lock().is_closed = true;
        self.announce();
    }

    fn announce(&self) {
        self.changes.fetch_add(1, Ordering::Relaxed);
        self.changed.notify_all();
    }
}

impl Claims {
    fn answer(&mut self, turn: Turn) -> Answer {
        match self.committed.remove(&turn) {
            _ if self.is_closed => Answer::Never,
            Some(claim) => Answer::Committed(claim),
            None => Answer::NotYet,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::{Budget, Storage};

    #[test]
    fn a_state_belongs_to_the_earliest_job_whatever_the_order_of_the_claims() {
        let folder = tempfile::tempdir().unwrap();
        let seen = SeenSet::new(&Storage::new(folder.path(), Budget::new(Some(64 << 20), 1))).unwrap();
        let turns = Turns::default();
        let submit = |(job, batch): (u64, u64), fingerprints: &[u64], is_last: bool| {
            let mut indexes = Vec::new();
            let ticket = seen.filter(fingerprints, &mut indexes);
            turns
                .submit(&seen, Turn { job, batch }, Claim::new(ticket, fingerprints, indexes, is_last))
                .unwrap();
        };
        let new = |job: u64, batch: u64| match turns.answer(Turn { job, batch }) {
            Answer::Committed(claim) => Some(claim.into_new()),
            Answer::NotYet | Answer::Never => None,
        };
        submit((2, 0), &[9, 8, 7, 6], true);
        submit((1, 0), &[7, 8], true);
        submit((0, 0), &[5], false);
        assert_eq!([new(0, 0), new(1, 0), new(2, 0)], [Some(vec![0]), None, None]);
        submit((0, 1), &[5, 7], true);
        assert_eq!([new(0, 1), new(1, 0), new(2, 0)], [Some(vec![1]), Some(vec![1]), Some(vec![0, 3])]);
        turns.close();
        assert!(matches!(turns.await_answer(Turn { job: 3, batch: 0 }), Answer::Never));
    }
}
