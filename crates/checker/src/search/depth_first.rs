//! Depth-first search with iterative deepening, on one thread.
//!
//! Each round walks down from the initial states, one level deeper than the last, and checks the
//! successors of the states at its bottom. It follows only the steps by which states were first
//! found, which the trace log has, so it reaches each state once and by a shortest behavior. No
//! state is stored but the initial ones and those on the way down.

use std::ops::Range;

use tlacheck_eval::{Bindings, Machine, Segment, Successors, Value};
use tlacheck_syntax::Diagnostic;

use super::ledger::{Entry, Halt, Ledger};
use crate::announce::Findings;
use crate::batch::Batch;
use crate::event::{Cutoff, Event, Failure, Summary, Verdict};
use crate::record::Journal;
use crate::replay::{Reached, Replay};
use crate::run::Run;
use crate::store::{NO_PARENT, SeenSet, Storage};
use crate::timer::Duties;

/// How many states are expanded together, and how many successors are looked up together.
const CHUNK: usize = 256;

/// Checks the behaviors of up to `limit` states.
pub(crate) fn depth_first(run: &Run<'_>, limit: u64) -> Summary {
    if let Some(property) = run.program.temporal.properties.first() {
        let message = format!("A depth-first search cannot check the temporal property {}.", property.name);
        let help = "Leave out -dfid, or take the property out of the configuration.";
        return Summary::failed(Failure::Model(Diagnostic::error(message).help(help)));
    }
    let mut search = match Search::open(run) {
        Ok(search) => search,
        Err(failure) => return Summary::failed(failure),
    };
    let mut machine = run.machine();
    let verdict = search.deepen(&mut machine, limit).map_or_else(Halt::verdict, |()| Verdict::Passed);
    let Search { ledger, findings, .. } = search;
    machine.host.statistics = ledger.statistics();
    let verdict = run.final_verdict(verdict, &mut machine, &ledger.tally, findings.counterexample());
    run.summary(verdict, &ledger.tally, &ledger.levels)
}

struct Search<'r> {
    run: &'r Run<'r>,
    /// Its queue holds the initial states, and turns once in each round.
    ledger: Ledger,
    seen: SeenSet,
    batch: Batch<'r>,
    descent: Descent<'r>,
    findings: Findings<'r>,
    duties: Duties,
    /// One if the spec can see the order of evaluation.
    chunk: usize,
}

impl<'r> Search<'r> {
    fn open(run: &'r Run<'r>) -> Result<Search<'r>, Failure> {
        let storage = Storage::new(&run.options.runs_folder, run.budget);
        Ok(Search {
            run,
            seen: SeenSet::new(&storage)?,
            ledger: Ledger::open(run, storage, Journal::new(run))?,
            batch: Batch::new(run),
            descent: Descent::new(run),
            findings: Findings::new(run),
            duties: Duties::new(run),
            chunk: if run.program.is_order_sensitive() { 1 } else { CHUNK },
        })
    }

    fn deepen(&mut self, machine: &mut Machine, limit: u64) -> Result<(), Halt> {
        self.enumerate(machine)?;
        let (mut first, mut level) = (0, 1);
        while let Some(&count) = self.ledger.levels.get(level as usize - 1) {
            if level >= limit {
                return Err(Halt::Cut(Cutoff::DepthLimit));
            }
            for start in (first..first + count).step_by(self.chunk) {
                self.expand(machine, start..(first + count).min(start + self.chunk as u64), level)?;
            }
            self.descent.rewind(&mut self.ledger)?;
            (first, level) = (first + count, level + 1);
        }
        Ok(())
    }

    fn enumerate(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        self.run.send(Event::ComputingInitialStates);
        let parts = self.run.program.initial_parts();
        for first in (0..parts).step_by(CHUNK) {
            machine.trim();
            self.batch.begin_initial();
            let (mut states, mut settled) = (Successors::default(), Ok(()));
            let range = first..parts.min(first + CHUNK as u64);
            let outcome = machine.initial_states(range, self.chunk, &mut states, &mut |machine, states| {
                std::mem::swap(&mut self.batch.successors, states);
                settled = self.settle(machine, 1);
                settled.is_ok()
            });
            settled?;
            self.batch.successors = states;
            outcome.unwrap_or_else(|error| self.batch.fail(error));
            self.settle(machine, 1)?;
        }
        self.run.announce_initial_states(self.ledger.tally.initial);
        Ok(())
    }

    /// Walks down to the states with these ids, and checks their successors.
    fn expand(&mut self, machine: &mut Machine, ids: Range<u64>, level: u64) -> Result<(), Halt> {
        let parents = self.descent.reach(&mut self.ledger, ids.clone())?;
        machine.trim();
        if self.run.program.reads_history() {
            machine.host.history = self.descent.history();
        }
        self.batch.begin(machine, &[parents], ids.start, level);
        loop {
            self.batch.expand(machine, 16 * CHUNK);
            let is_last = self.batch.next_parent().is_none();
            self.settle(machine, level + 1)?;
            if is_last {
                return Ok(());
            }
        }
    }

    /// Finds the new ones among the batch's successors, checks them, and reports the result.
    fn settle(&mut self, machine: &mut Machine, level: u64) -> Result<(), Halt> {
        let Search { run, ledger, seen, batch, .. } = self;
        machine.host.statistics = ledger.statistics();
        batch.records_graph = ledger.records_graph(run);
        let mut new = Vec::new();
        let ticket = seen.filter(&batch.successors.fingerprints, &mut new);
        batch.screen(machine, &mut new);
        seen.commit(ticket, &batch.successors.fingerprints, &mut new).map_err(Failure::from)?;
        let harvest = batch.examine(machine, &new);
        let segments = batch.segments(machine, if level == 1 { harvest.links.len() } else { 0 }, CHUNK);
        ledger.enter(run, Entry { harvest, segments, level })?;
        ledger.report(&mut self.findings)?;
        ledger.halt.clone().map_or(Ok(()), Err)?;
        self.duties.attend(run, machine, &ledger.tally, ledger.progress(run)).map_err(Halt::Cut)
    }
}

/// The way down to a state.
struct Descent<'r> {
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
    fn new(run: &'r Run<'r>) -> Descent<'r> {
        let (stack, root_cells) = Default::default();
        let width = run.program.variables.len();
        Descent { replay: Replay::new(run), width, stack, roots: None, roots_end: 0, root_cells }
    }

    /// The states with these ids, which must come after those of the last call in this round.
    fn reach(&mut self, ledger: &mut Ledger, ids: Range<u64>) -> Result<Segment, Failure> {
        self.replay.machine.host.printed.clear();
        if self.replay.machine.trim() {
            self.stack.clear();
            self.root_cells.clear();
        }
        let mut cells = Vec::new();
        for id in ids.clone() {
            for (id, fingerprint) in self.back_up(ledger, id)?.into_iter().rev() {
                let next = self.step(ledger, id, fingerprint)?;
                self.stack.push((id, next));
            }
            cells.extend(self.stack.last().into_iter().flat_map(|(_, reached)| &reached.state));
        }
        Ok(self.replay.machine.encode((ids.end - ids.start) as usize, &cells))
    }

    /// Goes up to the nearest ancestor of a state. Returns the ids and fingerprints below that,
    /// the lowest first.
    fn back_up(&mut self, ledger: &mut Ledger, mut id: u64) -> Result<Vec<(u64, u64)>, Failure> {
        let mut below = Vec::new();
        while id != NO_PARENT {
            if let Ok(place) = self.stack.binary_search_by_key(&id, |entry| entry.0) {
                self.stack.truncate(place + 1);
                return Ok(below);
            }
            let (fingerprint, parent) = ledger.log.get(id)?;
            below.push((id, fingerprint));
            id = parent;
        }
        self.stack.clear();
        Ok(below)
    }

    fn step(&mut self, ledger: &mut Ledger, id: u64, fingerprint: u64) -> Result<Reached, Failure> {
        let Some((_, last)) = self.stack.last() else { return self.root(ledger, id) };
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

    fn root(&mut self, ledger: &mut Ledger, id: u64) -> Result<Reached, Failure> {
        while self.roots_end <= id {
            self.turn(ledger)?;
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
    fn turn(&mut self, ledger: &mut Ledger) -> Result<(), Failure> {
        let roots = ledger.queue.pop()?.ok_or_else(lost_states)?;
        self.roots_end += u64::from(roots.states);
        self.root_cells.clear();
        Ok(ledger.queue.push(self.roots.insert(roots).clone())?)
    }

    /// Prepares for the next round.
    fn rewind(&mut self, ledger: &mut Ledger) -> Result<(), Failure> {
        while self.roots_end < ledger.tally.initial.distinct {
            self.turn(ledger)?;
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
    Failure::System("internal error: the queue has lost initial states".to_owned())
}
