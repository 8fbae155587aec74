//! What the command tells standard output, in whichever format.

use std::io;
use std::path::PathBuf;

use tlacheck_checker::event::Event;
use tlacheck_syntax::{Diagnostic, Sources};

use crate::run_info::{Conclusion, RunInfo};
use crate::status::Status;

/// Hears either `rejected` alone, or `loaded`, then events and notes, then `finished`.
pub trait Console {
    fn rejected(&mut self, rejected: &Rejected) -> io::Result<()>;
    fn loaded(&mut self, run: &RunInfo, loaded: &Loaded) -> io::Result<()>;
    /// Ignores [`Event::Finished`], for which there is [`Console::finished`].
    fn event(&mut self, run: &RunInfo, event: &Event) -> io::Result<()>;
    /// A sentence for the user, such as where a file was written.
    fn note(&mut self, sentence: &str) -> io::Result<()>;
    fn finished(&mut self, run: &RunInfo, conclusion: &Conclusion) -> io::Result<()>;
}

/// What there is to say about a model that was loaded.
#[derive(Clone, Copy, Debug)]
pub struct Loaded<'a> {
    pub files: &'a [PathBuf],
    pub warnings: &'a [Diagnostic],
    pub notes: &'a [String],
}

/// Why a run could not begin.
#[derive(Clone, Copy, Debug)]
pub struct Rejected<'a> {
    pub status: Status,
    pub sources: &'a Sources,
    pub diagnostics: &'a [Diagnostic],
}
