//! What the check of a log has found.

use tlacheck_checker::event::{Cutoff, Failure, Finding};
use tlacheck_checker::rejection::Rejection;
use tlacheck_checker::store::StoreError;

use super::fault::LogFault;

#[derive(Clone, Debug)]
pub struct LogReport {
    pub log: String,
    /// How many entries a behavior explains, from the first on.
    pub matched: u64,
    /// The line of the last entry that was read, or of the one that could not be read.
    pub line: u64,
    pub verdict: LogVerdict,
}

#[derive(Clone, Debug)]
pub enum LogVerdict {
    /// A behavior agrees with the whole log, and violates nothing. Another behavior may have agreed
    /// with a part of the log, and have this violation.
    Conforms(Option<Box<Violation>>),
    Rejected(Box<Rejection>),
    /// The log is explained only by behaviors that violate something, or an action has no value.
    Violated(Box<Violation>),
    /// No behavior has been found, but not all have been tried. Those that were tried end like this.
    Undecided(Doubt, Option<Box<Rejection>>),
    Malformed(LogFault),
    Failed(Failure),
}

/// Why a search has not tried every behavior.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    Cut(Cutoff),
    /// A behavior needed more than this many silent steps between two entries.
    SilentSteps(u32),
    /// The actions use random values, registers or the level, so a state does not decide its steps.
    UnrepeatableSteps,
}

#[derive(Clone, Debug)]
pub struct Violation {
    /// Of the entry whose step it is in, or that the silent step comes before.
    pub line: u64,
    /// Its trace has only the last step.
    pub finding: Finding,
}

#[derive(Clone, Debug, Default)]
pub struct LogsSummary {
    /// The names of the actions that no behavior which was found takes, in the order of the spec.
    pub never_taken: Vec<String>,
    /// The same for silent actions, which the program may well have taken.
    pub never_needed: Vec<String>,
}

impl From<LogFault> for LogVerdict {
    fn from(fault: LogFault) -> LogVerdict {
        LogVerdict::Malformed(fault)
    }
}

impl From<StoreError> for LogVerdict {
    fn from(error: StoreError) -> LogVerdict {
        LogVerdict::Failed(error.into())
    }
}
