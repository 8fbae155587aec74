//! Development tasks: `cargo xtask --help` lists them.

mod bench;
mod check;
mod crash_test;
mod differ;
mod examples;
mod originals;
mod specs;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Development tasks for tlacheck
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the release binary and check a model
    Check(check::Arguments),
    /// Time the large models in specs/, and TLC beside them
    Bench(bench::Arguments),
    /// Kill runs at random moments, and check that each recovers to the right answer
    CrashTest(crash_test::Arguments),
    /// Check random specs in every way that tlacheck has, and with TLC, and compare the answers
    Differ(differ::Arguments),
    /// Check a checkout of tlaplus/Examples against the results in its manifests
    Examples(examples::Arguments),
    /// Update the facts about the published versions of the bundled modules
    Originals(originals::Arguments),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Check(arguments) => check::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::CrashTest(arguments) => crash_test::run(&arguments),
        Task::Differ(arguments) => differ::run(&arguments),
        Task::Examples(arguments) => examples::run(&arguments),
        Task::Originals(arguments) => originals::run(&arguments),
    };
    result.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
