//! What `conform` and `tests` have to tell, and the files of tests.

mod json;
mod test_file;
mod wording;

use std::io;

use tlacheck_conformance::logs::LogReport;
use tlacheck_syntax::Sources;

pub(crate) use self::json::rejection_fields;
pub use self::test_file::{TestEncoder, TestFormat};
pub(crate) use self::wording::log_sentence;
pub use self::wording::{LogTally, log_status, suite_sentences};
use crate::console::{Console, Rejected};

/// A console that also hears the reports of logs, and then their tally in place of a conclusion.
pub trait LogConsole: Console + Send {
    fn log(&mut self, report: &LogReport, sources: &Sources) -> io::Result<()>;
    /// In place of the tally, if the work could not be done.
    fn gave_up(&mut self, why: &Rejected) -> io::Result<()>;
    fn logs_finished(&mut self, tally: &LogTally) -> io::Result<()>;
}
