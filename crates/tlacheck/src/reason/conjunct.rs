//! The parts of formulas that make an invariant false, or stop an action.

use std::fmt;

use tlacheck_checker::event::Trace;
use tlacheck_eval::{self as eval, Bindings, Outcome};
use tlacheck_syntax::Sources;

use crate::change::Change;
use crate::value::{Value, named_values};

/// A part of a formula, with the values of the names in it. It displays as its text.
#[derive(Clone, Debug)]
pub struct Expression {
    text: String,
    location: String,
    bindings: Bindings,
}

impl Expression {
    pub(super) fn new(culprit: &eval::Culprit, sources: &Sources) -> Expression {
        let (text, location) = (sources.text(culprit.span), sources.location(culprit.span));
        Expression {
            text: text.to_owned(),
            location: location.to_string(),
            bindings: culprit.bindings.clone(),
        }
    }

    /// Such as `line 7, col 5 to line 7, col 12 of module Lock`.
    pub fn location(&self) -> &str {
        &self.location
    }

    /// The variables of the quantifiers around it and in it, and the parameters that it mentions.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        named_values(&self.bindings)
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// What makes an invariant false, or stops an action.
#[derive(Clone, Debug)]
pub struct Conjunct {
    expression: Expression,
    is_negated: bool,
    operands: Bindings,
    readings: Vec<Reading>,
    mismatches: Vec<Change>,
}

impl Conjunct {
    /// With a `trace`, it is about the last state of that.
    pub(super) fn new(evidence: &eval::Evidence, trace: Option<&Trace>, sources: &Sources) -> Conjunct {
        let reading = |raw: &eval::Reading| Reading {
            written: trace.map(|trace| trace.origin(raw, trace.states.len() - 1)),
            raw: raw.clone(),
        };
        Conjunct {
            expression: Expression::new(&evidence.culprit, sources),
            is_negated: evidence.outcome == Outcome::True,
            operands: evidence.operands.clone(),
            readings: evidence.readings.iter().map(reading).collect(),
            mismatches: evidence.mismatches.iter().cloned().map(Change).collect(),
        }
    }

    /// Its text, its place and its bound names.
    pub fn expression(&self) -> &Expression {
        &self.expression
    }

    /// Whether it stands under a negation. It is true then, and should be false.
    pub fn is_negated(&self) -> bool {
        self.is_negated
    }

    /// What it compares, each by its text.
    pub fn operands(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        named_values(&self.operands)
    }

    /// The parts of the state that its value rests on.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    /// For an equation about the next state: the changes from the value it asks for to the actual one.
    pub fn mismatches(&self) -> &[Change] {
        &self.mismatches
    }
}

/// A part of the state that a [`Conjunct`] has read.
#[derive(Clone, Debug)]
pub struct Reading {
    raw: eval::Reading,
    written: Option<usize>,
}

impl Reading {
    /// Such as `log[n1][2].term`.
    pub fn path(&self) -> String {
        self.raw.path.to_string()
    }

    /// Whether it was read in the next state.
    pub fn is_primed(&self) -> bool {
        self.raw.is_next
    }

    /// The value at the path, or the one member of it that matters.
    pub fn value(&self) -> Value<'_> {
        Value::new(&self.raw.value)
    }

    /// Whether [`Reading::value`] is only an element of the set at the path, or a key of the function.
    pub fn is_member(&self) -> bool {
        self.raw.extent != eval::Extent::Whole
    }

    /// For an invariant: the index of the state whose step has last written it, or 0.
    pub fn written(&self) -> Option<usize> {
        self.written
    }
}

/// An action that cannot be taken.
#[derive(Clone, Debug)]
pub struct NearMiss {
    action: String,
    choices: Bindings,
    failures: Vec<Conjunct>,
}

impl NearMiss {
    pub(super) fn new(miss: &eval::NearMiss, sources: &Sources) -> NearMiss {
        let failures = miss.failures.iter().map(|it| Conjunct::new(it, None, sources)).collect();
        NearMiss { action: miss.step.action().to_string(), choices: miss.step.choices.clone(), failures }
    }

    /// With its arguments, such as `Acquire(p2)`.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// The values of its `\E` with which it comes nearest.
    pub fn choices(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        named_values(&self.choices)
    }

    /// Its first false conjuncts.
    pub fn failures(&self) -> &[Conjunct] {
        &self.failures
    }
}
