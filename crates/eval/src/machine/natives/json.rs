//! Json.

use itertools::Itertools;
use serde_json::Value as Json;

use super::json_reader::JsonReader;
use super::support::unquoted;
use super::{Native, files};
use crate::ir::Effect;
use crate::value::{EvalResult, Heap, Tag, Value, ValueKind};

pub(super) const NATIVES: &[Native] = &[
    Native::new("ToJson", |m, a, _| to_string(&mut m.heap, a[0])),
    Native::new("ToJsonArray", |m, a, _| match m.heap.kind(a[0]) {
        ValueKind::Set | ValueKind::Function => to_string(&mut m.heap, a[0]),
        _ => Err(m.heap.expected("a set or a function", a[0])),
    }),
    Native::new("ToJsonObject", |m, a, _| {
        m.heap.function_domain(a[0]).and_then(|_| to_string(&mut m.heap, a[0]))
    }),
    Native::new("JsonSerialize", |m, a, _| write_document(&m.heap, a)).with(Effect::Output),
    Native::new("JsonDeserialize", |m, a, _| read(&mut m.heap, a[0], |reader| reader.document()))
        .with(Effect::Output),
    Native::new("ndJsonSerialize", |m, a, _| files::replace(&m.heap, a[0], lines(&m.heap, a[1])?))
        .with(Effect::Output),
    Native::new("ndJsonDeserialize", |m, a, _| read(&mut m.heap, a[0], |reader| reader.documents()))
        .with(Effect::Output),
];

fn encode(heap: &Heap, value: Value) -> EvalResult<Json> {
    Ok(match value.tag() {
        Tag::Boolean => Json::Bool(value == Value::TRUE),
        Tag::SmallInteger | Tag::LargeInteger => heap.number(value)?.into(),
        Tag::String | Tag::ModelValue => match heap.foreign_text(value) {
            None => unquoted(heap, value).into(),
            Some("null") => Json::Null,
            Some(digits) => digits
                .parse::<u64>()
                .map_err(|_| heap.expected("a number that can be written", value))?
                .into(),
        },
        Tag::Function if !heap.is_sequence(value) => {
            let member = |(key, value)| Ok((unquoted(heap, key), encode(heap, value)?));
            Json::Object(heap.pairs(value)?.map(member).try_collect()?)
        }
        Tag::Function | Tag::Set => {
            Json::Array(heap.parts(value).iter().map(|&part| encode(heap, part)).try_collect()?)
        }
        Tag::Symbolic | Tag::Marker => return Err(heap.expected("a value that can be listed", value)),
    })
}

fn to_string(heap: &mut Heap, value: Value) -> EvalResult {
    Ok(heap.string(&encode(heap, value)?.to_string()))
}

/// A line of JSON for each element.
pub(super) fn lines(heap: &Heap, sequence: Value) -> EvalResult<String> {
    heap.sequence(sequence)?.iter().map(|&element| Ok(format!("{}\n", encode(heap, element)?))).collect()
}

fn write_document(heap: &Heap, arguments: &[Value]) -> EvalResult {
    let value = arguments[1];
    if !heap.is_sequence(value) && !heap.is_record(value) {
        return Err(heap.expected("a sequence or a record", value));
    }
    files::replace(heap, arguments[0], encode(heap, value)?.to_string())
}

fn read(heap: &mut Heap, file: Value, parse: fn(JsonReader<'_>) -> EvalResult) -> EvalResult {
    let (text, path) = (files::read(heap, file)?, unquoted(heap, file));
    heap.note_json_file(&path);
    parse(JsonReader::new(heap, &path, &text))
}
