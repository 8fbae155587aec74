//! All that the search has established, in the order of its jobs.

use std::ops::Range;

use tlacheck_eval::{Segment, Statistics};

use crate::announce::Findings;
use crate::batch::{Discovery, Harvest};
use crate::event::{Cutoff, Event, Failure, Progress, Verdict};
use crate::liveness::Graph;
use crate::record::Journal;
use crate::run::Run;
use crate::store::{NO_PARENT, Queue, Storage, TraceLog};
use crate::tally::{Tally, entry};

/// Temporal properties are first checked on this many states, and then whenever the graph has
/// grown by the factor.
const FIRST_TEMPORAL_CHECK: u64 = 1000;
pub(super) const TEMPORAL_GROWTH: u64 = 4;

pub(super) enum Work {
    /// Some of the parts of the initial predicate.
    Initial(Range<u64>),
    Expand {
        segments: Vec<Segment>,
        first_id: u64,
        level: u64,
    },
}

/// What a worker has made of some states.
pub(super) struct Entry {
    pub(super) harvest: Harvest,
    pub(super) segments: Vec<Segment>,
    /// The level of the new states.
    pub(super) level: u64,
}

/// Why the search ends before the queue is empty.
#[derive(Clone)]
pub(super) enum Halt {
    Found,
    Cut(Cutoff),
    Failed(Failure),
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Halt {
        Halt::Failed(failure)
    }
}

impl Halt {
    pub(super) fn verdict(self) -> Verdict {
        match self {
            Halt::Found => Verdict::Found,
            Halt::Cut(cutoff) => Verdict::Incomplete(cutoff),
            Halt::Failed(failure) => Verdict::Failed(failure),
        }
    }
}

pub(super) struct Ledger {
    pub(super) storage: Storage,
    pub(super) queue: Queue,
    pub(super) log: TraceLog,
    pub(super) graph: Option<Graph>,
    pub(super) tally: Tally,
    pub(super) journal: Journal,
    /// The number of states in each level.
    pub(super) levels: Vec<u64>,
    /// How many parts of the initial predicate, and how many states, have been handed out.
    pub(super) parts_taken: u64,
    pub(super) taken: u64,
    /// The level of the last state handed out, and the id of its level's first state.
    pub(super) level: u64,
    pub(super) level_start: u64,
    /// Temporal properties are checked at the first end of a level from this many states on.
    pub(super) next_temporal_check: u64,
    /// Not yet reported.
    pub(super) discoveries: Vec<Discovery>,
    pub(super) halt: Option<Halt>,
    /// No stored state has been checked against other invariants or constraints than today's.
    pub(super) trusts_parents: bool,
}

impl Ledger {
    pub(super) fn open(run: &Run<'_>, storage: Storage, journal: Journal) -> Result<Ledger, Failure> {
        let plan = run.plan.as_ref().filter(|_| journal.has_graph());
        Ok(Ledger {
            queue: Queue::open(&storage)?,
            log: TraceLog::open(&storage)?,
            graph: plan.map(|plan| Graph::open(&storage, plan)).transpose()?,
            storage,
            tally: Tally::new(&run.program),
            levels: Vec::new(),
            parts_taken: 0,
            taken: 0,
            level: 1,
            level_start: 0,
            next_temporal_check: if run.checks_temporal_only_at_end() {
                u64::MAX
            } else {
                FIRST_TEMPORAL_CHECK
            },
            discoveries: Vec::new(),
            halt: None,
            trusts_parents: journal.trusts_parents(),
            journal,
        })
    }

    /// The id after the last known state of the level that is being handed out.
    fn level_end(&self) -> u64 {
        self.level_start + self.levels.get(self.level as usize - 1).copied().unwrap_or(0)
    }

    /// Whether a level has been handed out whole, after which the graph is due to be checked.
    pub(super) fn is_temporal_check_due(&self) -> bool {
        self.graph.is_some()
            && self.taken >= self.next_temporal_check
            && self.taken == self.level_end()
            && !self.queue.is_empty()
    }

    /// Takes about `wanted` states of one level from the queue.
    pub(super) fn take(&mut self, wanted: u64) -> Result<Option<Work>, Failure> {
        if self.queue.is_empty() {
            return Ok(None);
        }
        if self.taken == self.level_end() {
            (self.level, self.level_start) = (self.level + 1, self.taken);
        }
        let (first_id, mut segments) = (self.taken, Vec::new());
        while self.taken < self.level_end().min(first_id + wanted)
            && let Some(segment) = self.queue.pop()?
        {
            self.taken += u64::from(segment.states);
            segments.push(segment);
        }
        Ok(Some(Work::Expand { segments, first_id, level: self.level }))
    }

    pub(super) fn enter(
        &mut self,
        run: &Run<'_>,
        Entry { harvest, segments, level }: Entry,
    ) -> Result<(), Failure> {
        harvest.printed.into_iter().for_each(|line| run.send(Event::Printed(line)));
        if let Some(part) = harvest.graph.filter(|_| self.records_graph(run)) {
            run.send(Event::Graph(part));
        }
        self.tally.add(&harvest.tally);
        if !harvest.links.is_empty() {
            *entry(&mut self.levels, level as usize - 1) += harvest.links.len() as u64;
        }
        harvest.links.iter().try_for_each(|&(fingerprint, parent)| self.log.push(fingerprint, parent))?;
        segments.into_iter().try_for_each(|segment| self.queue.push(segment))?;
        if let Some((graph, chunk)) = self.graph.as_mut().zip(harvest.liveness) {
            graph.append(&chunk)?;
        }
        if harvest.discoveries.iter().any(|discovery| discovery.is_final) {
            self.halt = Some(Halt::Found);
        } else if harvest.exit_requested {
            self.halt = Some(Halt::Cut(Cutoff::SpecRequest));
        }
        self.discoveries.extend(harvest.discoveries);
        Ok(())
    }

    pub(super) fn records_graph(&self, run: &Run<'_>) -> bool {
        run.records_graph(&self.tally)
    }

    /// The fingerprints of the states from an initial one to the one with this id.
    pub(super) fn path(&mut self, mut id: u64) -> Result<Vec<u64>, Failure> {
        let mut path = Vec::new();
        while id != NO_PARENT {
            let (fingerprint, parent) = self.log.get(id)?;
            path.push(fingerprint);
            id = parent;
        }
        path.reverse();
        Ok(path)
    }

    pub(super) fn progress(&self, run: &Run<'_>) -> Progress {
        run.progress(&self.tally, &self.levels)
    }

    pub(super) fn statistics(&self) -> Statistics {
        Statistics { queued: self.queue.states(), ..self.tally.statistics(&self.levels) }
    }

    /// Reports the discoveries that have been entered since the last call.
    pub(super) fn report(&mut self, findings: &mut Findings<'_>) -> Result<(), Failure> {
        for discovery in std::mem::take(&mut self.discoveries) {
            let path = discovery.parent.as_ref().map(|parent| self.path(parent.0)).transpose()?;
            let finding = findings.trace_back(discovery, path);
            self.journal.note(&finding);
            findings.report(finding);
        }
        Ok(())
    }
}
