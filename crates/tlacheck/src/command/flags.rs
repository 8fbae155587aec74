//! The flags of a check, in the groups that `--help` shows.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use tlacheck_checker::options::{self as raw, Mode, Order, Simulation};
use tlacheck_debugger::DebuggerOptions;
use tlacheck_eval::Supplied;
use tlacheck_semantic::Loader;
use tlacheck_syntax::Diagnostic;

use super::java::ClassPath;
use super::message_codes::MessageCodes;
use super::properties::{self, Properties};
use super::values::{self, DumpFile, TraceFile};
use crate::load::{ExtraCheck, LoadError};
use crate::model::{Model, ModelBuilder};
use crate::options::Options;

/// An interval that does not pass, for counts that are wanted only at the end.
const NEVER: Duration = Duration::from_secs(1 << 32);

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
pub(super) struct LibraryFlags {
    /// Also look for modules here, before the folders in TLA_LIBRARY
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Set one of TLC's Java properties, such as TLA-Library
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = properties::parse)]
    properties: Vec<(String, String)>,
    #[arg(skip)]
    pub(super) class_path: ClassPath,
}

impl LibraryFlags {
    pub(super) fn folders(&self) -> Vec<PathBuf> {
        let library = std::env::var_os("TLA_LIBRARY").unwrap_or_default();
        let listed = self.properties().library().chain(std::env::split_paths(&library));
        self.include.iter().cloned().chain(listed.filter(|folder| !folder.as_os_str().is_empty())).collect()
    }

    pub(super) fn properties(&self) -> Properties<'_> {
        Properties(&self.properties)
    }

    pub(super) fn loader(&self) -> Loader {
        let mut loader = Loader { include_dirs: self.folders(), ..Loader::default() };
        self.class_path.add_to(&mut loader);
        loader
    }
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

#[derive(Debug, Args)]
#[command(next_help_heading = "Files")]
pub(super) struct FileFlags {
    /// Write a self-contained page about the run
    #[arg(long, value_name = "FILE.html")]
    pub(super) report: Option<PathBuf>,
    /// Write every state; -dump dot[,colorize,actionlabels,constrained] FILE draws them
    #[arg(long = "dump", value_name = "FILE", value_parser = values::dump_file)]
    pub(super) dumps: Vec<DumpFile>,
    /// Write the counterexample as json, tlc, itf, dot, tla, tlcplain, tlcTESpec or tlcaction
    #[arg(long = "dumpTrace", value_name = "FORMAT> <FILE", value_parser = values::trace_file)]
    pub(super) traces: Vec<TraceFile>,
    /// Write the counterexample as a model that shows it again
    #[arg(long = "generateSpecTE")]
    pub(super) exploration: bool,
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

impl CheckFlags {
    pub(super) fn library(&self) -> &LibraryFlags {
        &self.model.library
    }

    pub(super) fn library_mut(&mut self) -> &mut LibraryFlags {
        &mut self.model.library
    }

    pub(super) fn trace_to_load(&self) -> Option<&TraceFile> {
        self.model.load_trace.as_ref()
    }

    /// What there is to say about the command line itself.
    pub(super) fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let jars = self.library().class_path.warnings.iter().cloned();
        self.library().properties().warnings().chain(jars).chain(self.output.codes.warnings())
    }

    pub(super) fn load(&self) -> Result<Model, LoadError> {
        let mut model = self.model().load()?;
        if self.library().properties().is_true(properties::NO_SYMMETRY) {
            model.resolved.checks.symmetry = None;
        }
        Ok(model)
    }

    pub(super) fn model(&self) -> ModelBuilder {
        let ModelFlags { config, library, inv, invlevel, postconditions, load_trace, .. } = &self.model;
        let checks = (inv.iter().cloned().map(ExtraCheck::Invariant))
            .chain(invlevel.map(ExtraCheck::Level))
            .chain(postconditions.iter().cloned().map(ExtraCheck::Postcondition))
            .chain(load_trace.iter().flat_map(|_| [ExtraCheck::LoadedTrace, ExtraCheck::PositionInTrace]));
        let builder = Model::builder(self.spec.clone().unwrap_or_default()).loader(library.loader());
        let builder = config.iter().fold(builder, ModelBuilder::config);
        let unasked = self.model.no_trace_spec || self.output.tool || self.search.go_on;
        let builder = builder.ordering_strings_for(
            self.files.traces.iter().map(|file| file.format),
            self.files.no_binary_trace || unasked && !self.files.exploration,
        );
        checks.fold(builder, ModelBuilder::extra_check)
    }

    pub(super) fn options(&self) -> Options {
        let CheckFlags { model, search, storage, output, files, .. } = self;
        let defaults = raw::Options::default();
        let properties = self.library().properties();
        // A checkpoint does not record the trace that was loaded.
        let is_resumable = model.load_trace.is_none();
        let dumps = !files.dumps.is_empty();
        let page = files.report.as_ref();
        let counted = output.coverage.is_some() || page.is_some();
        let raw = raw::Options {
            ends_process: true,
            mode: self.mode(),
            order: search.order.unwrap_or(properties.order()),
            time_limit: search.time_limit.or(properties.time_limit()),
            progress_interval: properties.progress_interval().unwrap_or(defaults.progress_interval),
            supplied: Arc::new(Supplied { properties: properties.0.to_vec(), ..Supplied::default() }),
            workers: search.workers,
            oversubscribes: search.oversubscribe,
            check_deadlock: !model.deadlock,
            continue_after_violation: search.go_on,
            temporal_only_at_end: search.lncheck.unwrap_or(false),
            show_view: output.view,
            seed: self.simulation.seed,
            max_set_size: search.max_set_size.map_or(defaults.max_set_size, NonZeroUsize::get),
            caches: !search.no_cache,
            blocks: !search.no_blocks,
            allow_exec: model.allow_exec,
            coverage: counted
                .then(|| output.coverage.filter(|interval| !interval.is_zero()).unwrap_or(NEVER)),
            graph_limit: if dumps {
                Some(u64::MAX)
            } else {
                page.map(|_| tlacheck_report::Page::GRAPH_LIMIT)
            },
            memory: storage.memory.or(storage.heap),
            checkpoint_interval: storage
                .checkpoint
                .or(properties.checkpoint_interval())
                .or(defaults.checkpoint_interval)
                .filter(|it| is_resumable && !it.is_zero()),
            checkpoint_on_cancel: is_resumable,
            recover: storage.recover.clone(),
            ..defaults
        };
        Options { raw, runs_folder: storage.metadir.clone() }
    }

    fn mode(&self) -> Mode {
        let SimulationFlags { simulate, generate, depth, aril, .. } = &self.simulation;
        match generate.as_ref().or(simulate.as_ref()) {
            Some(how) => Mode::Simulate(Simulation {
                depth: depth.unwrap_or(how.depth),
                aril: aril.unwrap_or(how.aril),
                generate: generate.is_some() || self.library().properties().is_true(properties::GENERATE),
                ..how.clone()
            }),
            None => self.search.dfid.map_or(Mode::BreadthFirst, Mode::DepthFirst),
        }
    }
}
