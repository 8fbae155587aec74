//! One process's way through a shared search: join, search, and agree on the exit code.

use std::sync::atomic::AtomicBool;

use tlacheck_checker::event::{Cutoff, Event, Failure, Summary, Verdict};
use tlacheck_checker::options::Options;
use tlacheck_checker::run::Run;
use tlacheck_semantic::Model;
use tlacheck_syntax::Diagnostic;

use crate::net::{Mesh, Terms, digest};
use crate::roster::Roster;
use crate::search;

/// Members must compile alike, so the seed cannot come from their clocks.
const DEFAULT_SEED: u64 = 0;

pub struct Member {
    roster: Roster,
    /// There once a search has come to an orderly end.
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

    /// As [`tlacheck_checker::check`], breadth-first and with the other members. Unless it is a
    /// failure, only the verdict of process 0 is that of the search.
    pub fn check(
        &mut self,
        model: &Model,
        options: &Options,
        cancel: &AtomicBool,
        events: &mut dyn FnMut(Event),
    ) -> Verdict {
        let options = Options { seed: options.seed.or(Some(DEFAULT_SEED)), ..options.clone() };
        tlacheck_checker::check_with(model, &options, cancel, events, |run| {
            self.explore(run).unwrap_or_else(Summary::failed)
        })
    }

    /// Gives every member the exit code of process 0. If they have not ended a search together,
    /// each keeps its own.
    pub fn agree(self, exit_code: u8) -> Result<u8, String> {
        self.mesh.map_or(Ok(exit_code), |mesh| mesh.agree(exit_code))
    }

    fn explore(&mut self, run: &Run<'_>) -> Result<Summary, Failure> {
        if !run.program.temporal.properties.is_empty() {
            return Err(Failure::Model(Diagnostic::error(
                "Liveness cannot be checked with --hosts. Check the temporal properties on one machine, or \
                 take them out of the configuration.",
            )));
        }
        let had_runs_folder = run.options.runs_folder.exists();
        let mesh = match Mesh::join(&self.roster, &self.terms(run), &|| run.is_cancelled()) {
            Err(_) if run.is_cancelled() => return Ok(Summary::of(Verdict::Incomplete(Cutoff::Cancelled))),
            mesh => mesh.map_err(Failure::System)?,
        };
        let summary = mesh.run(run.workers, |post| search::take_part(run, post));
        if !had_runs_folder {
            // The worker that has made it may not have been the last to leave it empty.
            let _ = std::fs::remove_dir(&run.options.runs_folder);
        }
        self.mesh = summary.is_ok().then_some(mesh);
        summary
    }

    fn terms(&self, run: &Run<'_>) -> Terms {
        let Options { continue_after_violation, seed, max_set_size, allow_exec, .. } = run.options;
        let (counts, recovers) = (run.options.coverage.is_some(), run.options.recover.is_some());
        let options = (
            run.checks_deadlock(),
            continue_after_violation,
            seed,
            max_set_size,
            allow_exec,
            counts,
            recovers,
        );
        [
            digest([env!("CARGO_PKG_VERSION")]),
            digest(&self.roster.hosts),
            // The very text, since findings travel with their places in it.
            digest(run.model.sources.files().map(|(_, file)| &file.text)),
            digest([run.workers.to_string()]),
            digest([format!("{options:?}")]),
        ]
    }
}
