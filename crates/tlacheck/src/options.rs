//! How to run a check.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tlacheck_checker::options::{self as raw, Mode, Simulation};

/// The folder beside a spec that holds its runs, unless another is given.
pub(crate) const RUNS_FOLDER: &str = "states";

/// How to run a check. The defaults are the command's: a complete search on all cores.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    /// Its `runs_folder` is not used.
    pub(crate) raw: raw::Options,
    pub(crate) runs_folder: Option<PathBuf>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Options::default()
    }

    /// The number of threads that search. With 0, the checker chooses.
    pub fn workers(mut self, count: usize) -> Self {
        self.raw.workers = NonZeroUsize::new(count);
        self
    }

    /// Whether a state without a successor is an error, unless the configuration says that it is not.
    pub fn check_deadlock(mut self, check: bool) -> Self {
        self.raw.check_deadlock = check;
        self
    }

    /// Whether to go on after a violation. Each is sent as an [`Event::Found`](crate::Event::Found).
    pub fn continue_after_violation(mut self, go_on: bool) -> Self {
        self.raw.continue_after_violation = go_on;
        self
    }

    /// Whether to look for symmetries and histories, and use those that can be proved safe. That changes
    /// only the counts. Each decision is sent as an [`Event::Warning`](crate::Event::Warning).
    pub fn reduce(mut self, reduce: bool) -> Self {
        self.raw.reduces = reduce;
        self
    }

    /// Checks this many random behaviors, each of at most `depth` steps, instead of every state.
    pub fn simulate(mut self, behaviors: u64, depth: u64) -> Self {
        self.raw.mode =
            Mode::Simulate(Simulation { behaviors: Some(behaviors), depth, ..Simulation::default() });
        self
    }

    /// The seed for simulation and random operators. By default it comes from the clock.
    pub fn seed(mut self, seed: u64) -> Self {
        self.raw.seed = Some(seed);
        self
    }

    /// The memory budget. What does not fit goes to disk.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.raw.memory = Some(bytes);
        self
    }

    /// The most elements that a set may have when it is listed.
    pub fn max_set_size(mut self, elements: usize) -> Self {
        self.raw.max_set_size = elements;
        self
    }

    /// Whether the specification may start programs, with `IOExec` and its kin. By default it may not.
    pub fn allow_exec(mut self, allow: bool) -> Self {
        self.raw.allow_exec = allow;
        self
    }

    /// Where runs keep their files, instead of `states` beside the spec. A small run makes none.
    pub fn runs_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.runs_folder = Some(folder.into());
        self
    }

    /// How often to write a checkpoint, if at all. The default is every 30 minutes.
    pub fn checkpoint_interval(mut self, interval: Option<Duration>) -> Self {
        self.raw.checkpoint_interval = interval;
        self
    }

    /// Whether a cancelled run writes a checkpoint before it ends. By default it does not.
    pub fn checkpoint_on_cancel(mut self, write: bool) -> Self {
        self.raw.checkpoint_on_cancel = write;
        self
    }

    /// Goes on from the checkpoint of a run, given by its id, by its folder, or as `latest`.
    pub fn recover(mut self, run: impl Into<String>) -> Self {
        self.raw.recover = Some(run.into());
        self
    }

    pub(crate) fn resolve(&self, spec_folder: &Path) -> raw::Options {
        let runs_folder = self.runs_folder.clone().unwrap_or_else(|| spec_folder.join(RUNS_FOLDER));
        raw::Options { runs_folder, ..self.raw.clone() }
    }
}
