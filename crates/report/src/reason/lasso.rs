//! The instance of a temporal property that a behavior violates, and the fairness of its loop.

use std::ops::Range;

use tlacheck_checker::event::{Fact, FailedInstance, FairnessInLoop, LassoReason, Trace};
use tlacheck_eval::Culprit;

use super::evidence::{assignments, snippet};
use super::near_misses::{facts, joined, need};
use super::{Line, Paragraph, Places, at_most};

/// How many fairness conditions, and how many neglected actions, are shown.
const MAX_LISTED: usize = 10;

/// How many runs of states one list has.
const MAX_RUNS: usize = 8;

pub(super) fn paragraphs(reason: &LassoReason, trace: &Trace, places: Places<'_>) -> Vec<Paragraph> {
    let mut paragraphs = vec![violation(reason, trace, places)];
    let Some(the_loop) = trace.loop_states() else { return paragraphs };
    let repeats = match the_loop.len() {
        1 => format!("The behavior stays in state {} for ever", the_loop.end),
        _ => format!("The behavior repeats states {} to {} for ever", the_loop.start + 1, the_loop.end),
    };
    let shown = reason.fairness.iter().take(MAX_LISTED);
    let mut lines: Vec<Line> = shown.flat_map(|condition| fairness(condition, &the_loop, places)).collect();
    if let others @ 1.. = reason.fairness.len().saturating_sub(MAX_LISTED) + reason.fairness_left_out {
        lines.push(Line::new(0, format!("... and {others} more")));
    }
    paragraphs.push(match lines.is_empty() {
        true => {
            Paragraph::new(format!("{repeats}, and no WF or SF of the specification is against that"), lines)
        }
        false => Paragraph::new(format!("{repeats}, and that is fair"), lines),
    });
    if !reason.neglected.is_empty() {
        let actions = reason.neglected.iter().map(|action| Line::new(0, action.to_string())).collect();
        let lead = "These actions stay enabled and are never taken. Weak fairness of one would rule that out";
        paragraphs.push(Paragraph::new(lead, at_most(MAX_LISTED, actions)));
    }
    paragraphs
}

fn violation(reason: &LassoReason, trace: &Trace, places: Places<'_>) -> Paragraph {
    let FailedInstance { name, culprit, from, facts } = &reason.instances[0];
    let since =
        from.filter(|&it| it > 0).map_or(String::new(), |from| format!(" from state {} on", from + 1));
    let lead = format!("This part of {name} is false{}{since}", instance(" for ", culprit));
    let count = trace.loop_states().map_or(trace.states.len(), |states| states.end);
    let mut lines: Vec<Line> = facts.iter().flat_map(|it| fact(it, count)).collect();
    let other = |other: &FailedInstance| {
        let text = match other.culprit.span == culprit.span {
            true => assignments(&other.culprit.bindings),
            false => format!("{}{}", places.quote(other.culprit.span), instance(", for ", &other.culprit)),
        };
        Line { state: other.from, ..Line::new(1, text) }
    };
    if reason.instances.len() > 1 {
        lines.push(Line::new(0, "and likewise for"));
        lines.extend(reason.instances[1..].iter().map(other));
        lines.extend(reason.has_more.then(|| Line::new(1, "... and more")));
    }
    Paragraph { lead, excerpt: places.excerpt(culprit.span), lines }
}

/// The values of the quantifiers around a formula, if there are any.
fn instance(prefix: &str, culprit: &Culprit) -> String {
    if culprit.bindings.is_empty() {
        String::new()
    } else {
        prefix.to_owned() + &assignments(&culprit.bindings)
    }
}

fn fact(Fact { text, is_step, true_in, false_for }: &Fact, count: usize) -> Vec<Line> {
    let when = match true_in.len() {
        0 => "is never true".to_owned(),
        all if all == count => "is always true".to_owned(),
        _ if *is_step => format!("is true only on leaving {}", states(true_in)),
        _ => format!("is true only in {}", states(true_in)),
    };
    let lasting =
        false_for.iter().map(|names| Line::new(1, format!("it stays false for {}", assignments(names))));
    let line = Line { state: true_in.first().copied(), ..Line::new(0, format!("{text} {when}")) };
    [line].into_iter().chain(lasting).collect()
}

fn fairness(condition: &FairnessInLoop, the_loop: &Range<usize>, places: Places<'_>) -> Vec<Line> {
    let FairnessInLoop { culprit, taken, disabled, guard, .. } = condition;
    let enabled: Vec<usize> =
        the_loop.clone().filter(|state| disabled.binary_search(state).is_err()).collect();
    let how = match (&taken[..], &enabled[..]) {
        ([_, ..], _) => format!("taken on leaving {}", states(taken)),
        (_, []) => "never enabled".to_owned(),
        _ => format!("never taken, but disabled in {}", states(disabled)),
    };
    let subject = snippet(culprit.span, places.sources) + &instance(" for ", culprit);
    let state = taken.first().or(disabled.first()).copied();
    let mut lines = vec![Line { state, ..Line::new(0, format!("{subject}: {how}")) }];
    if let Some(guard) = guard {
        lines.push(Line {
            state,
            ..Line::new(1, format!("in state {} it {}", disabled[0] + 1, need(guard, places)))
        });
        lines.extend(joined(2, "", facts(guard)));
    }
    if taken.is_empty() && !enabled.is_empty() {
        let text =
            format!("it is enabled in {}, so SF in place of WF would rule out this loop", states(&enabled));
        lines.push(Line { state: Some(enabled[0]), ..Line::new(1, text) });
    }
    lines
}

/// `states 2-4, 7`, for indexes in rising order.
fn states(indexes: &[usize]) -> String {
    let run = |run: &[usize]| match *run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    let mut runs: Vec<String> = indexes.chunk_by(|a, b| a + 1 == *b).map(run).collect();
    if runs.len() > MAX_RUNS {
        runs.splice(MAX_RUNS - 1..runs.len() - 1, ["...".to_owned()]);
    }
    format!("state{} {}", crate::numbers::plural(indexes.len() as u64), runs.join(", "))
}
