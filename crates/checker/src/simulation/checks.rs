//! Checking one state of a behavior, and the step to it.

use tlacheck_eval::{BehaviorPoint, Changes, Check, Machine};

use crate::checks::{Checked, StateChecks};
use crate::tally::entry;

/// Each says whether the state is within the constraints. As in TLC's simulation, they come last.
impl StateChecks<'_> {
    pub(super) fn simulated_initial(&mut self, point: BehaviorPoint<'_>) -> Checked<bool> {
        self.tally.initial.generated += 1;
        self.simulated_state(point, Changes::ALL)
    }

    /// `from` is known to satisfy the invariants and constraints, and `to` differs in `changes`.
    #[inline]
    pub(super) fn simulated_step(
        &mut self,
        from: BehaviorPoint<'_>,
        to: BehaviorPoint<'_>,
        changes: Changes,
    ) -> Checked<bool> {
        let place = to.action.map_or(0, |action| self.machine.program().actions[action].place);
        entry(&mut self.tally.places, place).generated += 1;
        count_step(self.machine, place, 1);
        let is_allowed = self.simulated_state(to, changes);
        count_step(self.machine, place, -1);
        let (is_allowed, program) = (is_allowed?, self.machine.program());
        let of_steps = [Check::ActionProperty, Check::ActionConstraint, Check::PossibleStep];
        if of_steps.into_iter().all(|check| program.predicates(check).is_empty()) {
            return Ok(is_allowed);
        }
        self.machine.load(from);
        self.machine.load_next(to);
        self.require(Check::ActionProperty, Changes::ALL)?;
        Ok(is_allowed && self.allows_step()?)
    }

    #[inline]
    fn simulated_state(&mut self, point: BehaviorPoint<'_>, changes: Changes) -> Checked<bool> {
        self.tally.total.generated += 1;
        self.machine.host.statistics.generated += 1;
        self.machine.load(point);
        self.invariants(changes)?;
        self.allows_state(changes)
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
pub(super) fn enter(machine: &mut Machine, point: BehaviorPoint<'_>, keeps_history: bool) {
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
