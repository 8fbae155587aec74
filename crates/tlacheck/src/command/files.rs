//! The files that a check writes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use tlacheck_checker::event::{Event, Trace};
use tlacheck_report::{
    Conclusion, DotDump, GraphWriter, JsonDump, Page, RunInfo, StateDump, TraceFormat, action_graph,
};

use super::error::CommandError;
use super::flags::CheckFlags;
use super::values::{DumpFile, DumpFormat, TraceFile};
use crate::model::Model;

/// In a dump's path, this stands for the folder that holds the runs.
const RUNS_FOLDER_MARK: &str = "${metadir}";

pub(super) struct Files<'a> {
    flags: &'a CheckFlags,
    model: &'a Model,
    run: RunInfo<'a>,
    dumps: Vec<(PathBuf, Box<dyn GraphWriter>)>,
    user_output: Option<(&'a Path, BufWriter<File>)>,
    page: Option<(&'a Path, Page)>,
    trace_files: Vec<TraceFile>,
    /// The first counterexample.
    trace: Option<Trace>,
}

impl<'a> Files<'a> {
    /// Fails now, and not after the search, if a file has no place to go.
    pub(super) fn open(
        all: &'a CheckFlags,
        model: &'a Model,
        run: RunInfo<'a>,
    ) -> Result<Files<'a>, CommandError> {
        let flags = &all.files;
        let trace_files = [flags.traces.clone(), exploration_files(all, model)].concat();
        for path in flags.report.iter().chain(trace_files.iter().map(|trace| &trace.path)) {
            make_room(path).map_err(unwritable(path))?;
        }
        let dumps = flags.dumps.iter().map(|dump| open_dump(dump, &run)).collect::<Result<_, _>>()?;
        let user_output = flags.user_file.as_deref().map(|path| create(path).map(|file| (path, file)));
        let page = flags.report.as_deref().map(|path| (path, Page::default()));
        let user_output = user_output.transpose()?;
        Ok(Files { flags: all, model, run, dumps, user_output, page, trace_files, trace: None })
    }

    /// Whether the event goes to a file instead of standard output.
    pub(super) fn diverts(&self, event: &Event) -> bool {
        self.user_output.is_some() && matches!(event, Event::Printed(_))
    }

    pub(super) fn observe(&mut self, event: &Event) -> Result<(), CommandError> {
        if let Some((_, page)) = &mut self.page {
            page.observe(event);
        }
        match (event, &mut self.user_output) {
            (Event::Graph(part), _) => {
                self.dumps
                    .iter_mut()
                    .try_for_each(|(path, dump)| dump.add(part).map_err(unwritable(path)))?;
            }
            (Event::Found(finding), _) if self.trace.is_none() && !finding.trace.states.is_empty() => {
                self.trace = Some(finding.trace.clone());
            }
            (Event::Printed(line), Some((path, file))) => {
                writeln!(file, "{line}").map_err(unwritable(path))?
            }
            (Event::Progress(_), Some((path, file))) => file.flush().map_err(unwritable(path))?,
            _ => {}
        }
        Ok(())
    }

    /// Tries every file, whatever becomes of the others. Gives a sentence for each.
    pub(super) fn finish(self, conclusion: &Conclusion) -> Vec<Result<String, CommandError>> {
        let mut results = Vec::from_iter(
            self.trace
                .iter()
                .flat_map(|trace| self.trace_files.iter().map(|file| self.write_trace(trace, file))),
        );
        let mut wrote = |what: &str, path: &Path, result: io::Result<()>| {
            results.push(
                result.map(|()| format!("Wrote {what} to {}", path.display())).map_err(unwritable(path)),
            );
        };
        for (path, mut dump) in self.dumps {
            wrote("the states", &path, dump.finish());
        }
        if let Some((path, mut file)) = self.user_output {
            wrote("what the spec printed", path, file.flush());
        }
        if let Some(simulation) = conclusion.summary.simulation.as_ref().filter(|it| !it.actions.is_empty()) {
            let path = PathBuf::from(format!("{}_actions.dot", self.run.name));
            wrote("the action graph", &path, fs::write(&path, action_graph(simulation)));
        }
        if let Some((path, page)) = self.page {
            wrote(
                "the report",
                path,
                page.render(&self.run, conclusion).and_then(|html| fs::write(path, html)),
            );
        }
        results
    }

    fn write_trace(
        &self,
        trace: &Trace,
        TraceFile { format, path }: &TraceFile,
    ) -> Result<String, CommandError> {
        fs::write(path, format.render(&self.run, &self.model.resolved, trace, path))
            .map_err(unwritable(path))?;
        let ours = format!("Wrote the counterexample to {}", path.display());
        let tlcs = format!("\"CounterExample written: {}\"", path.display());
        Ok(match format {
            TraceFormat::Exploration => format!("Trace exploration spec path: {}", path.display()),
            _ if self.flags.launcher_words.is_some() => tlcs,
            // An editor looks for TLC's sentence, and a script may look for ours.
            _ if self.flags.output.tool => format!("{tlcs}\n{ours}"),
            _ => ours,
        })
    }
}

/// What `-generateSpecTE` writes, under TLC's names.
fn exploration_files(all: &CheckFlags, model: &Model) -> Vec<TraceFile> {
    if !all.wants_exploration() {
        return Vec::new();
    }
    let flags = &all.files;
    let place = flags.exploration_path.as_deref().unwrap_or(model.folder());
    let path = if place.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tla")) {
        place.to_owned()
    } else {
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        place.join(format!("{}_TTrace_{seconds}.tla", model.name()))
    };
    let binary = TraceFile { format: TraceFormat::Binary, path: path.with_extension("bin") };
    let binary = (!flags.no_binary_trace).then_some(binary);
    binary.into_iter().chain([TraceFile { format: TraceFormat::Exploration, path }]).collect()
}

fn open_dump(dump: &DumpFile, run: &RunInfo) -> Result<(PathBuf, Box<dyn GraphWriter>), CommandError> {
    let inside = dump.path.strip_prefix(RUNS_FOLDER_MARK).map(|rest| run.options.runs_folder.join(rest));
    let extension = match dump.format {
        DumpFormat::Text => "dump",
        DumpFormat::Dot(_) => "dot",
        DumpFormat::Json => "json",
    };
    let path = with_extension(inside.as_deref().unwrap_or(&dump.path), extension);
    let file = create(&path)?;
    let writer: Box<dyn GraphWriter> = match dump.format {
        DumpFormat::Json => {
            // The system's folder for such files may be in memory, and a dump may go to a device.
            let spool = tempfile::tempfile_in(path.with_file_name(".")).or_else(|_| tempfile::tempfile());
            Box::new(spool.and_then(|spool| JsonDump::new(file, spool)).map_err(unwritable(&path))?)
        }
        DumpFormat::Dot(style) => Box::new(DotDump::new(file, style).map_err(unwritable(&path))?),
        DumpFormat::Text => Box::new(StateDump::new(file)),
    };
    Ok((path, writer))
}

/// Adds the extension unless the path has it: `a.b` becomes `a.b.dot`.
pub(super) fn with_extension(path: &Path, extension: &str) -> PathBuf {
    match path.extension() {
        Some(present) if present == extension => path.to_owned(),
        _ => path.with_added_extension(extension),
    }
}

fn make_room(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

fn create(path: &Path) -> Result<BufWriter<File>, CommandError> {
    make_room(path).and_then(|()| File::create(path)).map(BufWriter::new).map_err(unwritable(path))
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> CommandError {
    move |cause| CommandError::Unwritable { path: path.to_owned(), cause }
}
