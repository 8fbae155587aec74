//! The files of `IOSerialize`, which are in TLC's binary format.
//!
//! Version 0.1.0 wrote JSON, which is still read. There Booleans, integers and strings stand for
//! themselves, and a set is an array. The other values are `{"model": NAME}` and
//! `{"keys": SET, "values": ARRAY}`.

use serde_json::Value as Json;

use super::{OperatorArgument, files};
use crate::machine::Machine;
use crate::value::{EvalResult, Value};
use crate::{Datum, binary};

pub(super) fn write(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let datum = machine.heap.datum(arguments[0]);
    // What could not be read back is refused now.
    machine.heap.import(&datum)?;
    let bytes = binary::encode(&datum, &machine.program.model_values, arguments[2] == Value::TRUE);
    files::replace(&machine.heap, arguments[1], bytes)
}

/// The file itself shows whether it is compressed.
pub(super) fn read(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let heap = &mut machine.heap;
    let path = heap.text(arguments[0])?;
    let failure = |cause: &dyn std::error::Error| heap.fail(format!("Cannot read {path}: {cause}."));
    let bytes = files::read_bytes(heap, arguments[0])?;
    let datum = match serde_json::from_slice(&bytes).ok().as_ref().and_then(decode) {
        Some(datum) => datum,
        None => binary::decode(&bytes, &machine.program.model_values).map_err(|error| failure(&error))?,
    };
    heap.import(&datum)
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
