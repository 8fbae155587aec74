//! What can go wrong in the debugger. None of it affects the run.

use std::io;

use tlacheck_eval::EvalError;
use tlacheck_syntax::Diagnostic;

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error("The debugger cannot listen on port {0}: {1}. With `-debugger port=0` it takes a free port.")]
    Listen(u16, io::Error),
    #[error("The debugger cannot start a thread: {0}.")]
    Thread(#[from] io::Error),
    #[error("The model's files changed while they were being read.")]
    FilesChanged,
}

/// Why an expression of the user has no value.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum WatchError {
    /// It has a syntax error, or a name that is unknown at its place.
    #[error("{}", .0.message)]
    Invalid(Box<Diagnostic>),
    #[error("{}", .0.message)]
    Evaluation(Box<EvalError>),
    #[error("The evaluation takes too long.")]
    TooSlow,
    #[error("There is no expression here.")]
    NoExpression,
}

impl From<Diagnostic> for WatchError {
    fn from(diagnostic: Diagnostic) -> WatchError {
        WatchError::Invalid(Box::new(diagnostic))
    }
}

impl From<EvalError> for WatchError {
    fn from(error: EvalError) -> WatchError {
        WatchError::Evaluation(Box::new(error))
    }
}

/// The client shows these to its user.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RequestError {
    #[error("The request `{0}` is not supported.")]
    Unsupported(String),
    #[error("The request's arguments are wrong: {0}.")]
    Arguments(#[from] serde_json::Error),
    #[error("The run is not stopped.")]
    Running,
    #[error("There is no {0} with this number.")]
    Unknown(&'static str),
    #[error("A state can be chosen only where a simulation has halted after Init or Next.")]
    NoChoice,
    #[error("This file is no part of the model.")]
    ForeignFile,
    #[error("No expression begins on this line or after it.")]
    NoCode,
    #[error("`{0}` is no hit condition. Write a level, such as 5, or a count: = 5, >= 5, > 5 or % 5.")]
    HitCondition(String),
    #[error(transparent)]
    Watch(#[from] WatchError),
}
