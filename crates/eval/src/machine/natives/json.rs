//! Json.

use itertools::Itertools;
use serde_json::Value as Json;

use super::support::unquoted;
use super::{Native, Operator, files};
use crate::ir::Effect;
use crate::machine::Machine;
use crate::value::{Heap, Kind, Outcome, Tag, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("ToJson", |m, a, _| to_string(&mut m.heap, a[0])),
    Native::new("ToJsonArray", |m, a, _| match m.heap.kind(a[0]) {
        Kind::Set | Kind::Function => to_string(&mut m.heap, a[0]),
        _ => Err(m.heap.expected("a set or a function", a[0])),
    }),
    Native::new("ToJsonObject", |m, a, _| m.domain(a[0]).and_then(|_| to_string(&mut m.heap, a[0]))),
    Native::new("JsonSerialize", write_document).with(Effect::Output),
    Native::new("JsonDeserialize", read_document).with(Effect::Output),
    Native::new("ndJsonSerialize", |m, a, _| files::replace(&m.heap, a[0], lines(&m.heap, a[1])?))
        .with(Effect::Output),
    Native::new("ndJsonDeserialize", read_lines).with(Effect::Output),
];

fn encode(heap: &Heap, value: Value) -> Outcome<Json> {
    Ok(match value.tag() {
        Tag::Boolean => Json::Bool(value == Value::TRUE),
        Tag::SmallInteger | Tag::LargeInteger => heap.number(value)?.into(),
        Tag::String | Tag::ModelValue => unquoted(heap, value).into(),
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

fn decode(heap: &mut Heap, json: &Json) -> Outcome {
    match json {
        Json::Null => Err(heap.fail("JSON's null has no value in TLA+.")),
        Json::Bool(truth) => Ok(Value::boolean(*truth)),
        Json::Number(number) => {
            // A fraction is cut off, as in TLC.
            let whole =
                || number.as_f64().filter(|real| real.abs() < i64::MAX as f64).map(|real| real as i64);
            heap.checked(number.as_i64().or_else(whole))
        }
        Json::String(text) => Ok(heap.string(text)),
        Json::Array(elements) => decode_all(heap, elements),
        Json::Object(members) => {
            let pairs = members.iter().map(|(name, member)| Ok((heap.string(name), decode(heap, member)?)));
            let pairs = pairs.try_collect()?;
            heap.function(pairs)
        }
    }
}

fn decode_all(heap: &mut Heap, elements: &[Json]) -> Outcome {
    let elements: Vec<Value> = elements.iter().map(|element| decode(heap, element)).try_collect()?;
    heap.tuple(elements)
}

fn to_string(heap: &mut Heap, value: Value) -> Outcome {
    Ok(heap.string(&encode(heap, value)?.to_string()))
}

/// A line of JSON for each element.
pub(super) fn lines(heap: &Heap, sequence: Value) -> Outcome<String> {
    heap.sequence(sequence)?.iter().map(|&element| Ok(format!("{}\n", encode(heap, element)?))).collect()
}

fn write_document(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let (heap, value) = (&machine.heap, arguments[1]);
    let is_record =
        || value.is(Tag::Function) && heap.parts(heap.domain(value)).iter().all(|key| key.is(Tag::String));
    if !heap.is_sequence(value) && !is_record() {
        return Err(heap.expected("a sequence or a record", value));
    }
    files::replace(heap, arguments[0], encode(heap, value)?.to_string())
}

/// The values that follow each other in a file.
fn parse_file(heap: &Heap, file: Value) -> Outcome<Vec<Json>> {
    let text = files::read(heap, file)?;
    let values: Result<Vec<Json>, _> = serde_json::Deserializer::from_str(&text).into_iter().collect();
    values.map_err(|error| heap.fail(format!("{} is not valid JSON: {error}.", unquoted(heap, file))))
}

fn read_document(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let heap = &mut machine.heap;
    match parse_file(heap, arguments[0])?.as_slice() {
        [document] => decode(heap, document),
        values => {
            let (file, count) = (unquoted(heap, arguments[0]), values.len());
            Err(heap.fail(format!("{file} holds {count} JSON values, not one. Use ndJsonDeserialize.")))
        }
    }
}

fn read_lines(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let values = parse_file(&machine.heap, arguments[0])?;
    decode_all(&mut machine.heap, &values)
}
