//! Checking logs: is there a behavior of the model that agrees with each entry?
//!
//! ```text
//! bytes -> records -> entries -> search -> report
//! ```
//!
//! `records` cuts the input into JSON texts, `entries` reads and maps them, and `entry` says what each
//! one asks of a step. `search` follows the states that agree, and `rejection` says why none does.

mod backlog;
mod candidates;
mod entries;
mod entry;
mod fault;
mod itf;
mod path;
mod records;
mod rejection;
mod report;
mod search;
mod vocabulary;

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::num::NonZeroUsize;

use parking_lot::Mutex;
use tlacheck_checker::event::{Failure, Summary, Verdict};
use tlacheck_checker::options::Options;
use tlacheck_checker::run::{self, Run};
use tlacheck_checker::store::Budget;
use tlacheck_eval::Naming;
use tlacheck_semantic::{Checks, Model, SymbolId};
use tlacheck_syntax::Diagnostic;

use self::candidates::ActionSet;
pub use self::fault::LogFault;
pub use self::report::{Doubt, LogReport, LogVerdict, LogsSummary, Violation};
use self::vocabulary::Vocabulary;
use crate::Session;

/// The default budget for each log that is being checked. More would hardly make that faster.
const BYTES_PER_LOG: u64 = 192 << 20;

/// Opens a log, when its turn has come. The reader may fail with [`io::ErrorKind::Interrupted`] while
/// it waits for input. It is asked again unless the run must end.
pub type OpenLog<'a> = Box<dyn FnOnce() -> io::Result<Box<dyn Read + 'a>> + Send + 'a>;

pub struct Log<'a> {
    /// For messages.
    pub name: String,
    pub open: OpenLog<'a>,
}

/// How the entries of a log relate to the steps of the model.
#[derive(Clone, Debug)]
pub struct LogRules {
    /// The actions that may happen without an entry.
    pub silent: Vec<String>,
    /// The most silent steps between two entries.
    pub max_silent: u32,
    /// The operator that turns a line into entries.
    pub map: Option<String>,
    /// The keys that say nothing about the model.
    pub ignored: Vec<String>,
}

impl Default for LogRules {
    fn default() -> Self {
        LogRules { silent: Vec::new(), max_silent: 100, map: None, ignored: Vec::new() }
    }
}

/// Checks the logs side by side, and gives their reports to `reports` in the order of the logs.
/// Returns nothing if the run could not begin. Its events then say why.
pub fn conform(
    session: Session<'_>,
    rules: &LogRules,
    logs: Vec<Log<'_>>,
    reports: &mut (dyn FnMut(LogReport) + Send),
) -> Option<LogsSummary> {
    let line_map = match rules.map.as_deref().map(|name| line_map(session.model, name)).transpose() {
        Ok(line_map) => line_map,
        Err(error) => {
            session.refuse(error);
            return None;
        }
    };
    let cores = std::thread::available_parallelism().ok();
    let workers = session.options.workers.or(cores).map_or(1, NonZeroUsize::get).min(logs.len()).max(1);
    let default_memory = || Budget::new(None, workers).total.min(BYTES_PER_LOG * workers as u64);
    let options = Options {
        naming: Some(Naming { line_map }),
        workers: NonZeroUsize::new(workers),
        seed: session.options.seed.or(Some(0)),
        memory: session.options.memory.or_else(|| Some(default_memory())),
        ..session.options.clone()
    };
    let (checks, mut summary) = (without_bounds(&session.model.checks), None);
    session.run(checks, &options, |run| match check_all(run, rules, logs, reports) {
        Ok(all) => {
            summary = Some(all);
            Summary::of(Verdict::Passed)
        }
        Err(failure) => Summary::failed(failure),
    });
    summary
}

fn line_map(model: &Model, name: &str) -> Result<SymbolId, Diagnostic> {
    let Some(&symbol) = model.names.get(name) else {
        let nearest = tlacheck_syntax::nearest(name, model.names.keys().map(String::as_str));
        let error = Diagnostic::error(format!("{} has no operator {name} to map lines with.", model.name));
        return Err(nearest.into_iter().fold(error, |error, it| error.help(format!("Did you mean {it}?"))));
    };
    match model.definition(symbol).map(|definition| (&definition.parameters[..], definition.library)) {
        Some((&[line], None)) if model[line].arity == 0 => Ok(symbol),
        _ => Err(Diagnostic::error(format!("{name} cannot map lines.")).at(model[symbol].span).help(
            "Define an operator with one parameter, the line, that gives a record or a sequence of records.",
        )),
    }
}

/// Constraints, views and symmetries keep a search small. A program does not keep to them.
fn without_bounds(checks: &Checks) -> Checks {
    let Checks { behavior, invariants, properties, deadlock, .. } = checks.clone();
    Checks { behavior, invariants, properties, deadlock, ..Checks::default() }
}

/// What the workers have found so far.
struct Results<'a> {
    /// The reports that wait for those of earlier logs.
    waiting: BTreeMap<usize, LogReport>,
    told: usize,
    taken: ActionSet,
    reports: &'a mut (dyn FnMut(LogReport) + Send),
}

impl Results<'_> {
    fn add(&mut self, index: usize, report: LogReport, taken: &ActionSet) {
        self.taken.add_all(taken);
        self.waiting.insert(index, report);
        while let Some(report) = self.waiting.remove(&self.told) {
            (self.reports)(report);
            self.told += 1;
        }
    }
}

fn check_all(
    run: &Run<'_>,
    rules: &LogRules,
    logs: Vec<Log<'_>>,
    reports: &mut (dyn FnMut(LogReport) + Send),
) -> Result<LogsSummary, Failure> {
    let vocabulary = Vocabulary::new(&run.program, rules).map_err(Failure::Model)?;
    if !run.program.temporal.properties.is_empty() {
        run.warn(
            "Of the temporal properties, only parts of the forms P, []P and [][A]_v are checked on a log.",
        );
    }
    let logs = Mutex::new(logs.into_iter().enumerate());
    let next_log = || logs.lock().next();
    let taken = ActionSet::empty(&run.program);
    let results = Mutex::new(Results { waiting: BTreeMap::new(), told: 0, taken, reports });
    let work = || {
        let mut machine = run.machine();
        while let Some((index, log)) = next_log() {
            let (report, taken) = search::check(run, &vocabulary, &mut machine, log);
            results.lock().add(index, report, &taken);
            // One log must not see what another has left in the registers.
            if run.program.is_order_sensitive() {
                machine = run.machine();
            }
        }
    };
    let had_folder = run.options.runs_folder.exists();
    std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..run.workers).map(|_| run::spawn(scope, work)).collect::<Result<_, _>>()?;
        work();
        helpers.into_iter().for_each(run::join);
        Ok::<(), Failure>(())
    })?;
    // The log that made the folder may have ended while another still had its files there.
    if !had_folder {
        let _ = std::fs::remove_dir(&run.options.runs_folder);
    }
    Ok(vocabulary.summary(&results.into_inner().taken))
}
