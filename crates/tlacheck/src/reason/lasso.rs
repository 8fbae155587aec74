//! Why a behavior violates a temporal property, and why it is fair.

use tlacheck_checker::event as raw;
use tlacheck_syntax::Sources;

use super::conjunct::{Conjunct, Expression};
use crate::value::{Value, named_values};

/// A part of a temporal property that a behavior violates.
#[derive(Clone, Debug)]
pub struct FailedInstance {
    expression: Expression,
    raw: raw::FailedInstance,
}

impl FailedInstance {
    pub(super) fn new(raw: &raw::FailedInstance, sources: &Sources) -> FailedInstance {
        FailedInstance { expression: Expression::new(&raw.culprit, sources), raw: raw.clone() }
    }

    /// The name of the property.
    pub fn property(&self) -> &str {
        &self.raw.name
    }

    /// Its bindings say which instance fails, such as the process that starves.
    pub fn expression(&self) -> &Expression {
        &self.expression
    }

    /// If it must hold from every state on: the index of the first from which it does not.
    pub fn false_from(&self) -> Option<usize> {
        self.raw.from
    }

    /// Its predicates, each with the indexes of the states in which, or on leaving which, it is true.
    pub fn facts(&self) -> impl Iterator<Item = (&str, &[usize])> {
        self.raw.facts.iter().map(|fact| (fact.text.as_str(), &fact.true_in[..]))
    }

    /// For a predicate such as `\A p \in P : done[p]`: the values that keep it false all through the loop.
    pub fn false_for(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        self.raw.facts.iter().flat_map(|fact| &fact.false_for).flat_map(named_values)
    }
}

/// How the loop of a lasso satisfies `WF_v(A)` or `SF_v(A)`.
#[derive(Clone, Debug)]
pub struct Fairness {
    expression: Expression,
    taken: Vec<usize>,
    disabled: Vec<usize>,
    guard: Option<Conjunct>,
}

impl Fairness {
    pub(super) fn new(raw: &raw::FairnessInLoop, sources: &Sources) -> Fairness {
        Fairness {
            expression: Expression::new(&raw.culprit, sources),
            taken: raw.taken.clone(),
            disabled: raw.disabled.clone(),
            guard: raw.guard.as_ref().map(|guard| Conjunct::new(guard, None, sources)),
        }
    }

    /// The condition, and which instance of it this is.
    pub fn expression(&self) -> &Expression {
        &self.expression
    }

    /// The indexes of the states that the loop leaves by the action.
    pub fn taken(&self) -> &[usize] {
        &self.taken
    }

    /// The indexes of the loop's states in which the action is disabled.
    pub fn disabled(&self) -> &[usize] {
        &self.disabled
    }

    /// If the action is never taken: what stops it in the first of those.
    pub fn guard(&self) -> Option<&Conjunct> {
        self.guard.as_ref()
    }
}
