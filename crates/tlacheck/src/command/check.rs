//! `tlacheck [flags] Spec`: load, check, and tell.

use std::ffi::OsString;
use std::io::{self, BufWriter};

use tlacheck_checker::event::{Event, Failure, Verdict};
use tlacheck_cluster::Member;
use tlacheck_report::{Conclusion, Console, JsonLines, Loaded, Rejected, Run, Status, TextStyle, Transcript};
use tlacheck_syntax::Diagnostic;

use super::files::Files;
use super::flags::{CheckFlags, OutputFlags};
use super::{runs, spelling, terminal};
use crate::event::Cancel;
use crate::model::Model;

/// Standard output, which is left alone after its first failure.
struct Screen {
    console: Box<dyn Console>,
    failure: Option<io::Error>,
}

impl Screen {
    fn new(flags: &OutputFlags) -> Screen {
        let out = BufWriter::new(io::stdout());
        let style = TextStyle {
            terminal: terminal::is_interactive(),
            color: terminal::has_color(),
            tool: flags.tool,
            differences_only: flags.difftrace,
            terse: flags.terse,
            no_warnings: flags.nowarning,
            coverage: flags.coverage.is_some(),
        };
        let console: Box<dyn Console> =
            if flags.json { Box::new(JsonLines::new(out)) } else { Box::new(Transcript::new(out, style)) };
        Screen { console, failure: None }
    }

    fn tell(&mut self, message: impl FnOnce(&mut dyn Console) -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = message(self.console.as_mut()).err();
        }
    }

    fn reject(&mut self, rejected: &Rejected) -> Status {
        self.tell(|console| console.rejected(rejected));
        rejected.status
    }
}

pub(super) fn start_logging(flags: &CheckFlags) {
    if flags.output.debug {
        tracing_subscriber::fmt().with_max_level(tracing::Level::DEBUG).with_writer(io::stderr).init();
        tracing::debug!(?flags, "read the command line");
    }
}

pub(super) fn run(flags: &CheckFlags, typed: &[OsString], member: Option<&mut Member>) -> Status {
    start_logging(flags);
    let mut screen = Screen::new(&flags.output);
    let status = match flags.model().load() {
        Ok(model) => check(&model, flags, typed, member, &mut screen),
        Err(error) => screen.reject(&error.rejected()),
    };
    match screen.failure {
        // A closed pipe is the reader's choice, and no fault.
        Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            terminal::complain(&format!("cannot write to standard output: {error}"));
            Status::System
        }
        _ => status,
    }
}

fn check(
    model: &Model,
    flags: &CheckFlags,
    typed: &[OsString],
    member: Option<&mut Member>,
    screen: &mut Screen,
) -> Status {
    let options = flags.options().resolve(model.folder());
    let run = Run { name: model.name(), sources: &model.resolved.sources, options: &options };
    let cancel = Cancel::new();
    let (mut files, cleanup_notes) = match prepare(flags, run, &cancel) {
        Ok(prepared) => prepared,
        Err(message) => {
            let diagnostics = &[Diagnostic::error(message)];
            return screen.reject(&Rejected { status: Status::System, sources: run.sources, diagnostics });
        }
    };
    let notes = [&model.notes[..], &cleanup_notes].concat();
    let loaded = Loaded { files: &model.files, warnings: &model.warnings, notes: &notes };
    screen.tell(|console| console.loaded(&run, &loaded));

    let mut file_failure = None;
    let mut conclusion = model.run(&options, &cancel.flag, member, &mut |event| {
        if !files.diverts(event) {
            screen.tell(|console| console.event(&run, event));
        }
        if let Err(message) = files.observe(event) {
            file_failure.get_or_insert(message);
        }
        // A long run stops when its output is lost. A short one ends anyway, with its own exit code.
        if matches!(event, Event::Progress(_)) && (file_failure.is_some() || screen.failure.is_some()) {
            cancel.cancel();
        }
    });
    file_failure.into_iter().for_each(|message| fail(&mut conclusion, message));
    for result in files.finish(&conclusion) {
        match result {
            Ok(sentence) => screen.tell(|console| console.note(&sentence)),
            Err(message) => fail(&mut conclusion, message),
        }
    }
    let resumable = conclusion.summary.resumable.as_ref();
    conclusion.resume_command = resumable.map(|name| spelling::resume_command(typed, &name.id));
    screen.tell(|console| console.finished(&run, &conclusion));
    conclusion.status
}

/// Opens the files, and says what `-cleanup` did.
fn prepare<'a>(
    flags: &'a CheckFlags,
    run: Run<'a>,
    cancel: &Cancel,
) -> Result<(Files<'a>, Vec<String>), String> {
    terminal::cancel_on_signals(cancel).map_err(|error| format!("Cannot handle signals: {error}"))?;
    // As in TLC, a recovery outranks a cleanup, which would remove what is to be recovered.
    let cleanup = flags.storage.cleanup && flags.storage.recover.is_none();
    let notes = if cleanup { runs::clean_up(&run.options.runs_folder)? } else { Vec::new() };
    Ok((Files::open(&flags.files, run)?, notes))
}

/// Makes the run end with a failure of the system, unless it has failed already.
fn fail(conclusion: &mut Conclusion, message: String) {
    if !matches!(conclusion.summary.verdict, Verdict::Failed(_)) {
        conclusion.summary.verdict = Verdict::Failed(Failure::System(message));
        conclusion.status = Status::System;
    }
}
