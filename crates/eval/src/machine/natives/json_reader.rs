//! From JSON text to values.
//!
//! It is written by hand because it must keep every digit of a number, nest without recursion, say
//! in which field an error is, and take the comments and quoting that TLC's reader takes.

use std::fmt::{self, Write};

use crate::value::{EvalFault, EvalResult, Heap, MAX_DEPTH, Value};

/// A message shows this many steps at each end of the path to a field.
const SHOWN_STEPS: usize = 4;

/// A number that would have more digits than this keeps its exponent.
const MAX_DIGITS: i64 = 400;

pub(in crate::machine) struct JsonReader<'a> {
    heap: &'a mut Heap,
    file: &'a str,
    text: &'a str,
    rest: &'a str,
    /// The line that `counted` ends in.
    line: usize,
    counted: usize,
    open: Vec<OpenContainer>,
    /// The text is one entry of a log. A number with a fraction must not pass for an integer there.
    is_log_entry: bool,
}

/// An array or object whose end is still to come.
enum OpenContainer {
    Array(Vec<Value>),
    /// The key is that of the member that is being read.
    Object(Vec<(Value, Value)>, Option<Value>),
}

impl<'a> JsonReader<'a> {
    pub(in crate::machine) fn new(heap: &'a mut Heap, file: &'a str, text: &'a str) -> JsonReader<'a> {
        JsonReader {
            heap,
            file,
            text,
            rest: text,
            line: 1,
            counted: 0,
            open: Vec::new(),
            is_log_entry: false,
        }
    }

    /// Its errors name neither the file nor the line, which the caller knows.
    pub(in crate::machine) fn of_log_entry(heap: &'a mut Heap, text: &'a str) -> JsonReader<'a> {
        JsonReader { is_log_entry: true, ..JsonReader::new(heap, "the entry", text) }
    }

    /// The one value of a file.
    pub(in crate::machine) fn document(mut self) -> EvalResult {
        let value = self.value()?;
        match self.peek() {
            None => Ok(value),
            Some(_) if self.is_log_entry => Err(self.unexpected("the end of the line")),
            Some(_) => {
                Err(self
                    .fail("More follows the first value. For a value on each line, use ndJsonDeserialize."))
            }
        }
    }

    /// The values that follow each other in a file.
    pub(super) fn documents(mut self) -> EvalResult {
        let mut values = Vec::new();
        while self.peek().is_some() {
            values.push(self.value()?);
        }
        self.heap.tuple(values).map_err(|fault| self.located(fault))
    }

    /// The values of a file, or those of the array that it starts with, each with its line.
    pub(in crate::machine) fn numbered(mut self) -> EvalResult<Vec<(Value, usize)>> {
        let mut values = Vec::new();
        self.skip(b'[');
        while self.peek().is_some_and(|next| next != b']') {
            let line = self.current_line();
            values.push((self.value()?, line));
            self.skip(b',');
        }
        Ok(values)
    }

    fn value(&mut self) -> EvalResult {
        loop {
            let mut finished = self.begin_value()?;
            while let Some(value) = finished {
                match self.open.last_mut() {
                    None => return Ok(value),
                    Some(OpenContainer::Array(elements)) => elements.push(value),
                    Some(OpenContainer::Object(members, key)) => members.extend(key.take().zip(Some(value))),
                }
                finished =
                    if self.skip(b',') { self.begin_member().map(|()| None)? } else { Some(self.close()?) };
            }
        }
    }

    /// Gives nothing if it has opened an array or object, whose first member comes next.
    fn begin_value(&mut self) -> EvalResult<Option<Value>> {
        let (open, end) = match self.peek() {
            Some(b'[') => (OpenContainer::Array(Vec::new()), b']'),
            Some(b'{') => (OpenContainer::Object(Vec::new(), None), b'}'),
            Some(quote @ (b'"' | b'\'')) => return self.string(quote).map(Some),
            _ => return self.literal().map(Some),
        };
        if self.open.len() == MAX_DEPTH as usize {
            return Err(self.fail(format_args!("A value is nested more than {MAX_DEPTH} deep.")));
        }
        self.rest = &self.rest[1..];
        self.open.push(open);
        if self.peek() == Some(end) { self.close().map(Some) } else { self.begin_member().map(|()| None) }
    }

    /// In an object, reads the key and its colon.
    fn begin_member(&mut self) -> EvalResult<()> {
        if !matches!(self.open.last(), Some(OpenContainer::Object(..))) {
            return Ok(());
        }
        let name = match (self.peek(), self.word()) {
            (Some(quote @ (b'"' | b'\'')), _) => self.string(quote)?,
            (_, "") => return Err(self.unexpected("the name of a field")),
            (_, word) => {
                self.rest = &self.rest[word.len()..];
                self.heap.input_string(word)
            }
        };
        if let Some(OpenContainer::Object(_, key)) = self.open.last_mut() {
            *key = Some(name);
        }
        if self.skip(b':') { Ok(()) } else { Err(self.unexpected("`:`")) }
    }

    fn close(&mut self) -> EvalResult {
        let is_array = matches!(self.open.last(), Some(OpenContainer::Array(_)));
        if !self.skip(if is_array { b']' } else { b'}' }) {
            return Err(self.unexpected(if is_array { "`,` or `]`" } else { "`,` or `}`" }));
        }
        let value = match self.open.pop() {
            Some(OpenContainer::Object(members, _)) if self.is_log_entry => {
                let count = members.len();
                self.heap.function(members).and_then(|object| match self.heap.len(object) == count {
                    true => Ok(object),
                    false => Err(self.heap.fail("An object has the same key twice.")),
                })
            }
            // Of members with the same key, the last counts.
            Some(OpenContainer::Object(members, _)) => {
                self.heap.function(members.into_iter().rev().collect())
            }
            Some(OpenContainer::Array(elements)) => self.heap.tuple(elements),
            None => unreachable!("only what is open is closed"),
        };
        value.map_err(|fault| self.located(fault))
    }

    fn literal(&mut self) -> EvalResult {
        let word = self.word();
        let value = match word {
            _ if word.eq_ignore_ascii_case("true") => Value::TRUE,
            _ if word.eq_ignore_ascii_case("false") => Value::FALSE,
            _ if word.eq_ignore_ascii_case("null") => self.foreign("null"),
            // Python writes these, and TLC takes them for strings.
            "NaN" | "Infinity" | "-Infinity" => self.heap.input_string(word),
            _ => match word.parse() {
                Ok(number) => self.heap.integer(number)?,
                Err(_) => {
                    let digits = whole_part(word).ok_or_else(|| self.unexpected("a value"))?;
                    match digits.parse() {
                        _ if self.is_log_entry && !is_plain_integer(word) => self.foreign(word),
                        Ok(number) => self.heap.integer(number)?,
                        Err(_) => self.foreign(&digits),
                    }
                }
            },
        };
        self.rest = &self.rest[word.len()..];
        Ok(value)
    }

    fn foreign(&mut self, text: &str) -> Value {
        let value = self.heap.foreign(text);
        if self.heap.origin(value).is_none() {
            let place = self.place();
            self.heap.set_origin(value, place);
        }
        value
    }

    fn string(&mut self, quote: u8) -> EvalResult {
        let (mut rest, mut units) = (&self.rest[1..], Vec::new());
        loop {
            let end = rest.bytes().position(|byte| byte == quote || byte == b'\\' || byte == b'\n');
            let (plain, tail) = rest.split_at(end.unwrap_or(rest.len()));
            if !matches!(tail.as_bytes(), [b'\\', _, ..] | [b'"' | b'\'', ..]) {
                return Err(self.fail("The string has no closing quote on its line."));
            }
            if tail.starts_with('\\') || !units.is_empty() {
                units.extend(plain.encode_utf16());
            }
            let Some(escape) = tail.strip_prefix('\\') else {
                self.rest = &tail[1..];
                let unescaped = String::from_utf16_lossy(&units);
                return Ok(self.heap.input_string(if units.is_empty() { plain } else { &unescaped }));
            };
            let Some((unit, length)) = escaped_unit(escape) else {
                self.rest = tail;
                return Err(self.fail("The backslash starts no escape. Write `\\\\` for a backslash."));
            };
            units.push(unit);
            rest = &escape[length..];
        }
    }

    /// The text up to the next space or punctuation.
    fn word(&self) -> &'a str {
        let ends = |byte: u8| byte.is_ascii_whitespace() || b",:[]{}\"'/#".contains(&byte);
        &self.rest[..self.rest.bytes().position(ends).unwrap_or(self.rest.len())]
    }

    /// The next byte after spaces and comments.
    fn peek(&mut self) -> Option<u8> {
        loop {
            self.rest = self.rest.trim_ascii_start();
            let end = match self.rest.as_bytes() {
                [b'/', b'*', ..] => self.rest[2..].find("*/").map(|length| length + 4),
                [b'/', b'/', ..] | [b'#', ..] => self.rest.find('\n').or(Some(self.rest.len())),
                // Files that were joined keep their byte-order marks.
                [0xEF, 0xBB, 0xBF, ..] => Some(3),
                _ => None,
            };
            match end {
                Some(end) => self.rest = &self.rest[end..],
                None => return self.rest.bytes().next(),
            }
        }
    }

    fn skip(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn unexpected(&mut self, wanted: &str) -> EvalFault {
        let found: String = self.rest.chars().take_while(|&character| character != '\n').take(20).collect();
        match found.is_empty() {
            true if self.is_log_entry => self.fail(format_args!("Expected {wanted}, but the line ends.")),
            true => self.fail(format_args!("Expected {wanted}, but the file ends.")),
            false => self.fail(format_args!("Expected {wanted}, but found `{found}`.")),
        }
    }

    fn located(&mut self, fault: EvalFault) -> EvalFault {
        self.fail(self.heap.take_fault(fault).message)
    }

    fn fail(&mut self, cause: impl fmt::Display) -> EvalFault {
        let place = self.place();
        self.heap.fail(format!("Cannot read the JSON in {place}. {cause}"))
    }

    fn current_line(&mut self) -> usize {
        let end = (self.text.len() - self.rest.len()).min(self.text.trim_ascii_end().len());
        self.line += self.text[self.counted..end].matches('\n').count();
        self.counted = end;
        self.line
    }

    /// Such as `log.json, line 3, field events[2].id`. Elements count from 1, as in TLA+.
    fn place(&mut self) -> String {
        let mut path = String::new();
        for (depth, open) in self.open.iter().enumerate() {
            _ = match open {
                _ if depth >= SHOWN_STEPS && depth + SHOWN_STEPS < self.open.len() => {
                    write!(path, "{}", if depth == SHOWN_STEPS { " ... " } else { "" })
                }
                OpenContainer::Array(elements) => write!(path, "[{}]", elements.len() + 1),
                OpenContainer::Object(members, key) => match key.or(members.last().map(|member| member.0)) {
                    Some(key) => write!(path, ".{:.40}", self.heap.text(key).unwrap_or_default()),
                    None => Ok(()),
                },
            };
        }
        let field = if path.is_empty() { "" } else { ", field " };
        let line = if self.is_log_entry { String::new() } else { format!(", line {}", self.current_line()) };
        format!("{}{line}{field}{}", self.file, path.strip_prefix('.').unwrap_or(&path))
    }
}

/// The UTF-16 unit that the text after a backslash stands for, and the length of that text.
fn escaped_unit(text: &str) -> Option<(u16, usize)> {
    let byte = match text.bytes().next()? {
        b'u' => {
            let digits = text.get(1..5).filter(|digits| !digits.starts_with('+'))?;
            return Some((u16::from_str_radix(digits, 16).ok()?, 5));
        }
        b'b' => 8,
        b'f' => 12,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        byte @ (b'"' | b'\'' | b'\\' | b'/') => byte,
        _ => return None,
    };
    Some((byte.into(), 1))
}

/// Whether a number has no exponent, and no fraction but zeros.
fn is_plain_integer(number: &str) -> bool {
    !number.contains(['e', 'E']) && number.split_once('.').is_none_or(|(_, it)| it.bytes().all(|b| b == b'0'))
}

/// The sign and digits of a number without its fraction, which TLC cuts off too.
fn whole_part(number: &str) -> Option<String> {
    let (sign, magnitude) = number.split_at(usize::from(number.starts_with('-')));
    let (mantissa, exponent) = magnitude.split_once(['e', 'E']).unwrap_or((magnitude, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let exponent: i32 = exponent.parse().ok().filter(|_| is_digits(whole) && is_digits(fraction))?;
    let digits = [whole, fraction].concat();
    let significant = digits.trim_start_matches('0');
    Some(match significant.len() as i64 - fraction.len() as i64 + i64::from(exponent) {
        length if length <= 0 || significant.is_empty() => "0".to_owned(),
        length if length > MAX_DIGITS => number.to_owned(),
        length => format!("{sign}{significant:0<0$.0$}", length as usize),
    })
}
