//! The driver for `-dfid`: depth-first search with iterative deepening, on one thread.
//!
//! Each round walks down from the initial states, one level deeper than the last, and checks the
//! successors of the states at its bottom. It follows only the steps by which states were first
//! found, which the trace log has, so it reaches each state once and by a shortest behavior. No
//! state is stored but the initial ones and those on the way down.

use std::ops::Range;
use std::time::Duration;

use tlacheck_eval::{Bindings, Check, Machine, Registers, Segment, Value};
use tlacheck_syntax::Diagnostic;

use super::job::{Job, Work};
use super::leader::{Driver, Start, lead};
use super::stages::Stages;
use super::state::{Halt, SearchState};
use super::stores::Stores;
use crate::event::{Cutoff, Failure, Summary};
use crate::replay::{Reached, Replay};
use crate::run::Run;
use crate::store::{NO_PARENT, QueueEntry, SeenSet};

const STATES_IN_JOB: u64 = 256;
const BATCH_SUCCESSORS: usize = 4096;

/// Checks the behaviors of up to `limit` states.
pub(crate) fn iterative_deepening(run: &Run<'_>, limit: u64) -> Summary {
    if let Some(property) = run.program.temporal.properties.first() {
        let message = format!("A depth-first search cannot check the temporal property {}.", property.name);
        let help = "Leave out -dfid, or take the property out of the configuration.";
        return Summary::failed(Failure::Model(Diagnostic::error(message).help(help)));
    }
    let constraints = [Check::Constraint, Check::ActionConstraint];
    if run.program.is_reduced() && constraints.into_iter().any(|check| run.program.changes_with_time(check)) {
        let error = Diagnostic::error(
            "-dfid takes each step many times. Under SYMMETRY or VIEW, a constraint that reads a count or a \
             register could let it take another step than the first time.",
        );
        return Summary::failed(Failure::Model(error.help("Leave out -dfid.")));
    }
    let search = || {
        let stores = &Stores::new(run)?;
        let mut driver = DeepeningDriver {
            run,
            stores,
            seen: SeenSet::new(&stores.storage, 1, 0)?,
            machine: run.worker_machine(None),
            stages: Stages::new(run, stores, 0, BATCH_SUCCESSORS),
            descent: Descent::new(run, stores),
            limit,
        };
        Ok(lead(run, stores, Start::afresh(run), &mut driver))
    };
    search().unwrap_or_else(Summary::failed)
}

struct DeepeningDriver<'r> {
    run: &'r Run<'r>,
    /// Its frontier holds the initial states, and is read once for each depth.
    stores: &'r Stores,
    seen: SeenSet,
    machine: Machine,
    stages: Stages<'r>,
    descent: Descent<'r>,
    limit: u64,
}

impl Driver for DeepeningDriver<'_> {
    /// Does one job.
    fn advance(&mut self, state: &mut SearchState, _until: Duration) -> Result<(), Failure> {
        let DeepeningDriver { run, stores, .. } = *self;
        let (parts, size) = (state.parts_left(), if run.is_stepwise() { 1 } else { STATES_IN_JOB });
        let (count, work) = if parts.is_empty() {
            let (level, ids) = state.rest_of_level();
            if level >= self.limit {
                state.halt = Some(Halt::Cut(Cutoff::DepthLimit));
                return Ok(());
            }
            let count = size.min(ids.end - ids.start);
            let segment = self.descent.reach(ids.start..ids.start + count)?;
            if ids.start + count == ids.end {
                self.descent.rewind(state.tally.initial.distinct)?;
            }
            (count, Work::Expand(vec![QueueEntry { first_id: ids.start, level, segment }]))
        } else {
            (size.min(parts.end - parts.start), Work::Enumerate)
        };
        let job = Job { items: state.take_items(count), work, context: state.job_context(run) };
        let entry_end = |ids: Range<u64>| ids.start + STATES_IN_JOB;
        let entry_end = (!parts.is_empty()).then_some(&entry_end as _);
        self.machine.trim();
        self.stages.run_alone(&mut self.machine, &job, &self.seen, entry_end, &mut |report| {
            state.receive(run, stores, report);
            !state.is_halted()
        })
    }

    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    fn path(&mut self, id: u64) -> Result<Vec<u64>, Failure> {
        self.stores.path(id)
    }

    fn registers(&mut self) -> Result<Vec<Registers>, Failure> {
        Ok(vec![self.machine.registers()])
    }
}

/// The way down to a state.
struct Descent<'r> {
    stores: &'r Stores,
    replay: Replay<'r>,
    width: usize,
    /// The states on the way, each with its id. Ids grow with the level.
    stack: Vec<(u64, Reached)>,
    /// The initial states that were last taken from the queue, and the id after them.
    roots: Option<Segment>,
    roots_end: u64,
    /// The variables of those, once they are needed.
    root_cells: Vec<Value>,
}

impl<'r> Descent<'r> {
    fn new(run: &'r Run<'r>, stores: &'r Stores) -> Descent<'r> {
        let (stack, root_cells) = Default::default();
        let width = run.program.variables.len();
        Descent { stores, replay: Replay::new(run), width, stack, roots: None, roots_end: 0, root_cells }
    }

    /// The states with these ids, which must come after those of the last call in this round.
    fn reach(&mut self, ids: Range<u64>) -> Result<Segment, Failure> {
        self.replay.machine.host.printed.clear();
        if self.replay.machine.trim() {
            self.stack.clear();
            self.root_cells.clear();
        }
        let mut cells = Vec::new();
        for id in ids.clone() {
            for (id, fingerprint) in self.back_up(id)?.into_iter().rev() {
                let next = self.step(id, fingerprint)?;
                self.stack.push((id, next));
            }
            cells.extend(self.stack.last().into_iter().flat_map(|(_, reached)| &reached.state));
        }
        Ok(self.replay.machine.encode((ids.end - ids.start) as usize, &cells))
    }

    /// Goes up to the nearest ancestor of a state. Returns the ids and fingerprints below that,
    /// the lowest first.
    fn back_up(&mut self, mut id: u64) -> Result<Vec<(u64, u64)>, Failure> {
        let mut below = Vec::new();
        while id != NO_PARENT {
            if let Ok(place) = self.stack.binary_search_by_key(&id, |entry| entry.0) {
                self.stack.truncate(place + 1);
                return Ok(below);
            }
            let (fingerprint, parent) = self.stores.log.get(id)?.ok_or_else(lost_states)?;
            below.push((id, fingerprint));
            id = parent;
        }
        self.stack.clear();
        Ok(below)
    }

    fn step(&mut self, id: u64, fingerprint: u64) -> Result<Reached, Failure> {
        let Some((_, last)) = self.stack.last() else { return self.root(id) };
        if self.replay.machine.program().reads_history() {
            self.replay.machine.host.history = self.history();
        }
        self.replay.successors(last, fingerprint).into_iter().next().ok_or_else(|| {
            let error = Diagnostic::error(
                "A depth-first search takes each step many times, and one of them is no longer possible.",
            );
            Failure::Model(error.help("Leave out -dfid if actions depend on registers or on the clock."))
        })
    }

    fn root(&mut self, id: u64) -> Result<Reached, Failure> {
        while self.roots_end <= id {
            self.rotate_roots()?;
        }
        let roots = self.roots.as_ref().ok_or_else(lost_states)?;
        if self.root_cells.is_empty() {
            let decoded = self.replay.machine.decode(roots, &mut self.root_cells);
            decoded.map_err(|error| Failure::System(error.message))?;
        }
        let index = (id + u64::from(roots.states) - self.roots_end) as usize;
        Ok(Reached {
            state: self.root_cells[index * self.width..][..self.width].to_vec(),
            level: 1,
            action: None,
        })
    }

    /// Takes the next initial states, and queues them again for the next round.
    fn rotate_roots(&mut self) -> Result<(), Failure> {
        let roots = self.stores.frontier.lock().pop_oldest()?.ok_or_else(lost_states)?;
        self.roots_end = roots.end_id();
        self.roots = Some(roots.segment.clone());
        self.root_cells.clear();
        Ok(self.stores.push([roots])?)
    }

    /// Prepares for the next round.
    fn rewind(&mut self, initial_states: u64) -> Result<(), Failure> {
        while self.roots_end < initial_states {
            self.rotate_roots()?;
        }
        self.roots_end = 0;
        self.stack.clear();
        Ok(())
    }

    fn history(&self) -> Vec<Bindings> {
        self.stack.iter().map(|(_, reached)| self.replay.machine.bindings(&reached.state)).collect()
    }
}

fn lost_states() -> Failure {
    Failure::internal("a depth-first search has lost states")
}
