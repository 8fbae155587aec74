//! What it takes to explain a lasso: the temporal formulas as they are written, and their predicates.

use std::sync::Arc;

use tlacheck_syntax::Span;

use super::near_misses::Ranking;
use super::readings::reads_variables;
use super::scopes::{Surroundings, values};
use super::witnesses::witnesses;
use super::{ACTION_FUEL, Explainer, StateAt};
use crate::{
    ActionLabel, Bindings, CallSite, Check, Culprit, Evidence, Formula, Outcome, Successors, Temporal,
};

/// A temporal formula as it is written.
#[derive(Clone, Debug)]
pub struct WrittenFormula {
    /// Its bindings say which instance of a quantifier it is.
    pub culprit: Culprit,
    /// For `WF_v(A)` and `SF_v(A)`: the place of `A`, and whether it is the second.
    pub fairness: Option<(Span, bool)>,
}

impl<'p> Explainer<'p> {
    /// The numbers of its predicates may differ from those of the run.
    pub fn temporal(&self) -> &'p Temporal {
        &self.program.temporal
    }

    /// Where the predicate of a formula is written, if that is all there is to it.
    pub fn predicate_span(&self, formula: &Formula) -> Option<Span> {
        match *formula {
            Formula::State(number) => Some(self.program.predicates(Check::TemporalState)[number].span),
            Formula::Step(number) => Some(self.program.predicates(Check::TemporalStep)[number].span),
            _ => None,
        }
    }

    /// The bits of the state predicates and of the step predicates, unless they cannot be evaluated again.
    pub fn truths(&mut self, at: StateAt<'_>, to: StateAt<'_>) -> Option<[Vec<u64>; 2]> {
        self.load_step(at, to)?;
        let [state, step] = [Check::TemporalState, Check::TemporalStep].map(|check| {
            let mut bits = vec![0; self.program.predicates(check).len().div_ceil(64)];
            let is_repeatable = !self.program.changes_with_time(check);
            (is_repeatable && self.spending(ACTION_FUEL, |it| it.truths(check, &mut bits)).is_ok())
                .then_some(bits)
        });
        Some([state?, step?])
    }

    /// The values of its bound names for which a state predicate is false.
    pub fn counterexamples(&mut self, predicate: usize, at: StateAt<'_>, limit: usize) -> Vec<Bindings> {
        let (model, node) = (self.model, self.program.predicates(Check::TemporalState)[predicate].node);
        let found =
            self.load(at, &[]).map(|()| self.spending(ACTION_FUEL, |it| witnesses(model, it, node, limit)));
        found.into_iter().flatten().map(|witness| witness.culprit.bindings).collect()
    }

    pub fn is_fairness(&self, formula: &Formula) -> bool {
        self.program.explaining.formulas.get(formula).is_some_and(|site| site.fairness.is_some())
    }

    /// Nothing for a part that the compiler has made, such as the `<>Q` of `P ~> Q`.
    pub fn written(&mut self, formula: &Formula) -> Option<WrittenFormula> {
        let (model, program) = (self.model, self.program);
        let site = program.explaining.formulas.get(formula)?;
        let around = Surroundings::of(model, &program.ir, site.scope);
        let mut names = around.names_for(model, site.span);
        names.retain(|name| !reads_variables(program, &program.ir[name.node].inputs));
        let bindings = self.spending(ACTION_FUEL, |machine| values(model, machine, &names));
        let calls = around.calls.iter();
        let calls = calls.map(|call| CallSite { operator: model[call.symbol].name.clone(), span: call.span });
        Some(WrittenFormula {
            culprit: Culprit { span: site.span, bindings, calls: calls.collect() },
            fairness: site.fairness.map(|action| (action.span, action.is_strong)),
        })
    }

    /// The guard that comes nearest to letting the action of a fairness condition be taken.
    pub fn false_guard(&mut self, fairness: &Formula, at: StateAt<'_>) -> Option<Evidence> {
        let site = self.program.explaining.formulas.get(fairness)?;
        let (action, model) = (site.fairness?, self.model);
        let label = ActionLabel {
            name: String::new(),
            arguments: Vec::new(),
            span: action.span,
            declaration: action.span,
        };
        self.load(at, &[])?;
        let mut ranking = Ranking::default();
        self.spending(ACTION_FUEL, |machine| {
            ranking.add(model, machine, &label, (action.act, site.scope), &|_| true)
        });
        let misses = ranking.finish();
        let nearest = misses.nearest.into_iter().next().filter(|_| misses.left_out == 0)?;
        nearest.failures.into_iter().next().filter(|guard| !matches!(guard.outcome, Outcome::Error(_)))
    }

    /// The actions that could change the state instead of each of these steps, and can make none of them.
    pub fn neglected_actions(&mut self, steps: &[(StateAt<'_>, &Bindings)]) -> Vec<ActionLabel> {
        let program = Arc::clone(&self.machine.program);
        let mut actions: Vec<usize> = (0..program.actions.len()).collect();
        let mut out = Successors::default();
        for &(at, to) in steps {
            self.machine.trim();
            let (Ok(from), Ok(to)) = (self.machine.state(at.variables), self.machine.state(to)) else {
                return Vec::new();
            };
            let point = self.point(at, &from);
            actions.retain(|&action| {
                out.clear();
                let outcome = self
                    .spending(ACTION_FUEL, |machine| machine.expand_by(action..action + 1, point, &mut out));
                let moves =
                    || (0..out.len()).map(|index| out.state(index, from.len())).filter(|&it| it != from);
                outcome.is_ok() && moves().next().is_some() && moves().all(|next| next != to)
            });
        }
        let mut labels: Vec<ActionLabel> =
            actions.iter().map(|&it| program.actions[it].label.clone()).collect();
        labels.dedup();
        labels
    }
}
