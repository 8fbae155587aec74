//! Temporal properties whose state predicates read the counts of the search, or a register.
//!
//! Such a predicate has no single value in a state, so it matters when it is read. TLC reads it
//! for the state at the end of each step, once the state at the start has all its successors. It
//! reads it for an initial state when that is found. Only `[]<>p` and `<>[]p` read it for the state
//! that has just been expanded.
//!
//! So each of the `n` state predicates gets two more numbers. State predicate `n + p` is `p` when
//! an initial state was found. After the model's own step predicates comes `p` on arrival.

use tlacheck_eval::{Formula, Temporal};

use super::bits;
use super::lasso::{Lasso, Position};

/// The same properties, in terms of the predicates above.
pub(crate) fn read_on_arrival(temporal: &Temporal) -> Temporal {
    let mut changed = temporal.clone();
    changed.state_predicates *= 2;
    changed.step_predicates += temporal.state_predicates;
    for property in changed.properties.iter_mut().filter(|property| !orders_steps(&property.formula)) {
        property.formula = at_start(&property.formula, temporal);
    }
    changed
}

/// The bits of `count` predicates, followed by those of `more`.
pub(crate) fn join_bits(first: &[u64], count: usize, second: &[u64], more: usize) -> Vec<u64> {
    let members = |set, count| (0..count).filter(move |&bit| bits::contains(set, bit));
    let all = members(first, count).chain(members(second, more).map(|bit| count + bit));
    bits::set_of(bits::words_for(count + more), all)
}

impl Lasso {
    /// The same behavior, with the state predicates of `original` as they were on arrival.
    pub(crate) fn on_arrival(&self, original: &Temporal) -> Lasso {
        let count = original.state_predicates;
        let from = |set: &[u64], first: usize| {
            bits::set_of(bits::words_for(count), (0..count).filter(|bit| bits::contains(set, first + bit)))
        };
        let steps = self.positions.iter().map(|position| from(&position.step_bits, original.step_predicates));
        let all_bits = std::iter::once(from(&self.positions[0].state_bits, count)).chain(steps);
        let position =
            |(state_bits, index): (_, usize)| Position { state_bits, ..self.positions[index].clone() };
        Lasso {
            positions: all_bits.zip(self.unrolled()).map(position).collect(),
            loop_start: self.loop_start + 1,
        }
    }
}

/// The formula for a behavior's first state and all its steps.
fn at_start(formula: &Formula, temporal: &Temporal) -> Formula {
    let unfolded = |body| vec![at_start(body, temporal), after_step(formula, temporal)];
    match formula {
        _ if is_about_the_limit(formula) => formula.clone(),
        Formula::State(bit) => Formula::State(temporal.state_predicates + bit),
        Formula::Always(body) => Formula::And(unfolded(body)),
        Formula::Eventually(body) => Formula::Or(unfolded(body)),
        _ => with_members(formula, |member| at_start(member, temporal)),
    }
}

/// The formula for the behavior that starts after the first step.
fn after_step(formula: &Formula, temporal: &Temporal) -> Formula {
    match formula {
        _ if is_about_the_limit(formula) => formula.clone(),
        Formula::State(bit) => Formula::Step(temporal.step_predicates + bit),
        _ => with_members(formula, |member| after_step(member, temporal)),
    }
}

/// Whether it is `[]<>p` or `<>[]p`.
fn is_about_the_limit(formula: &Formula) -> bool {
    fn is_temporal(formula: &Formula) -> bool {
        matches!(formula, Formula::Always(_) | Formula::Eventually(_))
            || members(formula).iter().any(is_temporal)
    }
    match (formula, members(formula)) {
        (Formula::Always(_), [Formula::Eventually(body)])
        | (Formula::Eventually(_), [Formula::Always(body)]) => !is_temporal(body),
        _ => false,
    }
}

/// Whether it matters when a step is taken. TLC refuses such a property, so there is nothing to match.
fn orders_steps(formula: &Formula) -> bool {
    !is_about_the_limit(formula)
        && (matches!(formula, Formula::Step(_)) || members(formula).iter().any(orders_steps))
}

fn members(formula: &Formula) -> &[Formula] {
    match formula {
        Formula::Constant(_) | Formula::State(_) | Formula::Step(_) => &[],
        Formula::Not(body) | Formula::Always(body) | Formula::Eventually(body) => std::slice::from_ref(body),
        Formula::And(members) | Formula::Or(members) => members,
    }
}

fn with_members(formula: &Formula, change: impl Fn(&Formula) -> Formula) -> Formula {
    match formula {
        Formula::Constant(_) | Formula::State(_) | Formula::Step(_) => formula.clone(),
        Formula::Not(body) => Formula::Not(Box::new(change(body))),
        Formula::Always(body) => Formula::Always(Box::new(change(body))),
        Formula::Eventually(body) => Formula::Eventually(Box::new(change(body))),
        Formula::And(members) => Formula::And(members.iter().map(change).collect()),
        Formula::Or(members) => Formula::Or(members.iter().map(change).collect()),
    }
}
