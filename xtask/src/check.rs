//! `cargo xtask check`: check one model with the release binary.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::workspace::Binary;
use crate::{Result, specs};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    binary: Binary,
    /// The name of a configuration in specs/, or the path of a module
    #[arg(value_name = "NAME|PATH")]
    model: String,
    /// Flags for tlacheck
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    flags: Vec<OsString>,
}

/// Ends the process with the exit code of tlacheck.
pub(crate) fn run(Arguments { binary, model, flags }: &Arguments) -> Result<()> {
    let is_path = model.contains(std::path::is_separator)
        || [model, &format!("{model}.tla")].iter().any(|path| Path::new(path).is_file());
    let model = if is_path { vec![model.into()] } else { specs::arguments(model.trim_end_matches(".tla"))? };
    let mut command = Command::new(binary.path()?);
    command.args(model).args(flags);
    replace_process(command)
}

/// With no process in between, Ctrl-C waits for the checkpoint.
#[cfg(unix)]
fn replace_process(mut command: Command) -> Result<()> {
    Err(std::os::unix::process::CommandExt::exec(&mut command).into())
}

#[cfg(not(unix))]
fn replace_process(mut command: Command) -> Result<()> {
    std::process::exit(command.status()?.code().unwrap_or(1))
}
