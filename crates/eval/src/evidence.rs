//! What an [`crate::Explainer`] finds out about steps and false formulas.

use crate::{ActionLabel, Bindings, Change, Culprit, Datum, Path};

/// How a step was taken, or tried.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepDetail {
    /// The name that TLC gives the step, then each named action inside that. It is never empty.
    pub actions: Vec<ActionLabel>,
    /// The value that each `\E` chose, outermost first.
    pub choices: Bindings,
}

impl StepDetail {
    /// The innermost action.
    pub fn action(&self) -> &ActionLabel {
        &self.actions[self.actions.len() - 1]
    }
}

/// A part of a formula that makes the whole false, with the values that show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evidence {
    /// Its bindings have the witness of each quantifier, around it or inside it.
    pub culprit: Culprit,
    pub outcome: Outcome,
    /// What it compares, each by its text.
    pub operands: Bindings,
    /// What it has read of the state. The conditions and quantifiers that lead to it count too.
    pub readings: Vec<Reading>,
    /// For an equation about the next state: the changes from the value it asks for to the actual one.
    pub mismatches: Vec<Change>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    False,
    /// It is negated, so it should be false.
    True,
    /// It is an `\E` over an empty set.
    Empty,
    /// It has no value, for this reason.
    Error(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    pub path: Path,
    pub is_next: bool,
    pub value: Datum,
    pub extent: Extent,
}

/// How much of what is at its path the value of a [`Reading`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// One element of a set.
    Element,
    /// One key of a function, such as an element of a bag.
    Key,
}

/// How far an action gets in a state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NearMiss {
    pub step: StepDetail,
    /// How many of its conjuncts hold.
    pub held: usize,
    /// Its first false conjuncts. Without any, the action can be taken.
    pub failures: Vec<Evidence>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NearMisses {
    /// Nearest first.
    pub nearest: Vec<NearMiss>,
    /// How many actions are not listed: they are too many, too slow, or cannot be evaluated again.
    pub left_out: usize,
}

/// A step that an action property does not allow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForbiddenStep {
    /// If the action is an instance's: the values of that module's variables, before and after.
    pub mapped: Option<[Bindings; 2]>,
    /// The parts of the property's action.
    pub misses: NearMisses,
}
