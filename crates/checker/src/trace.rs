//! From a behavior to the trace that is shown.

use std::ops::Range;

use tlacheck_eval::{
    ActionLabel, BehaviorPoint, Bindings, Change, Datum, Extent, Machine, Path, Reading, Value, differences,
};
use tlacheck_syntax::Sources;

use crate::event::{Ending, Trace, TraceState};
use crate::run::Run;
use crate::store::codec::{Decode, Encode};

/// A state of a behavior, in a form that any machine can read.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct BehaviorState {
    pub variables: Bindings,
    /// The index of the action that led to it.
    pub action: Option<usize>,
}

impl Run<'_> {
    /// Names the steps of a behavior, and evaluates the `ALIAS` on them.
    pub(crate) fn trace(&self, behavior: &[BehaviorState], ending: Ending) -> Trace {
        let mut machine =
            (self.model.checks.alias.is_some() || self.options.show_view).then(|| self.machine());
        if let Some(machine) = &mut machine {
            machine.host.history = behavior.iter().map(|visit| visit.variables.clone()).collect();
        }
        let after_last =
            if let Ending::BackTo { index, .. } = ending { index } else { behavior.len().saturating_sub(1) };
        let state = |(index, visit): (usize, &BehaviorState)| {
            let next = behavior.get(index + 1).unwrap_or(&behavior[after_last]);
            TraceState {
                action: visit.action.map(|action| self.program.actions[action].label.clone()),
                variables: visit.variables.clone(),
                alias: machine
                    .as_mut()
                    .and_then(|machine| self.shown(machine, visit, next, index as u64 + 1)),
            }
        };
        Trace { states: behavior.iter().enumerate().map(state).collect(), ending }
    }

    /// What to show instead of a state's variables.
    fn shown(
        &self,
        machine: &mut Machine,
        visit: &BehaviorState,
        next: &BehaviorState,
        level: u64,
    ) -> Option<Bindings> {
        machine.trim();
        let states: [Vec<Value>; 2] =
            [machine.state(&visit.variables).ok()?, machine.state(&next.variables).ok()?];
        machine.load(BehaviorPoint { state: &states[0], level, action: visit.action });
        machine.load_next(BehaviorPoint { state: &states[1], level: level + 1, action: next.action });
        if self.options.show_view
            && let Some(Ok(view)) = machine.view()
        {
            return Some(vec![(self.model.checks.view.as_ref()?.name.clone(), view)]);
        }
        match machine.alias()? {
            Ok(Datum::Record(fields)) => Some(fields),
            Ok(_) => None,
            Err(error) => Some(
                [&visit.variables[..], &[("_ALIASEvalError".to_owned(), Datum::String(error.message))]]
                    .concat(),
            ),
        }
    }
}

impl Trace {
    /// The action and the end of the step into `states[index]`. The index after the last stands for
    /// the step that closes a loop.
    pub fn step(&self, index: usize) -> Option<(Option<&ActionLabel>, &TraceState)> {
        match (self.states.get(index), &self.ending) {
            _ if index == 0 || index > self.states.len() => None,
            (Some(state), _) => Some((state.action.as_ref(), state)),
            (None, Ending::BackTo { index, action }) => Some((Some(action), &self.states[*index])),
            (None, _) => None,
        }
    }

    /// What [`Trace::step`] does to the variables.
    pub fn changes(&self, index: usize) -> Vec<Change> {
        let changes =
            |(_, to): (_, &TraceState)| differences(&self.states[index - 1].variables, &to.variables);
        self.step(index).map(changes).unwrap_or_default()
    }

    /// The indexes of the states that repeat for ever, if any do.
    pub fn loop_states(&self) -> Option<Range<usize>> {
        let last = self.states.len().checked_sub(1)?;
        match self.ending {
            Ending::Finite => None,
            Ending::Stuttering => Some(last..last + 1),
            Ending::SameView { index } => Some(index..last.max(index + 1)),
            Ending::BackTo { index, .. } => Some(index..last + 1),
        }
    }

    /// The first state from which on, up to the one at `index`, `path` has the value that it has there.
    pub fn last_write(&self, path: &Path, index: usize) -> usize {
        let value = path.value_in(&self.states[index].variables);
        self.true_since(index, |state| path.value_in(state) == value)
    }

    /// As [`Trace::last_write`], for what a formula has read in the state at `index`.
    pub fn origin(&self, reading: &Reading, index: usize) -> usize {
        let has_member = |state: &Bindings| match reading.path.value_in(state) {
            Some(Datum::Set(elements)) => elements.contains(&reading.value),
            function => function.is_some_and(|function| function.at(&reading.value).is_some()),
        };
        match reading.extent != Extent::Whole && has_member(&self.states[index].variables) {
            true => self.true_since(index, has_member),
            false => self.last_write(&reading.path, index),
        }
    }

    fn true_since(&self, index: usize, holds: impl Fn(&Bindings) -> bool) -> usize {
        self.states[..index].iter().rposition(|state| !holds(&state.variables)).map_or(0, |before| before + 1)
    }

    /// The value of TLCExt's `CounterExample`: a graph of numbered states.
    pub fn counterexample(&self, sources: &Sources) -> Datum {
        let node = |index: usize| {
            let state = &self.states[index];
            let fields = state.alias.clone().unwrap_or_else(|| state.variables.clone());
            Datum::Tuple(vec![Datum::Integer(index as i64 + 1), Datum::Record(fields)])
        };
        let steps = self
            .states
            .iter()
            .enumerate()
            .skip(1)
            .filter_map(|(to, state)| Some((to - 1, state.action.as_ref()?.record(sources), to)));
        let closing = match &self.ending {
            Ending::BackTo { index, action } => Some((self.states.len() - 1, action.record(sources), *index)),
            // As in TLC, this step has the name of the one before it.
            Ending::Stuttering => self.states.last().map(|last| {
                let unnamed = || Datum::record([("name", Datum::String("Stuttering".to_owned()))]);
                let action = last.action.as_ref().map_or_else(unnamed, |action| action.record(sources));
                (self.states.len() - 1, action, self.states.len() - 1)
            }),
            Ending::Finite | Ending::SameView { .. } => None,
        };
        let edges =
            steps.chain(closing).map(|(from, action, to)| Datum::Tuple(vec![node(from), action, node(to)]));
        Datum::record([
            ("state", Datum::Set((0..self.states.len()).map(node).collect())),
            ("action", Datum::Set(edges.collect())),
        ])
    }
}
