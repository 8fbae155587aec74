//! Finding the behavior of the model that a trace file stands for.
//!
//! JSON does not tell a set from a sequence, and an `ALIAS` may leave variables out. So the states
//! are generated again, and the file only says which to take.

use std::io::Read;
use std::path::Path;

use tlacheck_eval::{BehaviorPoint, Bindings, LoadedTrace, Machine, Recorded, Successors};
use tlacheck_report::TraceFormat;

use super::explorer::State;
use crate::command::values::TraceFile;

/// How many states that fit one place in the file are followed.
const MAX_CANDIDATES: usize = 256;

/// A state, and the index of the one before it among the candidates for that place.
type Candidate = (State, usize);

/// The file with the format that its start shows.
pub(super) fn trace_file(path: &Path) -> TraceFile {
    let mut start = Vec::new();
    // Reading it in full reports what is wrong.
    let _ = std::fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start));
    let is_json = start.trim_ascii_start().starts_with(b"{");
    TraceFile { format: if is_json { TraceFormat::Json } else { TraceFormat::Binary }, path: path.to_owned() }
}

/// As many states from the start of `trace` as can be had.
pub(super) fn follow(machine: &mut Machine, trace: &LoadedTrace) -> Vec<State> {
    let mut places: Vec<Vec<Candidate>> = Vec::new();
    machine.host.history.clear();
    for recorded in &trace.states {
        let mut candidates = match places.last() {
            None => initial_states(machine, recorded),
            Some(before) => successors(machine, before, places.len() as u64, recorded),
        };
        if candidates.is_empty() {
            let Some(variables) = exact_state(machine, recorded) else { break };
            candidates.push((State { variables, action: None }, 0));
        }
        machine.host.history.push(candidates[0].0.variables.clone());
        places.push(candidates);
    }
    machine.host.printed.clear();
    let mut chosen = 0;
    let take = |mut candidates: Vec<Candidate>| {
        let (state, before) = candidates.swap_remove(chosen);
        chosen = before;
        state
    };
    let mut behavior: Vec<State> = places.into_iter().rev().map(take).collect();
    behavior.reverse();
    behavior
}

fn initial_states(machine: &mut Machine, recorded: &[(usize, Recorded)]) -> Vec<Candidate> {
    let (width, mut found) = (machine.program().variables.len(), Vec::new());
    let wanted = if recorded.len() == width { 1 } else { MAX_CANDIDATES };
    machine.trim();
    let parts = 0..machine.program().initial_parts();
    // An error may come after the state that is looked for.
    let _ = machine.initial_states(parts, 1, &mut Successors::default(), &mut |machine, states| {
        for state in (0..states.len()).map(|index| states.state(index, width)) {
            if machine.is_recorded(state, recorded) {
                found.push((State { variables: machine.bindings(state), action: None }, 0));
            }
        }
        states.clear();
        found.len() < wanted
    });
    found
}

fn successors(
    machine: &mut Machine,
    before: &[Candidate],
    level: u64,
    recorded: &[(usize, Recorded)],
) -> Vec<Candidate> {
    let mut found: Vec<Candidate> = Vec::new();
    for (parent, (from, _)) in before.iter().enumerate() {
        machine.trim();
        let (Ok(cells), mut all) = (machine.state(&from.variables), Successors::default()) else { continue };
        let _ = machine.expand(BehaviorPoint { state: &cells, level, action: None }, &mut all);
        for index in 0..all.len() {
            let state = all.state(index, cells.len());
            if found.len() < MAX_CANDIDATES && machine.is_recorded(state, recorded) {
                let variables = machine.bindings(state);
                if found.iter().all(|(known, _)| known.variables != variables) {
                    found.push((State { variables, action: Some(all.action(index)) }, parent));
                }
            }
        }
    }
    found
}

/// A state that the file has in full needs no step, which a random or an edited action may not repeat.
fn exact_state(machine: &Machine, recorded: &[(usize, Recorded)]) -> Option<Bindings> {
    let variables = &machine.program().variables;
    let exact = |(index, value): &(usize, Recorded)| match value {
        Recorded::Exact(value) => Some((variables[*index].name.clone(), value.clone())),
        Recorded::Json(_) => None,
    };
    recorded.iter().map(exact).collect::<Option<Bindings>>().filter(|state| state.len() == variables.len())
}
