//! A finding's trace as a list of steps, each with what is known of it.

use tlacheck_checker::event::{Ending, Finding};
use tlacheck_eval::{ActionLabel, Bindings, Change, Datum, differences};

use crate::run_info::shown;
use crate::step::StepName;

/// The first has no action, and leads to the initial state. The last of a lasso closes its loop.
pub(super) struct Step<'a> {
    /// The index of the state that it leads to.
    pub(super) state: usize,
    /// That state, or its alias.
    pub(super) after: &'a Bindings,
    pub(super) before: &'a Bindings,
    /// Its action as the terminal names it, if it has one.
    pub(super) call: Option<String>,
    /// Outermost first.
    pub(super) actions: &'a [ActionLabel],
    pub(super) choices: &'a [(String, Datum)],
    pub(super) changes: Vec<Change>,
    /// What there is to say besides the action, or in place of one.
    pub(super) note: Option<String>,
}

impl<'a> Step<'a> {
    /// The arguments of its actions, outermost first.
    pub(super) fn arguments(&self) -> impl Iterator<Item = &'a Datum> + use<'a> {
        self.actions.iter().flat_map(|action| &action.arguments).map(|(_, value)| value)
    }

    pub(super) fn chosen(&self) -> impl Iterator<Item = &'a Datum> + use<'a> {
        self.choices.iter().map(|(_, value)| value)
    }
}

pub(super) fn steps(finding: &Finding) -> Vec<Step<'_>> {
    let states = &finding.trace.states;
    let Some(last) = states.len().checked_sub(1) else { return Vec::new() };
    let step = |index: usize, state: usize, label, note: Option<String>| {
        let (before, after) = (shown(&states[index.saturating_sub(1)]), shown(&states[state]));
        let (actions, choices) = match finding.step(index) {
            Some(detail) => (detail.actions.as_slice(), detail.choices.as_slice()),
            None => (label, &[][..]),
        };
        let call = StepName::in_trace(finding, index).map(|name| name.call);
        Step { state, before, after, call, actions, choices, changes: differences(before, after), note }
    };
    let mut steps = Vec::from_iter(states.iter().enumerate().map(|(index, state)| {
        let note = state.action.is_none().then(|| "Initial state".to_owned());
        step(index, index, state.action.as_slice(), note)
    }));
    match &finding.trace.ending {
        Ending::Finite => {}
        Ending::SameView { index } => steps[last].note = Some(crate::text::same_view(*index, last)),
        Ending::Stuttering => {
            steps.push(step(last + 1, last, &[], Some(format!("State {} repeats for ever", last + 1))))
        }
        Ending::BackTo { index, action } => {
            let note = format!("Back to state {}", index + 1);
            steps.push(step(last + 1, *index, std::slice::from_ref(action), Some(note)))
        }
    }
    steps
}
