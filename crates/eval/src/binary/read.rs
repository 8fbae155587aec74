//! Bytes to a value.

use std::io::{self, Read};

use flate2::read::GzDecoder;

use super::{FOOTER_MARK, domain, kind};
use crate::Datum;

const GZIP_MARK: &[u8] = &[0x1f, 0x8b];
const MAX_NESTING: usize = 500;
/// A few bytes of intervals or repeats can stand for more values than fit in memory.
const MAX_IMPLIED_VALUES: usize = 1 << 25;

/// Each message completes the sentence "Cannot read FILE: ...".
#[derive(Debug, thiserror::Error)]
pub enum BinaryError {
    #[error("it cannot be decompressed ({0})")]
    Compression(io::Error),
    #[error("it ends in the middle of a value")]
    Truncated,
    #[error("it is not in TLC's binary format, or is damaged near byte {0}")]
    Malformed(usize),
    #[error("it has model value number {}, and the configuration has only {known}", .index + 1)]
    ModelValue { index: usize, known: usize },
    #[error("its value is too large, or is nested more than {MAX_NESTING} deep")]
    TooLarge,
}

/// Reads a file of ours or of TLC's, compressed or not. Sets and functions keep the file's order.
///
/// `model_values` are those of the configuration, in its order.
pub fn decode(bytes: &[u8], model_values: &[String]) -> Result<Datum, BinaryError> {
    let mut inflated = Vec::new();
    let bytes = if bytes.starts_with(GZIP_MARK) {
        GzDecoder::new(bytes).read_to_end(&mut inflated).map_err(BinaryError::Compression)?;
        &inflated
    } else {
        bytes
    };
    let footer = split_footer(bytes);
    let (bytes, model_values) =
        footer.as_ref().map_or((bytes, model_values), |(bytes, names)| (bytes, names));
    let mut reader = BinaryReader {
        bytes,
        offset: 0,
        model_values,
        is_utf8: footer.is_some(),
        starts: Vec::new(),
        budget: bytes.len() + MAX_IMPLIED_VALUES,
    };
    reader.value(0)
}

fn split_footer(bytes: &[u8]) -> Option<(&[u8], Vec<String>)> {
    let (rest, length) = bytes.strip_suffix(FOOTER_MARK)?.split_last_chunk()?;
    let (value, names) = rest.split_at(rest.len().checked_sub(u32::from_be_bytes(*length) as usize)?);
    Some((value, serde_json::from_slice(names).ok()?))
}

struct BinaryReader<'a> {
    bytes: &'a [u8],
    offset: usize,
    model_values: &'a [String],
    is_utf8: bool,
    /// Where each string, set and function starts, in rising order. A repeat is an index into this.
    starts: Vec<usize>,
    /// How many more values may be made. A long string counts as several.
    budget: usize,
}

impl BinaryReader<'_> {
    fn value(&mut self, depth: usize) -> Result<Datum, BinaryError> {
        self.spend(if depth > MAX_NESTING { usize::MAX } else { 1 })?;
        let start = self.offset;
        let [kind] = self.take()?;
        let can_repeat =
            matches!(kind, kind::STRING | kind::RECORD | kind::SET | kind::TUPLE | kind::FUNCTION);
        if can_repeat && self.starts.last().is_none_or(|&last| last < start) {
            self.starts.push(start);
        }
        Ok(match kind {
            kind::BOOLEAN => Datum::Boolean(self.take()? != [0]),
            kind::INTEGER => Datum::Integer(self.integer()?),
            kind::LONG_INTEGER => Datum::Integer(i64::from_be_bytes(self.take()?)),
            kind::STRING => Datum::String(self.text()?),
            kind::SYMBOLIC => Datum::Symbolic(self.text()?),
            kind::MODEL_VALUE => {
                let (index, known) = (self.count()?, self.model_values.len());
                let name = self.model_values.get(index).ok_or(BinaryError::ModelValue { index, known })?;
                Datum::ModelValue(name.clone())
            }
            kind::INTERVAL => Datum::Set(self.interval()?),
            kind::SET => Datum::Set(self.length().and_then(|length| self.values(length, depth))?),
            kind::TUPLE => Datum::Tuple(self.count().and_then(|length| self.values(length, depth))?),
            kind::RECORD => self.record(depth)?,
            kind::FUNCTION => self.function(depth)?,
            kind::REPEAT => {
                let index = self.count()?;
                let earlier = *self.starts.get(index).ok_or(BinaryError::Malformed(start))?;
                let after = std::mem::replace(&mut self.offset, earlier);
                let value = self.value(depth + 1)?;
                self.offset = after;
                value
            }
            _ => return Err(BinaryError::Malformed(start)),
        })
    }

    fn values(&mut self, length: usize, depth: usize) -> Result<Vec<Datum>, BinaryError> {
        (0..length).map(|_| self.value(depth + 1)).collect()
    }

    fn record(&mut self, depth: usize) -> Result<Datum, BinaryError> {
        let length = self.length()?;
        let mut field = || match self.value(depth + 1)? {
            Datum::String(name) => Ok((name, self.value(depth + 1)?)),
            _ => Err(BinaryError::Malformed(self.offset)),
        };
        (0..length).map(|_| field()).collect::<Result<_, _>>().map(Datum::Record)
    }

    fn function(&mut self, depth: usize) -> Result<Datum, BinaryError> {
        let length = self.count()?;
        if self.take()? != [domain::INTERVAL] {
            let pairs = (0..length).map(|_| Ok((self.value(depth + 1)?, self.value(depth + 1)?)));
            return pairs.collect::<Result<_, _>>().map(Datum::Function);
        }
        let (first, _last) = (self.integer()?, self.integer()?);
        let values = self.values(length, depth)?;
        Ok(match first {
            1 => Datum::Tuple(values),
            _ => Datum::Function((first..).map(Datum::Integer).zip(values).collect()),
        })
    }

    fn interval(&mut self) -> Result<Vec<Datum>, BinaryError> {
        let (first, last) = (self.integer()?, self.integer()?);
        self.spend((last - first + 1).max(0) as usize)?;
        Ok((first..=last).map(Datum::Integer).collect())
    }

    fn text(&mut self) -> Result<String, BinaryError> {
        self.take::<8>()?;
        let length = self.length()?;
        let bytes = self.bytes[self.offset..].get(..length).ok_or(BinaryError::Truncated)?;
        self.offset += length;
        self.spend(length / size_of::<Datum>())?;
        Ok(match self.is_utf8 {
            true => String::from_utf8_lossy(bytes).into_owned(),
            false => bytes.iter().copied().map(char::from).collect(),
        })
    }

    fn spend(&mut self, values: usize) -> Result<(), BinaryError> {
        self.budget = self.budget.checked_sub(values).ok_or(BinaryError::TooLarge)?;
        Ok(())
    }

    /// Two bytes, or four if they have a minus sign.
    fn count(&mut self) -> Result<usize, BinaryError> {
        match self.bytes.get(self.offset) {
            Some(0x80..) => self.length(),
            _ => Ok(u16::from_be_bytes(self.take()?).into()),
        }
    }

    /// Four bytes, whose sign does not matter here.
    fn length(&mut self) -> Result<usize, BinaryError> {
        Ok(self.integer()?.unsigned_abs() as usize)
    }

    fn integer(&mut self) -> Result<i64, BinaryError> {
        Ok(i32::from_be_bytes(self.take()?).into())
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N], BinaryError> {
        let bytes = *self.bytes[self.offset..].first_chunk().ok_or(BinaryError::Truncated)?;
        self.offset += N;
        Ok(bytes)
    }
}
