//! The result of a check.

use tlacheck_checker::event::{self as raw, Failure};
use tlacheck_report::{Conclusion, never_fired, verdict_sentence};
use tlacheck_syntax::Sources;

use crate::event::Counts;
use crate::finding::Finding;

/// The answer of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Every reachable state was checked, and nothing is wrong.
    Passed,
    /// The model has an error: see [`Outcome::finding`].
    Found,
    /// Nothing was found, but not every state was checked, as after a simulation or a cancellation.
    Incomplete,
    /// The check could not start or go on: see [`Outcome::message`].
    Failed,
}

/// The verdict of a check, and what it rests on.
#[derive(Clone, Debug)]
#[must_use]
pub struct Outcome {
    conclusion: Conclusion,
    finding: Option<Finding>,
    message: String,
}

impl Outcome {
    pub(crate) fn new(conclusion: Conclusion, finding: Option<Finding>, sources: &Sources) -> Outcome {
        let message = match (&conclusion.summary.verdict, &finding) {
            (raw::Verdict::Found, Some(finding)) => finding.headline().to_owned(),
            (raw::Verdict::Failed(Failure::Model(error)), _) => error.render(sources, false),
            (verdict, _) => verdict_sentence(verdict).to_owned(),
        };
        Outcome { conclusion, finding, message }
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        match self.conclusion.summary.verdict {
            raw::Verdict::Passed => Verdict::Passed,
            raw::Verdict::Found => Verdict::Found,
            raw::Verdict::Incomplete(_) => Verdict::Incomplete,
            raw::Verdict::Failed(_) => Verdict::Failed,
        }
    }

    /// The verdict and its reason, for a person.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The first error that was found in the model.
    pub fn finding(&self) -> Option<&Finding> {
        self.finding.as_ref()
    }

    /// The counts at the end.
    pub fn counts(&self) -> Counts {
        Counts::new(&self.conclusion.summary.progress)
    }

    /// The names of the actions that never fired. A run that was cut short names none.
    pub fn never_fired(&self) -> impl Iterator<Item = &str> {
        never_fired(&self.conclusion).into_iter().map(|action| action.label.name.as_str())
    }

    /// The id for [`Options::recover`](crate::Options::recover), if the run has left a checkpoint.
    pub fn checkpoint(&self) -> Option<&str> {
        self.conclusion.summary.resumable.as_ref().map(|run| run.id.as_str())
    }

    /// What the command would exit with.
    pub fn exit_code(&self) -> u8 {
        self.conclusion.status as u8
    }
}
