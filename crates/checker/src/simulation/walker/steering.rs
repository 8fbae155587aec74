//! A behavior that an observer follows, and may steer.

use tlacheck_eval::{BehaviorPoint, Changes, Check, Machine};

use super::{Stop, Walker, failed};
use crate::checks::StateChecks;
use crate::event::Phase;
use crate::observer::{BehaviorState, Choice, Evaluation, Task};
use crate::simulation::path::BehaviorPath;
use crate::tally::entry;

/// In the order in which a simulation checks them.
pub(super) const CHECKS: [Check; 4] =
    [Check::Invariant, Check::Constraint, Check::ActionProperty, Check::ActionConstraint];

pub(super) fn recall(path: &BehaviorPath) -> impl FnMut(&mut Machine) -> Vec<BehaviorState> {
    |machine| path.visits(machine).unwrap_or_default()
}

impl Walker<'_> {
    /// Lets the observer choose the next state, or go back. Says whether the behavior has been
    /// changed, and has a state.
    #[cold]
    pub(super) fn steer(&mut self, number: u64) -> Result<bool, Stop> {
        let had_states = self.path.len() > 0;
        while let Some(choice) = self.ask() {
            match choice {
                Choice::Take(visit) => self.take_chosen(&visit)?,
                Choice::Keep(length) => self.go_back(length)?,
            }
            if self.path.len() > 0 {
                return Ok(true);
            }
        }
        if had_states && self.path.len() == 0 {
            return self.start_at_random(number).map(|()| true);
        }
        Ok(false)
    }

    fn ask(&mut self) -> Option<Choice> {
        let run = self.shared.run;
        let observer = run.options.observer.as_ref().filter(|observer| observer.wants_choices())?;
        let last = (self.path.len() > 0).then(|| self.path.last());
        let task = last.map_or(Task::Init, |_| Task::Next(0..run.program.actions.len()));
        let evaluation = Evaluation::new(task, &self.machine, [last, None]);
        observer.choose(evaluation, &mut || run.trace_to(last, &mut self.machine, &mut recall(&self.path)))
    }

    /// The state is checked like any other. If a constraint excludes it, nothing changes.
    fn take_chosen(&mut self, visit: &BehaviorState) -> Result<(), Stop> {
        let (run, state) =
            (self.shared.run, self.machine.state(&visit.variables).map_err(failed(Phase::Next))?);
        let from = (self.path.len() > 0).then(|| self.path.last());
        let to = BehaviorPoint { state: &state, level: self.path.len() + 1, action: visit.action };
        run.show_checks(&CHECKS, &mut self.machine, (from, to), &mut recall(&self.path));
        let mut checks = StateChecks { machine: &mut self.machine, tally: &mut self.report.tally };
        let checked = match from {
            Some(from) => checks.simulated_step(from, to, Changes::ALL),
            None => checks.simulated_initial(to),
        };
        match checked {
            Ok(true) => {
                if let Some(action) = to.action {
                    entry(&mut self.report.tally.places, run.program.actions[action].place).distinct += 1;
                }
                self.arrive(to)
            }
            Ok(false) => Ok(()),
            Err(problem) => {
                self.path.push(to);
                Err(Stop::Found(problem))
            }
        }
    }

    /// Makes the behavior again, so that all that follows it forgets the later states too.
    fn go_back(&mut self, length: usize) -> Result<(), Stop> {
        let visits = self.path.visits(&mut self.machine).map_err(failed(Phase::Next))?;
        self.path.clear();
        for (visit, level) in visits.iter().take(length).zip(1..) {
            let state = self.machine.state(&visit.variables).map_err(failed(Phase::Next))?;
            self.arrive(BehaviorPoint { state: &state, level, action: visit.action })?;
        }
        Ok(())
    }
}
