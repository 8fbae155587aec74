//! One worker's way through its jobs.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Instant;

use tlacheck_checker::replay::Replay;
use tlacheck_checker::run::Run;
use tlacheck_eval::{Datum, Machine, Registers, Statistics, Successors};

use super::desk::Desk;
use super::flight::Flight;
use super::in_order::Label;
use super::ledger::Ledger;
use super::message::{Occasion, Stop, Stretch};
use super::pace::Limits;
use super::recent::Recent;

pub(super) struct Worker<'r> {
    pub(super) machine: Machine,
    hands: Hands<'r>,
    /// For specs that evaluate `Trace`.
    history: Option<Replay<'r>>,
}

/// All of a worker but its machine, which is lent out while it enumerates initial states.
struct Hands<'r> {
    run: &'r Run<'r>,
    desk: Desk<'r>,
    limits: Limits,
    recent: Recent,
    /// The batches that wait for answers, oldest first. That they are few is the flow control: all
    /// that is on the network stems from one of them.
    flights: VecDeque<Flight<'r>>,
    spare: Vec<Flight<'r>>,
    /// When the worker last stopped waiting.
    busy_since: Instant,
}

impl<'r> Worker<'r> {
    pub(super) fn new(run: &'r Run<'r>, desk: Desk<'r>, recovered: Option<&Registers>) -> Worker<'r> {
        let mut machine = run.machine();
        recovered.into_iter().for_each(|registers| machine.set_registers(registers));
        let limits = Limits::new(run, desk.workers());
        // `TLCGet("config").worker` counts the workers of all members.
        if let Some(Datum::Record(config)) = &mut machine.host.config
            && let Some((_, workers)) = config.iter_mut().find(|field| field.0 == "worker")
        {
            *workers = Datum::Integer(limits.players.cast_signed());
        }
        let (recent, flights) = (Recent::new(run.budget.worker / 32), VecDeque::new());
        Worker {
            machine,
            hands: Hands {
                run,
                desk,
                limits,
                recent,
                flights,
                spare: Vec::new(),
                busy_since: Instant::now(),
            },
            history: run.program.reads_history().then(|| Replay::new(run)),
        }
    }

    pub(super) fn desk(&mut self) -> &mut Desk<'r> {
        &mut self.hands.desk
    }

    pub(super) fn machine_and_ledger(&mut self) -> (&mut Machine, &Ledger) {
        (&mut self.machine, self.hands.desk.ledger())
    }

    /// The registers of all workers that expand states, once the others have replied to the leader.
    pub(super) fn all_registers(&mut self, occasion: Occasion) -> Result<Vec<Registers>, Stop> {
        let all = [self.machine.registers()].into_iter().chain(self.desk().call_roll(occasion)?);
        Ok(all.take(self.hands.limits.players as usize).collect())
    }

    /// Does this worker's jobs of the stretch.
    pub(super) fn work(&mut self, stretch: &Stretch) -> Result<(), Stop> {
        self.desk().begin(stretch);
        let index = self.desk().index();
        let jobs =
            (stretch.first_job..).zip(stretch.sources.iter().flat_map(|deal| deal.pieces(deal.ids.clone())));
        for (job, (_, ids)) in jobs.filter(|(_, (worker, _))| *worker == index) {
            // A batch that waits holds values of the machine.
            if self.hands.flights.is_empty() {
                self.machine.trim();
            }
            self.machine.host.statistics = self.statistics(stretch, &ids);
            self.hands.begin(stretch, job);
            if stretch.level == 0 { self.enumerate(stretch, ids) } else { self.expand(stretch, ids) }?;
        }
        self.hands.land_until(&mut self.machine, stretch, 0)?;
        self.desk().finish()
    }

    /// Exact if the leader does all jobs, and otherwise as old as the stretch.
    fn statistics(&self, stretch: &Stretch, ids: &Range<u64>) -> Statistics {
        let known =
            self.hands.desk.ledger.as_ref().map_or(stretch.statistics.0, |ledger| ledger.statistics());
        let taken = if stretch.level == 0 { 0 } else { ids.end };
        Statistics { queued: known.distinct.saturating_sub(taken), ..known }
    }

    fn enumerate(&mut self, stretch: &Stretch, parts: Range<u64>) -> Result<(), Stop> {
        let (hands, mut states, mut launched) = (&mut self.hands, Successors::default(), Ok(()));
        hands.current().batch.begin_initial();
        let limit = hands.limits.successors;
        let outcome = self.machine.initial_states(parts, limit, &mut states, &mut |machine, states| {
            std::mem::swap(&mut hands.current().batch.successors, states);
            launched = hands.launch(machine, stretch, false);
            launched.is_ok()
        });
        launched?;
        let batch = &mut hands.current().batch;
        batch.successors = states;
        if let Err(error) = outcome {
            batch.fail(error);
        }
        hands.launch(&mut self.machine, stretch, true)
    }

    fn expand(&mut self, stretch: &Stretch, ids: Range<u64>) -> Result<(), Stop> {
        let segments = self.desk().share.dequeue(ids.end - ids.start)?;
        let segments = segments.ok_or_else(|| Stop::internal("a queue has lost states"))?;
        self.hands.current().batch.begin(&mut self.machine, &segments, ids.start, stretch.level);
        loop {
            let limit = if self.recall_history()? { 0 } else { self.hands.limits.successors };
            let batch = &mut self.hands.current().batch;
            batch.expand(&mut self.machine, limit);
            let is_last = batch.next_parent().is_none();
            self.hands.launch(&mut self.machine, stretch, is_last)?;
            if is_last {
                return Ok(());
            }
        }
    }

    /// Gives the machine the behavior up to the next parent, if the spec asks for that.
    fn recall_history(&mut self) -> Result<bool, Stop> {
        let parent = self.hands.current().batch.next_parent();
        let Some((replay, id)) = self.history.as_mut().zip(parent) else { return Ok(false) };
        let behavior = replay.behavior(&self.hands.desk.path(id)?).unwrap_or_default();
        self.machine.host.history = behavior.into_iter().map(|visit| visit.variables).collect();
        Ok(true)
    }
}

impl<'r> Hands<'r> {
    fn begin(&mut self, stretch: &Stretch, job: u64) {
        let mut flight = self.spare.pop().unwrap_or_else(|| Flight::new(self.run, self.desk.workers()));
        flight.label = Label { job, part: 0, is_last: false };
        flight.batch.records_graph = stretch.records_graph;
        flight.batch.trusts_parents = stretch.trusts_parents;
        self.flights.push_back(flight);
        self.busy_since = Instant::now();
    }

    fn current(&mut self) -> &mut Flight<'r> {
        self.flights.back_mut().expect("a job has begun")
    }

    /// Asks about the current batch. If its job has more to come, it lands and is current again.
    fn launch(&mut self, machine: &mut Machine, stretch: &Stretch, is_last: bool) -> Result<(), Stop> {
        let flight = self.flights.back_mut().expect("a job has begun");
        flight.label.is_last = is_last;
        flight.ask(machine, &mut self.recent, &mut self.desk);
        flight.took = self.busy_since.elapsed();
        self.desk.serve(false)?;
        self.land_until(machine, stretch, if is_last { self.limits.flights - 1 } else { 0 })?;
        if !is_last {
            self.flights.extend(self.spare.pop());
            self.current().label.part += 1;
            self.busy_since = Instant::now();
        }
        Ok(())
    }

    /// Lands the batches that have their answers, and waits for more until only `left` are left.
    fn land_until(&mut self, machine: &mut Machine, stretch: &Stretch, left: usize) -> Result<(), Stop> {
        while let Some(oldest) = self.flights.front() {
            if !oldest.is_answered(&self.desk) {
                if self.flights.len() <= left {
                    break;
                }
                self.desk.serve_until(|desk| oldest.is_answered(desk))?;
            }
            let mut flight = self.flights.pop_front().expect("it is the oldest");
            if !flight.land(machine, &mut self.desk, &stretch.target)? {
                // An earlier job may yet find something, so the leader decides.
                return self.desk.serve_until(|_| false);
            }
            self.spare.push(flight);
        }
        // With nothing under way, the leader's counts can be brought up to date.
        if left == 0 { self.desk.serve(false) } else { Ok(()) }
    }
}
