//! What can go wrong in the command itself, around the check of a model.

use std::io;
use std::path::PathBuf;

use tlacheck_checker::store::StoreError;

use super::load_trace::TraceError;

/// A failure of the system. Each is shown as one sentence.
#[derive(Debug, thiserror::Error)]
pub(super) enum CommandError {
    #[error("Cannot write {}: {cause}", path.display())]
    Unwritable { path: PathBuf, cause: io::Error },
    #[error("Cannot load the trace in {}: {cause}.", path.display())]
    Trace { path: PathBuf, cause: TraceError },
    #[error("Cannot handle signals: {0}")]
    Signals(io::Error),
    #[error(transparent)]
    Store(#[from] StoreError),
}

/// Why a flag's value is refused. Clap adds the flag and what was given.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum FlagError {
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("expected {expected}, not `{given}`")]
    UnknownSetting { expected: &'static str, given: String },
    #[error("`{setting}` is not supported: {reason}")]
    Unsupported { setting: &'static str, reason: &'static str },
    #[error("the formats are {}", .0.join(", "))]
    UnknownFormat(Vec<&'static str>),
    #[error("`num=` takes a number of behaviors")]
    BadBehaviorCount,
    #[error("`file=` writes a file for each behavior, so it needs `num=`")]
    FileWithoutCount,
    #[error("{property} takes a whole number")]
    NotANumber { property: String },
}
