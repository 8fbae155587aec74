//! Where the user wants the run to stop.

use std::ops::Range;
use std::str::FromStr;

use dapts::{ExceptionBreakpointsFilter, SetExceptionBreakpointsArguments};
use itertools::Itertools;
use tlacheck_syntax::{FileId, Span};

use crate::error::RequestError;
use crate::files::LineAndColumn;
use crate::outline::Outline;
use crate::watch::{Place, Watches};

#[derive(Clone, Debug, Default)]
pub(crate) struct Breakpoints {
    pub(crate) lines: Vec<LineBreakpoint>,
    /// Each that is on, with its condition.
    pub(crate) filters: Vec<(Filter, Option<String>)>,
}

impl Breakpoints {
    /// The condition of the filter, if that is on.
    pub(crate) fn filter(&self, filter: Filter) -> Option<Option<&str>> {
        self.filters.iter().find(|(other, _)| *other == filter).map(|(_, condition)| condition.as_deref())
    }

    /// Whether one can apply in the middle of an evaluation.
    pub(crate) fn needs_probes(&self) -> bool {
        !self.lines.is_empty() || self.filter(Filter::Unsatisfied).is_some()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct LineBreakpoint {
    pub(crate) id: u64,
    pub(crate) file: FileId,
    /// It applies to expressions that begin at these bytes.
    pub(crate) starts: Range<u32>,
    pub(crate) condition: Option<String>,
    pub(crate) hits: Option<HitCondition>,
}

impl LineBreakpoint {
    /// One at `from`, or at the next place where an expression begins.
    pub(crate) fn new(
        id: u64,
        file: FileId,
        from: LineAndColumn,
        outline: &Outline,
    ) -> Result<Self, RequestError> {
        let files = &outline.files;
        let place = || {
            let offset = files.rest_of_line(file, from)?.start;
            let start = outline.expressions_from(file, offset).map(|span| span.start).min()?;
            files.rest_of_line(file, files.position(file, start))
        };
        Ok(LineBreakpoint {
            id,
            file,
            starts: place().ok_or(RequestError::NoCode)?,
            condition: None,
            hits: None,
        })
    }

    pub(crate) fn covers(&self, span: Span) -> bool {
        span.file == self.file && self.starts.contains(&span.start)
    }

    /// The condition's names must be known at some expression on the line.
    pub(crate) fn check_condition(
        &self,
        outline: &Outline,
        watches: &mut Watches,
    ) -> Result<(), RequestError> {
        let Some(condition) = &self.condition else { return Ok(()) };
        let spans = outline.expressions_from(self.file, self.starts.start).filter(|&span| self.covers(span));
        let checks = spans
            .unique()
            .map(|span| watches.check(condition, &Place { span: Some(span), instances: Vec::new() }));
        Ok(checks.find_or_last(Result::is_ok).unwrap_or(Ok(()))?)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HitCondition {
    /// A plain number is a level, as in TLC.
    FromLevel(u64),
    Exactly(u64),
    AtLeast(u64),
    Every(u64),
}

impl HitCondition {
    /// `count` includes this hit.
    pub(crate) fn allows(self, level: u64, count: u64) -> bool {
        match self {
            HitCondition::FromLevel(least) => level >= least,
            HitCondition::Exactly(wanted) => count == wanted,
            HitCondition::AtLeast(least) => count >= least,
            HitCondition::Every(period) => count.is_multiple_of(period),
        }
    }
}

impl FromStr for HitCondition {
    type Err = RequestError;

    fn from_str(text: &str) -> Result<HitCondition, RequestError> {
        let (sign, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        match (sign.trim(), digits.trim().parse::<u64>()) {
            ("", Ok(level)) => Ok(HitCondition::FromLevel(level)),
            ("=" | "==", Ok(count)) => Ok(HitCondition::Exactly(count)),
            (">=", Ok(count)) => Ok(HitCondition::AtLeast(count)),
            (">", Ok(count)) => Ok(HitCondition::AtLeast(count.saturating_add(1))),
            ("%", Ok(period @ 1..)) => Ok(HitCondition::Every(period)),
            _ => Err(RequestError::HitCondition(text.to_owned())),
        }
    }
}

/// The breakpoints that have no place. A client shows them as check boxes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Filter {
    Errors,
    Violations,
    /// A conjunct of an action, or of the initial predicate, is false.
    Unsatisfied,
    /// The initial states, or the successors of a state, are known.
    States,
}

impl Filter {
    pub(crate) const ALL: [Filter; 4] =
        [Filter::Errors, Filter::Violations, Filter::Unsatisfied, Filter::States];

    /// These are TLC's, so that an editor keeps the user's choices.
    fn id(self) -> &'static str {
        match self {
            Filter::Errors => "ExceptionBreakpointsFilter",
            Filter::Violations => "InvariantBreakpointsFilter",
            Filter::Unsatisfied => "UnsatisfiedBreakpointsFilter",
            Filter::States => "SpecBreakpointsFilter",
        }
    }

    /// Whether it is on unless the command line has `nohalt`. The others take a condition.
    pub(crate) fn is_default(self) -> bool {
        matches!(self, Filter::Errors | Filter::Violations)
    }

    pub(crate) fn describe(self, halts: bool) -> ExceptionBreakpointsFilter {
        let (label, description) = match self {
            Filter::Errors => ("Halt at errors", "Stop where an expression has no value."),
            Filter::Violations => ("Halt at violations", "Stop at a deadlock, and where a check fails."),
            Filter::Unsatisfied => ("Halt at false conjuncts", "Stop at each guard that rules out a state."),
            Filter::States => {
                ("Halt after Init and Next", "List the next states. A simulation lets you choose one.")
            }
        };
        ExceptionBreakpointsFilter {
            filter: self.id().to_owned(),
            label: label.to_owned(),
            description: Some(description.to_owned()),
            default: Some(halts && self.is_default()),
            supports_condition: Some(!self.is_default()),
            condition_description: (!self.is_default())
                .then(|| "A predicate on the state or the step".to_owned()),
        }
    }

    /// In the order of the request, with nothing for an id that is unknown.
    pub(crate) fn requested(
        arguments: SetExceptionBreakpointsArguments,
    ) -> Vec<(Option<Filter>, Option<String>)> {
        let with_options =
            arguments.filter_options.into_iter().flatten().map(|it| (it.filter_id, it.condition));
        let all = arguments.filters.into_iter().map(|id| (id, None)).chain(with_options);
        all.map(|(id, condition)| (Filter::ALL.into_iter().find(|it| it.id() == id), nonblank(condition)))
            .collect()
    }
}

pub(crate) fn nonblank(text: Option<String>) -> Option<String> {
    text.filter(|text| !text.trim().is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hit_condition_is_a_level_or_a_count() {
        let allowed = |text: &str| {
            let condition: HitCondition = text.parse().unwrap();
            (1..=6).filter(|&count| condition.allows(3, count)).collect_vec()
        };
        assert_eq!(allowed("3"), [1, 2, 3, 4, 5, 6]);
        assert_eq!(allowed("4"), [0; 0]);
        assert_eq!(allowed("== 2"), [2]);
        assert_eq!(allowed(">4"), [5, 6]);
        assert_eq!(allowed(" % 3 "), [3, 6]);
        for wrong in ["% 0", "often", "< 3", "3 4"] {
            assert!(wrong.parse::<HitCondition>().is_err(), "{wrong}");
        }
    }
}
