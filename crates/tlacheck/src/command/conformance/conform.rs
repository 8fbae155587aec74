//! `tlacheck conform Spec LOG...`

use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::Args;
use tlacheck_conformance::logs::{self, LogRules};
use tlacheck_report::{JsonLines, LogConsole, LogTally, Status, TextStyle, Transcript};

use super::{RunFlags, input};
use crate::command::terminal;

pub(in crate::command) const CONFORM_HELP: &str = r#"A line of a log has any of these, and a log may also be an ITF trace:
  {"action": "Put", "args": ["k1", 3], "state": {"size": 1, "table[k1]": 3}}
A line whose action is "Init" gives an initial state, and begins a new behavior.

Exit codes, for the first log that does not conform:
  0 all conform; 20 rejected; 21 undecided; 22 malformed; 12 invariant; 13 action property"#;

#[derive(Debug, Args)]
pub(in crate::command) struct ConformFlags {
    /// The module, with or without .tla
    spec: PathBuf,
    /// The logs, or - for standard input
    #[arg(value_name = "LOG", default_value = input::STANDARD_INPUT)]
    logs: Vec<PathBuf>,
    /// These actions may also happen without a line in the log
    #[arg(long, value_name = "ACTION,...", value_delimiter = ',')]
    silent: Vec<String>,
    /// The most silent steps between two lines
    #[arg(long, value_name = "N", default_value_t = LogRules::default().max_silent)]
    max_silent: u32,
    /// Turn each line into entries with this operator of the spec
    #[arg(long, value_name = "OPERATOR")]
    map: Option<String>,
    /// Pass over these keys of a line or of its state, such as a time
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    ignore: Vec<String>,
    /// Write JSON lines instead of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    run: RunFlags,
}

pub(in crate::command) fn conform(flags: &ConformFlags) -> Status {
    if flags.logs.iter().filter(|log| log.as_os_str() == input::STANDARD_INPUT).count() > 1 {
        terminal::complain("standard input can be only one of the logs");
        return Status::Usage;
    }
    let mut console: Box<dyn LogConsole> = match flags.json {
        true => Box::new(JsonLines::new(io::stdout())),
        false => Box::new(Transcript::new(
            io::stdout(),
            TextStyle { color: terminal::has_color(), ..TextStyle::default() },
        )),
    };
    let run = match flags.run.prepare(&flags.spec, console.as_mut()) {
        Ok(run) => run,
        Err(status) => return status,
    };
    let ConformFlags { silent, max_silent, map, ignore, .. } = flags;
    let rules = LogRules {
        silent: silent.clone(),
        max_silent: *max_silent,
        map: map.clone(),
        ignored: ignore.clone(),
    };
    let (console, mut tally) = (Mutex::new(console), LogTally::default());
    let console = || console.lock().unwrap_or_else(PoisonError::into_inner);
    let result = run.model.in_session(
        &run.options,
        &run.cancel,
        &mut |event| run.tell(console().as_mut(), event),
        |session| {
            logs::conform(
                session,
                &rules,
                flags.logs.iter().map(|path| input::log(path)).collect(),
                &mut |report| {
                    tally.add(&report);
                    // The exit code has the verdict too.
                    let _ = console().log(&report, run.sources());
                },
            )
        },
    );
    match result {
        Ok(summary) => tally.actions = summary,
        Err(conclusion) => return run.give_up(console().as_mut(), &conclusion, "The logs were not checked"),
    }
    match console().logs_finished(&tally) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            terminal::complain(&format!("cannot write to standard output: {error}"));
            Status::System
        }
        _ => tally.status,
    }
}
