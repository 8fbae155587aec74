//! Handing a command line to a real java.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, io};

use tlacheck_report::Status;

use super::home::{is_ours, java_in};
use crate::command::terminal::complain;

/// Names the real java, if neither `JAVA_HOME` nor `PATH` leads to it.
const REAL_JAVA: &str = "TLACHECK_JAVA";

/// Runs `typed` with a real java, and returns its exit code. `what` is the reason for that.
pub(super) fn hand_over(typed: &[OsString], what: &str) -> u8 {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
    let home = variable("JAVA_HOME").map(PathBuf::from).filter(|home| !is_ours(&java_in(&home.join("bin"))));
    let search_path = variable("PATH").unwrap_or_default();
    let folders = Vec::from_iter(env::split_paths(&search_path).filter(|folder| !is_ours(&java_in(folder))));
    let mut installed =
        home.iter().map(|home| home.join("bin")).chain(folders.clone()).map(|it| java_in(&it));
    let named = variable(REAL_JAVA).map(PathBuf::from).filter(|java| !is_ours(java));
    let Some(java) = named.or_else(|| installed.find(|java| java.is_file())) else {
        complain(&format!(
            "{what} needs Java, and this `java` is tlacheck.\n\
             No real java is in JAVA_HOME or on the PATH. Install one, or put its path in {REAL_JAVA}."
        ));
        return Status::Usage as u8;
    };
    let mut command = Command::new(&java);
    command.args(typed.iter().skip(1));
    // A launcher that goes by these variables must not come back here.
    if home.is_none() {
        command.env_remove("JAVA_HOME");
    }
    command.envs(env::join_paths(folders).map(|folders| ("PATH", folders)));
    run(&mut command).unwrap_or_else(|error| cannot_start(&java, &error))
}

fn cannot_start(java: &Path, error: &io::Error) -> u8 {
    complain(&format!("cannot start {}: {error}", java.display()));
    Status::Usage as u8
}

/// The process becomes the real java, so that signals reach it.
#[cfg(unix)]
fn run(command: &mut Command) -> io::Result<u8> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn run(command: &mut Command) -> io::Result<u8> {
    Ok(command.status()?.code().map_or(super::FAILURE, |code| code as u8))
}
