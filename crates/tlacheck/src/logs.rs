//! Checking the logs of a program against a model.

use std::fmt;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::PathBuf;

use tlacheck_checker::rejection::Rejection;
use tlacheck_conformance::logs::{self as raw, LogReport, LogRules};
use tlacheck_report::{LogTally, Status, TextStyle, log_status, log_text, rejection_text};
use tlacheck_syntax::Sources;

use crate::event::Cancel;
use crate::finding::Finding;
use crate::model::Model;
use crate::options::Options;
use crate::session::RunError;

/// A log for [`Model::conform`]: lines of JSON, or ITF traces.
pub struct Log<'a>(pub(crate) raw::Log<'a>);

impl<'a> Log<'a> {
    /// The file is opened when its turn comes.
    pub fn file(path: impl Into<PathBuf>) -> Log<'a> {
        let path = path.into();
        Log(raw::Log { name: path.display().to_string(), open: Box::new(|| Ok(Box::new(File::open(path)?))) })
    }

    /// A log in memory. The name is for messages.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Log<'a> {
        Log::reader(name, Cursor::new(text.into()))
    }

    /// A log that is checked as it comes, such as the output of a running program.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'a) -> Log<'a> {
        Log(raw::Log { name: name.into(), open: Box::new(|| Ok(Box::new(reader))) })
    }
}

/// How the entries of a log relate to the steps of a model. By default, each line is one step.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct LogOptions {
    rules: LogRules,
    options: Options,
    cancel: Cancel,
}

impl LogOptions {
    /// The defaults.
    pub fn new() -> Self {
        LogOptions::default()
    }

    /// This action may also happen without an entry.
    pub fn silent(mut self, action: impl Into<String>) -> Self {
        self.rules.silent.push(action.into());
        self
    }

    /// The most silent steps between two entries. The default is 100.
    pub fn max_silent(mut self, steps: u32) -> Self {
        self.rules.max_silent = steps;
        self
    }

    /// This operator of the spec turns each line into an entry, or into a sequence of entries.
    pub fn map(mut self, operator: impl Into<String>) -> Self {
        self.rules.map = Some(operator.into());
        self
    }

    /// This key of a line or of its state says nothing about the model.
    pub fn ignore(mut self, key: impl Into<String>) -> Self {
        self.rules.ignored.push(key.into());
        self
    }

    /// The workers, the memory and the other settings of the run.
    pub fn options(self, options: Options) -> Self {
        LogOptions { options, ..self }
    }

    /// The logs that this switch stops are [`LogVerdict::Undecided`].
    pub fn cancel(self, cancel: &Cancel) -> Self {
        LogOptions { cancel: cancel.clone(), ..self }
    }
}

/// The answer for one log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogVerdict {
    /// A behavior agrees with the whole log, and satisfies the invariants.
    Conforms,
    /// No behavior explains the entry in [`LogOutcome::line`]. All have been tried.
    Rejected,
    /// The log leads to an error of the model: see [`LogOutcome::finding`].
    Violated,
    /// No behavior was found, but not all were tried.
    Undecided,
    /// The entry in [`LogOutcome::line`] cannot be understood, or there are no entries.
    Malformed,
    /// The log cannot be read, or the system has failed.
    Failed,
}

/// The verdict on one log. It displays as the command prints it, with its reason.
#[derive(Clone, Debug)]
pub struct LogOutcome {
    log: String,
    verdict: LogVerdict,
    status: Status,
    matched: u64,
    line: Option<u64>,
    finding: Option<Finding>,
    description: String,
}

impl LogOutcome {
    fn new(report: &LogReport, sources: &Sources) -> LogOutcome {
        let (verdict, line, violation) = match &report.verdict {
            raw::LogVerdict::Conforms(violation) => (LogVerdict::Conforms, None, violation.as_ref()),
            raw::LogVerdict::Rejected(_) => (LogVerdict::Rejected, Some(report.line), None),
            raw::LogVerdict::Violated(violation) => {
                (LogVerdict::Violated, Some(violation.line), Some(violation))
            }
            raw::LogVerdict::Undecided(..) => (LogVerdict::Undecided, Some(report.line), None),
            raw::LogVerdict::Malformed(_) => (LogVerdict::Malformed, Some(report.line), None),
            raw::LogVerdict::Failed(_) => (LogVerdict::Failed, None, None),
        };
        LogOutcome {
            log: report.log.clone(),
            verdict,
            status: log_status(&report.verdict),
            matched: report.matched,
            line: line.filter(|&line| line > 0),
            finding: violation.map(|violation| Finding::new(&violation.finding, sources)),
            description: log_text(report, sources, &TextStyle::default()),
        }
    }

    /// For the log of a trace specification.
    pub(crate) fn of_rejection(rejection: &Rejection, sources: &Sources) -> LogOutcome {
        LogOutcome {
            log: rejection.log.clone(),
            verdict: LogVerdict::Rejected,
            status: Status::LogRejected,
            matched: rejection.matched,
            line: rejection.line,
            finding: None,
            description: rejection_text(rejection, sources),
        }
    }

    /// The name of the log.
    pub fn log(&self) -> &str {
        &self.log
    }

    /// The answer.
    pub fn verdict(&self) -> LogVerdict {
        self.verdict
    }

    /// How many entries a behavior explains, from the first on.
    pub fn matched(&self) -> u64 {
        self.matched
    }

    /// The line, from 1, at which a log that does not conform has ended the check.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The error that the log leads to, with only its last step as the trace. For a log that conforms, it
    /// is that of another behavior, which agrees with a part of the log.
    pub fn finding(&self) -> Option<&Finding> {
        self.finding.as_ref()
    }

    /// What `tlacheck conform` would exit with for this log.
    pub fn exit_code(&self) -> u8 {
        self.status as u8
    }
}

impl fmt::Display for LogOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

/// The verdicts on some logs. It displays as the command prints them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Conformance {
    logs: Vec<LogOutcome>,
    tally: LogTally,
}

impl Conformance {
    /// Whether there is a log, and every log conforms.
    pub fn conforms(&self) -> bool {
        !self.logs.is_empty() && self.tally.status == Status::Success
    }

    /// One for each log, in their order.
    pub fn logs(&self) -> &[LogOutcome] {
        &self.logs
    }

    /// The names of the actions that no log has taken, as far as it was followed. Silent ones are left out.
    pub fn never_taken(&self) -> &[String] {
        &self.tally.actions.never_taken
    }
}

impl fmt::Display for Conformance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = self.logs.iter().map(LogOutcome::to_string).chain(self.tally.sentences());
        lines.try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl Model {
    /// Searches for a behavior that agrees with each log. Several logs are checked side by side.
    ///
    /// It fails if the model cannot be used, as with a false assumption or an unknown silent action.
    pub fn conform<'a>(
        &self,
        logs: impl IntoIterator<Item = Log<'a>>,
        how: &LogOptions,
    ) -> Result<Conformance, RunError> {
        let logs = logs.into_iter().map(|log| log.0).collect();
        let (mut outcomes, mut tally) = (Vec::new(), LogTally::default());
        let summary = self.in_quiet_session(&how.options, &how.cancel, |session| {
            raw::conform(session, &how.rules, logs, &mut |report| {
                tally.add(&report);
                outcomes.push(LogOutcome::new(&report, &self.resolved.sources));
            })
        })?;
        tally.actions = summary;
        Ok(Conformance { logs: outcomes, tally })
    }
}
