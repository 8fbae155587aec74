//! `cargo xtask crash-test`: the long form of the command's own crash test.

#[path = "../../crates/tlacheck/tests/command/kills.rs"]
mod kills;

use crate::Result;
use crate::workspace::Binary;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(long, default_value_t = 200)]
    kills: usize,
    /// Decides the moments, the workers and the budgets
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The models have 3 * (LAPS + 1)^3 states
    #[arg(long, default_value_t = 24, value_parser = clap::value_parser!(u32).range(10..))]
    laps: u32,
    #[command(flatten)]
    binary: Binary,
}

pub(crate) fn run(Arguments { kills, seed, laps, binary }: &Arguments) -> Result<()> {
    let landings = kills::kill_and_recover(&binary.path()?, *laps, *kills, *seed)?;
    println!("{kills} kills gave {kills} right answers. They came:");
    landings.iter().for_each(|(phase, count)| println!("{count:6} {phase}"));
    Ok(())
}
