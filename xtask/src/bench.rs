//! `cargo xtask bench`: time the large models in specs/, and TLC beside them.

use std::env;
use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::process::Command;
use std::time::Instant;

use crate::workspace::Binary;
use crate::{Result, specs};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Configurations in specs/ that pass [default: those whose names end in Large]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Also time the TLC in this tla2tools.jar, or on this Java class path
    #[arg(long, value_name = "JAR")]
    tlc: Option<OsString>,
    /// The number of threads, for both programs
    #[arg(long, value_name = "N", default_value = "1")]
    workers: NonZeroUsize,
    #[command(flatten)]
    binary: Binary,
}

#[derive(Debug, PartialEq, Eq)]
struct Counts {
    generated: u64,
    distinct: u64,
}

struct Timing {
    /// Of the whole process.
    seconds: f64,
    counts: Counts,
}

pub(crate) fn run(Arguments { names, tlc, workers, binary }: &Arguments) -> Result<()> {
    let mut names = names.clone();
    if names.is_empty() {
        names.extend(specs::names()?.into_iter().filter(|name| name.ends_with("Large")));
    }
    if let Some(jar) = tlc.iter().flat_map(env::split_paths).find(|jar| !jar.exists()) {
        return Err(format!("there is no file {}", jar.display()).into());
    }
    let binary = binary.path()?;

    let tlc_heads = if tlc.is_some() { format!("{:>9}{:>8}", "TLC s", "ratio") } else { String::new() };
    println!("{:24}{:>11}{:>10}{:>9}{tlc_heads}", "model", "generated", "distinct", "s");
    let mut ratios = Vec::new();
    for name in &names {
        let Timing { seconds, counts } = time(Command::new(&binary), name, *workers)?;
        let mut row = format!("{name:24}{:>11}{:>10}{seconds:>9.2}", counts.generated, counts.distinct);
        if let Some(class_path) = tlc {
            let theirs = time(tlc_command(class_path), name, *workers)?;
            if theirs.counts != counts {
                return Err(
                    format!("{name}: tlacheck has {counts:?}, but TLC has {:?}", theirs.counts).into()
                );
            }
            let ratio = theirs.seconds / seconds;
            row += &format!("{:>9.2}{ratio:>8.1}", theirs.seconds);
            ratios.push(ratio);
        }
        println!("{row}");
    }
    if !ratios.is_empty() {
        println!("The counts agree. Geometric mean: {:.1} times TLC's speed.", geometric_mean(&ratios));
    }
    Ok(())
}

fn tlc_command(class_path: &OsStr) -> Command {
    let mut command = Command::new("java");
    command.args(["-XX:+UseParallelGC", "-cp"]).arg(class_path).arg("tlc2.TLC");
    command
}

/// Both programs take the same flags. Without `-lncheck final`, they would check temporal
/// properties at different moments.
fn time(mut command: Command, name: &str, workers: NonZeroUsize) -> Result<Timing> {
    let scratch = tempfile::tempdir()?;
    command.args(["-workers", &workers.to_string(), "-lncheck", "final", "-metadir"]);
    command.arg(scratch.path().join("states")).args(specs::arguments(name)?);
    let program = command.get_program().display().to_string();

    let start = Instant::now();
    let output = command.output().map_err(|error| format!("{program} did not start: {error}"))?;
    let seconds = start.elapsed().as_secs_f64();

    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    match final_counts(&text) {
        Some(counts) if output.status.success() => Ok(Timing { seconds, counts }),
        _ => Err(format!("{name} did not pass under {program} ({}):\n{text}", output.status).into()),
    }
}

fn final_counts(output: &str) -> Option<Counts> {
    output.lines().rev().find_map(|line| {
        let (generated, rest) = line.split_once(" states generated, ")?;
        let (distinct, _) = rest.split_once(" distinct states found, 0 states left")?;
        Some(Counts { generated: generated.parse().ok()?, distinct: distinct.parse().ok()? })
    })
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

#[test]
fn only_a_finished_search_has_counts() {
    let line = |left| format!("49 states generated, 20 distinct states found, {left} states left on queue.");
    assert_eq!(final_counts(&line(0)), Some(Counts { generated: 49, distinct: 20 }));
    assert_eq!(final_counts(&line(10)), None);
    assert_eq!(final_counts(&format!("Progress(5): {}", line(0))), None);
}

#[test]
fn the_mean_is_geometric() {
    assert!((geometric_mean(&[2.0, 50.0]) - 10.0).abs() < 1e-9);
}
