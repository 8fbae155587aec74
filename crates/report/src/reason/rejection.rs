//! Why no behavior explains an entry of a log.

use tlacheck_checker::rejection::{ClosestStep, Mismatch, Rejection};
use tlacheck_eval::Datum;

use super::evidence::{assignment, line};
use super::{Line, MAX_NEAREST, MAX_VALUES, Paragraph, Places, at_most, near_miss_lines};
use crate::numbers::grouped;

/// How many characters of an entry are shown.
const MAX_ENTRY_LENGTH: usize = 600;

const MAX_POSSIBLE: usize = 8;

/// Where the entry is, such as `line 7`.
pub(crate) fn position(rejection: &Rejection) -> String {
    rejection.line.map_or_else(|| format!("entry {}", rejection.matched + 1), |line| format!("line {line}"))
}

pub(crate) fn rejection_sentence(rejection: &Rejection) -> String {
    let before = match rejection.matched {
        0 => "It is the first entry".to_owned(),
        1 => "The entry before it matches".to_owned(),
        count => format!("The {} entries before it match", grouped(count)),
    };
    format!("No behavior explains {} of {}. {before}.", position(rejection), rejection.log)
}

pub(crate) fn rejection_paragraphs(rejection: &Rejection, places: Places<'_>) -> Vec<Paragraph> {
    let Rejection { entry, state, has_other_states, closest, misses, possible, .. } = rejection;
    let closest = closest.iter().map(|ClosestStep { action, mismatches }| {
        let lead = match action {
            Some(action) => format!("The nearest step is {action}, but its values differ"),
            None => "The nearest initial state differs".to_owned(),
        };
        Paragraph::new(
            lead,
            at_most(MAX_VALUES, mismatches.iter().map(|it| Line::new(0, mismatch(it))).collect()),
        )
    });
    let nearest =
        if misses.nearest.is_empty() { Vec::new() } else { near_miss_lines(misses, MAX_NEAREST, places) };
    let possible = possible.iter().map(|action| Line::new(0, shortened(&action.to_string()))).collect();
    let variables = state.iter().flatten().map(|(name, value)| Line::new(0, assignment(name, value)));
    let which = if *has_other_states {
        "The nearest of the states before the entry"
    } else {
        "The state before the entry"
    };
    let rest = [
        Paragraph::new("The actions that came nearest, and what stops each", nearest),
        Paragraph::new("The spec allows these steps there", at_most(MAX_POSSIBLE, possible)),
        Paragraph::new(which, variables.collect()),
    ];
    let all = [Paragraph::new("The entry", vec![Line::new(0, shortened(entry))])]
        .into_iter()
        .chain(closest)
        .chain(rest);
    all.filter(|paragraph| !paragraph.lines.is_empty()).collect()
}

fn mismatch(Mismatch { path, logged, expected, is_element }: &Mismatch) -> String {
    let with = |text: &str, value: &Datum| line().text(path).text(text).value(value);
    match (logged, expected) {
        (Some(logged), Some(expected)) => with(": logged ", logged).text(", expected ").value(expected),
        (Some(logged), None) if *is_element => with(": logged with ", logged).text(", expected without"),
        (None, Some(expected)) if *is_element => with(": logged without ", expected).text(", expected with"),
        (Some(logged), None) => with(": logged ", logged).text(", but the spec has nothing there"),
        (None, Some(expected)) => with(": missing in the log, expected ", expected),
        (None, None) => line().text(path),
    }
    .finish()
}

/// On one line, and without characters that a terminal would obey.
fn shortened(text: &str) -> String {
    let text =
        text.lines().map(str::trim).collect::<Vec<_>>().join(" ").replace(char::is_control, "\u{fffd}");
    text.char_indices()
        .nth(MAX_ENTRY_LENGTH)
        .map_or_else(|| text.clone(), |(end, _)| format!("{} ...", &text[..end]))
}
