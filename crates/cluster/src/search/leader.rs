//! The worker that also gives the orders, and tells what was found.

use tlacheck_checker::Findings;
use tlacheck_checker::event::{Cutoff, Event, Summary, Verdict};
use tlacheck_checker::run::Run;
use tlacheck_checker::timer::{Duties, Timer};

use super::checkpoint;
use super::ledger::Ledger;
use super::message::{Message, Occasion, Order, Stop};
use super::worker::Worker;

pub(super) struct Leader<'r> {
    run: &'r Run<'r>,
    worker: Worker<'r>,
    findings: Findings<'r>,
    checkpoint: Timer,
    duties: Duties,
}

impl<'r> Leader<'r> {
    pub(super) fn new(run: &'r Run<'r>, worker: Worker<'r>) -> Leader<'r> {
        Leader {
            run,
            worker,
            findings: Findings::new(run),
            checkpoint: Timer::every(run.options.checkpoint_interval),
            duties: Duties::new(run),
        }
    }

    fn ledger(&mut self) -> &mut Ledger {
        self.worker.desk().ledger()
    }

    fn order(&mut self, order: &Order) -> Result<(), Stop> {
        self.worker.desk().announce(|| Message::Order(order.clone()))
    }

    pub(super) fn lead(mut self) -> Result<Summary, Stop> {
        let verdict = match self.search() {
            Ok(()) => Verdict::Passed,
            Err(Stop::Found) => Verdict::Found,
            Err(Stop::Cut(cutoff)) => Verdict::Incomplete(cutoff),
            Err(stop) => return Err(stop),
        };
        self.ledger().is_closed = true;
        self.worker.desk().announce(|| Message::Recall)?;
        self.report_discoveries()?;
        self.conclude(verdict)
    }

    fn search(&mut self) -> Result<(), Stop> {
        let run = self.run;
        if run.options.recover.is_some() {
            self.ledger().journal.recall(run).into_iter().for_each(|finding| self.findings.report(finding));
        }
        if run.program.is_order_sensitive() && run.workers == 1 {
            run.warn(
                "The model prints, or uses registers, counts or random numbers, so process 0 expands all states, \
                 one at a time. If their order does not matter, pass -workers 2 or more.",
            );
        }
        if self.ledger().position.level == 0 {
            run.send(Event::ComputingInitialStates);
        }
        while !self.ledger().is_level_done(run) || self.begin_level() {
            self.attend()?;
            let stretch = self.ledger().plan(run);
            self.order(&Order::Work(stretch.clone()))?;
            self.worker.work(&stretch)?;
            self.worker.desk().await_all()?;
            self.ledger().settle(stretch)?;
            self.report_discoveries()?;
        }
        match self.ledger().progress(run).queued {
            0 => Ok(()),
            _ => Err(Stop::internal("some states have not been expanded")),
        }
    }

    fn begin_level(&mut self) -> bool {
        let (run, ledger) = (self.run, self.ledger());
        if ledger.position.level == 0 {
            run.announce_initial_states(ledger.tally.initial);
        }
        ledger.begin_level()
    }

    /// Does what needs the search to stand still.
    fn attend(&mut self) -> Result<(), Stop> {
        let run = self.run;
        let (machine, ledger) = self.worker.machine_and_ledger();
        let outcome = match ledger.is_cancelled {
            true => Err(Cutoff::Cancelled),
            false => self.duties.attend(run, machine, &ledger.tally, ledger.progress(run)),
        };
        let mut write = || checkpoint::write(run, &mut self.worker);
        match outcome {
            Ok(()) => self.checkpoint.when_due(run, write).unwrap_or(Ok(())),
            Err(Cutoff::Cancelled) if run.options.checkpoint_on_cancel => {
                write().and(Err(Stop::Cut(Cutoff::Cancelled)))
            }
            Err(cutoff) => Err(Stop::Cut(cutoff)),
        }
    }

    fn report_discoveries(&mut self) -> Result<(), Stop> {
        for discovery in std::mem::take(&mut self.ledger().discoveries) {
            let path =
                discovery.parent.as_ref().map(|parent| self.worker.desk().path(parent.0)).transpose()?;
            let finding = self.findings.trace_back(discovery, path);
            self.ledger().journal.note(&finding);
            self.findings.report(finding);
        }
        Ok(())
    }

    fn conclude(mut self, verdict: Verdict) -> Result<Summary, Stop> {
        let (run, registers) = (self.run, self.worker.all_registers(Occasion::Recalled)?);
        let (machine, ledger) = self.worker.machine_and_ledger();
        (machine.host.all_registers, machine.host.statistics) = (registers, ledger.statistics());
        let verdict = run.final_verdict(verdict, machine, &ledger.tally, self.findings.counterexample());
        let discards = verdict == Verdict::Passed;
        let summary = run.summary(ledger.journal.conclude(run, verdict), &ledger.tally, &ledger.levels);
        self.order(&Order::Leave { discards })?;
        let storage = &self.worker.desk().share.storage;
        if discards {
            storage.discard();
        }
        Ok(Summary { resumable: storage.resumable(), ..summary })
    }
}
