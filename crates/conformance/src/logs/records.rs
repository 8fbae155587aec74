//! Cutting a log into the JSON texts of its entries, as its bytes come.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::fault::LogFault;
use super::itf::ItfReader;

pub(super) const MAX_RECORD_BYTES: usize = 64 << 20;

const BUFFER_BYTES: usize = 64 << 10;

/// An ITF trace starts with one of these keys. No entry of a log has them.
const ITF_KEYS: [&str; 5] = ["#meta", "vars", "states", "params", "loop"];

/// The most bytes that are looked at to tell the format.
const MAX_PEEKED: usize = 4096;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// What kind of text a record is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Line,
    InitialItfState,
    ItfState,
    /// The state that the last one of an ITF trace steps back to.
    ItfLoop,
}

impl Form {
    /// In the order of their discriminants.
    pub(super) const ALL: [Form; 4] = [Form::Line, Form::InitialItfState, Form::ItfState, Form::ItfLoop];
}

#[derive(Debug)]
pub(super) enum RecordError {
    Input(io::Error),
    Fault(LogFault),
}

impl From<io::Error> for RecordError {
    fn from(error: io::Error) -> RecordError {
        RecordError::Input(error)
    }
}

impl From<LogFault> for RecordError {
    fn from(fault: LogFault) -> RecordError {
        RecordError::Fault(fault)
    }
}

/// The text of an entry, and the line in which it starts.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub(super) line: u64,
    pub(super) text: Vec<u8>,
}

pub(super) struct Records<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    itf: Option<ItfReader>,
    /// The last one that was read. After an error, it has the line of that.
    pub(super) last: Record,
}

impl<'a> Records<'a> {
    pub(super) fn new(input: Box<dyn Read + 'a>, may_be_itf: bool) -> io::Result<Records<'a>> {
        let (mut input, mut start) = (BufReader::with_capacity(BUFFER_BYTES, input), Vec::new());
        // No more is asked for than decides the format, since the rest may not be there yet.
        while start.len() < MAX_PEEKED && first_key(&start).is_none() {
            let Some(&byte) = input.fill_buf()?.first() else { break };
            input.consume(1);
            start.push(byte);
            start.drain(..if start == BYTE_ORDER_MARK { start.len() } else { 0 });
        }
        let is_itf = first_key(&start).is_some_and(|key| ITF_KEYS.iter().any(|it| it.as_bytes() == key));
        Ok(Records {
            input: BufReader::with_capacity(BUFFER_BYTES, Box::new(Cursor::new(start).chain(input))),
            itf: (is_itf && may_be_itf).then(ItfReader::default),
            last: Record::default(),
        })
    }

    /// Reads the next record into [`Records::last`], unless the log ends.
    pub(super) fn advance(&mut self) -> Result<Option<Form>, RecordError> {
        if let Some(itf) = &mut self.itf {
            return itf.advance(&mut self.input, &mut self.last);
        }
        loop {
            self.last.text.clear();
            if (&mut self.input).take(MAX_RECORD_BYTES as u64).read_until(b'\n', &mut self.last.text)? == 0 {
                return Ok(None);
            }
            self.last.line += 1;
            if self.last.text.len() == MAX_RECORD_BYTES {
                return Err(LogFault::TooLong(MAX_RECORD_BYTES >> 20).into());
            }
            if !self.last.text.trim_ascii().is_empty() {
                return Ok(Some(Form::Line));
            }
        }
    }
}

/// The first key of the first object. It is empty if the log starts in another way, and unknown if
/// `start` is too short to tell.
fn first_key(start: &[u8]) -> Option<&[u8]> {
    let rest = match start.trim_ascii_start() {
        _ if BYTE_ORDER_MARK.starts_with(start) => return None,
        [] => return None,
        [b'{', rest @ ..] => rest.trim_ascii_start(),
        _ => return Some(&[]),
    };
    match rest.split_first()? {
        (b'"', key) => key.iter().position(|byte| b"\"\n".contains(byte)).map(|end| &key[..end]),
        _ => Some(&[]),
    }
}
