//! The command. It lives in the library to share its private parts, and is no part of its API.

mod arguments;
mod check;
mod cluster;
mod conformance;
mod debugger;
mod error;
mod files;
mod flags;
mod java;
mod library;
mod load_trace;
mod message_codes;
mod parse;
mod pcal;
mod properties;
mod repl;
mod runs;
mod spelling;
mod terminal;
mod values;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use tlacheck_report::Status;

use self::arguments::{Arguments, Subcommand};

/// Runs the command with the arguments of the process.
pub fn run_command() -> ExitCode {
    let typed: Vec<OsString> = std::env::args_os().collect();
    if typed.first().is_some_and(java::is_program) {
        return java::run(&typed).into();
    }
    let status = match read_arguments(&typed) {
        Ok(ref arguments) if let Some(hosts) = &arguments.check.cluster.hosts => {
            return cluster::run(hosts, &arguments.check, &typed).into();
        }
        Ok(arguments) => dispatch(arguments, &typed),
        Err(error) => usage_status(&error),
    };
    ExitCode::from(status as u8)
}

/// Prints the mistake, or the help that was asked for.
fn usage_status(error: &clap::Error) -> Status {
    // A reader that has gone away wants no help.
    let _ = error.print();
    if error.use_stderr() { Status::Usage } else { Status::Success }
}

fn read_arguments(typed: &[OsString]) -> Result<Arguments, clap::Error> {
    let mut grammar = Arguments::command();
    grammar.build();
    let mut read = |words: &[OsString]| {
        let respelled = spelling::respell(words, &grammar)?;
        Arguments::from_arg_matches(&grammar.try_get_matches_from_mut(respelled)?)
    };
    with_module_for_subcommand(typed).and_then(|words| read(&words).ok()).map_or_else(|| read(typed), Ok)
}

/// `tlacheck tests` checks tests.tla if there is one. The subcommand needs a spec after its name.
fn with_module_for_subcommand(typed: &[OsString]) -> Option<Vec<OsString>> {
    let name = typed.get(1).filter(|word| *word == "tests" || *word == "conform")?;
    let module = Path::new(name).with_extension("tla");
    module.is_file().then(|| [&typed[..1], &[module.into()], &typed[2..]].concat())
}

fn dispatch(arguments: Arguments, typed: &[OsString]) -> Status {
    match arguments.subcommand {
        None => check::run(&arguments.check, typed, None),
        Some(Subcommand::Parse(flags)) => parse::run(&flags),
        Some(Subcommand::Pcal(flags)) => pcal::run(&flags),
        Some(Subcommand::Conform(flags)) => conformance::conform(&flags),
        Some(Subcommand::Tests(flags)) => conformance::write_tests(&flags),
        Some(Subcommand::Eval(flags)) => repl::evaluate(&flags),
        Some(Subcommand::Repl(flags)) => repl::run(&flags),
        Some(Subcommand::Runs(flags)) => runs::list(&flags),
        Some(Subcommand::JavaHome(flags)) => java::lay_out(&flags),
        Some(Subcommand::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tlacheck", &mut script);
            terminal::print(&String::from_utf8_lossy(&script));
            Status::Success
        }
    }
}
