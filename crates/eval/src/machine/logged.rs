//! Reading the values of a log, and comparing them with those of the spec.

use std::fs;
use std::path::Path;

use super::Machine;
use super::natives::JsonReader;
use crate::value::{EvalResult, LoggedFlaw, Tag};
use crate::{Datum, EvalError, LogCursor, Value};

impl Machine {
    /// The one value in the JSON text of an entry.
    pub fn read_logged(&mut self, text: &str) -> Result<Value, EvalError> {
        JsonReader::of_log_entry(&mut self.heap, text).document().map_err(|fault| self.error(fault))
    }

    pub fn string(&mut self, text: &str) -> Value {
        self.heap.string(text)
    }

    pub fn datum(&self, value: Value) -> Datum {
        self.heap.datum(value)
    }

    pub fn value(&mut self, datum: &Datum) -> Option<Value> {
        self.attempt(u64::MAX, |machine| machine.heap.import(datum))
    }

    /// The text of a string.
    #[inline]
    pub fn text(&self, value: Value) -> Option<&str> {
        value.is(Tag::String).then(|| self.heap.text(value).ok())?
    }

    pub fn integer(&self, value: Value) -> Option<i64> {
        self.heap.as_integer(value)
    }

    /// The elements of a sequence.
    #[inline]
    pub fn items(&self, value: Value) -> Option<&[Value]> {
        self.heap.is_sequence(value).then(|| self.heap.parts(value))
    }

    /// The names of a record's fields, which are strings, and their values.
    #[inline]
    pub fn fields(&self, value: Value) -> Option<(&[Value], &[Value])> {
        self.heap.is_record(value).then(|| (self.heap.parts(self.heap.domain(value)), self.heap.parts(value)))
    }

    /// A value must have none before it is compared.
    pub fn flaw(&self, logged: Value) -> Option<LoggedFlaw> {
        self.heap.flaw(logged)
    }

    /// Whether a logged value can stand for `actual`.
    #[inline]
    pub fn agrees(&self, logged: Value, actual: Value) -> bool {
        self.heap.agrees(logged, actual)
    }

    /// The part of `whole` that logged keys lead to, if it has one.
    #[inline]
    pub fn part_at(&self, whole: Value, path: &[Value]) -> Option<Value> {
        path.iter().try_fold(whole, |value, &key| Some(self.heap.part(value, self.position_at(value, key)?)))
    }

    fn position_at(&self, function: Value, key: Value) -> Option<usize> {
        function.is(Tag::Function).then(|| self.heap.logged_position(function, key))?
    }

    /// `whole` with its part at `path` as the log has it, to show how the two differ.
    pub fn as_logged(&mut self, whole: Value, path: &[Value], logged: Value) -> Option<Value> {
        let Some((&key, rest)) = path.split_first() else { return self.interpret(logged, Some(whole)) };
        let position = self.position_at(whole, key)?;
        let part = self.as_logged(self.heap.part(whole, position), rest, logged)?;
        self.attempt(u64::MAX, |machine| machine.heap.replace(whole, position, part))
    }

    /// The value that `logged` most likely stands for, in a place where the spec has `like`.
    pub fn interpret(&mut self, logged: Value, like: Option<Value>) -> Option<Value> {
        self.attempt(u64::MAX, |machine| -> EvalResult {
            machine.heap.interpret(logged, like, &machine.program.model_values)
        })
    }
}

/// An entry of a trace specification's log.
pub struct LocatedEntry {
    pub file: String,
    /// Unknown if the spec has made the entry itself, or if the file cannot be read again.
    pub line: Option<u64>,
    /// As the file has it, or else as TLA+.
    pub text: String,
}

impl Machine {
    /// Finds the entry with this index in the files that the model has read.
    pub fn locate_entry(&mut self, cursor: &LogCursor, index: usize) -> LocatedEntry {
        let (files, entries) = (self.heap.json_files(), self.heap.parts(cursor.entries)[..=index].to_vec());
        let in_tla = self.heap.datum(entries[index]).to_string();
        let found = files.iter().find_map(|file| {
            // A pipe can be read only once.
            let bytes = Path::new(file).is_file().then(|| fs::read(file).ok())??;
            let text = tlacheck_syntax::decode(&bytes).text;
            let lines =
                self.attempt(u64::MAX, |machine| JsonReader::new(&mut machine.heap, file, &text).numbered())?;
            let line = line_of_last(&entries, &lines)?;
            let written = text
                .lines()
                .nth(line - 1)
                .filter(|it| self.read_logged(it).is_ok() && it.trim().starts_with('{'));
            let text = written.map_or_else(|| in_tla.clone(), |it| it.trim().to_owned());
            Some(LocatedEntry { file: file.clone(), line: Some(line as u64), text })
        });
        found.unwrap_or_else(|| LocatedEntry { file: files.join(", "), line: None, text: in_tla })
    }
}

/// The spec may have dropped lines or changed their order, but it keeps equal lines in theirs.
fn line_of_last(entries: &[Value], lines: &[(Value, usize)]) -> Option<usize> {
    let (last, earlier) = entries.split_last()?;
    let mut rest = lines.iter();
    let in_order = entries.iter().try_fold(None, |_, entry| rest.find(|(value, _)| value == entry).map(Some));
    let repetition = || {
        lines.iter().filter(|(value, _)| value == last).nth(earlier.iter().filter(|it| *it == last).count())
    };
    in_order.flatten().or_else(repetition).map(|&(_, line)| line)
}
