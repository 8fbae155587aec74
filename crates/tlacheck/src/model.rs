//! Loading a model, and checking it.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use tlacheck_checker::{event as raw, options::Options as RawOptions};
use tlacheck_cluster::Member;
use tlacheck_report::{Conclusion, TraceFormat, VerdictTracker};
use tlacheck_semantic::{Loader, Specification};
use tlacheck_syntax::Diagnostic;

use crate::event::{Cancel, Event};
use crate::load::{ExtraCheck, LoadError};
use crate::options::Options;
use crate::outcome::Outcome;

/// A specification joined with its configuration. It can be checked any number of times.
#[derive(Debug)]
pub struct Model {
    pub(crate) resolved: tlacheck_semantic::Model,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) notes: Vec<String>,
    pub(crate) files: Vec<PathBuf>,
    path: PathBuf,
}

/// Says where a [`Model`] comes from.
#[derive(Clone, Debug)]
#[must_use]
pub struct ModelBuilder {
    spec: PathBuf,
    config: Option<PathBuf>,
    loader: Loader,
    extra_checks: Vec<ExtraCheck>,
}

impl ModelBuilder {
    /// Uses this configuration instead of the `.cfg` file of the spec's name.
    pub fn config(mut self, path: impl Into<PathBuf>) -> Self {
        self.config = Some(path.into());
        self
    }

    /// Also looks for modules in this folder: after the spec's own, and before the bundled modules.
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.loader.include_dirs.push(folder.into());
        self
    }

    /// Takes `text` as the module or configuration at `path`, whatever the disk has there.
    pub fn file(mut self, path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        self.loader.texts.push((path.into(), text.into()));
        self
    }

    /// Also checks this expression as an invariant.
    pub fn invariant(self, expression: impl Into<String>) -> Self {
        self.extra_check(ExtraCheck::Invariant(expression.into()))
    }

    pub(crate) fn loader(self, loader: Loader) -> Self {
        ModelBuilder { loader, ..self }
    }

    pub(crate) fn extra_check(mut self, check: ExtraCheck) -> Self {
        check.add_modules_to(&mut self.loader.implicit_modules);
        self.extra_checks.push(check);
        self
    }

    /// Gives strings the order that they have in TLC with `-dumpTrace` in these formats, and with a
    /// flag that keeps it from writing a trace exploration spec.
    pub(crate) fn ordering_strings_for(
        mut self,
        traces: impl Iterator<Item = TraceFormat>,
        without_trace_spec: bool,
    ) -> Self {
        let modules = traces.filter_map(|format| match format {
            TraceFormat::Json => Some("_JsonTrace"),
            TraceFormat::Tla => Some("_TLAPlusCounterExample"),
            TraceFormat::Binary => Some("_TLCTrace"),
            TraceFormat::Dot => Some("_DotTrace"),
            TraceFormat::States => Some("_TLCTracePlain"),
            TraceFormat::Specification => Some("_TLCTESpec"),
            TraceFormat::Actions => Some("_TLCActionTrace"),
            TraceFormat::Itf | TraceFormat::Exploration => None,
        });
        self.loader.implicit_modules.of_postconditions.extend(modules.map(str::to_owned));
        self.loader.implicit_modules.without_trace_spec = without_trace_spec;
        self
    }

    pub(crate) fn specification(&self) -> Result<Specification, LoadError> {
        let mut specification =
            self.loader.load(&self.spec, self.config.as_deref()).map_err(LoadError::new)?;
        self.extra_checks.iter().try_for_each(|check| check.add_to(&mut specification))?;
        specification.review().map_err(LoadError::new)?;
        Ok(specification)
    }

    /// Reads the modules and the configuration, and resolves every name.
    pub fn load(self) -> Result<Model, LoadError> {
        // The scopes are left behind, since they cannot be shared between threads.
        let Specification { model, warnings, notes, files, .. } = self.specification()?;
        Ok(Model { resolved: model, warnings, notes, files, path: self.spec })
    }
}

impl Model {
    /// Loads the module at `spec`, with or without `.tla`, and the `.cfg` file of the same name.
    pub fn load(spec: impl Into<PathBuf>) -> Result<Model, LoadError> {
        Model::builder(spec).load()
    }

    /// Like [`Model::load`], with a say in where the files are found.
    pub fn builder(spec: impl Into<PathBuf>) -> ModelBuilder {
        ModelBuilder { spec: spec.into(), config: None, loader: Loader::default(), extra_checks: Vec::new() }
    }

    /// The root module's name.
    pub fn name(&self) -> &str {
        &self.resolved.name
    }

    /// Runs a check to its end.
    pub fn check(&self, options: &Options) -> Outcome {
        self.check_with(options, &Cancel::new(), drop)
    }

    /// Runs a check until it ends or is cancelled. `listener` is called on this thread.
    pub fn check_with(&self, options: &Options, cancel: &Cancel, mut listener: impl FnMut(Event)) -> Outcome {
        let Model { resolved: model, warnings, notes, .. } = self;
        warnings.iter().for_each(|warning| listener(Event::warning(warning, &model.sources)));
        notes.iter().for_each(|note| listener(Event::Warning(note.clone())));
        let mut first_finding = None;
        let conclusion = self.run(&options.resolve(self.folder()), &cancel.flag, None, &mut |event| {
            if let Some(event) = Event::translate(event, &model.sources) {
                if let Event::Found(finding) = &event {
                    first_finding.get_or_insert_with(|| finding.clone());
                }
                listener(event);
            }
        });
        Outcome::new(conclusion, first_finding, &model.sources)
    }

    pub(crate) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Sends all events but the last, which becomes the conclusion.
    pub(crate) fn run(
        &self,
        options: &RawOptions,
        cancel: &AtomicBool,
        member: Option<&mut Member>,
        listener: &mut dyn FnMut(&raw::Event),
    ) -> Conclusion {
        let mut tracker = VerdictTracker::new(options);
        let mut summary = None;
        let events = &mut |event| match event {
            raw::Event::Finished(last) => summary = Some(*last),
            event => {
                tracker.observe(&event);
                listener(&event);
            }
        };
        match member {
            Some(member) => member.check(&self.resolved, options, cancel, events),
            None => tlacheck_checker::check(&self.resolved, options, cancel, events),
        };
        tracker.conclude(summary.expect("the last event of a run is `Finished`"))
    }
}
