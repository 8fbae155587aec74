//! One finding: its reason, and its trace for the explorer.

use serde_json::{Value, json};
use tlacheck_checker::event::Finding;
use tlacheck_syntax::{Diagnostic, Sources};

use super::behavior::script_data;
use super::steps::{Step, steps};
use crate::explain::{Excerpt, Explanation};
use crate::layout::conjunction;
use crate::reason::{Line, Paragraph, Places, paragraphs};
use crate::wording::headline;

/// A heading of at most this length stands beside its lines, and not above them.
const MAX_LABEL_LENGTH: usize = 16;

pub(super) fn section(finding: &Finding, sources: &Sources) -> Value {
    let mut reason = paragraphs(finding, Places::plain(sources));
    if reason.is_empty() {
        reason.extend(Explanation::of(finding, sources).map(as_paragraph));
    }
    let steps = steps(finding);
    json!({
        "headline": headline(finding, sources),
        "reason": Value::from_iter(reason.iter().map(paragraph)),
        "behavior": script_data(finding, &steps, sources),
        "plain_steps": String::from_iter(steps.iter().enumerate().map(plain_step)),
    })
}

/// A likely mistake, in the form of a reason.
pub(super) fn advice(advice: &Diagnostic, sources: &Sources) -> Value {
    let excerpt = advice.labels.first().map(|&(span, _)| Excerpt::of(span, sources));
    let lines = advice.help.iter().map(|help| Line { depth: 0, text: help.clone(), state: None }).collect();
    paragraph(&Paragraph { lead: advice.message.clone(), excerpt, lines })
}

fn as_paragraph(Explanation { lead, excerpt, bindings, calls }: Explanation) -> Paragraph {
    let mut lines = Vec::new();
    for (heading, items) in [("where", bindings), ("inside", calls)] {
        lines.extend((!items.is_empty()).then(|| Line { depth: 0, text: heading.to_owned(), state: None }));
        lines.extend(items.into_iter().map(|text| Line { depth: 1, text, state: None }));
    }
    Paragraph { lead: lead.to_owned(), excerpt: Some(excerpt), lines }
}

/// Each line that is not indented makes a group with the indented ones after it.
fn paragraph(Paragraph { lead, excerpt, lines }: &Paragraph) -> Value {
    let line = |line: &Line| json!({ "indent": line.depth.saturating_sub(1), "text": line.text, "state": line.state });
    let groups = lines.chunk_by(|_, next| next.depth > 0).map(|group| {
        let (head, rest) = (&group[0], &group[1..]);
        let is_label = !rest.is_empty()
            && head.text.len() <= MAX_LABEL_LENGTH
            && !head.text.contains(char::is_uppercase);
        json!({ "head": line(head), "is_label": is_label, "lines": Value::from_iter(rest.iter().map(line)) })
    });
    json!({ "lead": lead, "excerpt": excerpt, "groups": Value::from_iter(groups) })
}

/// For a browser that runs no script.
fn plain_step((index, step): (usize, &Step<'_>)) -> String {
    let title = step.call.iter().chain(&step.note).map(String::as_str);
    let lines = match index {
        0 => Vec::from_iter(conjunction(step.after).lines().map(str::to_owned)),
        _ => step.changes.iter().map(ToString::to_string).collect(),
    };
    let lines = String::from_iter(lines.iter().map(|line| format!("    {line}\n")));
    format!("{}: {}\n{lines}", index + 1, Vec::from_iter(title).join(". "))
}
