//! What every report needs to know about a run.

use tlacheck_checker::event::{Summary, TraceState};
use tlacheck_checker::options::{Mode, Options};
use tlacheck_eval::Bindings;
use tlacheck_syntax::Sources;

use crate::status::Status;

/// The model that is being checked, and how.
#[derive(Clone, Copy, Debug)]
pub struct RunInfo<'a> {
    /// The root module's name.
    pub name: &'a str,
    pub sources: &'a Sources,
    pub options: &'a Options,
}

impl RunInfo<'_> {
    pub(crate) fn is_simulation(&self) -> bool {
        matches!(self.options.mode, Mode::Simulate(_))
    }
}

/// How a run ended.
#[derive(Clone, Debug)]
pub struct Conclusion {
    pub summary: Summary,
    pub status: Status,
    /// Every reachable state was expanded, whatever the verdict.
    pub complete: bool,
    /// The shell command that goes on from the checkpoint which the run has left.
    pub resume_command: Option<String>,
}

/// What a trace shows of a state.
pub(crate) fn shown(state: &TraceState) -> &Bindings {
    state.alias.as_ref().unwrap_or(&state.variables)
}
