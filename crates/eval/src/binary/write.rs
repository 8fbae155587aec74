//! A value to bytes.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use indexmap::IndexSet;

use super::{FOOTER_MARK, domain, kind};
use crate::Datum;

/// `model_values` are those of the configuration, in its order.
pub fn encode(value: &Datum, model_values: &[String], compressed: bool) -> Vec<u8> {
    let model_values = model_values.iter().map(String::as_str).collect();
    let mut writer = BinaryWriter { bytes: Vec::new(), model_values };
    writer.value(value);
    let bytes = writer.finish();
    if !compressed {
        return bytes;
    }
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&bytes).and_then(|()| encoder.finish()).expect("writing to memory does not fail")
}

struct BinaryWriter<'a> {
    bytes: Vec<u8>,
    model_values: IndexSet<&'a str>,
}

impl<'a> BinaryWriter<'a> {
    /// Sets and functions are marked as unsorted, since the reader has its own order of strings.
    fn value(&mut self, value: &'a Datum) {
        match value {
            Datum::Boolean(truth) => self.bytes.extend([kind::BOOLEAN, u8::from(*truth)]),
            Datum::Integer(number) => match i32::try_from(*number) {
                Ok(small) => self.put(kind::INTEGER, &small.to_be_bytes()),
                Err(_) => self.put(kind::LONG_INTEGER, &number.to_be_bytes()),
            },
            Datum::String(text) => self.text(kind::STRING, text),
            Datum::Symbolic(text) => self.text(kind::SYMBOLIC, text),
            Datum::ModelValue(name) => {
                let (index, _) = self.model_values.insert_full(name);
                self.counted(kind::MODEL_VALUE, index);
            }
            Datum::Set(elements) => {
                self.put(kind::SET, &(-(elements.len() as i32)).to_be_bytes());
                elements.iter().for_each(|element| self.value(element));
            }
            Datum::Tuple(elements) => {
                self.counted(kind::TUPLE, elements.len());
                elements.iter().for_each(|element| self.value(element));
            }
            Datum::Record(fields) => {
                self.put(kind::RECORD, &(-(fields.len() as i32)).to_be_bytes());
                for (name, value) in fields {
                    self.text(kind::STRING, name);
                    self.value(value);
                }
            }
            Datum::Function(pairs) => {
                self.counted(kind::FUNCTION, pairs.len());
                self.bytes.push(domain::UNSORTED);
                pairs.iter().flat_map(|(key, value)| [key, value]).for_each(|part| self.value(part));
            }
        }
    }

    fn put(&mut self, kind: u8, bytes: &[u8]) {
        self.bytes.push(kind);
        self.bytes.extend(bytes);
    }

    /// A small count has two bytes. A large one has four, and a minus sign to tell it apart.
    fn counted(&mut self, kind: u8, count: usize) {
        match i16::try_from(count) {
            Ok(small) => self.put(kind, &small.to_be_bytes()),
            Err(_) => self.put(kind, &(-(count as i32)).to_be_bytes()),
        }
    }

    fn text(&mut self, kind: u8, text: &str) {
        // Two numbers that mean something only inside the run of TLC that wrote them.
        self.put(kind, &[0xff; 8]);
        self.bytes.extend((text.len() as i32).to_be_bytes());
        self.bytes.extend(text.as_bytes());
    }

    fn finish(mut self) -> Vec<u8> {
        let names = serde_json::Value::from_iter(self.model_values).to_string();
        self.bytes.extend(names.as_bytes());
        self.bytes.extend((names.len() as u32).to_be_bytes());
        self.bytes.extend(FOOTER_MARK);
        self.bytes
    }
}
