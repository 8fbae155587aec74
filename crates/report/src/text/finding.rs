//! A finding as text: its headline, its trace and its explanation.

use tlacheck_checker::event::{Ending, Finding, Phase, Problem, Trace};
use tlacheck_eval::{Bindings, Datum, EvalErrorKind};
use tlacheck_syntax::Sources;

use super::changes;
use super::excerpt::{explanation, paragraph};
use super::message::{Code, Message};
use super::style::{FAINT, HEADING, NOTABLE, TextStyle};
use crate::explain::{Explanation, linked_place};
use crate::layout::{LINE_WIDTH, Piece, bullet, lookup, pieces_within};
use crate::reason::{Places, paragraphs};
use crate::run_info::shown;
use crate::wording::{headline, is_in_initial_state, step_label};

/// The longest earlier value that is quoted beside a new one.
const MAX_QUOTED_WIDTH: usize = 24;

pub(super) fn messages(finding: &Finding, sources: &Sources, style: &TextStyle) -> Vec<Message> {
    let mut first = Message::error(code(finding), headline(finding, sources));
    let mut rest = Vec::new();
    let (introduction, sentence) = if matches!(finding.problem, Problem::Temporal { .. }) {
        first.text.push('\n');
        (Code::CounterExample, "The following behavior constitutes a counter-example:\n")
    } else {
        (Code::Behavior, "The behavior up to this point is:")
    };
    if is_in_initial_state(finding) {
        let state = state(shown(&finding.trace.states[0]), None, style);
        first.text = format!("{}:\n{state}", first.text.trim_end_matches('.'));
    } else if !finding.trace.states.is_empty() {
        rest.push(Message::error(introduction, sentence));
        match style.changes {
            true => rest.push(Message::state(Code::State, changes::trace(finding, sources, style))),
            false => rest.extend(trace(&finding.trace, sources, style)),
        }
    }
    // A reader of errors needs the place even when terse.
    let wanted = !style.terse || matches!(finding.problem, Problem::Evaluation { .. });
    if let Some(why) = wanted.then(|| why(finding, sources, style)).flatten() {
        // Editors expect no further message, so theirs goes with the headline.
        if style.tool {
            first.text = format!("{}\n{why}", first.text);
        } else {
            rest.push(Message::new(Code::NestedExpression, why + "\n"));
        }
    }
    [vec![first], rest].concat()
}

/// The reason of a finding, or else the expression at fault.
pub(super) fn why(finding: &Finding, sources: &Sources, style: &TextStyle) -> Option<String> {
    let places = if style.tool { Places { sources, name: linked_place } } else { Places::plain(sources) };
    match &paragraphs(finding, places)[..] {
        [] => Explanation::naming_places(finding, sources, places.name).map(|it| explanation(&it, style)),
        all => Some(all.iter().map(|it| paragraph(it, style)).collect::<Vec<_>>().join("\n")),
    }
}

/// What follows the trace in a pipe.
pub fn reason_text(finding: &Finding, sources: &Sources) -> String {
    why(finding, sources, &TextStyle::default()).unwrap_or_default()
}

fn code(finding: &Finding) -> Code {
    match &finding.problem {
        Problem::Assumption { .. } => Code::AssumptionFalse,
        Problem::Deadlock => Code::Deadlock,
        Problem::Invariant { .. } if is_in_initial_state(finding) => Code::InvariantViolatedInitially,
        Problem::Invariant { .. } => Code::InvariantViolated,
        Problem::InitialProperty { .. } => Code::PropertyViolatedInitially,
        Problem::ActionProperty { .. } => Code::ActionPropertyViolated,
        Problem::Temporal { .. } => Code::TemporalPropertyViolated,
        Problem::Postcondition { .. } | Problem::NeverPossible { .. } => Code::PostconditionFalse,
        Problem::Evaluation { during, error } => match (during, error.kind) {
            (Phase::Assumption, _) => Code::AssumptionFailed,
            (Phase::Postcondition(_), _) => Code::PostconditionFailed,
            (Phase::Invariant(_), _) => Code::InvariantFailed,
            (Phase::ActionProperty(_), _) => Code::ActionPropertyFailed,
            (_, EvalErrorKind::Assertion) => Code::AssertionFailed,
            (Phase::Init, EvalErrorKind::Unassigned) => Code::InitialStateIncomplete,
            (_, EvalErrorKind::Unassigned) => Code::SuccessorIncomplete,
            (_, EvalErrorKind::Undefined | EvalErrorKind::TooLarge) => Code::General,
        },
    }
}

fn trace(trace: &Trace, sources: &Sources, style: &TextStyle) -> Vec<Message> {
    let heading = |number: usize| match style.tool {
        true => format!("{number}:"),
        false => style.paint(HEADING, format!("State {number}:")),
    };
    let mut messages = Vec::new();
    let mut before = None;
    for (index, step) in trace.states.iter().enumerate() {
        let label = step_label(step.action.as_ref(), sources);
        let text = format!("{} {label}\n{}", heading(index + 1), state(shown(step), before, style));
        messages.push(Message::state(Code::State, text));
        before = Some(shown(step));
    }
    match &trace.ending {
        Ending::Finite => {}
        Ending::SameView { index } => {
            messages.push(Message::state(Code::BackToState, same_view(*index, trace.states.len() - 1)));
        }
        Ending::Stuttering => {
            let text = format!("{} Stuttering", heading(trace.states.len() + 1));
            messages.push(Message::state(Code::Stuttering, text));
        }
        Ending::BackTo { index, action } => {
            let back = match style.tool {
                true => format!("{}: Back to state:", index + 1),
                false => style.paint(HEADING, format!("Back to state {}:", index + 1)),
            };
            let text = format!("{back} {}\n", step_label(Some(action), sources));
            messages.push(Message::state(Code::BackToState, text));
        }
    }
    messages
}

/// One conjunct for each variable, each with its line end.
pub(super) fn state(state: &Bindings, before: Option<&Bindings>, style: &TextStyle) -> String {
    let mut text = String::new();
    for (name, value) in state {
        let old = before.map_or(Some(value), |before| lookup(before, name));
        let changed = old != Some(value);
        if style.differences_only && before.is_some() && !changed {
            continue;
        }
        let paint = |piece: Piece| if piece.marked { style.paint(NOTABLE, piece.text) } else { piece.text };
        let width = style.line_width.unwrap_or(LINE_WIDTH);
        let value: String = pieces_within(width, value, old).into_iter().map(paint).collect();
        let name = if changed { style.paint(HEADING, name) } else { name.clone() };
        let remark = if changed && style.terminal { style.paint(FAINT, remark(old)) } else { String::new() };
        text += &format!("{}{name} = {value}{remark}\n", bullet(state));
    }
    text
}

/// A comment, so that the state is still TLA+ and the mark survives without color.
fn remark(old: Option<&Datum>) -> String {
    match old.map(Datum::to_string) {
        Some(old) if old.len() <= MAX_QUOTED_WIDTH => format!("  \\* was {old}"),
        _ => "  \\* changed".to_owned(),
    }
}

pub(crate) fn same_view(first: usize, last: usize) -> String {
    format!(
        "State {} has the same view as state {}, and the steps between them repeat for ever.",
        last + 1,
        first + 1
    )
}
