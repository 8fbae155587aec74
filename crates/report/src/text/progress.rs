//! The lines that say how a run is getting on.

use tlacheck_checker::event::{Event, GrowingPart, Progress};
use tlacheck_checker::options::Mode;

use super::message::{Code, Message};
use crate::numbers::{duration, grouped, now, plural};
use crate::run_info::RunInfo;
use crate::wording::growth_sentence;

pub(super) fn running(run: &RunInfo, workers: usize, seed: u64, memory: u64) -> Message {
    let (code, what) = match run.options.mode {
        Mode::BreadthFirst => (Code::BreadthFirst, "breadth-first search Model-Checking"),
        Mode::DepthFirst(_) => (Code::DepthFirst, "depth-first search Model-Checking"),
        Mode::Simulate(_) => (Code::Simulation, "Random Simulation"),
    };
    let (seed, megabytes) = (seed.cast_signed(), memory >> 20);
    let workers = format!("{workers} worker{}", plural(workers as u64));
    Message::new(code, format!("Running {what} with seed {seed} with {workers} and {megabytes}MB of memory."))
}

/// The message for an event that marks a stage of the run.
pub(super) fn milestone(event: &Event) -> Option<Message> {
    let (code, text) = match event {
        Event::TemporalBranches(count) => (
            Code::TemporalBranches,
            format!("Implied-temporal checking--satisfiability problem has {count} branches."),
        ),
        Event::ComputingInitialStates => {
            (Code::ComputingInitialStates, "Computing initial states...".to_owned())
        }
        Event::InitialStates { generated, distinct } => return Some(initial_states(*generated, *distinct)),
        Event::CheckingTemporal { complete, branches, states } => {
            let branches = if *branches > 1 { format!("{branches} branches of ") } else { String::new() };
            let space = if *complete { "complete" } else { "current" };
            let scope = format!("the {space} state space with {states} total distinct states");
            (
                Code::CheckingTemporal,
                format!("Checking {branches}temporal properties for {scope} at ({})", now()),
            )
        }
        Event::CheckedTemporal { elapsed } => (
            Code::CheckedTemporal,
            format!("Finished checking temporal properties in {} at {}", duration(*elapsed), now()),
        ),
        Event::CheckpointStarted(name) => {
            (Code::CheckpointStarted, format!("Checkpointing of run {}", name.folder.display()))
        }
        Event::CheckpointWritten(_) => {
            (Code::CheckpointWritten, format!("Checkpointing completed at ({})", now()))
        }
        Event::Recovering(name) => {
            (Code::Recovering, format!("Starting recovery from checkpoint {}", name.folder.display()))
        }
        Event::Recovered(Progress { distinct, queued, .. }) => (
            Code::Recovered,
            format!("Recovery completed. {distinct} states examined. {queued} states on queue."),
        ),
        Event::Growth(parts) => (Code::General, growth(parts)),
        _ => return None,
    };
    Some(Message::new(code, text))
}

fn growth(parts: &[GrowingPart]) -> String {
    let subject = if parts.len() == 1 { "This seems" } else { "These seem" };
    let lines: String = parts.iter().map(|part| format!("  {}\n", growth_sentence(part))).collect();
    format!(
        "The search keeps growing. {subject} to have no bound:\n{lines}\
         Without a bound the search cannot end. A CONSTRAINT in the configuration can set one."
    )
}

fn initial_states(generated: u64, distinct: u64) -> Message {
    let states = format!("state{}", plural(generated));
    let (code, counts) = if generated == distinct {
        (Code::InitialStates, format!("{distinct} distinct {states} generated"))
    } else {
        (
            Code::InitialStatesWithRepeats,
            format!("{generated} {states} generated, with {distinct} of them distinct"),
        )
    };
    Message::new(code, format!("Finished computing initial states: {counts} at {}.", now()))
}

/// TLC's `Progress` line, with rates since `before`.
pub(super) fn periodic(run: &RunInfo, progress: &Progress, before: &Progress, tool: bool) -> Message {
    let Progress { generated, distinct, queued, depth, behaviors, elapsed } = *progress;
    if run.is_simulation() {
        let unknown = "-1 distinct states found, -1 states left on queue";
        let text = match tool {
            true => format!("Progress({behaviors}) at {}: {generated} states generated, {unknown}.", now()),
            false => format!("Progress: {generated} states checked, {behaviors} traces generated"),
        };
        return Message::new(Code::SimulationProgress, text);
    }
    let milliseconds = elapsed.saturating_sub(before.elapsed).as_millis().max(1);
    let rate =
        |new: u64, old: u64| grouped((u128::from(new.saturating_sub(old)) * 60_000 / milliseconds) as u64);
    let text = format!(
        "Progress({depth}) at {}: {} states generated ({} s/min), {} distinct states found ({} ds/min), \
         {} states left on queue.",
        now(),
        grouped(generated),
        rate(generated, before.generated),
        grouped(distinct),
        rate(distinct, before.distinct),
        grouped(queued),
    );
    Message::new(Code::Progress, text)
}

/// The line that a terminal keeps up to date.
pub(super) fn live(run: &RunInfo, progress: &Progress) -> String {
    let [generated, distinct, queued, behaviors] =
        [progress.generated, progress.distinct, progress.queued, progress.behaviors].map(grouped);
    let counts = match run.is_simulation() {
        true => format!("{behaviors} behaviors, {generated} states"),
        false => {
            format!("level {}: {distinct} distinct, {queued} queued, {generated} generated", progress.depth)
        }
    };
    format!("[{}] {counts}", duration(progress.elapsed))
}
