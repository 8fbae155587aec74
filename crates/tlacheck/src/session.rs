//! What checking logs and making tests have in common.

use std::error::Error;
use std::fmt;

use tlacheck_checker::{event as raw, options::Options as RawOptions};
use tlacheck_conformance::Session;
use tlacheck_report::{Conclusion, Status, VerdictTracker};

use crate::event::Cancel;
use crate::finding::Finding;
use crate::model::Model;
use crate::options::Options;
use crate::outcome::Outcome;

/// Logs could not be checked, or tests could not be made. It displays the reason.
#[derive(Clone)]
pub struct RunError(Box<Outcome>);

impl RunError {
    /// How the run ended, with the model's error if it has one.
    pub fn outcome(&self) -> &Outcome {
        &self.0
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.finding() {
            Some(finding) => finding.fmt(f),
            None => f.write_str(self.0.message()),
        }
    }
}

/// The same as `Display`, so that `unwrap` shows the reason.
impl fmt::Debug for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error for RunError {}

impl Model {
    /// Sends all events but the last. If `work` has no result, the conclusion says why.
    pub(crate) fn in_session<T>(
        &self,
        options: &RawOptions,
        cancel: &Cancel,
        listener: &mut dyn FnMut(&raw::Event),
        work: impl FnOnce(Session<'_>) -> Option<T>,
    ) -> Result<T, Box<Conclusion>> {
        let (mut tracker, mut summary) = (VerdictTracker::new(options), None);
        let events = &mut |event| match event {
            raw::Event::Finished(last) => summary = Some(*last),
            event => {
                tracker.observe(&event);
                listener(&event);
            }
        };
        work(Session { model: &self.resolved, options, cancel: &cancel.flag, events }).ok_or_else(|| {
            let conclusion = tracker.conclude(summary.expect("the last event of a run is `Finished`"));
            // A search that is cut short on purpose is no failure for a check. Here the work is not done.
            let status =
                if conclusion.status == Status::Success { Status::Unfinished } else { conclusion.status };
            Box::new(Conclusion { status, ..conclusion })
        })
    }

    /// As [`Model::in_session`], for the library.
    pub(crate) fn in_quiet_session<T>(
        &self,
        options: &Options,
        cancel: &Cancel,
        work: impl FnOnce(Session<'_>) -> Option<T>,
    ) -> Result<T, RunError> {
        let (sources, mut first_finding) = (&self.resolved.sources, None);
        let listener = &mut |event: &raw::Event| {
            if let raw::Event::Found(finding) = event {
                first_finding.get_or_insert_with(|| Finding::new(finding, sources));
            }
        };
        let result = self.in_session(&options.resolve(self.folder()), cancel, listener, work);
        result.map_err(|conclusion| RunError(Box::new(Outcome::new(*conclusion, first_finding, sources))))
    }
}
