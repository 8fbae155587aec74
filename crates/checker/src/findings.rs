//! Telling what an exhaustive search has found.

use crate::event::{Event, Finding, Trace};
use crate::replay::Replay;
use crate::run::Run;

/// Reports a search's findings, each with its trace.
pub(crate) struct Findings<'r> {
    run: &'r Run<'r>,
    /// Made on first use, since it takes a machine.
    replay: Option<Replay<'r>>,
    counterexample: Option<Trace>,
}

impl<'r> Findings<'r> {
    pub(crate) fn new(run: &'r Run<'r>) -> Findings<'r> {
        Findings { run, replay: None, counterexample: None }
    }

    pub(crate) fn report(&mut self, finding: Finding) {
        self.counterexample = Some(finding.trace.clone());
        self.run.send(Event::Found(Box::new(finding)));
    }

    /// The trace of the last finding.
    pub(crate) fn counterexample(&self) -> Option<&Trace> {
        self.counterexample.as_ref()
    }

    pub(crate) fn replay(&mut self) -> &mut Replay<'r> {
        self.replay.get_or_insert_with(|| Replay::new(self.run))
    }
}
