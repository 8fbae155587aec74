//! One process's way through a shared run: join, explore, and agree on the exit code.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use tlacheck_checker::event::{Cutoff, Event, Failure, Summary, Verdict};
use tlacheck_checker::options::{Mode, Options, Order};
use tlacheck_checker::run::{self, Run};
use tlacheck_checker::search::{RecoveredSettings, search_locally};
use tlacheck_semantic::Model;

use crate::net::{Mesh, NetError, Terms, digest};
use crate::roster::Roster;
use crate::{search, simulation};

/// Members must compile alike, so each cannot take a seed from its own clock.
const SEED_OF_A_SEARCH: u64 = 0;

pub struct Member {
    roster: Roster,
    /// There once the members have come to an orderly end.
    mesh: Option<Mesh>,
}

impl Member {
    pub fn new(roster: Roster) -> Member {
        Member { roster, mesh: None }
    }

    /// Whether this is process 0, the only one to hear what the search finds.
    pub fn is_first(&self) -> bool {
        self.roster.index == 0
    }

    /// As [`tlacheck_checker::check`], with the other members. Unless it is a failure, only the
    /// verdict of process 0 is that of the run.
    pub fn check(
        &mut self,
        model: &Model,
        options: &Options,
        cancel: &AtomicBool,
        events: &mut dyn FnMut(Event),
    ) -> Verdict {
        let checked = Mesh::join(&self.roster, &self.terms(model, options), cancel).and_then(|mesh| {
            let verdict =
                mesh.sharing_cancel(cancel, |cancel| check_together(&mesh, model, options, cancel, events))?;
            self.mesh = mesh.check().is_ok().then_some(mesh);
            verdict
        });
        checked.unwrap_or_else(|error| {
            let is_cancelled = cancel.load(Relaxed);
            let verdict = if is_cancelled {
                Verdict::Incomplete(Cutoff::Cancelled)
            } else {
                Verdict::Failed(error.into())
            };
            events(Event::Finished(Box::new(Summary::of(verdict.clone()))));
            verdict
        })
    }

    /// Gives every member the exit code of process 0. If they have not ended together, each keeps its own.
    pub fn agree(self, exit_code: u8) -> Result<u8, NetError> {
        let Some(mesh) = self.mesh else { return Ok(exit_code) };
        let agreed = mesh.broadcast(|| exit_code)?;
        match mesh.first() {
            Some(first) => first.send(&()),
            // Closing before the echo could reset the connection, and lose the code.
            None => mesh.peers().for_each(|link| drop(link.receive::<()>())),
        }
        Ok(agreed)
    }

    fn terms(&self, model: &Model, options: &Options) -> Terms {
        let Options { continue_after_violation, seed, max_set_size, allow_exec, order, .. } = options;
        let checks_deadlock = options.check_deadlock && model.checks.deadlock != Some(false);
        let (counts, recovers) = (options.coverage.is_some(), options.recover.is_some());
        let simulation = match &options.mode {
            Mode::Simulate(how) => {
                Some((how.behaviors, how.depth, how.aril, how.generate, how.file.is_some(), how.action_pairs))
            }
            _ => None,
        };
        let options = (
            checks_deadlock,
            continue_after_violation,
            seed,
            max_set_size,
            allow_exec,
            order,
            counts,
            recovers,
            options.reduces,
            simulation,
        );
        [
            digest([env!("CARGO_PKG_VERSION")]),
            digest(&self.roster.hosts),
            // The very text, since findings travel with their places in it.
            digest(model.sources.files().map(|(_, file)| &file.text)),
            digest([format!("{options:?}")]),
        ]
    }
}

/// It sends no event before it fails.
fn check_together(
    mesh: &Mesh,
    model: &Model,
    options: &Options,
    cancel: &AtomicBool,
    events: &mut dyn FnMut(Event),
) -> Result<Verdict, NetError> {
    let default_seed =
        || if let Mode::Simulate(_) = options.mode { run::seed_from_clock() } else { SEED_OF_A_SEARCH };
    let (pinned, seed) = mesh.broadcast(|| (RecoveredSettings::read(model, options), default_seed()))?;
    let pinned = pinned.map(|pinned| pinned.apply(model, options));
    let (model, options) = pinned.as_ref().map_or((model, options), |(model, options)| (model, options));
    // Flags such as -tool change the order of strings, and may be given to process 0 alone.
    let mut model = model.clone();
    model.order_words_as(mesh.broadcast(|| model.words.iter().cloned().collect())?);
    // Timely needs the same number of threads on every member, whatever its cores.
    let options = Options { seed: options.seed.or(Some(seed)), oversubscribes: true, ..options.clone() };

    let mut has_explored = false;
    let verdict = tlacheck_checker::check_with(&model, &options, cancel, events, |run| {
        has_explored = true;
        explore(mesh, run).unwrap_or_else(|failure| Summary::failed(mesh.fail(failure)))
    });
    if !has_explored {
        // A member that is ready fails then. If none is, they go on to agree on the exit code.
        let is_unanimous = mesh.exchange(false).is_ok_and(|all| !all.contains(&true));
        if !is_unanimous {
            mesh.fail(Failure::System("its run has ended before the search".to_owned()));
        }
    }
    Ok(verdict)
}

fn explore(mesh: &Mesh, run: &Run<'_>) -> Result<Summary, Failure> {
    if let Some(member) = mesh.exchange(true)?.iter().position(|&is_ready| !is_ready) {
        return Err(Failure::System(format!("the run of process {member} has ended before the search")));
    }
    mesh.require_same(run.workers as u64, "another number of workers (pass the same -workers to all)")?;
    if let Mode::Simulate(how) = &run.options.mode {
        return simulation::take_part(mesh, run, how);
    }
    let reason = match () {
        () if run.options.order == Order::NewestFirst => "The search takes the newest state first",
        () if run.program.reads_history() => "The model reads the behavior that leads to each state",
        () if run.is_stepwise() => {
            "The model prints, or uses registers, counts or random numbers, and has one worker"
        }
        () => return search::take_part(mesh, run),
    };
    search_on_first_member(mesh, run, reason)
}

fn search_on_first_member(mesh: &Mesh, run: &Run<'_>, reason: &str) -> Result<Summary, Failure> {
    if let Some(first) = mesh.first() {
        first.receive::<()>()?;
        first.send(&());
        return Ok(search::summary_of_follower());
    }
    run.warn(format!("{reason}, so process 0 expands all states, and the other members wait."));
    std::thread::scope(|scope| {
        // Reading the links lets a member that waits cancel the search.
        mesh.peers().try_for_each(|link| run::spawn(scope, || link.receive::<()>()).map(drop))?;
        let summary = search_locally(run);
        mesh.peers().for_each(|link| link.send(&()));
        Ok(summary)
    })
}
