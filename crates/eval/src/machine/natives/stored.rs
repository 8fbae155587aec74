//! The files of `IOSerialize`: JSON from which the very same value can be read.
//!
//! Booleans, integers and strings stand for themselves, and a set is an array. The other values are
//! `{"model": NAME}` and `{"keys": SET, "values": ARRAY}`.

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::support::unquoted;
use super::{files, json};
use crate::Datum;
use crate::value::{Heap, Outcome, Tag, Value};

pub(super) fn write(heap: &Heap, file: Value, value: Value) -> Outcome {
    files::replace(heap, file, &encode(heap, value)?.to_string())
}

pub(super) fn read(heap: &mut Heap, file: Value) -> Outcome {
    let path = heap.text(file)?.to_owned();
    let failure = |heap: &Heap, cause: &str| {
        heap.fail(format!("{cause} IODeserialize reads only files that tlacheck's IOSerialize wrote."))
    };
    let documents =
        json::parse_file(heap, file).map_err(|fault| failure(heap, &heap.take_fault(fault).message))?;
    let datum = documents.iter().exactly_one().ok().and_then(decode);
    heap.import(&datum.ok_or_else(|| failure(heap, &format!("{path} holds no value.")))?)
}

fn encode(heap: &Heap, value: Value) -> Outcome<Json> {
    let parts = || heap.parts(value).iter().map(|&part| encode(heap, part)).collect::<Outcome<Json>>();
    Ok(match value.tag() {
        Tag::ModelValue => json!({ "model": unquoted(heap, value) }),
        Tag::Set => parts()?,
        Tag::Function => json!({ "keys": encode(heap, heap.domain(value))?, "values": parts()? }),
        _ => json::encode(heap, value)?,
    })
}

fn decode(stored: &Json) -> Option<Datum> {
    let all = |array: &Json| array.as_array()?.iter().map(decode).collect::<Option<Vec<Datum>>>();
    Some(match stored {
        Json::Bool(truth) => Datum::Boolean(*truth),
        Json::Number(number) => Datum::Integer(number.as_i64()?),
        Json::String(text) => Datum::String(text.clone()),
        Json::Array(_) => Datum::Set(all(stored)?),
        _ => match stored["model"].as_str() {
            Some(name) => Datum::ModelValue(name.to_owned()),
            None => {
                let (keys, values) = (all(&stored["keys"])?, all(&stored["values"])?);
                (keys.len() == values.len())
                    .then(|| Datum::Function(keys.into_iter().zip(values).collect()))?
            }
        },
    })
}
