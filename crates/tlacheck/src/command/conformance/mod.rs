//! `tlacheck conform` and `tlacheck tests`, and what the two share.

mod conform;
mod input;
mod suite;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use tlacheck_checker::event::{Event, Failure, Verdict};
use tlacheck_checker::options::Options as RawOptions;
use tlacheck_eval::Supplied;
use tlacheck_report::{Conclusion, LogConsole, RunInfo, Status, verdict_sentence};
use tlacheck_syntax::{Diagnostic, Sources};

pub(super) use self::conform::{CONFORM_HELP, ConformFlags, conform};
pub(super) use self::suite::{TestsFlags, write_tests};
use super::error::CommandError;
use super::library::LibraryFlags;
use super::{terminal, values};
use crate::event::Cancel;
use crate::model::{Model, ModelBuilder};
use crate::options::Options;

#[derive(Debug, Args)]
#[command(next_help_heading = "The model and the run")]
struct RunFlags {
    /// The configuration [default: the spec's .cfg file]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    library: LibraryFlags,
    /// Also check this invariant
    #[arg(long, value_name = "EXPR")]
    inv: Vec<String>,
    /// Let the spec start programs, with IOExec and its kin
    #[arg(long)]
    allow_exec: bool,
    /// The number of threads, or auto [default: all cores]
    #[arg(long, value_name = "N", value_parser = values::workers)]
    workers: Option<NonZeroUsize>,
    /// The memory budget, such as 512M or 8G; the rest goes to disk
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    memory: Option<u64>,
    /// Where that goes [default: states, beside the spec]
    #[arg(long, value_name = "DIR")]
    metadir: Option<PathBuf>,
    /// Stop after this long, such as 90s, 10m or 2h
    #[arg(long, value_name = "TIME", value_parser = values::time_limit)]
    time_limit: Option<Duration>,
    /// The most elements of a set that is listed [default: 1000000]
    #[arg(long = "maxSetSize", value_name = "N")]
    max_set_size: Option<NonZeroUsize>,
    /// The seed for random operators [default: 0]
    #[arg(long, value_name = "N", value_parser = values::bits)]
    seed: Option<u64>,
    /// Log what the checker does to standard error
    #[arg(long)]
    debug: bool,
}

/// A model that is ready for either command.
struct Prepared {
    model: Model,
    options: RawOptions,
    cancel: Cancel,
}

impl RunFlags {
    /// Tells `console` what there is to say about the model. The error is the status to end with.
    fn prepare(&self, spec: &Path, console: &mut dyn LogConsole) -> Result<Prepared, Status> {
        if self.debug {
            super::check::log_to_stderr();
        }
        let builder =
            self.config.iter().fold(Model::builder(spec).loader(self.library.loader()), ModelBuilder::config);
        let model = self.inv.iter().fold(builder, ModelBuilder::invariant).load().map_err(|error| {
            let rejected = error.rejected();
            refuse(console, rejected.status, rejected.diagnostics, rejected.sources)
        })?;
        let prepared =
            Prepared { options: self.options().resolve(model.folder()), model, cancel: Cancel::new() };
        terminal::cancel_on_signals(&prepared.cancel)
            .map_err(|cause| prepared.fail(console, &CommandError::Signals(cause)))?;
        for warning in self.library.properties().warnings().chain(prepared.model.warnings.iter().cloned()) {
            prepared.tell(console, &Event::Warning(warning));
        }
        Ok(prepared)
    }

    fn options(&self) -> Options {
        let defaults = RawOptions::default();
        let raw = RawOptions {
            workers: self.workers,
            memory: self.memory,
            time_limit: self.time_limit,
            allow_exec: self.allow_exec,
            seed: self.seed,
            max_set_size: self.max_set_size.map_or(defaults.max_set_size, NonZeroUsize::get),
            supplied: Arc::new(Supplied {
                properties: self.library.properties().0.to_vec(),
                ..Supplied::default()
            }),
            ..defaults
        };
        Options { raw, runs_folder: self.metadir.clone() }
    }
}

impl Prepared {
    fn sources(&self) -> &Sources {
        &self.model.resolved.sources
    }

    /// Passes on the events that matter here. The exit code does not depend on whether they are heard.
    fn tell(&self, console: &mut dyn LogConsole, event: &Event) {
        if matches!(event, Event::Warning(_) | Event::Printed(_) | Event::Found(_) | Event::Progress(_)) {
            let _ = console.event(
                &RunInfo { name: self.model.name(), sources: self.sources(), options: &self.options },
                event,
            );
        }
    }

    fn fail(&self, console: &mut dyn LogConsole, error: &CommandError) -> Status {
        refuse(console, Status::System, &[Diagnostic::error(error.to_string())], self.sources())
    }

    /// Says why the work has not been done.
    fn give_up(&self, console: &mut dyn LogConsole, conclusion: &Conclusion, what: &str) -> Status {
        let error = match &conclusion.summary.verdict {
            Verdict::Failed(Failure::Model(error)) => error.clone(),
            Verdict::Failed(Failure::System(message)) => Diagnostic::error(message),
            Verdict::Found => Diagnostic::error(format!("{what}, because the model has an error.")),
            verdict => Diagnostic::error(format!("{what}. {}", verdict_sentence(verdict))),
        };
        refuse(console, conclusion.status, &[error], self.sources())
    }
}

fn refuse(
    console: &mut dyn LogConsole,
    status: Status,
    diagnostics: &[Diagnostic],
    sources: &Sources,
) -> Status {
    let _ = console.gave_up(&tlacheck_report::Rejected { status, sources, diagnostics });
    status
}
