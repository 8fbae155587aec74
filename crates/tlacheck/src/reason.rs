//! Why a finding is one.

use std::fmt;

use tlacheck_checker::event::{self as raw, LassoReason, Trace};
use tlacheck_eval::{self as eval, Bindings, Outcome, differences};
use tlacheck_syntax::Sources;

use crate::change::Change;
use crate::value::{Value, named_values};

/// Why a [`Finding`](crate::Finding) is one. It displays as the command prints it.
///
/// Each list is empty unless it is about that kind of finding. An index is of a state in the trace.
#[derive(Clone, Debug, Default)]
pub struct Reason {
    text: String,
    witnesses: Vec<Conjunct>,
    near_misses: Vec<NearMiss>,
    mapped_changes: Vec<Change>,
    instances: Vec<FailedInstance>,
    fairness: Vec<Fairness>,
    neglected: Vec<String>,
}

impl Reason {
    pub(crate) fn new(finding: &raw::Finding, sources: &Sources) -> Option<Reason> {
        let text = Reason { text: tlacheck_report::reason_text(finding, sources), ..Reason::default() };
        let conjunct = |evidence: &eval::Evidence| Conjunct::new(evidence, Some(&finding.trace), sources);
        let misses =
            |all: &eval::NearMisses| all.nearest.iter().map(|it| NearMiss::new(it, sources)).collect();
        Some(match finding.reason.as_ref()? {
            raw::Reason::Witnesses { witnesses, .. } => {
                Reason { witnesses: witnesses.iter().map(conjunct).collect(), ..text }
            }
            raw::Reason::Deadlock(all) => Reason { near_misses: misses(all), ..text },
            raw::Reason::Step(step) => {
                let changes = step.mapped.iter().flat_map(|[before, after]| differences(before, after));
                Reason {
                    near_misses: misses(&step.misses),
                    mapped_changes: changes.map(Change).collect(),
                    ..text
                }
            }
            raw::Reason::Lasso(LassoReason { instances, fairness, neglected, .. }) => Reason {
                instances: instances.iter().map(|it| FailedInstance::new(it, sources)).collect(),
                fairness: fairness.iter().map(|it| Fairness::new(it, sources)).collect(),
                neglected: neglected.iter().map(ToString::to_string).collect(),
                ..text
            },
        })
    }

    /// For a false invariant: the part that decides, once for each choice of elements that makes it false.
    pub fn witnesses(&self) -> &[Conjunct] {
        &self.witnesses
    }

    /// For a deadlock, the model's actions. For an action property, its own. The nearest comes first.
    pub fn near_misses(&self) -> &[NearMiss] {
        &self.near_misses
    }

    /// For a broken refinement: what the last step does to the abstract variables.
    pub fn mapped_changes(&self) -> &[Change] {
        &self.mapped_changes
    }

    /// For a temporal property: the parts of it that the behavior violates.
    pub fn failed_instances(&self) -> &[FailedInstance] {
        &self.instances
    }

    /// For a lasso: how its loop satisfies the fairness conditions. The most relevant comes first.
    pub fn fairness(&self) -> &[Fairness] {
        &self.fairness
    }

    /// For a lasso: the actions that are enabled all through its loop, and never taken.
    pub fn neglected_actions(&self) -> &[String] {
        &self.neglected
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A part of a formula, with the values of the names in it. It displays as its text.
#[derive(Clone, Debug)]
pub struct Expression {
    text: String,
    location: String,
    bindings: Bindings,
}

impl Expression {
    fn new(culprit: &eval::Culprit, sources: &Sources) -> Expression {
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
    fn new(evidence: &eval::Evidence, trace: Option<&Trace>, sources: &Sources) -> Conjunct {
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
    fn new(miss: &eval::NearMiss, sources: &Sources) -> NearMiss {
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

/// A part of a temporal property that a behavior violates.
#[derive(Clone, Debug)]
pub struct FailedInstance {
    expression: Expression,
    raw: raw::FailedInstance,
}

impl FailedInstance {
    fn new(raw: &raw::FailedInstance, sources: &Sources) -> FailedInstance {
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
    fn new(raw: &raw::FairnessInLoop, sources: &Sources) -> Fairness {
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
