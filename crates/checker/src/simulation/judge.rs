//! Checking one state of a behavior, and the step to it.

use tlacheck_eval::{Breach, Changes, Check, Machine, Point};

use crate::batch::problem;
use crate::event::Problem;
use crate::tally::{Tally, entry};

/// Whether the state is within the constraints, or what is wrong with it.
pub(super) type Ruling = Result<bool, Box<Problem>>;

pub(super) struct Judge<'a> {
    pub(super) machine: &'a mut Machine,
    pub(super) tally: &'a mut Tally,
}

impl Judge<'_> {
    pub(super) fn initial(&mut self, point: Point<'_>) -> Ruling {
        self.tally.initial.generated += 1;
        self.state(point, Changes::ALL)
    }

    /// `from` is known to satisfy the invariants and constraints, and `to` differs in `changes`.
    #[inline]
    pub(super) fn step(&mut self, from: Point<'_>, to: Point<'_>, changes: Changes) -> Ruling {
        let place = to.action.map_or(0, |action| self.machine.program().actions[action].place);
        entry(&mut self.tally.places, place).generated += 1;
        count_step(self.machine, place, 1);
        let ruling = self.state(to, changes);
        count_step(self.machine, place, -1);
        let is_allowed = ruling?;
        let program = self.machine.program();
        let count = |check: Check| program.predicates(check).len();
        if count(Check::ActionProperty) + count(Check::ActionConstraint) + count(Check::PossibleStep) == 0 {
            return Ok(is_allowed);
        }
        let (constraints, possible) = (count(Check::Constraint), count(Check::PossibleState));
        self.machine.load(from);
        self.machine.load_next(to);
        self.require(Check::ActionProperty, Changes::ALL)?;
        Ok(is_allowed
            && self.allows(Check::ActionConstraint, Changes::ALL, constraints)?
            && self.count_possible(Check::PossibleStep, possible)?)
    }

    #[inline]
    fn state(&mut self, point: Point<'_>, changes: Changes) -> Ruling {
        self.tally.total.generated += 1;
        self.tally.examined += 1;
        self.machine.host.statistics.generated += 1;
        self.machine.load(point);
        self.require(Check::Invariant, changes)?;
        Ok(self.allows(Check::Constraint, changes, 0)? && self.count_possible(Check::PossibleState, 0)?)
    }

    #[inline]
    fn require(&mut self, check: Check, changes: Changes) -> Result<(), Box<Problem>> {
        let Err(breach) = self.machine.check(check, changes) else { return Ok(()) };
        if check == Check::Invariant {
            *entry(&mut self.tally.invariant_failures, breach.predicate) += 1;
        }
        Err(self.problem(check, breach))
    }

    /// `first` is the place of the list's first constraint in the tally.
    #[inline]
    fn allows(&mut self, check: Check, changes: Changes, first: usize) -> Ruling {
        match self.machine.check(check, changes) {
            Ok(()) => Ok(true),
            Err(Breach { predicate, error: None }) => {
                *entry(&mut self.tally.exclusions, first + predicate) += 1;
                Ok(false)
            }
            Err(breach) => Err(self.problem(check, breach)),
        }
    }

    /// It never rules a state out.
    #[inline]
    fn count_possible(&mut self, check: Check, first: usize) -> Ruling {
        for predicate in 0..self.machine.program().predicates(check).len() {
            let holds = self.machine.holds(check, predicate);
            let holds = holds
                .map_err(|error| self.problem(check, Breach { predicate, error: Some(error.into()) }))?;
            *entry(&mut self.tally.possible, first + predicate) += u64::from(holds);
        }
        Ok(true)
    }

    #[cold]
    fn problem(&mut self, check: Check, breach: Breach) -> Box<Problem> {
        Box::new(problem(self.machine, check, breach))
    }
}

#[inline]
fn count_step(machine: &mut Machine, place: usize, steps: i64) {
    if let Some(simulated) = &mut machine.host.simulated {
        simulated.steps[place] = simulated.steps[place].wrapping_add_signed(steps);
    }
}

/// Adds a state to what the spec can see of its behavior.
#[inline]
pub(super) fn enter(machine: &mut Machine, point: Point<'_>, keeps_history: bool) {
    match point.action {
        Some(action) => count_step(machine, machine.program().actions[action].place, 1),
        None => forget(machine),
    }
    if keeps_history {
        machine.host.history.push(machine.bindings(point.state));
    }
}

/// Makes the behavior that the spec can see an empty one.
pub(super) fn forget(machine: &mut Machine) {
    machine.host.history.clear();
    machine.host.simulated.iter_mut().for_each(|simulated| simulated.steps.fill(0));
}
