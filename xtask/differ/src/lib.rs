//! Differential testing: draws random specs, checks each in every way that tlacheck has and with TLC,
//! and shrinks those on which the answers differ. docs/contributing.md describes its use.

mod answer;
mod compare;
mod expr;
mod generate;
mod listed;
mod process;
mod processes;
mod shrink;
mod spec;
mod subject;
mod summary;
mod tlc;
mod types;

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use crate::compare::{Comparer, Comparison, Fault};
pub use crate::process::{Ending, run_with_limit};
use crate::spec::Spec;
pub use crate::subject::Subject;
pub use crate::summary::Summary;
use crate::tlc::Tlc;

/// For one run of one spec, which mostly takes milliseconds.
const TIME_LIMIT: Duration = Duration::from_secs(30);

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{} did not start: {source}", program.display())]
    Start { program: PathBuf, source: io::Error },
    #[error("there is no file {}", .0.display())]
    NoJar(PathBuf),
    #[error("TLC did not check a first small spec. It needs a JDK and a recent jar. Its answer: {0}")]
    Driver(String),
    #[error("expected evaluation, reduction or fairness")]
    UnknownSubject,
    #[error(transparent)]
    Io(#[from] io::Error),
}

#[derive(Clone, Debug)]
pub struct Options {
    /// The absolute path of `tlacheck`.
    pub binary: PathBuf,
    pub subject: Subject,
    /// TLC's jar, or a class path with it.
    pub tlc: Option<OsString>,
    /// Each seed gives one spec.
    pub seeds: Range<u64>,
    /// How many smaller specs to try for each failure.
    pub shrink_budget: usize,
    /// Each failure gets a folder in this one, named by its seed.
    pub failures_folder: PathBuf,
}

/// Compares the specs of all seeds. `report` hears of each failure when it has been written.
pub fn compare(options: &Options, mut report: impl FnMut(&Path, &str)) -> Result<Summary, Error> {
    let tlc = options.tlc.as_deref().map(Tlc::new).transpose()?;
    let mut comparer = Comparer { binary: &options.binary, subject: options.subject, tlc };
    let mut summary = Summary::default();
    for seed in options.seeds.clone() {
        let spec = options.subject.spec(seed);
        let (plain, comparison) = comparer.compare_all(&spec)?;
        summary.count(&spec, &plain);
        match comparison {
            Comparison::Agreement => {}
            Comparison::Reduced => summary.reduced += 1,
            Comparison::Listed(name) => *summary.listed.entry(name).or_default() += 1,
            Comparison::Fault(fault) => {
                let (small, fault) = shrunk(&mut comparer, &spec, *fault, options.shrink_budget)?;
                let folder = options.failures_folder.join(seed.to_string());
                small.write(&folder)?;
                spec.write(&folder.join("original"))?;
                fs::write(folder.join("README.txt"), fault.account(options.subject))?;
                summary.failures.push(seed);
                report(&folder, &fault.account(options.subject));
            }
        }
    }
    Ok(summary)
}

/// Writes the files of a seed's spec.
pub fn write_spec(subject: Subject, seed: u64, folder: &Path) -> io::Result<()> {
    subject.spec(seed).write(folder)
}

fn shrunk(comparer: &mut Comparer, spec: &Spec, fault: Fault, budget: usize) -> Result<(Spec, Fault), Error> {
    // Each step towards a smaller spec would wait for the whole limit.
    let budget = if fault.is_time_limit() { 0 } else { budget };
    let mut latest = None;
    let small = shrink::shrink(spec, budget, |candidate| {
        let again = comparer.reproduce(candidate, &fault)?;
        Ok::<_, Error>(again.map(|again| latest = Some(again)).is_some())
    })?;
    let confirmed = latest.map(|latest| comparer.confirm(&small, latest)).transpose()?.flatten();
    Ok(confirmed.map_or_else(|| (spec.clone(), fault), |confirmed| (small, confirmed)))
}
