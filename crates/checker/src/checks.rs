//! The checks of one state and of one step, which every way of exploring a model shares.

use tlacheck_eval::{Changes, Check, FailedPredicate, Machine};

use crate::event::{Phase, Problem};
use crate::tally::{Tally, entry};

/// The outcome of a check, or what is wrong with the model.
pub(crate) type Checked<T = ()> = Result<T, Box<Problem>>;

/// Checks the states that are loaded in the machine, and counts what it finds.
pub(crate) struct StateChecks<'a> {
    pub(crate) machine: &'a mut Machine,
    pub(crate) tally: &'a mut Tally,
}

impl StateChecks<'_> {
    /// The state differs in `changes` from one that satisfies the invariants.
    #[inline]
    pub(crate) fn invariants(&mut self, changes: Changes) -> Checked {
        self.tally.examined += 1;
        self.require(Check::Invariant, changes)
    }

    /// Every predicate of the list must hold.
    #[inline]
    pub(crate) fn require(&mut self, check: Check, changes: Changes) -> Checked {
        let Err(breach) = self.machine.check(check, changes) else { return Ok(()) };
        if check == Check::Invariant {
            *entry(&mut self.tally.invariant_failures, breach.predicate) += 1;
        }
        Err(Box::new(problem(self.machine, check, breach)))
    }

    /// Whether the state is within the constraints.
    #[inline]
    pub(crate) fn allows_state(&mut self, changes: Changes) -> Checked<bool> {
        Ok(self.allows(Check::Constraint, changes, 0)? && self.count_possible(Check::PossibleState, 0)?)
    }

    /// Whether the step is within the constraints on actions.
    #[inline]
    pub(crate) fn allows_step(&mut self) -> Checked<bool> {
        let count = |check: Check| self.machine.program().predicates(check).len();
        let (constraints, possible) = (count(Check::Constraint), count(Check::PossibleState));
        Ok(self.allows(Check::ActionConstraint, Changes::ALL, constraints)?
            && self.count_possible(Check::PossibleStep, possible)?)
    }

    /// `first` is the place of the list's first constraint in the tally.
    #[inline]
    fn allows(&mut self, check: Check, changes: Changes, first: usize) -> Checked<bool> {
        match self.machine.check(check, changes) {
            Ok(()) => Ok(true),
            Err(FailedPredicate { predicate, error: None }) => {
                *entry(&mut self.tally.exclusions, first + predicate) += 1;
                Ok(false)
            }
            Err(breach) => Err(Box::new(problem(self.machine, check, breach))),
        }
    }

    /// It never rules a state out.
    #[inline]
    fn count_possible(&mut self, check: Check, first: usize) -> Checked<bool> {
        for predicate in 0..self.machine.program().predicates(check).len() {
            let holds = self.machine.holds(check, predicate).map_err(|error| {
                Box::new(problem(
                    self.machine,
                    check,
                    FailedPredicate { predicate, error: Some(error.into()) },
                ))
            })?;
            *entry(&mut self.tally.possible, first + predicate) += u64::from(holds);
        }
        Ok(true)
    }
}

/// The problem that `breach` is, explained from the states that are loaded in `machine`.
#[cold]
pub fn problem(machine: &mut Machine, check: Check, breach: FailedPredicate) -> Problem {
    let name = machine.program().predicates(check)[breach.predicate].name.clone();
    if let Some(error) = breach.error {
        let during = match check {
            Check::Invariant | Check::InitialProperty => Phase::Invariant(name),
            Check::ActionProperty => Phase::ActionProperty(name),
            _ => Phase::Constraint(name),
        };
        return Problem::Evaluation { during, error: *error };
    }
    let culprit = machine.explain(check, breach.predicate);
    match check {
        Check::InitialProperty => Problem::InitialProperty { name, culprit },
        Check::ActionProperty => Problem::ActionProperty { name, culprit },
        _ => Problem::Invariant { name, culprit },
    }
}
