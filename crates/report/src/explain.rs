//! Why a finding is one: the expression at fault, its bound variables, and the calls that led there.

use std::fmt::Write;

use serde::Serialize;
use tlacheck_checker::event::{Finding, Problem};
use tlacheck_eval::{CallSite, Culprit};
use tlacheck_syntax::{Location, Sources, Span};

use crate::layout::wrapped;
use crate::wording::culprit;

const MAX_EXCERPT_LINES: usize = 8;
const MAX_VALUE_LINES: usize = 20;
const MAX_CALLS: usize = 12;

/// A way to name a place in the source.
pub(crate) type Place = fn(Span, &Sources) -> String;

#[derive(Debug, Serialize)]
pub(crate) struct Explanation {
    pub(crate) lead: &'static str,
    pub(crate) excerpt: Excerpt,
    /// `name = value`, possibly on several lines.
    pub(crate) bindings: Vec<String>,
    /// Innermost first.
    pub(crate) calls: Vec<String>,
}

/// The lines of the source that a span touches.
#[derive(Debug, Serialize)]
pub(crate) struct Excerpt {
    pub(crate) place: String,
    pub(crate) lines: Vec<ExcerptLine>,
    pub(crate) lines_left_out: usize,
}

#[derive(Debug, Serialize)]
pub(crate) struct ExcerptLine {
    pub(crate) number: usize,
    pub(crate) before: String,
    pub(crate) inside: String,
    pub(crate) after: String,
}

impl Explanation {
    pub(crate) fn of(finding: &Finding, sources: &Sources) -> Option<Explanation> {
        Explanation::naming_places(finding, sources, place)
    }

    pub(crate) fn naming_places(finding: &Finding, sources: &Sources, place: Place) -> Option<Explanation> {
        let problem = &finding.problem;
        let lead = match problem {
            Problem::Evaluation { .. } => "The error is in this expression",
            Problem::Invariant { .. } => "This is false in the last state",
            Problem::ActionProperty { .. } => "This is false for the last step",
            Problem::NeverPossible { .. } => "No state or step satisfies this",
            _ => "This is false",
        };
        let whole = match problem {
            Problem::Assumption { span, .. }
            | Problem::Postcondition { span, .. }
            | Problem::NeverPossible { span, .. } => Some(*span),
            _ => None,
        };
        let culprit = culprit(problem);
        let span = culprit.map(|culprit| culprit.span).or(whole)?;
        Some(Explanation {
            lead,
            excerpt: Excerpt { place: place(span, sources), ..Excerpt::of(span, sources) },
            bindings: culprit.map(bindings).unwrap_or_default(),
            calls: culprit.map(|culprit| calls(&culprit.calls, sources, place)).unwrap_or_default(),
        })
    }
}

impl Excerpt {
    pub(crate) fn of(span: Span, sources: &Sources) -> Excerpt {
        let span = sources.written(span);
        let file = sources.file(span.file);
        let (head, tail) = (&file.text[..span.start as usize], &file.text[span.end as usize..]);
        let inside: Vec<&str> = sources.text(span).split('\n').collect();
        let first_line = file.position(span.start).line as usize;
        let lines = inside.iter().take(MAX_EXCERPT_LINES).enumerate().map(|(index, line)| {
            let (indent, inside_line) = line.split_at(line.len() - line.trim_start().len());
            let before = if index == 0 { head.rsplit('\n').next().unwrap_or("") } else { "" };
            let after = if index + 1 == inside.len() { tail.lines().next().unwrap_or("") } else { "" };
            ExcerptLine {
                number: first_line + index,
                before: format!("{before}{indent}"),
                inside: inside_line.to_owned(),
                after: after.trim_end().to_owned(),
            }
        });
        Excerpt {
            place: place(span, sources),
            lines: lines.collect(),
            lines_left_out: inside.len().saturating_sub(MAX_EXCERPT_LINES),
        }
    }
}

/// `Spec.tla:12:5`, which terminals and editors can follow.
pub(crate) fn place(span: Span, sources: &Sources) -> String {
    let span = sources.written(span);
    let file = sources.file(span.file);
    let position = file.position(span.start);
    format!("{}:{}:{}", file.path.display(), position.line, position.column)
}

/// As [`place`], and also in the words that an editor turns into a link.
pub(crate) fn linked_place(span: Span, sources: &Sources) -> String {
    match link(span, sources) {
        Some(link) => format!("{} ({link})", place(span, sources)),
        None => place(span, sources),
    }
}

/// Whether an editor can open the span's file. Those that exist only in memory are in a `<folder>`.
pub(crate) fn is_on_disk(span: Span, sources: &Sources) -> bool {
    let path = &sources.file(span.file).path;
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tla"))
        && !path.to_string_lossy().starts_with('<')
}

/// TLC's words for a place in an evaluation, if the place is in a module's file.
pub(crate) fn link(span: Span, sources: &Sources) -> Option<String> {
    let span = sources.written(span);
    let Location { module, first, last } = sources.location(span);
    let [first, last] = [first, last].map(|end| format!("line {}, column {}", end.line, end.column));
    is_on_disk(span, sources).then(|| format!("{first} to {last} in {module}"))
}

fn bindings(culprit: &Culprit) -> Vec<String> {
    let show = |(name, value): &(String, _)| {
        let text = wrapped(value);
        let mut lines = text.lines();
        let shown: Vec<&str> = lines.by_ref().take(MAX_VALUE_LINES).collect();
        let mut binding = format!("{name} = {}", shown.join("\n"));
        if let left_out @ 1.. = lines.count() {
            let _ = write!(binding, "\n  ... and {left_out} more lines");
        }
        binding
    };
    culprit.bindings.iter().map(show).collect()
}

/// A recursion is told once, and a long chain by its two ends.
pub(crate) fn calls(calls: &[CallSite], sources: &Sources, place: Place) -> Vec<String> {
    let describe = |repeats: &[CallSite]| {
        let times = if repeats.len() > 1 { format!(" ({} times)", repeats.len()) } else { String::new() };
        format!("{}, at {}{times}", repeats[0].operator, place(repeats[0].span, sources))
    };
    let mut lines: Vec<String> = calls.chunk_by(CallSite::eq).rev().map(describe).collect();
    if lines.len() > MAX_CALLS + 1 {
        let left_out = MAX_CALLS / 2..lines.len() - MAX_CALLS / 2;
        let gap = format!("... {} more calls", left_out.len());
        lines.splice(left_out, [gap]);
    }
    lines
}
