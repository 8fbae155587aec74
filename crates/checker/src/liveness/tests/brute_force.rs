//! A second opinion that tries every lasso up to a length, straight from the definitions.

use tlacheck_eval::{Formula, Temporal};

use super::TestState;
use crate::liveness::{Lasso, Position};

pub(super) fn holds(formula: &Formula, lasso: &Lasso, at: usize) -> bool {
    let mut future = at.min(lasso.loop_start)..lasso.positions.len();
    match formula {
        Formula::Constant(value) => *value,
        Formula::State(n) => lasso.positions[at].state_bits[n / 64] & (1 << (n % 64)) != 0,
        Formula::Step(n) => lasso.positions[at].step_bits[n / 64] & (1 << (n % 64)) != 0,
        Formula::Not(body) => !holds(body, lasso, at),
        Formula::And(members) => members.iter().all(|member| holds(member, lasso, at)),
        Formula::Or(members) => members.iter().any(|member| holds(member, lasso, at)),
        Formula::Always(body) => future.all(|later| holds(body, lasso, later)),
        Formula::Eventually(body) => future.any(|later| holds(body, lasso, later)),
    }
}

pub(super) fn is_fair(temporal: &Temporal, lasso: &Lasso) -> bool {
    temporal.fairness.iter().all(|formula| holds(formula, lasso, 0))
}

pub(super) fn false_properties(temporal: &Temporal, lasso: &Lasso) -> Vec<String> {
    let properties = temporal.properties.iter().filter(|property| !holds(&property.formula, lasso, 0));
    properties.map(|property| property.name.clone()).collect()
}

/// The ways to leave a state, each with its target.
fn exits(states: &[TestState], id: usize) -> Vec<(Position, usize)> {
    let state = &states[id];
    let position = |step_bits: &Vec<u64>, stutters| Position {
        state: id as u64,
        state_bits: state.bits.clone(),
        step_bits: step_bits.clone(),
        stutters,
    };
    let steps = state.steps.iter().filter(|(target, _)| *target < states.len());
    let steps = steps.map(|(target, bits)| (position(bits, false), *target));
    steps.chain([(position(&state.stuttering_bits, true), id)]).collect()
}

pub(super) fn is_behavior(states: &[TestState], initial_states: usize, lasso: &Lasso) -> bool {
    let next = lasso.positions[1..].iter().chain([&lasso.positions[lasso.loop_start]]);
    let is_step = |(from, to): (&Position, &Position)| {
        exits(states, from.state as usize).contains(&(from.clone(), to.state as usize))
    };
    lasso.positions[0].state < initial_states as u64 && lasso.positions.iter().zip(next).all(is_step)
}

/// Whether a lasso of at most `length` positions passes the test.
pub(super) fn any_lasso(
    states: &[TestState],
    initial_states: usize,
    length: usize,
    test: &dyn Fn(&Lasso) -> bool,
) -> bool {
    let mut lasso = Lasso { positions: Vec::new(), loop_start: 0 };
    (0..initial_states.min(states.len())).any(|id| extend(states, &mut lasso, id, length, test))
}

fn extend(
    states: &[TestState],
    lasso: &mut Lasso,
    id: usize,
    left: usize,
    test: &dyn Fn(&Lasso) -> bool,
) -> bool {
    let closes = (0..lasso.positions.len()).any(|start| {
        lasso.loop_start = start;
        lasso.positions[start].state == id as u64 && test(lasso)
    });
    closes
        || left > 0
            && exits(states, id).into_iter().any(|(position, target)| {
                lasso.positions.push(position);
                let found = extend(states, lasso, target, left - 1, test);
                lasso.positions.pop();
                found
            })
}
