//! A behavior that the user builds step by step.

use std::collections::HashSet;
use std::fmt::Write;
use std::sync::Arc;

use tlacheck_eval::{
    BehaviorPoint, Bindings, Changes, Check, Datum, EvalError, LoadedTrace, Machine, Program, Successors,
    Value,
};
use tlacheck_report::wrapped;

use super::counterexample::follow;
use super::error::{Answer, ReplError};
use crate::command::terminal;

pub(super) const MACHINE_BYTES: usize = 256 << 20;

/// A list shows this many entries. The others can still be chosen.
const MAX_LISTED: usize = 40;

#[derive(Clone)]
pub(super) struct State {
    pub(super) variables: Bindings,
    /// The action that led to it.
    pub(super) action: Option<usize>,
}

pub(super) struct Explorer {
    program: Arc<Program>,
    machine: Machine,
    behavior: Vec<State>,
    /// The counterexample that has been loaded, if any.
    loaded: Vec<State>,
}

impl Explorer {
    pub(super) fn new(program: &Arc<Program>) -> Explorer {
        let machine = Machine::new(program, MACHINE_BYTES);
        Explorer { program: Arc::clone(program), machine, behavior: Vec::new(), loaded: Vec::new() }
    }

    /// The number of states so far.
    fn level(&self) -> usize {
        self.behavior.len()
    }

    pub(super) fn behavior(&self) -> &[State] {
        &self.behavior
    }

    pub(super) fn initial_states(&mut self) -> Answer {
        let states = self.first_initial_states(MAX_LISTED + 1)?;
        let mut text = numbered(states.iter().map(|state| assignments(state.variables.iter(), "")));
        if states.len() > MAX_LISTED {
            text.push_str("     and more");
        }
        Ok(text)
    }

    pub(super) fn start(&mut self, number: usize) -> Answer {
        let mut states = self.first_initial_states(number)?;
        let count = states.len();
        let state = states.pop().filter(|_| count == number);
        let missing = || ReplError::usage(format!("There is no initial state number {number}."));
        self.behavior = vec![state.ok_or_else(missing)?];
        self.state()
    }

    fn first_initial_states(&mut self, count: usize) -> Result<Vec<State>, EvalError> {
        let (mut found, mut states) = (Vec::new(), Successors::default());
        self.machine.trim();
        let parts = 0..self.machine.program().initial_parts();
        let outcome = self.machine.initial_states(parts, 1, &mut states, &mut |machine, states| {
            found.push(State {
                variables: machine.bindings(states.state(0, machine.program().variables.len())),
                action: None,
            });
            states.clear();
            found.len() < count
        });
        print_output(&mut self.machine.host.printed);
        outcome.map(|()| found)
    }

    pub(super) fn actions(&mut self) -> Answer {
        let (successors, errors) = self.successors()?;
        let current = &self.behavior[self.level() - 1].variables;
        let mut text = numbered(successors.iter().map(|next| {
            let changed =
                next.variables.iter().zip(current).filter(|(new, old)| new != old).map(|(new, _)| new);
            let changes = Some(assignments(changed, "'")).filter(|changes| !changes.is_empty());
            format!("{}: {}", self.name(next), changes.as_deref().unwrap_or("nothing changes"))
        }));
        if let more @ 1.. = successors.len().saturating_sub(MAX_LISTED) {
            let _ = writeln!(text, "     and {more} more");
        }
        for (action, error) in &errors {
            let label = &self.machine.program().actions[*action].label;
            let _ = writeln!(text, "     {label} fails: {}", error.message);
        }
        Ok(if text.is_empty() { "No action is enabled.".to_owned() } else { text })
    }

    /// Takes the step with this number in the list, or the only one of this name. An empty choice
    /// stands for every name.
    pub(super) fn step(&mut self, choice: &str) -> Answer {
        let (mut successors, errors) = self.successors()?;
        let bare = |text: &str| text.replace(char::is_whitespace, "");
        let is_chosen = |action: usize| {
            let label = &self.machine.program().actions[action].label;
            choice.is_empty() || label.name == choice || bare(&label.to_string()) == bare(choice)
        };
        match choice.parse::<usize>() {
            Ok(number) => successors = Vec::from_iter(successors.get(number.wrapping_sub(1)).cloned()),
            Err(_) => successors.retain(|next| next.action.is_some_and(is_chosen)),
        }
        if let Some((_, error)) = errors.into_iter().find(|error| successors.is_empty() && is_chosen(error.0))
        {
            return Err(error.into());
        }
        match <[State; 1]>::try_from(successors).map_err(|all| all.len()) {
            Ok([next]) => self.behavior.push(next),
            Err(0) => {
                return Err(ReplError::usage("No such step is enabled. :actions lists those that are."));
            }
            Err(count) => {
                return Err(ReplError::usage(format!(
                    "That fits {count} steps. Choose a number from :actions."
                )));
            }
        }
        self.state()
    }

    /// The distinct steps from the current state, and the actions that have no value in it.
    fn successors(&mut self) -> Result<(Vec<State>, Vec<Failed>), ReplError> {
        let (current, level) = (self.behavior.last().ok_or_else(no_state)?, self.level() as u64);
        let machine = &mut self.machine;
        machine.trim();
        machine.host.history = self.behavior.iter().map(|state| state.variables.clone()).collect();
        let state = machine.state(&current.variables)?;
        let (point, mut all) =
            (BehaviorPoint { state: &state, level, action: current.action }, Successors::default());
        let errors = (0..machine.program().actions.len())
            .filter_map(|action| {
                Some((action, machine.expand_by(action..action + 1, point, &mut all).err()?))
            })
            .collect();
        print_output(&mut machine.host.printed);
        let mut known = HashSet::new();
        let steps = (0..all.len()).map(|index| (all.state(index, state.len()), all.action(index)));
        let steps = steps.filter(|&step| known.insert(step));
        let state = |(cells, action)| State { variables: machine.bindings(cells), action: Some(action) };
        Ok((steps.map(state).collect(), errors))
    }

    pub(super) fn back(&mut self, steps: usize) -> Answer {
        if steps >= self.level() {
            return Err(ReplError::usage("That goes back past the initial state."));
        }
        self.behavior.truncate(self.level() - steps);
        self.state()
    }

    /// Goes to the last state of a counterexample.
    pub(super) fn load(&mut self, trace: &LoadedTrace) -> Result<(), ReplError> {
        // Making its steps again must not write what the run has written.
        let mut machine = Machine::new(&self.program, MACHINE_BYTES);
        machine.skip_output();
        let (behavior, length) = (follow(&mut machine, trace), trace.states.len());
        if behavior.len() < length {
            let allowed = behavior.len();
            return Err(ReplError::usage(format!(
                "The model allows only {allowed} of the {length} states of the trace. \
                 A file of `-dumpTrace tlc` can be loaded even so."
            )));
        }
        (self.loaded, self.behavior) = (behavior.clone(), behavior);
        Ok(())
    }

    /// Goes to a state of the counterexample, or else of the behavior so far.
    pub(super) fn go_to(&mut self, number: usize) -> Answer {
        let states = if self.loaded.is_empty() { &self.behavior } else { &self.loaded };
        let missing =
            || ReplError::usage(format!("There is no state {number}. The last is {}.", states.len()));
        self.behavior = states.get(..number).filter(|_| number > 0).ok_or_else(missing)?.to_vec();
        self.state()
    }

    /// The current state, and the model's predicates that it or the step to it does not satisfy.
    pub(super) fn state(&mut self) -> Answer {
        let mut text = self.show(self.level().checked_sub(1).ok_or_else(no_state)?);
        let checks = [
            (Check::Invariant, false, "invariant"),
            (Check::Constraint, false, "constraint"),
            (Check::ActionProperty, true, "action property"),
            (Check::ActionConstraint, true, "action constraint"),
        ];
        for (check, is_step, kind) in checks.into_iter().filter(|check| !check.1 || self.behavior.len() > 1) {
            load(&mut self.machine, &self.behavior, is_step)?;
            if let Err(breach) = self.machine.check(check, Changes::ALL) {
                let name = &self.machine.program().predicates(check)[breach.predicate].name;
                let _ = match breach.error {
                    Some(error) => writeln!(text, "The {kind} {name} has no value. {}", error.message),
                    None => writeln!(text, "The {kind} {name} is violated."),
                };
            }
        }
        print_output(&mut self.machine.host.printed);
        Ok(text)
    }

    pub(super) fn trace(&self) -> String {
        (0..self.level()).map(|index| self.show(index)).collect::<Vec<_>>().join("\n")
    }

    fn show(&self, index: usize) -> String {
        let state = &self.behavior[index];
        let lines = state.variables.iter().map(|(name, value)| format!("/\\ {name} = {}\n", wrapped(value)));
        let name = if index > 0 && state.action.is_none() {
            "no action of the model".to_owned()
        } else {
            self.name(state)
        };
        format!("State {}: {name}\n{}", index + 1, lines.collect::<String>())
    }

    fn name(&self, state: &State) -> String {
        let actions = &self.machine.program().actions;
        state.action.map_or("initial".to_owned(), |action| actions[action].label.to_string())
    }
}

/// An action, and why it has no value.
type Failed = (usize, EvalError);

/// Gives any machine of the model a behavior's last state, or its last step.
pub(super) fn load(machine: &mut Machine, behavior: &[State], is_step: bool) -> Result<(), EvalError> {
    // Before the first state the level is 0, and no variable is read.
    let nothing = vec![Value::default(); machine.program().variables.len()];
    machine.load(BehaviorPoint { state: &nothing, level: 0, action: None });
    machine.host.history = behavior.iter().map(|state| state.variables.clone()).collect();
    let first = behavior.len().saturating_sub(1 + usize::from(is_step));
    for (index, state) in behavior.iter().enumerate().skip(first) {
        let cells = machine.state(&state.variables)?;
        let action = state.action.filter(|&action| action < machine.program().actions.len());
        let point = BehaviorPoint { state: &cells, level: index as u64 + 1, action };
        if index == first { machine.load(point) } else { machine.load_next(point) }
    }
    Ok(())
}

fn no_state() -> ReplError {
    ReplError::usage("There is no current state. :init lists the initial states.")
}

fn numbered(entries: impl Iterator<Item = String>) -> String {
    (1..=MAX_LISTED).zip(entries).map(|(number, entry)| format!("{number:>3}  {entry}\n")).collect()
}

fn assignments<'a>(variables: impl Iterator<Item = &'a (String, Datum)>, prime: &str) -> String {
    variables.map(|(name, value)| format!("{name}{prime} = {value}")).collect::<Vec<_>>().join(" /\\ ")
}

/// Prints and removes what a spec has printed.
pub(super) fn print_output(lines: &mut Vec<String>) {
    lines.drain(..).for_each(|line| terminal::print(&format!("{line}\n")));
}
