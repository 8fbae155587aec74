//! What is done at intervals of a run's time.

use std::time::Duration;

use tlacheck_eval::{Check, Machine};

use crate::event::{Cutoff, Event, Progress};
use crate::run::Run;
use crate::tally::Tally;

pub(crate) const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

/// How often `_PERIODIC` is evaluated.
const PERIODIC_INTERVAL: Duration = Duration::from_secs(60);

/// Something that is done at intervals of the run's time, or never.
pub(crate) struct Timer {
    interval: Duration,
    pub(crate) due: Duration,
}

impl Timer {
    pub(crate) fn every(interval: Option<Duration>) -> Timer {
        let interval = interval.filter(|interval| !interval.is_zero()).unwrap_or(Duration::MAX);
        Timer { interval, due: interval }
    }

    /// Does `task` if it is due. The next interval starts when that has ended.
    pub(crate) fn when_due<T>(&mut self, run: &Run<'_>, task: impl FnOnce() -> T) -> Option<T> {
        let result = self.is_due(run).then(task)?;
        self.restart(run);
        Some(result)
    }

    pub(crate) fn is_due(&self, run: &Run<'_>) -> bool {
        run.elapsed() >= self.due
    }

    pub(crate) fn restart(&mut self, run: &Run<'_>) {
        self.due = run.elapsed().saturating_add(self.interval);
    }
}

/// What every way of exploring a model attends to between its jobs.
pub(crate) struct PeriodicTasks {
    progress: Timer,
    coverage: Timer,
    periodic: Timer,
}

impl PeriodicTasks {
    pub(crate) fn new(run: &Run<'_>) -> PeriodicTasks {
        PeriodicTasks {
            progress: Timer::every(Some(PROGRESS_INTERVAL)),
            coverage: Timer::every(run.options.coverage),
            periodic: Timer::every(run.model.checks.periodic.as_ref().map(|_| PERIODIC_INTERVAL)),
        }
    }

    /// Does what is due, and says if the run must end.
    pub(crate) fn attend(
        &mut self,
        run: &Run<'_>,
        machine: &mut Machine,
        tally: &Tally,
        progress: Progress,
    ) -> Result<(), Cutoff> {
        run.cutoff().map_or(Ok(()), Err)?;
        self.progress.when_due(run, || run.send(Event::Progress(progress)));
        self.review(run, machine, tally)
    }

    /// When [`PeriodicTasks::review`] next has something to do.
    pub(crate) fn due(&self) -> Duration {
        self.coverage.due.min(self.periodic.due)
    }

    /// Reports coverage and evaluates `_PERIODIC`, if they are due.
    pub(crate) fn review(
        &mut self,
        run: &Run<'_>,
        machine: &mut Machine,
        tally: &Tally,
    ) -> Result<(), Cutoff> {
        self.coverage.when_due(run, || run.send(Event::Coverage(Box::new(tally.coverage(&run.program)))));
        match self.periodic.when_due(run, || machine.holds(Check::Periodic, 0)) {
            Some(Ok(false)) => return Err(Cutoff::SpecRequest),
            Some(Err(error)) => run.warn(format!("The _PERIODIC predicate has no value. {}", error.message)),
            _ => {}
        }
        Ok(())
    }
}
