//! The reason of a finding in words, for every format that shows it to a person.

mod evidence;
pub(crate) mod json;
mod lasso;
mod near_misses;
pub(crate) mod rejection;

use tlacheck_checker::event::{Finding, Problem, Reason};
use tlacheck_eval::{Evidence, ForbiddenStep, NearMisses, Outcome, Path, Reading, differences};
use tlacheck_syntax::{Sources, Span};

use self::evidence::{assignment, change, reading, snippet};
pub(crate) use self::near_misses::near_miss_lines;
use crate::explain::{Excerpt, Place, calls, place};
use crate::step::StepName;

/// How many parts of an action property are shown.
const MAX_NEAREST: usize = 3;

/// How many of the values that an invariant has read, or of the changes of a mapped step, are shown.
const MAX_VALUES: usize = 16;

#[derive(Debug)]
pub(crate) struct Paragraph {
    /// Without a final stop or colon. The place of the excerpt follows it.
    pub(crate) lead: String,
    pub(crate) excerpt: Option<Excerpt>,
    pub(crate) lines: Vec<Line>,
}

#[derive(Debug)]
pub(crate) struct Line {
    /// How far it is indented, from 0.
    pub(crate) depth: usize,
    /// A long value takes several lines.
    pub(crate) text: String,
    /// The index of the state that it speaks of.
    pub(crate) state: Option<usize>,
}

impl Line {
    fn new(depth: usize, text: impl Into<String>) -> Line {
        Line { depth, text: text.into(), state: None }
    }
}

impl Paragraph {
    fn new(lead: impl Into<String>, lines: Vec<Line>) -> Paragraph {
        Paragraph { lead: lead.into(), excerpt: None, lines }
    }
}

/// The source, and the way in which a place in it is named.
#[derive(Clone, Copy)]
pub(crate) struct Places<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) name: Place,
}

impl<'a> Places<'a> {
    pub(crate) fn plain(sources: &'a Sources) -> Places<'a> {
        Places { sources, name: place }
    }

    fn of(self, span: Span) -> String {
        (self.name)(span, self.sources)
    }

    fn excerpt(self, span: Span) -> Option<Excerpt> {
        Some(Excerpt { place: self.of(span), ..Excerpt::of(span, self.sources) })
    }

    /// The text at `span`, and its place.
    fn quote(self, span: Span) -> String {
        format!("{}, at {}", snippet(span, self.sources), self.of(span))
    }
}

/// Empty if the finding has no reason.
pub(crate) fn paragraphs(finding: &Finding, places: Places<'_>) -> Vec<Paragraph> {
    match &finding.reason {
        Some(Reason::Witnesses { witnesses, has_more }) => {
            false_invariant(finding, witnesses, *has_more, places)
        }
        Some(Reason::Deadlock(misses)) => deadlock(misses, places),
        Some(Reason::Step(step)) => forbidden_step(step, places),
        Some(Reason::Lasso(reason)) => lasso::paragraphs(reason, &finding.trace, places),
        None => Vec::new(),
    }
}

/// What a false invariant has read, each with the index of the state whose step has last written it.
pub(crate) fn marks(finding: &Finding) -> Vec<(usize, &Reading)> {
    let Some(Reason::Witnesses { witnesses, .. }) = &finding.reason else { return Vec::new() };
    let last = finding.trace.states.len() - 1;
    witnesses[0].readings.iter().map(|reading| (finding.trace.origin(reading, last), reading)).collect()
}

/// Whether one of the two paths is within the other.
pub(crate) fn overlap(a: &Path, b: &Path) -> bool {
    a.is_within(b) || b.is_within(a)
}

fn false_invariant(
    finding: &Finding,
    witnesses: &[Evidence],
    has_more: bool,
    places: Places<'_>,
) -> Vec<Paragraph> {
    let (first, is_invariant) = (&witnesses[0], matches!(finding.problem, Problem::Invariant { .. }));
    let when = if is_invariant { " in the last state" } else { "" };
    let lead = match first.outcome {
        Outcome::True => format!("This is true{when}, and must not be"),
        _ => format!("This is false{when}"),
    };
    let named = first.culprit.bindings.iter().chain(&first.operands);
    let written = |(index, read): (usize, &Reading)| {
        let origin = match StepName::in_trace(finding, index) {
            Some(step) => format!("  (written in state {} by {})", index + 1, step.call),
            None if finding.trace.states.len() > 1 => "  (as in state 1)".to_owned(),
            None => String::new(),
        };
        Line { state: Some(index), ..Line::new(1, reading(read) + &origin) }
    };
    let mut others: Vec<Line> = witnesses[1..].iter().map(|it| other_witness(it, first, places)).collect();
    others.extend(has_more.then(|| Line::new(1, "... and more")));
    let inside = calls(&first.culprit.calls, places.sources, places.name);
    let sections = [
        ("where", named.map(|(name, value)| Line::new(1, assignment(name, value))).collect()),
        ("reading", at_most(MAX_VALUES, marks(finding).into_iter().map(written).collect())),
        ("inside", inside.into_iter().map(|call| Line::new(1, call)).collect()),
        ("and likewise for", others),
    ];
    let sections = sections.into_iter().filter(|(_, lines): &(_, Vec<Line>)| !lines.is_empty());
    let lines = sections.flat_map(|(heading, lines)| [Line::new(0, heading)].into_iter().chain(lines));
    vec![Paragraph { lead, excerpt: places.excerpt(first.culprit.span), lines: lines.collect() }]
}

fn other_witness(witness: &Evidence, first: &Evidence, places: Places<'_>) -> Line {
    let names = evidence::assignments(&witness.culprit.bindings);
    match witness.culprit.span {
        span if span == first.culprit.span => Line::new(1, names),
        span if names.is_empty() => Line::new(1, places.quote(span)),
        span => Line::new(1, format!("{names}, in {}", places.quote(span))),
    }
}

/// The first `count` lines, and one that counts the others.
fn at_most(count: usize, mut lines: Vec<Line>) -> Vec<Line> {
    if lines.len() > count + 1 {
        let rest = Line::new(lines[count].depth, format!("... and {} more", lines.len() - count));
        lines.splice(count.., [rest]);
    }
    lines
}

fn deadlock(misses: &NearMisses, places: Places<'_>) -> Vec<Paragraph> {
    let lines = near_miss_lines(misses, usize::MAX, places);
    let order = if misses.nearest.len() > 1 { ". The nearest comes first" } else { "" };
    let remedy =
        "If the system may stop there, add CHECK_DEADLOCK FALSE to the configuration, or pass -deadlock";
    vec![
        Paragraph::new(format!("No action is enabled in the last state{order}"), lines),
        Paragraph::new(remedy, Vec::new()),
    ]
}

fn forbidden_step(ForbiddenStep { mapped, misses }: &ForbiddenStep, places: Places<'_>) -> Vec<Paragraph> {
    let nearest = near_miss_lines(misses, MAX_NEAREST, places);
    let Some([before, after]) = mapped else {
        return Vec::from_iter(
            (!nearest.is_empty())
                .then(|| Paragraph::new("The property does not allow the last step", nearest)),
        );
    };
    let changes = differences(before, after);
    let mut lines = at_most(MAX_VALUES, changes.iter().map(|it| Line::new(0, change(it))).collect());
    let kept = before.iter().filter(|variable| after.contains(variable));
    lines.extend(at_most(
        MAX_VALUES,
        kept.map(|(name, value)| Line::new(0, assignment(name, value) + "  (unchanged)")).collect(),
    ));
    vec![
        Paragraph::new("Under the refinement mapping, the last step is", lines),
        Paragraph::new("No abstract action allows that. The nearest comes first", nearest),
    ]
}
