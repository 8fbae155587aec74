//! Which instance of a temporal property a behavior violates, and why its loop is fair.

use std::ops::Range;

use itertools::Itertools;
use tlacheck_eval::{Bindings, Culprit, Explainer, Formula, StateAt};
use tlacheck_syntax::{Sources, Span};

use super::{MAX_WITNESSES, stored_state_at};
use crate::event::{Ending, Fact, FailedInstance, FairnessInLoop, LassoReason, Trace};
use crate::liveness::{Lasso, Position};

const MAX_INSTANCES: usize = 10;
const MAX_FACTS: usize = 8;
const MAX_FAIRNESS: usize = 24;

/// Nothing if the behavior cannot be evaluated again, or then violates none of `names`.
pub(super) fn reason(
    explainer: &mut Explainer<'_>,
    sources: &Sources,
    names: &[String],
    trace: &Trace,
) -> Option<LassoReason> {
    let (lasso, temporal) = (evaluate(explainer, trace)?, explainer.temporal());
    let mut analysis = Analysis { explainer, sources, trace, lasso, instances: Vec::new() };
    for property in temporal.properties.iter().filter(|property| names.contains(&property.name)) {
        analysis.blame(&property.name, &property.formula, &property.formula, None);
    }
    let mut instances = std::mem::take(&mut analysis.instances);
    let has_more = instances.len() > MAX_INSTANCES;
    instances.truncate(MAX_INSTANCES);
    let first = &instances.first()?.culprit;
    // A finite trace violates the property whatever follows.
    if trace.ending == Ending::Finite {
        return Some(LassoReason { instances, has_more, ..LassoReason::default() });
    }
    let (fairness, fairness_left_out) = analysis.fairness(&temporal.fairness, first);
    let steps =
        analysis.the_loop().map(|index| (stored_state_at(trace, index), successor(trace, index).variables));
    let neglected = analysis.explainer.neglected_actions(&steps.collect_vec());
    Some(LassoReason { instances, has_more, fairness, fairness_left_out, neglected })
}

/// The lasso has a position for each state. A finite trace is taken to stutter at its end.
fn evaluate(explainer: &mut Explainer<'_>, trace: &Trace) -> Option<Lasso> {
    let count = trace.states.len();
    let the_loop = trace.loop_states().unwrap_or(count - 1..count);
    let position = |index: usize| {
        let [state_bits, step_bits] =
            explainer.truths(stored_state_at(trace, index), successor(trace, index))?;
        Some(Position { state: index as u64, state_bits, step_bits, stutters: false })
    };
    Some(Lasso {
        positions: (0..the_loop.end).map(position).collect::<Option<_>>()?,
        loop_start: the_loop.start,
    })
}

fn successor(trace: &Trace, index: usize) -> StateAt<'_> {
    let (action, to) = trace.step(index + 1).unwrap_or((None, &trace.states[index]));
    StateAt { variables: &to.variables, level: index as u64 + 2, action }
}

struct Analysis<'a, 'p> {
    explainer: &'a mut Explainer<'p>,
    sources: &'a Sources,
    trace: &'a Trace,
    lasso: Lasso,
    instances: Vec<FailedInstance>,
}

impl Analysis<'_, '_> {
    fn the_loop(&self) -> Range<usize> {
        self.lasso.loop_start..self.lasso.positions.len()
    }

    fn positions_where(&self, formula: &Formula) -> Vec<usize> {
        self.lasso.truth(formula).into_iter().positions(|truth| truth).collect()
    }

    /// Notes the innermost parts of `formula` that make it false at `from`, or at the start. `written`
    /// is the innermost formula around it that has a text.
    fn blame(&mut self, name: &str, formula: &Formula, written: &Formula, from: Option<usize>) {
        let start = from.unwrap_or(0);
        if self.instances.len() > MAX_INSTANCES || self.lasso.truth(formula)[start] {
            return;
        }
        let written = if self.explainer.written(formula).is_some() { formula } else { written };
        match formula {
            Formula::And(members) => {
                members.iter().for_each(|member| self.blame(name, member, written, from))
            }
            Formula::Always(body) => {
                let truth = self.lasso.truth(body);
                let first = (start..truth.len()).chain(self.the_loop()).find(|&position| !truth[position]);
                self.blame(name, body, written, first);
            }
            // An implication, whose conclusion has the instances.
            Formula::Or(members) if let [Formula::Not(_), all @ Formula::And(_)] = &members[..] => {
                self.blame(name, all, written, from);
            }
            _ => {
                let Some(culprit) = self.explainer.written(written).map(|it| it.culprit) else { return };
                let mut facts = Vec::new();
                self.add_facts(formula, &culprit, &mut facts);
                self.instances.push(FailedInstance { name: name.to_owned(), culprit, from, facts });
            }
        }
    }

    fn add_facts(&mut self, formula: &Formula, instance: &Culprit, facts: &mut Vec<Fact>) {
        if facts.len() >= MAX_FACTS {
            return;
        }
        let sources = self.sources;
        let text = |span: Span| sources.text(span).split_whitespace().join(" ");
        if let Some(span) = self.explainer.predicate_span(formula) {
            let false_for = self.lasting_counterexamples(formula, instance);
            let fact = Fact { false_for, ..self.fact(text(span), formula) };
            facts.extend((!facts.contains(&fact)).then_some(fact));
        } else if let Some([disabled, taken]) = self.fairness_parts(formula)
            && let Some((action, _)) = self.explainer.written(formula).and_then(|it| it.fairness)
        {
            let enabled = Formula::Not(Box::new(disabled.clone()));
            facts.extend([
                self.fact(format!("ENABLED {}", text(action)), &enabled),
                self.fact(text(action), taken),
            ]);
        } else {
            members(formula).iter().for_each(|member| self.add_facts(member, instance, facts));
        }
    }

    fn fact(&self, text: String, predicate: &Formula) -> Fact {
        let is_step = matches!(predicate, Formula::Step(_));
        Fact { text, is_step, true_in: self.positions_where(predicate), false_for: Vec::new() }
    }

    /// In `<>(\A p \in P : pc[p] = "Done")`, the processes that never get there.
    fn lasting_counterexamples(&mut self, predicate: &Formula, instance: &Culprit) -> Vec<Bindings> {
        let is_ever_true =
            self.positions_where(predicate).last().is_some_and(|it| self.the_loop().contains(it));
        let (&Formula::State(number), false) = (predicate, is_ever_true) else { return Vec::new() };
        let mut lasting: Option<Vec<Bindings>> = None;
        for index in self.the_loop() {
            let mut here =
                self.explainer.counterexamples(number, stored_state_at(self.trace, index), MAX_WITNESSES);
            here.iter_mut().for_each(|names| names.retain(|name| !instance.bindings.contains(name)));
            here.retain(|names| !names.is_empty() && lasting.as_ref().is_none_or(|it| it.contains(names)));
            if lasting.insert(here).is_empty() {
                break;
            }
        }
        lasting.unwrap_or_default()
    }

    /// For a fairness condition: the formulas that say that its action is disabled, and that it is taken.
    fn fairness_parts<'f>(&self, formula: &'f Formula) -> Option<[&'f Formula; 2]> {
        let [excused, taken] = members(formula) else { return None };
        let inside = |part: &'f Formula| members(members(part).first()?).first();
        self.explainer.is_fairness(formula).then_some([inside(excused)?, inside(taken)?])
    }

    /// The conditions that say most about `instance`, and how many others there are.
    fn fairness(&mut self, formulas: &[Formula], instance: &Culprit) -> (Vec<FairnessInLoop>, usize) {
        let (mut pending, mut found) = (formulas.iter().rev().collect_vec(), Vec::new());
        while let Some(formula) = pending.pop() {
            match self.fairness_parts(formula) {
                Some(parts) => {
                    found.extend(self.in_loop(formula, parts).map(|condition| (formula, condition)))
                }
                None => pending.extend(members(formula).iter().rev()),
            }
        }
        let length = self.the_loop().len();
        found.sort_by_key(|(_, FairnessInLoop { culprit, taken, disabled, .. })| {
            let is_of_instance = |(_, value): &(_, _)| instance.bindings.iter().any(|it| it.1 == *value);
            let is_of_another = !instance.bindings.is_empty()
                && !culprit.bindings.is_empty()
                && !culprit.bindings.iter().any(is_of_instance);
            (is_of_another, !taken.is_empty(), disabled.len() == length)
        });
        let left_out = found.len().saturating_sub(MAX_FAIRNESS);
        let with_guard = |(formula, condition): (&Formula, FairnessInLoop)| {
            let state = condition.disabled.first().filter(|_| condition.taken.is_empty());
            let guard =
                state.and_then(|&it| self.explainer.false_guard(formula, stored_state_at(self.trace, it)));
            FairnessInLoop { guard, ..condition }
        };
        (found.into_iter().take(MAX_FAIRNESS).map(with_guard).collect(), left_out)
    }

    /// Nothing for a condition that the loop need not satisfy, such as one behind a false `=>`.
    fn in_loop(&mut self, formula: &Formula, parts: [&Formula; 2]) -> Option<FairnessInLoop> {
        let written = self.explainer.written(formula).filter(|_| self.lasso.satisfies(formula))?;
        let [disabled, taken] = parts.map(|part| {
            self.positions_where(part)
                .into_iter()
                .filter(|position| self.the_loop().contains(position))
                .collect()
        });
        let is_strong = written.fairness?.1;
        Some(FairnessInLoop { culprit: written.culprit, is_strong, taken, disabled, guard: None })
    }
}

fn members(formula: &Formula) -> &[Formula] {
    match formula {
        Formula::Constant(_) | Formula::State(_) | Formula::Step(_) => &[],
        Formula::Not(body) | Formula::Always(body) | Formula::Eventually(body) => std::slice::from_ref(body),
        Formula::And(members) | Formula::Or(members) => members,
    }
}
