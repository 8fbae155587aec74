//! Lassos, and the meaning of a formula on one.
//!
//! The evaluator follows the definitions and shares nothing with the search, so it can vouch for it.

use tlacheck_eval::{Formula, Temporal};

use super::bits;

/// An infinite behavior: the step from the last position leads to `positions[loop_start]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lasso {
    pub(crate) positions: Vec<Position>,
    pub(crate) loop_start: usize,
}

/// A state of a lasso and the step that leaves it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    /// The id of the state.
    pub(crate) state: u64,
    pub(crate) state_bits: Vec<u64>,
    pub(crate) step_bits: Vec<u64>,
    /// The step is the state's stuttering step, and not one of those that the search added.
    pub(crate) stutters: bool,
}

impl Lasso {
    pub(crate) fn satisfies(&self, formula: &Formula) -> bool {
        self.truth(formula)[0]
    }

    /// The names of the properties that are false of this behavior, each once and in their order.
    /// There are none if the behavior is not fair.
    pub(crate) fn violated(&self, temporal: &Temporal) -> Vec<String> {
        let mut names = Vec::new();
        if temporal.fairness.iter().all(|formula| self.satisfies(formula)) {
            for property in &temporal.properties {
                if !names.contains(&property.name) && !self.satisfies(&property.formula) {
                    names.push(property.name.clone());
                }
            }
        }
        names
    }

    /// For each position, whether the behavior from there on satisfies the formula.
    pub(crate) fn truth(&self, formula: &Formula) -> Vec<bool> {
        let positions = self.positions.iter();
        match formula {
            Formula::Constant(value) => vec![*value; positions.len()],
            Formula::State(bit) => positions.map(|at| bits::contains(&at.state_bits, *bit)).collect(),
            Formula::Step(bit) => positions.map(|at| bits::contains(&at.step_bits, *bit)).collect(),
            Formula::Not(body) => self.truth(body).into_iter().map(|value| !value).collect(),
            Formula::And(members) => self.junction(members, false),
            Formula::Or(members) => self.junction(members, true),
            Formula::Always(body) => self.over_the_future(body, false),
            Formula::Eventually(body) => self.over_the_future(body, true),
        }
    }

    /// One member with the value `decisive` gives that value to the whole.
    fn junction(&self, members: &[Formula], decisive: bool) -> Vec<bool> {
        let mut whole = vec![!decisive; self.positions.len()];
        for member in members {
            let decided = whole.iter_mut().zip(self.truth(member)).filter(|(_, value)| *value == decisive);
            decided.for_each(|(whole, _)| *whole = decisive);
        }
        whole
    }

    /// One present or future position with the value `decisive` gives that value to the whole.
    fn over_the_future(&self, body: &Formula, decisive: bool) -> Vec<bool> {
        let last = self.truth(body).iter().rposition(|&value| value == decisive);
        let is_ahead = |position| last.is_some_and(|last| last >= self.loop_start.min(position));
        (0..self.positions.len()).map(|position| is_ahead(position) == decisive).collect()
    }
}
