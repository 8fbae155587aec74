//! `cargo xtask differ`: the command line of the crate in xtask/differ.

use std::ffi::OsString;
use std::path::PathBuf;

use tlacheck_differ::{Options, Subject, compare, write_spec};

use crate::Result;
use crate::workspace::{Binary, root};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// What to test: evaluation, reduction or fairness
    #[arg(default_value = "evaluation")]
    subject: Subject,
    /// The number of specs
    #[arg(long, value_name = "N", default_value_t = 200)]
    specs: u32,
    /// The seed of the first spec. Each further spec has the next number.
    #[arg(long, default_value_t = 0)]
    seed: u32,
    /// Also compare with the TLC in this tla2tools.jar, or on this Java class path
    #[arg(long, value_name = "JAR")]
    tlc: Option<OsString>,
    /// How many smaller specs to try for each failure
    #[arg(long, value_name = "N", default_value_t = 600)]
    shrink: usize,
    /// Where to write the failures [default: target/differ]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write every spec, and check none
    #[arg(long)]
    write_only: bool,
    #[command(flatten)]
    binary: Binary,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let out = arguments.out.clone().unwrap_or_else(|| root().join("target/differ"));
    let mut seeds = u64::from(arguments.seed)..u64::from(arguments.seed) + u64::from(arguments.specs);
    if arguments.tlc.is_some() && arguments.subject != Subject::Evaluation {
        return Err("--tlc goes only with the subject evaluation".into());
    }
    if arguments.write_only {
        return Ok(
            seeds.try_for_each(|seed| write_spec(arguments.subject, seed, &out.join(seed.to_string())))?
        );
    }
    let options = Options {
        binary: arguments.binary.path()?,
        subject: arguments.subject,
        tlc: arguments.tlc.clone(),
        seeds,
        shrink_budget: arguments.shrink,
        failures_folder: out,
    };
    let summary = compare(&options, |folder, account| println!("FAIL {}\n{account}", folder.display()))?;
    println!("{summary}");
    if summary.failures.is_empty() { Ok(()) } else { Err("some specs fail".into()) }
}
