//! What passes between a running check and its caller.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tlacheck_checker::event as raw;
use tlacheck_syntax::{Diagnostic, Sources};

use crate::change::Growth;
use crate::finding::Finding;
use crate::logs::LogOutcome;

/// Something that happened during a check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// Sent several times a second during a long run.
    Progress(Counts),
    /// Text for a person, about something that does not stop the run.
    Warning(String),
    /// A line from `Print` or `PrintT`.
    Printed(String),
    /// The model has an error.
    Found(Finding),
    /// A trace specification has failed because no behavior explains an entry of its log.
    LogRejected(LogOutcome),
    /// A checkpoint was written. Holds the run's id, for [`Options::recover`](crate::Options::recover).
    Checkpoint(String),
    /// The search keeps growing. Sent when a part is first noticed, and when the run is cancelled.
    Growing(Vec<Growth>),
}

impl Event {
    pub(crate) fn translate(event: &raw::Event, sources: &Sources) -> Option<Event> {
        Some(match event {
            raw::Event::Progress(progress) => Event::Progress(Counts::new(progress)),
            raw::Event::Warning(warning) | raw::Event::Advice(warning) => Event::warning(warning, sources),
            raw::Event::Note(note) => Event::Warning(note.clone()),
            raw::Event::Printed(line) => Event::Printed(line.clone()),
            raw::Event::Found(finding) => Event::Found(Finding::new(finding, sources)),
            raw::Event::LogRejected(rejection) => {
                Event::LogRejected(LogOutcome::of_rejection(rejection, sources))
            }
            raw::Event::CheckpointWritten(run) => Event::Checkpoint(run.id.clone()),
            raw::Event::Growth(parts) => Event::Growing(parts.iter().cloned().map(Growth).collect()),
            _ => return None,
        })
    }

    pub(crate) fn warning(warning: &Diagnostic, sources: &Sources) -> Event {
        Event::Warning(warning.render(sources, false))
    }
}

/// How far a check has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// States, each counted once for each way in which it was reached.
    pub generated: u64,
    /// Different states. Zero in a simulation.
    pub distinct: u64,
    /// States whose successors have not been generated.
    pub queued: u64,
    /// The number of levels, or the length of the longest simulated behavior.
    pub depth: u64,
    /// Simulated behaviors.
    pub behaviors: u64,
    /// The time that the search has taken.
    pub elapsed: Duration,
}

impl Counts {
    pub(crate) fn new(progress: &raw::Progress) -> Counts {
        let raw::Progress { generated, distinct, queued, depth, behaviors, elapsed } = *progress;
        Counts { generated, distinct, queued, depth, behaviors, elapsed }
    }
}

/// Stops a check from any thread. Clones share one switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    pub(crate) flag: Arc<AtomicBool>,
}

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Cancel::default()
    }

    /// Asks every check that was given this switch to end soon.
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }
}
