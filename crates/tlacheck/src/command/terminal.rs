//! The standard streams, and signals.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use signal_hook::consts::{SIGINT, SIGTERM};
use tlacheck_report::Status;
use tlacheck_syntax::{Diagnostic, Sources};

use crate::event::Cancel;

/// Signals this close together are one request: `timeout` sends its own to the process and its group.
const SIGNAL_ECHO: Duration = Duration::from_millis(100);

/// Whether standard output wants color, going by what it is and by `NO_COLOR` and its kin.
pub(super) fn has_color() -> bool {
    AutoStream::choice(&io::stdout()) != ColorChoice::Never
}

/// Whether a line on standard output can be written over.
pub(super) fn is_interactive() -> bool {
    io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// The width of the terminal on standard output, within what reads well.
pub(super) fn columns() -> Option<usize> {
    tlacheck_checker::platform::terminal_columns().map(|columns| columns.clamp(60, 200))
}

/// Writes to standard output. Its failure does not change what a subcommand has found.
pub(super) fn print(text: &str) {
    let _ = io::stdout().write_all(text.as_bytes());
}

pub(super) fn print_to_stderr(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(super) fn print_diagnostics(diagnostics: &[Diagnostic], sources: &Sources) {
    diagnostics.iter().for_each(|diagnostic| print(&diagnostic.render(sources, has_color())));
}

/// Writes a line to standard error, the last resort.
pub(super) fn complain(message: &str) {
    print_to_stderr(&format!("error: {message}\n"));
}

/// The first Ctrl-C or SIGTERM cancels the run, and a later one ends the process.
pub(super) fn cancel_on_signals(cancel: &Cancel) -> io::Result<()> {
    let (cancelled, armed) = (Arc::clone(&cancel.flag), Arc::new(AtomicBool::new(false)));
    for signal in [SIGINT, SIGTERM] {
        let code = Status::Interrupted as i32;
        signal_hook::flag::register_conditional_shutdown(signal, code, Arc::clone(&armed))?;
        signal_hook::flag::register(signal, Arc::clone(&cancelled))?;
    }
    let arm_later = move || {
        while !cancelled.load(Ordering::Relaxed) {
            thread::sleep(SIGNAL_ECHO);
        }
        thread::sleep(SIGNAL_ECHO);
        armed.store(true, Ordering::SeqCst);
    };
    thread::Builder::new().stack_size(64 << 10).spawn(arm_later).map(drop)
}
