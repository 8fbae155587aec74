//! The last lines of a run.

use std::time::Duration;

use tlacheck_checker::event::{Failure, Outdegree, Progress, Summary, Verdict};
use tlacheck_checker::options::Mode;

use super::message::{Code, Message};
use super::style::{GOOD, NOTABLE, TextStyle};
use super::{coverage, progress};
use crate::coverage::never_fired;
use crate::numbers::{collision_chance, duration, now, probability};
use crate::run_info::{Conclusion, RunInfo};
use crate::status::Status;
use crate::wording::verdict_sentence;

pub(super) fn messages(run: &RunInfo, conclusion: &Conclusion, seed: u64, style: &TextStyle) -> Vec<Message> {
    let summary = &conclusion.summary;
    let mut messages = Vec::from_iter(verdict(summary, style));
    let searched = summary.progress.generated > 0 || summary.verdict == Verdict::Passed;
    if searched && style.coverage {
        messages.extend(coverage::statistics(&summary.coverage, run.sources));
        if !style.tool && !style.terse && !summary.coverage.actions.is_empty() {
            let table = coverage::table(&summary.coverage.actions, run.sources, style);
            messages.push(Message::new(Code::General, table));
        }
    }
    let idle = never_fired(conclusion);
    if !idle.is_empty() {
        messages.push(Message::new(Code::General, coverage::idle_actions(&idle, run.sources, style)));
    }
    match &run.options.mode {
        _ if !searched => {}
        Mode::Simulate(simulation) => {
            messages.extend(simulation_counts(run, summary, seed, simulation.aril, style))
        }
        _ => messages.extend(search_counts(run, conclusion, style)),
    }
    if let Some(command) = &conclusion.resume_command {
        messages
            .push(Message::new(Code::General, format!("To go on from the checkpoint, run:\n  {command}")));
    }
    messages
}

fn verdict(summary: &Summary, style: &TextStyle) -> Option<Message> {
    let sentence = verdict_sentence(&summary.verdict);
    match &summary.verdict {
        Verdict::Passed => {
            let mut lines = vec![
                style.paint(GOOD, sentence),
                "  Estimates of the probability that TLC did not check all reachable states".to_owned(),
                "  because two distinct states had the same fingerprint:".to_owned(),
                format!("  calculated (optimistic):  val = {}", probability(collision_chance(summary))),
            ];
            lines.extend(summary.closest_fingerprints.map(|distance| {
                format!("  based on the actual fingerprints:  val = {}", probability(1.0 / distance as f64))
            }));
            Some(Message::new(Code::Success, lines.join("\n")))
        }
        Verdict::Incomplete(_) => Some(Message::new(Code::General, style.paint(NOTABLE, sentence))),
        Verdict::Failed(Failure::System(_)) => Some(Message::error(Code::General, sentence)),
        // These have been told in full already.
        Verdict::Found | Verdict::Failed(Failure::Model(_)) => None,
    }
}

fn search_counts(run: &RunInfo, conclusion: &Conclusion, style: &TextStyle) -> Vec<Message> {
    let summary = &conclusion.summary;
    let Progress { generated, distinct, queued, depth, .. } = summary.progress;
    let mut messages = Vec::new();
    if style.tool {
        messages.push(progress::periodic(run, &summary.progress, &Progress::default(), true));
    }
    let counts = format!(
        "{generated} states generated, {distinct} distinct states found, {queued} states left on queue."
    );
    messages.push(Message::new(Code::Counts, counts));
    messages
        .push(Message::new(Code::Depth, format!("The depth of the complete state graph search is {depth}.")));
    // These are the endings after which TLC has the line.
    let wanted = matches!(conclusion.status, Status::Success | Status::SafetyEvaluation);
    if let Some(Outdegree { mean, minimum, maximum, percentile_95 }) = summary.outdegree.filter(|_| wanted) {
        let spread =
            format!("minimum is {minimum}, the maximum {maximum} and the 95th percentile is {percentile_95}");
        let text = format!("The average outdegree of the complete state graph is {mean} ({spread}).");
        messages.push(Message::new(Code::Outdegree, text));
    }
    messages
}

fn simulation_counts(
    run: &RunInfo,
    summary: &Summary,
    seed: u64,
    aril: u64,
    style: &TextStyle,
) -> [Message; 2] {
    let mut last_progress = progress::periodic(run, &summary.progress, &Progress::default(), style.tool);
    if let Some(lengths) = summary.simulation.as_ref().filter(|_| !style.tool) {
        let (mean, variance) = (lengths.mean_length, lengths.length_variance);
        last_progress.text +=
            &format!(" (trace length: mean={mean:.0}, var(x)={variance:.0}, sd={:.0})", variance.sqrt());
    }
    let (generated, seed, aril) = (summary.progress.generated, seed.cast_signed(), aril.cast_signed());
    let counts =
        format!("The number of states generated: {generated}\nSimulation using seed {seed} and aril {aril}");
    [last_progress, Message::new(Code::SimulationCounts, counts)]
}

pub(super) fn finished(elapsed: Duration, style: &TextStyle) -> Message {
    let time = if style.tool || style.milliseconds {
        format!("{}ms", elapsed.as_millis())
    } else {
        duration(elapsed)
    };
    Message::new(Code::Finished, format!("Finished in {time} at ({})", now()))
}
