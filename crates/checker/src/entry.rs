//! The entry point of a run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use tlacheck_semantic::Model;

use crate::event::{Event, Failure, Summary, Verdict};
use crate::options::{Mode, Options};
use crate::run::{self, Run};
use crate::{advice, search, simulation};

/// How many events may wait for the caller before the run waits for it.
const EVENT_BACKLOG: usize = 64;

/// Checks `model`, sending what happens to `events`. The last event is [`Event::Finished`].
pub fn check(
    model: &Model,
    options: &Options,
    cancel: &AtomicBool,
    events: &mut dyn FnMut(Event),
) -> Verdict {
    let pinned = search::RecoveredSettings::read(model, options).map(|pinned| pinned.apply(model, options));
    let (model, options) = pinned.as_ref().map_or((model, options), |(model, options)| (model, options));
    check_with(model, options, cancel, events, |run| match &options.mode {
        Mode::BreadthFirst => search::search_locally(run),
        _ if options.recover.is_some() => Summary::failed(Failure::System(
            "A simulation or a search with -dfid cannot be recovered.".to_owned(),
        )),
        Mode::DepthFirst(limit) => search::iterative_deepening(run, *limit),
        Mode::Simulate(how) => simulation::simulate(run, how),
    })
}

/// As [`check`], with `explore` for all that comes after the assumptions.
pub fn check_with(
    model: &Model,
    options: &Options,
    cancel: &AtomicBool,
    events: &mut dyn FnMut(Event),
    explore: impl FnOnce(&Run<'_>) -> Summary + Send,
) -> Verdict {
    let (sender, receiver) = crossbeam_channel::bounded(EVENT_BACKLOG);
    let summary = std::thread::scope(|scope| {
        let leader = run::spawn(scope, move || match Run::start(model, options, cancel, sender) {
            Ok(mut run) => {
                let summary = run.check_assumptions().unwrap_or_else(|| explore(&run));
                // One reference that is never dropped keeps the whole program from being freed.
                run.discard(Arc::clone(&run.program));
                summary
            }
            Err(failure) => Summary::failed(failure),
        });
        receiver.into_iter().for_each(&mut *events);
        leader.map_or_else(Summary::failed, run::join)
    });
    advice::on_idle_actions(&summary.coverage, model).into_iter().map(Event::Advice).for_each(&mut *events);
    let verdict = summary.verdict.clone();
    events(Event::Finished(Box::new(summary)));
    verdict
}
