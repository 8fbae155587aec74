//! The leader's account of the search, kept in the order of the jobs.

use std::collections::VecDeque;
use std::time::Duration;

use bincode::{Decode, Encode};
use tlacheck_checker::batch::Discovery;
use tlacheck_checker::event::{Event, Progress};
use tlacheck_checker::record::Journal;
use tlacheck_checker::run::Run;
use tlacheck_checker::tally::Tally;
use tlacheck_checker::timer::{PROGRESS_INTERVAL, Timer};
use tlacheck_eval::Statistics;

use super::deal::Deal;
use super::in_order::{InOrder, Label};
use super::message::{Report, Stop, Stretch};
use super::pace::{Limits, Pace};
use super::portable::Foreign;

/// Where the search stands between two stretches. It is part of a checkpoint's format.
#[derive(Clone, Default, Encode, Decode)]
pub(super) struct Position {
    /// The level that is being expanded, or 0 for the initial predicate.
    pub(super) level: u64,
    pub(super) parts_taken: u64,
    /// Who has the rest of this level, and who has the next.
    this_level: VecDeque<Deal>,
    next_level: VecDeque<Deal>,
    /// The turn with which the next deal starts.
    turn: u64,
}

pub(super) struct Ledger {
    pub(super) tally: Tally,
    /// The number of states in each level.
    pub(super) levels: Vec<u64>,
    pub(super) journal: Journal,
    pub(super) position: Position,
    pace: Pace,
    reports: InOrder<Box<Report>>,
    /// The time that the workers have spent on this stretch.
    took: Duration,
    /// For the initial states, of which one stretch can have any number.
    progress: Timer,
    /// Not yet reported.
    pub(super) discoveries: Vec<Discovery>,
    pub(super) is_cancelled: bool,
    /// The search has ended, and later reports do not count.
    pub(super) is_closed: bool,
}

impl Ledger {
    pub(super) fn new(run: &Run<'_>, limits: Limits) -> Ledger {
        Ledger {
            tally: Tally::new(&run.program),
            levels: Vec::new(),
            journal: Journal::new(run),
            position: Position::default(),
            pace: Pace::new(limits),
            reports: InOrder::new(),
            took: Duration::ZERO,
            progress: Timer::every(Some(PROGRESS_INTERVAL)),
            discoveries: Vec::new(),
            is_cancelled: false,
            is_closed: false,
        }
    }

    pub(super) fn is_level_done(&self, run: &Run<'_>) -> bool {
        match self.position.level {
            0 => self.position.parts_taken >= run.program.initial_parts(),
            _ => self.position.this_level.is_empty(),
        }
    }

    /// Says whether the next level has any states.
    pub(super) fn begin_level(&mut self) -> bool {
        let position = &mut self.position;
        if position.level == 0 {
            self.pace = Pace::new(self.pace.limits);
        }
        position.level += 1;
        position.this_level = std::mem::take(&mut position.next_level);
        !position.this_level.is_empty()
    }

    pub(super) fn plan(&mut self, run: &Run<'_>) -> Stretch {
        let (level, distinct) = (self.position.level, self.tally.total.distinct);
        let (sources, block) = match level {
            0 => (vec![self.take_parts(run)], self.pace.untried_job_size()),
            _ => (self.take_states(), self.pace.job_size(self.levels[level as usize - 1])),
        };
        let (turn, players) = (self.position.turn, self.pace.limits.players);
        Stretch {
            level,
            first_job: self.reports.jobs(),
            sources,
            target: Deal { ids: distinct..u64::MAX, block, turn, players },
            statistics: Foreign(self.statistics()),
            records_graph: run.records_graph(&self.tally),
            trusts_parents: self.journal.trusts_parents(),
        }
    }

    fn take_parts(&mut self, run: &Run<'_>) -> Deal {
        let parts = run.program.initial_parts();
        let (block, players) = (self.pace.job_size(parts), self.pace.limits.players);
        let mut rest = Deal { ids: self.position.parts_taken..parts, block, turn: 0, players };
        let taken = rest.split_off_front(self.pace.stretch_jobs(block));
        self.position.parts_taken = taken.ids.end;
        taken
    }

    fn take_states(&mut self) -> Vec<Deal> {
        let (level, mut taken, mut jobs) = (&mut self.position.this_level, Vec::new(), 0);
        while let Some(deal) = level.front_mut()
            && let more @ 1.. = self.pace.stretch_jobs(deal.block).saturating_sub(jobs)
        {
            let front = deal.split_off_front(more);
            jobs += front.jobs();
            taken.push(front);
            level.pop_front_if(|deal| deal.ids.is_empty());
        }
        taken
    }

    /// Enters the report, and those that have waited for it.
    pub(super) fn enter(&mut self, run: &Run<'_>, label: Label, report: Box<Report>) -> Result<(), Stop> {
        self.reports.push(label, report);
        while let Some(report) = self.reports.pop().filter(|_| !self.is_closed) {
            let stop = report.stop();
            self.add(run, *report);
            self.is_closed = stop.is_some();
            stop.map_or(Ok(()), Err)?;
        }
        if self.position.level == 0 && !self.is_closed {
            let progress = self.progress(run);
            self.progress.when_due(run, || run.send(Event::Progress(progress)));
        }
        Ok(())
    }

    fn add(&mut self, run: &Run<'_>, report: Report) {
        let graph = report.graph.0.filter(|_| run.records_graph(&self.tally)).map(Event::Graph);
        report.printed.into_iter().map(Event::Printed).chain(graph).for_each(|event| run.send(event));
        let Ledger { tally, levels, position: Position { level, .. }, .. } = self;
        tally.add(&report.tally);
        if report.tally.total.distinct > 0 {
            levels.resize(*level as usize + 1, 0);
            levels[*level as usize] += report.tally.total.distinct;
        }
        self.took += report.took;
        self.discoveries.extend(report.discoveries.0);
    }

    /// Notes where the new states of a stretch are, once it has ended.
    pub(super) fn settle(&mut self, stretch: Stretch) -> Result<(), Stop> {
        if self.reports.jobs() != stretch.end_job() {
            return Err(Stop::internal("a worker has not reported"));
        }
        let total = self.tally.total;
        let states = stretch.sources.iter().map(|deal| deal.ids.end - deal.ids.start).sum();
        let successors = total.generated - stretch.statistics.0.generated;
        self.pace.note(states, successors, std::mem::take(&mut self.took));
        let deal = Deal { ids: stretch.target.ids.start..total.distinct, ..stretch.target };
        self.position.turn += deal.jobs();
        self.position.next_level.extend(Some(deal).filter(|deal| !deal.ids.is_empty()));
        Ok(())
    }

    pub(super) fn progress(&self, run: &Run<'_>) -> Progress {
        run.progress(&self.tally, &self.levels)
    }

    pub(super) fn statistics(&self) -> Statistics {
        self.tally.statistics(&self.levels)
    }
}
