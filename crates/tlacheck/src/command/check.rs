//! `tlacheck [flags] Spec`: load, check, and tell.

use std::ffi::OsString;
use std::io::{self, BufWriter};
use std::sync::Arc;

use tlacheck_checker::event::{Event, Failure, Verdict};
use tlacheck_checker::options::Options;
use tlacheck_cluster::Member;
use tlacheck_report::{
    Conclusion, Console, JsonLines, Loaded, Rejected, RunInfo, Status, TextStyle, Transcript,
};
use tlacheck_syntax::{Diagnostic, Severity};

use super::debugger::Debugging;
use super::error::CommandError;
use super::files::Files;
use super::flags::CheckFlags;
use super::message_codes::{as_error, has_error};
use super::{load_trace, properties, runs, spelling, terminal};
use crate::event::Cancel;
use crate::load::LoadError;
use crate::model::Model;

/// Standard output, which is left alone after its first failure.
struct StandardOutput {
    console: Box<dyn Console>,
    failure: Option<io::Error>,
}

impl StandardOutput {
    fn new(flags: &CheckFlags) -> StandardOutput {
        let (properties, changes, flags) =
            (flags.library().properties(), flags.shows_changes(), &flags.output);
        let out = BufWriter::new(io::stdout());
        let style = TextStyle {
            terminal: terminal::is_interactive(),
            color: terminal::has_color(),
            tool: flags.tool,
            changes,
            columns: terminal::columns(),
            differences_only: flags.difftrace,
            terse: flags.terse,
            no_warnings: flags.nowarning,
            coverage: flags.coverage.is_some(),
            line_width: properties.line_width(),
            milliseconds: properties.is_true(properties::MILLISECONDS),
        };
        let console: Box<dyn Console> = if flags.json {
            Box::new(JsonLines::new(out))
        } else {
            Box::new(Transcript::new(out, style).suppressing(&flags.codes.suppressed))
        };
        StandardOutput { console, failure: None }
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

pub(super) fn log_to_stderr() {
    tracing_subscriber::fmt().with_max_level(tracing::Level::DEBUG).with_writer(io::stderr).init();
}

pub(super) fn start_logging(flags: &CheckFlags) {
    if flags.output.debug {
        log_to_stderr();
        tracing::debug!(?flags, "read the command line");
    }
}

pub(super) fn run(flags: &CheckFlags, typed: &[OsString], member: Option<&mut Member>) -> Status {
    start_logging(flags);
    run_loaded(flags.load(), flags, typed, member)
}

pub(super) fn run_loaded(
    loaded: Result<Model, LoadError>,
    flags: &CheckFlags,
    typed: &[OsString],
    member: Option<&mut Member>,
) -> Status {
    let mut output = StandardOutput::new(flags);
    let status = match loaded {
        Ok(model) => check(&model, flags, typed, member, &mut output),
        Err(error) => {
            let rejected = error.rejected();
            output.reject(&Rejected {
                diagnostics: &flags.output.codes.judge_all(rejected.diagnostics),
                ..rejected
            })
        }
    };
    match output.failure {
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
    output: &mut StandardOutput,
) -> Status {
    let sources = &model.resolved.sources;
    let warnings = flags.output.codes.judge_all(&model.warnings);
    if has_error(&warnings) {
        return output.reject(&Rejected { status: Status::BadModule, sources, diagnostics: &warnings });
    }
    let warnings = Vec::from_iter(flags.warnings().chain(warnings));
    let mut system_failure = |message: String| {
        output.reject(&Rejected {
            status: Status::System,
            sources,
            diagnostics: &[Diagnostic::error(message)],
        })
    };
    let mut options = match options(flags, model) {
        Ok(options) => options,
        Err(error) => return system_failure(error.to_string()),
    };
    let cancel = Cancel::new();
    let debugging = match Debugging::start(flags, model, &mut options, &cancel) {
        Ok(debugging) => debugging,
        Err(error) => return system_failure(error.to_string()),
    };
    let run = RunInfo { name: model.name(), sources, options: &options };
    let (mut files, cleanup_notes) = match prepare(flags, model, run, &cancel) {
        Ok(prepared) => prepared,
        Err(error) => return system_failure(error.to_string()),
    };
    let notes = [&model.notes[..], &cleanup_notes].concat();
    let loaded = Loaded { files: &model.files, warnings: &warnings, notes: &notes };
    output.tell(|console| console.loaded(&run, &loaded));
    match debugging.announcement() {
        Some(line) if flags.output.json => output.tell(|console| console.note(&line)),
        Some(line) => terminal::print(&format!("{line}\n")),
        None => {}
    }

    let (mut file_failure, mut elevated) = (None, None);
    let mut conclusion = model.run(&options, &cancel.flag, member, &mut |event| {
        match handling_of(event, flags, model) {
            EventHandling::Show if !files.diverts(event) => output.tell(|console| console.event(&run, event)),
            EventHandling::Show | EventHandling::Hide => {}
            EventHandling::Fail(error) => {
                elevated.get_or_insert(error);
                cancel.cancel();
            }
        }
        debugging.observe(event);
        if let Err(error) = files.observe(event) {
            file_failure.get_or_insert(error);
        }
        // A long run stops when its output is lost. A short one ends anyway, with its own exit code.
        if matches!(event, Event::Progress(_)) && (file_failure.is_some() || output.failure.is_some()) {
            cancel.cancel();
        }
    });
    if let Some(error) = elevated {
        conclusion.summary.verdict = Verdict::Failed(Failure::Model(error));
        conclusion.status = Status::BadConfiguration;
    }
    if let Some(warning) = load_trace::shortfall(&options.supplied.trace, &conclusion) {
        output.tell(|console| console.event(&run, &Event::Warning(warning)));
    }
    file_failure.into_iter().for_each(|error| fail(&mut conclusion, &error));
    for result in files.finish(&conclusion) {
        match result {
            Ok(sentence) => output.tell(|console| console.note(&sentence)),
            Err(error) => fail(&mut conclusion, &error),
        }
    }
    let resumable = conclusion.summary.resumable.as_ref();
    conclusion.resume_command =
        resumable.map(|name| spelling::resume_command(typed, flags.launcher_words.unwrap_or(1), &name.id));
    output.tell(|console| console.finished(&run, &conclusion));
    debugging.finish(&conclusion);
    conclusion.status
}

fn options(flags: &CheckFlags, model: &Model) -> Result<Options, CommandError> {
    let mut options = flags.options().resolve(model.folder());
    if let Some(file) = flags.trace_to_load() {
        Arc::make_mut(&mut options.supplied).trace = load_trace::read(file, &model.resolved)
            .map_err(|cause| CommandError::Trace { path: file.path.clone(), cause })?;
    }
    Ok(options)
}

/// What `-suppressMessages` and `-messagesAsErrors` make of an event.
enum EventHandling {
    Show,
    Hide,
    Fail(Diagnostic),
}

fn handling_of(event: &Event, flags: &CheckFlags, model: &Model) -> EventHandling {
    let codes = &flags.output.codes;
    match event {
        Event::Warning(warning) if flags.library().properties().is_true(properties::WARNINGS_AS_ERRORS) => {
            EventHandling::Fail(as_error(warning))
        }
        Event::Warning(warning) => match codes.judge(warning) {
            Some(error) if error.severity == Severity::Error => EventHandling::Fail(error),
            Some(_) => EventHandling::Show,
            None => EventHandling::Hide,
        },
        Event::TemporalBranches(_) => {
            codes.liveness_error(&model.resolved).map_or(EventHandling::Show, EventHandling::Fail)
        }
        _ => EventHandling::Show,
    }
}

/// Opens the files, and says what `-cleanup` did.
fn prepare<'a>(
    flags: &'a CheckFlags,
    model: &'a Model,
    run: RunInfo<'a>,
    cancel: &Cancel,
) -> Result<(Files<'a>, Vec<String>), CommandError> {
    terminal::cancel_on_signals(cancel).map_err(CommandError::Signals)?;
    // As in TLC, a recovery outranks a cleanup, which would remove what is to be recovered.
    let cleanup = flags.storage.cleanup && flags.storage.recover.is_none();
    let notes = if cleanup { runs::clean_up(&run.options.runs_folder)? } else { Vec::new() };
    Ok((Files::open(flags, model, run)?, notes))
}

/// Makes the run end with a failure of the system, unless it has failed already.
fn fail(conclusion: &mut Conclusion, error: &CommandError) {
    if !matches!(conclusion.summary.verdict, Verdict::Failed(_)) {
        conclusion.summary.verdict = Verdict::Failed(Failure::System(error.to_string()));
        conclusion.status = Status::System;
    }
}
