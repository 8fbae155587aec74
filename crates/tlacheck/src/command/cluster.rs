//! `tlacheck --hosts FILE --process I Spec`: one member of a search over several hosts.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use tlacheck_checker::event::{Event, Failure, Verdict};
use tlacheck_cluster::{Member, Roster, RosterError};
use tlacheck_report::Status;

use super::error::CommandError;
use super::flags::CheckFlags;
use super::{check, runs, terminal};
use crate::event::Cancel;

#[derive(Debug, thiserror::Error)]
enum HostsError {
    #[error("--hosts needs a secret in TLACHECK_SECRET, the same for all members")]
    NoSecret,
    #[error("--hosts needs --process, or a number in SLURM_PROCID")]
    NoProcess,
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Malformed(#[from] RosterError),
}

/// Returns the exit code, which is that of process 0.
pub(super) fn run(hosts: &Path, flags: &CheckFlags, typed: &[OsString]) -> u8 {
    let mut member = match roster(hosts, flags.cluster.process) {
        Ok(roster) => Member::new(roster),
        Err(error) => return complain(&error.to_string(), Status::Usage) as u8,
    };
    let status = if member.is_first() {
        check::run(flags, typed, Some(&mut member))
    } else {
        follow(flags, &mut member).unwrap_or_else(|error| complain(&error.to_string(), Status::System))
    };
    member.agree(status as u8).unwrap_or_else(|error| complain(&error.to_string(), Status::System) as u8)
}

fn complain(message: &str, status: Status) -> Status {
    terminal::complain(message);
    status
}

fn roster(hosts: &Path, process: Option<usize>) -> Result<Roster, HostsError> {
    let secret = env::var_os("TLACHECK_SECRET").filter(|secret| !secret.is_empty());
    let secret = secret.ok_or(HostsError::NoSecret)?;
    let from_slurm = || env::var("SLURM_PROCID").ok()?.parse().ok();
    let index = process.or_else(from_slurm).ok_or(HostsError::NoProcess)?;
    let text = fs::read_to_string(hosts)
        .map_err(|cause| HostsError::Unreadable { path: hosts.to_owned(), cause })?;
    Ok(Roster::parse(hosts, &text, index, secret.as_encoded_bytes())?)
}

/// Takes part without writing any report. Only what keeps this member from searching is told.
fn follow(flags: &CheckFlags, member: &mut Member) -> Result<Status, CommandError> {
    check::start_logging(flags);
    let model = match flags.load() {
        Ok(model) => model,
        Err(error) => {
            let rejected = error.rejected();
            terminal::print_diagnostics(rejected.diagnostics, rejected.sources);
            return Ok(rejected.status);
        }
    };
    let (options, cancel) = (flags.options().resolve(model.folder()), Cancel::new());
    terminal::cancel_on_signals(&cancel).map_err(CommandError::Signals)?;
    if flags.storage.cleanup && flags.storage.recover.is_none() {
        runs::clean_up(&options.runs_folder)?;
    }
    let conclusion = model.run(&options, &cancel.flag, Some(member), &mut |event| {
        if let Event::Found(_) = event {
            terminal::complain("the model has a fault that comes before any search; process 0 shows it");
        }
    });
    match conclusion.summary.verdict {
        Verdict::Failed(Failure::System(message)) => Ok(complain(&message, Status::System)),
        Verdict::Failed(Failure::Model(diagnostic)) => {
            terminal::print_diagnostics(&[diagnostic], &model.resolved.sources);
            Ok(conclusion.status)
        }
        _ => Ok(conclusion.status),
    }
}
