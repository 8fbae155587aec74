//! All that the search has established, in the order of its jobs.

use std::ops::Range;

use tlacheck_eval::Statistics;

use super::furthest::FurthestStates;
use super::in_order::InOrder;
use super::job::JobContext;
use super::stages::BatchReport;
use super::stores::Stores;
use crate::batch::Discovery;
use crate::event::{Cutoff, Event, Failure, Progress, Verdict};
use crate::liveness::Graph;
use crate::options::Order;
use crate::record::Journal;
use crate::run::Run;
use crate::store::Storage;
use crate::tally::{Tally, entry};
use crate::timer::{PROGRESS_INTERVAL, Timer};

/// Temporal properties are first checked on this many states.
const FIRST_TEMPORAL_CHECK: u64 = 1000;

/// Why the search ends before the frontier is empty.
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

pub struct SearchState {
    pub(super) tally: Tally,
    /// The number of states in each level.
    pub(super) levels: Vec<u64>,
    pub(super) journal: Journal,
    pub(super) graph: Option<Graph>,
    /// If the model reads a log.
    pub(super) furthest: Option<FurthestStates>,
    order: Order,
    /// How many parts the initial predicate has.
    parts: u64,
    /// How many items have been handed out: parts, and then states.
    items_taken: u64,
    /// By levels: the level of the last state handed out, and the id of that level's first state.
    level: u64,
    level_start: u64,
    reports: InOrder<BatchReport>,
    /// Temporal properties are checked at the first end of a level from this many states on.
    pub(super) next_temporal_check: u64,
    /// Not yet reported.
    pub(super) discoveries: Vec<Discovery>,
    pub(super) halt: Option<Halt>,
    pub(super) is_exit_requested: bool,
    progress_timer: Timer,
}

impl SearchState {
    /// A search that has done nothing yet, and keeps no graph.
    pub(super) fn new(run: &Run<'_>) -> SearchState {
        SearchState {
            tally: Tally::new(&run.program),
            levels: Vec::new(),
            journal: Journal::new(run),
            graph: None,
            furthest: FurthestStates::new(run),
            order: run.options.order,
            parts: run.program.initial_parts(),
            items_taken: 0,
            level: 1,
            level_start: 0,
            reports: InOrder::new(0),
            next_temporal_check: if run.checks_temporal_only_at_end() {
                u64::MAX
            } else {
                FIRST_TEMPORAL_CHECK
            },
            discoveries: Vec::new(),
            halt: None,
            is_exit_requested: false,
            progress_timer: Timer::every(Some(PROGRESS_INTERVAL)),
        }
    }

    pub(super) fn open_graph(&mut self, run: &Run<'_>, storage: &Storage) -> Result<(), Failure> {
        let plan = run.plan.as_ref().filter(|_| self.journal.has_graph());
        self.graph = plan.map(|plan| Graph::open(storage, plan)).transpose()?;
        Ok(())
    }

    /// Goes on after this many items, all of which have been done.
    pub(super) fn resume_after(&mut self, items: u64) {
        (self.items_taken, self.reports) = (items, InOrder::new(items));
        while self.level_end() < self.states_taken() && self.level < self.levels.len() as u64 {
            (self.level, self.level_start) = (self.level + 1, self.level_end());
        }
    }

    pub fn items_taken(&self) -> u64 {
        self.items_taken
    }

    pub(super) fn states_taken(&self) -> u64 {
        self.items_taken.saturating_sub(self.parts)
    }

    /// The parts of the initial predicate that are yet to be handed out.
    pub fn parts_left(&self) -> Range<u64> {
        self.items_taken.min(self.parts)..self.parts
    }

    /// The number of states that wait in the frontier.
    pub(super) fn states_left(&self) -> u64 {
        self.tally.total.distinct - self.states_taken()
    }

    /// The level to hand out next, and the ids of its known states that are left. Some must be.
    pub fn rest_of_level(&mut self) -> (u64, Range<u64>) {
        if self.states_taken() == self.level_end() {
            (self.level, self.level_start) = (self.level + 1, self.level_end());
        }
        (self.level, self.states_taken()..self.level_end())
    }

    /// The number of known states in that level.
    pub fn level_width(&self) -> u64 {
        self.levels.get(self.level as usize - 1).copied().unwrap_or(0)
    }

    fn level_end(&self) -> u64 {
        self.level_start + self.level_width()
    }

    /// Notes that the next `count` items are handed out, and returns them.
    pub(super) fn take_items(&mut self, count: u64) -> Range<u64> {
        self.items_taken += count;
        self.items_taken - count..self.items_taken
    }

    /// For a driver that lets its workers take items: those that they have reported are all that they took.
    pub fn take_reported_items(&mut self) {
        self.items_taken = self.reports.next_item();
    }

    /// Whether all that was handed out has been reported.
    pub(super) fn is_idle(&self) -> bool {
        self.reports.next_item() == self.items_taken
    }

    /// Whether no more jobs may be handed out until the leader has acted.
    pub(super) fn needs_leader(&self) -> bool {
        self.is_halted() || !self.discoveries.is_empty() || self.is_temporal_check_due()
    }

    pub fn is_halted(&self) -> bool {
        self.halt.is_some()
    }

    pub fn fail(&mut self, failure: Failure) {
        self.halt.get_or_insert(Halt::Failed(failure));
    }

    /// By levels, the graph is checked only when a level has been handed out whole.
    pub(super) fn is_temporal_check_due(&self) -> bool {
        self.graph.is_some()
            && self.states_taken() >= self.next_temporal_check
            && (self.order == Order::NewestFirst || self.states_taken() == self.level_end())
            && self.states_left() > 0
    }

    /// Adds a report once all earlier ones have been added. This is the only serial work for a batch.
    pub fn receive(&mut self, run: &Run<'_>, stores: &Stores, report: BatchReport) {
        self.reports.push(report.id, report);
        while let Some(report) = self.reports.pop().filter(|_| !self.is_halted()) {
            self.add(run, stores, report).unwrap_or_else(|failure| self.fail(failure));
        }
        if self.progress_timer.is_due(run) && !self.is_halted() {
            self.progress_timer.restart(run);
            run.send(Event::Progress(self.progress(run)));
        }
    }

    fn add(&mut self, run: &Run<'_>, stores: &Stores, report: BatchReport) -> Result<(), Failure> {
        let BatchReport { result, cutoff, entries, .. } = report;
        result.printed.into_iter().for_each(|line| run.send(Event::Printed(line)));
        if let Some(part) = result.graph.filter(|_| self.records_graph(run)) {
            run.send(Event::Graph(part));
        }
        self.tally.add(&result.tally);
        if result.tally.total.distinct > 0 {
            *entry(&mut self.levels, result.level as usize - 1) += result.tally.total.distinct;
        }
        self.furthest.iter_mut().for_each(|furthest| furthest.observe(&entries));
        stores.push(entries)?;
        if let Some((graph, chunk)) = self.graph.as_mut().zip(result.liveness) {
            let before = graph.states();
            graph.append(&chunk)?;
            if self.order == Order::NewestFirst && result.level == 2 {
                graph.list_as_initial(graph.states() - before)?;
            }
        }
        let is_found = result.discoveries.iter().any(|discovery| discovery.is_final);
        self.halt = is_found.then_some(Halt::Found).or(cutoff.map(Halt::Cut));
        self.is_exit_requested |= result.exit_requested;
        self.discoveries.extend(result.discoveries);
        Ok(())
    }

    /// For the jobs that have just been handed out.
    pub fn job_context(&self, run: &Run<'_>) -> JobContext {
        JobContext {
            statistics: Statistics { queued: self.states_left(), ..self.statistics() },
            records_graph: self.records_graph(run),
            trusts_parents: self.journal.trusts_parents(),
        }
    }

    /// Whether the state graph is wanted, and still small enough.
    fn records_graph(&self, run: &Run<'_>) -> bool {
        run.options.graph_limit.is_some_and(|limit| self.tally.total.distinct <= limit)
    }

    /// The number of states found so far, which is the id of the next.
    pub fn distinct(&self) -> u64 {
        self.tally.total.distinct
    }

    /// The counts as `TLCGet` has them.
    pub(super) fn statistics(&self) -> Statistics {
        Statistics {
            generated: self.tally.total.generated,
            distinct: self.tally.total.distinct,
            initial: self.tally.initial.generated,
            queued: self.tally.unexpanded(),
            diameter: self.levels.len().max(1) as u64,
            behaviors: 0,
        }
    }

    pub(super) fn progress(&self, run: &Run<'_>) -> Progress {
        let Statistics { generated, distinct, queued, .. } = self.statistics();
        let (depth, elapsed) = (self.levels.len() as u64, run.elapsed());
        Progress { generated, distinct, queued, depth, behaviors: 0, elapsed }
    }
}
