//! From the flags of a check to its model and its options.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use tlacheck_checker::options::{self as raw, Mode, Simulation};
use tlacheck_eval::Supplied;
use tlacheck_syntax::Diagnostic;

use super::{CheckFlags, ModelFlags, SimulationFlags, TraceForm};
use crate::command::library::LibraryFlags;
use crate::command::values::TraceFile;
use crate::command::{properties, terminal};
use crate::load::{ExtraCheck, LoadError};
use crate::model::{Model, ModelBuilder};
use crate::options::Options;

/// An interval that does not pass, for counts that are wanted only at the end.
const NEVER: Duration = Duration::from_secs(1 << 32);

impl CheckFlags {
    pub(in crate::command) fn library(&self) -> &LibraryFlags {
        &self.model.library
    }

    pub(in crate::command) fn library_mut(&mut self) -> &mut LibraryFlags {
        &mut self.model.library
    }

    pub(in crate::command) fn trace_to_load(&self) -> Option<&TraceFile> {
        self.model.load_trace.as_ref()
    }

    /// Whether TLC would write a trace exploration spec, which it does by default.
    fn tlc_would_explore(&self) -> bool {
        self.files.exploration || !(self.model.no_trace_spec || self.output.tool || self.search.go_on)
    }

    /// Here it takes a flag that asks for one, or that says where to put it.
    pub(in crate::command) fn wants_exploration(&self) -> bool {
        self.files.exploration || self.files.exploration_path.is_some() && self.tlc_would_explore()
    }

    /// Whether a trace shows what each step changes. `-difftrace` asks for a form of TLC's.
    pub(in crate::command) fn shows_changes(&self) -> bool {
        let by_default = || terminal::is_interactive() && !self.output.difftrace;
        self.output.trace.map_or_else(by_default, |form| form == TraceForm::Changes)
    }

    /// What there is to say about the command line itself.
    pub(in crate::command) fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let jars = self.library().class_path.warnings.iter().cloned();
        self.library().properties().warnings().chain(jars).chain(self.output.codes.warnings())
    }

    pub(in crate::command) fn load(&self) -> Result<Model, LoadError> {
        let mut model = self.model().load()?;
        if self.library().properties().is_true(properties::NO_SYMMETRY) {
            model.resolved.checks.symmetry = None;
        }
        Ok(model)
    }

    pub(in crate::command) fn model(&self) -> ModelBuilder {
        let ModelFlags { config, library, inv, invlevel, postconditions, load_trace, .. } = &self.model;
        let checks = (inv.iter().cloned().map(ExtraCheck::Invariant))
            .chain(invlevel.map(ExtraCheck::Level))
            .chain(postconditions.iter().cloned().map(ExtraCheck::Postcondition))
            .chain(load_trace.iter().flat_map(|_| [ExtraCheck::LoadedTrace, ExtraCheck::PositionInTrace]));
        let builder = Model::builder(self.spec.clone().unwrap_or_default()).loader(library.loader());
        let builder = config.iter().fold(builder, ModelBuilder::config);
        let builder = builder.ordering_strings_for(
            self.files.traces.iter().chain(load_trace).map(|file| file.format),
            self.files.no_binary_trace || !self.tlc_would_explore(),
        );
        checks.fold(builder, ModelBuilder::extra_check)
    }

    pub(in crate::command) fn options(&self) -> Options {
        let CheckFlags { model, search, storage, output, files, .. } = self;
        let defaults = raw::Options::default();
        let properties = self.library().properties();
        // A checkpoint does not record the trace that was loaded.
        let is_resumable = model.load_trace.is_none();
        let dumps = !files.dumps.is_empty();
        let page = files.report.as_ref();
        let counted = output.coverage.is_some() || page.is_some();
        let shows_steps = output.json || page.is_some() || self.shows_changes();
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
            reduces: search.reduce,
            show_view: output.view,
            explains: !output.terse || shows_steps,
            shows_steps,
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
