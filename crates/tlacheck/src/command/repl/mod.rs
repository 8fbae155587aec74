//! `tlacheck eval` and `tlacheck repl`

mod counterexample;
mod error;
mod explorer;
mod input;
mod session;

use std::path::{Path, PathBuf};

use clap::Args;
use tlacheck_eval::Supplied;
use tlacheck_report::Status;
use tlacheck_semantic::{FaultyInput, Loader, Specification};

use self::input::{Input, Line};
use self::session::{Session, is_definition};
use super::library::LibraryFlags;
use super::terminal::{self, print_diagnostics};
use super::values::{self, TraceFile};
use crate::load::LoadError;

#[derive(Debug, Args)]
pub(super) struct EvalFlags {
    /// A TLA+ expression
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub(super) expression: String,
    #[command(flatten)]
    pub(super) scope: ReplFlags,
}

#[derive(Debug, Args)]
pub(super) struct ReplFlags {
    /// The module whose names are in scope [default: the common modules]
    spec: Option<PathBuf>,
    /// The configuration [default: the spec's .cfg file]
    #[arg(long, value_name = "FILE", requires = "spec")]
    config: Option<PathBuf>,
    #[command(flatten)]
    pub(super) library: LibraryFlags,
    /// Start in the last state of this file of -dumpTrace; the formats are tlc and json
    #[arg(long = "loadTrace", value_name = "FORMAT> <FILE", value_parser = values::loadable_trace_file)]
    #[arg(requires = "spec")]
    load_trace: Option<TraceFile>,
    /// The seed for random operators
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<i64>,
    /// Let expressions start programs, with IOExec and its kin
    #[arg(long)]
    allow_exec: bool,
}

pub(super) fn evaluate(flags: &EvalFlags) -> Status {
    let mut session = match open(&flags.scope) {
        Ok(session) => session,
        Err(status) => return status,
    };
    let loaded = flags.scope.load_trace.as_ref().map(|file| session.load(file)).transpose();
    let outcome = loaded.and_then(|_| session.evaluate(&flags.expression));
    session.tell(outcome)
}

pub(super) fn run(flags: &ReplFlags) -> Status {
    let mut session = match open(flags) {
        Ok(session) => session,
        Err(status) => return status,
    };
    let mut input = Input::new();
    if input.is_interactive() {
        terminal::print("Type an expression or a definition; :help lists the commands.\n");
    }
    let outcome = match &flags.load_trace {
        Some(file) => session.load_and_show(file),
        None => session.start(),
    };
    let mut status = session.tell(outcome);
    let mut pending = String::new();
    loop {
        let (line, is_last) = match input.read(if pending.is_empty() { "tla> " } else { "...> " }) {
            Line::Text(line) => (line, false),
            Line::End => (String::new(), true),
            Line::Interrupted => {
                pending.clear();
                continue;
            }
            Line::Failed(message) => {
                terminal::complain(&format!("cannot read the input: {message}"));
                return Status::System;
            }
        };
        if pending.is_empty() && matches!(line.trim(), ":quit" | ":q") {
            break;
        }
        pending.push_str(&line);
        while let Some(more) = is_definition(&pending).then(|| input.continuation()).flatten() {
            pending.extend(["\n", &more]);
        }
        match session.obey(&pending) {
            Err(error) if error.is_at_end && !line.trim().is_empty() => pending.push('\n'),
            outcome => {
                input.remember(&std::mem::take(&mut pending));
                status = Some(session.tell(outcome)).filter(|_| status == Status::Success).unwrap_or(status);
            }
        }
        if is_last {
            break;
        }
    }
    // A person has seen the errors, and a script has not.
    if input.is_interactive() { Status::Success } else { status }
}

fn open(flags: &ReplFlags) -> Result<Session, Status> {
    let loader = flags.library.loader();
    let loaded = match &flags.spec {
        Some(spec) => load(&loader, spec, flags.config.as_deref()),
        None => loader.scratch(),
    };
    let specification = loaded.map_err(|error| {
        print_diagnostics(&error.diagnostics, &error.sources);
        LoadError::new(error).rejected().status
    })?;
    let supplied = Supplied { properties: flags.library.properties().0.to_vec(), ..Supplied::default() };
    Ok(Session::new(specification, flags.seed.map(i64::cast_unsigned), flags.allow_exec, supplied))
}

/// A module whose constants have no configuration still has definitions to try.
fn load(
    loader: &Loader,
    spec: &Path,
    config: Option<&Path>,
) -> Result<Specification, tlacheck_semantic::LoadError> {
    let has_config = config.is_some() || spec.with_extension("cfg").exists();
    match loader.load(spec, config) {
        Err(error) if error.fault != FaultyInput::Module && !has_config => loader.load_modules(spec),
        loaded => loaded,
    }
}
