//! Adding to a finding how its steps were taken, and its reason. None of it can change the verdict.

mod lasso;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use tlacheck_eval::{Check, Explainer, ExplainingProgram, StateAt, StepDetail};

use crate::event::{Finding, Problem, Reason, Trace};
use crate::run::Run;

/// A run that goes on after violations explains only its first ones.
const MAX_FINDINGS: usize = 100;

/// Of a longer trace, only this many steps at the end get their details.
const MAX_STEPS: usize = 10_000;

const MAX_WITNESSES: usize = 10;

/// What a run keeps between the findings that it explains.
#[derive(Default)]
pub(crate) struct Explanations {
    program: OnceLock<Option<ExplainingProgram>>,
    findings: AtomicUsize,
}

impl Run<'_> {
    /// The first call compiles the model a second time.
    pub fn explainer(&self) -> Option<Explainer<'_>> {
        let compile = || ExplainingProgram::compile(self.model, &self.program);
        let program = self.explanations.program.get_or_init(compile).as_ref()?;
        Some(Explainer::new(program, self.machine().environment()))
    }

    pub(crate) fn explain(&self, finding: &mut Finding) {
        // A bound on the level, for example, is not worth a second compilation.
        let is_evident = matches!(&finding.problem, Problem::Invariant { name, .. }
            if !self.options.shows_steps && !self.program.reads_variable(Check::Invariant, name));
        let is_wanted = self.options.explains
            && !is_evident
            && !finding.trace.states.is_empty()
            && self.explanations.findings.fetch_add(1, Ordering::Relaxed) < MAX_FINDINGS;
        let Some(mut explainer) = is_wanted.then(|| self.explainer()).flatten() else { return };
        if self.program.reads_history() {
            explainer.set_history(finding.trace.states.iter().map(|state| state.variables.clone()).collect());
        }
        finding.reason = self.reason(&mut explainer, finding);
        finding.steps = steps(&mut explainer, &finding.trace);
    }

    fn reason(
        &self,
        explainer: &mut Explainer<'_>,
        Finding { problem, trace, .. }: &Finding,
    ) -> Option<Reason> {
        let last = trace.states.len() - 1;
        let mut witnesses = |check: Check, name: &str| {
            let mut witnesses = explainer.witnesses(check, name, state_at(trace, last), MAX_WITNESSES + 1);
            let has_more = witnesses.len() > MAX_WITNESSES;
            witnesses.truncate(MAX_WITNESSES);
            (!witnesses.is_empty()).then_some(Reason::Witnesses { witnesses, has_more })
        };
        match problem {
            Problem::Invariant { name, .. } => witnesses(Check::Invariant, name),
            Problem::InitialProperty { name, .. } => witnesses(Check::InitialProperty, name),
            Problem::Deadlock => {
                let mut misses = explainer.near_misses(stored_state_at(trace, last), &[], &|_| true);
                // An action that draws random numbers may be enabled this time.
                let count = misses.nearest.len();
                misses.nearest.retain(|miss| !miss.failures.is_empty());
                misses.left_out += count - misses.nearest.len();
                Some(Reason::Deadlock(misses))
            }
            Problem::ActionProperty { name, .. } => {
                let before = stored_state_at(trace, last.checked_sub(1)?);
                explainer.forbidden_step(name, before, state_at(trace, last)).map(Reason::Step)
            }
            Problem::Temporal { names } => {
                lasso::reason(explainer, &self.model.sources, names, trace).map(Reason::Lasso)
            }
            _ => None,
        }
    }
}

/// The last steps come first, in case the fuel runs out.
fn steps(explainer: &mut Explainer<'_>, trace: &Trace) -> Vec<Option<StepDetail>> {
    let mut steps = vec![None; trace.states.len() + 1];
    for index in (1..steps.len()).rev().take(MAX_STEPS) {
        let at = stored_state_at(trace, index - 1);
        steps[index] = trace.step(index).and_then(|(action, to)| explainer.step(at, action?, &to.variables));
    }
    steps
}

fn state_at(trace: &Trace, index: usize) -> StateAt<'_> {
    let state = &trace.states[index];
    StateAt { variables: &state.variables, level: index as u64 + 1, action: state.action.as_ref() }
}

/// A state that a search expands does not know its action.
fn stored_state_at(trace: &Trace, index: usize) -> StateAt<'_> {
    StateAt { action: None, ..state_at(trace, index) }
}
