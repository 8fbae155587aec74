//! What a simulation leaves for its user: behaviors as modules, and the pairs of actions.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use tlacheck_eval::{ActionLabel, Program};

use super::report::Pairs;
use crate::event::Failure;
use crate::options::ActionPairs;
use crate::run::Run;
use crate::trace::BehaviorState;

/// Writes `PREFIX_0_NUMBER`, which is the name that TLC gives it with one worker.
pub(super) fn write_behavior(
    run: &Run<'_>,
    prefix: &Path,
    number: u64,
    behavior: &[BehaviorState],
) -> Result<(), Failure> {
    let mut path = prefix.as_os_str().to_owned();
    path.push(format!("_0_{number}"));
    let (path, program) = (PathBuf::from(path), &run.program);
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut text = format!("---------------- MODULE {name} -----------------\n");
    for (level, visit) in (1..).zip(behavior) {
        let initial = program.init_place.as_ref().map(|place| &place.label);
        if let Some(label) = visit.action.map(|action| &program.actions[action].label).or(initial) {
            let _ = writeln!(text, "\\* <{label} {}>", run.model.sources.location(label.span));
        }
        let _ = writeln!(text, "STATE_{level} == ");
        let bullet = if visit.variables.len() == 1 { "" } else { "/\\ " };
        text.extend(visit.variables.iter().map(|(name, value)| format!("{bullet}{name} = {value}\n")));
        text.push('\n');
    }
    text.push_str("=================================================\n");
    std::fs::write(&path, text)
        .map_err(|error| Failure::System(format!("Cannot write a behavior to {}: {error}", path.display())))
}

/// The actions with the initial predicate last, which has a row of counts but no column.
pub(super) fn action_pairs(
    program: &Program,
    detail: ActionPairs,
    pairs: &Pairs,
) -> (Vec<ActionLabel>, Vec<Vec<u64>>) {
    let mut labels: Vec<ActionLabel> = match detail {
        ActionPairs::ByName => program.places.iter().map(|place| place.label.clone()).collect(),
        ActionPairs::ByNameAndArguments => {
            program.actions.iter().map(|action| action.label.clone()).collect()
        }
    };
    let node =
        |action: usize| if detail == ActionPairs::ByName { program.actions[action].place } else { action };
    let initial = labels.len();
    labels.extend(program.init_place.iter().map(|place| place.label.clone()));
    let mut counts = vec![vec![0; initial]; labels.len()];
    for (&(from, to), count) in pairs {
        counts[from.map_or(initial, node)][node(to)] += count;
    }
    (labels, counts)
}
