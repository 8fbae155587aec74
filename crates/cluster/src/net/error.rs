//! Why members cannot work together.

use std::time::Duration;

use tlacheck_checker::event::Failure;

/// A `member` is a name such as "process 1 (node2:7400)".
#[derive(Clone, Debug, thiserror::Error)]
pub enum NetError {
    #[error("cannot listen on {address}: {cause}")]
    Listen { address: String, cause: String },
    #[error("cannot start a thread: {cause}")]
    Thread { cause: String },
    /// `last_news` is empty, or says after a semicolon what went wrong last.
    #[error("{member} has not joined within {limit:?}{last_news}")]
    NotJoined { member: String, limit: Duration, last_news: String },
    #[error("two members were started as process {index}")]
    SameIndex { index: u64 },
    #[error("process {index} answers in place of {member}")]
    WrongIndex { index: u64, member: String },
    #[error("{member} has {what}")]
    Differs { member: String, what: &'static str },
    #[error("{member} has been silent for {limit:?}")]
    Silent { member: String, limit: Duration },
    /// `detail` is empty, or gives the cause after a colon.
    #[error("lost the connection to {member}{detail}")]
    Lost { member: String, detail: String },
    #[error("{member} has stopped: {cause}")]
    Stopped { member: String, cause: String },
    /// This member has failed, and has told the others.
    #[error("{cause}")]
    Own { cause: String },
}

impl NetError {
    pub(super) fn thread(error: std::io::Error) -> NetError {
        NetError::Thread { cause: error.to_string() }
    }
}

impl From<NetError> for Failure {
    fn from(error: NetError) -> Failure {
        Failure::System(error.to_string())
    }
}
