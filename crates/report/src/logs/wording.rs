//! The sentences about logs and tests that every format shares.

use tlacheck_checker::event::{Cutoff, Problem};
use tlacheck_conformance::logs::{Doubt, LogFault, LogReport, LogVerdict, LogsSummary, Violation};
use tlacheck_conformance::suite::{Cover, SuiteSize, SuiteSummary};
use tlacheck_syntax::Sources;

use crate::numbers::{grouped, plural};
use crate::reason::rejection::{position, rejection_sentence};
use crate::status::Status;
use crate::wording::headline;

pub fn log_status(verdict: &LogVerdict) -> Status {
    match verdict {
        LogVerdict::Conforms(_) => Status::Success,
        LogVerdict::Rejected(_) => Status::LogRejected,
        LogVerdict::Violated(violation) => Status::of(&violation.finding),
        LogVerdict::Undecided(Doubt::Cut(Cutoff::Cancelled), _) => Status::Interrupted,
        LogVerdict::Undecided(..) => Status::Unfinished,
        LogVerdict::Malformed(_) => Status::LogMalformed,
        LogVerdict::Failed(_) => Status::System,
    }
}

/// The verdict in one word.
pub(super) fn verdict_name(verdict: &LogVerdict) -> &'static str {
    match verdict {
        LogVerdict::Conforms(_) => "conforms",
        LogVerdict::Rejected(_) => "rejected",
        LogVerdict::Violated(_) => "violated",
        LogVerdict::Undecided(..) => "undecided",
        LogVerdict::Malformed(_) => "malformed",
        LogVerdict::Failed(_) => "failed",
    }
}

fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), plural(number))
}

fn entries(number: u64) -> String {
    format!("{} {}", grouped(number), if number == 1 { "entry" } else { "entries" })
}

/// The verdict on a log. Only the sentence of one that conforms has that word.
pub(crate) fn log_sentence(
    LogReport { log, matched, line, verdict }: &LogReport,
    sources: &Sources,
) -> String {
    match verdict {
        LogVerdict::Conforms(None) => format!("{log} conforms: {}.", entries(*matched)),
        LogVerdict::Conforms(Some(violation)) => format!(
            "{log} conforms: {}.\nWarning: The spec has another behavior that agrees with the log up to \
             line {}, and is wrong there. {}",
            entries(*matched),
            violation.line,
            headline(&violation.finding, sources)
        ),
        LogVerdict::Rejected(rejection) => rejection_sentence(rejection),
        LogVerdict::Violated(violation) => violation_sentence(log, violation, sources),
        LogVerdict::Undecided(doubt, rejection) => {
            let so_far = match rejection {
                Some(rejection) => format!("None of those that were tried explains {}", position(rejection)),
                None => format!("The search got through {}", entries(*matched)),
            };
            format!("{log} is undecided: not every behavior was tried, because {}. {so_far}.", cause(*doubt))
        }
        LogVerdict::Malformed(fault @ LogFault::Empty) => format!("{log} is malformed. {fault}"),
        LogVerdict::Malformed(fault) => format!("{log} is malformed in line {line}. {fault}"),
        LogVerdict::Failed(failure) => format!("{log} could not be checked. {}", failure.message()),
    }
}

fn violation_sentence(log: &str, Violation { line, finding }: &Violation, sources: &Sources) -> String {
    match finding.problem {
        Problem::Evaluation { .. } => {
            format!("{log} cannot be followed at line {line}. {}", headline(finding, sources))
        }
        _ => format!("{log} leads to a violation at line {line}. {}", headline(finding, sources)),
    }
}

fn cause(doubt: Doubt) -> String {
    match doubt {
        Doubt::Cut(Cutoff::Cancelled) => "the run was interrupted".to_owned(),
        Doubt::Cut(_) => "the time was up".to_owned(),
        Doubt::SilentSteps(limit) => {
            format!(
                "some take more than {} in a row (--max-silent raises that)",
                count(limit.into(), "silent step")
            )
        }
        Doubt::UnrepeatableSteps => "the actions use random values, registers or the level".to_owned(),
    }
}

/// The verdicts of the logs so far.
#[derive(Clone, Debug)]
pub struct LogTally {
    /// Each verdict that has occurred, with how often.
    pub(super) verdicts: Vec<(&'static str, u64)>,
    /// That of the first log that does not conform.
    pub status: Status,
    pub actions: LogsSummary,
}

impl Default for LogTally {
    fn default() -> Self {
        LogTally { verdicts: Vec::new(), status: Status::Success, actions: LogsSummary::default() }
    }
}

impl LogTally {
    pub fn add(&mut self, report: &LogReport) {
        let name = verdict_name(&report.verdict);
        match self.verdicts.iter_mut().find(|(other, _)| *other == name) {
            Some((_, count)) => *count += 1,
            None => self.verdicts.push((name, 1)),
        }
        if self.status == Status::Success {
            self.status = log_status(&report.verdict);
        }
    }

    pub fn sentences(&self) -> Vec<String> {
        let logs: u64 = self.verdicts.iter().map(|(_, count)| count).sum();
        let share = |&(name, count): &(&str, u64)| match name {
            "conforms" if count > 1 => format!("{} conform", grouped(count)),
            _ => format!("{} {name}", grouped(count)),
        };
        let shares = Vec::from_iter(self.verdicts.iter().map(share)).join(", ");
        let mut sentences = Vec::from_iter((logs > 1).then(|| format!("{} logs: {shares}.", grouped(logs))));
        // Where a log was not followed to its end, more actions may be in the rest.
        if self.status == Status::Success {
            let LogsSummary { never_taken, never_needed } = &self.actions;
            let lists = [("Never taken", never_taken), ("Silent, and never needed", never_needed)];
            let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
            sentences.extend(lists.map(|(lead, names)| format!("{lead}: {}.", names.join(", "))));
            if never_taken.is_empty() && never_needed.is_empty() {
                sentences.push("Every action was taken.".to_owned());
            }
        }
        sentences
    }
}

pub fn suite_sentences(suite: &SuiteSummary) -> Vec<String> {
    let size = |size: SuiteSize| format!("{} with {}", count(size.tests, "test"), count(size.steps, "step"));
    let (states, steps) = (count(suite.states, "state"), count(suite.steps, "distinct step"));
    let goal = match suite.cover {
        Cover::Steps => "every step".to_owned(),
        Cover::States => "every state".to_owned(),
        Cover::Actions => format!("every action that has a step ({})", grouped(suite.actions)),
    };
    let mut sentences = vec![
        format!("The state graph has {states} and {steps}."),
        format!(
            "{} in all cover {goal}. The longest has {}.",
            size(suite.size),
            count(suite.longest, "step")
        ),
        format!("The lower bound is {}.", size(suite.lower_bound)),
    ];
    if !suite.never_enabled.is_empty() {
        sentences.push(format!("Never enabled, and so in no test: {}.", suite.never_enabled.join(", ")));
    }
    sentences
}
