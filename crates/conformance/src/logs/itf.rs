//! Taking the states out of ITF traces one by one, so that a long trace is never in memory.

use std::io::BufRead;

use super::fault::LogFault;
use super::records::{Form, MAX_RECORD_BYTES, Record, RecordError};

/// `loop` may come after the states. This many bytes of the first ones are kept for it.
const MAX_KEPT_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
    #[default]
    BeforeTrace,
    BeforeMember,
    AfterMember,
    BeforeState,
    AfterState,
}

/// Finds where values start and end. What is inside a state is left to the reader of JSON.
#[derive(Default)]
pub(super) struct ItfReader {
    place: Place,
    line_ends: u64,
    /// Of the current trace.
    states: usize,
    kept: Vec<Record>,
    kept_bytes: usize,
    loops_to: Option<usize>,
}

impl ItfReader {
    /// Reads the next state into `record`. Several traces may follow each other.
    pub(super) fn advance(
        &mut self,
        input: &mut impl BufRead,
        record: &mut Record,
    ) -> Result<Option<Form>, RecordError> {
        loop {
            let next = self.peek(input)?;
            record.line = self.line_ends + 1;
            self.place = match (self.place, next) {
                (Place::BeforeTrace, None) => return Ok(None),
                (Place::BeforeTrace, Some(b'{')) | (Place::AfterMember, Some(b',')) => Place::BeforeMember,
                (Place::BeforeMember, Some(b'"')) => {
                    self.place = self.member(input, &mut record.text)?;
                    continue;
                }
                (Place::BeforeState, Some(b'{')) => return self.state(input, record).map(Some),
                (Place::AfterState, Some(b',')) => Place::BeforeState,
                (Place::AfterState, Some(b']')) => Place::AfterMember,
                (Place::AfterMember, Some(b'}')) => Place::BeforeTrace,
                (Place::BeforeTrace, _) => return Err(LogFault::Itf("`{`").into()),
                (Place::BeforeMember, _) => return Err(LogFault::Itf("a key").into()),
                (Place::AfterMember, _) => return Err(LogFault::Itf("`,` or `}`").into()),
                (Place::BeforeState, _) => return Err(LogFault::Itf("a state").into()),
                (Place::AfterState, _) => return Err(LogFault::Itf("`,` or `]`").into()),
            };
            input.consume(1);
            if self.place == Place::BeforeTrace
                && let Some(closing) = self.end_trace()?
            {
                *record = closing;
                return Ok(Some(Form::ItfLoop));
            }
        }
    }

    /// Reads a member of the trace, or only the start of `states`.
    fn member(&mut self, input: &mut impl BufRead, text: &mut Vec<u8>) -> Result<Place, RecordError> {
        self.value(input, text)?;
        let (is_states, is_loop) = (text == b"\"states\"", text == b"\"loop\"");
        self.expect(input, b':', "`:`")?;
        if is_states {
            return self.expect(input, b'[', "an array of states").map(|()| Place::BeforeState);
        }
        self.peek(input)?;
        self.value(input, text)?;
        if is_loop && text != b"null" {
            let index = std::str::from_utf8(text).ok().and_then(|digits| digits.parse().ok());
            self.loops_to = Some(index.ok_or(LogFault::Itf("the index of a state after \"loop\""))?);
        }
        Ok(Place::AfterMember)
    }

    fn state(&mut self, input: &mut impl BufRead, record: &mut Record) -> Result<Form, RecordError> {
        self.value(input, &mut record.text)?;
        self.kept_bytes += record.text.len() + size_of::<Record>();
        self.kept.extend((self.kept_bytes <= MAX_KEPT_BYTES).then(|| record.clone()));
        (self.place, self.states) = (Place::AfterState, self.states + 1);
        Ok(if self.states == 1 { Form::InitialItfState } else { Form::ItfState })
    }

    /// Gives the state that the trace loops to, if it does.
    fn end_trace(&mut self) -> Result<Option<Record>, LogFault> {
        let fresh = ItfReader { line_ends: self.line_ends, ..ItfReader::default() };
        let ItfReader { states, kept, loops_to, .. } = std::mem::replace(self, fresh);
        match loops_to {
            _ if states == 0 => Err(LogFault::Itf("\"states\"")),
            Some(index) if index >= states => Err(LogFault::Itf("the index of a state after \"loop\"")),
            Some(index) => kept.into_iter().nth(index).map(Some).ok_or(LogFault::DistantLoop),
            None => Ok(None),
        }
    }

    /// The next byte that is no space.
    fn peek(&mut self, input: &mut impl BufRead) -> Result<Option<u8>, RecordError> {
        loop {
            match input.fill_buf()?.first().copied() {
                Some(space) if space.is_ascii_whitespace() => self.line_ends += u64::from(space == b'\n'),
                other => return Ok(other),
            }
            input.consume(1);
        }
    }

    fn expect(&mut self, input: &mut impl BufRead, byte: u8, name: &'static str) -> Result<(), RecordError> {
        if self.peek(input)? != Some(byte) {
            return Err(LogFault::Itf(name).into());
        }
        input.consume(1);
        Ok(())
    }

    /// Replaces `text` with the value that starts here.
    fn value(&mut self, input: &mut impl BufRead, text: &mut Vec<u8>) -> Result<(), RecordError> {
        let mut extent = Extent::default();
        text.clear();
        loop {
            let bytes = input.fill_buf()?;
            let end = bytes.iter().enumerate().find_map(|(at, &byte)| Some(at + extent.ends_with(byte)?));
            let length = end.unwrap_or(bytes.len());
            text.extend_from_slice(&bytes[..length]);
            input.consume(length);
            match end {
                _ if text.len() > MAX_RECORD_BYTES => {
                    return Err(LogFault::TooLong(MAX_RECORD_BYTES >> 20).into());
                }
                None if length > 0 => {}
                Some(_) if !text.is_empty() => break,
                _ => return Err(LogFault::Itf("a whole value").into()),
            }
        }
        self.line_ends += text.iter().filter(|&&byte| byte == b'\n').count() as u64;
        Ok(())
    }
}

/// Follows the brackets and quotes of one value.
#[derive(Default)]
struct Extent {
    depth: usize,
    is_quoted: bool,
    is_escaped: bool,
}

impl Extent {
    /// If the value ends here: 1 where the byte is its last, and 0 where the byte comes after it.
    fn ends_with(&mut self, byte: u8) -> Option<usize> {
        match byte {
            _ if std::mem::take(&mut self.is_escaped) => return None,
            b'"' => self.is_quoted = !self.is_quoted,
            _ if self.is_quoted => self.is_escaped = byte == b'\\',
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' if self.depth > 0 => self.depth -= 1,
            _ => {
                return (self.depth == 0 && (b",}]".contains(&byte) || byte.is_ascii_whitespace()))
                    .then_some(0);
            }
        }
        (self.depth == 0 && !self.is_quoted).then_some(1)
    }
}
