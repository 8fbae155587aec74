//! The entry point of a run.

use std::sync::atomic::AtomicBool;

use tlacheck_semantic::Model;

use crate::event::{Coverage, Event, Failure, Progress, Summary, Verdict};
use crate::options::Options;

/// Checks `model`, sending what happens to `events`. The last event is [`Event::Finished`].
pub fn check(
    _model: &Model,
    _options: &Options,
    _cancel: &AtomicBool,
    events: &mut dyn FnMut(Event),
) -> Verdict {
    let verdict = Verdict::Failed(Failure::System("This build has no search.".to_owned()));
    events(Event::Finished(Box::new(Summary {
        verdict: verdict.clone(),
        progress: Progress::default(),
        levels: Vec::new(),
        coverage: Coverage::default(),
        outdegree: None,
        closest_fingerprints: None,
        simulation: None,
        resumable: None,
    })));
    verdict
}
