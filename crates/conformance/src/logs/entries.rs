//! The entries of a log as values, after the spec's operator has mapped its lines.

use std::io::{self, Read};

use tlacheck_checker::event::Failure;
use tlacheck_checker::run::Run;
use tlacheck_eval::{EvalError, Machine, Value};

use super::OpenLog;
use super::fault::LogFault;
use super::records::{Form, RecordError, Records};
use super::report::{Doubt, LogVerdict};

/// An entry that has been read, but not yet understood.
#[derive(Clone, Copy)]
pub(super) struct RawEntry {
    pub(super) line: u64,
    pub(super) form: Form,
    pub(super) value: Value,
}

pub(super) struct Entries<'a> {
    run: &'a Run<'a>,
    records: Records<'a>,
    is_mapped: bool,
    /// The further entries that the last line was mapped to, the next one last.
    pub(super) waiting: Vec<Value>,
    /// How many entries have been given out.
    pub(super) count: u64,
}

/// Input that stops waiting when the run must end.
struct Input<'a> {
    run: &'a Run<'a>,
    reader: Box<dyn Read + 'a>,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.run.cutoff().is_none() {
            match self.reader.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
        Err(io::ErrorKind::TimedOut.into())
    }
}

impl<'a> Entries<'a> {
    pub(super) fn open<'l: 'a>(run: &'a Run<'a>, open: OpenLog<'l>) -> Result<Entries<'a>, LogVerdict> {
        let is_mapped = run.options.naming.is_some_and(|naming| naming.line_map.is_some());
        let records = open().and_then(|reader| Records::new(Box::new(Input { run, reader }), !is_mapped));
        let records = records.map_err(|error| unreadable(run, &error))?;
        Ok(Entries { run, records, is_mapped, waiting: Vec::new(), count: 0 })
    }

    pub(super) fn last_line(&self) -> u64 {
        self.records.last.line
    }

    pub(super) fn last_text(&self) -> String {
        String::from_utf8_lossy(self.records.last.text.trim_ascii()).into_owned()
    }

    /// The next entry, unless the log ends. A line that is mapped to none gives `Some(None)`, so that
    /// the caller can free memory in a long run of such lines.
    pub(super) fn next(&mut self, machine: &mut Machine) -> Result<Option<Option<RawEntry>>, LogVerdict> {
        let mut form = Form::Line;
        if self.waiting.is_empty() {
            form = match self.records.advance() {
                Ok(Some(form)) => form,
                Ok(None) => return Ok(None),
                Err(RecordError::Input(error)) => return Err(unreadable(self.run, &error)),
                Err(RecordError::Fault(fault)) => return Err(fault.into()),
            };
            self.read(machine)?;
        }
        let entry = self.waiting.pop().map(|value| RawEntry { line: self.last_line(), form, value });
        self.count += u64::from(entry.is_some());
        Ok(Some(entry))
    }

    fn read(&mut self, machine: &mut Machine) -> Result<(), LogFault> {
        let text = std::str::from_utf8(&self.records.last.text).map_err(|_| LogFault::Encoding)?;
        let line = machine.read_logged(text).map_err(|error| LogFault::Json(error.message))?;
        let mapped = machine.map_line(line).map_err(|error| self.unmapped(error))?;
        match machine.items(mapped) {
            Some(entries) if self.is_mapped => self.waiting.extend(entries.iter().rev()),
            // An empty array is the same value as an empty object.
            Some([]) if text.trim_start().starts_with('[') => {
                return Err(LogFault::Kind { what: "An entry", wanted: "an object", found: "[]".to_owned() });
            }
            _ => self.waiting.push(mapped),
        }
        Ok(())
    }

    fn unmapped(&self, EvalError { message, culprit, .. }: EvalError) -> LogFault {
        let place = culprit.map(|culprit| format!(", at {}", self.run.model.sources.location(culprit.span)));
        LogFault::Map { message, place: place.unwrap_or_default() }
    }
}

fn unreadable(run: &Run<'_>, error: &io::Error) -> LogVerdict {
    match run.cutoff() {
        Some(cutoff) => LogVerdict::Undecided(Doubt::Cut(cutoff), None),
        None => LogVerdict::Failed(Failure::System(format!("Cannot read the log: {error}."))),
    }
}
