//! A long stretch of narrow levels, which the leader searches alone.
//!
//! A level takes several round trips in the dataflow, and a narrow one has no work to spread. So the
//! leader gathers all fingerprints in a seen set of its own, until a level is wide again.

use std::ops::Range;

use tlacheck_checker::event::Failure;
use tlacheck_checker::run::Run;
use tlacheck_checker::search::{Job, SearchState, Stages, Stores};
use tlacheck_checker::store::SeenSet;
use tlacheck_eval::Machine;

/// The most states of a narrow level.
const NARROW_WIDTH: u64 = 32;

/// Before this many narrow levels in a row, gathering could cost more than it saves.
const SHORTEST_STRETCH: u64 = 1024;

/// The most fingerprints that are gathered.
const MOST_GATHERED: u64 = 1 << 20;

/// The most states in an entry of the frontier, so that a wide level can be cut into jobs.
const ENTRY_STATES: u64 = 512;

#[derive(Default)]
pub(super) struct NarrowStretch {
    levels: u64,
    /// While the leader is alone, it has all fingerprints. The shards then lack the newest.
    pub(super) seen: Option<SeenSet>,
}

impl NarrowStretch {
    /// Counts the level that comes next, and says whether it is narrow.
    pub(super) fn goes_on(&mut self, state: &mut SearchState) -> bool {
        let is_narrow = state.parts_left().is_empty() && {
            let (_, left) = state.rest_of_level();
            left.end - left.start == state.level_width() && state.level_width() <= NARROW_WIDTH
        };
        self.levels = if is_narrow { self.levels + 1 } else { 0 };
        is_narrow
    }

    /// The leader's own shard stays, so the gathered set must leave it little of the budget to take.
    pub(super) fn is_worth_gathering(&self, run: &Run<'_>, state: &SearchState) -> bool {
        self.levels > SHORTEST_STRETCH && state.distinct() <= MOST_GATHERED.min(run.budget.seen as u64 / 256)
    }
}

/// Does the next level. All of it must be in the leader's frontier.
pub(super) fn expand_alone<'r>(
    (run, stores): (&'r Run<'r>, &Stores),
    (stages, machine): (&mut Stages<'r>, &mut Machine),
    seen: &SeenSet,
    state: &mut SearchState,
) -> Result<(), Failure> {
    let (_, ids) = state.rest_of_level();
    let job = Job::of_states(run, stores.take(u64::MAX, ids.end)?, state.job_context(run));
    if job.items.start != state.items_taken() || job.items.end - job.items.start != ids.end - ids.start {
        return Err(Failure::internal("a frontier has lost states"));
    }
    machine.trim();
    stages.run_alone(
        machine,
        &job,
        seen,
        Some(&|ids: Range<u64>| ids.start + ENTRY_STATES),
        &mut |report| {
            state.receive(run, stores, report);
            !state.is_halted()
        },
    )?;
    state.take_reported_items();
    Ok(())
}
