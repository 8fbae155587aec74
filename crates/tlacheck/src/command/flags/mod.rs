//! The flags of a check, in the groups that `--help` shows.

mod meaning;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use tlacheck_checker::options::{Order, Simulation};
use tlacheck_debugger::DebuggerOptions;

use super::library::LibraryFlags;
use super::message_codes::MessageCodes;
use super::values::{self, DumpFile, TraceFile};

#[derive(Debug, Args)]
pub(super) struct CheckFlags {
    /// The module to check, with or without .tla
    #[arg(required = true)]
    spec: Option<PathBuf>,
    /// Let an editor debug the check; HOW is port=N,nosuspend,nohalt
    #[arg(long, value_name = "HOW", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    #[arg(conflicts_with = "hosts")]
    pub(super) debugger: Option<DebuggerOptions>,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    simulation: SimulationFlags,
    #[command(flatten)]
    pub(super) storage: StorageFlags,
    #[command(flatten)]
    pub(super) cluster: ClusterFlags,
    #[command(flatten)]
    pub(super) output: OutputFlags,
    #[command(flatten)]
    pub(super) files: FileFlags,
    /// When started as `java`, how many words come before the flags.
    #[arg(skip)]
    pub(super) launcher_words: Option<usize>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "What to check")]
struct ModelFlags {
    /// The configuration [default: the spec's .cfg file]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    library: LibraryFlags,
    /// Do not treat deadlock as an error
    #[arg(long)]
    deadlock: bool,
    /// Also check this invariant
    #[arg(long, value_name = "EXPR")]
    inv: Vec<String>,
    /// Stop with a trace on reaching level N
    #[arg(long, value_name = "N")]
    invlevel: Option<u64>,
    /// Also check this after the search
    #[arg(long = "postCondition", value_name = "MODULE!OP")]
    postconditions: Vec<String>,
    /// Check only the behavior in this file of -dumpTrace; the formats are tlc and json
    #[arg(long = "loadTrace", value_name = "FORMAT> <FILE", value_parser = values::loadable_trace_file)]
    #[arg(conflicts_with_all = ["recover", "hosts"])]
    load_trace: Option<TraceFile>,
    /// Let the spec start programs, with IOExec and its kin
    #[arg(long)]
    allow_exec: bool,
    /// Order strings as TLC does when it writes no trace exploration spec
    #[arg(long = "noTE", alias = "noGenerateSpecTE", hide = true)]
    no_trace_spec: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Search")]
struct SearchFlags {
    /// The number of threads, or auto [default: all cores]
    #[arg(long, value_name = "N", value_parser = values::workers)]
    workers: Option<NonZeroUsize>,
    /// Start a thread for every worker, even with fewer cores: slower, with the same result
    #[arg(long)]
    oversubscribe: bool,
    /// Go on after a violation
    #[arg(long = "continue")]
    go_on: bool,
    /// Count states as one where that provably changes no verdict
    #[arg(long)]
    reduce: bool,
    /// breadth-first, or depth-first to take the newest state next
    #[arg(long, value_name = "ORDER", value_parser = values::order)]
    order: Option<Order>,
    /// Stop after this long, such as 90s, 10m or 2h
    #[arg(long, value_name = "TIME", value_parser = values::time_limit)]
    time_limit: Option<Duration>,
    /// With `final`, check temporal properties only at the end
    #[arg(long, value_name = "WHEN", value_parser = values::only_at_end)]
    lncheck: Option<bool>,
    /// Search depth-first with iterative deepening, up to this depth
    #[arg(long, value_name = "DEPTH", conflicts_with_all = ["simulate", "generate"])]
    dfid: Option<u64>,
    /// The most elements of a set that is listed [default: 1000000]
    #[arg(long = "maxSetSize", value_name = "N")]
    max_set_size: Option<NonZeroUsize>,
    /// Evaluate everything anew: slower, with the same result
    #[arg(long)]
    no_cache: bool,
    /// Evaluate one state at a time, and keep the caches: slower, with the same result
    #[arg(long)]
    no_blocks: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Simulation")]
struct SimulationFlags {
    /// Check random behaviors; HOW is num=N,file=PREFIX,stats=basic|full
    #[arg(long, value_name = "HOW", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    #[arg(value_parser = values::simulation)]
    simulate: Option<Simulation>,
    /// Simulate with a random choice at each branch of an action
    #[arg(long, value_name = "HOW", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    #[arg(value_parser = values::simulation)]
    generate: Option<Simulation>,
    /// The most steps in a behavior, or -1 for no limit [default: 100]
    #[arg(long, value_name = "N", value_parser = values::bits)]
    depth: Option<u64>,
    /// The seed for simulation and random operators
    #[arg(long, value_name = "N", value_parser = values::bits)]
    seed: Option<u64>,
    /// An offset to the seed
    #[arg(long, value_name = "N", value_parser = values::bits)]
    aril: Option<u64>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Long runs")]
pub(super) struct StorageFlags {
    /// The memory budget, such as 512M or 8G; the rest goes to disk
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    memory: Option<u64>,
    /// Java's size of the heap, which is the budget unless --memory is given
    #[arg(long = "Xmx", value_name = "SIZE", value_parser = values::size, hide = true)]
    heap: Option<u64>,
    /// Where runs keep their files [default: states, beside the spec]
    #[arg(long, value_name = "DIR")]
    metadir: Option<PathBuf>,
    /// Write a checkpoint this often; 0 for never [default: 30]
    #[arg(long, value_name = "MINUTES", value_parser = values::minutes)]
    checkpoint: Option<Duration>,
    /// Go on from a checkpoint: a run's id, its folder, or latest
    #[arg(long, value_name = "RUN")]
    pub(super) recover: Option<String>,
    /// First remove the folders of earlier runs
    #[arg(long)]
    pub(super) cleanup: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Several hosts")]
pub(super) struct ClusterFlags {
    /// Share the search among these, a host:port a line; needs TLACHECK_SECRET
    #[arg(long, value_name = "FILE", conflicts_with = "dfid")]
    pub(super) hosts: Option<PathBuf>,
    /// Which of the hosts this is, from 0 [default: SLURM_PROCID]
    #[arg(long, value_name = "I", requires = "hosts")]
    pub(super) process: Option<usize>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputFlags {
    /// Count actions and their parts; report this often and at the end
    #[arg(long, value_name = "MINUTES", value_parser = values::minutes)]
    pub(super) coverage: Option<Duration>,
    /// Show a trace by what each step changes, or as TLC does [default: changes in a terminal]
    #[arg(long, value_name = "FORM", conflicts_with_all = ["tool", "json"])]
    pub(super) trace: Option<TraceForm>,
    /// In a trace, show only the variables that changed
    #[arg(long)]
    pub(super) difftrace: bool,
    /// In a trace, show the VIEW of each state
    #[arg(long)]
    view: bool,
    /// Leave out the explanations of violations, and tables
    #[arg(long)]
    pub(super) terse: bool,
    /// Leave out warnings
    #[arg(long)]
    pub(super) nowarning: bool,
    #[command(flatten)]
    pub(super) codes: MessageCodes,
    /// Frame each message with TLC's code, for editors
    #[arg(long)]
    pub(super) tool: bool,
    /// Write JSON lines instead of text
    #[arg(long, conflicts_with = "tool")]
    pub(super) json: bool,
    /// Log what the checker does to standard error
    #[arg(long)]
    pub(super) debug: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum TraceForm {
    Changes,
    States,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Files")]
pub(super) struct FileFlags {
    /// Write a self-contained page about the run
    #[arg(long, value_name = "FILE.html")]
    pub(super) report: Option<PathBuf>,
    /// Write every state; -dump dot[,colorize,actionlabels,constrained] FILE draws them, and -dump json FILE has the graph
    #[arg(long = "dump", value_name = "FILE", value_parser = values::dump_file)]
    pub(super) dumps: Vec<DumpFile>,
    /// Write the counterexample as json, tlc, itf, dot, tla, tlcplain, tlcTESpec or tlcaction
    #[arg(long = "dumpTrace", value_name = "FORMAT> <FILE", value_parser = values::trace_file)]
    pub(super) traces: Vec<TraceFile>,
    /// Write the counterexample as a model that shows it again
    #[arg(long = "generateSpecTE")]
    exploration: bool,
    /// Write that model to this folder, or to this .tla file [default: beside the spec]
    #[arg(long = "teSpecOutDir", value_name = "PATH")]
    pub(super) exploration_path: Option<PathBuf>,
    /// Write no binary trace beside that model
    #[arg(long = "noGenerateSpecTEBin", alias = "noTEBin")]
    pub(super) no_binary_trace: bool,
    /// Write the output of Print and PrintT here
    #[arg(long = "userFile", value_name = "FILE")]
    pub(super) user_file: Option<PathBuf>,
}
