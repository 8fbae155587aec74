//! How to run a check.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::observer::Observer;
use crate::store::FORMAT;
use crate::store::codec::{Decode, Encode};
use tlacheck_eval::{Naming, Supplied};

#[derive(Clone, Debug)]
pub struct Options {
    pub mode: Mode,
    /// Which waiting state an exhaustive search expands next.
    pub order: Order,
    /// By default all cores, or one if the model uses registers, printing, randomness or the counts.
    pub workers: Option<NonZeroUsize>,
    /// Start a thread for every worker, even if there are fewer cores.
    pub oversubscribes: bool,
    /// Deadlock is checked if this is set and the configuration does not turn it off.
    pub check_deadlock: bool,
    pub continue_after_violation: bool,
    /// Check temporal properties once, at the end, instead of whenever the graph has grown.
    pub temporal_only_at_end: bool,
    /// Look for symmetries and histories, and use those that can be proved safe.
    pub reduces: bool,
    /// Show the `VIEW` of each state in a trace.
    pub show_view: bool,
    /// Give each finding its reason, and the details of its steps.
    pub explains: bool,
    /// Those details are shown even where no reason refers to a step.
    pub shows_steps: bool,
    /// For simulation and random operators. By default it comes from the clock.
    pub seed: Option<u64>,
    pub max_set_size: usize,
    pub caches: bool,
    /// Evaluate several states at once. Blocks also need `caches`.
    pub blocks: bool,
    pub allow_exec: bool,
    pub supplied: Arc<Supplied>,
    /// Also compile the actions as logs and tests name them.
    pub naming: Option<Naming>,
    /// Count conjuncts and branches, and report at this interval.
    pub coverage: Option<Duration>,
    /// Send the state graph, until it has more than this many states.
    pub graph_limit: Option<u64>,
    /// In bytes. By default it comes from the machine and its cgroup limit.
    pub memory: Option<u64>,
    /// The folder that holds run folders. It is made only when something must go to disk.
    pub runs_folder: PathBuf,
    pub checkpoint_interval: Option<Duration>,
    /// Write a checkpoint when the run is cancelled.
    pub checkpoint_on_cancel: bool,
    /// A run's id, its folder, or `latest`.
    pub recover: Option<String>,
    /// The checkpoint format that the run began with. A recovery sets it, and it decides the fingerprints.
    pub first_format: u32,
    /// The run ends as incomplete once it has lasted this long.
    pub time_limit: Option<Duration>,
    /// How often a report shows a line of progress. The events come more often.
    pub progress_interval: Duration,
    /// The process ends after the run, so it need not free its many small pieces of memory.
    pub ends_process: bool,
    /// A debugger that follows the run. It must be on one host.
    pub observer: Option<Arc<dyn Observer>>,
}

#[derive(Clone, Debug, Default)]
pub enum Mode {
    /// The exhaustive search, though [`Order`] can make it take the newest state first.
    #[default]
    BreadthFirst,
    /// Depth-first with iterative deepening, up to this depth.
    DepthFirst(u64),
    Simulate(Simulation),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub enum Order {
    /// The oldest, so that a counterexample is as short as possible.
    #[default]
    ByLevels,
    /// The newest, on one worker. This reaches the end of a log without trying every way through it.
    NewestFirst,
}

#[derive(Clone, Debug)]
pub struct Simulation {
    /// Without a number, it goes on until it finds something or is stopped.
    pub behaviors: Option<u64>,
    /// The most steps in a behavior.
    pub depth: u64,
    /// Offsets the seed.
    pub aril: u64,
    /// Take a random choice at each branch of an action instead of listing all its successors.
    pub generate: bool,
    /// Write each behavior to a module whose path starts with this.
    pub file: Option<PathBuf>,
    pub action_pairs: Option<ActionPairs>,
}

/// How finely to count which action follows which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionPairs {
    ByName,
    ByNameAndArguments,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            mode: Mode::default(),
            order: Order::default(),
            workers: None,
            oversubscribes: false,
            check_deadlock: true,
            continue_after_violation: false,
            temporal_only_at_end: false,
            reduces: false,
            show_view: false,
            explains: true,
            shows_steps: true,
            seed: None,
            max_set_size: 1_000_000,
            caches: true,
            blocks: true,
            allow_exec: false,
            supplied: Arc::default(),
            naming: None,
            coverage: None,
            graph_limit: None,
            memory: None,
            runs_folder: PathBuf::from("states"),
            checkpoint_interval: Some(Duration::from_secs(30 * 60)),
            checkpoint_on_cancel: false,
            recover: None,
            first_format: FORMAT,
            time_limit: None,
            progress_interval: Duration::from_secs(60),
            ends_process: false,
            observer: None,
        }
    }
}

impl Default for Simulation {
    fn default() -> Self {
        Simulation { behaviors: None, depth: 100, aril: 0, generate: false, file: None, action_pairs: None }
    }
}
