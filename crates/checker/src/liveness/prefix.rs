//! Violations that a finite part of a behavior already shows, as for `[](p => []q)`.

use tlacheck_eval::{Formula, Temporal};

use super::bits;
use super::lasso::Lasso;

impl Lasso {
    /// The indexes of the positions that the behavior goes through, for ever.
    pub(crate) fn unrolled(&self) -> impl Iterator<Item = usize> {
        (0..self.loop_start).chain((self.loop_start..self.positions.len()).cycle())
    }

    /// The length of the shortest prefix that violates a safety property whatever follows, and
    /// the names of those that it violates. With fairness TLC shows the whole lasso, as do we.
    pub(crate) fn bad_prefix(&self, temporal: &Temporal) -> Option<(usize, Vec<String>)> {
        let properties = || temporal.properties.iter().filter(|_| temporal.fairness.is_empty());
        let violated = |length: usize| {
            let prefix: Vec<usize> = self.unrolled().take(length).collect();
            let fails =
                |formula: &Formula| self.shown_by(&prefix, formula, false).is_some_and(|shown| shown[0]);
            let mut names: Vec<String> =
                properties().filter(|it| fails(&it.formula)).map(|it| it.name.clone()).collect();
            names.dedup();
            names
        };
        // Each nested `[]` may need one more round of the loop.
        let depth = properties().map(|property| nesting(&property.formula)).max()?;
        let lengths: Vec<usize> = (1..=self.positions.len() * (depth + 1)).collect();
        let length = *lengths.get(lengths.partition_point(|&length| violated(length).is_empty()))?;
        Some((length, violated(length)))
    }

    /// For each place in `prefix`, whether the rest of it shows the formula to have this `truth`.
    /// Nothing if no prefix could, or if the formula is about steps.
    fn shown_by(&self, prefix: &[usize], formula: &Formula, truth: bool) -> Option<Vec<bool>> {
        let state = |bit: usize, index: usize| bits::contains(&self.positions[index].state_bits, bit);
        match (formula, truth) {
            (Formula::Constant(value), _) => Some(vec![*value == truth; prefix.len()]),
            (Formula::State(bit), _) => {
                Some(prefix.iter().map(|&index| state(*bit, index) == truth).collect())
            }
            (Formula::Not(body), _) => self.shown_by(prefix, body, !truth),
            (Formula::And(members) | Formula::Or(members), _) => {
                let needs_all = matches!(formula, Formula::And(_)) == truth;
                members.iter().try_fold(vec![needs_all; prefix.len()], |whole, member| {
                    let pairs = whole.into_iter().zip(self.shown_by(prefix, member, truth)?);
                    Some(pairs.map(|(a, b)| if needs_all { a && b } else { a || b }).collect())
                })
            }
            (Formula::Always(body), false) | (Formula::Eventually(body), true) => {
                let last = self.shown_by(prefix, body, truth)?.iter().rposition(|&shown| shown);
                Some((0..prefix.len()).map(|place| last.is_some_and(|last| place <= last)).collect())
            }
            (Formula::Step(_) | Formula::Always(_) | Formula::Eventually(_), _) => None,
        }
    }
}

/// Whether [`Lasso::bad_prefix`] can find anything.
pub(crate) fn has_safety_property(temporal: &Temporal) -> bool {
    let nothing = Lasso { positions: Vec::new(), loop_start: 0 };
    temporal.fairness.is_empty()
        && temporal.properties.iter().any(|it| nothing.shown_by(&[], &it.formula, false).is_some())
}

fn nesting(formula: &Formula) -> usize {
    match formula {
        Formula::Constant(_) | Formula::State(_) | Formula::Step(_) => 0,
        Formula::Not(body) => nesting(body),
        Formula::And(members) | Formula::Or(members) => members.iter().map(nesting).max().unwrap_or(0),
        Formula::Always(body) | Formula::Eventually(body) => nesting(body) + 1,
    }
}
